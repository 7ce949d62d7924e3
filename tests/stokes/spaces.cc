// The pairs of spaces for Stokes flow: their wavelets, stability, published
// errors and rates, and the lifting.

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/solver_cg.h>

#include "measures.h"

void
linked_wavelets()
{
  for (const auto &[order, dual] : spline_pairs)
    {
      const SplineBasis basis(order, dual);
      const Ends        integrated = {{End::integrated, End::integrated}};
      const WaveletTransform<1> upper(basis, {{7}}, {{{integrated}}, 0});
      const WaveletTransform<1> lower(basis,
                                      {{7}},
                                      {{{{{End::zero, End::zero}}}},
                                       basis.coarsest_level(integrated)});
      const Vector<double>      x = random_vector(upper.size());
      Vector<double>            coefficients;
      Vector<double>            back;
      upper.forward(coefficients, x);
      upper.inverse(back, coefficients);
      check_at_most(max_difference(back, x),
                    1e-11,
                    text("round trip (", order, ",", dual, ")"));

      // Wavelet (j, k) has the derivative 4 2^j times wavelet (j, k).
      Vector<double> derivative(lower.size());
      Wavelets::internal::BSplines(order, Wavelets::internal::Knots(128))
        .difference_matrix(128)
        .trim(1, 2)
        .vmult(derivative.data(), x.data());
      lower.forward(derivative, derivative);
      double error = 0;
      for (unsigned int step = 1; step <= upper.n_steps(); ++step)
        for (unsigned int i = upper.extents(step)[0];
             i < upper.extents(step - 1)[0];
             ++i)
          error = worse_of(error,
                           std::abs(derivative[i + 1] / (4U << (7 - step)) -
                                    coefficients[i]));
      check_at_most(error, 1e-11, text("derivatives (", order, ",", dual, ")"));

      const WaveletTransform<3> transform =
        unit_box<3>(order, is_debug ? 4 : 5).make_transform(1);
      const Vector<double> y = random_vector(transform.size());
      transform.forward(coefficients, y);
      transform.inverse(back, coefficients);
      check_at_most(max_difference(back, y),
                    1e-9,
                    text("round trip in 3D, order ", order));
    }
}

/**
 * Assembles with FEValues. Returns the singular values of B, scaled by A and M.
 */
template <int dim>
std::vector<double>
inf_sup_spectrum(const VelocitySpace<dim> &space)
{
  const Space<dim>         &pressures = space.get_pressure_space();
  AffineConstraints<double> constraints;
  interpolate_boundary_values(space,
                              Functions::ZeroFunction<dim>(dim),
                              constraints);
  std::vector<unsigned int>   rows;
  std::array<unsigned int, 2> n = {};
  for (unsigned int i = 0; i < space.n_dofs() + pressures.n_dofs(); ++i)
    rows.push_back(constraints.is_constrained(i) ?
                     numbers::invalid_unsigned_int :
                     n[i < space.n_dofs() ? 0 : 1]++);

  FullMatrix<double> A(n[0]);
  FullMatrix<double> B(n[0], n[1]);
  FullMatrix<double> M(n[1]);
  const auto         add = [](FullMatrix<double> &matrix,
                      const unsigned int  i,
                      const unsigned int  j,
                      const double        value) {
    if (i < matrix.m() && j < matrix.n())
      matrix(i, j) += value;
  };
  const QGauss<dim>                    gauss(pressures.get_basis().order() + 1);
  FEValues<dim>                        u(pressures.get_mapping(),
                  space.get_fe(),
                  gauss,
                  update_gradients | update_JxW_values);
  FEValues<dim>                        p(pressures.get_mapping(),
                  pressures.get_fe(),
                  gauss,
                  update_values);
  std::vector<types::global_dof_index> velocity_dofs;
  std::vector<types::global_dof_index> pressure_dofs;
  for (const auto &cell : pressures.active_cell_iterators())
    {
      u.reinit(cell);
      p.reinit(cell);
      space.get_dof_indices(cell, velocity_dofs);
      pressures.get_dof_indices(cell, pressure_dofs);
      const auto &v = u[FEValuesExtractors::Vector(0)];
      for (const unsigned int q : u.quadrature_point_indices())
        {
          for (const unsigned int i : u.dof_indices())
            for (const unsigned int j : u.dof_indices())
              add(A,
                  rows[velocity_dofs[i]],
                  rows[velocity_dofs[j]],
                  scalar_product(v.gradient(i, q), v.gradient(j, q)) *
                    u.JxW(q));
          for (const unsigned int j : p.dof_indices())
            {
              const unsigned int column =
                rows[space.n_dofs() + pressure_dofs[j]];
              for (const unsigned int i : u.dof_indices())
                add(B,
                    rows[velocity_dofs[i]],
                    column,
                    v.divergence(i, q) * p.shape_value(j, q) * u.JxW(q));
              for (const unsigned int i : p.dof_indices())
                add(M,
                    rows[space.n_dofs() + pressure_dofs[i]],
                    column,
                    p.shape_value(i, q) * p.shape_value(j, q) * u.JxW(q));
            }
        }
    }

  A.gauss_jordan();
  FullMatrix<double> schur(n[1]);
  schur.triple_product(A, B, B, true);
  LAPACKFullMatrix<double> left(n[1]);
  LAPACKFullMatrix<double> right(n[1]);
  left  = schur;
  right = M;
  std::vector<Vector<double>> no_vectors;
  left.compute_generalized_eigenvalues_symmetric(right, no_vectors);
  std::vector<double> values;
  for (unsigned int i = 0; i < n[1]; ++i)
    values.push_back(std::sqrt(std::abs(left.eigenvalue(i).real())));
  return values;
}

