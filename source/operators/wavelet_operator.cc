#include <deal.II/base/quadrature_lib.h>

#include "operators/kronecker_operator.h"
#include "operators/product_operator.h"
#include "operators/quadrature_operator.h"
#include "space/box_quadrature.h"
#include "space/cell_evaluator.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** The value, if it is the same at every quadrature point. */
    template <int dim>
    std::optional<double>
    uniform_value(const BoxQuadrature<dim>   &quadrature,
                  const WaveletGrid<dim>     &grid,
                  const CheckedFunction<dim> &function)
    {
      std::optional<double> first = function.constant_value();
      if (first)
        return first;
      typename BoxQuadrature<dim>::Sampler sample(quadrature, function, -1);
      for (unsigned int layer = 0; layer < grid.cells.back(); ++layer)
        for (const double value : sample(grid.first_cell.back() + layer))
          if (value >= 0 && value != first.emplace(first.value_or(value)))
            return std::nullopt;
      return first.value_or(function.default_value);
    }

    /**
     * The weights on the unit cube of the Laplacian and the identity on a box.
     */
    template <int dim>
    typename WaveletOperator<dim>::Weights
    box_weights(const BoundingBox<dim> &box)
    {
      typename WaveletOperator<dim>::Weights weights;
      weights.fill(box.volume());
      for (unsigned int d = 0; d < dim; ++d)
        weights[d] /= box.side_length(d) * box.side_length(d);
      return weights;
    }

    template <int dim>
    std::shared_ptr<const WaveletOperator<dim>>
    make_mapped_operator(const Space<dim>        &space,
                         const WaveletGrid<dim>  &grid,
                         const Coefficients<dim> &coefficients)
    {
      // The fields are the upper triangle of a tensor.
      SampledForm<dim> form;
      for (unsigned int a = 0; a < dim; ++a)
        for (unsigned int b = 0; b < dim; ++b)
          form.terms.push_back(
            {a,
             b,
             std::max(a, b) * (std::max(a, b) + 1) / 2 + std::min(a, b),
             1.});
      if (coefficients.reaction.constant_value() != 0.)
        form.terms.push_back({dim, dim, form.terms.back().field + 1, 1.});
      form.allocate(grid);

      const Index<dim>  n_points = form.n_points(grid);
      const QGauss<dim> gauss(grid.order);
      const auto n_cells = static_cast<double>(product(grid.cells, dim - 1) *
                                               grid.resolution(dim - 1));
      for_each_cell<dim>(
        space,
        grid,
        QGauss<1>(grid.order),
        [&](const auto &evaluator, const Index<dim> &cell) {
          unsigned int q = 0;
          for_each_index(uniform_index<dim>(grid.order), [&](Index<dim> point) {
            for (unsigned int d = 0; d < dim; ++d)
              point[d] = point[d] * grid.cells[d] + cell[d];
            const std::size_t position = flatten(point, n_points);
            const double density = evaluator.JxW[q] / gauss.weight(q) * n_cells;
            const double diffusion =
              coefficients.diffusion(evaluator.points[q]);
            const auto &inverse = evaluator.inverse_jacobians[q];
            for (const auto &[a, b, field, factor] : form.terms)
              form.fields[field][position] =
                a == dim ?
                  density * coefficients.reaction(evaluator.points[q]) :
                  diffusion * density * (inverse[a] * inverse[b]) /
                    grid.resolution(a) / grid.resolution(b);
            ++q;
          });
        });
      return std::make_shared<QuadratureOperator<dim>>(grid, std::move(form));
    }

    template <int dim>
    std::shared_ptr<const WaveletOperator<dim>>
    operator_on_box(const WaveletGrid<dim>  &grid,
                    const BoundingBox<dim>  &box,
                    const Coefficients<dim> &coefficients,
                    const UniformValues     &uniform,
                    const std::vector<bool> *cell_mask)
    {
      const auto &[diffusion, reaction] = uniform;
      auto weights                      = box_weights(box);
      if (diffusion && reaction)
        {
          for (unsigned int d = 0; d <= dim; ++d)
            weights[d] *= d < dim ? *diffusion : *reaction;
          return std::make_shared<KroneckerOperator<dim>>(grid, weights);
        }

      const BoxQuadrature<dim> quadrature(grid, box, grid.order, cell_mask);
      const unsigned int       n_layers = grid.cells[dim - 1];
      SampledForm<dim>         form;
      for (unsigned int a = 0; a < (reaction == 0. ? dim : dim + 1); ++a)
        form.terms.push_back({a, a, a / dim, weights[a]});
      form.allocate(grid);
      const std::size_t slice = product(form.n_points(grid), dim - 1);
      for (unsigned int f = 0; f < form.fields.size(); ++f)
        parallel_for(
          n_layers,
          10 * slice,
          [&](const std::size_t begin, const std::size_t end) {
            typename BoxQuadrature<dim>::Sampler sample(
              quadrature,
              f == 0 ? coefficients.diffusion : coefficients.reaction);
            for (std::size_t layer = begin; layer < end; ++layer)
              {
                const std::vector<double> &values =
                  sample(grid.first_cell.back() + layer);
                for (unsigned int q = 0; q < grid.order; ++q)
                  std::copy_n(&values[q * slice],
                              slice,
                              &form.fields[f][(q * n_layers + layer) * slice]);
              }
          });
      return make_sampled_operator(grid, std::move(form));
    }
  } // namespace

  template <int dim>
  UniformValues
  find_uniform_values(const WaveletGrid<dim>  &grid,
                      const BoundingBox<dim>  &box,
                      const Coefficients<dim> &coefficients,
                      const std::vector<bool> *cell_mask)
  {
    require_derivatives(grid.basis, 1);
    const BoxQuadrature<dim> quadrature(grid, box, grid.order, cell_mask);
    const auto               reaction =
      uniform_value(quadrature, grid, coefficients.reaction);
    return {{reaction ?
               uniform_value(quadrature, grid, coefficients.diffusion) :
               std::nullopt,
             reaction}};
  }

  template <int dim>
  std::shared_ptr<const WaveletOperator<dim>>
  make_sampled_operator(const WaveletGrid<dim> &grid, SampledForm<dim> form)
  {
    if (grid.has_splines())
      return std::make_shared<QuadratureOperator<dim>>(grid, std::move(form));
    return std::make_shared<ProductOperator<dim>>(grid, std::move(form));
  }

  template <int dim>
  std::shared_ptr<const WaveletOperator<dim>>
  make_box_operator(const WaveletGrid<dim>  &grid,
                    const BoundingBox<dim>  &box,
                    const Coefficients<dim> &coefficients,
                    const std::vector<bool> *cell_mask)
  {
    return operator_on_box(
      grid,
      box,
      coefficients,
      find_uniform_values(grid, box, coefficients, cell_mask),
      cell_mask);
  }

  template <int dim>
  std::shared_ptr<const WaveletOperator<dim>>
  make_slab_operator(const Space<dim>        &space,
                     const WaveletGrid<dim>  &slab,
                     const Coefficients<dim> &coefficients,
                     const UniformValues     &uniform)
  {
    if (const auto &box = space.get_patch().get_box())
      return operator_on_box(slab, *box, coefficients, uniform, nullptr);
    return make_mapped_operator(space, slab, coefficients);
  }

  template <int dim>
  std::shared_ptr<const WaveletOperator<dim>>
  make_operator(const Space<dim> &space, const Coefficients<dim> &coefficients)
  {
    AssertThrow(
      space.get_additional_data().n_components == 1,
      ExcInvalidInput(
        "The matrix-free operators are scalar, but a wavelet subdomain has ",
        space.get_additional_data().n_components,
        " components. Assemble vector-valued problems with FEValues."));
    if (const auto &box = space.get_patch().get_box())
      return make_box_operator(WaveletGrid<dim>(space), *box, coefficients);
    return make_mapped_operator(space, WaveletGrid<dim>(space), coefficients);
  }

  // NOLINTBEGIN(bugprone-macro-parentheses)
