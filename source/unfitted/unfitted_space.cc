#include "base/checked_function.h"
#include "base/checks.h"
#include "base/memory.h"
#include "space/patch_quadrature.h"
#include "space/samples.h"
#include "unfitted/cut_grid.h"
#include "unfitted/penalties.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    /**
     * By differences within the domain; nothing if there is no room for them.
     */
    template <int dim>
    std::optional<double>
    derivative_in_domain(const CheckedFunction<dim> &function,
                         const CutGrid<dim>         &cells,
                         const Point<dim>           &point,
                         const unsigned int          d)
    {
      // Domain::contains() is generous by about this much.
      const double   shortest = 1e-8 * (point.norm() + cells.cell_size(d));
      Tensor<1, dim> step;
      for (step[d] = cells.cell_size(d) / 256; step[d] > shortest; step[d] /= 4)
        if (cells.domain.contains(point + 4 * step) &&
            cells.domain.contains(point - 4 * step))
          return (8 * (function(point + step) - function(point - step)) -
                  (function(point + 2 * step) - function(point - 2 * step))) /
                 (12 * step[d]);
      return std::nullopt;
    }

    template <int dim>
    Errors
    errors_on_cut_cell(const CutGrid<dim>         &cells,
                       const std::size_t           number,
                       const Vector<double>       &array,
                       const CheckedFunction<dim> &exact)
    {
      const auto coefficient = [&](const std::size_t k) { return array[k]; };
      ErrorSums  sums;
      for (const auto &[position, weight] : cells.quadratures[number].volume)
        {
          Tensor<1, dim> gradient;
          Tensor<1, dim> exact_gradient;
          for (unsigned int d = 0; d < dim; ++d)
            {
              gradient[d] = cells.evaluate(coefficient, position, d);
              exact_gradient[d] =
                derivative_in_domain(exact, cells, position, d)
                  .value_or(gradient[d]);
            }
          sums.add_point(cells.evaluate(coefficient, position),
                         gradient,
                         exact(position),
                         exact_gradient,
                         weight);
        }
      return sums.errors();
    }
  } // namespace

  template <int dim>
  UnfittedSpace<dim>::UnfittedSpace(const Domain<dim>                   &domain,
                                    const BoundingBox<dim>              &box,
                                    const Basis                         &basis,
                                    const std::array<unsigned int, dim> &levels)
  {
    require_derivatives(basis, 1);
    AssertThrow(
      basis.family() != Family::spline || basis.order() <= max_unfitted_order,
      ExcInvalidInput("There is no unfitted space of splines of order ",
                      basis.order(),
                      ". Use an order up to ",
                      max_unfitted_order,
                      "."));
    double n_cells = 1;
    for (unsigned int d = 0; d < dim; ++d)
      {
        AssertThrow(box.side_length(d) > 0 && std::isfinite(box.side_length(d)),
                    ExcInvalidInput("The box ",
                                    describe(box.get_boundary_points()),
                                    " is empty. Give the lower corner first."));
        n_cells *= std::exp2(levels[d]);
      }
    AssertThrow(
      n_cells <= 1 << 30,
      ExcInvalidInput("The levels give ",
                      n_cells,
                      " cells. Lower them until there are at most 2^30."));
    require_memory(20 * n_cells, "An unfitted space on these levels");
    cut_grid = std::make_shared<CutGrid<dim>>(
      domain,
      box,
      WaveletGrid<dim>(basis, WaveletGrid<dim>::knots_on(levels), true));
  }

  template <int dim>
  UnfittedSpace<dim>::UnfittedSpace(const Domain<dim>      &domain,
                                    const BoundingBox<dim> &box,
                                    const Basis            &basis,
                                    const unsigned int      level)
    : UnfittedSpace(domain, box, basis, uniform_index<dim>(level))
  {}

  template <int dim>
  types::global_dof_index
  UnfittedSpace<dim>::n_dofs() const
  {
    return cut_grid->n_active;
  }

  template <int dim>
  const Domain<dim> &
  UnfittedSpace<dim>::get_domain() const
  {
    return cut_grid->domain;
  }

  template <int dim>
  double
  point_value(const UnfittedSpace<dim> &space,
              const Vector<double>     &coefficients,
              const Point<dim>         &point)
  {
    const CutGrid<dim> &cells = *CutGrid<dim>::of(space);
    require_size(coefficients.size(), cells.n_active);
    AssertThrow(cells.contains(point),
                ExcInvalidInput("The point ",
                                describe(point),
                                " is outside the domain. Move it inside."));
    return cells.evaluate(
      [&](const std::size_t translate) {
        const unsigned int number = cells.active_number(translate);
        return number < cells.n_active ? coefficients[number] : 0.;
      },
      point);
  }

  template <int dim>
  Errors
  compute_errors(const UnfittedSpace<dim> &space,
                 const Vector<double>     &coefficients,
                 const Function<dim>      &exact_solution)
  {
    const CutGrid<dim>        &cells = *CutGrid<dim>::of(space);
    const CheckedFunction<dim> exact{&exact_solution, "Exact solution"};
    exact.require_components(1);
    Vector<double> array;
    cells.expand(coefficients, array);

    std::vector<Errors> on_cut_cells(cells.cut_cells.size());
    parallel_for(on_cut_cells.size(),
                 50000,
                 [&](const std::size_t begin, const std::size_t end) {
                   for (std::size_t c = begin; c < end; ++c)
                     on_cut_cells[c] =
                       errors_on_cut_cell(cells, c, array, exact);
                 });
    Errors errors = PatchQuadrature<dim>({cells.box, &cells.is_inside},
                                         cells.grid,
                                         cells.grid.order + 2)
                      .compute_errors(array.data(), exact);
    for (const Errors &part : on_cut_cells)
      errors += part;
    return errors;
  }

#define INSTANTIATE_UNFITTED_SPACE(dim)                      \
  template class UnfittedSpace<dim>;                         \
  template double point_value(const UnfittedSpace<dim> &,    \
                              const Vector<double> &,        \
                              const Point<dim> &);           \
  template Errors compute_errors(const UnfittedSpace<dim> &, \
                                 const Vector<double> &,     \
                                 const Function<dim> &)
  INSTANTIATE_UNFITTED_SPACE(1);
  INSTANTIATE_UNFITTED_SPACE(2);
#undef INSTANTIATE_UNFITTED_SPACE
} // namespace dealii::Wavelets
