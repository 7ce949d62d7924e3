#ifndef dealii_wavelets_bem_compression_rule_h
#define dealii_wavelets_bem_compression_rule_h

#include <dealii_wavelets/bem/boundary_operators.h>

namespace dealii::Wavelets::internal
{
  /** A flux wavelet of height about one, or the constant of a curve. */
  struct BoundaryWavelet
  {
    static constexpr int constant = -1;

    /** How many there are on a level. */
    static unsigned int
    count(const int level)
    {
      return level == constant ? 1 : 1U << level;
    }

    /** Its place in a vector. */
    unsigned int
    index(const BoundarySpace &space) const
    {
      return space.first_dof(curve) +
             (level == constant ? 0 : count(level) + shift);
    }

    /** Its support lies within this one's. */
    BoundaryWavelet
    child(const unsigned int which) const
    {
      return {curve, level + 1, 2 * shift + which};
    }

    unsigned int curve;
    int          level;
    unsigned int shift;
  };

  /**
   * Which entries are kept, on all curves as on those of the highest level.
   * Levels come as the finer and the coarser. Two wavelets on one curve have an
   * "offset": how many shifts of the finer one lie between their origins,
   * modulo the period.
   */
  class CompressionRule
  {
  public:
    CompressionRule(const BoundarySpace                     &space,
                    const BoundaryOperators::AdditionalData &data);

    /** Entries of the logarithmic kernel above this are always kept. */
    double
    threshold(const int fine, const int coarse) const
    {
      return thresholds[fine + 1][coarse + 1];
    }

    /** How accurate the kernel must be for the potential's rate. */
    double
    kernel_accuracy() const
    {
      // That is about a hundredth of the square of a cell's width.
      return std::clamp(threshold(finest - 1, finest - 1), 1e-13, 1e-8);
    }

    bool
    keeps_all() const
    {
      return compression == Compression::none;
    }

    /** Whether an entry is kept whatever its size. */
    bool
    prescribes(const BoundaryWavelet &fine, const BoundaryWavelet &coarse) const
    {
      return may_prescribe(fine, coarse) &&
             passes_second_compression(fine, coarse);
    }

    /** False if neither that entry nor one of a descendant of `coarse` is. */
    bool
    may_prescribe(const BoundaryWavelet &fine,
                  const BoundaryWavelet &coarse) const
    {
      return compression != Compression::a_posteriori &&
             (keeps_all() || passes_first_compression(fine, coarse));
    }

    /** Up to which gap between supports entries are prescribed; or negative. */
    double
    prescribed_gap(int fine, int coarse) const;

    /** The gap, in the parameter, between the finer's support and a jump. */
    double
    gap_to_jumps(int fine, int coarse, unsigned int offset) const;

  private:
    bool
    passes_first_compression(const BoundaryWavelet &fine,
                             const BoundaryWavelet &coarse) const;

    bool
    passes_second_compression(const BoundaryWavelet &fine,
                              const BoundaryWavelet &coarse) const;

    double
    gap_to_support(int fine, int coarse, unsigned int offset) const;

    /** From the coarser's centre to the finer's, in [-1/2, 1/2]. */
    static double
    centre_distance(int fine, int coarse, unsigned int offset);

    static unsigned int
    offset(const BoundaryWavelet &fine, const BoundaryWavelet &coarse);

    Compression                      compression;
    int                              finest;
    int                              n_moments;
    std::vector<std::vector<double>> thresholds;
  };
} // namespace dealii::Wavelets::internal

#endif
