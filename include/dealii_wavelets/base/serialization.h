#ifndef dealii_wavelets_base_serialization_h
#define dealii_wavelets_base_serialization_h

#include <cstdint>
#include <vector>

namespace dealii::Wavelets::internal
{
  /**
   * Write or read a count and then the entries. Boost's own layout for vectors
   * has changed between its versions, and allocates before it reads.
   */
  template <class Archive, typename Number>
  void
  serialize_array(Archive &archive, std::vector<Number> &values)
  {
    std::uint64_t size = values.size();
    archive      &size;
    if (Archive::is_loading::value)
      values.clear();
    for (std::uint64_t i = 0; i < size; ++i)
      archive &(Archive::is_loading::value ? values.emplace_back() : values[i]);
  }
} // namespace dealii::Wavelets::internal

#endif
