#include <dealii_wavelets/space/errors.h>

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_values.h>

#include "base/checked_function.h"
#include "base/checks.h"
#include "base/quadrature.h"
#include "space/cell_evaluator.h"

namespace dealii::Wavelets
{
  using namespace internal;

  Norms &
  Norms::operator+=(const Norms &other)
  {
    l2  = std::hypot(l2, other.l2);
    h1  = std::hypot(h1, other.h1);
    max = std::max(max, other.max);
    return *this;
  }

  Norms
  Errors::relative() const
  {
    if (exact.l2 == 0)
      return absolute;
    return {absolute.l2 / exact.l2,
            absolute.h1 / exact.h1,
            absolute.max / exact.max};
  }

  Errors &
  Errors::operator+=(const Errors &other)
  {
    absolute += other.absolute;
    exact += other.exact;
    return *this;
  }

  namespace
  {
    /** Errors whose integrals are still squared. */
    class ErrorSums
    {
    public:
      template <int dim>
      void
      add_point(const double          value,
                const Tensor<1, dim> &gradient,
                const double          exact,
                const Tensor<1, dim> &exact_gradient,
                const double          weight)
      {
        add(sums.absolute,
            value - exact,
            (gradient - exact_gradient).norm_square(),
            weight);
        add(sums.exact, exact, exact_gradient.norm_square(), weight);
      }

      /** The exact solution may be singular at a vertex. */
      void
      add_sample(const double value, const double exact)
      {
        if (std::isfinite(exact))
          add_point<1>(value, {}, exact, {}, 0);
      }

      Errors
      errors() const
      {
        const auto root = [](const Norms &n) {
          return Norms{std::sqrt(n.l2), std::sqrt(n.h1), n.max};
        };
        return {root(sums.absolute), root(sums.exact)};
      }

    private:
      static void
      add(Norms       &norms,
          const double value,
          const double gradient_square,
          const double weight)
      {
        norms.l2 += weight * value * value;
        norms.h1 += weight * (value * value + gradient_square);
        norms.max = std::max(norms.max, std::abs(value));
      }

      Errors sums;
    };
  } // namespace

  template <int dim>
  Errors
  compute_errors(const Space<dim>     &space,
                 const Vector<double> &coefficients,
                 const Function<dim>  &exact_solution)
  {
    require_size(coefficients.size(), space.n_dofs());
    const CheckedFunction<dim> checked{&exact_solution, "Exact solution"};
    checked.require_components(space.get_additional_data().n_components);
    const SplineGrid<dim> grid(space);

    // One sum for each layer of cells, so that threads do not change the
    // result.
    std::vector<ErrorSums> layers(grid.cells[dim - 1]);
    using Fields = std::array<std::vector<double>, dim + 1>;
    for (unsigned int c = 0; c < exact_solution.n_components; ++c)
      {
        const double *component = coefficients.data() + c * grid.size();
        for_each_cell<dim>(
          space,
          QGauss<1>(grid.order + 2),
          [&, u = Fields(), exact = Fields()](auto             &evaluator,
                                              const Index<dim> &cell) mutable {
            exact[dim].resize(evaluator.n_points());
            for (unsigned int q = 0; q < evaluator.n_points(); ++q)
              exact[dim][q] = checked(evaluator.points[q], c);
            evaluator.evaluate(component, u[dim]);
            for (unsigned int d = 0; d < dim; ++d)
              {
                evaluator.evaluate(component, u[d], d);
                evaluator.differentiate(exact[dim], exact[d], d);
              }
            for (unsigned int q = 0; q < evaluator.n_points(); ++q)
              {
                const auto gradient = [&](const Fields &fields) {
                  Tensor<1, dim> result;
                  for (unsigned int d = 0; d < dim; ++d)
                    result += fields[d][q] * evaluator.inverse_jacobians[q][d];
                  return result;
                };
                layers[cell[dim - 1]].add_point(u[dim][q],
                                                gradient(u),
                                                exact[dim][q],
                                                gradient(exact),
                                                evaluator.JxW[q]);
              }
          });
        const Quadrature<1> vertex_and_centre({Point<1>(0.), Point<1>(0.5)},
                                              {0.5, 0.5});
        for_each_cell<dim>(space,
                           vertex_and_centre,
                           [&, u = std::vector<double>()](
                             auto &evaluator, const Index<dim> &cell) mutable {
                             evaluator.evaluate(component, u);
                             for (unsigned int q = 0; q < u.size(); ++q)
                               layers[cell[dim - 1]].add_sample(
                                 u[q],
                                 exact_solution.value(evaluator.points[q], c));
                           });
      }

    Errors errors;
    for (const ErrorSums &layer : layers)
      errors += layer.errors();
    return errors;
  }

  template <int dim>
  Errors
  compute_errors(const Mapping<dim>    &mapping,
                 const DoFHandler<dim> &dof_handler,
                 const Vector<double>  &solution,
                 const Function<dim>   &exact_solution)
  {
    require_size(solution.size(), dof_handler.n_dofs());
    const FiniteElement<dim>  &fe = dof_handler.get_fe();
    const CheckedFunction<dim> checked{&exact_solution, "Exact solution"};
    checked.require_components(fe.n_components());

    FEValues<dim>               fe_values(mapping,
                            fe,
                            gauss_quadrature<dim>(fe, fe.degree + 2),
                            update_values | update_gradients |
                              update_quadrature_points | update_JxW_values);
    std::vector<double>         values(fe_values.n_quadrature_points);
    std::vector<Tensor<1, dim>> gradients(values.size());
    ErrorSums                   sums;
    for (const auto &cell : dof_handler.active_cell_iterators())
      {
        fe_values.reinit(cell);
        // Central differences that stay inside the cell.
        const double step =
          1e-4 * cell->measure() / std::pow(cell->diameter(), dim - 1);
        for (unsigned int c = 0; c < fe.n_components(); ++c)
          {
            fe_values[FEValuesExtractors::Scalar(c)].get_function_values(
              solution, values);
            fe_values[FEValuesExtractors::Scalar(c)].get_function_gradients(
              solution, gradients);
            for (const unsigned int q : fe_values.quadrature_point_indices())
              {
                const Point<dim> &point = fe_values.quadrature_point(q);
                Tensor<1, dim>    exact_gradient;
                for (unsigned int d = 0; d < dim; ++d)
                  {
                    const Point<dim> shift = step * Point<dim>::unit_vector(d);
                    exact_gradient[d] =
                      (checked(point + shift, c) -
                       checked(Point<dim>(point - shift), c)) /
                      (2 * step);
                  }
                sums.add_point(values[q],
                               gradients[q],
                               checked(point, c),
                               exact_gradient,
                               fe_values.JxW(q));
              }
          }
      }
    return sums.errors();
  }

  template Errors
  compute_errors(const Space<1> &, const Vector<double> &, const Function<1> &);
  template Errors
  compute_errors(const Space<2> &, const Vector<double> &, const Function<2> &);
  template Errors
  compute_errors(const Space<3> &, const Vector<double> &, const Function<3> &);
  template Errors
  compute_errors(const Mapping<2> &,
                 const DoFHandler<2> &,
                 const Vector<double> &,
                 const Function<2> &);
  template Errors
  compute_errors(const Mapping<3> &,
                 const DoFHandler<3> &,
                 const Vector<double> &,
                 const Function<3> &);
} // namespace dealii::Wavelets
