#ifndef dealii_wavelets_basis_semiorthogonal_h
#define dealii_wavelets_basis_semiorthogonal_h

#include <dealii_wavelets/basis/basis.h>

// Above order 4 the wavelets are those of Chui and Wang: the shortest splines
// that are orthogonal to all splines of the level below. Their duals are
// splines too, and so have no compact support, but decay by at least a third
// with each cell.

namespace dealii::Wavelets::internal
{
  /** The highest order of splines that have duals of compact support. */
  constexpr unsigned int max_biorthogonal_order = 4;

  inline bool
  is_semiorthogonal(const Basis &basis)
  {
    return basis.family() == Family::spline &&
           basis.order() > max_biorthogonal_order;
  }

  /** The mask of the product of two symbols. */
  Mask
  convolve(const Mask &a, const Mask &b);

  /** The mask g with g_m = (-1)^m h_(1-m). */
  Mask
  alternating_flip(const Mask &h);

  /** The wavelet, with the L2 norm one. */
  Mask
  semiorthogonal_wavelet(const Basis &basis);

  /** The dual of the scaling function or the wavelet, given by its mask. */
  Mask
  semiorthogonal_dual(const Basis &basis, const Mask &mask);
} // namespace dealii::Wavelets::internal

#endif
