#include "forms/weak_form.h"

namespace dealii::Wavelets
{
  using namespace internal;

  template <int dim>
  std::array<double, 3>
  DiffusionEquation<dim>::at(const Point<dim> &point) const
  {
    const WeakForm<dim> form(1, coefficient, reaction, right_hand_side);
    return {{form.data[0].function(point),
             form.data[1].function(point),
             form.loads[0].function(point)}};
  }

  template struct DiffusionEquation<1>;
  template struct DiffusionEquation<2>;
  template struct DiffusionEquation<3>;
} // namespace dealii::Wavelets
