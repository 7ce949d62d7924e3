#include <deal.II/lac/sparse_direct.h>

#include "lac/sparse_inverse.h"
#include "problems/coarse_solver.h"
#include "problems/subsystem.h"
#include "solvers/rounding.h"

namespace dealii::Wavelets::internal
{
  CoarseSolver::CoarseSolver(
    std::shared_ptr<const ConstrainedSystem> new_system,
    const AdditionalData                    &data)
    : system(std::move(new_system))
  {
    SparseRows matrix;
    {
      Subsystem whole(*system, index_range(0, system->size()));
      free.assign(whole.free.begin(), whole.free.begin() + whole.n_owned);
      matrix = std::move(whole.matrix);
    }
    const auto levels = make_bpx_levels(data.mesh_levels, free, matrix);
    const bool is_small =
      matrix.n() <=
      (data.mesh_levels.empty() ? data.largest_factorisation : 100000);
    exact = is_small && matrix.m() == free.size();
    std::vector<std::vector<double>> modes(data.modes.size());
    for (std::size_t m = 0; m < modes.size(); ++m)
      for (const unsigned int i : free)
        modes[m].push_back(data.modes[m][i]);
    try
      {
        const SparseInverse coarsest(matrix,
                                     is_small ? SparseInverse::factorisation :
                                     data.is_symmetric ?
                                                SparseInverse::amg :
                                                SparseInverse::nonsymmetric_amg,
                                     system->numbering->communicator,
                                     modes);
        inverse = MultilevelCycle(
          levels,
          [coarsest](double *u, const double *rhs) { coarsest.apply(u, rhs); },
          true);
      }
    catch (const SparseDirectUMFPACK::ExcUMFPACKError &)
      {
        throw singular_form();
      }
  }

  void
  CoarseSolver::operator()(double *u, const double *residual) const
  {
    std::vector<double> rhs(free.size());
    std::vector<double> solution(free.size());
    for (unsigned int i = 0; i < free.size(); ++i)
      rhs[i] = residual[free[i]];
    inverse.apply(solution.data(), rhs.data());
    std::fill_n(u, system->size(), 0.);
    for (unsigned int i = 0; i < free.size(); ++i)
      u[free[i]] = solution[i];
    system->distribute(u);
  }
} // namespace dealii::Wavelets::internal
