// The kernels of simd_lines.h. simd.cc includes this for each instruction set.

HWY_BEFORE_NAMESPACE();
namespace dealii::Wavelets::internal::simd::HWY_NAMESPACE
{
  /** values[-distance] + values[distance], or values[0] alone. */
  template <typename Tag>
  HWY_INLINE auto
  mirrored_sum(const Tag         d,
               const double     *values,
               const std::size_t distance,
               const bool        is_centre)
  {
    return is_centre ? hn::LoadU(d, values) :
                       hn::Add(hn::LoadU(d, values - distance),
                               hn::LoadU(d, values + distance));
  }

  /** One vector of M m and of K m + M k. The radius zero gives m and k. */
  template <unsigned int radius, bool has_k, typename Tag>
  HWY_INLINE void
  sums_across(const Tag          d,
              const Slices      &in,
              const std::size_t  i,
              const StencilPair &stencils,
              hn::Vec<Tag>      &m_sum,
              hn::Vec<Tag>      &k_sum)
  {
    m_sum = radius == 0 ? hn::LoadU(d, in.m + i) : hn::Zero(d);
    k_sum = radius == 0 ? hn::LoadU(d, in.k + i) : hn::Zero(d);
    if constexpr (radius > 0)
#pragma GCC unroll 5
      for (unsigned int r = 0; r <= radius; ++r)
        {
          const auto both = mirrored_sum(d, in.m + i, r * in.stride, r == 0);
          m_sum = hn::MulAdd(hn::Set(d, stencils.mass[r]), both, m_sum);
          k_sum = hn::MulAdd(hn::Set(d, stencils.stiffness[r]), both, k_sum);
          if constexpr (has_k)
            k_sum = hn::MulAdd(hn::Set(d, stencils.mass[r]),
                               mirrored_sum(d, in.k + i, r * in.stride, r == 0),
                               k_sum);
        }
  }

  template <unsigned int radius, bool has_k>
  void
  across_fixed(double *HWY_RESTRICT m_out,
               double *HWY_RESTRICT k_out,
               const std::size_t    n,
               const Slices        &slices,
               const StencilPair   &pair,
               const double        *ahead)
  {
    const StencilPair stencils = pair;
    const Slices      in       = slices;
    const auto        at = [&](const auto d, const std::size_t i) HWY_ATTR {
      hwy::Prefetch(ahead + i);
      auto m_sum = hn::Zero(d);
      auto k_sum = hn::Zero(d);
      sums_across<radius, has_k>(d, in, i, stencils, m_sum, k_sum);
      hn::StoreU(m_sum, d, m_out + i);
      hn::StoreU(k_sum, d, k_out + i);
    };
    const std::size_t lanes = hn::Lanes(wide);
    for (std::size_t i = 0; i < n; i += n < lanes ? 1 : lanes)
      if (n < lanes)
        at(narrow, i);
      else
        at(wide, std::min(i, n - lanes));
  }

  void
  across_kernel(double            *m_out,
                double            *k_out,
                const std::size_t  n,
                const Slices      &in,
                const StencilPair &stencils,
                const double      *ahead)
  {
    static constexpr decltype(&across_fixed<1, false>) kernels[max_radius][2] =
      {{across_fixed<1, false>, across_fixed<1, true>},
       {across_fixed<2, false>, across_fixed<2, true>},
       {across_fixed<3, false>, across_fixed<3, true>},
       {across_fixed<4, false>, across_fixed<4, true>}};
    kernels[stencils.radius - 1][in.k != nullptr ? 1 : 0](
      m_out, k_out, n, in, stencils, ahead);
  }

  using LineTag = hn::CappedTag<double, 8>;

