// Daubechies's functions on the line against published values and identities;
// their orthonormal bases on the interval; and those as mortar subdomains.

#include <dealii_wavelets/basis/refinable_function.h>
#include <dealii_wavelets/io/archive.h>
#include <dealii_wavelets/operators/diffusion_operator.h>
#include <dealii_wavelets/space/tools.h>
#include <dealii_wavelets/space/wavelet_transform.h>

#include <deal.II/base/mpi.h>

#include <boost/math/filters/daubechies.hpp>

#include "basis/scaling_functions.h"
#include "cases.h"

/** Orders above these take long with assertions on. */
constexpr unsigned int highest_order = is_debug ? 4 : 8;

struct Largest
{
  void
  operator()(const double error)
  {
    value = worse_of(value, std::abs(error));
  }

  double value = 0;
};

template <unsigned int... N>
std::vector<std::vector<double>>
masks_of_boost()
{
  const auto as_vector = [](const auto &mask) {
    return std::vector<double>(mask.begin(), mask.end());
  };
  return {
    as_vector(boost::math::filters::daubechies_scaling_filter<double, N>())...};
}

void
masks()
{
  const auto table = masks_of_boost<2, 3, 4, 5, 6, 7, 8>();
  Largest    from_table;
  Largest    identities;
  for (int N = 2; N <= 8; ++N)
    {
      const Mask h = DaubechiesBasis(N).scaling_mask();
      const Mask g = DaubechiesBasis(N).wavelet_mask();
      check(h.first == 1 - N && h.last() == N, "the support");
      for (int k = 0; k < 2 * N; ++k)
        from_table(h.values[k] / std::sqrt(2) - table[N - 2][k]);
      for (int k = 0; k < N; ++k)
        {
          double product = k == 0 ? -2 : 0;
          double moment  = 0;
          for (int m = 1 - N; m <= N; ++m)
            {
              product += h[m] * h[m + 2 * k];
              moment += g[m] * std::pow(1. * m / N, k);
            }
          identities(product);
          identities(moment);
        }
    }
  check_at_most(from_table.value, 1e-15, "masks against the table");
  check_at_most(identities.value, 1e-15, "orthogonality and moments of masks");
}

void
values_and_integrals()
{
  Largest error;
  error(RefinableFunction(DaubechiesBasis(2)).value(0) -
        (1 + std::sqrt(3)) / 2);
  // For N = 3, the integrals of products of derivatives are rational.
  const RefinableFunction slope =
    RefinableFunction(DaubechiesBasis(3)).derivative();
  int k = 0;
  for (const double exact :
       {295. / 56, -356. / 105, 92. / 105, -4. / 35, -3. / 560, 0.})
    error(integrate_product({slope, slope.translate(k++)}) - exact);
  const RefinableFunction hat(SplineBasis(2));
  error(integrate_product({hat, hat, hat.derivative()}, 0.1, 0.7) - 0.342 / 3);
  check_at_most(error.value, 1e-14, "known values");

  for (int N = 2; N <= static_cast<int>(highest_order); ++N)
    {
      const RefinableFunction phi{DaubechiesBasis(N)};
      Largest                 identities;
      identities(integrate_product({phi}) - 1);
      identities(integrate_product({phi, phi}) - 1);
      identities(integrate_product({phi, phi.translate(1)}));
      for (const auto &[a, b] : {std::pair(1.25 - N, 3.5 - N),
                                 {1.3 - N, 0.123456789},
                                 {2 - N - 1e-10, 2 - N + 1e-9}})
        {
          const auto change = [&, a = a, b = b](const RefinableFunction &f,
                                                const int power) {
            return std::pow(f.value(b), power) - std::pow(f.value(a), power);
          };
          double sum      = -1;
          double slopes   = -1;
          double of_three = -integrate_product({phi, phi.translate(-1)}, a, b);
          for (k = -2 * N; k <= 2 * N; ++k)
            {
              sum += phi.translate(k).value(b);
              slopes += N > 2 ? k * phi.translate(k).derivative().value(b) : 0;
              of_three +=
                integrate_product({phi, phi.translate(-1), hat.translate(k)},
                                  a,
                                  b);
            }
          identities(sum);
          identities(of_three);
          if (N == 2)
            continue;
          const RefinableFunction d = phi.derivative();
          identities(slopes / N);
          identities(integrate_product({d}, a, b) - change(phi, 1));
          identities(integrate_product({phi, d}, a, b) - change(phi, 2) / 2);
          identities(integrate_product({phi, phi, d}, a, b) -
                     change(phi, 3) / 3);
          if (N >= 6)
            identities(integrate_product({d, d.derivative()}, a, b) -
                       change(d, 2) / 2);
        }
      check_at_most(identities.value, 1e-13, text("identities for N = ", N));
    }
}

