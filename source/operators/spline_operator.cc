#include <deal.II/base/quadrature_lib.h>

#include <atomic>

#include "base/memory.h"
#include "operators/kronecker_operator.h"
#include "operators/quadrature_operator.h"
#include "space/cell_evaluator.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** The value, if it is the same at every quadrature point of a box. */
    template <int dim>
    std::optional<double>
    uniform_value(const Space<dim> &space, const CheckedFunction<dim> &function)
    {
      if (const auto value = function.constant_value())
        return value;

      const QGauss<1>    gauss(space.get_basis().order());
      CellEvaluator<dim> first_cell(space, gauss);
      first_cell.reinit({});
      const double      value  = function(first_cell.points[0]);
      std::atomic<bool> varies = false;
      for_each_cell<dim>(
        space, gauss, [&](const auto &evaluator, const auto &) {
          for (unsigned int q = 0; q < evaluator.n_points() && !varies; ++q)
            if (function(evaluator.points[q]) != value)
              varies = true;
        });
      return varies ? std::nullopt : std::optional(value);
    }

    /**
     * The weights on the unit cube of the Laplacian and the identity on a box.
     */
    template <int dim>
    typename SplineOperator<dim>::Weights
    box_weights(const BoundingBox<dim> &box)
    {
      typename SplineOperator<dim>::Weights weights;
      weights.fill(box.volume());
      for (unsigned int d = 0; d < dim; ++d)
        weights[d] /= box.side_length(d) * box.side_length(d);
      return weights;
    }

    template <int dim>
    std::shared_ptr<const SplineOperator<dim>>
    make_quadrature_operator(const Space<dim>        &space,
                             const Coefficients<dim> &coefficients,
                             const bool               with_reaction)
    {
      const SplineGrid<dim> grid(space);
      const auto           &box = space.get_patch().get_box();

      // A box needs one field; a mapped patch the upper triangle of a tensor.
      std::vector<typename QuadratureOperator<dim>::Term> terms;
      for (unsigned int a = 0; a < dim; ++a)
        for (unsigned int b = 0; b < dim; ++b)
          if (!box)
            terms.push_back(
              {a,
               b,
               std::max(a, b) * (std::max(a, b) + 1) / 2 + std::min(a, b),
               1.});
          else if (a == b)
            terms.push_back({a, a, 0, box_weights(*box)[a]});
      if (with_reaction)
        terms.push_back({dim, dim, terms.back().field + 1, 1.});

      const Index<dim> per_cell = uniform_index<dim>(grid.order);
      Index<dim>       n_points;
      for (unsigned int d = 0; d < dim; ++d)
        n_points[d] = grid.order * grid.cells[d];
      std::vector<std::vector<double>> fields(terms.back().field + 1);
      require_memory(1.5 * sizeof(double) *
                       static_cast<double>(fields.size() * product(n_points)),
                     "A variable coefficient on a wavelet subdomain");
      for (auto &field : fields)
        field.resize(product(n_points));

      const QGauss<dim> gauss(grid.order);
      for_each_cell<dim>(
        space,
        QGauss<1>(grid.order),
        [&](const auto &evaluator, const Index<dim> &cell) {
          unsigned int q = 0;
          for_each_index(per_cell, [&](Index<dim> point) {
            for (unsigned int d = 0; d < dim; ++d)
              point[d] = point[d] * grid.cells[d] + cell[d];
            const std::size_t position = flatten(point, n_points);
            const double      density =
              evaluator.JxW[q] / gauss.weight(q) * product(grid.cells);
            const double diffusion =
              coefficients.diffusion(evaluator.points[q]);
            const auto &inverse = evaluator.inverse_jacobians[q];
            for (const auto &[a, b, field, factor] : terms)
              if (a == dim)
                fields[field][position] =
                  density * coefficients.reaction(evaluator.points[q]);
              else
                fields[field][position] = box ? diffusion :
                                                diffusion * density *
                                                  (inverse[a] * inverse[b]) /
                                                  grid.cells[a] / grid.cells[b];
            ++q;
          });
        });
      return std::make_shared<QuadratureOperator<dim>>(grid,
                                                       std::move(terms),
                                                       std::move(fields));
    }
  } // namespace

  template <int dim>
  std::shared_ptr<const SplineOperator<dim>>
  make_operator(const Space<dim> &space, const Coefficients<dim> &coefficients)
  {
    AssertThrow(
      space.get_additional_data().n_components == 1,
      ExcInvalidInput(
        "The matrix-free operators are scalar, but a wavelet subdomain has ",
        space.get_additional_data().n_components,
        " components. Assemble vector-valued problems with FEValues."));
    const auto &box      = space.get_patch().get_box();
    const auto  reaction = box ? uniform_value(space, coefficients.reaction) :
                                 coefficients.reaction.constant_value();
    if (const auto diffusion = box && reaction ?
                                 uniform_value(space, coefficients.diffusion) :
                                 std::nullopt)
      {
        auto weights = box_weights(*box);
        for (unsigned int d = 0; d <= dim; ++d)
          weights[d] *= d < dim ? *diffusion : *reaction;
        return std::make_shared<KroneckerOperator<dim>>(SplineGrid<dim>(space),
                                                        weights);
      }
    return make_quadrature_operator(space, coefficients, reaction != 0.);
  }

  template std::shared_ptr<const SplineOperator<1>>
  make_operator(const Space<1> &, const Coefficients<1> &);
  template std::shared_ptr<const SplineOperator<2>>
  make_operator(const Space<2> &, const Coefficients<2> &);
  template std::shared_ptr<const SplineOperator<3>>
  make_operator(const Space<3> &, const Coefficients<3> &);
} // namespace dealii::Wavelets::internal