#define INSTANTIATE_OPERATORS(dim)                                            \
  template UniformValues find_uniform_values(const WaveletGrid<dim> &,        \
                                             const BoundingBox<dim> &,        \
                                             const Coefficients<dim> &,       \
                                             const std::vector<bool> *);      \
  template std::shared_ptr<const WaveletOperator<dim>> make_sampled_operator( \
    const WaveletGrid<dim> &, SampledForm<dim>);                              \
  template std::shared_ptr<const WaveletOperator<dim>> make_slab_operator(    \
    const Space<dim> &,                                                       \
    const WaveletGrid<dim> &,                                                 \
    const Coefficients<dim> &,                                                \
    const UniformValues &);                                                   \
  template std::shared_ptr<const WaveletOperator<dim>> make_operator(         \
    const Space<dim> &, const Coefficients<dim> &);                           \
  template std::shared_ptr<const WaveletOperator<dim>> make_box_operator(     \
    const WaveletGrid<dim> &,                                                 \
    const BoundingBox<dim> &,                                                 \
    const Coefficients<dim> &,                                                \
    const std::vector<bool> *)
  // NOLINTEND(bugprone-macro-parentheses)
  INSTANTIATE_OPERATORS(1);
  INSTANTIATE_OPERATORS(2);
  INSTANTIATE_OPERATORS(3);
#undef INSTANTIATE_OPERATORS
} // namespace dealii::Wavelets::internal
