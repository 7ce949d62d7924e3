#include <deal.II/lac/lapack_full_matrix.h>

#include <numeric>
#include <random>

#include "solvers/interior_smoother.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    template <int dim>
    std::vector<double>
    interior_inverse_diagonal(const SplineOperator<dim> &matrix)
    {
      std::vector<double> diagonal(matrix.size());
      matrix.compute_diagonal(diagonal.data());
      for (double &entry : diagonal)
        entry = 1 / entry;
      for (unsigned int side = 0; side < 2 * dim; ++side)
        for (const unsigned int i : matrix.grid.side_dofs(side))
          diagonal[i] = 0;
      return diagonal;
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
      std::minstd_rand    random; // NOLINT(cert-msc32-c,cert-msc51-cpp)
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
    std::shared_ptr<const SplineOperator<dim>> spline_matrix)
    : matrix(spline_matrix)
    , inverse_diagonal(interior_inverse_diagonal(*spline_matrix))
  {
    const auto   model = spline_matrix->spectral_model();
    const double largest =
      1.1 * (model ?
               largest_eigenvalue(*model, interior_inverse_diagonal(*model)) :
               largest_eigenvalue(*matrix, inverse_diagonal));

    // The mass matrices of the other directions damp the most oscillatory
    // splines, so the range to be smoothed widens with order and dimension.
    const unsigned int order  = spline_matrix->grid.order;
    const double       range  = std::max(4.,
                                  1.3 * std::pow(order == 2 ? 1.8 :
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
    const double *scaling = inverse_diagonal.data();
    double       *dst     = scratch;
    double       *src     = u;
    for (unsigned int k = 0; k < weights.size(); ++k, std::swap(dst, src))
      if (k == 0 && from_zero)
        parallel_for(matrix->size(),
                     1,
                     [&](const std::size_t begin, const std::size_t end) {
                       simd::multiply(dst + begin,
                                      end - begin,
                                      scaling + begin,
                                      rhs + begin,
                                      weights[0]);
                     });
      else
        matrix->apply(dst,
                      src,
                      [&](const std::size_t begin, const std::size_t end) {
                        simd::relax(dst + begin,
                                    end - begin,
                                    src + begin,
                                    rhs + begin,
                                    scaling + begin,
                                    weights[k]);
                      });
  }

  void
  InteriorSmoother::add_scaled(double *u, const double *residual) const
  {
    simd::multiply(u,
                   matrix->size(),
                   inverse_diagonal.data(),
                   residual,
                   1,
                   simd::Store::add);
  }

  template InteriorSmoother::InteriorSmoother(
    std::shared_ptr<const SplineOperator<2>>);
} // namespace dealii::Wavelets::internal
