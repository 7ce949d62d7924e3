#include <dealii_wavelets/base/exceptions.h>

#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/vector.h>

#if !DEAL_II_VERSION_GTE(9, 8, 0)
#  include <Epetra_MultiVector.h>

#  include <Teuchos_ParameterList.hpp>
#endif

#include <map>
#include <optional>

#include "lac/local_columns.h"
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
      SparseRows gathered;
      if (!communicator.is_serial())
        {
          std::vector<SparseRows::Triplet> entries;
          for (unsigned int i = 0; i < rows.m(); ++i)
            for (const auto &[j, value] : rows.row(i))
              entries.push_back({first_row + i, j, value});
          gathered = {rows.n(),
                      rows.n(),
                      communicator.gather(std::move(entries))};
        }
      const SparseRows &all = communicator.is_serial() ? rows : gathered;
      rhs.reinit(rows.n());
      for (unsigned int &place : places)
        place += first_row;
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

    /**
     * AMG wants all components of a node in consecutive rows. The missing ones,
     * which are constrained, get rows with only a diagonal entry.
     */
    SparseRows
    arrange_by_nodes(const SparseRows &rows, const Components &components)
    {
      const unsigned int                   n = components.count;
      std::map<unsigned int, unsigned int> nodes;
      for (unsigned int i = 0; i < rows.m(); ++i)
        {
          const unsigned int number = components.node_numbers[i];
          places[i] =
            n * nodes.try_emplace(number / n, nodes.size()).first->second +
            number % n;
        }
      const std::vector<unsigned int> offsets =
        communicator.offsets(n * nodes.size());
      const unsigned int first = offsets[communicator.rank];

      const LocalColumns        local(rows, first_row);
      std::vector<double>       columns(local.size());
      std::vector<unsigned int> sources(n * nodes.size(), rows.m());
      std::vector<double>       diagonals(nodes.size());
      for (unsigned int i = 0; i < rows.m(); ++i)
        {
          columns[i]               = first + places[i];
          sources[places[i]]       = i;
          diagonals[places[i] / n] = rows.el(i, first_row + i);
        }
      GhostExchange(communicator, rows.m(), local.ghosts)
        .update(columns.data());

      SparseRows result(offsets.back());
      for (const unsigned int i : sources)
        {
          if (i == rows.m())
            result.add(first + result.m(), diagonals[result.m() / n]);
          else
            for (const auto &[j, value] : rows.row(i))
              result.add(static_cast<unsigned int>(columns[local.position(j)]),
                         value);
          result.finish_row();
        }
      return result;
    }

    void
    set_up_amg(const SparseRows &rows,
               const Method      method,
               const Components &components)
    {
      AssertThrow(
        Utilities::MPI::job_supports_mpi(),
        ExcInvalidInput(
          "The preconditioner needs Trilinos's AMG for ",
          rows.n(),
          " unknowns, and that needs MPI. Create a "
          "Utilities::MPI::MPI_InitFinalize at the start of main()."));
      IndexSet           owned(rows.n());
      const unsigned int first =
        communicator.offsets(rows.m())[communicator.rank];
      owned.add_range(first, first + rows.m());
      std::vector<std::vector<double>> modes;
      for (const std::vector<double> &mode : components.modes)
        {
          modes.emplace_back(rows.m(), 0.);
          for (std::size_t i = 0; i < places.size(); ++i)
            modes.back()[places[i]] = mode[i];
        }
      export_matrix(rows, owned, communicator.handle, matrix.emplace());

      TrilinosWrappers::PreconditionAMG::AdditionalData data;
      // The coupled cycle multiplies whatever AMG leaves undone, so it pays to
      // do more here, and for a system more still. The threshold keeps
      // aggregates off jumps in the coefficient.
      const bool is_system       = components.count > 1;
      data.smoother_type         = "symmetric Gauss-Seidel";
      data.smoother_sweeps       = 1;
      data.n_cycles              = is_system ? 3 : 2;
      data.w_cycle               = is_system;
      data.aggregation_threshold = is_system ? 0.012 : 0.04;
      data.elliptic              = method == amg || method == spline_amg;
      if (method == spline_amg || method == nonsymmetric_spline_amg)
        {
          data.smoother_type = "ILU";
          data.n_cycles      = 1;
        }

#if DEAL_II_VERSION_GTE(9, 8, 0)
      data.constant_modes_values = modes;
      cycles.emplace().initialize(*matrix, data);
#else
      // Here deal.II's own options take only vectors of zeros and ones.
      Teuchos::ParameterList              options;
      std::unique_ptr<Epetra_MultiVector> unused;
      data.set_parameters(options, unused, *matrix);
      std::vector<double> all_modes;
      for (const std::vector<double> &mode : modes)
        all_modes.insert(all_modes.end(), mode.begin(), mode.end());
      // A process without rows needs a valid pointer too.
      all_modes.push_back(0);
      if (!modes.empty())
        options.set("PDE equations", static_cast<int>(components.count))
          .set("null space: type", "pre-computed")
          .set("null space: dimension", static_cast<int>(modes.size()))
          .set("null space: vectors", all_modes.data());
      cycles.emplace().initialize(*matrix, options);
#endif
      rhs.reinit(rows.m());
    }

    /** Whether repeating the cycles lowers a rough residual. */
    bool
    converges()
    {
      Vector<double> residual(rhs.size());
      Vector<double> image(rhs.size());
      for (unsigned int i = 0; i < residual.size(); ++i)
        residual[i] = std::sin(1. * i * i);
      std::array<double, 4> norms{};
      for (double &norm : norms)
        {
          cycles->vmult(rhs, residual);
          matrix->vmult(image, rhs);
          residual -= image;
          norm = communicator.sum(residual.norm_sqr());
        }
      return norms[3] < norms[2];
    }

    Communicator communicator;
    unsigned int first_row = 0;
    /** For each of this process's rows, its entry in `rhs` and `solution`. */
    std::vector<unsigned int> places;

    std::unique_ptr<SparseCholesky>                  cholesky;
    SparseDirectUMFPACK                              factors;
    std::optional<TrilinosWrappers::SparseMatrix>    matrix;
    std::optional<TrilinosWrappers::PreconditionAMG> cycles;
    Vector<double>                                   rhs;
    Vector<double>                                   solution;
  };

  SparseInverse::SparseInverse(const SparseRows   &rows,
                               const Method        method,
                               const Communicator &communicator,
                               const Components   &components)
    : implementation(std::make_shared<Implementation>())
  {
    implementation->communicator = communicator;
    implementation->places       = index_range(0, rows.m());
    implementation->first_row =
      communicator.offsets(rows.m())[communicator.rank];
    if (rows.n() == 0)
      return;
    if (method == factorisation)
      implementation->factorise(rows);
    else if (components.count == 1)
      implementation->set_up_amg(rows, method, components);
    else
      implementation->set_up_amg(
        implementation->arrange_by_nodes(rows, components), method, components);
    implementation->solution.reinit(implementation->rhs);

    // An incomplete factorisation can be unstable, as under strong anisotropy.
    if ((method == spline_amg || method == nonsymmetric_spline_amg) &&
        !implementation->converges())
      {
        const bool is_affordable =
          communicator.sum(static_cast<double>(rows.n_entries())) < 5e7;
        implementation.reset();
        *this = SparseInverse(rows,
                              is_affordable        ? factorisation :
                              method == spline_amg ? amg :
                                                     nonsymmetric_amg,
                              communicator,
                              components);
      }
  }

  void
  SparseInverse::apply(double *local_solution, const double *local_rhs) const
  {
    auto &[communicator,
           first_row,
           places,
           cholesky,
           factors,
           matrix,
           cycles,
           rhs,
           solution] = *implementation;
    rhs              = 0;
    for (std::size_t i = 0; i < places.size(); ++i)
      rhs[places[i]] = local_rhs[i];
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
    for (std::size_t i = 0; i < places.size(); ++i)
      local_solution[i] = solution[places[i]];
  }
} // namespace dealii::Wavelets::internal
