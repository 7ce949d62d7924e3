#ifndef dealii_wavelets_tests_release_mortar_h
#define dealii_wavelets_tests_release_mortar_h

// A mesh and two boxes in a row. The numbering of a mesh is deal.II's, so its
// part of a vector is pinned only through norms and values at points.

#include <dealii_wavelets/io/read_mesh.h>
#include <dealii_wavelets/problems/mortar_system.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>

#include "values.h"

namespace Release
{
  /** The release has BPX on meshes only in 2D. */
  template <int dim>
  constexpr MeshPreconditioner mesh_preconditioner =
    dim == 2 ? MeshPreconditioner::bpx : MeshPreconditioner::amg;

  /** This does what solve() does, with the classes that it is made of. */
  template <typename VectorType, int dim>
  VectorType
  solve_step_by_step(const Pin                    &pin,
                     const MortarCoupling<dim>    &coupling,
                     const DiffusionEquation<dim> &equation)
  {
    const MortarSystem<dim> system(coupling, equation);
    VectorType              rhs;
    system.compute_right_hand_side(rhs);
    pin("system's sizes", system.m(), system.n());
    pin("system's norms",
        rhs.l2_norm(),
        symmetric_product(system, rhs).l2_norm());

    const MortarPreconditioner<dim> additive(system,
                                             {PreconditionerType::bpx,
                                              MeshPreconditioner::amg});
    check(symmetric_product(additive, rhs) * rhs > 0,
          "the preconditioner is positive");
    VectorType solution =
      conjugate_gradients(system, rhs, MortarPreconditioner<dim>(system));
    system.distribute(solution);
    return solution;
  }

  template <int dim>
  void
  assembly_tools(const Pin                 &pin,
                 const MortarCoupling<dim> &coupling,
                 const DoFHandler<dim>     &dof_handler,
                 const Space<dim>          &space)
  {
    pin("indices",
        coupling.n_dofs(),
        coupling.locally_owned_dofs().n_elements(),
        coupling.locally_relevant_dofs().n_elements(),
        coupling.first_index(dof_handler),
        coupling.first_index(space));

    const Space<dim>                    &part = coupling.local_part(space);
    std::vector<types::global_dof_index> indices(
      part.get_fe().n_dofs_per_cell());
    coupling.get_dof_indices(part,
                             *part.active_cell_iterators().begin(),
                             indices);
    pin("a cell's indices", indices);
    coupling.get_dof_indices(dof_handler, dof_handler.begin_active(), indices);
    check(indices.size() == dof_handler.get_fe().n_dofs_per_cell() &&
            indices.back() < dof_handler.n_dofs(),
          "the indices of a mesh come first");

    const Field<dim>          function = quadratic<dim>();
    AffineConstraints<double> everywhere;
    coupling.make_constraints(everywhere);
    pin("slaves", everywhere.n_constraints());
    coupling.interpolate_boundary_values(function, everywhere);
    everywhere.close();
    Vector<double> vector(coupling.n_dofs());
    everywhere.distribute(vector);
    pin("boundary values", vector.l2_norm(), coupling.extract(space, vector));

    AffineConstraints<double> by_id;
    coupling.interpolate_boundary_values(1, function, by_id);
    coupling.interpolate_boundary_values(2,
                                         function,
                                         by_id,
                                         ComponentMask(1, true));
    pin("constraints", everywhere.n_constraints(), by_id.n_constraints());

    // Rounding may decide whether a vanishing weight gets an entry.
    DynamicSparsityPattern pattern;
    coupling.make_sparsity_pattern(pattern, everywhere);
    check(pattern.n_rows() == coupling.n_dofs() &&
            pattern.n_nonzero_elements() > coupling.n_dofs(),
          "the pattern is filled");

    vector = 0.;
    coupling.add_boundary_load(1, function, vector);
    pin("boundary load", coupling.extract(space, vector));
    coupling.distribute(vector);
    pin("distributed", coupling.extract(space, vector));
    vector = 1.;
    coupling.condense(vector);
    pin("condensed", vector.l2_norm(), coupling.extract(space, vector));
  }

