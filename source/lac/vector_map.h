#ifndef dealii_wavelets_lac_vector_map_h
#define dealii_wavelets_lac_vector_map_h

#include <deal.II/lac/linear_operator.h>
#include <deal.II/lac/vector.h>

#include "lac/sparse_rows.h"

// Linear maps of vectors that hold several parts in turn, such as a real and an
// imaginary one.

namespace dealii::Wavelets::internal
{
  using VectorMap = std::function<Vector<double>(const Vector<double> &)>;

  /** An operator with m rows and n columns that checks the sizes of its
   * vectors. */
  LinearOperator<Vector<double>>
  make_operator(unsigned int     m,
                unsigned int     n,
                const VectorMap &product,
                const VectorMap &transposed_product);

  /** Apply a matrix, or its transpose, to each part. */
  Vector<double>
  apply_to_parts(const SparseRows     &matrix,
                 const Vector<double> &vector,
                 bool                  is_transposed = false);

  /** Multiply a vector of a real and an imaginary part by a number. */
  Vector<double>
  complex_times(std::complex<double> factor, const Vector<double> &vector);
} // namespace dealii::Wavelets::internal

#endif
