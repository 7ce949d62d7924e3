#include <dealii_wavelets/space/errors.h>

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_values.h>

#include "base/checked_function.h"
#include "base/checks.h"
#include "base/quadrature.h"
#include "space/box_quadrature.h"
#include "space/cell_evaluator.h"
#include "space/error_sums.h"
#include "space/slab_tools.h"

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

  template <int dim>
  Errors
  internal::compute_slab_errors(const Space<dim>       &space,
                                const WaveletGrid<dim> &slab,
                                const double           *coefficients,
                                const Function<dim>    &exact_solution,
                                const unsigned int      component)
  {
    const CheckedFunction<dim> checked{&exact_solution, "Exact solution"};
    checked.require_components(space.get_additional_data().n_components);
    if (const auto &box = space.get_patch().get_box())
      {
        const BoxQuadrature<dim> quadrature(slab, *box, slab.order + 2);
        Errors                   errors =
          quadrature.compute_errors(coefficients, {checked, component});
        // The exact solution may be singular at a vertex.
        return errors +=
               quadrature.compare_at_vertices(coefficients,
                                              {checked, component, false});
      }

    // One sum for each layer of cells, so that threads do not change the
    // result.
    std::vector<ErrorSums> layers(slab.cells[dim - 1]);
    using Fields = std::array<std::vector<double>, dim + 1>;
    for_each_cell<dim>(
      space,
      slab,
      QGauss<1>(slab.order + 2),
      [&, u = Fields(), exact = Fields()](auto             &evaluator,
                                          const Index<dim> &cell) mutable {
        exact[dim].resize(evaluator.n_points());
        for (unsigned int q = 0; q < evaluator.n_points(); ++q)
          exact[dim][q] = checked(evaluator.points[q], component);
        evaluator.evaluate(coefficients, u[dim]);
        for (unsigned int d = 0; d < dim; ++d)
          {
            evaluator.evaluate(coefficients, u[d], d);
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
    for_each_cell<dim>(
      space,
      slab,
      vertex_and_centre,
      [&, u = std::vector<double>()](auto             &evaluator,
                                     const Index<dim> &cell) mutable {
        evaluator.evaluate(coefficients, u);
        for (unsigned int q = 0; q < u.size(); ++q)
          layers[cell[dim - 1]].add_sample(
            u[q], exact_solution.value(evaluator.points[q], component));
      });

    Errors errors;
    for (const ErrorSums &layer : layers)
      errors += layer.errors();
    return errors;
  }

  template <int dim>
  Errors
  compute_errors(const Space<dim>     &space,
                 const Vector<double> &coefficients,
                 const Function<dim>  &exact_solution)
  {
    require_size(coefficients.size(), space.n_dofs());
    const WaveletGrid<dim> grid(space);
    Errors                 errors;
    for (unsigned int c = 0; c < space.get_additional_data().n_components; ++c)
      errors += compute_slab_errors(
        space, grid, coefficients.data() + c * grid.size(), exact_solution, c);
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
    return compute_mesh_errors(
      mapping,
      dof_handler,
      [&](const types::global_dof_index i) { return solution[i]; },
      exact_solution);
  }

  template <int dim>
  Errors
  internal::compute_mesh_errors(
    const Mapping<dim>                                   &mapping,
    const DoFHandler<dim>                                &dof_handler,
    const std::function<double(types::global_dof_index)> &coefficient,
    const Function<dim>                                  &exact_solution)
  {
    const FiniteElement<dim>  &fe = dof_handler.get_fe();
    const CheckedFunction<dim> checked{&exact_solution, "Exact solution"};
    checked.require_components(fe.n_components());

    FEValues<dim>                        fe_values(mapping,
                            fe,
                            gauss_quadrature<dim>(fe, fe.degree + 2),
                            update_values | update_gradients |
                              update_quadrature_points | update_JxW_values);
    std::vector<double>                  values(fe_values.n_quadrature_points);
    std::vector<Tensor<1, dim>>          gradients(values.size());
    std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
    std::vector<double>                  local(indices.size());
    ErrorSums                            sums;
    for (const auto &cell : dof_handler.active_cell_iterators())
      {
        if (!cell->is_locally_owned())
          continue;
        fe_values.reinit(cell);
        cell->get_dof_indices(indices);
        std::transform(indices.begin(),
                       indices.end(),
                       local.begin(),
                       coefficient);
        // Central differences that stay inside the cell.
        const double step =
          1e-4 * cell->measure() / std::pow(cell->diameter(), dim - 1);
        for (unsigned int c = 0; c < fe.n_components(); ++c)
          {
            fe_values[FEValuesExtractors::Scalar(c)]
              .get_function_values_from_local_dof_values(local, values);
            fe_values[FEValuesExtractors::Scalar(c)]
              .get_function_gradients_from_local_dof_values(local, gradients);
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
  internal::compute_slab_errors(const Space<2> &,
                                const WaveletGrid<2> &,
                                const double *,
                                const Function<2> &,
                                unsigned int);
  template Errors
  internal::compute_slab_errors(const Space<3> &,
                                const WaveletGrid<3> &,
                                const double *,
                                const Function<3> &,
                                unsigned int);
  template Errors
  internal::compute_mesh_errors(
    const Mapping<2> &,
    const DoFHandler<2> &,
    const std::function<double(types::global_dof_index)> &,
    const Function<2> &);
  template Errors
  internal::compute_mesh_errors(
    const Mapping<3> &,
    const DoFHandler<3> &,
    const std::function<double(types::global_dof_index)> &,
    const Function<3> &);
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
