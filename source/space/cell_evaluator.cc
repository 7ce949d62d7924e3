#include <dealii_wavelets/base/exceptions.h>

#include <deal.II/base/polynomial.h>

#include "base/format.h"
#include "parallel/threads.h"
#include "space/cell_evaluator.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    // Apply a small matrix, or its transpose, to the middle index of an array.
    void
    contract(const std::vector<double> &matrix,
             const bool                 transposed,
             const unsigned int         n_out,
             const unsigned int         n_in,
             const std::size_t          stride,
             const std::vector<double> &in,
             std::vector<double>       &out)
    {
      const std::size_t n_blocks = in.size() / (stride * n_in);
      const std::size_t out_step = transposed ? 1 : n_in;
      const std::size_t in_step  = transposed ? n_out : 1;
      out.resize(n_blocks * n_out * stride);
      double *result = out.data();
      for (std::size_t block = 0; block < n_blocks; ++block)
        for (unsigned int i = 0; i < n_out; ++i)
          for (std::size_t s = 0; s < stride; ++s)
            {
              double sum = 0;
              for (unsigned int k = 0; k < n_in; ++k)
                sum += matrix[i * out_step + k * in_step] *
                       in[(block * n_in + k) * stride + s];
              *result++ = sum;
            }
    }
  } // namespace

  template <int dim>
  CellEvaluator<dim>::CellEvaluator(const Space<dim>       &space,
                                    const WaveletGrid<dim> &grid,
                                    const Quadrature<1>    &quadrature_1d)
    : space(&space)
    , grid(grid)
    , n_points_1d(quadrature_1d.size())
    , quadrature(quadrature_1d)
  {
    for (unsigned int d = 0; d < dim; ++d)
      for (unsigned int derivative = 0; derivative < 2; ++derivative)
        {
          const BSplines splines = grid.splines(d);
          auto          &tables  = shapes[d][derivative];
          for (unsigned int c = 0; c < splines.n_cells; ++c)
            if (splines.cell_type(c) == tables.size())
              {
                auto &table = tables.emplace_back();
                for (const Point<1> &point : quadrature_1d.get_points())
                  std::copy_n(splines.evaluate(c, point[0], derivative).begin(),
                              grid.order,
                              std::back_inserter(table));
              }
        }

    const auto lagrange =
      Polynomials::generate_complete_Lagrange_basis(quadrature_1d.get_points());
    for (const Point<1> &point : quadrature_1d.get_points())
      for (const auto &polynomial : lagrange)
        {
          std::array<double, 2> values{};
          polynomial.value(point[0], 1, values.data());
          differentiation.push_back(values[1]);
        }

    for_each_index(uniform_index<dim>(grid.order),
                   [&](const Index<dim> &index) {
                     offsets.push_back(flatten(index, grid.extents));
                   });

    points.resize(quadrature.size());
    JxW.resize(quadrature.size());
    inverse_jacobians.resize(quadrature.size());
    if (const auto &box = space.get_patch().get_box())
      for (unsigned int q = 0; q < n_points(); ++q)
        {
          for (unsigned int d = 0; d < dim; ++d)
            inverse_jacobians[q][d][d] =
              grid.resolution(d) / box->side_length(d);
          JxW[q] = quadrature.weight(q) / determinant(inverse_jacobians[q]);
        }
  }

  template <int dim>
  void
  CellEvaluator<dim>::reinit(const Index<dim> &new_cell)
  {
    cell = new_cell;
    if (const auto &box = space->get_patch().get_box())
      {
        const auto &[lower, upper] = box->get_boundary_points();
        for (unsigned int d = 0; d < dim; ++d)
          {
            const double h = (upper[d] - lower[d]) / grid.resolution(d);
            for (unsigned int q = 0; q < n_points(); ++q)
              points[q][d] = lower[d] + h * (grid.first_cell[d] + cell[d] +
                                             quadrature.point(q)[d]);
          }
        return;
      }

    // Relative to the first control point, which keeps digits in the Jacobian.
    const std::size_t first  = grid.first_dof() + flatten(cell, grid.extents);
    const Point<dim>  origin = space->control_point(first);
    auto             &jacobians = inverse_jacobians;
    for (unsigned int d = 0; d < dim; ++d)
      for (unsigned int derivative = 0; derivative <= dim; ++derivative)
        {
          local.clear();
          for (const std::size_t offset : offsets)
            local.push_back(space->control_point(first + offset)[d] -
                            origin[d]);
          evaluate_local(JxW, derivative);
          for (unsigned int q = 0; q < n_points(); ++q)
            if (derivative == dim)
              points[q][d] = origin[d] + JxW[q];
            else
              jacobians[q][d][derivative] = JxW[q];
        }
    for (unsigned int q = 0; q < n_points(); ++q)
      {
        JxW[q] = quadrature.weight(q) * determinant(jacobians[q]);
        AssertThrow(JxW[q] > 0,
                    ExcInvalidInput("A mapped wavelet subdomain folds over at ",
                                    describe(points[q]),
                                    ". Raise its level, or check its map."));
        inverse_jacobians[q] = invert(jacobians[q]);
      }
  }

  template <int dim>
  void
  CellEvaluator<dim>::evaluate_local(std::vector<double> &values,
                                     const unsigned int   derivative)
  {
    std::size_t stride = 1;
    for (unsigned int d = 0; d < dim; ++d, stride *= n_points_1d)
      {
        contract(shapes[d][d == derivative ? 1 : 0][grid.splines(d).cell_type(
                   grid.first_cell[d] + cell[d])],
                 false,
                 n_points_1d,
                 grid.order,
                 stride,
                 local,
                 d + 1 < dim ? scratch : values);
        local.swap(scratch);
      }
  }

  template <int dim>
  void
  CellEvaluator<dim>::evaluate(const double        *coefficients,
                               std::vector<double> &values,
                               const unsigned int   derivative)
  {
    coefficients += flatten(cell, grid.extents);
    local.resize(offsets.size());
    for (unsigned int i = 0; i < offsets.size(); ++i)
      local[i] = coefficients[offsets[i]];
    evaluate_local(values, derivative);
  }

  template <int dim>
  void
  CellEvaluator<dim>::integrate(const std::vector<double> &values,
                                double                    *coefficients)
  {
    std::size_t stride = 1;
    for (unsigned int d = 0; d < dim; ++d, stride *= grid.order)
      {
        contract(
          shapes[d][0][grid.splines(d).cell_type(grid.first_cell[d] + cell[d])],
          true,
          grid.order,
          n_points_1d,
          stride,
          d == 0 ? values : local,
          scratch);
        local.swap(scratch);
      }
    coefficients += flatten(cell, grid.extents);
    for (unsigned int i = 0; i < offsets.size(); ++i)
      coefficients[offsets[i]] += local[i];
  }

  template <int dim>
  void
  CellEvaluator<dim>::differentiate(const std::vector<double> &values,
                                    std::vector<double>       &derivatives,
                                    const unsigned int         direction) const
  {
    contract(differentiation,
             false,
             n_points_1d,
             n_points_1d,
             product(uniform_index<dim>(n_points_1d), direction),
             values,
             derivatives);
  }

  template <int dim>
  void
  for_each_cell(
    const Space<dim>       &space,
    const WaveletGrid<dim> &grid,
    const Quadrature<1>    &quadrature,
    const std::function<void(CellEvaluator<dim> &, const Index<dim> &)> &work)
  {
    const CellEvaluator<dim> prototype(space, grid, quadrature);
    parallel_for_overlapping(
      grid.cells[dim - 1],
      20 * product(grid.cells, dim - 1) * prototype.n_points(),
      grid.order - 1,
      [&](const std::size_t begin, const std::size_t end) {
        CellEvaluator<dim> evaluator = prototype;
        const auto         own_work =
          work; // NOLINT(performance-unnecessary-copy-initialization)
        Index<dim> slab = grid.cells;
        slab[dim - 1]   = end - begin;
        for_each_index(slab, [&](Index<dim> cell) {
          cell[dim - 1] += begin;
          evaluator.reinit(cell);
          own_work(evaluator, cell);
        });
      });
  }

#define INSTANTIATE(dim)             \
  template class CellEvaluator<dim>; \
  template void for_each_cell<dim>(  \
    const Space<dim> &,              \
    const WaveletGrid<dim> &,        \
    const Quadrature<1> &,           \
    const std::function<void(CellEvaluator<dim> &, const Index<dim> &)> &)
  INSTANTIATE(1);
  INSTANTIATE(2);
  INSTANTIATE(3);
#undef INSTANTIATE
} // namespace dealii::Wavelets::internal
