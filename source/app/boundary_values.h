#ifndef dealii_wavelets_app_boundary_values_h
#define dealii_wavelets_app_boundary_values_h

#include <dealii_wavelets/io/program.h>

namespace dealii::Wavelets::internal
{
  /** Refuse values that no part of the boundary would get. */
  inline void
  require_ids_for(const Parameter &ids, const Parameter &values)
  {
    AssertThrow(!ids.split(',').empty() || values.text().empty() ||
                  values.text() == "0",
                ids.invalid("There are values for these ids. Name the parts "
                            "of the boundary that they belong to."));
  }
} // namespace dealii::Wavelets::internal

#endif
