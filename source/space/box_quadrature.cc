#include <deal.II/base/polynomial.h>

#include "space/box_quadrature.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  BoxQuadrature<dim>::BoxQuadrature(const BoxSplines<dim> &box,
                                    const unsigned int     n_points)
    : box(box)
  {
    for (const GaussPoint &point : gauss_points(n_points, 0, 1))
      rule.push_back(point);
    for (unsigned int d = 0; d < dim; ++d)
      extents[d] = n_points * n_cells(d);

    weights = {1.};
    for (unsigned int d = 0; d < dim; ++d)
      {
        std::vector<double> extended;
        extended.reserve(weights.size() * extents[d]);
        for (unsigned int i = 0; i < extents[d]; ++i)
          for (const double weight : weights)
            extended.push_back(weight * rule[i / n_cells(d)].weight *
                               box.cell_size(d));
        weights = std::move(extended);
      }
  }

  template <int dim>
  unsigned int
  BoxQuadrature<dim>::n_cells(const unsigned int d) const
  {
    return d + 1 < dim ? box.splines(d).n_cells : 1;
  }

  template <int dim>
  SparseRows
  BoxQuadrature<dim>::evaluation(const unsigned int d,
                                 const unsigned int layer,
                                 const unsigned int derivative) const
  {
    SparseRows matrix(n_cells(d) + box.orders[d] - 1);
    for (const GaussPoint &point : rule)
      for (unsigned int cell = 0; cell < n_cells(d); ++cell)
        {
          const auto values =
            box.splines(d).evaluate(d + 1 < dim ? cell : layer,
                                    point.position,
                                    derivative);
          for (unsigned int k = 0; k < box.orders[d]; ++k)
            matrix.add(cell + k,
                       derivative == 0 ? values[k] :
                                         values[k] / box.cell_size(d));
          matrix.finish_row();
        }
    return matrix;
  }

  template <int dim>
  SparseRows
  BoxQuadrature<dim>::differentiation(const unsigned int d) const
  {
    std::vector<Point<1>> nodes;
    for (const GaussPoint &point : rule)
      nodes.emplace_back(point.position);
    const auto lagrange = Polynomials::generate_complete_Lagrange_basis(nodes);
    SparseRows matrix(extents[d]);
    for (unsigned int i = 0; i < extents[d]; ++i)
      {
        for (unsigned int k = 0; k < rule.size(); ++k)
          {
            std::array<double, 2> values{};
            lagrange[k].value(rule[i / n_cells(d)].position, 1, values.data());
            matrix.add(k * n_cells(d) + i % n_cells(d),
                       values[1] / box.cell_size(d));
          }
        matrix.finish_row();
      }
    return matrix;
  }

  template <int dim>
  std::vector<double>
  BoxQuadrature<dim>::sample(const Integrand   &function,
                             const unsigned int layer) const
  {
    std::array<std::vector<double>, dim> coordinates;
    for (unsigned int d = 0; d < dim; ++d)
      for (const GaussPoint &point : rule)
        for (unsigned int cell = 0; cell < n_cells(d); ++cell)
          coordinates[d].push_back(
            box.corner[d] +
            ((d + 1 < dim ? cell : layer) + point.position) * box.cell_size(d));

    std::vector<double> values(weights.size());
    parallel_for(values.size() / extents[0],
                 100UL * extents[0],
                 [&](const std::size_t begin, const std::size_t end) {
                   for (std::size_t line = begin; line < end; ++line)
                     {
                       const Index<dim> index =
                         unflatten(line * extents[0], extents);
                       Point<dim> point;
                       for (unsigned int d = 1; d < dim; ++d)
                         point[d] = coordinates[d][index[d]];
                       for (unsigned int i = 0; i < extents[0]; ++i)
                         {
                           point[0]                      = coordinates[0][i];
                           values[line * extents[0] + i] = function(point);
                         }
                     }
                 });
    return values;
  }

  template <int dim>
  void
  BoxQuadrature<dim>::add_load(const Integrand &function, double *load) const
  {
    auto integration = box.tensor_product(
      [this](const unsigned int d) { return evaluation(d, 0, 0).transpose(); });
    for (unsigned int layer = 0; layer < box.splines(dim - 1).n_cells; ++layer)
      {
        std::vector<double> values = sample(function, layer);
        simd::multiply(values.data(),
                       values.size(),
                       values.data(),
                       weights.data());
        integration.factors[dim - 1] =
          StencilMatrix(evaluation(dim - 1, layer, 0).transpose());
        integration.vmult(load + layer * product(box.extents(), dim - 1),
                          values.data(),
                          simd::Store::add);
      }
  }

  template <int dim>
  void
  BoxQuadrature<dim>::project(const Integrand &function,
                              double          *coefficients) const
  {
    std::fill_n(coefficients, box.size(), 0.);
    add_load(function, coefficients);
    KroneckerInverse<dim>(box.for_each_direction([this](const unsigned int d) {
      return box.gram_matrix(d, 0);
    }))
      .apply(coefficients);
  }

  template <int dim>
  Errors
  BoxQuadrature<dim>::compute_errors(const double    *coefficients,
                                     const Integrand &exact) const
  {
    // The last of each is for the values, the others for the derivatives.
    std::array<TensorProduct<dim>, dim + 1> of_spline;
    std::array<TensorProduct<dim>, dim + 1> of_values;
    for (unsigned int k = 0; k <= dim; ++k)
      {
        of_spline[k] = box.tensor_product([&](const unsigned int d) {
          return evaluation(d, 0, d == k ? 1 : 0);
        });
        of_values[k] = box.tensor_product([&](const unsigned int d) {
          return d == k ? differentiation(d) : SparseRows::identity(extents[d]);
        });
      }

    Errors              errors;
    std::vector<double> own(weights.size());
    std::vector<double> reference(weights.size());
    for (unsigned int layer = 0; layer < box.splines(dim - 1).n_cells; ++layer)
      {
        const std::vector<double> values = sample(exact, layer);
        for (unsigned int k = 0; k <= dim; ++k)
          {
            of_spline[k].factors[dim - 1] =
              StencilMatrix(evaluation(dim - 1, layer, k + 1 == dim ? 1 : 0));
            of_spline[k].vmult(own.data(),
                               coefficients +
                                 layer * product(box.extents(), dim - 1));
            of_values[k].vmult(reference.data(), values.data());
            const auto norms = [&](const double own_share) {
              double square  = 0;
              double largest = 0;
              for (std::size_t i = 0; i < weights.size(); ++i)
                {
                  const double value = reference[i] - own_share * own[i];
                  square += weights[i] * value * value;
                  largest = std::max(largest, std::abs(value));
                }
              return k == dim ?
                       Norms{std::sqrt(square), std::sqrt(square), largest} :
                       Norms{0, std::sqrt(square), 0};
            };
            errors += Errors{norms(1), norms(0)};
          }
      }
    return errors;
  }

  template class BoxQuadrature<1>;
  template class BoxQuadrature<2>;
  template class BoxQuadrature<3>;
} // namespace dealii::Wavelets::internal
