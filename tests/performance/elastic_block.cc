// Elasticity of a block with a small hole under a load that varies throughout,
// on one core and to 1e-8: curved elements around the hole and splines
// elsewhere, against matrix-free elements everywhere. The error is the relative
// one in the energy norm.

#include <dealii_wavelets/problems/linear_elasticity.h>
#include <dealii_wavelets/problems/solve.h>

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>

#include <list>

#include "../flows.h"
#include "elastic_block.h"
#include "matrix_free_peer.h"
#include "search.h"

using namespace Block;

namespace
{
  constexpr double tolerance = 1e-8;

  /** Six boxes around the middle cube, about `n` cells to a unit length. */
  std::list<Space<3>>
  make_boxes(const unsigned int order, const unsigned int n)
  {
    std::list<Space<3>> boxes;
    for (unsigned int side = 0; side < 6; ++side)
      {
        BoundingBox<3> box;
        auto &[lower, upper] = box.get_boundary_points();
        Space<3>::AdditionalData data{3};
        for (unsigned int d = 0; d < 3; ++d)
          {
            upper[d] = d > side % 3 ? middle : 0.5;
            lower[d] = d == side % 3 ? middle : -upper[d];
            if (side >= 3)
              upper[d] = -std::exchange(lower[d], -upper[d]);
            data.repetitions[d] =
              std::max<unsigned int>(2 * order,
                                     std::lround(n * box.side_length(d)));
          }
        boxes.emplace_back(box, SplineBasis(order), 0, data);
      }
    return boxes;
  }

  /** The error and the solution, both squared. */
  using Sums = std::array<double, 2>;

  void
  add_point(const Point<3>              &x,
            const SymmetricTensor<2, 3> &computed,
            const double                 weight,
            Sums                        &sums)
  {
    sums[0] += weight * squared_error(x, computed);
    sums[1] += weight * squared_error(x, {});
  }

  void
  add_mesh_error(const Mapping<3>     &mapping,
                 const DoFHandler<3>  &dofs,
                 const Vector<double> &u,
                 Sums                 &sums)
  {
    FEValues<3>               values(mapping,
                       dofs.get_fe(),
                       QGauss<3>(dofs.get_fe().degree + 2),
                       update_gradients | update_quadrature_points |
                         update_JxW_values);
    std::vector<Tensor<2, 3>> gradients(values.n_quadrature_points);
    for (const auto &cell : dofs.active_cell_iterators())
      {
        values.reinit(cell);
        values[FEValuesExtractors::Vector(0)].get_function_gradients(u,
                                                                     gradients);
        for (const unsigned int q : values.quadrature_point_indices())
          add_point(values.quadrature_point(q),
                    stress_of(gradients[q]),
                    values.JxW(q),
                    sums);
      }
  }

  Measurement
  solve_coupled(const unsigned int degree,
                const unsigned int n,
                const bool         with_error)
  {
    Triangulation<3> mesh;
    make_hexahedra(mesh, 4, 0);
    const Timer       timer;
    const MappingQ<3> mapping(2);
    DoFHandler<3>     dofs(mesh);
    dofs.distribute_dofs(FESystem<3>(FE_Q<3>(2), 3));
    const std::list<Space<3>> boxes = make_boxes(degree + 1, n);
    MortarCoupling<3>         coupling;
    coupling.add_subdomain(mapping, dofs);
    for (const Space<3> &box : boxes)
      coupling.add_subdomain(box);
    const LinearElasticity<3> elasticity(Material{2.6, 0.3});
    Form<3>                   form = elasticity.make_form();
    form.add_load([](const Point<3> &x) { return load(x); });
    form.add_boundary_load(hole_id,
                           [](const Point<3> &x) { return traction(x); });
    form.set_dirichlet(0, [](const Point<3> &x) { return displacement(x); });
    const auto [u, statistics] = solve(coupling, form, {tolerance});
    Measurement result{u.size(),
                       statistics.iterations,
                       timer.wall_time() - statistics.solve_seconds -
                         statistics.load_seconds,
                       statistics.solve_seconds,
                       0};
    if (!with_error)
      return result;

    Sums sums{};
    add_mesh_error(mapping,
                   dofs,
                   Vector<double>(u.begin(), u.begin() + dofs.n_dofs()),
                   sums);
    const SolutionFunction<3> function(coupling, u);
    for (const Space<3> &box : boxes)
      {
        const auto rule = [&](const unsigned int d) {
          return QIterated<1>(QGauss<1>(degree + 1),
                              box.get_additional_data().repetitions[d]);
        };
        const QAnisotropic<3> points(rule(0), rule(1), rule(2));
        const BoundingBox<3>  bounds = *box.get_patch().get_box();
        for (unsigned int q = 0; q < points.size(); ++q)
          {
            const Point<3> x = bounds.unit_to_real(points.point(q));
            add_point(x,
                      elasticity.stress(function, x),
                      points.weight(q) * bounds.volume(),
                      sums);
          }
      }
    result.l2_error = std::sqrt(sums[0] / sums[1]);
    return result;
  }

  /** The mesh has `n` layers between the middle cube and each outer side. */
  Measurement
  solve_matrix_free(const unsigned int degree,
                    const unsigned int n,
                    const bool         with_error)
  {
    const auto function = [](Tensor<1, 3> (*field)(const Point<3> &)) {
      return VectorLambda<3>([field](const Point<3> &x, const unsigned int c) {
        return field(x)[c];
      });
    };
    const auto                    loads     = function(load);
    const auto                    values    = function(displacement);
    const auto                    tractions = function(traction);
    Sums                          sums{};
    MatrixFreePeer::Problem<3, 3> problem{[&](Triangulation<3> &mesh) {
                                            make_hexahedra(mesh, 8 / degree, n);
                                          },
                                          &loads,
                                          {},
                                          &values,
                                          &tractions,
                                          {},
                                          lambda,
                                          tolerance};
    if (with_error)
      problem.squared_error = [&](const auto &x,
                                  const auto &,
                                  const auto  &rows,
                                  const double weight) {
        Tensor<2, 3> gradient;
        for (unsigned int c = 0; c < 3; ++c)
          gradient[c] = rows[c];
        add_point(x, stress_of(gradient), weight, sums);
        return 0.;
      };
    Measurement result = MatrixFreePeer::solve(problem, degree);
    result.l2_error    = std::sqrt(sums[0] / sums[1]);
    return result;
  }
} // namespace

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  const auto any_size = [](unsigned int, unsigned int) { return true; };
  print_heading("energy error");
  compare({{"matrix-free, degree", {2, 8}, 1, any_size, solve_matrix_free},
           {"Q2 and splines, degree", {2, 3}, 20, any_size, solve_coupled}},
          2e-2);
  return 0;
}
