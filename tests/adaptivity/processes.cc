// On several processes the adaptive loop takes the steps that one process does.

#include <dealii_wavelets/problems/solution_function.h>
#include <dealii_wavelets/problems/time_stepper.h>

#include <deal.II/distributed/shared_tria.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/la_parallel_block_vector.h>

#include "../tests.h"
#include "corners.h"

namespace
{
  template <int dim>
  void
  corners_agree()
  {
    const CornerSingularity<dim> exact;
    Form<dim>                    form;
    form.add_diffusion(1.);
    form.add_load(&CornerSingularity<dim>::load);
    form.set_dirichlet_elsewhere(exact);
    const AdaptivityOptions options{(dim == 3 ? 8e-2 : 1e-4) *
                                      (is_debug ? (dim == 3 ? 3 : 100) : 1),
                                    1};
    const auto              run = [&](const MPI_Comm communicator) {
      const auto result = solve_adaptively<DistributedVector>(
        corner_of_boxes<dim>(5 - dim, communicator), form, options);
      return std::array<double, 3>{
        {1. * result.coupling.n_dofs(),
         result.estimate.error,
         compute_errors(result.coupling, result.coefficients, exact)
           .absolute.h1}};
    };
    const auto alone    = run(MPI_COMM_SELF);
    const auto together = run(MPI_COMM_WORLD);
    for (unsigned int i = 0; i < alone.size(); ++i)
      check_at_most(std::abs(together[i] / alone[i] - 1),
                    1e-4,
                    "the difference from one process");
  }

  /** A peak moves from an adaptive box past a uniform one into a mesh. */
  void
  check_mixture(Triangulation<2> &mesh)
  {
    GridGenerator::subdivided_hyper_rectangle(mesh, {3, 3}, {1, 0}, {2, 1});
    mesh.refine_global(1);
    DoFHandler<2> dofs(mesh);
    dofs.distribute_dofs(FE_Q<2>(2));
    const Space<2>    uniform(BoundingBox<2>({{0, 1}, {2, 1.5}}),
                           SplineBasis(3),
                           {{5, 3}});
    MortarCoupling<2> start;
    start.add_subdomain(dofs);
    start.add_subdomain(uniform);
    start.add_subdomain(
      AdaptiveSpace<2>(coarse_space<2>(BoundingBox<2>({{0, 0}, {1, 1}}), 3)));

    double     time = 0;
    const auto peak =
      [&](const Point<2> &p, const double t, const bool is_laplacian = false) {
        const double s = 200 * p.distance_square({0.5 + t / 4, 0.85});
        return std::min(t, 1.) * std::exp(-s) *
               (is_laplacian ? 800 * (s - 1) : 1);
      };
    const Lambda<2> exact([&](const Point<2> &p) { return peak(p, time); });
    Form<2>         form;
    form.add_diffusion(1.);
    form.add_load([&](const Point<2> &p) {
      return peak(p, time) - peak(p, time - 1) - peak(p, time, true);
    });
    form.set_dirichlet_elsewhere(exact);
    DistributedVector zero;
    interpolate(start, exact, zero);
    const double                      tolerance = is_debug ? 1e-1 : 1e-2;
    TimeStepper<2, DistributedVector> stepper(
      start,
      form,
      zero,
      {1, TimeScheme::implicit_euler, {}, AdaptivityOptions{tolerance, 0.05}});
    while (++time < 5)
      {
        const DistributedVector &u = stepper.advance().coefficients;
        check_at_most(
          compute_errors(stepper.get_coupling(), u, exact).relative().h1,
          1.5 * tolerance,
          "the error of a step");
      }
    check(stepper.get_coupling().get_subdomains()[0].dof_handler->n_dofs() >
            dofs.n_dofs(),
          "the mesh has adapted");
    check_refuses(
      [&] {
        solve_adaptively<DistributedVector>(start, form, {1e-6, 0.05, 2000});
      },
      "The best estimate");
  }

  void
  meshes_adapt()
  {
    parallel::distributed::Triangulation<2> forest(MPI_COMM_WORLD);
    check_mixture(forest);
    parallel::shared::Triangulation<2> shared(
      MPI_COMM_WORLD,
      Triangulation<2>::none,
      false,
      parallel::shared::Triangulation<2>::partition_zorder);
    check_mixture(shared);
  }
} // namespace

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  return run_checks({{"L-shape", corners_agree<2>},
                     {"Fichera's vertex", corners_agree<3>},
                     {"meshes", meshes_adapt}});
}
