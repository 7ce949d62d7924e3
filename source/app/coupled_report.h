#ifndef dealii_wavelets_app_coupled_report_h
#define dealii_wavelets_app_coupled_report_h

#include <dealii_wavelets/problems/exterior_coupling.h>
#include <dealii_wavelets/problems/linear_elasticity.h>

#include "app/report_writer.h"

// What a ReportWriter is told of solutions on coupled subdomains, and outside
// them. All functions are collective. `elasticity` and `exact_solution` may be
// null.

namespace dealii::Wavelets::internal
{
  /** See Report::check(). */
  template <int dim>
  void
  check_output(const ReportWriter &writer, const MortarCoupling<dim> &coupling);

  template <int dim>
  void
  check_output(const ReportWriter          &writer,
               const ExteriorCoupling<dim> &coupling);

  template <int dim>
  std::vector<OutputField<dim>>
  fields_of(const CoupledFunction<dim>  &function,
            const LinearElasticity<dim> *elasticity)
  {
    if (elasticity == nullptr)
      return {{&function, "solution"}};
    return {{&function, "displacement"}, {&function, "", elasticity}};
  }

  /** The sides of all subdomains. */
  Outlines
  outlines_of(const CouplingState<2> &state);

  /** Measure a solution, and end the cycle that the writer has begun. */
  template <int dim>
  void
  end_coupled_cycle(ReportWriter                      &writer,
                    Cycle                             &cycle,
                    const CoupledFunction<dim>        &function,
                    const std::vector<Interface<dim>> &interfaces,
                    const Function<dim>               *exact_solution,
                    const LinearElasticity<dim>       *elasticity = nullptr);

  /**
   * The same with the exterior, whose unknowns this adds to the cycle's. A
   * wave's far field is reported in the `directions`.
   */
  template <int dim, typename VectorType>
  void
  end_cycle_with_exterior(
    ReportWriter                                   &writer,
    Cycle                                          &cycle,
    const ExteriorCoupling<dim>                    &coupling,
    const VectorType                               &coefficients,
    const typename ExteriorCoupling<dim>::Solution &outside,
    const Function<dim>                            *exact_solution,
    const std::vector<Point<dim>>                  &directions = {});
} // namespace dealii::Wavelets::internal

#endif
