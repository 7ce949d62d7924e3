// The kernels of simd_blocks.h. simd.cc includes this for each instruction set.

HWY_BEFORE_NAMESPACE();
namespace dealii::Wavelets::internal::simd::HWY_NAMESPACE
{
  using BlockTag                = hn::CappedTag<double, 8>;
  constexpr unsigned int height = hn::MaxLanes(BlockTag()) == 8 ? 8 : 4;

  unsigned int
  height_kernel()
  {
    return height;
  }

  /**
   * The entries i to i + n_vectors * lanes of all slices. When adding, the
   * first `n_done` lanes are left as they are.
   */
  template <unsigned int n_vectors, typename Tag>
  HWY_INLINE void
  across_vectors(const Tag                   d,
                 const Blocks               &blocks,
                 const Strided<double>       dst,
                 const Strided<const double> src,
                 const std::size_t           i,
                 const bool                  add,
                 const std::size_t           n_done = 0)
  {
    const std::size_t lanes = hn::Lanes(d);
    for (unsigned int row = 0; row < blocks.n_rows; row += height)
      {
        hn::Vec<Tag> sums[height][n_vectors];
#pragma GCC unroll 16
        for (unsigned int k = 0; k < height * n_vectors; ++k)
          sums[k / n_vectors][k % n_vectors] = hn::Zero(d);
        const std::size_t end = blocks.starts[row / height + 1];
        for (std::size_t k = blocks.starts[row / height]; k < end; ++k)
          {
            const double *values = src[blocks.columns[k]] + i;
#pragma GCC unroll 2
            for (unsigned int v = 0; v < n_vectors; ++v)
              {
                const auto value = hn::LoadU(d, values + v * lanes);
#pragma GCC unroll 8
                for (unsigned int r = 0; r < height; ++r)
                  sums[r][v] =
                    hn::MulAdd(hn::Set(d, blocks.weights[k * height + r]),
                               value,
                               sums[r][v]);
              }
          }
#pragma GCC unroll 16
        for (unsigned int k = 0; k < height * n_vectors; ++k)
          if (row + k / n_vectors < blocks.n_rows)
            {
              double *out =
                dst[row + k / n_vectors] + i + k % n_vectors * lanes;
              auto sum = sums[k / n_vectors][k % n_vectors];
              if (add)
                sum = hn::Add(hn::LoadU(d, out),
                              n_done == 0 ?
                                sum :
                                hn::IfThenZeroElse(hn::FirstN(d, n_done), sum));
              hn::StoreU(sum, d, out);
            }
      }
  }

  void
  across_blocks_kernel(const Blocks               &shared,
                       const Strided<double>       dst,
                       const Strided<const double> src,
                       const std::size_t           length,
                       const Store                 store)
  {
    // A local copy cannot alias dst, and so stays in registers.
    const Blocks      blocks = shared;
    const BlockTag    d;
    const std::size_t lanes = hn::Lanes(d);
    const bool        add   = store == Store::add;
    std::size_t       i     = 0;
    for (; i + 2 * lanes <= length; i += 2 * lanes)
      across_vectors<2>(d, blocks, dst, src, i, add);
    // The last vector overlaps the one before it.
    for (; i < length && length >= lanes; i += lanes)
      across_vectors<1>(d,
                        blocks,
                        dst,
                        src,
                        std::min(i, length - lanes),
                        add,
                        i - std::min(i, length - lanes));
    for (; i < length; ++i)
      across_vectors<1>(narrow, blocks, dst, src, i, add);
  }

  template <unsigned int n_lines>
  HWY_INLINE void
  along_lines(const Blocks               &blocks,
              const Strided<double>       dst,
              const Strided<const double> src,
              const bool                  add)
  {
    const BlockTag    d;
    const std::size_t lanes = hn::Lanes(d);
    for (std::size_t row = 0; row < blocks.n_rows; row += lanes)
      {
        hn::Vec<BlockTag> sums[n_lines];
#pragma GCC unroll 8
        for (auto &sum : sums)
          sum = hn::Zero(d);
        const std::size_t end = blocks.starts[row / height + 1];
        for (std::size_t k = blocks.starts[row / height]; k < end; ++k)
          {
            const auto weights =
              hn::LoadU(d, blocks.weights + k * height + row % height);
            const std::size_t column = blocks.columns[k];
#pragma GCC unroll 8
            for (unsigned int l = 0; l < n_lines; ++l)
              sums[l] =
                hn::MulAdd(weights, hn::Set(d, src[l][column]), sums[l]);
          }
#pragma GCC unroll 8
        for (unsigned int l = 0; l < n_lines; ++l)
          if (double *out = dst[l] + row; row + lanes <= blocks.n_rows)
            hn::StoreU(add ? hn::Add(hn::LoadU(d, out), sums[l]) : sums[l],
                       d,
                       out);
          else
            {
              double rest[height];
              hn::StoreU(sums[l], d, rest);
              for (std::size_t r = 0; row + r < blocks.n_rows; ++r)
                out[r] = (add ? out[r] : 0) + rest[r];
            }
      }
  }

  void
  along_blocks_kernel(const Blocks               &shared,
                      const Strided<double>       dst,
                      const Strided<const double> src,
                      const std::size_t           n_lines,
                      const Store                 store)
  {
    const Blocks blocks    = shared;
    std::size_t  l         = 0;
    const auto   in_groups = [&](const auto size) HWY_ATTR {
      for (; l + size <= n_lines; l += size)
        along_lines<size>(blocks,
                          {dst[l], dst.stride},
                          {src[l], src.stride},
                          store == Store::add);
    };
    in_groups(std::integral_constant<unsigned int, 8>());
    in_groups(std::integral_constant<unsigned int, 4>());
    in_groups(std::integral_constant<unsigned int, 1>());
  }

  void
  transpose_kernel(const Strided<double>       dst,
                   const Strided<const double> src,
                   const std::size_t           n_lines,
                   const std::size_t           length)
  {
    std::size_t i = 0;
#if HWY_TARGET != HWY_SCALAR
    // Squares of two by two entries.
    const hn::Full128<double> d;
    for (; i + 2 <= n_lines; i += 2)
      {
        for (std::size_t j = 0; j + 2 <= length; j += 2)
          {
            const auto a = hn::LoadU(d, src[i] + j);
            const auto b = hn::LoadU(d, src[i + 1] + j);
            hn::StoreU(hn::InterleaveLower(d, a, b), d, dst[j] + i);
            hn::StoreU(hn::InterleaveUpper(d, a, b), d, dst[j + 1] + i);
          }
        for (std::size_t k = i; k < i + 2 && length % 2 == 1; ++k)
          dst[length - 1][k] = src[k][length - 1];
      }
#endif
    for (; i < n_lines; ++i)
      for (std::size_t j = 0; j < length; ++j)
        dst[j][i] = src[i][j];
  }
} // namespace dealii::Wavelets::internal::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
