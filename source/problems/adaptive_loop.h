#ifndef dealii_wavelets_problems_adaptive_loop_h
#define dealii_wavelets_problems_adaptive_loop_h

#include <dealii_wavelets/problems/adaptivity.h>

#include "mortar/coupling_state.h"
#include "problems/feature_survey.h"

namespace dealii::Wavelets::internal
{
  /** Throws unless the options are in range. */
  void
  require_valid(const AdaptivityOptions &options);

  /** Solver options whose own error stays far below an adaptive tolerance. */
  SolverOptions
  suited_to(const AdaptivityOptions &adaptivity, SolverOptions options);

  /**
   * Adapts subdomains until a tolerance is met, for any kind of problem. All
   * functions are collective.
   */
  template <int dim>
  class AdaptiveLoop
  {
  public:
    /** Solves on some subdomains, and estimates the error. */
    using Solve = std::function<ErrorEstimate(const MortarCoupling<dim> &)>;

    /** The form's data are surveyed at their present time. */
    AdaptiveLoop(const MortarCoupling<dim> &start,
                 WeakForm<dim>              form,
                 const AdaptivityOptions   &options);

    /**
     * Adapt to the estimate of a similar problem on the starting subdomains,
     * if that is likely to save a cycle or many unknowns. It may be empty.
     */
    void
    anticipate(const ErrorEstimate &estimate);

    /**
     * The last call of `solve` is the one that meets the tolerance. Throws if
     * none can.
     */
    ErrorEstimate
    run(const Solve &solve);

    /** Add a solve to the statistics. */
    void
    count(const SolverStatistics &latest);

    /** The most iterations, the sums of the times, and the latest notes. */
    SolverStatistics statistics;

  private:
    /** Refine the adaptive spaces until they see the data. */
    void
    reveal_features(std::vector<Subdomain<dim>> &subdomains) const;

    /** Replace the subdomains by the next ones. Throws if that is of no use. */
    void
    refine(const ErrorEstimate &estimate);

    MortarCoupling<dim>     coupling;
    const WeakForm<dim>     form;
    const AdaptivityOptions options;
    /** One for each adaptive space. */
    std::vector<std::optional<FeatureSurvey<dim>>> surveys;
    /**
     * A run merges cells only once, so that the loop cannot go round in
     * circles.
     */
    bool coarsens = true;
  };
} // namespace dealii::Wavelets::internal

#endif
