#ifndef dealii_wavelets_problems_cell_indicators_h
#define dealii_wavelets_problems_cell_indicators_h

#include "problems/discrete_form.h"

namespace dealii::Wavelets::internal
{
  /**
   * ErrorEstimate::indicators for a coupling, from the squared indicators of
   * the owned unknowns of the same coupling with all cells halved. Collective.
   */
  template <int dim>
  std::vector<Vector<double>>
  indicators_on_cells(const CouplingState<dim> &fine,
                      const SystemVector       &squares,
                      const CouplingState<dim> &coarse);
} // namespace dealii::Wavelets::internal

#endif
