#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/lapack_full_matrix.h>
#include <deal.II/lac/solver_control.h>
#include <deal.II/lac/solver_gmres.h>

#include <numeric>

#include "base/memory.h"
#include "base/simd.h"
#include "parallel/threads.h"
#include "solvers/krylov.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** `f(first, length)` for pieces that fit in the first cache. */
    template <typename Function>
    std::vector<double>
    on_cached_pieces(const std::size_t n, const Function &f)
    {
      constexpr std::size_t length = 1024;
      std::vector<double>   results(n / length + 1);
      parallel_for(results.size(),
                   length,
                   [&](const std::size_t begin, const std::size_t end) {
                     for (std::size_t k = begin; k < end; ++k)
                       results[k] =
                         f(k * length, std::min(length, n - k * length));
                   });
      return results;
    }

    /** dst = a x + b y. */
    void
    combine_two(double           *dst,
                const std::size_t n,
                const simd::Term &x,
                const simd::Term &y,
                const simd::Store store = simd::Store::overwrite)
    {
      const std::array<simd::Term, 2> terms = {{x, y}};
      simd::combine(dst, n, terms.data(), terms.size(), store);
    }

    using KrylovVector = LinearAlgebra::distributed::Vector<double>;

    /** A VectorOperator for deal.II's solvers. */
    struct WrappedOperator
    {
      void
      vmult(KrylovVector &dst, const KrylovVector &src) const
      {
        std::copy(src.begin(), src.end(), argument.begin());
        apply(image, argument);
        std::copy(image.begin(), image.end(), dst.begin());
      }

      const VectorOperator &apply;
      Vector<double>       &argument;
      Vector<double>       &image;
    };

    unsigned int
    solve_with_gmres(const LinearSystem      &system,
                     const ArrayView<double> &values,
                     const SolverOptions     &options)
    {
      KrylovVector rhs(system.communicator.make_partitioner(values.size()));
      std::copy(values.begin(), values.end(), rhs.begin());
      KrylovVector solution(rhs.get_partitioner());
      const double scale =
        std::max(rhs.linfty_norm(), std::numeric_limits<double>::min());
      rhs /= scale;
      const double          norm = rhs.l2_norm();
      Vector<double>        argument(values.size());
      Vector<double>        image(values.size());
      const WrappedOperator matrix{system.matrix, argument, image};

      // With the preconditioner on the right, the residual is the true one up
      // to rounding, which a last product checks.
      SolverControl                       control(options.max_iterations,
                            options.tolerance * norm,
                            false,
                            false);
      PrimitiveVectorMemory<KrylovVector> memory;
      SolverGMRES<KrylovVector>(
        control, memory, SolverGMRES<KrylovVector>::AdditionalData(100, true))
        .solve(matrix,
               solution,
               rhs,
               WrappedOperator{system.preconditioner, argument, image});
      std::transform(solution.begin(),
                     solution.end(),
                     values.begin(),
                     [scale](const double x) { return scale * x; });
      matrix.vmult(solution, solution);
      rhs -= solution;
      const double residual = rhs.l2_norm();
      AssertThrow(residual <= std::max(10 * options.tolerance, 1e-7) * norm,
                  SolverControl::NoConvergence(control.last_step(),
                                               residual / norm));
      return control.last_step();
    }
  } // namespace

  template <typename Function>
  double
  ConjugateGradients::sum_over_pieces(const Function &f) const
  {
    const std::vector<double> parts = on_cached_pieces(x.size(), f);
    return system.communicator.sum(
      std::accumulate(parts.begin(), parts.end(), 0.));
  }

  double
  ConjugateGradients::dot(const Vector<double> &a,
                          const Vector<double> &b) const
  {
    return sum_over_pieces([&](const std::size_t i, const std::size_t m) {
      return simd::dot(a.data() + i, b.data() + i, m);
    });
  }

  ConjugateGradients::ConjugateGradients(LinearSystem             new_system,
                                         const ArrayView<double> &values)
    : system(std::move(new_system))
    , x(values)
  {
    const auto [lowest, highest] = simd::range(x.data(), x.size());
    scale                        = system.communicator.max(
      std::isnan(lowest) ?
        HUGE_VAL :
        std::max(
          {std::numeric_limits<double>::denorm_min(), -lowest, highest}));
    for (Vector<double> *vector : {&r, &p, &z})
      reinit_large(*vector, x.size());
    initial_norm = norm =
      std::sqrt(sum_over_pieces([&](const std::size_t i, const std::size_t m) {
        for (std::size_t k = i; k < i + m; ++k)
          r[k] = std::exchange(x[k], 0.) / scale;
        return simd::dot(r.data() + i, r.data() + i, m);
      }));
  }

  double
  ConjugateGradients::error_norm()
  {
    if (!rho)
      {
        system.preconditioner(z, r);
        rho = dot(r, z);
      }
    return scale * std::sqrt(std::abs(*rho));
  }

  void
  ConjugateGradients::step()
  {
    error_norm();
    const double beta = *rho / previous_rho;
    on_cached_pieces(x.size(), [&](const std::size_t i, const std::size_t m) {
      combine_two(x.data() + i, m, {1, x.data() + i}, {alpha, p.data() + i});
      combine_two(p.data() + i, m, {1, z.data() + i}, {beta, p.data() + i});
      return 0;
    });
    system.matrix(z, p);
    previous_rho = *std::exchange(rho, std::nullopt);
    alpha        = previous_rho / dot(p, z);
    norm =
      std::sqrt(sum_over_pieces([&](const std::size_t i, const std::size_t m) {
        combine_two(r.data() + i, m, {1, r.data() + i}, {-alpha, z.data() + i});
        return simd::dot(r.data() + i, r.data() + i, m);
      }));
    history.emplace_back(alpha, beta);
  }

  void
  ConjugateGradients::iterate(const SolverOptions &options)
  {
    while (relative_residual() > options.tolerance &&
           n_steps() < options.max_iterations)
      step();
    AssertThrow(relative_residual() <= options.tolerance,
                SolverControl::NoConvergence(n_steps(), relative_residual()));
  }

  void
  ConjugateGradients::restart()
  {
    rho.reset();
    previous_rho = std::numeric_limits<double>::infinity();
  }

  void
  ConjugateGradients::add_solution_to(Vector<double> &sum) const
  {
    combine_two(sum.data(),
                x.size(),
                {scale, x.data()},
                {scale * alpha, p.data()},
                simd::Store::add);
  }

  void
  ConjugateGradients::finish()
  {
    on_cached_pieces(x.size(), [&](const std::size_t i, const std::size_t m) {
      combine_two(x.data() + i,
                  m,
                  {scale, x.data() + i},
                  {scale * alpha, p.data() + i});
      return 0;
    });
  }

  std::pair<double, double>
  ConjugateGradients::eigenvalue_range() const
  {
    if (history.empty())
      return {1, 1};
    LAPACKFullMatrix<double> lanczos(n_steps());
    lanczos(0, 0) = 1 / history[0].first;
    for (unsigned int k = 1; k < n_steps(); ++k)
      {
        const auto [length, beta] = history[k];
        lanczos(k, k)             = 1 / length + beta / history[k - 1].first;
        lanczos(k, k - 1)         = lanczos(k - 1, k) =
          std::sqrt(std::abs(beta)) / history[k - 1].first;
      }
    lanczos.compute_eigenvalues();
    std::vector<double> eigenvalues(n_steps());
    for (unsigned int k = 0; k < n_steps(); ++k)
      eigenvalues[k] = lanczos.eigenvalue(k).real();
    return simd::range(eigenvalues.data(), eigenvalues.size());
  }

  unsigned int
  solve_iteratively(const LinearSystem      &system,
                    const ArrayView<double> &values,
                    const SolverOptions     &options)
  {
    if (!system.suits_cg)
      return solve_with_gmres(system, values, options);
    ConjugateGradients cg(system, values);
    cg.iterate(options);
    cg.finish();
    return cg.n_steps();
  }

  std::pair<double, double>
  estimate_eigenvalues(const LinearSystem &system,
                       std::vector<double> rhs,
                       const unsigned int  n_steps)
  {
    ConjugateGradients cg(system, rhs);
    const double       smallest = 1e-8 * cg.error_norm();
    while (cg.n_steps() < n_steps && cg.error_norm() > smallest)
      cg.step();
    return cg.eigenvalue_range();
  }

  std::vector<double>
  chebyshev_weights(const double       largest,
                    const double       range,
                    const unsigned int degree)
  {
    std::vector<double> weights(degree);
    for (unsigned int k = 0; k < degree; ++k)
      weights[k] =
        2 / (largest *
             (1 + 1 / range +
              (1 - 1 / range) * std::cos(numbers::PI * (k + 0.5) / degree)));
    return weights;
  }
} // namespace dealii::Wavelets::internal