void
bases_on_the_interval()
{
  using Wavelets::internal::Product;
  for (unsigned int N = 2; N <= highest_order; ++N)
    {
      const DaubechiesBasis basis(N);
      Largest               gram;
      for (const unsigned int level : {basis.coarsest_level(), 5U})
        {
          const Wavelets::internal::ScalingFunctions line(
            basis, Wavelets::internal::Knots::on_level(level));
          FullMatrix<double> mass(IdentityMatrix(line.size()));
          for (unsigned int cell = 0; cell < line.n_cells(); ++cell)
            {
              const auto [first, end] = line.functions_on(cell);
              const auto local        = line.weights(Product::mass, cell, 1);
              for (unsigned int i = 0; i < local.m(); ++i)
                mass(first + i / (end - first), first + i % (end - first)) -=
                  static_cast<double>(local(i, 0));
            }
          gram(mass.frobenius_norm());
        }
      // Scaling functions and wavelets together, from the transform.
      for (const End end : {End::free, End::zero, End::periodic})
        {
          const unsigned int        level = basis.coarsest_level();
          const WaveletTransform<1> step(basis,
                                         {{level + 1}},
                                         {{{{{end, end}}}}, level});
          for (unsigned int i = 0; i < step.size(); ++i)
            {
              Vector<double> unit(step.size());
              Vector<double> products;
              unit[i] = 1;
              step.inverse(products, unit);
              step.inverse_transpose(products, products);
              gram(max_difference(products /= 2, unit));
            }
        }
      check_at_most(gram.value, 1e-11, text("orthonormality for N = ", N));

      const Space<2>  space(box(0, 0, 2, 1), basis, {{6, 5}});
      const Lambda<2> polynomial([N](const Point<2> &p) {
        return std::pow(p[0] / 2 - 0.2, N - 1) * std::pow(0.9 - p[1], N - 1) +
               1;
      });
      Vector<double>  coefficients;
      project(space, polynomial, coefficients);
      Largest error;
      for (const Point<2> &p :
           {Point<2>(), {2, 1}, {1e-9, 0.999}, {0.77, 0.31}})
        error(point_value(space, coefficients, p) - polynomial.value(p));

      const WaveletTransform<2> transform(basis, space.get_levels());
      Vector<double>            wavelets;
      transform.forward(wavelets, coefficients);
      const auto coarsest = transform.extents(transform.n_steps());
      for (unsigned int i = 0; i < wavelets.size(); ++i)
        if (i % 66 >= coarsest[0] || i / 66 >= coarsest[1])
          error(wavelets[i]);
      transform.inverse(wavelets, wavelets);
      error(max_difference(wavelets, coefficients));

      Space<2> loaded;
      save("daubechies.dat", space, coefficients, 1e-12);
      load("daubechies.dat", loaded, wavelets);
      check(loaded.get_basis() == basis, "the family is stored");
      error(max_difference(wavelets, coefficients));
      check_at_most(error.value, 1e-12, text("polynomials for N = ", N));
    }
}

/** In 3D too, u^T A u is the integral of a |grad u|^2 + c u^2. */
void
variable_coefficients()
{
  const Space<3>  space(BoundingBox<3>({{0, 0, 0}, {1, 1, 2}}),
                       DaubechiesBasis(3),
                       3);
  const Lambda<3> u(
    [](const Point<3> &p) { return p[0] * p[0] + p[1] * p[2]; });
  const Lambda<3> a([](const Point<3> &p) { return 1 + p[2]; });
  const Lambda<3> c([](const Point<3> &p) { return 1 + p[0]; });
  Vector<double>  coefficients;
  project(space, u, coefficients);
  Vector<double> product(space.n_dofs());
  DiffusionOperator<3>(space, {&a, &c}).vmult(product, coefficients);
  check_at_most(std::abs(product * coefficients - (40. / 3 + 97. / 30)),
                1e-11,
                "an energy");
}

