// Adaptive spaces with any refinement: their dimension, their deal.II face,
// transfers and archives, and patch tests with all kinds of neighbours.

#include <dealii_wavelets/io/archive.h>
#include <dealii_wavelets/problems/assembly.h>
#include <dealii_wavelets/problems/linear_elasticity.h>
#include <dealii_wavelets/problems/solution_function.h>
#include <dealii_wavelets/problems/solve.h>

#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/manifold_lib.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>

#include "../patchwork.h"
#include "corners.h"

namespace
{
  /** Refine `n` times around a point, within `reach` cells. */
  template <int dim>
  AdaptiveSpace<dim>
  refined_near(AdaptiveSpace<dim> space,
               const Point<dim>  &point,
               const unsigned int n,
               const double       reach = 2)
  {
    for (unsigned int step = 0; step < n; ++step)
      space = space.refined([&](const BoundingBox<dim> &cell) {
        const auto &[lower, upper] = cell.get_boundary_points();
        return cell.center().distance(point) <
               reach * lower.distance(upper) / std::sqrt(dim);
      });
    return space;
  }

  template <int dim>
  AdaptiveSpace<dim>
  adaptive_box(const Point<dim>  &lower,
               const Point<dim>  &upper,
               const unsigned int order,
               const unsigned int n_components = 1)
  {
    typename Space<dim>::AdditionalData data{n_components};
    std::iota(data.boundary_ids.begin(), data.boundary_ids.end(), 0);
    return AdaptiveSpace<dim>(
      coarse_space<dim>(BoundingBox<dim>({lower, upper}), order, data));
  }

  template <int dim>
  MortarCoupling<dim>
  alone(const AdaptiveSpace<dim> &space)
  {
    MortarCoupling<dim> coupling;
    coupling.add_subdomain(space);
    return coupling;
  }

  Patch<2>
  quarter_ring(const double inner, const double outer)
  {
    return {{{{inner, 0}, {outer, 0}, {0, inner}, {0, outer}}},
            PolarManifold<2>()};
  }

  /**
   * The largest error for u = s^degree, with an affine s and a flux on side 2.
   */
  template <int dim>
  double
  patch_test(const MortarCoupling<dim> &coupling,
             const unsigned int         degree,
             const unsigned int         most_iterations = 40)
  {
    Tensor<1, dim> slope;
    for (unsigned int d = 0; d < dim; ++d)
      slope[d] = 0.3 - 0.25 * d;
    const auto power = [=](const Point<dim> &p, const unsigned int less) {
      return less > degree ? 0 : std::pow(0.4 + slope * p, degree - less);
    };
    const Lambda<dim> exact([&](const Point<dim> &p) { return power(p, 0); });
    Form<dim>         form;
    form.add_diffusion(1.);
    form.add_reaction([](const Point<dim> &p) { return 2 + p[0]; });
    form.add_load([&](const Point<dim> &p) {
      return (2 + p[0]) * power(p, 0) -
             degree * (degree - 1.) * slope.norm_square() * power(p, 2);
    });
    form.add_boundary_load(2, [&](const Point<dim> &p) {
      return -slope[1] * degree * power(p, 1);
    });
    form.set_dirichlet_elsewhere(exact);
    const Result<> result = solve(coupling, form, {1e-13});
    check_at_most(result.statistics.iterations, most_iterations, "iterations");
    return compute_errors(coupling, result.coefficients, exact).relative().max;
  }

