// The kernel of simd_math.h. simd.cc includes this for each instruction set.

HWY_BEFORE_NAMESPACE();
namespace dealii::Wavelets::internal::simd::HWY_NAMESPACE
{
  bool
  evaluate_kernel(const Operation   operation,
                  double           *dst,
                  const std::size_t n,
                  const Operand    &a,
                  const Operand    &b)
  {
    const auto binary = [&](const auto &f) HWY_ATTR {
      store_all(dst, n, [=](const auto d, const std::size_t i) HWY_ATTR {
        return f(a.is_uniform ? hn::Set(d, *a.values) :
                                hn::LoadU(d, a.values + i),
                 b.is_uniform ? hn::Set(d, *b.values) :
                                hn::LoadU(d, b.values + i));
      });
      return true;
    };
    // Highway's functions hold on a part of the line only.
    const auto unary =
      [&](const double lowest, const double highest, const auto &f) HWY_ATTR {
        const std::size_t lanes = hn::Lanes(wide);
        if (const auto [low, high] = range_kernel(a.values, n);
            n < lanes || !(low >= lowest && high <= highest))
          return false;
        for (std::size_t i = 0; i < n; i += lanes)
          hn::StoreU(f(hn::LoadU(wide, a.values + std::min(i, n - lanes))),
                     wide,
                     dst + std::min(i, n - lanes));
        return true;
      };

    using Vector = decltype(hn::Zero(wide));
    switch (operation)
      {
        case Operation::add:
          return binary([](const auto x, const auto y)
                          HWY_ATTR { return hn::Add(x, y); });
        case Operation::subtract:
          return binary([](const auto x, const auto y)
                          HWY_ATTR { return hn::Sub(x, y); });
        case Operation::multiply:
          return binary([](const auto x, const auto y)
                          HWY_ATTR { return hn::Mul(x, y); });
        case Operation::divide:
          return binary([](const auto x, const auto y)
                          HWY_ATTR { return hn::Div(x, y); });
        case Operation::sqrt:
          return binary([](const auto x, const auto)
                          HWY_ATTR { return hn::Sqrt(x); });
        case Operation::exp:
          return unary(-700, 700, [](const Vector x) HWY_ATTR {
            return hn::Exp(wide, x);
          });
        case Operation::log:
          return unary(1e-300, 1e300, [](const Vector x) HWY_ATTR {
            return hn::Log(wide, x);
          });
        case Operation::sin:
          return unary(-1e4, 1e4, [](const Vector x) HWY_ATTR {
            return hn::Sin(wide, x);
          });
        case Operation::cos:
          return unary(-1e4, 1e4, [](const Vector x) HWY_ATTR {
            return hn::Cos(wide, x);
          });
        default:
          return false;
      }
  }
} // namespace dealii::Wavelets::internal::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