  template <int dim>
  void
  mortar_in()
  {
    const Pin          pin("mortar ", dim, "D");
    Triangulation<dim> mesh;
    GridGenerator::hyper_cube(mesh);
    mesh.refine_global(1);
    const MappingQ<dim> mapping(1);
    DoFHandler<dim>     dof_handler(mesh);
    dof_handler.distribute_dofs(FE_Q<dim>(2));
    const SplineBasis basis(5 - dim);
    const Space<dim>  middle(make_box<dim>(1, 2),
                            basis,
                            5 - dim,
                            {1, {{0, 0, 1}}});
    const Space<dim>  right(make_box<dim>(2, 3), basis, 6 - dim, {1, {{0, 2}}});

    const Field<dim>    f = linear<dim>();
    const Field<dim>    g = quadratic<dim>();
    MortarCoupling<dim> coupling({MasterSide::first_listed, &f, MPI_COMM_SELF});
    coupling.add_subdomain(mapping, dof_handler);
    coupling.add_subdomain(middle);
    coupling.add_subdomain(right);
    check(coupling.contains(probe<dim>) &&
            !coupling.contains(make_point<dim>(4, 0, 0)),
          "a coupling contains its subdomains");
    assembly_tools(pin, coupling, dof_handler, middle);

    const DiffusionEquation<dim> equation{
      &g, &g, &f, &f, {{1, {&f, nullptr}}, {2, {&g, &f}}}};
    const auto [solution, statistics] = solve(coupling, equation, accurate);
    check_statistics(statistics);
    pin("values",
        point_value(coupling, solution, probe<dim>),
        point_value(coupling, solution, make_point<dim>(2.6, 0.3, 0.8), 0));
    pin("middle box", coupling.extract(middle, solution));
    Vector<double> on_mesh(dof_handler.n_dofs());
    coupling.extract(dof_handler, solution, on_mesh);
    pin("mesh",
        on_mesh.l2_norm(),
        coupling.extract(dof_handler, solution).l2_norm());
    const Errors errors = compute_errors(coupling, solution, f);
    pin("errors and jump", errors.absolute, coupling.max_jump(solution));

    check_close(solve_step_by_step<Vector<double>>(pin, coupling, equation),
                solution,
                1e-8,
                "the system's solution");

    for (const PreconditionerType type :
         {PreconditionerType::bpx, PreconditionerType::wavelet_scaling})
      check_close(solve(coupling,
                        equation,
                        {1e-12, 1000, type, mesh_preconditioner<dim>})
                    .coefficients,
                  solution,
                  1e-8,
                  "another preconditioner");

    // The automatic choice may change, but any choice keeps linear functions.
    MortarCoupling<dim> automatic;
    automatic.add_subdomain(dof_handler);
    automatic.add_subdomain(middle);
    const Result<> result =
      solve(automatic,
            DiffusionEquation<dim>{nullptr, &f, nullptr, nullptr, {}});
    check_at_most(compute_errors(automatic, result.coefficients, f).absolute.l2,
                  1e-7,
                  "the error with automatic masters");
  }

  inline void
  daubechies_mortar()
  {
    const Space<2>    left(make_box<2>(0, 1), DaubechiesBasis(3), 3);
    const Space<2>    right(make_box<2>(1, 2), DaubechiesBasis(3), 4);
    MortarCoupling<2> coupling(
      {MasterSide::first_listed, nullptr, MPI_COMM_SELF});
    coupling.add_subdomain(left);
    coupling.add_subdomain(right);
    const Field<2> g = quadratic<2>();
    const Pin      pin("mortar with Daubechies");
    pin("solution",
        solve(coupling, {&g, &g, nullptr, nullptr, {}}, accurate).coefficients);
  }

  /** One face of the file's only cell has the tags 1 and 2. */
  template <int dim>
  void
  read_cell(const std::string &filename)
  {
    Triangulation<dim> mesh;
    const auto         sum_of_ids = [&] {
      unsigned int sum = 0;
      for (const auto &face : mesh.begin_active()->face_iterators())
        sum += face->boundary_id();
      return sum;
    };
    const Pin pin("mesh ", dim, "D");
    read_mesh(filename, mesh);
    pin("cell",
        mesh.n_active_cells(),
        mesh.begin_active()->measure(),
        mesh.begin_active()->material_id(),
        sum_of_ids());
    read_mesh(filename, mesh, {2});
    pin("preferred id", sum_of_ids());
  }

  inline void
  mortar()
  {
    mortar_in<2>();
    mortar_in<3>();
    daubechies_mortar();
    read_cell<2>(SOURCE_DIR "/sections/square.msh");
    read_cell<3>(SOURCE_DIR "/sections/cube.msh");
  }
} // namespace Release

#endif
