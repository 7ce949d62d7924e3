#ifndef dealii_wavelets_problems_difference_form_h
#define dealii_wavelets_problems_difference_form_h

#include "problems/constrained_system.h"

namespace dealii::Wavelets::internal
{
  /**
   * The product of a ConstrainedSystem, in a form that has no rounding error on
   * constants. Let k be the coefficients of the constant one, and u_j = k_j
   * v_j. Then
   *
   *   (A u)_i = sum_j a_ij k_j (v_j - v_i) + (A k)_i v_i,
   *
   * where A k is known without cancellation: it is the load of the reaction and
   * Robin coefficients. The product takes a few times as long as the usual one,
   * so it serves only where that is not good enough.
   */
  class DifferenceForm
  {
  public:
    /**
     * `one` is k, with its ghosts, and `reaction` is this process's part of the
     * load of the reaction.
     */
    DifferenceForm(std::shared_ptr<const ConstrainedSystem> system,
                   std::vector<double>                      one,
                   std::vector<double>                      reaction);

    /** As ConstrainedSystem::apply(). */
    void
    apply(double *dst, const double *src) const;

  private:
    std::shared_ptr<const ConstrainedSystem> system;
    RepeatedRows                             rows;
    std::vector<double>                      one;
    std::vector<double>                      image_of_one;
  };
} // namespace dealii::Wavelets::internal

#endif
