#ifndef dealii_wavelets_operators_coefficient_times_h
#define dealii_wavelets_operators_coefficient_times_h

#include <dealii_wavelets/operators/diffusion_equation.h>

#include <vector>

namespace dealii::Wavelets::internal
{
  /**
   * The times of the functions that an equation's matrix depends on. When one
   * changes, the matrix is out of date.
   */
  template <int dim>
  std::vector<double>
  coefficient_times(const DiffusionEquation<dim> &equation)
  {
    std::vector<double> times;
    const auto          add = [&](const Function<dim> *function) {
      if (function != nullptr &&
          dynamic_cast<const Functions::ConstantFunction<dim> *>(function) ==
            nullptr)
        times.push_back(function->get_time());
    };
    add(equation.coefficient);
    add(equation.reaction);
    for (const auto &condition : equation.flux_conditions)
      add(condition.second.robin_coefficient);
    return times;
  }
} // namespace dealii::Wavelets::internal

#endif
