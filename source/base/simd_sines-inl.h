// The kernel of simd_sines.h. simd.cc includes this for each instruction set.

HWY_BEFORE_NAMESPACE();
namespace dealii::Wavelets::internal::simd::HWY_NAMESPACE
{
  /** A complex number in each lane. */
  struct ComplexVector
  {
    static constexpr BlockTag    d{};
    static constexpr std::size_t lanes = hn::MaxLanes(d);
    /** The doubles that it takes in memory. */
    static constexpr std::size_t size = 2 * lanes;

    static HWY_INLINE ComplexVector
    load(const double *values)
    {
      return {hn::LoadU(d, values), hn::LoadU(d, values + lanes)};
    }

    HWY_INLINE void
    store(double *values) const
    {
      hn::StoreU(real, d, values);
      hn::StoreU(imag, d, values + lanes);
    }

    HWY_INLINE ComplexVector
    operator+(const ComplexVector &other) const
    {
      return {hn::Add(real, other.real), hn::Add(imag, other.imag)};
    }

    HWY_INLINE ComplexVector
    operator-(const ComplexVector &other) const
    {
      return {hn::Sub(real, other.real), hn::Sub(imag, other.imag)};
    }

    HWY_INLINE ComplexVector
    operator*(const std::complex<double> &factor) const
    {
      const auto a = hn::Set(d, factor.real());
      const auto b = hn::Set(d, factor.imag());
      return {hn::NegMulAdd(b, imag, hn::Mul(a, real)),
              hn::MulAdd(b, real, hn::Mul(a, imag))};
    }

    /** This plus `factor` times the other. */
    HWY_INLINE ComplexVector
    plus(const double factor, const ComplexVector &other) const
    {
      return {hn::MulAdd(hn::Set(d, factor), other.real, real),
              hn::MulAdd(hn::Set(d, factor), other.imag, imag)};
    }

    /** This plus and minus i times the other. */
    HWY_INLINE ComplexVector
    plus_i(const ComplexVector &other) const
    {
      return {hn::Sub(real, other.imag), hn::Add(imag, other.real)};
    }

    HWY_INLINE ComplexVector
    minus_i(const ComplexVector &other) const
    {
      return {hn::Add(real, other.imag), hn::Sub(imag, other.real)};
    }

    hn::Vec<BlockTag> real;
    hn::Vec<BlockTag> imag;
  };

  /**
   * A stage of the transform by decimation in frequency, on consecutive
   * transforms of a length. A `fixed_radix` of zero stands for any odd one.
   */
  template <unsigned int fixed_radix>
  void
  fourier_stage(double *HWY_RESTRICT values,
                const std::size_t    total,
                const std::size_t    length,
                const unsigned int   any_radix,
                const SineTransform &plan)
  {
    using Z                  = ComplexVector;
    const unsigned int radix = fixed_radix > 0 ? fixed_radix : any_radix;
    const std::complex<double> *roots     = plan.roots.data();
    const std::size_t           root_step = plan.roots.size() / length;
    const std::size_t           part      = length / radix;
    const std::size_t           stride    = part * Z::size;
    alignas(64) double          few[5 * Z::size];
    Buffer                      many(fixed_radix == 0 ? radix * Z::size : 0);
    double                     *pairs = fixed_radix == 0 ? many.data() : few;

    for (std::size_t first = 0; first < total; first += length)
      for (std::size_t j = 0; j < part; ++j)
        {
          double    *x  = values + (first + j) * Z::size;
          const auto in = [&](const unsigned int s)
                            HWY_ATTR { return Z::load(x + s * stride); };
          const auto out = [&](const unsigned int t, const Z &y) HWY_ATTR {
            (t == 0 || j == 0 ? y : y * roots[j * t * root_step])
              .store(x + t * stride);
          };
          const Z x0 = in(0);
          if constexpr (fixed_radix == 2)
            {
              const Z x1 = in(1);
              out(0, x0 + x1);
              out(1, x0 - x1);
            }
          else if constexpr (fixed_radix == 4)
            {
              const Z even_sum        = x0 + in(2);
              const Z even_difference = x0 - in(2);
              const Z odd_sum         = in(1) + in(3);
              const Z odd_difference  = in(1) - in(3);
              out(0, even_sum + odd_sum);
              out(1, even_difference.plus_i(odd_difference));
              out(2, even_sum - odd_sum);
              out(3, even_difference.minus_i(odd_difference));
            }
          else
            {
              // Opposite entries have the same cosine, and opposite sines.
              Z sum = x0;
#pragma GCC unroll 2
              for (unsigned int s = 1; s <= radix / 2; ++s)
                {
                  const Z both = in(s) + in(radix - s);
                  both.store(pairs + (2 * s - 1) * Z::size);
                  (in(s)-in(radix - s)).store(pairs + 2UL * s * Z::size);
                  sum = sum + both;
                }
              out(0, sum);
#pragma GCC unroll 2
              for (unsigned int t = 1; t <= radix / 2; ++t)
                {
                  Z cosines = x0;
                  Z sines   = {hn::Zero(Z::d), hn::Zero(Z::d)};
#pragma GCC unroll 2
                  for (unsigned int s = 1, k = t; s <= radix / 2;
                       ++s, k += k + t < radix ? t : t - radix)
                    {
                      const std::complex<double> &root =
                        roots[k * part * root_step];
                      cosines =
                        cosines.plus(root.real(),
                                     Z::load(pairs + (2 * s - 1) * Z::size));
                      sines = sines.plus(root.imag(),
                                         Z::load(pairs + 2UL * s * Z::size));
                    }
                  out(t, cosines.plus_i(sines));
                  out(radix - t, cosines.minus_i(sines));
                }
            }
        }
  }

