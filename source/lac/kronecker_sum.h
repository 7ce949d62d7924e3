#ifndef dealii_wavelets_lac_kronecker_sum_h
#define dealii_wavelets_lac_kronecker_sum_h

#include "base/simd_lines.h"
#include "lac/blocked_matrix.h"

namespace dealii::Wavelets::internal
{
  /**
   * A sum of Kronecker products, in 2D K_x (x) M_y + M_x (x) K_y. It is applied
   * line by line in one pass.
   */
  template <int dim>
  struct KroneckerSum
  {
    void
    apply(double             *dst,
          const double       *src,
          const simd::Update &update = {}) const;

    /** The rows in which both matrices of a direction are convolutions. */
    std::pair<unsigned int, unsigned int>
    convolution_rows(const unsigned int d) const
    {
      const auto a = mass[d].convolution_rows();
      const auto b = stiffness[d].convolution_rows();
      return {std::max(a.first, b.first), std::min(a.second, b.second)};
    }

    std::array<StencilMatrix, dim> mass;
    std::array<StencilMatrix, dim> stiffness;
    /**
     * If the stencils are wide or the knots graded: M and K of each direction
     * once more, in the form that is then faster.
     */
    std::vector<std::array<BlockedMatrix, 2>> blocked = {};
  };
} // namespace dealii::Wavelets::internal

#endif
