#include <dealii_wavelets/base/exceptions.h>

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/vector.h>

#include <optional>

#include "lac/envelope_cholesky.h"
#include "lac/sparse_inverse.h"

namespace dealii::Wavelets::internal
{
  struct SparseInverse::Implementation
  {
    /** Every process factorises the whole matrix. */
    void
    factorise(const SparseRows &rows)
    {
      std::vector<SparseRows::Triplet> entries;
      for (unsigned int i = 0; i < rows.m(); ++i)
        for (const auto &[j, value] : rows.row(i))
          entries.push_back({first_row + i, j, value});
      entries = communicator.gather(std::move(entries));
      rhs.reinit(rows.n());
      thin = EnvelopeCholesky::factorise({rows.n(), rows.n(), entries});
      if (thin)
        return;

      std::vector<unsigned int> lengths(rows.n(), 0);
      for (const auto &entry : entries)
        ++lengths[entry.row];
      SparsityPattern pattern(rows.n(), lengths);
      for (const auto &entry : entries)
        pattern.add(entry.row, entry.column);
      pattern.compress();
      SparseMatrix<double> whole(pattern);
      for (const auto &[i, j, value] : entries)
        whole.set(i, j, value);
      try
        {
          factors.initialize(whole);
        }
      catch (const SparseDirectUMFPACK::ExcUMFPACKError &error)
        {
          // deal.II throws one type for all failures. Only its text has
          // UMFPACK's status, which is -1 for a lack of memory.
          std::ostringstream text;
          error.print_info(text);
          if (text.str().find("status -1.") != std::string::npos)
            throw std::bad_alloc();
          throw;
        }
    }

    void
    set_up_amg(const SparseRows &rows)
    {
      AssertThrow(
        Utilities::MPI::job_supports_mpi(),
        ExcInvalidInput(
          "The preconditioner needs Trilinos's AMG for ",
          rows.n(),
          " unknowns, and that needs MPI. Create a "
          "Utilities::MPI::MPI_InitFinalize at the start of main()."));
      IndexSet owned(rows.n());
      owned.add_range(first_row, first_row + rows.m());

      std::vector<types::global_dof_index> columns;
      std::vector<double>                  values;
      const auto split_row = [&](const unsigned int i) {
        columns.clear();
        values.clear();
        for (const auto &[j, value] : rows.row(i))
          {
            columns.push_back(j);
            values.push_back(value);
          }
      };

      DynamicSparsityPattern pattern(owned);
      for (unsigned int i = 0; i < rows.m(); ++i)
        {
          split_row(i);
          pattern.add_entries(first_row + i,
                              columns.begin(),
                              columns.end(),
                              true);
        }
      matrix.emplace().reinit(owned, pattern, communicator.handle);
      pattern.reinit(0, 0);
      for (unsigned int i = 0; i < rows.m(); ++i)
        {
          split_row(i);
          matrix->set(first_row + i, columns, values);
        }
      matrix->compress(VectorOperation::insert);

      TrilinosWrappers::PreconditionAMG::AdditionalData data;
      // The coupled cycle multiplies whatever AMG leaves undone, so it pays to
      // do more here. The threshold keeps aggregates off jumps in the
      // coefficient.
      data.smoother_type         = "symmetric Gauss-Seidel";
      data.smoother_sweeps       = 1;
      data.n_cycles              = 2;
      data.aggregation_threshold = 0.04;
      cycles.emplace().initialize(*matrix, data);
      rhs.reinit(rows.m());
    }

    Communicator communicator;
    unsigned int first_row = 0;
    unsigned int n_rows    = 0;

    std::optional<EnvelopeCholesky>                  thin;
    SparseDirectUMFPACK                              factors;
    std::optional<TrilinosWrappers::SparseMatrix>    matrix;
    std::optional<TrilinosWrappers::PreconditionAMG> cycles;
    Vector<double>                                   rhs;
    Vector<double>                                   solution;
  };

  SparseInverse::SparseInverse(const SparseRows   &rows,
                               const Method        method,
                               const Communicator &communicator)
    : implementation(std::make_shared<Implementation>())
  {
    implementation->communicator = communicator;
    implementation->n_rows       = rows.m();
    implementation->first_row =
      communicator.offsets(rows.m())[communicator.rank];
    if (rows.n() == 0)
      return;
    if (method == factorisation)
      implementation->factorise(rows);
    else
      implementation->set_up_amg(rows);
    implementation->solution.reinit(implementation->rhs);
  }

  void
  SparseInverse::apply(double *dst, const double *src) const
  {
    auto &[communicator,
           first_row,
           n_rows,
           thin,
           factors,
           matrix,
           cycles,
           rhs,
           solution]         = *implementation;
    const unsigned int first = cycles ? 0 : first_row;
    rhs                      = 0;
    std::copy_n(src, n_rows, rhs.begin() + first);
    if (cycles)
      cycles->vmult(solution, rhs);
    else if (rhs.size() > 0)
      {
        communicator.sum({rhs.data(), rhs.size()});
        if (thin)
          thin->solve(solution.data(), rhs.data());
        else
          factors.vmult(solution, rhs);
      }
    std::copy_n(solution.begin() + first, n_rows, dst);
  }
} // namespace dealii::Wavelets::internal
