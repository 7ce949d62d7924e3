#ifndef dealii_wavelets_bem_log_matrix_h
#define dealii_wavelets_bem_log_matrix_h

#include <optional>

#include "base/complex.h"
#include "bem/compression_rule.h"
#include "lac/symmetric_matrix.h"

namespace dealii::Wavelets::internal
{
  /**
   * The compressed matrix, between flux wavelets, of the symmetric kernel
   *   L(s, t) = log(gamma(s) - gamma(t)),
   * less i pi (s + t) on one curve, which makes it periodic. It gives all four
   * operators: V = -Re L / (2 pi), and, integrating by parts, K u =
   * Im L u' / (2 pi) less half the mean of u on the same curve.
   */
  struct LogMatrix
  {
    explicit LogMatrix(const unsigned int size)
      : real(size)
      , imaginary(size)
    {}

    /** Store those parts that are prescribed or above the threshold. */
    void
    offer(const unsigned int row,
          const unsigned int column,
          const Complex      value,
          const double       threshold,
          const bool         is_prescribed)
    {
      if (is_prescribed || std::abs(value.real()) > threshold || row == column)
        real.add(row, column, value.real());
      if (is_prescribed || std::abs(value.imag()) > threshold)
        imaginary.add(row, column, value.imag());
    }

    SymmetricMatrix<double> real;
    SymmetricMatrix<double> imaginary;
  };

  /**
   * In O(N), as the matrix of the unit circle plus a short Fourier series.
   * Returns nothing if the curves are not smooth enough for that.
   */
  std::optional<LogMatrix>
  assemble_by_fourier_series(const BoundarySpace   &space,
                             const CompressionRule &rule);

  /** In O(N log N) on any curves. */
  LogMatrix
  assemble_by_multipoles(const BoundarySpace   &space,
                         const CompressionRule &rule);
} // namespace dealii::Wavelets::internal

#endif
