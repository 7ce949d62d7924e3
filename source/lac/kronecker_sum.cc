#include <cmath>

#include "lac/kronecker_sum.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** M and K of one direction. Their symmetric convolutions are fused. */
    class MatrixPair
    {
    public:
      MatrixPair() = default;

      MatrixPair(const StencilMatrix                         &mass,
                 const StencilMatrix                         &stiffness,
                 const std::pair<unsigned int, unsigned int> &convolution_rows)
        : mass(&mass)
        , stiffness(&stiffness)
        , first(convolution_rows.first)
        , end(convolution_rows.second)
      {
        if (first >= end || !read_stencil(mass, fused.stencils.mass) ||
            !read_stencil(stiffness, fused.stencils.stiffness) || radius() == 0)
          end = first = 0;
        const unsigned int n      = mass.m();
        const unsigned int n_rows = 2 * radius();
        has_edges = end > 0 && first <= n_rows && end + n_rows >= n &&
                    simd::can_apply_lines(n, radius()) && read_edges(mass, 0) &&
                    read_edges(stiffness, 1);
      }

      unsigned int
      radius() const
      {
        return fused.stencils.radius;
      }

      /**
       * Slice i of m_out = M m and k_out = K m + M k, where `in` has the first.
       */
      void
      apply_across(const unsigned int  i,
                   double             *m_out,
                   double             *k_out,
                   const simd::Slices &in,
                   const double       *ahead) const
      {
        const std::size_t slice = in.stride;
        if (i >= first && i < end)
          return simd::apply_across(
            m_out, k_out, slice, slices_at(in, i), fused.stencils, ahead);
        mass->combine_slices(i, m_out, in.m, slice, slice);
        stiffness->combine_slices(i, k_out, in.m, slice, slice);
        if (in.k != nullptr)
          mass->combine_slices(i, k_out, in.k, slice, slice, simd::Store::add);
      }

      /** Update a line with K m + M k. */
      void
      apply_along(double             *dst,
                  const double       *m,
                  const double       *k,
                  const simd::Update &update) const
      {
        if (has_edges && k != nullptr)
          return simd::apply_lines(
            dst, 1, {m, k, mass->m()}, {}, fused, update, m);
        stiffness->vmult(dst, m);
        if (k != nullptr)
          mass->vmult(dst, k, simd::Store::add);
        simd::update(dst, mass->m(), update);
      }

      /**
       * Both, for a range of the lines of `in`. The other arrays start with
       * that range, and `buffer` holds two lines.
       */
      void
      apply_to_lines(double                                      *dst,
                     const std::pair<unsigned int, unsigned int> &range,
                     const simd::Slices                          &in,
                     const MatrixPair                            &across,
                     const simd::Update                          &update,
                     const double                                *ahead,
                     double                                      *buffer) const
      {
        const bool can_fuse = has_edges && across.radius() == radius();
        for (unsigned int j = range.first; j < range.second;)
          if (const std::size_t offset = (j - range.first) * in.stride;
              can_fuse && j >= across.first && j < across.end)
            {
              const unsigned int n_lines =
                std::min(range.second, across.end) - j;
              simd::apply_lines(dst + offset,
                                n_lines,
                                slices_at(in, j),
                                across.fused.stencils,
                                fused,
                                update + offset,
                                ahead + offset);
              j += n_lines;
            }
          else
            {
              across.apply_across(
                j++, buffer, buffer + in.stride, in, ahead + offset);
              apply_along(dst + offset,
                          buffer,
                          buffer + in.stride,
                          update + offset);
            }
      }

    private:
      static simd::Slices
      slices_at(const simd::Slices &in, const unsigned int i)
      {
        return {in.m + i * in.stride,
                in.k == nullptr ? nullptr : in.k + i * in.stride,
                in.stride};
      }

      bool
      read_stencil(const StencilMatrix                      &matrix,
                   std::array<double, simd::max_radius + 1> &stencil)
      {
        bool fits = true;
        matrix.for_each_entry(
          first, [&](const unsigned int j, const double value) {
            const unsigned int distance =
              std::max(j, first) - std::min(j, first);
            fits = fits && distance <= std::min(simd::max_radius, first) &&
                   std::abs(matrix.el(first, 2 * first - j) - value) <=
                     1e-15 * std::abs(matrix.el(first, first));
            if (fits)
              {
                stencil[distance] += distance == 0 ? value : value / 2;
                fused.stencils.radius = std::max(radius(), distance);
              }
          });
        return fits;
      }

      bool
      read_edges(const StencilMatrix &matrix, const unsigned int which)
      {
        const unsigned int radius = fused.stencils.radius;
        bool               fits   = true;
        for (unsigned int side = 0; side < 2; ++side)
          for (unsigned int row = 0; row < 2 * radius; ++row)
            matrix.for_each_entry(side * (matrix.m() - 2 * radius) + row,
                                  [&](const unsigned int j,
                                      const double       value) {
                                    const unsigned int column =
                                      j - side * (matrix.m() - 3 * radius);
                                    fits = fits && column < 3 * radius;
                                    if (fits)
                                      fused.edges[side][column][which][row] =
                                        value;
                                  });
        return fits;
      }

      const StencilMatrix *mass      = nullptr;
      const StencilMatrix *stiffness = nullptr;
      /** The rows that have the stencils. */
      unsigned int       first = 0;
      unsigned int       end   = 0;
      simd::LineMatrices fused;
      bool               has_edges = false;
    };

    /** KroneckerSum::apply() for a few slices at a time. */
    template <int dim>
    void
    apply_blocked(const std::vector<std::array<BlockedMatrix, 2>> &matrices,
                  double                                          *dst,
                  const double                                    *src,
                  const simd::Update                              &update)
    {
      const std::size_t width   = matrices[0][0].m();
      const std::size_t n_lines = dim == 3 ? matrices[1][0].m() : 1;
      const std::size_t slice   = width * n_lines;
      const auto       &last    = matrices.back();
      parallel_for(
        last[0].n_blocks(),
        16 * slice,
        [&](const std::size_t begin, const std::size_t end) {
          thread_local std::array<simd::Buffer, 4> buffers;
          for (std::size_t b = begin; b < end; ++b)
            {
              const auto [first, stop] = last[0].rows_of(b);
              for (unsigned int which = 0; which < 2; ++which)
                simd::multiply_across(last[which].block(b),
                                      {simd::room_in(buffers[which],
                                                     (stop - first) * slice),
                                       slice},
                                      {src, slice},
                                      slice,
                                      simd::Store::overwrite);
              const auto finish = [&](const std::size_t offset,
                                      const double     *m,
                                      const double     *k,
                                      const std::size_t n) {
                matrices[0][1].apply(dst + offset, m, 1, n);
                matrices[0][0].apply(dst + offset, k, 1, n, simd::Store::add);
                simd::update(dst + offset, n * width, update + offset);
              };
              if (dim == 2)
                finish(first * slice,
                       buffers[0].data(),
                       buffers[1].data(),
                       stop - first);
              for (std::size_t i = 0; dim == 3 && first + i < stop; ++i)
                {
                  double *m = simd::room_in(buffers[2], slice);
                  double *k = simd::room_in(buffers[3], slice);
                  matrices[1][0].apply(m, &buffers[0][i * slice], width, 1);
                  matrices[1][1].apply(k, &buffers[0][i * slice], width, 1);
                  matrices[1][0].apply(
                    k, &buffers[1][i * slice], width, 1, simd::Store::add);
                  finish((first + i) * slice, m, k, n_lines);
                }
            }
        });
    }
  } // namespace

  template <int dim>
  void
  KroneckerSum<dim>::apply(double             *dst,
                           const double       *src,
                           const simd::Update &update) const
  {
    if (dim > 1 && !blocked.empty())
      return apply_blocked<dim>(blocked, dst, src, update);

    // Going down from the last direction, `m` has had only mass matrices
    // applied to it, and `k` is the sum of the terms with one stiffness matrix.
    Index<dim>                  extents;
    std::array<MatrixPair, dim> pairs;
    for (unsigned int d = 0; d < dim; ++d)
      {
        extents[d] = mass[d].m();
        pairs[d]   = MatrixPair(mass[d], stiffness[d], convolution_rows(d));
      }
    const std::size_t width = extents[0];
    const std::size_t slice = product(extents, dim - 1);
    // The next slice needs one more of the source.
    const std::size_t lead     = (pairs[dim - 1].radius() + 1) * slice;
    const std::size_t n_values = product(extents);
    if constexpr (dim == 1)
      pairs[0].apply_along(dst, src, nullptr, update);
    else
      parallel_for(
        extents[dim - 1],
        slice,
        [&](const std::size_t begin, const std::size_t end) {
          // The threads keep this, since a plane is too large to map anew.
          thread_local simd::Buffer buffer;
          const std::size_t         plane = dim == 3 ? (slice + 7) / 8 * 8 : 0;
          double *const m     = simd::room_in(buffer, 2 * (plane + width));
          double *const k     = m + plane;
          double *const lines = k + plane;
          for (std::size_t i = begin; i < end; ++i)
            {
              simd::Update on_slice = update + i * slice;
              if (update.scaling != nullptr)
                on_slice.scaling =
                  update.scaling + update.scaling_slice(i) * slice;
              double *const out = dst + i * slice;
              const double *ahead =
                src + std::min(i * slice + lead, n_values - slice);
              if constexpr (dim == 2)
                pairs[0].apply_to_lines(out,
                                        {i, i + 1},
                                        {src, nullptr, width},
                                        pairs[1],
                                        on_slice,
                                        ahead,
                                        lines);
              else
                {
                  pairs[2].apply_across(i, m, k, {src, nullptr, slice}, out);
                  pairs[0].apply_to_lines(out,
                                          {0, extents[1]},
                                          {m, k, width},
                                          pairs[1],
                                          on_slice,
                                          ahead,
                                          lines);
                }
            }
        });
  }

  template struct KroneckerSum<1>;
  template struct KroneckerSum<2>;
  template struct KroneckerSum<3>;
} // namespace dealii::Wavelets::internal
