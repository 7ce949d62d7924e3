// Masks, biorthogonality, vanishing moments and polynomial reproduction on the
// line, the circle and the interval; the transforms in 1D, 2D and 3D; and the
// conditioning of the wavelet basis.

#include <dealii_wavelets/space/wavelet_transform.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/lapack_full_matrix.h>
#include <deal.II/lac/linear_operator.h>
#include <deal.II/lac/solver_cg.h>

#include <hwy/targets.h>

#include "../tests.h"
#include "base/gauss_points.h"
#include "basis/product_integrals.h"
#include "basis/two_scale.h"
#include "lac/kronecker_sum.h"
#include "operators/kronecker_operator.h"
#include "solvers/line_modes.h"
#include "solvers/wavelet_scaling.h"

using namespace Wavelets::internal;

const std::vector<Ends> all_ends = {{{End::free, End::free}},
                                    {{End::zero, End::zero}},
                                    {{End::zero, End::free}},
                                    {{End::periodic, End::periodic}}};

std::vector<SplineBasis>
all_bases()
{
  std::vector<SplineBasis> bases;
  for (unsigned int order = 1; order <= 4; ++order)
    for (unsigned int dual = SplineBasis(order).dual_order(); dual <= 9;
         dual += 2)
      bases.emplace_back(order, dual);
  return bases;
}

std::string
name(const SplineBasis &basis)
{
  return text("(", basis.order(), ",", basis.dual_order(), ")");
}

void
masks()
{
  // From Cohen, Daubechies and Feauveau.
  check(SplineBasis(1, 3).dual_scaling_mask().values ==
          std::vector{-1 / 8., 1 / 8., 1., 1., 1 / 8., -1 / 8.},
        "mask (1,3)");
  check(SplineBasis(2, 2).dual_scaling_mask().values ==
          std::vector{-0.25, 0.5, 1.5, 0.5, -0.25},
        "mask (2,2)");
  check(SplineBasis(3, 3).dual_scaling_mask().values == std::vector{3 / 32.,
                                                                    -9 / 32.,
                                                                    -7 / 32.,
                                                                    45 / 32.,
                                                                    45 / 32.,
                                                                    -7 / 32.,
                                                                    -9 / 32.,
                                                                    3 / 32.},
        "mask (3,3)");

  for (const SplineBasis &basis : all_bases())
    {
      const std::vector<Mask> primal = {basis.scaling_mask(),
                                        basis.wavelet_mask()};
      const std::vector<Mask> dual   = {basis.dual_scaling_mask(),
                                        basis.dual_wavelet_mask()};
      for (unsigned int a = 0; a < 2; ++a)
        for (unsigned int b = 0; b < 2; ++b)
          for (int shift = -12; shift <= 12; ++shift)
            {
              double sum = 0;
              for (int m = primal[a].first; m <= primal[a].last(); ++m)
                sum += primal[a][m] * dual[b][m + 2 * shift];
              check(sum == (a == b && shift == 0 ? 2 : 0),
                    "biorthogonality on the line for " + name(basis));
            }
      for (unsigned int p = 0; p <= basis.dual_order(); ++p)
        {
          double moment = 0;
          for (int m = primal[1].first; m <= primal[1].last(); ++m)
            moment += primal[1][m] * std::pow(m, p);
          check((moment == 0) == (p < basis.dual_order()),
                "vanishing moments on the line for " + name(basis));
        }
    }
  check_refuses([] { SplineBasis(9); }, "order 9");
  check_refuses([] { SplineBasis(6, 8); }, "Dual order 8");
  check_refuses([] { SplineBasis(3, 4); }, "Dual order 4");
  check_refuses([] { SplineBasis(4, 4); }, "from 6");
}

/**
 * The integrals of x^p against the B-splines that the ends keep, in cell units.
 */
