#ifndef dealii_wavelets_app_slice_h
#define dealii_wavelets_app_slice_h

#include "io/fields.h"

namespace dealii::Wavelets::internal
{
  /**
   * The height z halfway through the patches of all processes, and this
   * process's part of the cut there. Collective.
   */
  std::pair<double, Patches>
  slice_through_middle(const FieldPatches<3> &patches,
                       const Communicator    &communicator);
} // namespace dealii::Wavelets::internal

#endif
