#include <deal.II/lac/lapack_full_matrix.h>

#include <numeric>
#include <random>
#include <utility>

#include "solvers/interior_smoother.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** Those that are equal to the one in the middle, and next to it. */
    std::pair<std::size_t, std::size_t>
    find_equal_slices(const std::vector<double> &values,
                      const std::size_t          slice)
    {
      const std::size_t n        = values.size() / slice;
      const double     *middle   = values.data() + n / 2 * slice;
      const auto        is_equal = [&](const std::size_t i) {
        return std::equal(middle, middle + slice, values.data() + i * slice);
      };
      std::size_t first = n / 2;
      std::size_t end   = first;
      while (first > 0 && is_equal(first - 1))
        --first;
      while (end < n && is_equal(end))
        ++end;
      return {first, end};
    }

    // The largest eigenvalue of D^-1 A, from below, by the Lanczos method.
    double
    largest_eigenvalue(const LocalOperator       &matrix,
                       const std::vector<double> &inverse_diagonal)
    {
      const std::size_t   n = matrix.size();
      std::vector<double> previous(n, 0.);
      std::vector<double> current(n);
      std::vector<double> scaled(n);
      std::vector<double> product(n);
      std::minstd_rand    random;
      for (std::size_t i = 0; i < n; ++i)
        current[i] =
          inverse_diagonal[i] == 0 ?
            0 :
            (static_cast<double>(random()) / std::minstd_rand::max() - 0.5) /
              std::sqrt(inverse_diagonal[i]);

      constexpr unsigned int   n_steps = 12;
      LAPACKFullMatrix<double> tridiagonal(n_steps);
      double                   previous_norm = 1;
      for (unsigned int k = 0; k < n_steps; ++k)
        {
          simd::multiply(scaled.data(),
                         n,
                         inverse_diagonal.data(),
                         current.data());
          const double norm = std::sqrt(std::transform_reduce(
            scaled.begin(), scaled.end(), current.begin(), 0.));
          if (k > 0 && norm < 1e-8)
            break;
          matrix.apply(product.data(), scaled.data(), {});
          const double alpha = std::transform_reduce(scaled.begin(),
                                                     scaled.end(),
                                                     product.begin(),
                                                     0.) /
                               (norm * norm);
          tridiagonal(k, k) = alpha;
          if (k > 0)
            tridiagonal(k, k - 1) = tridiagonal(k - 1, k) = norm;
          const std::array<simd::Term, 3> terms = {
            {{1 / norm, product.data()},
             {-alpha / norm, current.data()},
             {-norm / previous_norm, previous.data()}}};
          simd::combine(previous.data(), n, terms.data(), terms.size());
          previous.swap(current);
          previous_norm = norm;
        }
      tridiagonal.compute_eigenvalues();
      double largest = 0;
      for (unsigned int k = 0; k < n_steps; ++k)
        largest = std::max(largest, tridiagonal.eigenvalue(k).real());
      return largest;
    }
  } // namespace

  template <int dim>
  InteriorSmoother::InteriorSmoother(
    std::shared_ptr<const WaveletOperator<dim>> wavelet_matrix,
    std::shared_ptr<const WaveletOperator<dim>> model,
    const std::vector<unsigned int>            &left_out)
    : slice(product(wavelet_matrix->grid.extents, dim - 1))
  {
    if (model)
      {
        scaling   = interior_inverse_diagonal(*wavelet_matrix, left_out);
        original  = std::exchange(wavelet_matrix, std::move(model));
        model_rhs = large_zeros(scaling.size());
        start     = large_zeros(scaling.size());
      }
    matrix           = wavelet_matrix;
    inverse_diagonal = interior_inverse_diagonal(*wavelet_matrix, left_out);
    equal_slices     = find_equal_slices(inverse_diagonal, slice);
    for (std::size_t i = 0; i < scaling.size(); ++i)
      if (scaling[i] != 0)
        scaling[i] = std::sqrt(scaling[i] / inverse_diagonal[i]);

    const auto small = wavelet_matrix->spectral_model();
    largest =
      1.1 * (small ? largest_eigenvalue(*small,
                                        interior_inverse_diagonal(
                                          *small, skeleton_of(small->grid))) :
                     largest_eigenvalue(*matrix, inverse_diagonal));

    // The mass matrices of the other directions damp the most oscillatory
    // splines, so the range to be smoothed widens with order and dimension.
    const unsigned int order  = wavelet_matrix->grid.order;
    const double       range  = !wavelet_matrix->grid.has_splines() ?
                                  4. * dim :
                                  std::max(4.,
                                    std::pow(order == 2 ? 1.8 :
                                             order == 3 ? 4. :
                                                          12.,
                                             dim - 1));
    const unsigned int degree = range < 10 ? 2 : range < 50 ? 4 : 8;
    for (unsigned int k = 0; k < degree; ++k)
      weights.push_back(
        2 / (largest *
             (1 + 1 / range +
              (1 - 1 / range) * std::cos(numbers::PI * (k + 0.5) / degree))));
  }

  void
  InteriorSmoother::smooth(double       *u,
                           const double *rhs,
                           double       *scratch,
                           const bool    from_zero) const
  {
    for (unsigned int k = 0; k < degree(); ++k)
      step(k, u, rhs, scratch, from_zero);
  }

  void
  InteriorSmoother::restrict_to(
    const std::pair<unsigned int, unsigned int> &range,
    const double                                 common_bound)
  {
    std::fill_n(inverse_diagonal.begin(), range.first, 0.);
    std::fill(inverse_diagonal.begin() + range.second,
              inverse_diagonal.end(),
              0.);
    equal_slices = find_equal_slices(inverse_diagonal, slice);
    for (double &weight : weights)
      weight *= largest / common_bound;
    largest = common_bound;
  }

  void
  InteriorSmoother::step(const unsigned int k,
                         double            *u,
                         const double      *rhs,
                         double            *scratch,
                         const bool         from_zero) const
  {
    if (!original)
      return relax(k, u, rhs, scratch, from_zero);

    // Between the first step and the last, u and scratch hold z.
    if (k == 0 && !from_zero)
      original->apply(scratch, u, {rhs});
    if (k == 0)
      parallel_for(scaling.size(),
                   1,
                   [&](const std::size_t begin, const std::size_t end) {
                     simd::multiply(&model_rhs[begin],
                                    end - begin,
                                    &scaling[begin],
                                    (from_zero ? rhs : scratch) + begin);
                     if (!from_zero)
                       std::copy(u + begin, u + end, &start[begin]);
                   });
    relax(k, u, model_rhs.data(), scratch, true);
    if (k + 1 == degree())
      parallel_for(scaling.size(),
                   1,
                   [&](const std::size_t begin, const std::size_t end) {
                     for (std::size_t i = begin; i < end; ++i)
                       u[i] = (from_zero ? 0 : start[i]) + scaling[i] * u[i];
                   });
  }

  void
  InteriorSmoother::relax(const unsigned int k,
                          double            *u,
                          const double      *rhs,
                          double            *scratch,
                          const bool         from_zero) const
  {
    double            *dst = k % 2 == 0 ? scratch : u;
    const double      *src = k % 2 == 0 ? u : scratch;
    const simd::Update update{
      rhs, inverse_diagonal.data(), src, weights[k], equal_slices};
    if (k > 0 || !from_zero)
      return matrix->apply(dst, src, update);
    parallel_for(matrix->size() / slice,
                 slice,
                 [&](const std::size_t begin, const std::size_t end) {
                   for (std::size_t i = begin; i < end; ++i)
                     simd::multiply(dst + i * slice,
                                    slice,
                                    update.scaling +
                                      update.scaling_slice(i) * slice,
                                    rhs + i * slice,
                                    update.weight);
                 });
  }

  template InteriorSmoother::InteriorSmoother(
    std::shared_ptr<const WaveletOperator<1>>,
    std::shared_ptr<const WaveletOperator<1>>,
    const std::vector<unsigned int> &);
  template InteriorSmoother::InteriorSmoother(
    std::shared_ptr<const WaveletOperator<2>>,
    std::shared_ptr<const WaveletOperator<2>>,
    const std::vector<unsigned int> &);
  template InteriorSmoother::InteriorSmoother(
    std::shared_ptr<const WaveletOperator<3>>,
    std::shared_ptr<const WaveletOperator<3>>,
    const std::vector<unsigned int> &);
} // namespace dealii::Wavelets::internal