void
stability()
{
  for (const auto &[order, coarse, fine] :
       {std::tuple(2U, 0.5534, 0.4838), {3, 0.5272, 0.4739}})
    {
      const auto spectrum =
        inf_sup_spectrum(unit_box<2>(order, is_debug ? 3 : 4));
      check(spectrum[0] < 1e-6 && spectrum[1] > 0.5,
            "only the constant is lost");
      if (is_debug)
        continue;
      check_at_most(std::abs(spectrum[1] - coarse),
                    5e-5,
                    text("inf-sup constant on level 4, order ", order));

      const StokesSystem<2> system(unit_box<2>(order, 7).get_pressure_space(),
                                   0,
                                   StokesMethod::bramble_pasciak);
      const auto            shares = system.pair.pressure.shares();
      LinearOperator<Vector<double>> schur;
      LinearOperator<Vector<double>> mass;
      mass.vmult = [&](Vector<double> &dst, const Vector<double> &src) {
        system.precondition(dst, src);
      };
      schur.vmult = [&](Vector<double> &dst, const Vector<double> &src) {
        Vector<double> force(system.pair.n_velocities());
        Vector<double> velocity(force.size());
        system.add_gradient(force, src);
        SolverControl control(100, 1e-14 * force.l2_norm(), false, false);
        const auto [laplacian, v_cycle] = velocity_operators(system);
        SolverCG<Vector<double>>(control).solve(laplacian,
                                                velocity,
                                                force,
                                                v_cycle);
        system.apply_divergence(dst, velocity);
      };
      check_at_most(
        std::abs(
          std::sqrt(smallest_eigenvalue(
            schur, mass, Vector<double>(shares.begin(), shares.end()), 100)) -
          fine),
        5e-5,
        text("inf-sup constant on level 7, order ", order));
    }
  for (const auto &spectrum :
       {inf_sup_spectrum(unit_box<2>(is_debug ? 3 : 4, is_debug ? 3 : 4)),
        inf_sup_spectrum(unit_box<3>(2, is_debug ? 2 : 3))})
    check(spectrum[0] < 1e-6 && spectrum[1] > 0.3,
          "only the constant is lost, for order 4 and in 3D");
}

void
published_values()
{
  const Lambda<2> pressure(
    [](const Point<2> &p) { return std::exp(p[0] + p[1]); });
  for (const auto &[order, l2, h1, p, minimum] :
       {std::tuple(2U, 1.0311e-2, 1.2518, 3.4019e-2, -0.1001248),
        {3, 1.4524e-4, 2.9905e-2, 3.3983e-5, -0.1000799}})
    for (const auto method :
         {StokesMethod::bramble_pasciak, StokesMethod::uzawa})
      {
        const VelocitySpace<2> space = unit_box<2>(order, 5);
        const StokesResult     flow = solve(space, {&vortex_force}, {}, method);
        const Norms            errors =
          compute_errors(space, flow.velocity, vortex_velocity).absolute;
        for (const auto &[value, reference] :
             {std::pair(errors.l2, l2),
              {std::sqrt(errors.h1 * errors.h1 - errors.l2 * errors.l2), h1},
              {pressure_error(space, flow, pressure), p}})
          check_at_most(std::abs(value / reference - 1),
                        1e-4,
                        text("error ", reference));

        const VelocitySpace<2> cavity = unit_box<2>(order, 6);
        const StreamFunction   psi(
          cavity, solve(cavity, {nullptr, &lid<2>}, {}, method).velocity);
        check_at_most(std::abs(psi.value(psi.find_minimum(
                                 create_unit_bounding_box<2>())) -
                               minimum),
                      5e-8,
                      text("cavity, order ", order));
      }

  // The eddy turns against the main vortex, so it is a minimum of the reverse
  // flow.
  const VelocitySpace<2> cavity   = unit_box<2>(3, is_debug ? 7 : 9);
  Vector<double>         velocity = solve(cavity, {nullptr, &lid<2>}).velocity;
  const StreamFunction   psi(cavity, velocity);
  const Point<2> centre = psi.find_minimum(create_unit_bounding_box<2>());
  check_at_most(std::abs(psi.value(centre) + 0.1000763),
                is_debug ? 2e-6 : 1e-7,
                "the converged cavity");
  check_at_most(centre.distance({0.5, 0.76503}), 2e-5, "its centre");
  const Point<2> eddy = StreamFunction(cavity, velocity *= -1)
                          .find_minimum(BoundingBox<2>({{0, 0}, {0.1, 0.1}}));
  check_at_most(std::abs(psi.value(eddy) / 2.228e-6 - 1),
                0.01,
                "the corner eddy");
  check_at_most(eddy.distance({0.038, 0.038}), 1e-3, "its place");
}

