#include <deal.II/base/exceptions.h>

#include <boost/math/special_functions/binomial.hpp>

#include <map>

#include "basis/b_splines.h"
#include "lac/small_matrix.h"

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
      return (knot(k) + knot(k + 1)) / 2;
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
    arguments.fill(t * knots.width(cell));
    OnCell<> values = blossoms(cell, arguments, derivative);
    if (derivative > 0 && !knots.is_uniform())
      for (double &value : values)
        value *= std::pow(knots.width(cell), derivative);
    return values;
  }

  SparseRows
  BSplines::refinement_matrix() const
  {
    Assert(knots.is_uniform(), ExcInternalError());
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

    std::map<unsigned int, OnCell<OnCell<long double>>> cell_matrices;
    const auto cell_matrix = [&](const unsigned int cell) -> const auto &
    {
      const auto [entry, is_new] = cell_matrices.try_emplace(cell_type(cell));
      if (is_new)
        entry->second = cell_gram<long double>(cell, derivative);
      return entry->second;
    };

    SparseRows matrix(size());
    for (unsigned int k = 0; k < size(); ++k)
      {
        if (knots.is_uniform() && k > 2 * order && k + 2 * order < size())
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
  BSplines::values_at_points_of(const BSplines &other) const
  {
    SparseRows matrix(size());
    for (unsigned int i = 0; i < other.size(); ++i)
      {
        const double t =
          other.greville_point(i) * (1. * n_cells / other.n_cells);
        const unsigned int cell = cell_of(t);
        append_row(cell,
                   evaluate(cell, (t - knots[cell]) / knots.width(cell)),
                   order,
                   matrix);
      }
    return matrix;
  }

  BSplines::OnCell<long double>
  BSplines::coefficients_of_powers(const unsigned int k,
                                   const double       begin,
                                   const double       end) const
  {
    // For x^m it is the mean product of m different inner knots.
    OnCell<long double> sums{{1}};
    for (unsigned int i = 1; i < order; ++i)
      for (unsigned int m = i; m > 0; --m)
        sums[m] +=
          sums[m - 1] * (2.L * knot(k + i) - begin - end) / (end - begin);
    for (unsigned int m = 0; m < order; ++m)
      sums[m] /= boost::math::binomial_coefficient<double>(order - 1, m);
    return sums;
  }

  std::vector<std::pair<double, double>>
  BSplines::local_interpolation(const unsigned int k,
                                const double       begin,
                                const double       end) const
  {
    SmallMatrix<long double> blossoms(order, 1);
    std::copy_n(coefficients_of_powers(k, begin, end).begin(),
                order,
                &blossoms(0, 0));
    SmallMatrix<long double> powers(order, order);
    for (unsigned int i = 0; i < order; ++i)
      for (unsigned int m = 0; m < order; ++m)
        powers(m, i) =
          m == 0 ? 1 : powers(m - 1, i) * (2.L * i / (order - 1) - 1);
    const auto                             weights = powers.solve(blossoms);
    std::vector<std::pair<double, double>> rule(order);
    for (unsigned int i = 0; i < order; ++i)
      rule[i] = {begin + (end - begin) * i / (order - 1),
                 static_cast<double>(weights(i, 0))};
    return rule;
  }

  std::vector<std::pair<double, double>>
  BSplines::interpolation_within(const unsigned int k,
                                 const double       begin,
                                 const double       end) const
  {
    double lowest  = std::ceil(begin - 1e-6);
    double highest = std::floor(end + 1e-6);
    if (lowest >= highest)
      {
        lowest  = std::min(std::floor((begin + end) / 2), n_cells - 1.);
        highest = lowest + 1;
      }
    const double width =
      std::min<double>(interpolation_cells(), highest - lowest);
    const auto cell = static_cast<unsigned int>(
      std::clamp(knots.to_cells(greville_point(k) / n_cells) - (width - 1) / 2,
                 lowest,
                 highest - width));
    return local_interpolation(k,
                               knots[cell],
                               knots[cell + static_cast<unsigned int>(width)]);
  }
} // namespace dealii::Wavelets::internal
