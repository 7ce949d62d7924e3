#include <dealii_wavelets/base/exceptions.h>

#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/vector.h>

#if !DEAL_II_VERSION_GTE(9, 7, 0)
#  include <Epetra_MultiVector.h>

#  include <Teuchos_ParameterList.hpp>
#endif

#include <optional>

#include "lac/matrix_export.h"
#include "lac/sparse_cholesky.h"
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
      const SparseRows all(rows.n(),
                           rows.n(),
                           communicator.gather(std::move(entries)));
      rhs.reinit(rows.n());
      cholesky = SparseCholesky::factorise(all);
      if (cholesky)
        return;

      SparsityPattern      pattern;
      SparseMatrix<double> whole;
      export_matrix(all, pattern, whole);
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
    set_up_amg(const SparseRows                       &rows,
               const bool                              is_symmetric,
               const std::vector<std::vector<double>> &modes)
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

      export_matrix(rows, owned, communicator.handle, matrix.emplace());

      TrilinosWrappers::PreconditionAMG::AdditionalData data;
      // The coupled cycle multiplies whatever AMG leaves undone, so it pays to
      // do more here. The threshold keeps aggregates off jumps in the
      // coefficient.
      data.smoother_type         = "symmetric Gauss-Seidel";
      data.smoother_sweeps       = 1;
      data.n_cycles              = 2;
      data.aggregation_threshold = modes.empty() ? 0.04 : 0.012;
      data.elliptic              = is_symmetric;
      if (getenv("TH"))
        data.aggregation_threshold = atof(getenv("TH")); // KNOB
      if (getenv("SW"))
        data.smoother_sweeps = atoi(getenv("SW")); // KNOB
      if (getenv("CY"))
        data.n_cycles = atoi(getenv("CY")); // KNOB
      if (getenv("WC"))
        data.w_cycle = true; // KNOB

#if DEAL_II_VERSION_GTE(9, 7, 0)
      data.constant_modes_values = modes;
      cycles.emplace().initialize(*matrix, data);
#else
      // Here deal.II's own options take only vectors of zeros and ones.
      Teuchos::ParameterList              options;
      std::unique_ptr<Epetra_MultiVector> unused;
      data.set_parameters(options, unused, *matrix);
      if (getenv("VB")) options.set("ML output", 10); // KNOB
      if (getenv("DF")) options.set("aggregation: damping factor", atof(getenv("DF"))); // KNOB
      if (getenv("CH")) options.set("smoother: type", "Chebyshev"); // KNOB
      std::vector<double> all_modes;
      for (const std::vector<double> &mode : modes)
        all_modes.insert(all_modes.end(), mode.begin(), mode.end());
      // A process without rows needs a valid pointer too.
      all_modes.push_back(0);
      if (!modes.empty())
        options.set("null space: type", "pre-computed")
          .set("null space: dimension", static_cast<int>(modes.size()))
          .set("null space: vectors", all_modes.data());
      cycles.emplace().initialize(*matrix, options);
#endif
      rhs.reinit(rows.m());
    }

    Communicator communicator;
    unsigned int first_row = 0;
    unsigned int n_rows    = 0;

    std::unique_ptr<SparseCholesky> cholesky;
    SparseDirectUMFPACK                              factors;
    std::optional<TrilinosWrappers::SparseMatrix>    matrix;
    std::optional<TrilinosWrappers::PreconditionAMG> cycles;
    Vector<double>                                   rhs;
    Vector<double>                                   solution;
  };

  SparseInverse::SparseInverse(const SparseRows   &rows,
                               const Method        method,
                               const Communicator &communicator,
                               const std::vector<std::vector<double>> &modes)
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
      implementation->set_up_amg(rows, method == amg, modes);
    implementation->solution.reinit(implementation->rhs);
  }

  void
  SparseInverse::apply(double *dst, const double *src) const
  {
    auto &[communicator,
           first_row,
           n_rows,
           cholesky,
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
        if (cholesky)
          cholesky->solve(solution.data(), rhs.data());
        else
          factors.vmult(solution, rhs);
      }
    std::copy_n(solution.begin() + first, n_rows, dst);
  }
} // namespace dealii::Wavelets::internal
