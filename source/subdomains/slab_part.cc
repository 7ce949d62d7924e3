#include <deal.II/base/quadrature_lib.h>

#include <mutex>
#include <numeric>

#include "basis/semiorthogonal.h"
#include "forms/form_values.h"
#include "operators/wavelet_operator.h"
#include "space/patch_quadrature.h"
#include "subdomains/distribution.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * Some layers of cells of a wavelet subdomain. The components follow each
     * other.
     */
    template <int dim>
    class SlabPart : public Part<dim>
    {
    public:
      SlabPart(const Subdomain<dim> &subdomain, const Slab<dim> &slab)
        : space(*subdomain.space)
        , box(space.get_patch().get_box())
        , n_components(subdomain.n_components)
        , material_id(space.get_additional_data().material_id)
        , grid(slab.grid)
        , own_layers(slab.own_layers)
      {
        this->own_rows     = slab.own_dofs;
        this->material_ids = {material_id};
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

      /**
       * Bounds of each datum and of its negative, which meet if it is uniform.
       */
      void
      survey(const WeakForm<dim>     &form,
             const double            *solution,
             const ArrayView<double> &findings) const override
      {
        typename SampledForm<dim>::UniformValues uniform(form.n_data(), 0.);
        for (std::size_t k = 0; k < form.data.size(); ++k)
          if (form.data[k].acts_in(material_id))
            uniform[k] =
              box && solution == nullptr ?
                SampledForm<dim>::uniform_value(grid,
                                                *box,
                                                form.data[k],
                                                form.allows_weighted_rules) :
                std::nullopt;

        // Most of a Jacobian's entries vanish. One that does so at the centres
        // of all cells is left out, which at worst slows Newton's method down.
        std::mutex mutex;
        if (solution != nullptr)
          {
            require_splines(grid.basis, "A nonlinear term");
            PatchQuadrature<dim>({space, grid}, grid, 1)
              .for_each_cell([&, values = FormValues<dim>(form, solution)](
                               CellValues<dim> &cell) mutable {
                values.reinit(cell);
                for (unsigned int q = 0; q < cell.points.size(); ++q)
                  {
                    const std::vector<double> &data = values.data_at(q);
                    const std::lock_guard      lock(mutex);
                    for (std::size_t k = form.data.size(); k < data.size(); ++k)
                      if (data[k] != 0)
                        uniform[k].reset();
                  }
              });
          }
        for (std::size_t k = 0; k < uniform.size(); ++k)
          {
            findings[2 * k]     = uniform[k].value_or(HUGE_VAL);
            findings[2 * k + 1] = -uniform[k].value_or(-HUGE_VAL);
          }
      }

      SubdomainOperator
      make_operator(const WeakForm<dim>           &form,
                    const double                  *solution,
                    const ArrayView<const double> &findings) const override
      {
        typename SampledForm<dim>::UniformValues uniform(form.n_data());
        for (std::size_t k = 0; k < uniform.size(); ++k)
          if (findings[2 * k] == -findings[2 * k + 1])
            uniform[k] = findings[2 * k];
        WeakForm<dim> own = form;
        own.terms.clear();
        for (const FormTerm &term : form.terms)
          if (uniform[term.datum] != 0.)
            own.terms.push_back(term);
        for (const FormTerm &term : own.terms)
          if (term.test.direction != term.trial.direction)
            require_splines(grid.basis,
                            "A term with convection or mixed derivatives");
        return WaveletOperator<dim>::make_blocks(
          box && solution == nullptr ?
            SampledForm<dim>::on_box(grid, *box, own, uniform) :
            SampledForm<dim>::on_cells(space, grid, own, solution));
      }

      void
      for_each_cell(const CellWork<dim> &work) const override
      {
        require_splines(grid.basis, "A nonlinear term");
        PatchQuadrature<dim>({space, grid}, grid, grid.order)
          .for_each_cell(work);
      }

      void
      add_load(const Datum<dim> &source, double *load) const override
      {
        if (source.acts_in(material_id))
          add_slab_load<dim>(space,
                             grid,
                             source.function,
                             rules_on(grid, LineRule::weighted, grid.order),
                             load);
      }

      /**
       * Interpolation by splines is not local, so each slab does it for the
       * whole subdomain.
       */
      void
      interpolate(const CheckedFunction<dim> &function,
                  double                     *coefficients) const override
      {
        const WaveletGrid<dim> whole = grid.whole();
        Vector<double>         all;
        interpolate_on_grid(space, whole, function, all);
        for (unsigned int c = 0; c < n_components; ++c)
          std::copy_n(&all[c * whole.size() + grid.first_dof()],
                      grid.size(),
                      coefficients + c * grid.size());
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
      shapes_at(const Point<dim> &point,
                const bool        with_gradients,
                const Search<dim> &) const override
      {
        std::vector<typename Part<dim>::Shape> shapes;
        const auto unit_point = locate(space, point);
        if (!unit_point)
          return shapes;
        const unsigned int layer = grid.knots.back().cell_of(
          (*unit_point)[dim - 1] * grid.resolution(dim - 1));
        if (layer >= own_layers.first && layer < own_layers.second)
          for_each_shape(*unit_point,
                         with_gradients,
                         [&](const std::size_t     k,
                             const double          value,
                             const Tensor<1, dim> &gradient) {
                           for (unsigned int c = 0; c < n_components; ++c)
                             shapes.push_back({static_cast<unsigned int>(
                                                 this->stored.nth_index_in_set(
                                                   c * grid.size() + k)),
                                               c,
                                               value,
                                               gradient,
                                               material_id});
                         });
        return shapes;
      }

      void
      sample(const double      *coefficients,
             const unsigned int max_level,
             const bool         with_gradients,
             const std::function<void(const SampledCell<dim> &)> &visit)
        const override
      {
        // Few cells of a high order would look angular at their vertices alone.
        // The intervals are graded as the cells are.
        const WaveletGrid<dim> own =
          grid.slab(own_layers.first, own_layers.second);
        Index<dim>   n_intervals;
        unsigned int n = 64;
        for (unsigned int d = 0; d < dim; ++d)
          {
            unsigned int on_whole =
              grid.resolution(d) * (is_semiorthogonal(grid.basis) ? 2 : 1);
            while (grid.order > 2 && on_whole < 1U << (10 - 2 * dim))
              on_whole *= 2;
            n_intervals[d] = static_cast<unsigned int>(
              std::ceil(std::min<double>(on_whole, std::exp2(max_level)) *
                        own.cells[d] / grid.resolution(d)));
            n = std::gcd(n, n_intervals[d]);
          }
        Index<dim> n_blocks = n_intervals;
        for (unsigned int &count : n_blocks)
          count /= n;

        SampledCell<dim> cell{false, n, {}, {}, material_id};
        for_each_index(n_blocks, [&](const Index<dim> &block) {
          cell.points.clear();
          cell.samples.reinit(n_components,
                              Utilities::pow(n + 1, dim),
                              with_gradients);
          for_each_index(
            uniform_index<dim>(n + 1), [&](const Index<dim> &local) {
              Point<dim> point;
              for (unsigned int d = 0; d < dim; ++d)
                point[d] = grid.knots[d].to_unit(
                  own.first_cell[d] + 1. * (block[d] * n + local[d]) *
                                        own.cells[d] / n_intervals[d]);
              for_each_shape(
                point,
                with_gradients,
                [&, q = cell.points.size()](const std::size_t     k,
                                            const double          value,
                                            const Tensor<1, dim> &gradient) {
                  for (unsigned int c = 0; c < n_components; ++c)
                    {
                      cell.samples.values[c][q] +=
                        value * coefficients[c * grid.size() + k];
                      if (with_gradients)
                        cell.samples.gradients[c][q] +=
                          gradient * coefficients[c * grid.size() + k];
                    }
                });
              cell.points.push_back(unit_to_real(space, point));
            });
          visit(cell);
        });
      }

    private:
      /**
       * Call `f(function, value, gradient)` for the functions at a unit point.
       * The gradient is in real space.
       */
      template <typename Visitor>
      void
      for_each_shape(const Point<dim> &unit_point,
                     const bool        with_gradients,
                     const Visitor    &f) const
      {
        if (!with_gradients)
          return grid.for_each_function_at(
            unit_point, dim, [&](const std::size_t k, const double value) {
              f(k, value, Tensor<1, dim>());
            });

        boost::container::small_vector<Tensor<1, dim>, 64> slopes;
        Tensor<2, dim>                                     tangents;
        for (unsigned int d = 0; d < dim; ++d)
          {
            tangents[d][d] = box ? box->side_length(d) : 0;
            std::size_t i  = 0;
            grid.for_each_function_at(
              unit_point, d, [&](const std::size_t k, const double slope) {
                (d == 0 ? slopes.emplace_back() : slopes[i++])[d] = slope;
                if (!box)
                  tangents[d] +=
                    slope * space.control_point(grid.first_dof() + k);
              });
          }
        const Tensor<2, dim> to_real = invert(tangents);
        auto                 slope   = slopes.begin();
        grid.for_each_function_at(unit_point,
                                  dim,
                                  [&](const std::size_t k, const double value) {
                                    f(k, value, to_real * *slope++);
                                  });
      }

      const Space<dim>                     &space;
      const std::optional<BoundingBox<dim>> box;
      const unsigned int                    n_components;
      const types::material_id              material_id;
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
