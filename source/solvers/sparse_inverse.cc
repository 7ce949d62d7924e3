#include <dealii_wavelets/base/exceptions.h>

#include <deal.II/base/mpi.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/vector.h>

#include "solvers/sparse_inverse.h"

namespace dealii::Wavelets::internal
{
  struct SparseInverse::Implementation
  {
    SparseDirectUMFPACK                                factorisation;
    std::unique_ptr<TrilinosWrappers::PreconditionAMG> amg;
    Vector<double>                                     rhs;
    Vector<double>                                     solution;
  };

  SparseInverse::SparseInverse(const SparseRows &rows, const Method method)
    : implementation(std::make_shared<Implementation>())
  {
    if (rows.m() == 0)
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

    implementation->rhs.reinit(rows.m());
    implementation->solution.reinit(rows.m());
    if (method == factorisation)
      {
        implementation->factorisation.initialize(matrix);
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
    implementation->amg = std::make_unique<TrilinosWrappers::PreconditionAMG>();
    implementation->amg->initialize(matrix, data, 0.);
  }

  void
  SparseInverse::apply(std::vector<double> &values) const
  {
    auto &[factors, cycles, rhs, solution] = *implementation;
    std::copy(values.begin(), values.end(), rhs.begin());
    if (cycles)
      cycles->vmult(solution, rhs);
    else if (!values.empty())
      factors.vmult(solution, rhs);
    std::copy(solution.begin(), solution.end(), values.begin());
  }
} // namespace dealii::Wavelets::internal
