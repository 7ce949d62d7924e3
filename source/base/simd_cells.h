#ifndef dealii_wavelets_base_simd_cells_h
#define dealii_wavelets_base_simd_cells_h

#include "base/simd.h"

namespace dealii::Wavelets::internal::simd
{
  /** For each Gauss point of a cell, the values of the splines on it. */
  using CellTable = std::array<std::array<double, 4>, 4>;

  /** One term of a form along a line of cells, with `order` points in each. */
  struct CellTerm
  {
    unsigned int order;
    std::size_t  n_cells;
    /** The coefficients; those of cell c start at c. */
    const double *src;
    /** Point q of cell c is at q * n_cells + c. */
    const double *field;
    double        factor;
    /**
     * The tables of the first order - 1 cells, of those in between, and of the
     * last order - 1. The test functions' include the quadrature weights.
     */
    const CellTable *trial;
    const CellTable *test;
  };

  /** The table of a cell. */
  inline unsigned int
  table_of(const std::size_t  cell,
           const std::size_t  n_cells,
           const unsigned int order)
  {
    return cell + 1 < order       ? cell :
           cell + order > n_cells ? 2 * order - 1 - (n_cells - cell) :
                                    order - 1;
  }

  /** The integral against function i of cell c goes to dst[i * stride + c]. */
  void
  integrate_cells(double         *dst,
                  std::size_t     stride,
                  const CellTerm &term,
                  Store           store);
} // namespace dealii::Wavelets::internal::simd

#endif
