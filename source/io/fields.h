#ifndef dealii_wavelets_io_fields_h
#define dealii_wavelets_io_fields_h

#include <dealii_wavelets/bem/exterior_solution.h>

#include <deal.II/base/data_out_base.h>
#include <deal.II/lac/vector.h>

#include "mortar/subdomain.h"

namespace dealii::Wavelets::internal
{
  /**
   * A function sampled for output. The rows of a patch's data are the value,
   * the number of the subdomain, x and y.
   */
  using Patches = std::vector<DataOutBase::Patch<2, 2>>;

  /**
   * Append to `patches`. Wavelet subdomains get at most 2^max_level intervals
   * in a direction.
   */
  Patches
  sample_field(const std::vector<Subdomain<2>> &subdomains,
               const Vector<double>            &values,
               unsigned int                     max_level,
               Patches                          patches = {});

  /** On a grid around the curves, and fitted to them, as subdomain zero. */
  Patches
  sample_exterior(const ExteriorSolution &solution);

  /** Fast, and the same bytes for the same data. */
  DataOutBase::VtkFlags
  vtk_flags();

  void
  write_vtu(const Patches &patches, std::ostream &out);
} // namespace dealii::Wavelets::internal

#endif