  void
  dimensions_are_right()
  {
    for (unsigned int order = 2; order <= 8; ++order)
      {
        const AdaptiveSpace<2> coarse = adaptive_box<2>({0, 0}, {1, 2}, order);
        const unsigned int     n =
          std::lround(std::sqrt(coarse.n_dofs())) + 1 - order;
        const AdaptiveSpace<2> all =
          coarse.refined([](const auto &) { return true; });
        check(all.n_dofs() == Utilities::pow(2 * n + order - 1, 2) &&
                all.n_active_dofs() == all.n_dofs(),
              "a uniform refinement is the next level");
        // In m x m cells at a corner, (2 m)^2 functions replace m^2.
        const AdaptiveSpace<2> corner =
          coarse.refined([&](const BoundingBox<2> &cell) {
            return cell.center()[0] * n < 3 && cell.center()[1] * n < 6;
          });
        check(corner.n_active_dofs() == coarse.n_dofs() + 27,
              "a refined corner");
      }
    const AdaptiveSpace<2> start = adaptive_box<2>({0, 0}, {1, 1}, 4);
    const auto             size  = [&](const unsigned int n) {
      return refined_near<2>(start, {1, 1}, n, 1).n_dofs();
    };
    check(size(40) - size(25) == size(25) - size(10),
          "each level costs the same");
    check_refuses([&] { size(50); }, "lost in rounding");
    check_refuses(
      [] {
        AdaptiveSpace<2>({box(0, 0, 1, 1), DaubechiesBasis(3), 4});
      },
      "Use splines");
    Space<2>::AdditionalData graded;
    graded.grading[0] = 10;
    check_refuses(
      [&] {
        AdaptiveSpace<2>({box(0, 0, 1, 1), SplineBasis(3), 4, graded});
      },
      "Leave out the grading");
  }

  /** deal.II's assembly loop gives the solution that solve() does. */
  void
  assembly_agrees()
  {
    MortarCoupling<2> coupling;
    const Point<2>    point(1.5 * std::cos(1), 1.5 * std::sin(1));
    const std::vector spaces = {
      refined_near(AdaptiveSpace<2>({quarter_ring(1, 1.5), SplineBasis(3), 3}),
                   point,
                   3),
      refined_near(AdaptiveSpace<2>({quarter_ring(1.5, 2), SplineBasis(3), 3}),
                   point,
                   2)};
    for (const AdaptiveSpace<2> &space : spaces)
      coupling.add_subdomain(space);
    const Lambda<2> boundary(
      [](const Point<2> &p) { return std::sin(p[0] * p[1]); });
    AffineConstraints<double> constraints;
    coupling.make_constraints(constraints);
    coupling.interpolate_boundary_values(boundary, constraints);
    constraints.close();
    DynamicSparsityPattern couplings;
    coupling.make_sparsity_pattern(couplings, constraints);
    SparsityPattern pattern;
    pattern.copy_from(couplings);
    SparseMatrix<double> matrix(pattern);
    Vector<double>       u(coupling.n_dofs());
    double               area = 0;
    for (const AdaptiveSpace<2> &space : spaces)
      {
        FEValues<2>                          values(space.get_mapping(),
                           space.get_fe(),
                           QGauss<2>(3),
                           update_values | update_gradients |
                             update_quadrature_points | update_JxW_values);
        std::vector<types::global_dof_index> indices;
        for (const auto &cell : space.active_cell_iterators())
          {
            values.reinit(cell);
            FullMatrix<double> local(9, 9);
            Vector<double>     load(9);
            for (const unsigned int q : values.quadrature_point_indices())
              for (const unsigned int i : values.dof_indices())
                {
                  area += values.shape_value(i, q) * values.JxW(q);
                  load[i] += values.shape_value(i, q) * values.JxW(q);
                  for (const unsigned int j : values.dof_indices())
                    local(i, j) += (values.quadrature_point(q)[0] + 1) *
                                     values.shape_grad(i, q) *
                                     values.shape_grad(j, q) * values.JxW(q) +
                                   values.shape_value(i, q) *
                                     values.shape_grad(j, q)[1] * values.JxW(q);
                }
            coupling.get_dof_indices(space, cell, indices);
            constraints.distribute_local_to_global(
              local, load, indices, matrix, u);
          }
      }
    SparseDirectUMFPACK().solve(matrix, u);
    constraints.distribute(u);
    check_at_most(std::abs(area / (0.75 * pi) - 1), 1e-4, "area");

    Form<2> form;
    form.add_diffusion([](const Point<2> &p) { return p[0] + 1; });
    form.add_convection(Tensor<1, 2>({0, 1}));
    form.add_load(1.);
    form.set_dirichlet_elsewhere(boundary);
    check_at_most(max_difference(solve(coupling, form, {1e-13}).coefficients,
                                 u),
                  1e-10,
                  "solve() against FEValues");
    Vector<double> v;
    matrix.clear();
    assemble(coupling, form, constraints, pattern, matrix, v);
    SparseDirectUMFPACK().solve(matrix, v);
    constraints.distribute(v);
    check_at_most(max_difference(u, v), 1e-10, "assemble() against FEValues");

    AffineConstraints<double> hanging;
    spaces[0].make_hanging_node_constraints(hanging);
    check(hanging.n_constraints() ==
              spaces[0].n_dofs() - spaces[0].n_active_dofs() &&
            hanging.n_constraints() > 0,
          "hanging unknowns");
  }