void
mortar_subdomains()
{
  for (const unsigned int N : {3U, 4U})
    {
      if (is_debug && N > 3)
        continue;
      const DaubechiesBasis basis(N);
      const std::string     name = text("N = ", N, ", ");
      check_case(name + "four boxes",
                 [&](Patchwork &domain, const unsigned int r) {
                   for (unsigned int b = 0; b < 4; ++b)
                     {
                       const double x = b % 2 == 0 ? 0 : 0.5;
                       const double y = b < 2 ? 0 : 0.5;
                       domain.add_space(box(x, y, x + 0.5, y + 0.5),
                                        basis,
                                        3 + r + b % 3);
                     }
                   return N;
                 });
      const Builder with_others = [&](Patchwork &domain, const unsigned int r) {
        domain.add_mesh(
          box(0, 0, 0.5, 1), Cells::quadrilaterals, N - 1, 5 << r, 11 << r);
        domain.add_space(box(0.5, 0, 1, 1), basis, 4 + r);
        domain.add_space(box(1, 0, 1.5, 1), SplineBasis(N), 4 + r, 5 + r);
        return N;
      };
      check_case(name + "a mesh and splines", with_others);
      check_case(
        name + "coefficients and fluxes",
        with_others,
        [](Manufactured &problem) {
          problem.add_flux_condition(2, {0, -1});
          problem.add_flux_condition(3, {0, 1}, 2);
        },
        [](const Jet &x, const Jet &y) { return 1 + x + 2 * y; },
        [](const Jet &x, const Jet &) { return x; });
      check_case(
        name + "staggered boxes", [&](Patchwork &domain, const unsigned int r) {
          domain.add_space(box(0, 0, 1, 1), basis, 5 + r);
          domain.add_space(box(1, 0.3, 2, 1.2), basis, 5 + r);
          domain.add_space(box(-0.1, 1, 0.7, 1.5), SplineBasis(N), 4 + r);
          return N;
        });
    }

  for (unsigned int N = 3; N <= highest_order; ++N)
    {
      const auto build = [N](Patchwork &domain, const unsigned int r) {
        domain.add_space(box(0, 0, 1, 1), DaubechiesBasis(N), 5 + r);
        domain.add_space(box(1, 0, 2, 1), DaubechiesBasis(N), 6 + r);
        return N;
      };
      check_patch_test(text("N = ", N, ", two boxes"), build);
      // So wavy that the errors stay above rounding.
      const Manufactured problem(
        [](const Jet &x, const Jet &y) { return sin(9 * x + 7 * y); });
      std::array<Outcome, 2> outcomes;
      for (unsigned int r = 0; r < 2; ++r)
        {
          Patchwork domain;
          build(domain, r);
          outcomes[r] = domain.solve(problem);
        }
      check_at_most(N -
                      std::log2(outcomes[0].errors.l2 / outcomes[1].errors.l2),
                    0.2,
                    text("missing rate for N = ", N));
      check_at_most(outcomes[1].iterations,
                    N < 6 ? 18 : 20,
                    text("iterations for N = ", N));
    }

  Patchwork domain;
  domain.add_space(box(0, 0, 1, 1), DaubechiesBasis(3), 5);
  domain.add_space(box(1, 0, 2, 1), DaubechiesBasis(3), 6);
  const Manufactured problem(smooth);
  const Outcome      reference = domain.solve(problem);
  for (const auto type :
       {PreconditionerType::bpx, PreconditionerType::wavelet_scaling})
    check_at_most(
      max_difference(domain.solve(problem, {1e-13, 1000, type}).solution,
                     reference.solution),
      1e-9,
      "another preconditioner");

  // With a jump within cells, the interpolant of the coefficient is negative.
  const Lambda<2>                      jump([](const Point<2> &p) {
    return p.distance({1, 0.5}) < 0.3 ? 1e4 : 1;
  });
  const Functions::ConstantFunction<2> one(1);
  const Vector<double>                 solution =
    solve(domain.coupling, {nullptr, &one, &jump, nullptr, {}}).coefficients;
  check_at_most(compute_errors(domain.coupling, solution, one).absolute.max,
                1e-6,
                "a jump within cells");
}

void
bad_input()
{
  check_refuses([] { DaubechiesBasis(9); }, "from 2 to 8");
  const RefinableFunction phi{DaubechiesBasis(3)};
  check_refuses([&] { phi.derivative().derivative(); }, "too rough");
  check_refuses([&] { integrate_product({phi, phi, phi, phi}); }, "4 factors");
  check_refuses([&] { integrate_product({phi}, 1, 0); }, "left end first");

  const Space<2> rough(box(0, 0, 1, 1), DaubechiesBasis(2), 3);
  check_refuses([&] { DiffusionOperator<2>{rough}; }, "too rough");
  check_refuses([&] { rough.get_fe(); }, "Use splines");
  check_refuses([] { Space<2>(box(0, 0, 1, 1), DaubechiesBasis(5), 3); },
                "at least level 4");
  check_refuses(
    [] {
      Space<2>(Patch<2>([](const Point<2> &p) { return 2 * p; }),
               DaubechiesBasis(3),
               3);
    },
    "mapped patch");
}

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  return run_checks({{"masks", masks},
                     {"values and integrals", values_and_integrals},
                     {"bases on the interval", bases_on_the_interval},
                     {"variable coefficients", variable_coefficients},
                     {"mortar subdomains", mortar_subdomains},
                     {"bad input", bad_input}});
}
