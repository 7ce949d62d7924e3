#include "problems/coarse_solver.h"
#include "problems/subsystem.h"

namespace dealii::Wavelets::internal
{
  CoarseSolver::CoarseSolver(const ConstrainedSystem &system,
                             const unsigned int       largest_factorisation,
                             const MeshLevels        &mesh_levels)
  {
    SparseRows matrix;
    {
      Subsystem whole(system, index_range(0, system.size()));
      free.assign(whole.free.begin(), whole.free.begin() + whole.n_owned);
      matrix = std::move(whole.matrix);
    }
    bpx.emplace(mesh_levels, free, matrix);
    const bool is_small =
      matrix.n() <= (mesh_levels.empty() ? largest_factorisation : 100000);
    exact = is_small && matrix.m() == free.size();
    inverse.emplace(matrix,
                    is_small ? SparseInverse::factorisation :
                               SparseInverse::amg,
                    system.numbering->communicator);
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
