// The kernel of simd_cells.h. simd.cc includes this for each instruction set.

HWY_BEFORE_NAMESPACE();
namespace dealii::Wavelets::internal::simd::HWY_NAMESPACE
{
  template <unsigned int order, bool add>
  void
  cells_fixed(double *HWY_RESTRICT dst,
              const std::size_t    stride,
              const CellTerm      &shared)
  {
    const CellTerm    term     = shared;
    const std::size_t n        = term.n_cells;
    const auto        on_cells = [&](const auto        d,
                              const std::size_t c,
                              const CellTable  &trial,
                              const CellTable  &test) HWY_ATTR {
      decltype(hn::Zero(d)) fluxes[order];
#pragma GCC unroll 4
      for (unsigned int q = 0; q < order; ++q)
        {
          // The next layer of cells has the next line of the field.
          hwy::Prefetch(term.field + (order + q) * n + c);
          auto value =
            hn::Mul(hn::Set(d, trial[q][0]), hn::LoadU(d, term.src + c));
#pragma GCC unroll 4
          for (unsigned int i = 1; i < order; ++i)
            value = hn::MulAdd(hn::Set(d, trial[q][i]),
                               hn::LoadU(d, term.src + c + i),
                               value);
          fluxes[q] = hn::Mul(value,
                              hn::Mul(hn::Set(d, term.factor),
                                      hn::LoadU(d, term.field + q * n + c)));
        }
#pragma GCC unroll 4
      for (unsigned int i = 0; i < order; ++i)
        {
          auto sum = add ? hn::LoadU(d, dst + i * stride + c) : hn::Zero(d);
#pragma GCC unroll 4
          for (unsigned int q = 0; q < order; ++q)
            sum = hn::MulAdd(hn::Set(d, test[q][i]), fluxes[q], sum);
          hn::StoreU(sum, d, dst + i * stride + c);
        }
    };

    const CellTable trial = term.trial[order - 1];
    const CellTable test  = term.test[order - 1];
    for (std::size_t c = 0; c < n; ++c)
      {
        for (; c + 1 >= order && c + hn::Lanes(wide) + order <= n + 1;
             c += hn::Lanes(wide))
          on_cells(wide, c, trial, test);
        on_cells(narrow,
                 c,
                 term.trial[table_of(c, n, order)],
                 term.test[table_of(c, n, order)]);
      }
  }

  void
  cells_kernel(double           *dst,
               const std::size_t stride,
               const CellTerm   &term,
               const Store       store)
  {
    static constexpr decltype(&cells_fixed<2, false>) kernels[3][2] = {
      {cells_fixed<2, false>, cells_fixed<2, true>},
      {cells_fixed<3, false>, cells_fixed<3, true>},
      {cells_fixed<4, false>, cells_fixed<4, true>}};
    kernels[term.order - 2][store == Store::add ? 1 : 0](dst, stride, term);
  }
} // namespace dealii::Wavelets::internal::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
