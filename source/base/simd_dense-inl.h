// The kernels of simd_dense.h. simd.cc includes this for each instruction set.

HWY_BEFORE_NAMESPACE();
namespace dealii::Wavelets::internal::simd::HWY_NAMESPACE
{
  // A tile of the product, from row i and column j on. At the matrix's ends its
  // rows and vectors move back, and so compute some entries twice.
  template <std::size_t width, typename Tag>
  HWY_INLINE void
  dense_tile(const Tag             d,
             const Strided<double> dst,
             const MatrixView     &a,
             const MatrixView     &b,
             const std::size_t     i,
             const std::size_t     j)
  {
    constexpr std::size_t           height = 4;
    std::array<std::size_t, height> rows;
    std::array<std::size_t, width>  columns;
    for (std::size_t r = 0; r < height; ++r)
      rows[r] = std::min<std::size_t>(i + r, a.m - 1);
    for (std::size_t c = 0; c < width; ++c)
      columns[c] = std::min(j + c * hn::Lanes(d), b.n - hn::Lanes(d));

    decltype(hn::Zero(d)) sums[height][width];
#pragma GCC unroll 12
    for (std::size_t t = 0; t < height * width; ++t)
      sums[t / width][t % width] = hn::Zero(d);
    const double *left  = a.first;
    const double *right = b.first;
    for (std::size_t k = 0; k < a.n;
         ++k, left += a.column_stride, right += b.row_stride)
      {
#pragma GCC unroll 12
        for (std::size_t t = 0; t < height * width; ++t)
          sums[t / width][t % width] =
            hn::MulAdd(hn::Set(d, left[rows[t / width] * a.row_stride]),
                       hn::LoadU(d, right + columns[t % width]),
                       sums[t / width][t % width]);
      }
#pragma GCC unroll 12
    for (std::size_t t = 0; t < height * width; ++t)
      hn::StoreU(sums[t / width][t % width],
                 d,
                 dst[rows[t / width]] + columns[t % width]);
  }

  void
  dense_kernel(const Strided<double> dst,
               const MatrixView     &given_a,
               const MatrixView     &given_b)
  {
    const MatrixView a    = given_a;
    const MatrixView b    = given_b;
    const auto       scan = [&](const auto d) HWY_ATTR {
      const std::size_t lanes = hn::Lanes(d);
      for (std::size_t j = 0; j < b.n;)
        {
          // Four vectors are best taken two and two.
          const std::size_t left  = (b.n - j + lanes - 1) / lanes;
          const std::size_t width = left == 1              ? 1 :
                                          left == 2 || left == 4 ? 2 :
                                                                   3;
          for (std::size_t i = 0; i < a.m; i += 4)
            if (width == 3)
              dense_tile<3>(d, dst, a, b, i, j);
            else if (width == 2)
              dense_tile<2>(d, dst, a, b, i, j);
            else
              dense_tile<1>(d, dst, a, b, i, j);
          j += width * lanes;
        }
    };
    if (b.n >= hn::Lanes(wide))
      scan(wide);
    else if (constexpr hn::CappedTag<double, 4> four; b.n >= 4)
      scan(four);
    else
      scan(narrow);
  }

  template <std::size_t width>
  HWY_INLINE void
  reflect_columns(const Strided<double> rows,
                  const std::size_t     m,
                  const double         *normal,
                  double               *squares)
  {
    const std::size_t        lanes = hn::Lanes(wide);
    decltype(hn::Zero(wide)) dots[width];
    decltype(hn::Zero(wide)) sums[width];
    for (std::size_t c = 0; c < width; ++c)
      dots[c] = sums[c] = hn::Zero(wide);
    for (std::size_t i = 0; i < m; ++i)
#pragma GCC unroll 6
      for (std::size_t c = 0; c < width; ++c)
        dots[c] = hn::MulAdd(hn::Set(wide, normal[i]),
                             hn::LoadU(wide, rows[i] + c * lanes),
                             dots[c]);
    for (std::size_t i = 0; i < m; ++i)
      {
        const auto factor = hn::Set(wide, normal[i]);
#pragma GCC unroll 6
        for (std::size_t c = 0; c < width; ++c)
          {
            const auto value =
              hn::NegMulAdd(factor,
                            dots[c],
                            hn::LoadU(wide, rows[i] + c * lanes));
            hn::StoreU(value, wide, rows[i] + c * lanes);
            if (i > 0)
              sums[c] = hn::MulAdd(value, value, sums[c]);
          }
      }
    for (std::size_t c = 0; c < width; ++c)
      hn::StoreU(sums[c], wide, squares + c * lanes);
  }

  void
  reflect_kernel(const Strided<double> rows,
                 const std::size_t     m,
                 const double         *normal,
                 double               *squares)
  {
    const std::size_t lanes = hn::Lanes(wide);
    std::size_t       j     = 0;
    for (; j + 6 * lanes <= rows.stride; j += 6 * lanes)
      reflect_columns<6>({rows.first + j, rows.stride}, m, normal, squares + j);
    for (; j + 2 * lanes <= rows.stride; j += 2 * lanes)
      reflect_columns<2>({rows.first + j, rows.stride}, m, normal, squares + j);
    if (j < rows.stride)
      reflect_columns<1>({rows.first + j, rows.stride}, m, normal, squares + j);
  }
} // namespace dealii::Wavelets::internal::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
