#include <dealii_wavelets/base/exceptions.h>

#include <deal.II/base/mpi.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/vector.h>

#include "solvers/coarse_solver.h"

namespace dealii::Wavelets::internal
{
  struct CoarseSolver::Inverse
  {
    SparseDirectUMFPACK                                factorisation;
    std::unique_ptr<TrilinosWrappers::PreconditionAMG> amg;
    Vector<double>                                     rhs;
    Vector<double>                                     solution;
  };

  CoarseSolver::CoarseSolver(const ConstrainedSystem &system,
                             const unsigned int       largest_factorisation)
    : inverse(std::make_shared<Inverse>())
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
    const SparseRows rows =
      distribution.transpose() *
      (system.rows(unknowns).select_columns(unknowns) * distribution);
    exact = free.size() <= largest_factorisation;
    if (free.empty())
      return;

    std::vector<unsigned int> lengths(rows.m());
    for (unsigned int i = 0; i < rows.m(); ++i)
      lengths[i] = rows.row(i).size();
    SparsityPattern pattern(rows.m(), lengths);
    for (unsigned int i = 0; i < rows.m(); ++i)
      for (const auto &entry : rows.row(i))
        pattern.add(i, entry.column);
    pattern.compress();
    SparseMatrix<double> matrix(pattern);
    for (unsigned int i = 0; i < rows.m(); ++i)
      for (const auto &[j, value] : rows.row(i))
        matrix.set(i, j, value);

    inverse->rhs.reinit(rows.m());
    inverse->solution.reinit(rows.m());
    if (exact)
      {
        inverse->factorisation.initialize(matrix);
        return;
      }

    AssertThrow(Utilities::MPI::job_supports_mpi(),
                ExcInvalidInput(
                  "The preconditioner needs Trilinos's AMG for ",
                  rows.m(),
                  " unknowns, and that needs MPI. Create a "
                  "Utilities::MPI::MPI_InitFinalize at the start of main()."));
    TrilinosWrappers::PreconditionAMG::AdditionalData data;
    // The coupled cycle multiplies whatever AMG leaves undone, so it pays to do
    // more here. The threshold keeps aggregates off jumps in the coefficient.
    data.smoother_type         = "symmetric Gauss-Seidel";
    data.smoother_sweeps       = 1;
    data.n_cycles              = 2;
    data.aggregation_threshold = 0.04;
    inverse->amg = std::make_unique<TrilinosWrappers::PreconditionAMG>();
    inverse->amg->initialize(matrix, data, 0.);
  }

  void
  CoarseSolver::add_solution(double *dst, const double *residual) const
  {
    if (free.empty())
      return;
    for (unsigned int i = 0; i < free.size(); ++i)
      inverse->rhs[i] = residual[free[i]];
    if (exact)
      inverse->factorisation.vmult(inverse->solution, inverse->rhs);
    else
      inverse->amg->vmult(inverse->solution, inverse->rhs);
    for (unsigned int i = 0; i < free.size(); ++i)
      dst[free[i]] += inverse->solution[i];
  }
} // namespace dealii::Wavelets::internal
