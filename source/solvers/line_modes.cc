#include <deal.II/lac/lapack_full_matrix.h>
#include <deal.II/lac/vector.h>

#include "lac/banded_solver.h"
#include "solvers/line_modes.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * Append a vector as a row, without the entries that have decayed to
     * rounding errors.
     */
    void
    append_decaying(const std::vector<double> &values,
                    SparseRows                &matrix,
                    const unsigned int         shift,
                    const double               threshold = 1e-15)
    {
      const auto [lowest, highest] = simd::range(values.data(), values.size());
      for (unsigned int i = 0; i < values.size(); ++i)
        if (std::abs(values[i]) > threshold * std::max(-lowest, highest))
          matrix.add(shift + i, values[i]);
      matrix.finish_row();
    }

    /** The product of row i with itself, in the inner product of a matrix. */
    double
    square_of_row(const SparseRows  &rows,
                  const unsigned int i,
                  const SparseRows  &gram)
    {
      std::vector<double> values(rows.n(), 0.);
      rows.add_row_to(i, 1, values.data());
      double sum = 0;
      for (const auto &[j, value] : rows.row(i))
        sum += value * gram.row_times(j, values.data());
      return sum;
    }

    /**
     * The eigenvectors of two matrices as rows, with their eigenvalues. They
     * are orthonormal in the first. The shift spreads the rounding errors
     * evenly over a wide spectrum.
     */
    SparseRows
    diagonalise_pair(const SparseRows    &mass,
                     const SparseRows    &energy,
                     std::vector<double> &eigenvalues)
    {
      const unsigned int       n = mass.m();
      LAPACKFullMatrix<double> left(n);
      LAPACKFullMatrix<double> right(n);
      double                   largest = 0;
      for (unsigned int i = 0; i < n; ++i)
        largest = std::max(largest, energy.el(i, i) / mass.el(i, i));
      for (unsigned int i = 0; i < n; ++i)
        {
          for (const auto &[j, value] : mass.row(i))
            {
              left(i, j)  = value;
              right(i, j) = std::sqrt(largest) * value;
            }
          for (const auto &[j, value] : energy.row(i))
            right(i, j) += value;
        }
      std::vector<Vector<double>> vectors(n);
      if (n > 0)
        left.compute_generalized_eigenvalues_symmetric(right, vectors);

      SparseRows          rows(n);
      std::vector<double> factors(n);
      for (unsigned int k = 0; k < n; ++k)
        {
          append_decaying({vectors[k].begin(), vectors[k].end()}, rows, 0, 0);
          const double square = square_of_row(rows, k, mass);
          factors[k]          = 1 / std::sqrt(square);
          eigenvalues.push_back(square_of_row(rows, k, energy) / square);
        }
      return rows.scale_rows(factors);
    }

    /**
     * The coefficients (columns) of the odd periodic extensions of the
     * translates that are centred inside the interval (rows).
     */
    SparseRows
    odd_periodic_splines(const BSplines &splines)
    {
      const unsigned int               order = splines.order;
      const unsigned int               first = order / 2;
      const BSplines                   translates(order, splines.knots, true);
      std::vector<SparseRows::Triplet> entries;
      for (unsigned int i = 1; i + 1 < splines.size(); ++i)
        {
          if (i >= order && i + order < splines.size())
            {
              entries.push_back({i - first, i, 1.});
              continue;
            }
          const unsigned int cell = splines.knot_inside(i);
          BSplines::OnCell<> inner_knots{};
          for (unsigned int k = 0; k + 1 < order; ++k)
            inner_knots[k] = splines.knot(i + 1 + k) - cell;
          const auto blossoms = translates.blossoms(cell, inner_knots);
          for (unsigned int t = cell; t < cell + order; ++t)
            {
              const unsigned int image = t < first ?
                                           order - 2 - t :
                                         t + first >= splines.size() ?
                                           2 * splines.n_cells + order - 2 - t :
                                           t;
              if (image >= first && image + first < splines.size())
                entries.push_back({image - first,
                                   i,
                                   (image == t ? 1 : -1) * blossoms[t - cell]});
            }
        }
      return {splines.size() - 2 * first, splines.size(), entries};
    }
  } // namespace

  SparseRows
  LineModes::find_eigenvectors(const SparseRows &mass, const SparseRows &energy)
  {
    SparseRows modes(mass.n());
    modes.append(
      diagonalise_pair(mass.trim(1, 1), energy.trim(1, 1), stiffness), 1);
    return modes;
  }

  SparseRows
  LineModes::prepare_sines(const BSplines   &splines,
                           const SparseRows &mass,
                           const SparseRows &energy)
  {
    const unsigned int n = splines.n_cells;
    first_sine           = splines.order / 2;
    const BandedSolver inner_mass(mass.trim(1, 1));
    SparseRows         modes(mass.n());
    // The sines have no even derivatives at the ends. So the splines that
    // represent those derivatives in L2 are orthogonal to them.
    const auto add_outliers = [&](const unsigned int end) {
      SparseRows outliers(mass.n());
      for (unsigned int k = 1; k < first_sine; ++k)
        {
          std::vector<double> values(mass.n(), 0.);
          std::copy_n(splines.evaluate(end * (n - 1), end, 2 * k).begin(),
                      splines.order,
                      &values[std::size_t(end) * (n - 1)]);
          values = {values.begin() + 1, values.end() - 1};
          inner_mass.solve(values.data(), 1, values.size());
          append_decaying(values, outliers, 1);
        }
      const SparseRows columns = outliers.transpose();
      modes.append(diagonalise_pair(outliers * mass * columns,
                                    outliers * energy * columns,
                                    stiffness) *
                   outliers);
    };
    add_outliers(0);

    const SparseRows periodic = odd_periodic_splines(splines);
    modes.append(periodic);
    std::vector<double> scales(periodic.m());
    const unsigned int  middle     = mass.m() / 2;
    const auto          mass_row   = mass.row(middle);
    const auto          energy_row = energy.row(middle);
    for (unsigned int k = 1; k <= scales.size(); ++k)
      {
        // The symbols of the two stencils. Their sums are 1 / n and zero.
        double of_mass   = 1. / n;
        double of_energy = 0;
        for (unsigned int r = 1; r < splines.order; ++r)
          {
            const double factor = 4 * Utilities::fixed_power<2>(std::sin(
                                        numbers::PI * k * r / (2 * n)));
            of_mass -= factor * mass_row[splines.order - 1 + r].value;
            of_energy -= factor * energy_row[splines.order - 1 + r].value;
          }
        stiffness.push_back(of_energy / of_mass);
        scales[k - 1] = 1 / std::sqrt(of_mass * (k == n ? n : n / 2.));
      }
    sines.emplace(n, splines.order % 2 == 0 ? 1 : 0.5, scales);
    add_outliers(1);
    return modes;
  }

  LineModes::LineModes(const BSplines &splines, const double n_lines)
    : stiffness(1)
  {
    const unsigned int n        = splines.size();
    const SparseRows   mass     = splines.gram_matrix(0, 1. / splines.n_cells);
    const SparseRows   energy   = splines.gram_matrix(1, splines.n_cells);
    const bool         is_dense = !splines.knots.is_uniform() ||
                          splines.n_cells <= 32 ||
                          (n < 200 && 1. * n * n < 10 * n_lines);
    const SparseRows inner_modes = is_dense ?
                                     find_eigenvectors(mass, energy) :
                                     prepare_sines(splines, mass, energy);
    stiffness.push_back(0);

    // The mode of an end is what its B-spline has outside the span of the inner
    // ones.
    SparseRows         modes(n);
    const BandedSolver inner_mass(mass.trim(1, 1));
    for (unsigned int end = 0; end < 2; ++end)
      {
        std::vector<double> values(n, 0.);
        mass.add_row_to(end * (n - 1), -1, values.data());
        inner_mass.solve(&values[1], 1, n - 2);
        values.front() = 1 - end;
        values.back()  = end;
        SparseRows mode(n);
        append_decaying(values, mode, 0);
        end_values[end] = 1 / std::sqrt(square_of_row(mode, 0, mass));
        modes.append(mode.scaled(end_values[end]));
        if (end == 0)
          modes.append(inner_modes);
      }
    SparseRows duals(1, n, {{0, 0, 1 / end_values[0]}});
    duals.append(inner_modes * mass);
    duals.append(SparseRows(1, n, {{0, n - 1, 1 / end_values[1]}}));
    matrices = {{BlockedMatrix(modes.transpose()),
                 BlockedMatrix(modes),
                 BlockedMatrix(duals),
                 BlockedMatrix(duals.transpose())}};

    // The mode of an end is also a linear function less its inner modes, and a
    // linear function has no stiffness against those. That gives the couplings,
    // and keeps the energy of linear functions exact.
    std::array<std::vector<double>, 2> linear;
    for (unsigned int end = 0; end < 2; ++end)
      {
        for (unsigned int i = 0; i < n; ++i)
          {
            const double x = splines.greville_point(i) / splines.n_cells;
            linear[end].push_back(end_values[end] * (end == 0 ? 1 - x : x));
          }
        apply(analysis, linear[end].data(), linear[end].data(), 1, 1);
        linear[end].front() = linear[end].back() = 0;
        couplings[end].resize(n);
        simd::multiply(
          couplings[end].data(), n, stiffness.data(), linear[end].data(), -1);
      }
    const auto between = [&](const unsigned int a, const unsigned int b) {
      return (a == b ? 1 : -1) * end_values[a] * end_values[b] -
             simd::dot(couplings[a].data(), linear[b].data(), n);
    };
    stiffness.front()   = between(0, 0);
    stiffness.back()    = between(1, 1);
    couplings[0].back() = couplings[1].front() = between(0, 1);
  }

  void
  LineModes::apply(const Operation   operation,
                   double           *dst,
                   const double     *src,
                   const std::size_t width,
                   const std::size_t n_arrays) const
  {
    // The work goes by strips of lines that stay in the cache.
    if (width * n_arrays == 0)
      return;
    const std::size_t  n        = size();
    const std::size_t  strip    = sines ? simd::SineTransform::width : 64;
    const std::size_t  n_lines  = width == 1 ? n_arrays : width;
    const std::size_t  n_strips = (n_lines - 1) / strip + 1;
    const simd::Blocks blocks   = matrices[operation].blocks();
    const bool         to_modes =
      operation == transposed_synthesis || operation == analysis;
    parallel_for(
      n_strips * (width == 1 ? 1 : n_arrays),
      3 * strip * n,
      [&](const std::size_t begin, const std::size_t end) {
        thread_local std::array<simd::Buffer, 2> buffers;
        const simd::Strided<double> a{simd::room_in(buffers[0], n * strip),
                                      strip};
        const simd::Strided<double> b{simd::room_in(buffers[1], n * strip),
                                      strip};
        for (std::size_t s = begin; s < end; ++s)
          {
            const std::size_t first = s % n_strips * strip;
            const std::size_t count = std::min(strip, n_lines - first);
            const std::size_t offset =
              width == 1 ? first * n : s / n_strips * n * width + first;
            if (width == 1 && !sines)
              {
                std::copy_n(src + offset, count * n, a.first);
                simd::multiply_along(blocks,
                                     {dst + offset, n},
                                     {a.first, n},
                                     count,
                                     simd::Store::overwrite);
                continue;
              }

            if (sines && count < strip)
              for (const auto &buffer : {a, b})
                std::fill_n(buffer.first, n * strip, 0.);
            if (width == 1)
              simd::transpose(a, {src + offset, n}, count, n);
            else
              for (std::size_t j = 0; j < n; ++j)
                std::copy_n(src + offset + j * width, count, a[j]);
            if (sines && !to_modes)
              sines->apply(a[first_sine], true);
            const bool is_last = width > 1 && !(sines && to_modes);
            simd::multiply_across(blocks,
                                  is_last ?
                                    simd::Strided<double>{dst + offset, width} :
                                    b,
                                  {a.first, strip},
                                  count,
                                  simd::Store::overwrite);
            if (sines && to_modes)
              sines->apply(b[first_sine], false);
            if (width == 1)
              simd::transpose({dst + offset, n}, {b.first, strip}, n, count);
            else
              for (std::size_t j = 0; j < n && !is_last; ++j)
                std::copy_n(b[j], count, dst + offset + j * width);
          }
      });
  }
} // namespace dealii::Wavelets::internal
