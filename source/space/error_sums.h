#ifndef dealii_wavelets_space_error_sums_h
#define dealii_wavelets_space_error_sums_h

#include <dealii_wavelets/space/errors.h>

namespace dealii::Wavelets::internal
{
  /** Errors whose integrals are still squared. */
  class ErrorSums
  {
  public:
    template <int dim>
    void
    add_point(const double          value,
              const Tensor<1, dim> &gradient,
              const double          exact,
              const Tensor<1, dim> &exact_gradient,
              const double          weight)
    {
      add(sums.absolute,
          value - exact,
          (gradient - exact_gradient).norm_square(),
          weight);
      add(sums.exact, exact, exact_gradient.norm_square(), weight);
    }

    /** The exact solution may be singular at a vertex. */
    void
    add_sample(const double value, const double exact)
    {
      if (std::isfinite(exact))
        add_point<1>(value, {}, exact, {}, 0);
    }

    Errors
    errors() const
    {
      const auto root = [](const Norms &n) {
        return Norms{std::sqrt(n.l2), std::sqrt(n.h1), n.max};
      };
      return {root(sums.absolute), root(sums.exact)};
    }

  private:
    static void
    add(Norms       &norms,
        const double value,
        const double gradient_square,
        const double weight)
    {
      norms.l2 += weight * value * value;
      norms.h1 += weight * (value * value + gradient_square);
      norms.max = std::max(norms.max, std::abs(value));
    }

    Errors sums;
  };
} // namespace dealii::Wavelets::internal

#endif
