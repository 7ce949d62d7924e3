#ifndef dealii_wavelets_basis_daubechies_interval_h
#define dealii_wavelets_basis_daubechies_interval_h

#include <cstdint>

#include "basis/daubechies.h"
#include "basis/product_integrals.h"

namespace dealii::Wavelets::internal
{
  /** What is integrated, besides a polynomial. */
  enum class Product
  {
    /** Each function. */
    values,
    /** Each pair of functions. */
    mass,
    /** Each pair of derivatives. */
    stiffness
  };

  /**
   * Daubechies's scaling functions on [0, n_cells] with unit cells: the
   * orthonormal basis, or else the translates that meet the interval.
   *
   * In terms of translates, the edge functions have huge coefficients that
   * cancel. So a cell near an end is halved, through the orthogonal two-scale
   * relation, until its parts carry translates alone.
   */
  class DaubechiesInterval
  {
  public:
    using Cell = std::uint64_t;

    DaubechiesInterval(unsigned int order,
                       unsigned int level,
                       bool         are_translates);

    Cell
    size() const
    {
      return n_cells + (are_translates ? 2 * order - 2 : 2);
    }

    /** The half-open range of the functions that live on a cell. */
    std::pair<Cell, Cell>
    functions_on(Cell cell) const;

    /** A column for those at x in [0, 1]; no derivatives at the two ends. */
    LongMatrix
    values(Cell cell, double x, unsigned int derivative) const;

    /** As ProductIntegrals::over(), for the functions on a cell. */
    LongMatrix
    integrals(Product      product,
              Cell         cell,
              double       begin,
              double       end,
              unsigned int n_nodes) const;

    SparseRows
    refinement_matrix() const;

    unsigned int order;
    unsigned int level;
    Cell         n_cells;
    bool         are_translates;

  private:
    /** The number of cells at an end that carry edge functions. */
    unsigned int
    edge_width() const
    {
      return are_translates ? 0 : 2 * order - 2;
    }

    bool
    is_interior(const Cell cell) const
    {
      return cell >= edge_width() && cell + edge_width() < n_cells;
    }

    /** The lowest level that has a cell like this one, and that cell. */
    std::pair<DaubechiesInterval, Cell>
    model(Cell cell) const;

    /** The functions on a cell in terms of the next level's on one half. */
    LongMatrix
    transition(Cell cell, unsigned int half) const;

    /**
     * Add the integrals for combinations of a cell's functions to `sum`. The
     * cell is 2^-depth times as long as the one that was asked for.
     */
    void
    add_integrals(Product                 product,
                  const ProductIntegrals &of_translates,
                  Cell                    cell,
                  LongMatrix              combinations,
                  int                     depth,
                  long double             begin,
                  long double             end,
                  LongMatrix             &sum) const;
  };
} // namespace dealii::Wavelets::internal

#endif