std::vector<double>
spline_moments(const SplineBasis &basis,
               const unsigned int level,
               const Ends        &ends,
               const unsigned int p)
{
  const BSplines      splines(basis.order(), Knots::on_level(level));
  const QGauss<1>     gauss(8);
  std::vector<double> moments(splines.size());
  for (unsigned int cell = 0; cell < splines.n_cells; ++cell)
    for (unsigned int q = 0; q < gauss.size(); ++q)
      for (unsigned int k = 0; k < splines.order; ++k)
        moments[cell + k] +=
          gauss.weight(q) *
          std::pow((cell + gauss.point(q)[0]) / splines.n_cells, p) *
          splines.evaluate(cell, gauss.point(q)[0])[k];
  return {moments.begin() + (ends[0] == End::zero ? 1 : 0),
          moments.end() - (ends[1] == End::zero ? 1 : 0)};
}

void
one_level()
{
  for (const SplineBasis &basis : all_bases())
    {
      double identity     = 0;
      double moments      = 0;
      double reproduction = 0;
      for (const Ends &ends : all_ends)
        for (unsigned int level = basis.coarsest_level(ends); level < 7;
             ++level)
          {
            const TwoScale   relations(basis, 1U << level, ends);
            const SparseRows primal = relations.primal_functions();
            const SparseRows residual =
              (primal * relations.dual_functions().transpose())
                .plus(-1, SparseRows::identity(primal.m()));
            check(primal.m() == primal.n(),
                  "the number of wavelets of " + name(basis));
            for (unsigned int i = 0; i < residual.m(); ++i)
              for (const auto &entry : residual.row(i))
                identity = worse_of(identity, std::abs(entry.value));

            for (unsigned int p = 0;
                 ends[0] != End::periodic && p < basis.dual_order();
                 ++p)
              {
                const auto fine   = spline_moments(basis, level + 1, ends, p);
                const auto coarse = spline_moments(basis, level, ends, p);
                for (unsigned int i = coarse.size(); i < primal.m(); ++i)
                  moments =
                    worse_of(moments,
                             std::abs(primal.row_times(i, fine.data())));
                // A polynomial's coefficients in the dual basis are these
                // moments.
                std::vector<double> refined(fine.size());
                relations.dual_scaling_functions().Tvmult(refined.data(),
                                                          coarse.data());
                for (unsigned int i = 0; i < fine.size(); ++i)
                  reproduction =
                    worse_of(reproduction, std::abs(2 * refined[i] - fine[i]));
              }
          }
      check_at_most(identity, 1e-11, "biorthogonality " + name(basis));
      check_at_most(moments, 1e-11, "vanishing moments " + name(basis));
      check_at_most(reproduction, 1e-11, "dual reproduction " + name(basis));

      // A polynomial of the primal order has no details.
      const BSplines splines(basis.order(), Knots(128));
      const auto     polynomial = [&](const double t) {
        return std::pow(t / 100 - 0.3, basis.order() - 1);
      };
      Vector<double> values(splines.size());
      for (unsigned int k = 0; k < values.size(); ++k)
        values[k] = polynomial(splines.greville_point(k));
      BandedSolver(splines.collocation_matrix())
        .solve(values.data(), 1, values.size());
      const WaveletTransform<1> transform(basis, {{7}});
      transform.forward(values, values);
      const BSplines coarsest(basis.order(),
                              Knots::on_level(basis.coarsest_level()));
      double         error = 0;
      for (unsigned int k = coarsest.size(); k < values.size(); ++k)
        error = worse_of(error, std::abs(values[k]));
      const SparseRows evaluation = coarsest.evaluation_matrix(0.37, 0);
      for (unsigned int cell = 0; cell < coarsest.n_cells; ++cell)
        error = worse_of(error,
                         std::abs(
                           evaluation.row_times(cell, values.data()) -
                           polynomial((cell + 0.37) * 128 / coarsest.n_cells)));
      check_at_most(error, 1e-11, "primal reproduction " + name(basis));
    }
}

