#include <numeric>

#include "operators/wavelet_operator.h"
#include "space/cell_evaluator.h"
#include "subdomains/distribution.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** Some layers of cells of a wavelet subdomain. The components follow each
     * other. */
    template <int dim>
    class SlabPart : public Part<dim>
    {
    public:
      SlabPart(const Subdomain<dim> &subdomain, const Slab<dim> &slab)
        : space(*subdomain.space)
        , box(space.get_patch().get_box())
        , n_components(subdomain.n_components)
        , grid(slab.grid)
        , own_layers(slab.own_layers)
      {
        this->own_rows = slab.own_dofs;
        this->stored = this->owned = IndexSet(subdomain.n_dofs);
        for (unsigned int c = 0; c < n_components; ++c)
          {
            const std::size_t first =
              subdomain.n_dofs / n_components * c + grid.first_dof();
            this->stored.add_range(first, first + grid.size());
            this->owned.add_range(first + slab.own_dofs.first,
                                  first + slab.own_dofs.second);
          }
      }

      /** Bounds of each datum and of its negative, which meet if it is uniform.
       */
      void
      survey(const WeakForm<dim>     &form,
             const ArrayView<double> &findings) const override
      {
        if (!box)
          return;
        double *bound = findings.data();
        for (const auto &value :
             SampledForm<dim>::find_uniform_values(grid, *box, form))
          {
            *bound++ = value.value_or(HUGE_VAL);
            *bound++ = -value.value_or(-HUGE_VAL);
          }
      }

      std::shared_ptr<const LocalOperator>
      make_operator(const WeakForm<dim>           &form,
                    const ArrayView<const double> &findings) const override
      {
        typename SampledForm<dim>::UniformValues uniform(form.data.size());
        for (std::size_t k = 0; k < uniform.size(); ++k)
          if (findings[2 * k] == -findings[2 * k + 1])
            uniform[k] = findings[2 * k];
        return WaveletOperator<dim>::make(
          box ? SampledForm<dim>::on_box(grid, *box, form, uniform) :
                SampledForm<dim>::on_mapped_patch(space, grid, form));
      }

      void
      add_load(const CheckedFunction<dim> &function,
               double                     *load) const override
      {
        add_slab_load(space, grid, function, grid.order, load);
      }

      Errors
      compute_errors(const double               *coefficients,
                     const CheckedFunction<dim> &exact_solution) const override
      {
        const WaveletGrid<dim> own =
          grid.slab(own_layers.first, own_layers.second);
        return compute_slab_errors(space,
                                   own,
                                   coefficients +
                                     (own.first_dof() - grid.first_dof()),
                                   grid.size(),
                                   exact_solution);
      }

      std::vector<typename Part<dim>::Shape>
      shapes_at(const Point<dim> &point) const override
      {
        std::vector<typename Part<dim>::Shape> shapes;
        const auto unit_point = locate(space, point);
        if (!unit_point)
          return shapes;
        const unsigned int layer = grid.functions(dim - 1).cell_of(
          (*unit_point)[dim - 1] * grid.resolution(dim - 1));
        if (layer >= own_layers.first && layer < own_layers.second)
          grid.for_each_function_at(
            *unit_point, dim, [&](const std::size_t k, const double value) {
              for (unsigned int c = 0; c < n_components; ++c)
                shapes.push_back(
                  {static_cast<unsigned int>(
                     this->stored.nth_index_in_set(c * grid.size() + k)),
                   c,
                   value});
            });
        return shapes;
      }

      void
      sample(const double                                        *coefficients,
             const unsigned int                                   max_level,
             const std::function<void(const SampledCell<dim> &)> &visit)
        const override
      {
        // Few cells of a high order would look angular at their vertices alone.
        const double start = 1. * own_layers.first / grid.resolution(dim - 1);
        const double height =
          1. * own_layers.second / grid.resolution(dim - 1) - start;
        Index<dim>   n_intervals;
        unsigned int n = 64;
        for (unsigned int d = 0; d < dim; ++d)
          {
            const unsigned int level =
              std::min(std::max(grid.levels[d],
                                grid.order > 2 ? 10U - 2 * dim : 0U),
                       max_level);
            n_intervals[d] = static_cast<unsigned int>(
              std::ceil((d + 1 < dim ? 1 : height) * (1U << level)));
            n = std::gcd(n, n_intervals[d]);
          }
        Index<dim> n_blocks = n_intervals;
        for (unsigned int &count : n_blocks)
          count /= n;

        SampledCell<dim> cell{false, n};
        for_each_index(n_blocks, [&](const Index<dim> &block) {
          cell.points.clear();
          cell.samples.reinit(n_components, Utilities::pow(n + 1, dim), false);
          for_each_index(
            uniform_index<dim>(n + 1), [&](const Index<dim> &local) {
              Point<dim> point;
              for (unsigned int d = 0; d < dim; ++d)
                point[d] = 1. * (block[d] * n + local[d]) / n_intervals[d];
              point[dim - 1] = start + height * point[dim - 1];
              grid.for_each_function_at(
                point, dim, [&](const std::size_t k, const double value) {
                  for (unsigned int c = 0; c < n_components; ++c)
                    cell.samples.values[c][cell.points.size()] +=
                      value * coefficients[c * grid.size() + k];
                });
              cell.points.push_back(unit_to_real(space, point));
            });
          visit(cell);
        });
      }

    private:
      const Space<dim>                     &space;
      const std::optional<BoundingBox<dim>> box;
      const unsigned int                    n_components;
      const WaveletGrid<dim>                grid;
      const ScalingFunctions::Range         own_layers;
    };
  } // namespace

  template <int dim>
  std::shared_ptr<const Part<dim>>
  make_slab_part(const Subdomain<dim> &subdomain, const Slab<dim> &slab)
  {
    return std::make_shared<SlabPart<dim>>(subdomain, slab);
  }

  template std::shared_ptr<const Part<2>>
  make_slab_part(const Subdomain<2> &, const Slab<2> &);
  template std::shared_ptr<const Part<3>>
  make_slab_part(const Subdomain<3> &, const Slab<3> &);
} // namespace dealii::Wavelets::internal
