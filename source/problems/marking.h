#ifndef dealii_wavelets_problems_marking_h
#define dealii_wavelets_problems_marking_h

#include <dealii_wavelets/problems/adaptivity.h>

#include "mortar/coupling_state.h"

namespace dealii::Wavelets::internal
{
  /** What adapt() does with each cell. All functions are collective. */
  template <int dim>
  class Marking
  {
  public:
    /** Throws unless the estimate belongs to the subdomains. */
    Marking(const CouplingState<dim> &state,
            const ErrorEstimate      &estimate,
            double                    tolerance,
            bool                      coarsens);

    /** The subdomains that result. Those that do not change are shared. */
    std::vector<Subdomain<dim>>
    execute() const;

    /**
     * The error in the cells that rounding forbids to refine, and the place of
     * the worst.
     */
    double     stuck_error = 0;
    Point<dim> stuck_place;

  private:
    /** A cell, or a subdomain that is refined as a whole. */
    struct Candidate
    {
      /** The mean squared indicator. */
      double priority;
      /** By how much refining should lower the squared error. */
      double gain;
    };

    /**
     * Whether each cell of a subdomain is this process's, and large enough to
     * be refined.
     */
    std::vector<bool>
    find_refinable(unsigned int s);

    /**
     * Mark the singular corners of the adaptive spaces, to bring the squared
     * error of each down to `goal`. Returns the sum of those errors.
     */
    double
    mark_corners(double goal);

    /** How often a leaf of an adaptive space may still be halved. */
    int
    levels_left(const SplineTree<dim> &tree, unsigned int level) const;

    const CouplingState<dim> &state;
    const ErrorEstimate      &estimate;
    /** The size of the domain and of its coordinates. */
    double scale;
    /** For each cell, how often it is refined, or -1 if it may be coarsened. */
    std::vector<std::vector<int>> changes;
  };
} // namespace dealii::Wavelets::internal

#endif