template <int dim>
void
random_transforms(const unsigned int extra_levels)
{
  auto pairs = spline_pairs;
  pairs.insert(pairs.end(), {{5, 5}, {dim == 3 ? 6 : 8, dim == 3 ? 6 : 8}});
  for (const auto &[order, dual] : pairs)
    {
      double round_trip = 0;
      double adjoint    = 0;
      for (unsigned int trial = 0; trial < 3; ++trial)
        {
          const SplineBasis                              basis(order, dual);
          typename WaveletTransform<dim>::AdditionalData data;
          std::array<unsigned int, dim>                  levels{};
          for (unsigned int d = 0; d < dim; ++d)
            {
              data.ends[d] = all_ends[random_integer(0, 3)];
              levels[d] =
                basis.coarsest_level(data.ends[d]) +
                (trial == 0 ? extra_levels : random_integer(0, extra_levels));
              if (trial == 2 && levels[d] > 2)
                {
                  data.repetitions[d] = 5;
                  levels[d] -= 2;
                }
            }
          const WaveletTransform<dim> transform(basis, levels, data);
          const Vector<double>        x = random_vector(transform.size());
          const Vector<double>        y = random_vector(transform.size());
          Vector<double>              a;
          Vector<double>              b;
          transform.forward(a, x);
          transform.forward_transpose(b, y);
          adjoint =
            worse_of(adjoint,
                     std::abs(a * y - x * b) / (a.l2_norm() * y.l2_norm()));
          transform.inverse(a, a);
          transform.inverse_transpose(b, b);
          round_trip =
            worse_of({round_trip, max_difference(a, x), max_difference(b, y)});
        }
      // The analysis of order 8 solves with matrices of the condition number
      // 1100.
      check_at_most(round_trip,
                    order == 8 ? 1e-10 : 1e-11,
                    text("round trip in ", dim, "D (", order, ",", dual, ")"));
      check_at_most(adjoint,
                    1e-13,
                    text("transposes in ", dim, "D (", order, ",", dual, ")"));
    }
}

/** Of all lengths around a vector's, against the sum of Kronecker products. */
template <int dim>
void
kronecker_sums()
{
  using namespace Wavelets::internal;
  // Convolutions, but for the rows near the ends.
  const auto banded =
    [](const unsigned int n, const unsigned int radius, const double seed) {
      SparseRows rows(n);
      for (unsigned int i = 0; i < n; ++i)
        {
          const bool is_edge = i < 2 * radius || i + 2 * radius >= n;
          for (unsigned int j = std::max(i, radius) - radius;
               j <= std::min(i + radius, n - 1);
               ++j)
            rows.add(j,
                     std::sin(seed + std::abs(1. * i - j) +
                              (is_edge ? 3 * i + j : 0)));
          rows.finish_row();
        }
      return StencilMatrix(rows);
    };
  double error = 0;
  for (unsigned int radius = 1; radius <= 5; ++radius)
    for (unsigned int length = 11; length <= 33; ++length)
      {
        // Some have different radii in the first two directions.
        const std::array<unsigned int, 3> radii = {
          {radius, length % 5 == 0 ? 2 : radius, 1}};
        const std::array<unsigned int, 3> sizes = {
          {length, 4 * radii[1] + 9, 12}};
        KroneckerSum<dim> sum;
        for (unsigned int d = 0; d < dim; ++d)
          {
            sum.mass[d]      = banded(sizes[d], radii[d], 1 + d);
            sum.stiffness[d] = banded(sizes[d], radii[d], 0.3 * d + 0.1);
          }
        const std::size_t    n   = product(sizes, dim);
        const Vector<double> src = random_vector(n);
        const Vector<double> rhs = random_vector(n);
        Vector<double>       expected(n);
        for (unsigned int d = 0; d < dim; ++d)
          {
            TensorProduct<dim> term{sum.mass};
            term.factors[d] = sum.stiffness[d];
            term.vmult(expected.data(), src.data(), simd::Store::add);
          }

        Vector<double> result(n);
        const auto     compare = [&](const simd::Update &update) {
          sum.apply(result.data(), src.data(), update);
          result -= expected;
          error = worse_of(error, result.l2_norm() / expected.l2_norm());
          check(std::isfinite(result.l2_norm()), "a finite product");
        };
        compare({});
        expected.sadd(-1, rhs);
        compare({rhs.data()});
        expected.scale(rhs);
        expected.sadd(0.7, src);
        compare({rhs.data(), rhs.data(), src.data(), 0.7});
      }
  check_at_most(error, 1e-14, text("Kronecker sums in ", dim, "D"));
}

