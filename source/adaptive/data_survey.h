#ifndef dealii_wavelets_adaptive_data_survey_h
#define dealii_wavelets_adaptive_data_survey_h

#include <set>

#include "adaptive/body_cells.h"
#include "adaptive/body_form.h"

namespace dealii::Wavelets::internal
{
  /**
   * The cells that a tree must refine so that its quadrature sees the data of a
   * problem.
   *
   * Adaptivity follows the solution, and the solution knows only what the
   * quadrature points of the present cells have seen. A narrow load, support or
   * layer between those points would never be found. So the data are sampled at
   * the finest spacing, along the whole boundary and along some rows and
   * columns of the finest grid. A cell is refined if its own points
   * misrepresent those samples, and its children are then examined in the same
   * way. The work is in proportion to the width of the finest grid, not to its
   * area.
   */
  class DataSurvey
  {
  public:
    /** Every process does the same work. */
    DataSurvey(const HatGrid &grid, const Body &body, const BodyForm &form);

    /**
     * For each cell of a tree, all components if it must be refined, and else
     * none.
     */
    std::vector<Components>
    required_refinement(const HatTree &tree) const;

    /** The work is bounded by sampling no direction more finely than this. */
    static constexpr unsigned int max_samples = 1U << 20U;

  private:
    std::set<std::pair<std::uint64_t, unsigned int>> refined;
  };
} // namespace dealii::Wavelets::internal

#endif
