#ifndef dealii_wavelets_bem_circle_entries_h
#define dealii_wavelets_bem_circle_entries_h

#include "bem/compression_rule.h"

namespace dealii::Wavelets::internal
{
  /**
   * The entries of log|2 sin pi (s - t)|, the kernel on the unit circle. They
   * depend only on the levels and the offset.
   *
   * With G'' that kernel, an entry is minus the sum of G(x - y) times the jumps
   * of one wavelet at x and of the other at y.
   */
  class CircleEntries
  {
  public:
    struct Entry
    {
      unsigned int offset;
      double       value;
      bool         is_prescribed;
    };

    CircleEntries(const BoundarySpace &space, const CompressionRule &rule);

    /** At least those that are prescribed or above a tolerance. */
    std::vector<Entry>
    between(int fine, int coarse, double tolerance);

  private:
    /**
     * The sum over the finer's jumps, at this many half cells from its centre.
     */
    double
    potential(int level, unsigned int distance);

    double
    near_potential(int level, int distance) const;

    double
    far_potential(int level, int distance) const;

    const CompressionRule &rule;
    /** A wavelet jumps at -reach to reach half cells from its centre. */
    int                 reach;
    std::vector<double> jumps;
    /** The sums of the jumps times powers of their places. */
    std::vector<double> moments;
    /** By level and distance. */
    std::vector<std::vector<double>> potentials;
  };
} // namespace dealii::Wavelets::internal

#endif