/**
 * Blocked matrices against sparse ones, for all remainders of blocks and
 * vectors.
 */
void
blocked_matrices()
{
  double error = 0;
  for (unsigned int n = 1; n < 20; ++n)
    {
      std::array<SparseRows, 3> factors = {
        {SparseRows(n), SparseRows(5), SparseRows(3)}};
      for (SparseRows &factor : factors)
        for (unsigned int i = 0; i < 1 + (7 * n + factor.n()) % 19; ++i)
          {
            for (unsigned int k = 0; k < 3; ++k)
              factor.add(random_integer(0, factor.n() - 1), random_number());
            factor.finish_row();
          }
      const TensorProduct<3> reference{for_each_direction<3>(
        [&](const unsigned int d) { return StencilMatrix(factors[d]); })};
      const Vector<double>   src =
        random_vector(product(reference.input_extents()));
      Vector<double> expected =
        random_vector(product(reference.output_extents()));
      Vector<double> result = expected;
      reference.vmult(expected.data(), src.data(), simd::Store::add);
      BlockedProduct<3>(factors).vmult(result.data(),
                                       src.data(),
                                       simd::Store::add);
      error = worse_of(error, max_difference(result, expected));
    }
  check_at_most(error, 1e-13, "blocked matrices");
}

/** The modes are orthonormal, and their model keeps every energy to 12%. */
void
line_modes()
{
  // The numbers of cells have the prime factors 2, 3, 5, 7 and 37.
  for (const auto &[order, n_cells] : {std::pair(2U, 64U),
                                       {3, 37},
                                       {4, 45},
                                       {5, 98},
                                       {6, 100},
                                       {7, 111},
                                       {8, 96}})
    {
      const BSplines     splines(order, Knots(n_cells));
      const LineModes    modes(splines, 1);
      const unsigned int n = modes.size();
      FullMatrix<double> synthesis(IdentityMatrix{n});
      modes.apply(
        LineModes::synthesis, &synthesis(0, 0), &synthesis(0, 0), n, 1);
      const auto in_modes = [&](const unsigned int derivative) {
        FullMatrix<double> matrix(n);
        BlockedMatrix(splines.gram_matrix(derivative,
                                          derivative == 0 ?
                                            1. / splines.n_cells :
                                            splines.n_cells))
          .apply(&matrix(0, 0), &synthesis(0, 0), n, 1);
        modes.apply(
          LineModes::transposed_synthesis, &matrix(0, 0), &matrix(0, 0), n, 1);
        return matrix;
      };
      FullMatrix<double>       mass      = in_modes(0);
      const FullMatrix<double> stiffness = in_modes(1);
      modes.apply(LineModes::transposed_analysis,
                  &synthesis(0, 0),
                  &synthesis(0, 0),
                  1,
                  n);
      synthesis.diagadd(-1);
      mass.diagadd(-1);
      check_at_most(worse_of(mass.frobenius_norm(), synthesis.frobenius_norm()),
                    1e-8,
                    text("orthonormal modes of order ", order));

      LAPACKFullMatrix<double> coupling(n - 2);
      for (unsigned int i = 1; i + 1 < n; ++i)
        for (unsigned int j = 1; j + 1 < n; ++j)
          coupling(i - 1, j - 1) =
            stiffness(i, j) /
              std::sqrt(modes.stiffness[i] * modes.stiffness[j]) -
            (i == j ? 1 : 0);
      coupling.compute_svd();
      check_at_most(coupling.singular_value(0),
                    order <= 3 ? 1e-10 : 0.12,
                    text("the stiffness that is left out, order ", order));
    }
}

