#include <dealii_wavelets/base/exceptions.h>

#include <deal.II/lac/arpack_solver.h>

#include <mutex>
#include <random>

#include "solvers/eigenvalues.h"

namespace dealii::Wavelets::internal
{
#ifdef DEAL_II_WITH_ARPACK
  namespace
  {
    /** ARPACK keeps its state in static variables. */
    std::mutex arpack_mutex;

    struct ArpackOperator
    {
      VectorOperator vmult;
    };

    /**
     * Up to `n` of the lowest pairs that are orthogonal to the known ones.
     * Their values include the shift.
     */
    std::vector<Eigenpair>
    run_lanczos(const Eigenproblem           &problem,
                const std::vector<Eigenpair> &known,
                const unsigned int            n)
    {
      Vector<double>       product(problem.size);
      const ArpackOperator inverse{
        [&](Vector<double> &dst, const Vector<double> &src) {
          problem.inverse(dst, src);
          for (const auto &[value, function] : known)
            dst.add(-(function * src) / value, function);
        }};
      const ArpackOperator mass{problem.mass};
      SolverControl        control(1000, 1e-11, false, false);
      ArpackSolver         solver(
        control,
        ArpackSolver::AdditionalData(
          std::min<std::size_t>(2 * n + 12, problem.n_free - known.size() - 1),
          ArpackSolver::algebraically_largest,
          true));
      // The default start is symmetric, and would miss all other functions.
      std::minstd_rand random(known.size() + 1);
      for (double &entry : product)
        entry = static_cast<double>(random()) / std::minstd_rand::max() - 0.5;
      solver.set_initial_vector(product);
      std::vector<std::complex<double>> values(n);
      std::vector<Vector<double>> functions(n, Vector<double>(problem.size));
      {
        const std::lock_guard lock(arpack_mutex);
        solver.solve(mass, mass, inverse, values, functions);
      }

      std::vector<Eigenpair> pairs;
      for (unsigned int k = 0; k < n; ++k)
        if (const double value = values[k].real(); value > 0)
          {
            // One more step removes what has no mass. Since ArpackSolver does
            // not report failures, it also serves as a check.
            Eigenpair &pair = pairs.emplace_back(
              Eigenpair{value, Vector<double>(problem.size)});
            mass.vmult(product, functions[k]);
            inverse.vmult(pair.function, product);
            mass.vmult(product, pair.function);
            const double norm = std::sqrt(product * pair.function);
            AssertThrow(std::abs(value * norm - 1) < 1e-6,
                        SolverControl::NoConvergence(control.last_step(),
                                                     value * norm - 1));
            const auto [lowest, highest] =
              std::minmax_element(product.begin(), product.end());
            pair.function /= *highest >= -*lowest ? norm : -norm;
          }
      return pairs;
    }
  } // namespace
#endif

  std::vector<Eigenpair>
  lowest_eigenpairs([[maybe_unused]] const Eigenproblem &problem,
                    [[maybe_unused]] const unsigned int  n)
  {
#ifndef DEAL_II_WITH_ARPACK
    throw ExcInvalidInput(
      "Eigenvalues need a deal.II that is built with ARPACK.");
#else
    const unsigned int size = problem.n_free;
    AssertThrow(n >= 1 && 2. * n + 3 <= size,
                ExcInvalidInput("There are ",
                                n,
                                " eigenvalues to compute from ",
                                size,
                                " unknowns. Ask for at least 1 and at most ",
                                (std::max(size, 3U) - 3) / 2,
                                ", or raise the level."));

    // Lanczos's method can miss a copy of a multiple eigenvalue. So it runs
    // again on what is orthogonal to the results, until it finds nothing lower.
    std::vector<Eigenpair> pairs =
      run_lanczos(problem, {}, std::min(n + 1, (size - 3) / 2));
    AssertThrow(pairs.size() >= n, SolverControl::NoConvergence(0, 1));
    for (bool is_complete = false;;)
      {
        std::sort(pairs.begin(),
                  pairs.end(),
                  [](const Eigenpair &a, const Eigenpair &b) {
                    return a.value < b.value;
                  });
        if (is_complete || pairs.size() + 5 >= size)
          break;
        is_complete = true;
        for (Eigenpair &pair : run_lanczos(problem, pairs, 1))
          if (pair.value < (1 - 1e-9) * pairs[n - 1].value)
            {
              pairs.push_back(std::move(pair));
              is_complete = false;
            }
      }
    pairs.resize(n);
    for (Eigenpair &pair : pairs)
      pair.value -= problem.shift;
    return pairs;
#endif
  }
} // namespace dealii::Wavelets::internal
