#include "adaptive/body_form.h"
#include "base/checks.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    void
    require_matching_components(const BodyForm &form, const HatGrid &grid)
    {
      AssertThrow(
        grid.n_components == form.n,
        ExcInvalidInput("The space has ",
                        grid.n_components,
                        " components and the equation ",
                        form.n,
                        ". Set n_components in the space's options."));
      form.require_components();
    }
  } // namespace

  BodyForm::BodyForm(const ElasticityEquation &equation, const HatGrid &grid)
    : WeakForm<2>(2, equation.coefficient, nullptr, equation.right_hand_side)
    , point_loads(equation.point_loads)
  {
    const SymmetricTensor<4, 2> hooke = equation.material.elasticity_tensor();
    for (unsigned int k = 0; k < 4; ++k)
      for (unsigned int i = 0; i < 2; ++i)
        for (unsigned int j = 0; j < 2; ++j)
          moduli[k / 2][k % 2][i][j] = hooke[k / 2][i][k % 2][j];
    largest_modulus = hooke[0][0][0][0] + std::abs(hooke[0][0][1][1]);

    otherwise.fixed           = equation.dirichlet_values != nullptr ? 3 : 0;
    otherwise.values.function = equation.dirichlet_values;
    for (const auto &[id, support] : equation.supports)
      {
        require_mask(support.components, 2);
        conditions[id].fixed =
          (support.components[0] ? 1 : 0) + (support.components[1] ? 2 : 0);
        conditions[id].values = {support.values, "Support values"};
      }
    for (const auto &[id, traction] : equation.tractions)
      conditions[id].flux = {traction, "Traction"};
    for (const auto &[id, pressure] : equation.pressures)
      conditions[id].pressure.function = pressure;
    require_matching_components(*this, grid);

    for (const auto &[id, condition] : conditions)
      AssertThrow(
        condition.fixed != 3 ||
          (condition.flux.is_zero() && condition.pressure.is_zero()),
        ExcInvalidInput("The boundary with id ",
                        id,
                        " is fixed in both directions, so its load has no "
                        "effect. Remove the load or free a component."));
    for (const auto &[point, load] : point_loads)
      AssertThrow(std::isfinite(load[0]) && std::isfinite(load[1]),
                  ExcInvalidInput("The point load at ",
                                  describe(point),
                                  " is not finite. Give two numbers."));
  }

  BodyForm::BodyForm(const DiffusionEquation<2> &equation, const HatGrid &grid)
    : WeakForm<2>(equation)
  {
    moduli[0][0] = unit_symmetric_tensor<2>();
    require_matching_components(*this, grid);
  }

  double
  BodyForm::energy(const Tensor<2, 2> &gradients) const
  {
    // A rotation then leaves no rounding errors.
    const Tensor<2, 2> strain =
      n == 2 ? (gradients + transpose(gradients)) / 2 : gradients;
    double sum = 0;
    for (unsigned int c = 0; c < n; ++c)
      for (unsigned int d = 0; d < n; ++d)
        sum += strain[c] * moduli[c][d] * strain[d];
    return sum;
  }
} // namespace dealii::Wavelets::internal
