// Elasticity of a block with a small hole under a load that varies throughout,
// on one core and to 1e-8: Q2 elements around the hole and splines elsewhere,
// against Q2 or P2 elements with Trilinos's AMG everywhere. All but the meshes
// and the errors is timed. Fails if our error is above a peer's.

#include <dealii_wavelets/problems/linear_elasticity.h>
#include <dealii_wavelets/problems/solve.h>

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/numerics/vector_tools_boundary.h>

#include <Epetra_MultiVector.h>

#include <Teuchos_ParameterList.hpp>
#include <list>

#include "elastic_block.h"

using namespace Block;

namespace
{
  constexpr double                 tolerance = 1e-8;
  const FEValuesExtractors::Vector displacements(0);

  void
  add_mesh_error(const Mesh           &mesh,
                 const DoFHandler<3>  &dofs,
                 const Vector<double> &u,
                 EnergyError          &error)
  {
    FEValues<3> values(
      *mesh.mapping,
      dofs.get_fe(),
      dofs.get_fe().reference_cell().get_gauss_type_quadrature<3>(4),
      update_gradients | update_quadrature_points | update_JxW_values);
    std::vector<Tensor<2, 3>> gradients(values.n_quadrature_points);
    for (const auto &cell : dofs.active_cell_iterators())
      {
        values.reinit(cell);
        values[displacements].get_function_gradients(u, gradients);
        for (const unsigned int q : values.quadrature_point_indices())
          error.add(values.quadrature_point(q),
                    stress_of(gradients[q]),
                    values.JxW(q));
      }
  }

  /** Six boxes around the middle cube, whose cells are about h wide. */
  std::list<Space<3>>
  make_boxes(const unsigned int order, const double h)
  {
    std::list<Space<3>> boxes;
    for (unsigned int side = 0; side < 6; ++side)
      {
        BoundingBox<3> box;
        auto &[lower, upper] = box.get_boundary_points();
        std::array<unsigned int, 3> levels{};
        for (unsigned int d = 0; d < 3; ++d)
          {
            upper[d] = d > side % 3 ? middle : 0.5;
            lower[d] = d == side % 3 ? middle : -upper[d];
            if (side >= 3)
              upper[d] = -std::exchange(lower[d], -upper[d]);
            levels[d] =
              std::max<unsigned int>(SplineBasis(order).coarsest_level(),
                                     std::lround(
                                       std::log2(box.side_length(d) / h)));
          }
        boxes.emplace_back(box,
                           SplineBasis(order),
                           levels,
                           Space<3>::AdditionalData{3});
      }
    return boxes;
  }

  Measurement
  solve_coupled(const Mesh &mesh, const unsigned int order, const double h)
  {
    const Timer   timer;
    DoFHandler<3> dofs(mesh.triangulation);
    dofs.distribute_dofs(FESystem<3>(FE_Q<3>(2), 3));
    const std::list<Space<3>> boxes = make_boxes(order, h);
    MortarCoupling<3>         coupling;
    coupling.add_subdomain(*mesh.mapping, dofs);
    for (const Space<3> &box : boxes)
      coupling.add_subdomain(box);
    const LinearElasticity<3> elasticity(Material{2.6, 0.3});
    Form<3>                   form = elasticity.make_form();
    form.add_load([](const Point<3> &x) { return load(x); });
    form.add_boundary_load(hole_id,
                           [](const Point<3> &x) { return traction(x); });
    form.set_dirichlet(0, [](const Point<3> &x) { return displacement(x); });
    const auto [u, statistics] = solve(coupling, form, {tolerance});
    const double seconds       = timer.wall_time();

    EnergyError error;
    add_mesh_error(mesh,
                   dofs,
                   Vector<double>(u.begin(), u.begin() + dofs.n_dofs()),
                   error);
    const SolutionFunction<3> function(coupling, u);
    for (const Space<3> &box : boxes)
      {
        const auto rule = [&](const unsigned int d) {
          return QIterated<1>(QGauss<1>(order), 1U << box.get_levels()[d]);
        };
        const QAnisotropic<3> points(rule(0), rule(1), rule(2));
        const BoundingBox<3>  bounds = *box.get_patch().get_box();
        for (unsigned int q = 0; q < points.size(); ++q)
          {
            const Point<3> x = bounds.unit_to_real(points.point(q));
            error.add(x,
                      elasticity.stress(function, x),
                      points.weight(q) * bounds.volume());
          }
      }
    return {u.size(),
            statistics.iterations,
            seconds - statistics.solve_seconds,
            statistics.solve_seconds,
            error.relative()};
  }

  /**
   * The cell's matrix from the gradients of the scalar element, which is much
   * faster than the loop of step-8. Unknown 3 a + i is component i of node a.
   */
  void
  assemble_matrix(const FEValues<3> &scalar, FullMatrix<double> &local)
  {
    for (const unsigned int a : scalar.dof_indices())
      for (const unsigned int b : scalar.dof_indices_ending_at(a))
        {
          Tensor<2, 3> products;
          for (const unsigned int q : scalar.quadrature_point_indices())
            products += outer_product(scalar.shape_grad(a, q) * scalar.JxW(q),
                                      scalar.shape_grad(b, q));
          for (unsigned int i = 0; i < 3; ++i)
            for (unsigned int j = 0; j < 3; ++j)
              local(3 * a + i, 3 * b + j) = local(3 * b + j, 3 * a + i) =
                lambda * products[i][j] + mu * products[j][i] +
                (i == j ? mu * trace(products) : 0);
        }
  }

