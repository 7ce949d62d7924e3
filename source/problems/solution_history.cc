#include "base/simd.h"
#include "problems/solution_history.h"

namespace dealii::Wavelets::internal
{
  void
  SolutionHistory::push(SystemVector &solution)
  {
    solutions.emplace_front().swap(solution);
    if (solutions.size() > capacity)
      {
        solution.swap(solutions.back());
        solutions.pop_back();
      }
  }

  void
  SolutionHistory::extrapolate(SystemVector       &next,
                               const Communicator &communicator) const
  {
    // The k-th backward difference is the error of a prediction from k
    // solutions. A sample of the unknowns shows its size well enough.
    const std::size_t     n      = solutions[0].locally_owned_size();
    constexpr std::size_t stride = 37;
    std::vector<double>   errors(size(), 0.);
    std::vector<double>   differences(size());
    for (std::size_t i = 0; i < n; i += stride)
      {
        for (std::size_t k = 0; k < size(); ++k)
          differences[k] = solutions[k].local_element(i);
        for (std::size_t k = 1; k < size(); ++k)
          {
            for (std::size_t j = 0; j + k < size(); ++j)
              differences[j] -= differences[j + 1];
            errors[k] += std::abs(differences[0]);
          }
      }
    communicator.sum(errors);
    // While the differences still fall, one more solution is likely to help.
    std::size_t count =
      std::min_element(errors.begin() + 1, errors.end()) - errors.begin();
    if (count + 1 == size())
      ++count;

    // The weights are the binomial coefficients, with alternating signs.
    std::vector<simd::Term> terms;
    double                  weight = -1;
    for (std::size_t k = 0; k < count; ++k)
      {
        weight *= -static_cast<double>(count - k) / static_cast<double>(k + 1);
        terms.push_back({weight, solutions[k].begin()});
      }
    next.reinit(solutions[0], true);
    simd::combine(next.begin(), n, terms.data(), terms.size());
  }
} // namespace dealii::Wavelets::internal
