#ifndef dealii_wavelets_lac_tensor_product_h
#define dealii_wavelets_lac_tensor_product_h

#include <array>
#include <cstddef>
#include <utility>

#include "lac/stencil_matrix.h"
#include "parallel/threads.h"

// Arrays with one index for each direction are stored with x running fastest.

namespace dealii::Wavelets::internal
{
  template <int dim>
  using Index = std::array<unsigned int, dim>;

  template <int dim>
  Index<dim>
  uniform_index(const unsigned int value)
  {
    Index<dim> index;
    index.fill(value);
    return index;
  }

  /** The product of the first `n` extents: the stride of direction n. */
  template <std::size_t dim>
  std::size_t
  product(const std::array<unsigned int, dim> &extents,
          const unsigned int                   n = dim)
  {
    std::size_t result = 1;
    for (unsigned int d = 0; d < n; ++d)
      result *= extents[d];
    return result;
  }

  template <std::size_t dim>
  std::size_t
  flatten(const std::array<unsigned int, dim> &index,
          const std::array<unsigned int, dim> &extents)
  {
    std::size_t position = 0;
    for (unsigned int d = dim; d-- > 0;)
      position = position * extents[d] + index[d];
    return position;
  }

  template <std::size_t dim>
  std::array<unsigned int, dim>
  unflatten(std::size_t position, const std::array<unsigned int, dim> &extents)
  {
    std::array<unsigned int, dim> index{};
    for (unsigned int d = 0; d < dim; position /= extents[d++])
      index[d] = position % extents[d];
    return index;
  }

  /** Call `f(index)` for every index below `extents`, in storage order. */
  template <std::size_t dim, typename Function>
  void
  for_each_index(const std::array<unsigned int, dim> &extents,
                 const Function                      &f)
  {
    std::array<unsigned int, dim> index{};
    for (std::size_t n = product(extents); n > 0; --n)
      {
        f(std::as_const(index));
        for (unsigned int d = 0; d < dim && ++index[d] == extents[d]; ++d)
          index[d] = 0;
      }
  }

  /** The array of `make(d)` for all directions. */
  template <int dim, typename Function>
  auto
  for_each_direction(const Function &make)
    -> std::array<decltype(make(0U)), dim>
  {
    if constexpr (dim == 1)
      return {{make(0U)}};
    else if constexpr (dim == 2)
      return {{make(0U), make(1U)}};
    else
      return {{make(0U), make(1U), make(2U)}};
  }

  /** An array whose leading corner may be kept elsewhere. */
  template <int dim, typename Number>
  struct SplitArray
  {
    /**
     * Where a line starts, for the entries that are in the corner's columns or
     * not.
     */
    Number *
    line(const Index<dim> &index, const bool is_left) const
    {
      bool is_in_corner = is_left;
      for (unsigned int d = 0; d < dim; ++d)
        is_in_corner = is_in_corner && index[d] < corner_extents[d];
      return is_in_corner ? corner + flatten(index, corner_extents) :
                            values + flatten(index, extents);
    }

    Number    *values;
    Index<dim> extents;
    Number    *corner = nullptr;
    Index<dim> corner_extents{};
  };

  /** The Kronecker product of one matrix for each direction. */
  template <int dim>
  struct TensorProduct
  {
    std::array<StencilMatrix, dim> factors;

    /** A matrix in direction d of an array, and identities in the others. */
    static TensorProduct
    along(const unsigned int d,
          const SparseRows  &matrix,
          const Index<dim>  &extents)
    {
      TensorProduct result;
      for (unsigned int e = 0; e < dim; ++e)
        result.factors[e] =
          StencilMatrix(e == d ? matrix : SparseRows::identity(extents[e]));
      return result;
    }

    Index<dim>
    input_extents() const;

    Index<dim>
    output_extents() const;

    /** Source and destination must not overlap. */
    void
    vmult(double       *dst,
          const double *src,
          simd::Store   store = simd::Store::overwrite) const;

    /** The same between the leading parts of larger arrays. */
    void
    vmult(const SplitArray<dim, double>       &dst,
          const SplitArray<dim, const double> &src,
          simd::Store store = simd::Store::overwrite) const;
  };

  /** Copy a block between the leading corners of two arrays. */
  template <int dim>
  void
  copy_block(const Index<dim> &block,
             double           *dst,
             const Index<dim> &dst_extents,
             const double     *src,
             const Index<dim> &src_extents);
} // namespace dealii::Wavelets::internal

#endif
