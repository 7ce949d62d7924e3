#ifndef dealii_wavelets_app_adaptive_report_h
#define dealii_wavelets_app_adaptive_report_h

#include "app/report_writer.h"
#include "mortar/coupled_function.h"

namespace dealii::Wavelets::internal
{
  /**
   * If there are adaptive spaces, write the picture of their active functions,
   * and an archive of each. Collective.
   */
  template <int dim>
  void
  write_adaptive_spaces(const ReportWriter         &writer,
                        const CoupledFunction<dim> &solution);
} // namespace dealii::Wavelets::internal

#endif