  template <int dim>
  void
  transfers_are_exact()
  {
    for (const unsigned int order : {2, 3, dim == 2 ? 6 : 4})
      {
        Point<dim> upper;
        Point<dim> point;
        for (unsigned int d = 0; d < dim; ++d)
          std::tie(upper[d], point[d]) = std::pair(1 + d, 0.1 + 0.3 * d);
        const AdaptiveSpace<dim> coarse =
          refined_near(adaptive_box<dim>({}, upper, order, 2), point, 1);
        const AdaptiveSpace<dim> fine =
          refined_near(refined_near(coarse, point, 4 - dim), upper, 2);
        Vector<double>            u = random_vector(coarse.n_dofs());
        AffineConstraints<double> hanging;
        coarse.make_hanging_node_constraints(hanging);
        hanging.close();
        hanging.distribute(u);

        Vector<double> v;
        Vector<double> back;
        transfer(alone(coarse), u, alone(fine), v);

        const SolutionFunction<dim> before(alone(coarse), u);
        const SolutionFunction<dim> after(alone(fine), v);
        double                      difference = 0;
        for (unsigned int i = 0; i < 300; ++i)
          {
            Point<dim> p;
            for (unsigned int d = 0; d < dim; ++d)
              p[d] = random_number(0, upper[d]);
            difference = worse_of(
              {difference,
               std::abs(before.value(p, i % 2) - after.value(p, i % 2)),
               0.01 * (before.gradient(p) - after.gradient(p)).norm()});
          }
        check_at_most(difference, 1e-12, text("refinement at order ", order));

        const AdaptiveSpace<dim> start(coarse.get_coarse_space());
        u = random_vector(start.n_dofs());
        transfer(alone(start), u, alone(fine), v);
        transfer(alone(fine), v, alone(coarse), back);
        transfer(alone(coarse), back, alone(start), v);
        check_at_most(max_difference(u, v), 1e-11, "coarsening");
      }
  }

  void
  archives_keep_all()
  {
    for (const Patch<2> &patch :
         {Patch<2>(box(1, 0, 2, 1)), quarter_ring(1, 2)})
      {
        const AdaptiveSpace<2> space =
          refined_near<2>(AdaptiveSpace<2>({patch, SplineBasis(3), 3}),
                          {2, 0},
                          12);
        Vector<double> u;
        interpolate(alone(space),
                    Lambda<2>([](const Point<2> &p) {
                      return std::sqrt(p.distance({2, 0}));
                    }),
                    u);
        save("adaptive.dat", space, u);
        AdaptiveSpace<2> loaded;
        Vector<double>   v;
        load("adaptive.dat", loaded, v);
        check(u == v && loaded.n_levels() == 13, "the coefficients come back");
        for (const Point<2> &point : {Point<2>(1.9999, 1e-4), {1.2, 0.7}})
          check_at_most(std::abs(point_value(alone(space), u, point) -
                                 point_value(alone(loaded), v, point)),
                        1e-12,
                        "a value of the loaded function");
        Space<2> uniform;
        check_refuses([&] { load("adaptive.dat", uniform, v); },
                      "Load it into an AdaptiveSpace");
        AdaptiveSpace<3> solid;
        check_refuses([&] { load("adaptive.dat", solid, v); },
                      "has dimension 2");
        save("uniform.dat", uniform, Vector<double>(uniform.n_dofs()));
        check_refuses([&] { load("uniform.dat", loaded, v); },
                      "Load it into a Space");
        check(u == v, "a refusal changes nothing");
      }

    // This file has format 2, and the function x^2 y on a refined box.
    AdaptiveSpace<2> stored;
    Vector<double>   u;
    load(SOURCE_DIR "/format-2.dat", stored, u);
    check(stored.n_levels() == 4, "the stored levels");
    check_at_most(compute_errors(alone(stored),
                                 u,
                                 Lambda<2>([](const Point<2> &p) {
                                   return p[0] * p[0] * p[1];
                                 }))
                    .absolute.max,
                  1e-13,
                  "the stored function");
  }

