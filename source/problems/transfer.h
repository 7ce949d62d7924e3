#ifndef dealii_wavelets_problems_transfer_h
#define dealii_wavelets_problems_transfer_h

#include "mortar/coupled_function.h"
#include "problems/discrete_form.h"

namespace dealii::Wavelets::internal
{
  /**
   * The coefficients of a function on the same subdomains at other resolutions,
   * for all of this process's parts. If the patches are known to have the same
   * maps, their functions are carried over in the unit cube. Collective.
   */
  template <int dim>
  std::vector<double>
  transfer_function(const CoupledFunction<dim> &function,
                    const CouplingState<dim>   &target,
                    bool                        has_same_maps);

  /** The same as a vector of a problem, on subdomains that were adapted. */
  template <int dim>
  SystemVector
  transfer_to(const DiscreteForm<dim>    &problem,
              const CoupledFunction<dim> &function)
  {
    const std::vector<double> values =
      transfer_function(function, *problem.state, true);
    SystemVector result = problem.zero_vector();
    std::copy(values.begin(), values.end(), result.begin());
    problem.system->numbering->exchange.update(result.begin());
    return result;
  }
} // namespace dealii::Wavelets::internal

#endif