  template <typename Values>
  void
  add_load(const Values &scalar,
           Tensor<1, 3> (*force)(const Point<3> &),
           Vector<double> &local)
  {
    for (const unsigned int q : scalar.quadrature_point_indices())
      {
        const Tensor<1, 3> f =
          force(scalar.quadrature_point(q)) * scalar.JxW(q);
        for (unsigned int k = 0; k < local.size(); ++k)
          local[k] += f[k % 3] * scalar.shape_value(k / 3, q);
      }
  }

  void
  assemble_peer(const Mesh                      &mesh,
                const DoFHandler<3>             &dofs,
                const AffineConstraints<double> &constraints,
                TrilinosWrappers::SparseMatrix  &matrix,
                Vector<double>                  &rhs)
  {
    const FiniteElement<3> &fe    = dofs.get_fe().base_element(0);
    const ReferenceCell     shape = fe.reference_cell();
    const UpdateFlags       flags =
      update_values | update_quadrature_points | update_JxW_values;
    FEValues<3>     values(*mesh.mapping,
                       fe,
                       shape.get_gauss_type_quadrature<3>(3),
                       flags | update_gradients);
    FEFaceValues<3> face_values(
      *mesh.mapping,
      fe,
      shape.face_reference_cell(0).get_gauss_type_quadrature<2>(3),
      flags);
    const unsigned int                   n = dofs.get_fe().n_dofs_per_cell();
    FullMatrix<double>                   local(n, n);
    Vector<double>                       local_rhs(n);
    std::vector<types::global_dof_index> indices(n);
    for (const auto &cell : dofs.active_cell_iterators())
      {
        const Triangulation<3>::cell_iterator plain(cell);
        values.reinit(plain);
        if (values.get_cell_similarity() != CellSimilarity::translation)
          assemble_matrix(values, local);
        add_load(values, load, local_rhs = 0);
        for (const unsigned int f : cell->face_indices())
          if (cell->face(f)->boundary_id() == hole_id)
            {
              face_values.reinit(plain, f);
              add_load(face_values, traction, local_rhs);
            }
        cell->get_dof_indices(indices);
        constraints.distribute_local_to_global(
          local, local_rhs, indices, matrix, rhs);
      }
    matrix.compress(VectorOperation::add);
  }

  /**
   * ML gets the nodes and the rigid motions. Gauss-Seidel in place of
   * Chebyshev's smoother, or a larger threshold, saves iterations but takes
   * longer.
   */
  Measurement
  solve_with_amg(const Mesh &mesh, const FiniteElement<3> &fe)
  {
    const Timer   timer;
    DoFHandler<3> dofs(mesh.triangulation);
    dofs.distribute_dofs(FESystem<3>(fe, 3));
    const std::size_t     n = dofs.n_dofs();
    std::vector<Point<3>> points(n);
    DoFTools::map_dofs_to_support_points(*mesh.mapping, dofs, points);
    AffineConstraints<double> constraints;
    for (const auto i : DoFTools::extract_boundary_dofs(dofs, {}, {0}))
      {
        constraints.add_line(i);
        constraints.set_inhomogeneity(i, displacement(points[i])[i % 3]);
      }
    constraints.close();
    TrilinosWrappers::SparseMatrix matrix;
    {
      DynamicSparsityPattern couplings(n);
      DoFTools::make_sparsity_pattern(dofs, couplings, constraints, false);
      matrix.reinit(couplings);
    }
    Vector<double> rhs(n);
    assemble_peer(mesh, dofs, constraints, matrix, rhs);
    std::vector<double> motions(6 * n);
    for (std::size_t i = 0; i < n; ++i)
      for (unsigned int d = 0; d < 3; ++d)
        {
          motions[d * n + i] = i % 3 == d ? 1 : 0;
          motions[(3 + d) * n + i] =
            cross_product_3d(Point<3>::unit_vector(d), points[i])[i % 3];
        }

    TrilinosWrappers::PreconditionAMG::AdditionalData data(true, true);
    Teuchos::ParameterList                            options;
    std::unique_ptr<Epetra_MultiVector>               unused;
    data.set_parameters(options, unused, matrix);
    options.set("PDE equations", 3)
      .set("null space: type", "pre-computed")
      .set("null space: dimension", 6)
      .set("null space: vectors", motions.data());
    TrilinosWrappers::PreconditionAMG amg;
    amg.initialize(matrix, options);
    const double setup_seconds = timer.wall_time();

    Vector<double> u(n);
    SolverControl  control(1000, tolerance * rhs.l2_norm(), false, false);
    SolverCG<>(control).solve(matrix, u, rhs, amg);
    const double solve_seconds = timer.wall_time() - setup_seconds;
    constraints.distribute(u);
    EnergyError error;
    add_mesh_error(mesh, dofs, u, error);
    return {
      n, control.last_step(), setup_seconds, solve_seconds, error.relative()};
  }
} // namespace

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  print_heading("energy error");
  Mesh middle_mesh;
  make_hexahedra(middle_mesh, 4, 0);
  const Measurement ours = solve_coupled(middle_mesh, 3, 1. / 32);
  print("Q2 and splines of order 3", ours);

  bool       is_fair = true;
  const auto compare = [&](const std::string &name, const Measurement &peer) {
    print(name,
          peer,
          (boost::format("%.1f times as long") %
           (peer.seconds() / ours.seconds()))
            .str());
    is_fair = is_fair && ours.l2_error <= peer.l2_error && ours.l2_error < 0.02;
  };
  Mesh hexahedra;
  make_hexahedra(hexahedra, 4, 13);
  compare("Q2 with AMG", solve_with_amg(hexahedra, FE_Q<3>(2)));
  Mesh tetrahedra;
  make_tetrahedra(tetrahedra, 1. / 32, middle);
  compare("P2 with AMG", solve_with_amg(tetrahedra, FE_SimplexP<3>(2)));
  return is_fair ? 0 : 1;
}