  void
  plane_patch_tests_pass()
  {
    // The second box covers a part of the first one's side, and the third meets
    // both in a T.
    for (const unsigned int order :
         is_debug ? std::vector<unsigned int>{3} :
                    std::vector<unsigned int>{2, 3, 4, 5, 6, 8})
      for (const MasterSide side :
           {MasterSide::automatic, MasterSide::first_listed})
        {
          MortarCoupling<2> coupling({side});
          coupling.add_subdomain(refined_near<2>(
            refined_near<2>(adaptive_box<2>({0, 0}, {1, 1}, order),
                            {1, 0.7},
                            5),
            {1, 0},
            25));
          coupling.add_subdomain(refined_near<2>(
            refined_near<2>(adaptive_box<2>({1, 0}, {2, 0.7}, order),
                            {1, 0.3},
                            4),
            {1, 0},
            22));
          coupling.add_subdomain(refined_near<2>(
            AdaptiveSpace<2>(coarse_space<2>(box(0.4, 1, 1, 2), order)),
            {0.4, 1},
            3));
          check_at_most(patch_test(coupling, order - 1, order <= 6 ? 40 : 100),
                        1e-9,
                        text("three boxes of order ", order));
        }

    for (const bool is_master : {false, true})
      for (unsigned int kind = 0; kind < 5; ++kind)
        {
          // The softer side is the slave.
          const Lambda<2> stiffness([&](const Point<2> &p) {
            return (p[0] < 1) == is_master ? 10 : 1;
          });
          Patchwork       domain;
          domain.coupling =
            MortarCoupling<2>({MasterSide::automatic, &stiffness});
          domain.coupling.add_subdomain(
            refined_near<2>(adaptive_box<2>({0, 0}, {1, 1}, 3), {1, 0.4}, 4));
          if (kind < 2)
            domain.add_mesh(box(1, 0, 2, 1),
                            kind == 0 ? Cells::triangles : Cells::hanging_nodes,
                            2,
                            5,
                            7);
          else
            domain.add_space(box(1, 0, 2, 1),
                             kind == 4 ? Basis(DaubechiesBasis(3)) :
                                         SplineBasis(kind == 2 ? 3 : 6),
                             5);
          check_at_most(patch_test(domain.coupling, kind < 2 ? 1 : 2),
                        1e-9,
                        text("neighbour ",
                             kind,
                             is_master ? " as the slave" : " as the master"));
        }
  }

