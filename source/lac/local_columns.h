#ifndef dealii_wavelets_lac_local_columns_h
#define dealii_wavelets_lac_local_columns_h

#include <map>

#include "lac/sparse_rows.h"
#include "parallel/ghost_exchange.h"

namespace dealii::Wavelets::internal
{
  /**
   * Positions for the columns that one process's rows of a square matrix use:
   * first the owned ones, and then the ghosts.
   */
  class LocalColumns
  {
  public:
    /** The process has consecutive rows, from `first_row` on. */
    LocalColumns(const SparseRows &rows, const unsigned int first_row)
      : first_row(first_row)
      , n_owned(rows.m())
    {
      for (unsigned int i = 0; i < rows.m(); ++i)
        for (const auto &entry : rows.row(i))
          if (!is_owned(entry.column) &&
              positions.try_emplace(entry.column, size()).second)
            ghosts.push_back({entry.column, size()});
    }

    unsigned int
    size() const
    {
      return n_owned + ghosts.size();
    }

    bool
    is_owned(const unsigned int column) const
    {
      return column - first_row < n_owned;
    }

    unsigned int
    position(const unsigned int column) const
    {
      return is_owned(column) ? column - first_row : positions.at(column);
    }

    std::vector<GhostExchange::Ghost> ghosts;

  private:
    unsigned int                         first_row;
    unsigned int                         n_owned;
    std::map<unsigned int, unsigned int> positions;
  };
} // namespace dealii::Wavelets::internal

#endif
