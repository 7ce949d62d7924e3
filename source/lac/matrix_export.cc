#include <deal.II/lac/dynamic_sparsity_pattern.h>

#include "lac/matrix_export.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** Call `f(row, columns, values)`. */
    template <typename Function>
    void
    for_each_split_row(const SparseRows &rows,
                       const IndexSet   &owned,
                       const Function   &f)
    {
      std::vector<types::global_dof_index> columns;
      std::vector<double>                  values;
      unsigned int                         i = 0;
      for (const auto row : owned)
        {
          columns.clear();
          values.clear();
          for (const auto &[column, value] : rows.row(i++))
            {
              columns.push_back(column);
              values.push_back(value);
            }
          f(row, columns, values);
        }
    }

    template <typename MatrixType, typename Reinit>
    void
    fill_matrix(const SparseRows &rows,
                const IndexSet   &owned,
                MatrixType       &matrix,
                const Reinit     &reinit)
    {
      {
        DynamicSparsityPattern pattern(owned.size(),
                                       rows.m() == owned.size() ? rows.n() :
                                                                  owned.size(),
                                       owned);
        for_each_split_row(
          rows, owned, [&](const auto row, const auto &columns, const auto &) {
            pattern.add_entries(row, columns.begin(), columns.end(), true);
          });
        reinit(pattern);
      }
      for_each_split_row(rows,
                         owned,
                         [&](const auto  row,
                             const auto &columns,
                             const auto &values) {
                           matrix.set(row, columns, values);
                         });
      matrix.compress(VectorOperation::insert);
    }
  } // namespace

  void
  export_matrix(const SparseRows     &rows,
                SparsityPattern      &pattern,
                SparseMatrix<double> &matrix)
  {
    fill_matrix(rows,
                complete_index_set(rows.m()),
                matrix,
                [&](const DynamicSparsityPattern &entries) {
                  matrix.clear();
                  pattern.copy_from(entries);
                  matrix.reinit(pattern);
                });
  }

  void
  export_matrix(const SparseRows               &rows,
                const IndexSet                 &owned,
                MPI_Comm                        communicator,
                TrilinosWrappers::SparseMatrix &matrix)
  {
    fill_matrix(rows,
                owned,
                matrix,
                [&](const DynamicSparsityPattern &entries) {
                  matrix.reinit(owned,
                                entries.n_cols() == owned.size() ?
                                  owned :
                                  complete_index_set(entries.n_cols()),
                                entries,
                                communicator);
                });
  }
} // namespace dealii::Wavelets::internal
