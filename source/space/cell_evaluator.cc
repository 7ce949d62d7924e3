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
                                    const Quadrature<1>    &quadrature_1d,
                                    const std::size_t       stride)
    : space(&space)
    , grid(grid)
    , stride(stride > 0 ? stride : grid.size())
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

    this->n_components = space.get_additional_data().n_components;
    this->material_id  = space.get_additional_data().material_id;
    this->points.resize(quadrature.size());
    this->JxW.resize(quadrature.size());
    inverse_jacobians.resize(quadrature.size());
    if (const auto &box = space.get_patch().get_box())
      for (unsigned int q = 0; q < quadrature.size(); ++q)
        {
          for (unsigned int d = 0; d < dim; ++d)
            inverse_jacobians[q][d][d] =
              grid.resolution(d) / box->side_length(d);
          this->JxW[q] =
            quadrature.weight(q) / determinant(inverse_jacobians[q]);
        }
  }

  template <int dim>
  void
  CellEvaluator<dim>::reinit(const Index<dim> &new_cell)
  {
    cell         = new_cell;
    this->layer  = cell.back();
    auto &points = this->points;
    if (const auto &box = space->get_patch().get_box())
      {
        const auto &[lower, upper] = box->get_boundary_points();
        for (unsigned int d = 0; d < dim; ++d)
          {
            const double h = (upper[d] - lower[d]) / grid.resolution(d);
            for (unsigned int q = 0; q < quadrature.size(); ++q)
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
          contract_local(derivative);
          for (unsigned int q = 0; q < quadrature.size(); ++q)
            if (derivative == dim)
              points[q][d] = origin[d] + local[q];
            else
              jacobians[q][d][derivative] = local[q];
        }
    for (unsigned int q = 0; q < quadrature.size(); ++q)
      {
        this->JxW[q] = quadrature.weight(q) * determinant(jacobians[q]);
        AssertThrow(this->JxW[q] > 0,
                    ExcInvalidInput("A mapped wavelet subdomain folds over at ",
                                    describe(points[q]),
                                    ". Raise its level, or check its map."));
        inverse_jacobians[q] = invert(jacobians[q]);
      }
  }

  template <int dim>
  void
  CellEvaluator<dim>::contract_local(const unsigned int derivative,
                                     const bool         transposed)
  {
    const unsigned int n_out = transposed ? grid.order : n_points_1d;
    std::size_t        done  = 1;
    for (unsigned int d = 0; d < dim; ++d, done *= n_out)
      {
        contract(shapes[d][d == derivative ? 1 : 0][grid.splines(d).cell_type(
                   grid.first_cell[d] + cell[d])],
                 transposed,
                 n_out,
                 transposed ? n_points_1d : grid.order,
                 done,
                 local,
                 scratch);
        local.swap(scratch);
      }
  }

  template <int dim>
  void
  CellEvaluator<dim>::add_to_gradients(
    const unsigned int           derivative,
    std::vector<Tensor<1, dim>> &gradients) const
  {
    for (unsigned int q = 0; q < gradients.size(); ++q)
      gradients[q] += local[q] * inverse_jacobians[q][derivative];
  }

  template <int dim>
  void
  CellEvaluator<dim>::evaluate(const double *coefficients,
                               Samples<dim> &u,
                               const bool    with_gradients)
  {
    u.reinit(this->n_components, quadrature.size(), with_gradients);
    coefficients += flatten(cell, grid.extents);
    for (unsigned int c = 0; c < this->n_components; ++c)
      for (unsigned int derivative = with_gradients ? 0 : dim;
           derivative <= dim;
           ++derivative)
        {
          local.resize(offsets.size());
          for (unsigned int i = 0; i < offsets.size(); ++i)
            local[i] = coefficients[c * stride + offsets[i]];
          contract_local(derivative);
          if (derivative == dim)
            u.values[c] = local;
          else
            add_to_gradients(derivative, u.gradients[c]);
        }
  }

  template <int dim>
  void
  CellEvaluator<dim>::sample(const CheckedFunction<dim> &function,
                             Samples<dim>               &samples)
  {
    samples.reinit(this->n_components, quadrature.size(), true);
    for (unsigned int c = 0; c < this->n_components; ++c)
      {
        for (unsigned int q = 0; q < quadrature.size(); ++q)
          samples.values[c][q] = function(this->points[q], c);
        for (unsigned int d = 0; d < dim; ++d)
          {
            contract(differentiation,
                     false,
                     n_points_1d,
                     n_points_1d,
                     product(uniform_index<dim>(n_points_1d), d),
                     samples.values[c],
                     local);
            add_to_gradients(d, samples.gradients[c]);
          }
      }
  }

  template <int dim>
  void
  CellEvaluator<dim>::integrate(const Samples<dim> &samples, double *load)
  {
    load += flatten(cell, grid.extents);
    for (unsigned int c = 0; c < this->n_components; ++c)
      for (unsigned int d = samples.gradients.empty() ? dim : 0; d <= dim; ++d)
        {
          local = this->JxW;
          for (unsigned int q = 0; q < local.size(); ++q)
            local[q] *= d == dim ?
                          samples.values[c][q] :
                          samples.gradients[c][q] * inverse_jacobians[q][d];
          contract_local(d, true);
          for (unsigned int i = 0; i < offsets.size(); ++i)
            load[c * stride + offsets[i]] += local[i];
        }
  }

  template <int dim>
  void
  CellEvaluator<dim>::for_each_cell(
    const std::function<void(CellEvaluator &)> &work) const
  {
    parallel_for_overlapping(grid.cells[dim - 1],
                             20 * product(grid.cells, dim - 1) *
                               quadrature.size(),
                             grid.order - 1,
                             [&](const std::size_t begin,
                                 const std::size_t end) {
                               CellEvaluator evaluator = *this;
                               // NOLINTNEXTLINE(performance-unnecessary-copy-initialization)
                               const auto own_work = work;
                               Index<dim> slab     = grid.cells;
                               slab[dim - 1]       = end - begin;
                               for_each_index(slab, [&](Index<dim> index) {
                                 index[dim - 1] += begin;
                                 evaluator.reinit(index);
                                 own_work(evaluator);
                               });
                             });
  }

  template class CellEvaluator<1>;
  template class CellEvaluator<2>;
  template class CellEvaluator<3>;
} // namespace dealii::Wavelets::internal
