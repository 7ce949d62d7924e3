#include <algorithm>
#include <iterator>

#include "solvers/coarse_solver.h"

namespace dealii::Wavelets::internal
{
  CoarseSolver::CoarseSolver(const ConstrainedSystem &system,
                             const unsigned int       largest_factorisation,
                             const MeshLevels        &mesh_levels)
  {
    const std::vector<unsigned int> all = index_range(0, system.size());
    std::vector<unsigned int>       unknowns;
    std::set_difference(all.begin(),
                        all.end(),
                        system.fixed.begin(),
                        system.fixed.end(),
                        std::back_inserter(unknowns));
    SparseRows distribution;
    std::tie(free, distribution) = system.distribution_matrix(unknowns);
    SparseRows rows =
      distribution.transpose() *
      (system.rows(unknowns).select_columns(unknowns) * distribution);
    bpx.emplace(mesh_levels, free, rows);
    const bool is_small =
      rows.m() <= (mesh_levels.empty() ? largest_factorisation : 100000);
    exact = is_small && rows.m() == free.size();
    inverse.emplace(rows,
                    is_small ? SparseInverse::factorisation :
                               SparseInverse::amg);
  }

  void
  CoarseSolver::add_solution(double *dst, const double *residual) const
  {
    std::vector<double> values(free.size());
    for (unsigned int i = 0; i < free.size(); ++i)
      values[i] = residual[free[i]];
    bpx->apply(values, [this](std::vector<double> &coarsest) {
      inverse->apply(coarsest);
    });
    for (unsigned int i = 0; i < free.size(); ++i)
      dst[free[i]] += values[i];
  }
} // namespace dealii::Wavelets::internal
