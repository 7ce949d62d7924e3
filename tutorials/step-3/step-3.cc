// Lesson 3: the stress at the root of a notch. A small mesh follows the notch,
// and two wavelet boxes fill the rest. README.md has the equations.

#include <dealii_wavelets/io/data_out.h>
#include <dealii_wavelets/io/read_mesh.h>
#include <dealii_wavelets/problems/linear_elasticity.h>
#include <dealii_wavelets/problems/solve.h>

#include <deal.II/base/mpi.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/grid/tria.h>

#include <iomanip>
#include <iostream>

using namespace dealii;

namespace
{
  // The boundary ids. A side with the id `unloaded` gets no condition, which in
  // elasticity means that no force acts on it.
  constexpr types::boundary_id unloaded = 0;
  constexpr types::boundary_id left     = 1;
  constexpr types::boundary_id top      = 2;
  constexpr types::boundary_id right    = 3;

  void
  run(const unsigned int cycle)
  {
    // The mesh is an ordinary deal.II mesh. Its file has second-order
    // triangles, and the mapping and the refinement follow their curved edges.
    Triangulation<2> mesh;
    const auto       mapping = Wavelets::read_curved_mesh(MESH_FILE, mesh);
    mesh.refine_global(cycle);
    DoFHandler<2> dof_handler(mesh);
    dof_handler.distribute_dofs(FESystem<2>(FE_SimplexP<2>(2), 2));

    // A box has 2^level cells in each direction, but no mesh. Splines of order
    // 3 are quadratic, like the elements. The last argument has the number of
    // components, and the ids of the left, right, lower and upper side.
    using Box = BoundingBox<2>;
    const Wavelets::SplineBasis basis(3);
    const Wavelets::Space<2>    above(Box({{0, 4}, {4, 16}}),
                                   basis,
                                   3 + cycle,
                                   {2, {{left, unloaded, unloaded, top}}});
    const Wavelets::Space<2>    beside(Box({{4, 0}, {32, 16}}),
                                    basis,
                                    4 + cycle,
                                    {2, {{unloaded, right, unloaded, top}}});

    // The coupling finds where the three touch. Their cells need not match
    // there, and the ids of those parts of their sides do not matter.
    Wavelets::MortarCoupling<2> coupling;
    coupling.add_subdomain(*mapping, dof_handler);
    coupling.add_subdomain(above);
    coupling.add_subdomain(beside);

    // The material makes the form, to which we add the boundary conditions. On
    // a line of symmetry only the component across it is fixed.
    const Wavelets::LinearElasticity<2> steel(Wavelets::Material{210e3, 0.3});
    Wavelets::Form<2>                   form = steel.make_form();
    form.set_dirichlet(left, 0., std::vector{true, false});
    form.set_dirichlet(top, 0., std::vector{false, true});
    form.add_boundary_load(right, Tensor<1, 2>({100., 0.}));
    const auto [u, statistics] = Wavelets::solve(coupling, form);

    // The solution is also a deal.II Function, from which the material computes
    // the stress at any point.
    const double peak = steel.stress({coupling, u}, {0, 1})[0][0];
    std::cout << std::setw(8) << coupling.n_dofs() << std::setw(12)
              << statistics.iterations << std::setw(16) << peak / 100 << '\n';
    for (const std::string &note : statistics.notes)
      std::cout << "Note: " << note << '\n';

    // As a DataPostprocessor, it adds the stresses to a file for ParaView.
    Wavelets::DataOut<2> out(coupling);
    out.add_data_vector(u, "displacement");
    out.add_data_vector(u, steel);
    out.write("notch.vtu");
  }
} // namespace

int
main(int argc, char **argv)
try
  {
    // The solver gives large meshes to Trilinos, which needs MPI.
    const Utilities::MPI::MPI_InitFinalize mpi(argc, argv);
    std::cout << "unknowns  iterations   concentration\n";
    for (unsigned int cycle = 0; cycle < 4; ++cycle)
      run(cycle);
  }
catch (const std::exception &error)
  {
    std::cerr << error.what() << '\n';
    return 1;
  }