  /**
   * The stages from one on. Transforms that do not fit in the first cache are
   * finished one by one.
   */
  void
  fourier_stages(double              *values,
                 const std::size_t    total,
                 std::size_t          stage,
                 const SineTransform &plan)
  {
    static constexpr decltype(&fourier_stage<0>) kernels[] = {fourier_stage<0>,
                                                              fourier_stage<0>,
                                                              fourier_stage<2>,
                                                              fourier_stage<3>,
                                                              fourier_stage<4>,
                                                              fourier_stage<5>};
    for (std::size_t length = total; length > 1; ++stage)
      {
        const unsigned int radix = plan.radices[stage];
        kernels[radix <= 5 ? radix : 0](values, total, length, radix, plan);
        length /= radix;
        if (total * ComplexVector::size > 3000)
          {
            for (std::size_t first = 0; first < total; first += length)
              fourier_stages(values + first * ComplexVector::size,
                             length,
                             stage + 1,
                             plan);
            return;
          }
      }
  }

  void
  sines_kernel(double *strip, const SineTransform &plan, const bool transposed)
  {
    using Z                    = ComplexVector;
    const std::size_t   length = plan.roots.size();
    const std::size_t   n      = plan.phases.size();
    thread_local Buffer buffer;
    double             *values = room_in(buffer, length * Z::size);
    for (double *lines = strip; lines != strip + SineTransform::width;
         lines += Z::size)
      {
        const auto entry = [&](const std::size_t j) {
          return lines + j * SineTransform::width;
        };
        const auto at = [&](const std::size_t k) {
          return values + k * Z::size;
        };
        std::fill(at(transposed ? length / 2 : n),
                  at(transposed ? length / 2 + 1 : length),
                  0.);
        std::fill(at(0), at(1), 0.);
        for (std::size_t j = 0; j < n; ++j)
          if (const Z x = Z::load(entry(j)); !transposed)
            x.store(at(j));
          else if (2 * (j + 1) == length)
            (x * (2 * plan.phases[j].real())).store(at(j + 1));
          else
            {
              (x * plan.phases[j]).store(at(j + 1));
              (x * std::conj(plan.phases[j])).store(at(length - j - 1));
            }
        fourier_stages(values, length, 0, plan);
        const auto frequency = [&](const std::size_t k) HWY_ATTR {
          return Z::load(at(plan.positions[k]));
        };
        for (std::size_t j = 0; j < n; ++j)
          (transposed ? frequency(j) :
                        frequency(j + 1) * plan.phases[j] +
                          frequency(length - j - 1) * std::conj(plan.phases[j]))
            .store(entry(j));
      }
  }
} // namespace dealii::Wavelets::internal::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