void
transforms()
{
  for (const auto target : hwy::SupportedAndGeneratedTargets())
    {
      hwy::SetSupportedTargetsForTest(target);
      hwy::GetChosenTarget().Update(target);
      random_transforms<1>(8);
      random_transforms<2>(1);
      kronecker_sums<2>();
      kronecker_sums<3>();
      blocked_matrices();
      line_modes();
    }
  hwy::SetSupportedTargetsForTest(0);
  hwy::GetChosenTarget().Update(hwy::SupportedTargets());
  random_transforms<2>(4);
  random_transforms<3>(2);

  check_refuses([] { WaveletTransform<1>(SplineBasis(4), {{2}}); }, "Level 2");
  check_refuses(
    [] {
      WaveletTransform<3>(SplineBasis(2), {{20, 20, 20}});
    },
    "memory");
  Vector<double> wrong(5);
  check_refuses(
    [&] { WaveletTransform<1>(SplineBasis(2), {{4}}).forward(wrong, wrong); },
    "5 entries");
}

void
partial_moments()
{
  // The quadratic B-spline is t^2 / 2 on its first cell.
  const auto moments =
    [](const Mask &mask, const double x, const unsigned int p) {
      LongMatrix powers(4, 1);
      for (unsigned int q = 0; q < 4; ++q)
        powers(q, 0) = std::pow(gauss_points(4, 0, x)[q].position, p);
      return ProductIntegrals::get({{mask}}).over(0, x, 4) * powers;
    };
  double error = 0;
  for (const double x : {0.1, 1 / 3., 0.75, 0.999, 1.})
    for (unsigned int p = 0; p < 4; ++p)
      error =
        worse_of(error,
                 std::abs(moments(SplineBasis(3).scaling_mask(), x, p)(2, 0) -
                          std::pow(x, p + 3) / (2 * p + 6)));
  // The translates of a rough dual sum to one.
  for (const auto &[order, dual] : spline_pairs)
    for (unsigned int p = 0; p < 4; ++p)
      {
        const LongMatrix parts =
          moments(SplineBasis(order, dual).dual_scaling_mask(),
                  0.6180339887,
                  p);
        long double sum = -std::pow(0.6180339887, p + 1) / (p + 1);
        for (unsigned int k = 0; k < parts.m(); ++k)
          sum += parts(k, 0);
        error = worse_of(error, std::abs(static_cast<double>(sum)));
      }
  check_at_most(error, 1e-15, "partial moments");
}

