#ifndef dealii_wavelets_problems_error_estimator_h
#define dealii_wavelets_problems_error_estimator_h

#include <dealii_wavelets/problems/adaptivity.h>

#include "mortar/coupled_function.h"

namespace dealii::Wavelets::internal
{
  /**
   * estimate_error() for a form whose load has the further term m `source`,
   * unless that is null. Collective.
   */
  template <int dim>
  ErrorEstimate
  estimate_residual(WeakForm<dim>               form,
                    const CoupledFunction<dim> &solution,
                    const CoupledFunction<dim> *source);
} // namespace dealii::Wavelets::internal

#endif
