#include "base/memory.h"
#include "solvers/cycle.h"

namespace dealii::Wavelets::internal
{
  MultilevelCycle::MultilevelCycle(
    const std::vector<std::shared_ptr<const Level>> &levels,
    CoarseSolve                                      coarse_solve,
    const bool                                       is_additive)
    : stages(levels.size())
    , coarse_solve(std::move(coarse_solve))
    , is_additive(is_additive)
  {
    for (std::size_t l = 0; l < levels.size(); ++l)
      {
        stages[l].level = levels[l];
        reinit_large(stages[l].coarse_rhs, levels[l]->coarse_size.value_or(0));
        reinit_large(stages[l].coarse_solution,
                     levels[l]->coarse_size.value_or(0));
      }
  }

  void
  MultilevelCycle::apply(double            *u,
                         const double      *rhs,
                         const unsigned int first_level) const
  {
    if (first_level == stages.size())
      return coarse_solve(u, rhs);
    const Stage &stage      = stages[first_level];
    const Level &level      = *stage.level;
    double      *coarse_rhs = level.coarse_size ? stage.coarse_rhs.data() : u;
    double *coarse_u = level.coarse_size ? stage.coarse_solution.data() : u;

    level.smooth_from_zero(u, rhs);
    level.restrict_residual(coarse_rhs,
                            is_additive ? rhs : level.compute_residual(u, rhs));
    apply(coarse_u, coarse_rhs, first_level + 1);
    level.add_prolongation(u, coarse_u);
    if (!is_additive)
      level.smooth(u, rhs);
  }
} // namespace dealii::Wavelets::internal