  /**
   * The vector that starts `shift` lanes into `first`, and goes on in `second`.
   */
  HWY_INLINE hn::Vec<LineTag>
             straddle(const hn::Vec<LineTag> first,
                      const hn::Vec<LineTag> second,
                      const std::size_t      shift)
  {
    const LineTag                     d;
    const hn::RebindToSigned<LineTag> indices;
    const auto                        rotation =
      hn::And(hn::Iota(indices, shift),
              hn::Set(indices, static_cast<std::int64_t>(hn::Lanes(d) - 1)));
    return hn::TableLookupLanes(hn::IfThenElse(hn::FirstN(d, shift),
                                               second,
                                               first),
                                hn::IndicesFromVec(d, rotation));
  }

  /**
   * One line of apply_lines(). `n_arrays` is the number that the update reads.
   */
  template <unsigned int radius,
            unsigned int radius_across,
            bool         has_k,
            unsigned int n_arrays>
  struct Line
  {
    template <typename Tag>
    HWY_INLINE void
    store(const Tag d, const std::size_t i, hn::Vec<Tag> value) const
    {
      if constexpr (n_arrays > 0)
        value = hn::Sub(hn::LoadU(d, how.rhs + i), value);
      if constexpr (n_arrays > 1)
        value = hn::MulAdd(hn::Mul(hn::Set(d, how.weight),
                                   hn::LoadU(d, how.scaling + i)),
                           value,
                           hn::LoadU(d, how.start + i));
      hn::StoreU(value, d, dst + i);
    }

    /**
     * Whole vectors. Neighbours come from registers, since unaligned loads
     * would take longer than all else. So the sums lag one vector behind, and
     * `radius` entries at either end are wrong.
     */
    HWY_INLINE void
    convolve(const std::size_t begin,
             const std::size_t end,
             const bool        stores_first) const
    {
      const LineTag     d;
      const std::size_t lanes = hn::Lanes(d);
      auto              sum   = hn::Zero(d);
      hn::Vec<LineTag>  before[radius + 1];
      for (auto &term : before)
        term = hn::Zero(d);
      for (std::size_t i = begin; i < end; i += lanes)
        {
          hwy::Prefetch(ahead + i);
          auto m = hn::Zero(d);
          auto k = hn::Zero(d);
          sums_across<radius_across, has_k>(d, in, i, across, m, k);
          const auto weigh = [&](const unsigned int r) HWY_ATTR {
            return hn::MulAdd(hn::Set(d, along.stiffness[r]),
                              m,
                              hn::Mul(hn::Set(d, along.mass[r]), k));
          };
          auto next = weigh(0);
#pragma GCC unroll 4
          for (unsigned int r = 1; r <= radius; ++r)
            {
              const auto term = weigh(r);
              sum             = hn::Add(sum, straddle(before[r], term, r));
              next      = hn::Add(next, straddle(before[r], term, lanes - r));
              before[r] = term;
            }
          if (i > begin + (stores_first ? 0 : lanes))
            store(d, i - lanes, sum);
          sum = next;
        }
#pragma GCC unroll 4
      for (unsigned int r = 1; r <= radius; ++r)
        sum = hn::Add(sum, straddle(before[r], hn::Zero(d), r));
      store(d, end - lanes, sum);
    }

