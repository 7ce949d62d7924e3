#include <algorithm>

#include "base/tensor_product.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  Index<dim>
  TensorProduct<dim>::input_extents() const
  {
    Index<dim> extents;
    for (unsigned int d = 0; d < dim; ++d)
      extents[d] = factors[d].n();
    return extents;
  }

  template <int dim>
  Index<dim>
  TensorProduct<dim>::output_extents() const
  {
    Index<dim> extents;
    for (unsigned int d = 0; d < dim; ++d)
      extents[d] = factors[d].m();
    return extents;
  }

  template <int dim>
  void
  TensorProduct<dim>::vmult(double           *dst,
                            const double     *src,
                            const simd::Store store) const
  {
    vmult(dst, output_extents(), src, input_extents(), store);
  }

  template <int dim>
  void
  TensorProduct<dim>::vmult(double           *dst,
                            const Index<dim> &dst_extents,
                            const double     *src,
                            const Index<dim> &src_extents,
                            const simd::Store store) const
  {
    if constexpr (dim == 1)
      factors[0].vmult(dst, src, store);
    else
      parallel_for(
        factors[dim - 1].m(),
        product(output_extents(), dim - 1),
        [&](const std::size_t begin, const std::size_t end) {
          // Lines and planes are reduced one at a time, so they stay in cache.
          const unsigned int width = factors[0].n();
          simd::Buffer       line(width);
          const auto         apply_in_plane = [&](const unsigned int j,
                                          double            *out,
                                          const double      *in,
                                          const std::size_t  stride) {
            factors[1].combine_slices(j, line.data(), in, stride, width);
            factors[0].vmult(out + std::size_t(j) * dst_extents[0],
                             line.data(),
                             store);
          };

          simd::Buffer plane(dim == 3 ? std::size_t(width) * factors[1].n() :
                                        0);
          for (std::size_t i = begin; i < end; ++i)
            if constexpr (dim == 2)
              apply_in_plane(i, dst, src, src_extents[0]);
            else
              {
                for (std::size_t j = 0; j < factors[1].n(); ++j)
                  factors[2].combine_slices(i,
                                            &plane[j * width],
                                            src + j * src_extents[0],
                                            product(src_extents, 2),
                                            width);
                for (unsigned int j = 0; j < factors[1].m(); ++j)
                  apply_in_plane(j,
                                 dst + i * product(dst_extents, 2),
                                 plane.data(),
                                 width);
              }
        });
  }

  template <int dim>
  void
  KroneckerSum<dim>::apply(double              *dst,
                           const double        *src,
                           const RangeFunction &finish) const
  {
    // Going down from the last direction, `m` has had only mass matrices
    // applied to it, and `k` is the sum of the terms with one stiffness matrix.
    Index<dim> extents;
    for (unsigned int d = 0; d < dim; ++d)
      extents[d] = mass[d].m();
    const std::size_t width = extents[0];
    const std::size_t slice = product(extents, dim - 1);
    parallel_for(
      dim == 1 ? 1 : extents[dim - 1],
      slice,
      [&](const std::size_t begin, const std::size_t end) {
        simd::Buffer m_line(width);
        simd::Buffer k_line(width);
        const auto   apply_line = [&](const std::size_t  line,
                                    const unsigned int j,
                                    const double      *m,
                                    const double      *k) {
          double *out = dst + line * width;
          if constexpr (dim == 1)
            stiffness[0].vmult(out, m);
          else
            {
              mass[1].combine_slices(j, m_line.data(), m, width, width);
              stiffness[1].combine_slices(j, k_line.data(), m, width, width);
              if (k != nullptr)
                mass[1].combine_slices(
                  j, k_line.data(), k, width, width, simd::Store::add);
              stiffness[0].vmult(out, m_line.data());
              mass[0].vmult(out, k_line.data(), simd::Store::add);
            }
          if (finish)
            finish(line * width, (line + 1) * width);
        };

        simd::Buffer m_plane(dim == 3 ? slice : 0);
        simd::Buffer k_plane(m_plane.size());
        for (std::size_t i = begin; i < end; ++i)
          if constexpr (dim < 3)
            apply_line(i, i, src, nullptr);
          else
            {
              mass[2].combine_slices(i, m_plane.data(), src, slice, slice);
              stiffness[2].combine_slices(i, k_plane.data(), src, slice, slice);
              for (unsigned int j = 0; j < extents[1]; ++j)
                apply_line(i * extents[1] + j,
                           j,
                           m_plane.data(),
                           k_plane.data());
            }
      });
  }

  template <int dim>
  void
  copy_block(const Index<dim> &block,
             double           *dst,
             const Index<dim> &dst_extents,
             const double     *src,
             const Index<dim> &src_extents)
  {
    Index<dim> lines = block;
    lines[0]         = 1;
    for_each_index(lines, [&](const Index<dim> &line) {
      std::copy_n(src + flatten(line, src_extents),
                  block[0],
                  dst + flatten(line, dst_extents));
    });
  }

  template struct TensorProduct<1>;
  template struct TensorProduct<2>;
  template struct TensorProduct<3>;
  template struct KroneckerSum<1>;
  template struct KroneckerSum<2>;
  template struct KroneckerSum<3>;
  template void
  copy_block<1>(const Index<1> &,
                double *,
                const Index<1> &,
                const double *,
                const Index<1> &);
  template void
  copy_block<2>(const Index<2> &,
                double *,
                const Index<2> &,
                const double *,
                const Index<2> &);
  template void
  copy_block<3>(const Index<3> &,
                double *,
                const Index<3> &,
                const double *,
                const Index<3> &);
} // namespace dealii::Wavelets::internal
