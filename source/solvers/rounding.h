#ifndef dealii_wavelets_solvers_rounding_h
#define dealii_wavelets_solvers_rounding_h

#include <dealii_wavelets/base/exceptions.h>

#include <cstdint>
#include <limits>
#include <vector>

#include "base/format.h"

// A stiffness matrix maps constants to zero only up to rounding. So each row
// has a spurious reaction term of about epsilon times its diagonal entry. If a
// stiff part is held only weakly, by a soft neighbour or a small reaction term,
// the sum of those terms competes with what holds it, and a solver converges to
// a wrong value.

namespace dealii::Wavelets::internal
{
  constexpr double machine_epsilon = std::numeric_limits<double>::epsilon();

  /**
   * 1 or -1, without a pattern in the key. A matrix times a vector of such
   * signs has entries of about the size of its diagonal.
   */
  inline double
  scrambled_sign(std::uint64_t key)
  {
    key = (key ^ (key >> 25U)) * 0x9E3779B97F4A7C15U;
    return ((key ^ (key >> 32U)) * 0x9E3779B97F4A7C15U) >> 63U == 0 ? 1 : -1;
  }

  /** The refusal of a problem that double precision cannot resolve. */
  inline ExcInvalidInput
  lost_in_rounding()
  {
    return ExcInvalidInput(
      "The solution is lost in rounding: a part of the domain is so much "
      "stiffer than what holds it that its value cannot be trusted to three "
      "digits. Reduce the contrast in 'Coefficient', or hold that part by "
      "given values or a larger reaction or Robin term.");
  }

  /**
   * The refusal of a form that is singular, or so nearly that rounding decides
   * its solution.
   */
  inline ExcInvalidInput
  singular_form()
  {
    return ExcInvalidInput(
      "The form is singular, or so nearly that the solution is lost in "
      "rounding. Check that its terms and boundary conditions hold every "
      "component on every part of the domain, and reduce any extreme contrast "
      "of stiffness.");
  }

  /**
   * Refuse a solution with this relative error from rounding, or say so if the
   * error may matter.
   */
  inline void
  judge_rounding_error(const double error, std::vector<std::string> &notes)
  {
    AssertThrow(error <= 1e-3, lost_in_rounding());
    if (error > 1e-7)
      notes.push_back(sentence("Rounding may change the solution by ",
                               error,
                               " of its size, since a part of the domain is "
                               "much stiffer than what holds it."));
  }

  /**
   * Iterative refinement. A small residual says little about the soft parts of
   * a domain if stiff parts make up most of the right-hand side. `correct()`
   * solves for the present residual, adds the result to the solution, and
   * returns its size relative to that. Returns the error that is left, or zero
   * if the tolerance is met.
   */
  template <typename Correct>
  double
  refine_iteratively(const Correct &correct, const double tolerance)
  {
    double change = 0;
    for (unsigned int pass = 0; pass < 3; ++pass)
      if (change = correct(); change <= std::max(100 * tolerance, 1e-9))
        return 0;
    return change;
  }
} // namespace dealii::Wavelets::internal

#endif
