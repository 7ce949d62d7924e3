#include <algorithm>
#include <iterator>

#include "solvers/skeleton_smoother.h"

namespace dealii::Wavelets::internal
{
  SkeletonSmoother::SkeletonSmoother(
    const ConstrainedSystem         &system,
    std::vector<unsigned int>        side_dofs,
    const std::vector<unsigned int> &thin_blocks)
    : system(system)
  {
    for (const unsigned int b : thin_blocks)
      for (unsigned int i = 0; i < system.blocks[b].matrix->size(); ++i)
        side_dofs.push_back(system.blocks[b].offset + i);
    for (const SlaveRelation &relation : system.constraints.relations)
      side_dofs.insert(side_dofs.end(),
                       relation.slaves.begin(),
                       relation.slaves.end());
    std::sort(side_dofs.begin(), side_dofs.end());
    std::set_difference(side_dofs.begin(),
                        std::unique(side_dofs.begin(), side_dofs.end()),
                        system.fixed.begin(),
                        system.fixed.end(),
                        std::back_inserter(unknowns));

    rows                         = system.rows(unknowns);
    std::tie(free, distribution) = system.distribution_matrix(unknowns);
    matrix =
      distribution.transpose() * (rows.select_columns(unknowns) * distribution);
    for (unsigned int i = 0; i < matrix.m(); ++i)
      inverse_diagonal.push_back(1 / matrix.el(i, i));
    if (!thin_blocks.empty())
      inverse.emplace(matrix, SparseInverse::factorisation);
  }

  void
  SkeletonSmoother::relax(double *u, const std::vector<double> &residual) const
  {
    std::vector<double> correction(free.size(), 0.);
    const auto          step = [&](const unsigned int i) {
      correction[i] += inverse_diagonal[i] *
                       (residual[i] - matrix.row_times(i, correction.data()));
    };
    if (inverse)
      inverse->apply(correction = residual);
    else
      {
        for (unsigned int i = 0; i < free.size(); ++i)
          step(i);
        for (unsigned int i = free.size(); i-- > 0;)
          step(i);
      }

    for (unsigned int i = 0; i < free.size(); ++i)
      u[free[i]] += correction[i];
    system.constraints.distribute(u);
  }

  void
  SkeletonSmoother::add_correction(double *u, const double *residual) const
  {
    std::vector<double> local(free.size());
    for (unsigned int i = 0; i < free.size(); ++i)
      local[i] = residual[free[i]];
    relax(u, local);
  }

  void
  SkeletonSmoother::smooth(double *u, const double *rhs) const
  {
    std::vector<double> local(free.size(), 0.);
    for (unsigned int i = 0; i < unknowns.size(); ++i)
      distribution.add_row_to(i,
                              rhs[unknowns[i]] - rows.row_times(i, u),
                              local.data());
    relax(u, local);
  }

  void
  SkeletonSmoother::subtract_product(const ConstrainedSystem::Block &block,
                                     double                         *dst,
                                     const double                   *u) const
  {
    for (unsigned int i =
           std::lower_bound(unknowns.begin(), unknowns.end(), block.offset) -
           unknowns.begin();
         i < unknowns.size() &&
         unknowns[i] < block.offset + block.matrix->size();
         ++i)
      rows.add_row_to(i, -u[unknowns[i]], dst);
  }
} // namespace dealii::Wavelets::internal
