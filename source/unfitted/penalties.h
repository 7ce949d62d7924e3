#ifndef dealii_wavelets_unfitted_penalties_h
#define dealii_wavelets_unfitted_penalties_h

#include <dealii_wavelets/basis/basis.h>

namespace dealii::Wavelets::internal
{
  /** The highest order of splines for which the penalties are known. */
  constexpr unsigned int max_unfitted_order = 4;

  /** The constants of the stabilised form, for a = 1 and cells of size one. */
  struct Penalties
  {
    /** The factor of u v on the Dirichlet boundary. */
    double nitsche;
    /**
     * The factor of the squared differences of the basis's order between the
     * coefficients on two cells. For splines those are the jumps of the highest
     * derivative.
     */
    double ghost;
  };

  /**
   * The first is about three times what definiteness needs on intervals,
   * squares and pentagons at their worst positions. A larger second one would
   * cost accuracy.
   */
  inline Penalties
  penalties_of(const Basis &basis)
  {
    constexpr std::array<Penalties, max_unfitted_order - 1> splines = {
      {{20, 0.2}, {30, 3e-3}, {40, 5e-4}}};
    constexpr std::array<Penalties, 6> daubechies = {
      {{40, 0.1}, {40, 1e-2}, {40, 3e-3}, {50, 1e-4}, {50, 3e-5}, {50, 1e-5}}};
    return basis.family() == Family::spline ? splines[basis.order() - 2] :
                                              daubechies[basis.order() - 3];
  }
} // namespace dealii::Wavelets::internal

#endif