/** The wavelets above order 4, as the columns of the inverse transform. */
void
semiorthogonal_wavelets()
{
  for (unsigned int order = 5; order <= 8; ++order)
    for (const Ends &ends : {all_ends[0], all_ends[1]})
      {
        const SplineBasis                   basis(order);
        const unsigned int                  level = is_debug ? 5 : 7;
        WaveletTransform<1>::AdditionalData data;
        data.ends[0] = ends;
        const WaveletTransform<1> transform(basis, {{level}}, data);
        const unsigned int        n      = transform.size();
        const unsigned int        n_zero = ends[0] == End::zero ? 1 : 0;
        const SparseRows          mass = BSplines(order, Knots::on_level(level))
                                  .gram_matrix(0)
                                  .trim(n_zero, n_zero);
        FullMatrix<double> gram(n);
        for (unsigned int j = 0; j < n; ++j)
          {
            Vector<double> wavelet(n);
            Vector<double> moments(n);
            wavelet[j] = 1;
            transform.inverse(wavelet, wavelet);
            mass.vmult(moments.data(), wavelet.data());
            transform.inverse_transpose(moments, moments);
            std::copy(moments.begin(), moments.end(), &gram(j, 0));
          }

        const auto level_of = [&](const unsigned int i) {
          unsigned int j = basis.coarsest_level(ends);
          while (i >= basis.size(j, ends))
            ++j;
          return j;
        };
        LAPACKFullMatrix<double> scaled(n);
        double                   overlap = 0;
        for (unsigned int i = 0; i < n; ++i)
          for (unsigned int j = 0; j < n; ++j)
            {
              scaled(i, j) = gram(i, j) / std::sqrt(gram(i, i) * gram(j, j));
              overlap =
                worse_of(overlap,
                         level_of(i) == level_of(j) ? 0 :
                                                      std::abs(scaled(i, j)));
            }
        const std::string what =
          name(basis) + (n_zero == 0 ? ", free ends" : ", zero ends");
        check_at_most(overlap, 1e-10, "products of different levels " + what);
        // The B-splines of an order k may have the condition number k 2^k, as
        // Scherer and Shadrin prove. The wavelets shall be no worse.
        scaled.compute_svd();
        check_at_most(std::sqrt(scaled.singular_value(0) /
                                scaled.singular_value(n - 1)),
                      order << order,
                      "condition number in L2 " + what);
      }
}

double
condition_number(const SplineBasis &basis, const unsigned int level)
{
  const WaveletGrid<2> grid(basis, WaveletGrid<2>::knots_on({{level, level}}));
  const KroneckerOperator<2> laplacian(grid, {{1, 1, 0}});
  const WaveletScaling<2>    scaling(laplacian);
  const auto                 zero_boundary = [&](Vector<double> &vector) {
    for (unsigned int side = 0; side < 4; ++side)
      for (const unsigned int i : grid.side_dofs(side))
        vector[i] = 0;
  };
  LinearOperator<Vector<double>> matrix;
  matrix.vmult = [&](Vector<double> &dst, const Vector<double> &src) {
    laplacian.apply(dst.data(), src.data(), {});
    zero_boundary(dst);
  };
  LinearOperator<Vector<double>> preconditioner;
  preconditioner.vmult = [&](Vector<double> &dst, const Vector<double> &src) {
    dst = 0;
    scaling.vmult_add(dst.data(), src.data());
  };

  Vector<double> rhs = random_vector(grid.size());
  zero_boundary(rhs);
  Vector<double>           solution(grid.size());
  SolverControl            control(2000, 1e-25, false, false);
  SolverCG<Vector<double>> cg(control);
  double                   condition = 0;
  cg.connect_condition_number_slot(
    [&](const double estimate) { condition = estimate; });
  cg.solve(matrix, solution, rhs, preconditioner);
  return condition;
}

void
conditioning()
{
  // The bounds are those of the Primbs bases of the Marburg wavelet library.
  for (const auto &[basis, bound] : {std::pair(SplineBasis(2, 2), 31),
                                     {SplineBasis(3, 3), 88},
                                     {SplineBasis(3, 5), 225}})
    {
      std::vector<double> numbers;
      for (unsigned int level = 6; level <= (is_debug ? 6 : 9); ++level)
        std::cout << "level " << level << ": "
                  << numbers.emplace_back(condition_number(basis, level))
                  << std::endl;
      check_at_most(numbers[0], bound, "condition number " + name(basis));
      if (!is_debug)
        {
          check(numbers[3] - numbers[2] < numbers[2] - numbers[1],
                "the increments of the condition number shrink for " +
                  name(basis));
          check_at_most(numbers[3] / numbers[2],
                        1.1,
                        "growth from level 8 to 9 " + name(basis));
        }
    }
}

int
main()
{
  return run_checks({{"masks", masks},
                     {"one level", one_level},
                     {"transforms", transforms},
                     {"partial moments", partial_moments},
                     {"semi-orthogonal wavelets", semiorthogonal_wavelets},
                     {"conditioning", conditioning}});
}
