#ifndef dealii_wavelets_problems_solution_history_h
#define dealii_wavelets_problems_solution_history_h

#include <deque>

#include "problems/discrete_form.h"

namespace dealii::Wavelets::internal
{
  /** The solutions of the last few equal time steps, which predict the next. */
  class SolutionHistory
  {
  public:
    /**
     * Take over the latest solution. Once there are many, the argument gets the
     * memory of the oldest.
     */
    void
    push(SystemVector &solution);

    std::size_t
    size() const
    {
      return solutions.size();
    }

    /** The solution so many steps before the latest. */
    const SystemVector &
    operator[](const std::size_t age) const
    {
      return solutions[age];
    }

    /**
     * Continue the polynomial through the last solutions by one step. Its
     * degree is the one that would have predicted the latest solution best.
     * Collective.
     */
    void
    extrapolate(SystemVector &next, const Communicator &communicator) const;

  private:
    static constexpr std::size_t capacity = 7;

    std::deque<SystemVector> solutions;
  };
} // namespace dealii::Wavelets::internal

#endif
