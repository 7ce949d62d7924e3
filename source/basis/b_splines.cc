#include <boost/math/quadrature/gauss.hpp>

#include <map>

#include "basis/b_splines.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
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
      for (unsigned int i = 0; is_new && i < order; ++i)
        for (unsigned int j = 0; j < order; ++j)
          entry->second[i][j] = Gauss::integrate(
            [&](const long double t) {
              OnCell<long double> arguments;
              arguments.fill(t);
              const auto values = blossoms(cell, arguments, derivative);
              return values[i] * values[j];
            },
            0.L,
            1.L);
      return entry->second;
    };

    SparseRows matrix(size());
    for (unsigned int k = 0; k < size(); ++k)
      {
        const unsigned int                       first = knot(k);
        const unsigned int                       end   = knot(k + order);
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
