#ifndef dealii_wavelets_forms_definite_h
#define dealii_wavelets_forms_definite_h

#include <deal.II/base/symmetric_tensor.h>

namespace dealii::Wavelets::internal
{
  /**
   * Test a tensor's symmetric part by Sylvester's criterion. It is scaled
   * first, so that nothing overflows.
   */
  template <int dim>
  bool
  is_positive_definite(const Tensor<2, dim> &tensor)
  {
    const SymmetricTensor<2, dim> a =
      symmetrize(tensor / std::abs(tensor[0][0]));
    return a[0][0] > 0 && a[1][1] > a[0][1] * a[0][1] && determinant(a) > 0;
  }
} // namespace dealii::Wavelets::internal

#endif
