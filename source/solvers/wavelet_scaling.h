#ifndef dealii_wavelets_solvers_wavelet_scaling_h
#define dealii_wavelets_solvers_wavelet_scaling_h

#include <dealii_wavelets/space/wavelet_transform.h>

#include <deal.II/lac/vector.h>

#include "operators/wavelet_operator.h"

namespace dealii::Wavelets::internal
{
  /**
   * T D^-1 T^T on the splines that vanish on the boundary of a subdomain, where
   * T is the inverse wavelet transform and D the diagonal, in the wavelet
   * basis, of the operator with mean coefficients.
   */
  template <int dim>
  class WaveletScaling
  {
  public:
    explicit WaveletScaling(const WaveletOperator<dim> &matrix);

    /** Both vectors include the boundary, which is left alone. */
    void
    vmult_add(double *dst, const double *src) const;

  private:
    WaveletGrid<dim> grid;
    /** Missing below the coarsest level of the basis with zero ends. */
    std::optional<WaveletTransform<dim>> transform;
    Vector<double>                       inverse_diagonal;
  };
} // namespace dealii::Wavelets::internal

#endif
