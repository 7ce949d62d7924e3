#include <numeric>

#include "space/box_splines.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  KroneckerInverse<dim>::KroneckerInverse(
    const std::array<SparseRows, dim> &factors)
  {
    for (unsigned int d = 0; d < dim; ++d)
      {
        solvers.emplace_back(factors[d]);
        extents[d] = factors[d].m();
      }
  }

  template <int dim>
  void
  KroneckerInverse<dim>::apply(double *values) const
  {
    for (unsigned int d = 0; d < dim; ++d)
      solvers[d].solve(values, product(extents, d), product(extents));
  }

  template <int dim>
  Index<dim>
  BoxSplines<dim>::extents() const
  {
    Index<dim> result;
    for (unsigned int d = 0; d < dim; ++d)
      result[d] = splines(d).size() - 2 * n_dropped[d];
    return result;
  }

  template <int dim>
  SparseRows
  BoxSplines<dim>::gram_matrix(const unsigned int d,
                               const unsigned int derivative) const
  {
    return splines(d)
      .gram_matrix(derivative,
                   derivative == 0 ? cell_size(d) : 1 / cell_size(d))
      .trim(n_dropped[d], n_dropped[d]);
  }

  template <int dim>
  std::vector<double>
  BoxSplines<dim>::integrals(const unsigned int d) const
  {
    std::vector<double> result(extents()[d]);
    for (unsigned int k = 0; k < result.size(); ++k)
      result[k] = cell_size(d) * splines(d).integral(k + n_dropped[d]);
    return result;
  }

  template <int dim>
  std::vector<double>
  BoxSplines<dim>::shares() const
  {
    std::vector<double> result = {1.};
    for (unsigned int d = 0; d < dim; ++d)
      {
        const std::vector<double> own = integrals(d);
        const double        total = std::accumulate(own.begin(), own.end(), 0.);
        std::vector<double> extended;
        extended.reserve(result.size() * own.size());
        for (const double integral : own)
          for (const double share : result)
            extended.push_back(share * integral / total);
        result = std::move(extended);
      }
    return result;
  }

  template <int dim>
  TensorProduct<dim>
  BoxSplines<dim>::mass() const
  {
    return tensor_product(
      [this](const unsigned int d) { return gram_matrix(d, 0); });
  }

  template <int dim>
  KroneckerSum<dim>
  BoxSplines<dim>::laplacian(const double shift) const
  {
    return {mass().factors, tensor_product([&](const unsigned int d) {
                              return gram_matrix(d, 1).plus(d == 0 ? shift : 0,
                                                            gram_matrix(d, 0));
                            }).factors};
  }

  template <int dim>
  TensorProduct<dim>
  BoxSplines<dim>::selection(const bool transposed) const
  {
    return tensor_product([&](const unsigned int d) {
      return SparseRows::identity(splines(d).size())
        .trim(transposed ? 0 : n_dropped[d], transposed ? n_dropped[d] : 0);
    });
  }

  template <int dim>
  double
  BoxSplines<dim>::evaluate(const double     *coefficients,
                            const Point<dim> &point,
                            const Index<dim> &derivatives) const
  {
    Index<dim>                          cell;
    std::array<BSplines::OnCell<>, dim> values;
    double                              scale = 1;
    for (unsigned int d = 0; d < dim; ++d)
      {
        const double t = (point[d] - corner[d]) / cell_size(d);
        cell[d]        = splines(d).cell_of(t);
        values[d] = splines(d).evaluate(cell[d], t - cell[d], derivatives[d]);
        scale *= std::pow(cell_size(d), derivatives[d]);
      }
    const Index<dim> sizes = extents();
    coefficients += flatten(cell, sizes);
    double sum = 0;
    for_each_index(orders, [&](const Index<dim> &local) {
      double term = coefficients[flatten(local, sizes)];
      for (unsigned int d = 0; d < dim; ++d)
        term *= values[d][local[d]];
      sum += term;
    });
    return sum / scale;
  }

  template <int dim>
  std::vector<double>
  BoxSplines<dim>::sample(const double     *coefficients,
                          const Index<dim> &n_intervals) const
  {
    const auto          evaluation = tensor_product([&](const unsigned int d) {
      SparseRows matrix(splines(d).size());
      for (unsigned int i = 0; i <= n_intervals[d]; ++i)
        {
          const double       t = 1. * i / n_intervals[d] * splines(d).n_cells;
          const unsigned int cell = splines(d).cell_of(t);
          const auto         values = splines(d).evaluate(cell, t - cell);
          for (unsigned int k = 0; k < orders[d]; ++k)
            matrix.add(cell + k, values[k]);
          matrix.finish_row();
        }
      return matrix;
    });
    std::vector<double> values(product(evaluation.output_extents()));
    evaluation.vmult(values.data(), coefficients);
    return values;
  }

  template class KroneckerInverse<1>;
  template class KroneckerInverse<2>;
  template class KroneckerInverse<3>;
  template struct BoxSplines<1>;
  template struct BoxSplines<2>;
  template struct BoxSplines<3>;
} // namespace dealii::Wavelets::internal
