#ifndef dealii_wavelets_surfaces_pair_integrals_h
#define dealii_wavelets_surfaces_pair_integrals_h

#include "surfaces/triangle.h"

namespace dealii::Wavelets::internal
{
  /** The entry of V, and those of K with the three shape functions. */
  using PairIntegrals = std::array<double, 4>;

  /**
   * Laplace's integrals over two cells of a mesh, to about six digits, however
   * narrow or close they are. Unless `with_dipoles`, those of K are zero.
   */
  PairIntegrals
  integrate_pair(const Triangle &test,
                 const Triangle &trial,
                 bool            with_dipoles);
} // namespace dealii::Wavelets::internal

#endif