  void
  solid_patch_tests_pass()
  {
    for (const unsigned int order : is_debug ?
                                      std::vector<unsigned int>{2} :
                                      std::vector<unsigned int>{2, 3, 5})
      {
        MortarCoupling<3> coupling;
        coupling.add_subdomain(
          refined_near<3>(adaptive_box<3>({0, 0, 0}, {1, 1, 1}, order),
                          {1, 0, 0},
                          order < 5 ? 4 : 1));
        coupling.add_subdomain(
          refined_near<3>(adaptive_box<3>({1, 0, 0}, {2, 0.8, 1}, order),
                          {1, 0.4, 1},
                          order < 5 ? 2 : 1));
        check_at_most(patch_test(coupling, order - 1),
                      1e-9,
                      text("two boxes of order ", order));
      }

    Triangulation<3> mesh;
    GridGenerator::subdivided_hyper_rectangle(
      mesh, {2, 3, 3}, {1, 0, 0}, {2, 1, 1}, true);
    DoFHandler<3> dofs(mesh);
    dofs.distribute_dofs(FE_Q<3>(2));
    const Space<3> uniform(BoundingBox<3>({{0, 0, 1}, {1, 1, 2}}),
                           SplineBasis(3),
                           3,
                           {1, {{0, 1, 2, 3, 4, 5}}});
    for (const bool is_master : {false, true})
      if (!is_debug || !is_master)
        {
          const Lambda<3>   stiffness([&](const Point<3> &p) {
            return (p[0] < 1 && p[2] < 1) == is_master ? 10 : 1;
          });
          MortarCoupling<3> coupling({MasterSide::automatic, &stiffness});
          coupling.add_subdomain(refined_near<3>(
            adaptive_box<3>({0, 0, 0}, {1, 1, 1}, is_debug ? 2 : 3),
            {1, 0.5, 1},
            2));
          coupling.add_subdomain(dofs);
          coupling.add_subdomain(uniform);
          check_at_most(patch_test(coupling, is_debug ? 1 : 2),
                        1e-9,
                        "beside a mesh and a uniform box");
        }
  }

  /** AMG takes over at 5,000 unknowns, for systems of equations later. */
  void
  iterations_are_bounded()
  {
    if (is_debug)
      return;
    for (const unsigned int order : {2, 4, 6})
      for (const double reach : {12., 24.})
        {
          MortarCoupling<2> coupling;
          coupling.add_subdomain(refined_near<2>(
            adaptive_box<2>({0, 0}, {1, 1}, order), {1, 0.5}, 8, reach));
          coupling.add_subdomain(refined_near<2>(
            adaptive_box<2>({1, 0}, {2, 1}, order), {1, 0.5}, 7, reach));
          check_at_most(patch_test(coupling, 1, 30),
                        1e-9,
                        text(coupling.n_dofs(), " unknowns of order ", order));
        }

    // Here the incomplete factorisations are unstable.
    const MortarCoupling<2> layered = alone(
      refined_near<2>(adaptive_box<2>({0, 0}, {1, 1}, 3), {0.5, 0.5}, 5, 24));
    const Lambda<2> linear([](const Point<2> &p) { return p[0] - 2 * p[1]; });
    Form<2>         anisotropic;
    anisotropic.add_diffusion(Tensor<2, 2>({{1000, 0}, {0, 1}}));
    anisotropic.set_dirichlet_elsewhere(linear);
    check_at_most(
      compute_errors(layered,
                     solve(layered, anisotropic, {1e-12, 100}).coefficients,
                     linear)
        .relative()
        .max,
      1e-8,
      "anisotropy");

    MortarCoupling<3> solid;
    solid.add_subdomain(refined_near<3>(
      adaptive_box<3>({0, 0, 0}, {1, 1, 1}, 4, 3), {0, 0, 0}, 2, 9));
    const VectorFunctionFromScalarFunctionObject<3> bending(
      [](const Point<3> &p) { return p[0] * p[1]; }, 2, 3);
    Form<3> form = LinearElasticity<3>(Material()).make_form();
    form.set_dirichlet_elsewhere(bending);
    const Result<> result = solve(solid, form);
    check(result.statistics.iterations > 1,
          "the system is too large to be factorised");
    check_at_most(result.statistics.iterations,
                  30,
                  text("elasticity with ", solid.n_dofs(), " unknowns"));
    check_at_most(
      compute_errors(solid, result.coefficients, bending).relative().max,
      1e-8,
      "its error");
  }
} // namespace

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);

  return run_checks({{"dimensions", dimensions_are_right},
                     {"assembly", assembly_agrees},
                     {"plane transfers", transfers_are_exact<2>},
                     {"solid transfers", transfers_are_exact<3>},
                     {"archives", archives_keep_all},
                     {"plane patch tests", plane_patch_tests_pass},
                     {"solid patch tests", solid_patch_tests_pass},
                     {"iterations", iterations_are_bounded}});
}
