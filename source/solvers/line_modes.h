#ifndef dealii_wavelets_solvers_line_modes_h
#define dealii_wavelets_solvers_line_modes_h

#include <optional>

#include "base/simd_sines.h"
#include "basis/b_splines.h"
#include "lac/blocked_matrix.h"

namespace dealii::Wavelets::internal
{
  /**
   * A basis of the splines on the unit interval in which the mass matrix is the
   * identity, and the stiffness matrix diagonal except for its first and last
   * rows and columns. The first and the last mode are the only ones that do not
   * vanish at the ends.
   *
   * On few or graded cells the other modes are eigenvectors. Otherwise they are
   * sines, and up to three splines at each end that are orthogonal to all
   * sines, as Montardini, Takacs and Tani propose. The stiffness between those
   * two kinds is left out, which changes no energy by more than 12%.
   */
  class LineModes
  {
  public:
    /** With the matrix U whose columns are the modes. */
    enum Operation
    {
      synthesis,
      transposed_synthesis,
      analysis,
      transposed_analysis
    };

    /**
     * The dense transforms take `n_lines` lines, which decides whether
     * eigenvectors are worth their cost.
     */
    LineModes(const BSplines &splines, double n_lines);

    unsigned int
    size() const
    {
      return stiffness.size();
    }

    /**
     * Apply U, its transpose, its inverse or the transpose of that, to
     * `n_arrays` consecutive arrays of size() slices. Each slice has `width`
     * entries. The destination may be the source.
     */
    void
    apply(Operation     operation,
          double       *dst,
          const double *src,
          std::size_t   width,
          std::size_t   n_arrays) const;

    /** The diagonal of the stiffness matrix. */
    std::vector<double> stiffness;
    /** Its first and last row, with zeros on the diagonal. */
    std::array<std::vector<double>, 2> couplings;
    /** The values of the first and the last mode at their ends. */
    std::array<double, 2> end_values{};

  private:
    /** The modes in between, as rows of coefficients. */
    SparseRows
    find_eigenvectors(const SparseRows &mass, const SparseRows &energy);

    /** The same, but with the odd periodic splines in place of their sines. */
    SparseRows
    prepare_sines(const BSplines   &splines,
                  const SparseRows &mass,
                  const SparseRows &energy);

    /** For each operation, what comes after or before the sine transform. */
    std::array<BlockedMatrix, 4>       matrices;
    std::optional<simd::SineTransform> sines;
    unsigned int                       first_sine = 0;
  };
} // namespace dealii::Wavelets::internal

#endif
