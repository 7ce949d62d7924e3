#include <algorithm>

#include "problems/skeleton_smoother.h"

namespace dealii::Wavelets::internal
{
  SkeletonSmoother::SkeletonSmoother(const ConstrainedSystem         &system,
                                     const std::vector<unsigned int> &positions,
                                     const unsigned int               n_sweeps)
    : system(system)

    , skeleton(system, positions)
    , exchange(system.numbering->communicator,
               skeleton.n_owned,
               skeleton.ghosts)
  {
    const SparseRows matrix = std::exchange(skeleton.matrix, SparseRows());
    if (n_sweeps == 0)
      inverse.emplace(matrix,
                      SparseInverse::factorisation,
                      system.numbering->communicator);
    else
      sweeps.emplace(matrix, system.numbering->communicator, n_sweeps);
  }

  void
  SkeletonSmoother::relax(std::vector<double> &values) const
  {
    values.resize(skeleton.n_owned);
    if (inverse)
      inverse->apply(values.data(), values.data());
    else
      sweeps->apply(values);
  }

  void
  SkeletonSmoother::add_correction(double *u, const double *residual) const
  {
    std::vector<double> local(skeleton.n_owned);
    for (unsigned int i = 0; i < local.size(); ++i)
      local[i] = residual[skeleton.free[i]];
    relax(local);
    for (unsigned int i = 0; i < skeleton.n_owned; ++i)
      u[skeleton.free[i]] += local[i];
  }

  void
  SkeletonSmoother::smooth(double *u, const double *rhs) const
  {
    std::vector<double> local(skeleton.free.size(), 0.);
    std::vector<double> products(skeleton.unknowns.size());
    skeleton.rows.vmult(products.data(), u);
    for (unsigned int i = 0; i < skeleton.unknowns.size(); ++i)
      skeleton.distribution.add_row_to(i,
                                       rhs[skeleton.unknowns[i]] - products[i],
                                       local.data());
    exchange.add_to_originals(local.data());
    relax(local);
    local.resize(skeleton.free.size());
    exchange.update(local.data());
    for (unsigned int i = 0; i < local.size(); ++i)
      u[skeleton.free[i]] += local[i];
    system.constraints.distribute(u);
  }

  void
  SkeletonSmoother::subtract_product(const ConstrainedSystem::Block &block,
                                     double                         *dst,
                                     const double                   *u) const
  {
    const std::vector<unsigned int> &unknowns = skeleton.unknowns;
    for (unsigned int i =
           std::lower_bound(unknowns.begin(), unknowns.end(), block.offset) -
           unknowns.begin();
         i < unknowns.size() &&
         unknowns[i] < block.offset + block.matrix->size();
         ++i)
      skeleton.rows.for_each_entry(
        i,
        [dst, factor = u[unknowns[i]]](const unsigned int column,
                                       const double       value) {
          dst[column] -= factor * value;
        });
  }
} // namespace dealii::Wavelets::internal
