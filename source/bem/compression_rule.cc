// The prescribed entries are those of Definition 3.14 in Pérez Toledo's thesis,
// with constants of 1/2 and distances in the parameter. With n = n' + 1 its
// first compressions of V and K agree, and V's second one serves both.

#include <dealii_wavelets/base/exceptions.h>

#include "bem/compression_rule.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** The thesis's n'. */
    constexpr double smoothness = 1.25;
  } // namespace

  CompressionRule::CompressionRule(
    const BoundarySpace                     &space,
    const BoundaryOperators::AdditionalData &data)
    : compression(data.compression)
    , finest(static_cast<int>(space.get_level()))
    , n_moments(static_cast<int>(space.get_basis().dual_order()))
  {

    // A smooth flux has coefficients of 2^-j. A threshold of 2^(-3 J + coarse)
    // then gives each pair of levels an error of h in the flux and h^3 in the
    // potential, and the factor 2^(fine - J) makes their sum converge. The
    // constant costs about 0.2% of the flux's error.
    for (int fine = -1; fine < finest; ++fine)
      {
        auto &row = thresholds.emplace_back();
        for (int coarse = -1; coarse <= fine; ++coarse)
          {
            const double rounding = std::ldexp(1e-17, -fine - coarse);
            const double wanted   = 0.17 * data.threshold_factor *
                                  std::ldexp(1., fine + coarse - 4 * finest);
            row.push_back(keeps_all() ? rounding : std::max(wanted, rounding));
          }
      }
  }

  unsigned int
  CompressionRule::offset(const BoundaryWavelet &fine,
                          const BoundaryWavelet &coarse)
  {
    return (fine.shift - (coarse.shift << (fine.level - coarse.level))) %
           BoundaryWavelet::count(fine.level);
  }

  double
  CompressionRule::centre_distance(const int          fine,
                                   const int          coarse,
                                   const unsigned int offset)
  {
    const double distance =
      (offset + 0.5) / (1U << fine) - 0.5 / (1U << coarse);
    return distance > 0.5 ? distance - 1 : distance;
  }

  double
  CompressionRule::gap_to_support(const int          fine,
                                  const int          coarse,
                                  const unsigned int offset) const
  {
    return std::abs(centre_distance(fine, coarse, offset)) -
           0.5 * n_moments * (1. / (1U << fine) + 1. / (1U << coarse));
  }

  double
  CompressionRule::gap_to_jumps(const int          fine,
                                const int          coarse,
                                const unsigned int offset) const
  {
    const double spacing  = 0.5 / (1U << coarse);
    const double distance = std::abs(centre_distance(fine, coarse, offset));
    const double nearest =
      std::min(std::floor(distance / spacing + 0.5), 1. * n_moments) * spacing;
    return std::abs(distance - nearest) - 0.5 * n_moments / (1U << fine);
  }

  double
  CompressionRule::prescribed_gap(const int fine, const int coarse) const
  {
    if (compression == Compression::a_posteriori || keeps_all())
      return keeps_all() ? 1 : -1;
    return 0.5 * std::exp2(std::max<double>(-coarse,
                                            (finest * (2 * smoothness + 1) -
                                             (fine + coarse) *
                                               (n_moments + smoothness)) /
                                              (2 * n_moments - 1)));
  }

  bool
  CompressionRule::passes_first_compression(const BoundaryWavelet &fine,
                                            const BoundaryWavelet &coarse) const
  {
    if (fine.curve != coarse.curve)
      return false;
    return coarse.level == BoundaryWavelet::constant ||
           gap_to_support(fine.level, coarse.level, offset(fine, coarse)) <=
             prescribed_gap(fine.level, coarse.level);
  }

  bool
  CompressionRule::passes_second_compression(
    const BoundaryWavelet &fine,
    const BoundaryWavelet &coarse) const
  {

    const double decay = 2 * smoothness + 1;
    const double share = decay / (n_moments + smoothness);
    if (compression != Compression::second ||
        coarse.level == BoundaryWavelet::constant ||
        coarse.level >= (fine.level - finest * share) / (1 - share))
      return true;
    return gap_to_jumps(fine.level, coarse.level, offset(fine, coarse)) <=
           0.5 * std::exp2(
                   std::max<double>(-fine.level,
                                    (finest * decay - fine.level * n_moments -
                                     (fine.level + coarse.level) * smoothness) /
                                      (n_moments - 1)));
  }
} // namespace dealii::Wavelets::internal
