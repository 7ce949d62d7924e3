#ifndef dealii_wavelets_base_checks_h
#define dealii_wavelets_base_checks_h

#include <dealii_wavelets/base/exceptions.h>

#include <cstddef>

namespace dealii::Wavelets::internal
{
  inline void
  require_size(const std::size_t vector_size, const std::size_t n_dofs)
  {
    AssertThrow(vector_size == n_dofs,
                ExcInvalidInput("A vector has ",
                                vector_size,
                                " entries, but there are ",
                                n_dofs,
                                " unknowns. Give it one entry for each."));
  }

  inline void
  require_component(const unsigned int component,
                    const unsigned int n_components)
  {
    AssertThrow(component < n_components,
                ExcInvalidInput("There is no component ",
                                component,
                                ". They are numbered from 0 to ",
                                n_components - 1,
                                "."));
  }

  template <typename Mask>
  void
  require_mask(const Mask &mask, const unsigned int n_components)
  {
    AssertThrow(mask.represents_n_components(n_components),
                ExcInvalidInput("The component mask has ",
                                mask.size(),
                                " entries. It must have ",
                                n_components,
                                "."));
  }

  inline void
  require_tolerance(const double tolerance)
  {
    AssertThrow(tolerance > 0 && tolerance < 1,
                ExcInvalidInput("The tolerance is ",
                                tolerance,
                                ". It must lie between 0 and 1."));
  }

  /** The check of a `vmult()`. */
  template <typename VectorType>
  void
  require_operands(const VectorType &dst,
                   const VectorType &src,
                   const std::size_t n_dofs)
  {
    require_size(dst.size(), n_dofs);
    require_size(src.size(), n_dofs);
    AssertThrow(
      &dst != &src,
      ExcInvalidInput(
        "vmult() does not work in place. Use two different vectors."));
  }
} // namespace dealii::Wavelets::internal

#endif
