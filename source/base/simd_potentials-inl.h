// The kernels of simd_potentials.h. simd.cc includes this for each instruction
// set.

HWY_BEFORE_NAMESPACE();
namespace dealii::Wavelets::internal::simd::HWY_NAMESPACE
{
  template <std::size_t dim, bool has_directions>
  void
  chords_fixed(double           *dst,
               const Coordinates x,
               const std::size_t m,
               const Coordinates y,
               const std::size_t n,
               const Coordinates v)
  {
    for (std::size_t i = 0; i < m; ++i)
      {
        std::array<double, dim> point;
        for (std::size_t c = 0; c < dim; ++c)
          point[c] = x[c][i];
        store_all(
          dst + i * n, n, [=](const auto d, const std::size_t k) HWY_ATTR {
            auto sum = hn::Zero(d);
#pragma GCC unroll 3
            for (std::size_t c = 0; c < dim; ++c)
              {
                const auto chord =
                  hn::Sub(hn::Set(d, point[c]), hn::LoadU(d, y[c] + k));
                sum =
                  hn::MulAdd(chord,
                             has_directions ? hn::LoadU(d, v[c] + k) : chord,
                             sum);
              }
            return sum;
          });
      }
  }

  void
  chords_kernel(double            *dst,
                const Coordinates &x,
                const std::size_t  m,
                const Coordinates &y,
                const std::size_t  n,
                const Coordinates &v)
  {
    (x[2] == nullptr ?
       (v[0] == nullptr ? chords_fixed<2, false> : chords_fixed<2, true>) :
       (v[0] == nullptr ? chords_fixed<3, false> :
                          chords_fixed<3, true>))(dst, x, m, y, n, v);
  }

  template <unsigned int power>
  void
  powers_fixed(double *values, const std::size_t n, const double factor)
  {
    store_all(values, n, [=](const auto d, const std::size_t i) HWY_ATTR {
      // Halving the exponent's bits gives 1 / r to 4%. Two steps of third order
      // follow, which is faster than a root and a division.
      const hn::RebindToUnsigned<decltype(d)> bits;
      const auto square = hn::Max(hn::LoadU(d, values + i), hn::Set(d, 1e-100));
      auto       y =
        hn::BitCast(d,
                    hn::Sub(hn::Set(bits, 0x5FE6EB50C7B537A9ULL),
                            hn::ShiftRight<1>(hn::BitCast(bits, square))));
#pragma GCC unroll 2
      for (unsigned int step = 0; step < 2; ++step)
        {
          const auto error =
            hn::NegMulAdd(hn::Mul(square, y), y, hn::Set(d, 1.));
          y = hn::MulAdd(hn::Mul(y, error),
                         hn::MulAdd(error, hn::Set(d, 0.375), hn::Set(d, 0.5)),
                         y);
        }
      auto result = hn::Mul(y, hn::Set(d, factor));
      for (unsigned int k = 1; k < power; k += 2)
        result = hn::Mul(result, hn::Mul(y, y));
      return result;
    });
  }

  void
  powers_kernel(double            *values,
                const std::size_t  n,
                const unsigned int power,
                const double       factor)
  {
    (power == 1 ? powers_fixed<1> :
     power == 3 ? powers_fixed<3> :
                  powers_fixed<5>)(values, n, factor);
  }

  // The formulas are those of Wilton et al., IEEE Trans. Antennas Propag. 32
  // (1984), with the solid angle of Van Oosterom and Strackee.
  void
  triangle_kernel(const PlaneTriangle &triangle,
                  const std::size_t    n,
                  TrianglePotentials  &at)
  {
    using Vector     = decltype(hn::Zero(wide));
    const auto   set = [](const double x) HWY_ATTR { return hn::Set(wide, x); };
    const auto  &corners = triangle.corners;
    const double doubled_area =
      (corners[1][0] - corners[0][0]) * (corners[2][1] - corners[0][1]) -
      (corners[1][1] - corners[0][1]) * (corners[2][0] - corners[0][0]);
    for (std::size_t i = 0; i < n; i += hn::Lanes(wide))
      {
        const Vector h  = hn::LoadU(wide, &at.points[2][i]);
        const Vector h2 = hn::Mul(h, h);
        Vector       u[3], v[3], r[3];
#pragma GCC unroll 3
        for (unsigned int c = 0; c < 3; ++c)
          {
            u[c] =
              hn::Sub(set(corners[c][0]), hn::LoadU(wide, &at.points[0][i]));
            v[c] =
              hn::Sub(set(corners[c][1]), hn::LoadU(wide, &at.points[1][i]));
            r[c] = hn::Sqrt(hn::MulAdd(u[c], u[c], hn::MulAdd(v[c], v[c], h2)));
          }

        Vector cosine    = hn::Mul(hn::Mul(r[0], r[1]), r[2]);
        Vector potential = hn::Zero(wide);
        Vector field[2]  = {potential, potential};
#pragma GCC unroll 3
        for (unsigned int c = 0; c < 3; ++c)
          {
            const unsigned int e = (c + 1) % 3;
            const Vector       dot =
              hn::MulAdd(u[c], u[e], hn::MulAdd(v[c], v[e], h2));
            cosine = hn::MulAdd(dot, r[(c + 2) % 3], cosine);
            const Vector distance =
              hn::MulAdd(u[c],
                         set(triangle.normals[c][0]),
                         hn::Mul(v[c], set(triangle.normals[c][1])));

            // Along the edge, 1 / r has the integral log((r + r' + l)^2 / 2 q)
            // with q = r r' + dot. Beside the edge those two terms cancel, so q
            // is taken from the distance there.
            const double length = triangle.lengths[c];
            const auto   beside = hn::Lt(dot, hn::Zero(wide));
            const Vector sum    = hn::Add(hn::Add(r[c], r[e]), set(length));
            const Vector q      = hn::MulAdd(r[c], r[e], hn::Abs(dot));
            const Vector above =
              hn::Mul(hn::Mul(sum, sum),
                      hn::IfThenElse(beside, hn::Mul(q, set(0.5)), set(0.5)));
            const Vector below =
              hn::IfThenElse(beside,
                             hn::Mul(hn::MulAdd(distance, distance, h2),
                                     set(length * length)),
                             q);
            const Vector line =
              hn::Log(wide,
                      hn::Div(above, hn::MulAdd(above, set(1e-40), below)));
            potential = hn::MulAdd(distance, line, potential);
            for (unsigned int d = 0; d < 2; ++d)
              field[d] =
                hn::MulAdd(set(triangle.normals[c][d]), line, field[d]);
          }

        const Vector sine = hn::Mul(hn::Abs(h), set(doubled_area));
        const Vector acute =
          hn::Atan(wide,
                   hn::Div(sine,
                           hn::Add(hn::Abs(cosine),
                                   hn::MulAdd(sine, set(1e-40), set(1e-300)))));
        const Vector half  = hn::IfThenElse(hn::Lt(cosine, hn::Zero(wide)),
                                           hn::Sub(set(M_PI), acute),
                                           acute);
        const Vector angle = hn::CopySign(hn::Add(half, half), h);
        hn::StoreU(hn::NegMulAdd(h, angle, potential), wide, &at.potential[i]);
        hn::StoreU(field[0], wide, &at.field[0][i]);
        hn::StoreU(field[1], wide, &at.field[1][i]);
        hn::StoreU(angle, wide, &at.field[2][i]);
      }
  }
} // namespace dealii::Wavelets::internal::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
