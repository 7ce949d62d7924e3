#include <map>
#include <mutex>

#include "basis/long_line.h"
#include "lac/small_matrix.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * The weights that give unknown k of the least-squares solution, for some
     * rows and columns of a matrix.
     */
    std::vector<double>
    least_squares_weights(const SparseRows  &rows,
                          const unsigned int first_column,
                          const unsigned int n_columns,
                          const unsigned int k)
    {
      SmallMatrix<long double> matrix(rows.m(), n_columns);
      for (unsigned int i = 0; i < rows.m(); ++i)
        for (unsigned int j = 0; j < n_columns; ++j)
          matrix(i, j) = rows.el(i, first_column + j);
      SmallMatrix<long double> unit(n_columns, 1);
      unit(k - first_column, 0) = 1;
      const auto weights = matrix * (matrix.transpose() * matrix).solve(unit);
      return {&weights(0, 0), &weights(0, 0) + rows.m()};
    }
  } // namespace

  LongLine::Rules::Rules(const BSplines &window)
  {
    const SparseRows to_fine = window.refinement_matrix();
    for (unsigned int i = 0; i < to_fine.m(); ++i)
      {
        refinement.push_back({to_fine.row(i).front().column, {}});
        for (const auto &entry : to_fine.row(i))
          refinement.back().weights.push_back(entry.value);
      }

    const unsigned int order = window.order;
    SparseRows         to_points(window.size());
    for (unsigned int i = 0; i <= 2 * window.n_cells; ++i)
      {
        const unsigned int cell   = window.cell_of(i / 2.);
        const auto         values = window.evaluate(cell, i / 2. - cell);
        for (unsigned int j = 0; j < order; ++j)
          to_points.add(cell + j, values[j]);
        to_points.finish_row();
      }

    for (unsigned int k = 0; k < window.size(); ++k)
      {
        const auto make_rule = [&](const SparseRows  &matrix,
                                   const unsigned int first,
                                   const unsigned int n_cells) -> StoredRule {
          if (k == 0 || k + 1 == window.size())
            return {k == 0 ? 0 : matrix.m() - 1, {1.}};
          const unsigned int n_rows =
            matrix.m() - 2 * (window.n_cells - n_cells);
          return {2 * first,
                  least_squares_weights(matrix.select_rows(index_range(
                                          2 * first, 2 * first + n_rows)),
                                        first,
                                        n_cells + order - 1,
                                        k)};
        };
        const unsigned int first = window.knot_inside(k);
        coarsening.push_back(
          make_rule(to_fine, first, window.knot_inside(k + order) - first));
        const unsigned int n_cells = std::min(order, window.n_cells);
        fit.push_back(make_rule(to_points,
                                std::min(first, window.n_cells - n_cells),
                                n_cells));
      }
  }

  LongLine::LongLine(const unsigned int order, const std::int64_t n_cells)
    : n_cells(n_cells)
    , window(order, Knots(std::min<std::int64_t>(n_cells, 2 * order + 1)))
  {
    static std::map<std::pair<unsigned int, unsigned int>, Rules> known;
    static std::mutex                                             mutex;
    const std::lock_guard                                         lock(mutex);
    rules = &known.try_emplace({order, window.n_cells}, window).first->second;
  }
} // namespace dealii::Wavelets::internal
