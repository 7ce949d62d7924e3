#ifndef dealii_wavelets_base_memory_h
#define dealii_wavelets_base_memory_h

#include <string>

namespace dealii::Wavelets::internal
{
  /**
   * Throw if `bytes` exceed the machine's memory or this process's limits.
   * `what` is the subject of the message.
   */
  void
  require_memory(double bytes, const std::string &what);
} // namespace dealii::Wavelets::internal

#endif
