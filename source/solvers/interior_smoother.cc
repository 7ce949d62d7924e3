
#include <random>
#include <utility>

#include "solvers/interior_smoother.h"
#include "solvers/krylov.h"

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
      std::vector<double> start = inverse_diagonal;
      std::minstd_rand    random;
      for (double &entry : start)
        if (entry != 0)
          entry =
            (static_cast<double>(random()) / std::minstd_rand::max() - 0.5) /
            std::sqrt(entry);
      return estimate_eigenvalues(
               {[&](Vector<double> &dst, const Vector<double> &src) {
                  matrix.apply(dst.data(), src.data(), {});
                },
                [&](Vector<double> &dst, const Vector<double> &src) {
                  simd::multiply(dst.data(),
                                 dst.size(),
                                 inverse_diagonal.data(),
                                 src.data());
                }},
               std::move(start),
               12)
        .second;
    }
  } // namespace

  template <int dim>
  InteriorSmoother::InteriorSmoother(
    std::shared_ptr<const WaveletOperator<dim>> wavelet_matrix,
    std::shared_ptr<const WaveletOperator<dim>> model,
    const std::vector<unsigned int>            &left_out,
    const unsigned int                          n_damped_corrections)
    : slice(product(wavelet_matrix->grid.extents, dim - 1))
    , n_corrections(std::max(n_damped_corrections, 1U))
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
        scaling[i] = n_damped_corrections > 0 ?
                       1 :
                       std::sqrt(scaling[i] / inverse_diagonal[i]);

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
    weights                   = chebyshev_weights(largest, range, degree);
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
  InteriorSmoother::step(const unsigned int number,
                         double            *u,
                         const double      *rhs,
                         double            *scratch,
                         const bool         starts_from_zero) const
  {
    const unsigned int k         = number % weights.size();
    const bool         from_zero = starts_from_zero && k == number;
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
    if (k + 1 == weights.size())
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
    const std::vector<unsigned int> &,
    unsigned int);
  template InteriorSmoother::InteriorSmoother(
    std::shared_ptr<const WaveletOperator<2>>,
    std::shared_ptr<const WaveletOperator<2>>,
    const std::vector<unsigned int> &,
    unsigned int);
  template InteriorSmoother::InteriorSmoother(
    std::shared_ptr<const WaveletOperator<3>>,
    std::shared_ptr<const WaveletOperator<3>>,
    const std::vector<unsigned int> &,
    unsigned int);
} // namespace dealii::Wavelets::internal