    HWY_INLINE void
    apply(const std::size_t               begin,
          const std::size_t               end,
          const std::array<EdgeBlock, 2> &edges) const
    {
      constexpr std::size_t n_rows    = 2UL * radius;
      constexpr std::size_t n_columns = 3UL * radius;
      constexpr std::size_t padded    = (n_columns + 7) / 8 * 8;
      const LineTag         d;
      const std::size_t     lanes = hn::Lanes(d);
      alignas(64) double    m[2][padded];
      alignas(64) double    k[2][padded];
#pragma GCC unroll 2
      for (unsigned int side = 0; side < 2; ++side)
        for (std::size_t i = 0; i < padded; i += lanes)
          {
            auto m_sum = hn::Zero(d);
            auto k_sum = hn::Zero(d);
            sums_across<radius_across, has_k>(
              d,
              in,
              (side == 0 ? begin : end - padded) + i,
              across,
              m_sum,
              k_sum);
            hn::Store(m_sum, d, m[side] + i);
            hn::Store(k_sum, d, k[side] + i);
          }

      const std::size_t rest = (end - begin) % lanes;
      convolve(begin, end - rest, true);
      if (rest > radius)
        convolve(end - 3 * lanes, end, false);

      constexpr hn::CappedTag<double, radius % 2 ? 2 : 4> part;
#pragma GCC unroll 2
      for (unsigned int side = 0; side < 2; ++side)
        for (std::size_t row = 0; row < n_rows; row += hn::Lanes(part))
          {
            const std::size_t first = side * (padded - n_columns);
            auto              of_m  = hn::Zero(part);
            auto              of_k  = hn::Zero(part);
#pragma GCC unroll 12
            for (unsigned int j = 0; j < n_columns; ++j)
              {
                const auto &[mass, stiffness] = edges[side][j];
                of_m = hn::MulAdd(hn::Set(part, m[side][first + j]),
                                  hn::LoadU(part, &stiffness[row]),
                                  of_m);
                of_k = hn::MulAdd(hn::Set(part, k[side][first + j]),
                                  hn::LoadU(part, &mass[row]),
                                  of_k);
              }
            store(part,
                  (side == 0 ? begin : end - n_rows) + row,
                  hn::Add(of_m, of_k));
          }
    }

    double       *dst;
    Slices        in;
    StencilPair   across;
    StencilPair   along;
    Update        how;
    const double *ahead;
  };

  template <unsigned int radius,
            unsigned int radius_across,
            bool         has_k,
            unsigned int n_arrays>
  void
  lines_fixed(double             *dst,
              const std::size_t   n_lines,
              const Slices       &in,
              const StencilPair  &across,
              const LineMatrices &along,
              const Update       &how,
              const double       *ahead)
  {
    // A local copy cannot alias dst, and so stays in registers.
    const Line<radius, radius_across, has_k, n_arrays> line{
      dst, in, across, along.stencils, how, ahead};
    if constexpr (radius <= hn::MaxLanes(LineTag()))
      for (std::size_t j = 0; j < n_lines; ++j)
        line.apply(j * in.stride, (j + 1) * in.stride, along.edges);
  }

  using LinesKernel = decltype(&lines_fixed<1, 0, true, 0>);

  template <unsigned int radius>
  LinesKernel
  lines_of_radius(const unsigned int input, const unsigned int output)
  {
    static constexpr LinesKernel kernels[3][3] = {
      {lines_fixed<radius, 0, true, 0>,
       lines_fixed<radius, 0, true, 1>,
       lines_fixed<radius, 0, true, 3>},
      {lines_fixed<radius, radius, false, 0>,
       lines_fixed<radius, radius, false, 1>,
       lines_fixed<radius, radius, false, 3>},
      {lines_fixed<radius, radius, true, 0>,
       lines_fixed<radius, radius, true, 1>,
       lines_fixed<radius, radius, true, 3>}};
    return kernels[input][output];
  }

  void
  lines_kernel(double             *dst,
               const std::size_t   n_lines,
               const Slices       &in,
               const StencilPair  &across,
               const LineMatrices &along,
               const Update       &how,
               const double       *ahead)
  {
    static constexpr decltype(&lines_of_radius<1>) tables[max_radius] = {
      lines_of_radius<1>,
      lines_of_radius<2>,
      lines_of_radius<3>,
      lines_of_radius<4>};
    const unsigned int input = across.radius == 0 ? 0 : in.k == nullptr ? 1 : 2;
    const unsigned int output = how.scaling != nullptr ? 2 :
                                how.rhs != nullptr     ? 1 :
                                                         0;
    tables[along.stencils.radius - 1](input, output)(
      dst, n_lines, in, across, along, how, ahead);
  }

  std::size_t
  line_lanes()
  {
    return hn::Lanes(LineTag());
  }
} // namespace dealii::Wavelets::internal::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
