#include <boost/math/quadrature/gauss.hpp>

#include <map>

#include "basis/b_splines.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** Append row i once more, one column further right. */
    void
    repeat_row(SparseRows &matrix, const unsigned int i)
    {
      for (std::size_t k = 0; k < matrix.row(i).size(); ++k)
        matrix.add(matrix.row(i)[k].column + 1, matrix.row(i)[k].value);
      matrix.finish_row();
    }

    template <typename Values>
    void
    append_row(const unsigned int cell,
               const Values      &values,
               const unsigned int order,
               SparseRows        &matrix)
    {
      for (unsigned int k = 0; k < order; ++k)
        matrix.add(cell + k, static_cast<double>(values[k]));
      matrix.finish_row();
    }
  } // namespace

  double
  BSplines::greville_point(const unsigned int k) const
  {
    if (order == 1)
      return k + 0.5;
    double sum = 0;
    for (unsigned int i = 1; i < order; ++i)
      sum += knot(k + i);
    return sum / (order - 1);
  }

  BSplines::OnCell<>
  BSplines::evaluate(const unsigned int cell,
                     const double       t,
                     const unsigned int derivative) const
  {
    OnCell<> arguments;
    arguments.fill(t);
    return blossoms(cell, arguments, derivative);
  }

  SparseRows
  BSplines::refinement_matrix() const
  {
    SparseRows matrix(size());
    for (unsigned int i = 0; i < size() + n_cells; ++i)
      {
        // Away from the ends, the rows repeat.
        if (i >= 2 * order + 2 && i + order < 2 * n_cells)
          {
            repeat_row(matrix, i - 2);
            continue;
          }
        const auto [cell, weights] = refinement_row<long double>(i);
        append_row(cell, weights, order, matrix);
      }
    return matrix;
  }

  SparseRows
  BSplines::gram_matrix(const unsigned int derivative,
                        const double       factor) const
  {
    using Gauss = boost::math::quadrature::gauss<long double, 7>;
    std::map<unsigned int, OnCell<OnCell<long double>>> cell_matrices;
    const auto cell_matrix = [&](const unsigned int cell) -> const auto &
    {
      const auto [entry, is_new] = cell_matrices.try_emplace(cell_type(cell));
      for (unsigned int q = 0; is_new && q < 7; ++q)
        {
          // Boost lists the nodes of [-1, 1] from the centre on.
          const unsigned int  node = (q + 1) / 2;
          OnCell<long double> arguments;
          arguments.fill((1 + (q % 2 == 0 ? 1 : -1) * Gauss::abscissa()[node]) /
                         2);
          const auto values = blossoms(cell, arguments, derivative);
          for (unsigned int i = 0; i < order; ++i)
            for (unsigned int j = 0; j < order; ++j)
              entry->second[i][j] +=
                Gauss::weights()[node] / 2 * (values[i] * values[j]);
        }
      return entry->second;
    };

    SparseRows matrix(size());
    for (unsigned int k = 0; k < size(); ++k)
      {
        if (k > 2 * order && k + 2 * order < size())
          {
            repeat_row(matrix, k - 1);
            continue;
          }
        const unsigned int                       first = knot_inside(k);
        const unsigned int                       end   = knot_inside(k + order);
        std::array<long double, 2UL * max_order> row{};
        for (unsigned int cell = first; cell < end; ++cell)
          {
            const auto &local = cell_matrix(cell)[k - cell];
            for (unsigned int j = 0; j < order; ++j)
              row[cell - first + j] += local[j];
          }
        for (unsigned int j = 0; j + 1 < end - first + order; ++j)
          matrix.add(first + j, static_cast<double>(factor * row[j]));
        matrix.finish_row();
      }
    return matrix;
  }

  SparseRows
  BSplines::evaluation_matrix(const double       t,
                              const unsigned int derivative) const
  {
    SparseRows matrix(size());
    for (unsigned int cell = 0; cell < n_cells; ++cell)
      append_row(cell, evaluate(cell, t, derivative), order, matrix);
    return matrix;
  }

  SparseRows
  BSplines::difference_matrix(const double factor) const
  {
    SparseRows matrix(size() + 1);
    for (unsigned int k = 0; k < size(); ++k)
      {
        matrix.add(k, -factor / integral(k));
        matrix.add(k + 1, factor / integral(k));
        matrix.finish_row();
      }
    return matrix;
  }

  SparseRows
  BSplines::collocation_matrix() const
  {
    SparseRows matrix(size());
    for (unsigned int i = 0; i < size(); ++i)
      {
        const unsigned int cell = cell_of(greville_point(i));
        append_row(cell,
                   evaluate(cell, greville_point(i) - cell),
                   order,
                   matrix);
      }
    return matrix;
  }
} // namespace dealii::Wavelets::internal