/** Two plane waves across their directions, with the pressure sin(x + 2 y). */
template <int dim>
struct Waves
{
  static double
  velocity(const Point<dim>  &p,
           const unsigned int c,
           const bool         minus_laplacian)
  {
    double sum = 0;
    for (unsigned int w = 0; w < 2; ++w)
      {
        Tensor<1, dim> k;
        Tensor<1, dim> amplitude;
        for (unsigned int d = 0; d < dim; ++d)
          std::tie(k[d], amplitude[d]) =
            std::pair(2 * std::cos(1. + 2 * d + 5 * w),
                      std::sin(2. + 3 * d + w));
        amplitude -= amplitude * k / k.norm_square() * k;
        sum += amplitude[c] * std::sin(k * p + w) *
               (minus_laplacian ? k.norm_square() : 1);
      }
    return sum;
  }

  double                  viscosity = 0.3;
  const VectorLambda<dim> exact{[](const Point<dim> &p, const unsigned int c) {
    return velocity(p, c, false);
  }};
  const VectorLambda<dim> force{
    [this](const Point<dim> &p, const unsigned int c) {
      return viscosity * velocity(p, c, true) +
             (c < 2 ? (c + 1) * std::cos(p[0] + 2 * p[1]) : 0);
    }};
  const Lambda<dim> pressure{
    [](const Point<dim> &p) { return std::sin(p[0] + 2 * p[1]); }};
};

template <int dim>
void
rates()
{
  const Waves<dim> waves;
  Point<dim>       upper;
  for (unsigned int d = 0; d < dim; ++d)
    upper[d] = 1.7 - 0.6 * d;
  for (unsigned int order = 2; order <= (is_debug && dim == 3 ? 2 : 4); ++order)
    {
      std::vector<std::array<double, 3>> errors;
      for (const unsigned int refinement : {0, 1})
        {
          std::array<unsigned int, dim> levels;
          levels.fill((dim == 2 ? 5 : is_debug ? 3 : 4) + refinement);
          levels[0] += 1;
          const VelocitySpace<dim> space(
            Space<dim>(BoundingBox<dim>({-0.2 * upper, upper}),
                       SplineBasis(order),
                       levels));
          const StokesResult flow =
            solve(space,
                  {&waves.force, &waves.exact, waves.viscosity},
                  {1e-13});
          const Norms norms =
            compute_errors(space, flow.velocity, waves.exact).absolute;
          errors.push_back({{norms.l2,
                             norms.h1,
                             pressure_error(space, flow, waves.pressure)}});
          check_at_most(max_norm(space.divergence(flow.velocity)),
                        1e-11,
                        "the divergence");

          const Vector<double> lifting =
            lift_boundary_values(space, waves.exact);
          check_at_most(max_norm(space.divergence(lifting)),
                        1e-10,
                        "that of the lifting");
          Point<dim> on_side = 0.4 * upper;
          on_side[1]         = upper[1];
          check_at_most((point_value(space, lifting, on_side) -
                         point_value(space, flow.velocity, on_side))
                          .norm(),
                        1e-14,
                        "its trace");
        }
      for (unsigned int i = 0; i < 3; ++i)
        check_at_most(
          order - (i == 1 ? 1 : 0) - std::log2(errors[0][i] / errors[1][i]),
          0.2,
          text("missing rate ", i, " in ", dim, "D, order ", order));
    }
}

int
main()
{
  return run_checks({{"linked wavelets", linked_wavelets},
                     {"stability", stability},
                     {"published values", published_values},
                     {"rates 2D", rates<2>},
                     {"rates 3D", rates<3>}});
}
