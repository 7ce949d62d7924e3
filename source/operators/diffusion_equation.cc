#include <dealii_wavelets/operators/diffusion_equation.h>

#include "operators/wavelet_operator.h"

namespace dealii::Wavelets
{
  using namespace internal;

  template <int dim>
  std::array<double, 3>
  DiffusionEquation<dim>::at(const Point<dim> &point) const
  {
    const Coefficients<dim> coefficients(coefficient, reaction);
    return {{coefficients.diffusion(point),
             coefficients.reaction(point),
             CheckedFunction<dim>{right_hand_side, "Right hand side"}(point)}};
  }

  template struct DiffusionEquation<1>;
  template struct DiffusionEquation<2>;
  template struct DiffusionEquation<3>;
} // namespace dealii::Wavelets
