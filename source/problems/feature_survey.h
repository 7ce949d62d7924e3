#ifndef dealii_wavelets_problems_feature_survey_h
#define dealii_wavelets_problems_feature_survey_h

#include "forms/weak_form.h"
#include "parallel/communicator.h"
#include "space/spline_tree.h"

namespace dealii::Wavelets::internal
{
  /**
   * Finds the leaves of an adaptive space whose quadrature misses a feature of
   * the loads or coefficients. An estimate knows only what quadrature points
   * have seen, so a narrow source between them would never be found. The data
   * are therefore sampled once on a fine lattice, and their range in each leaf
   * is compared with that at the leaf's own points.
   */
  template <int dim>
  class FeatureSurvey
  {
  public:
    /**
     * The samples are at most `spacing` apart. A feature lower than `tolerance`
     * times a load's mean size, or a coefficient's local one, is ignored. The
     * form must outlive the survey.
     */
    FeatureSurvey(const SplineTree<dim> &tree,
                  const WeakForm<dim>   &form,
                  double                 spacing,
                  double                 tolerance);

    /** The leaves that miss something, in any tree on the same coarse space. */
    std::vector<unsigned int>
    blind_leaves(const SplineTree<dim> &tree) const;

  private:
    struct Range
    {
      void
      include(const double low, const double high)
      {
        lowest  = std::min(lowest, low);
        highest = std::max(highest, high);
      }

      double lowest  = HUGE_VAL;
      double highest = -HUGE_VAL;
    };

    /** One component of a datum that varies. */
    struct Survey
    {
      Datum<dim> datum;
      bool       is_load;
      /** The mean of its absolute values. */
      double size = 0;
      /**
       * For each level, the range of the samples in each cell of its whole
       * grid.
       */
      std::vector<std::vector<Range>> ranges = {};
    };

    /** Sample a datum 2^dim times in each cell of the last of the `grids`. */
    void
    add(const SplineTree<dim> &tree, Survey survey);

    double                  tolerance;
    std::vector<Index<dim>> grids;
    std::vector<Survey>     surveys;
  };
} // namespace dealii::Wavelets::internal

#endif
