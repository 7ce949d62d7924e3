#include <deal.II/base/quadrature_lib.h>

#include "operators/tree_operator.h"
#include "space/leaf_values.h"
#include "subdomains/distribution.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** A whole adaptive space. Its operator is assembled, as on a mesh. */
    template <int dim>
    class TreePart : public Part<dim>
    {
    public:
      explicit TreePart(const Subdomain<dim> &subdomain)
        : tree(*subdomain.tree)
        , n_components(subdomain.n_components)
        , material_id(subdomain.space->get_additional_data().material_id)
      {
        this->stored = this->owned = complete_index_set(subdomain.n_dofs);
        this->own_rows             = {0, subdomain.n_dofs};
        this->material_ids         = {material_id};
      }

      SubdomainOperator
      make_operator(const WeakForm<dim> &form,
                    const double        *solution,
                    const ArrayView<const double> &) const override
      {
        return make_tree_operator(tree, form, solution);
      }

      void
      for_each_cell(const CellWork<dim> &work) const override
      {
        LeafValues<dim>(tree, QGauss<1>(tree.order)).for_each_cell(work);
      }

      void
      add_load(const Datum<dim> &source, double *load) const override
      {
        if (source.acts_in(material_id) && !source.function.is_zero())
          for_each_cell(integrate_function(source.function, load));
      }

      void
      distribute(double *coefficients) const override
      {
        tree.distribute(coefficients, n_components);
      }

      void
      condense(double *load) const override
      {
        tree.condense(load, n_components);
      }

      void
      interpolate(const CheckedFunction<dim> &function,
                  double                     *coefficients) const override
      {
        function.require_components(n_components);
        tree.interpolate(
          [&](const Point<dim> &unit_point, double *values) {
            const Point<dim> point = tree.unit_to_real(unit_point);
            for (unsigned int c = 0; c < n_components; ++c)
              values[c] = function(point, c);
          },
          n_components,
          std::nullopt,
          [&](const unsigned int k, const double *values) {
            for (unsigned int c = 0; c < n_components; ++c)
              coefficients[c * tree.size() + k] = values[c];
          });
        distribute(coefficients);
      }

      Errors
      compute_errors(const double               *coefficients,
                     const CheckedFunction<dim> &exact_solution) const override
      {
        exact_solution.require_components(n_components);
        ErrorSums       sums;
        LeafValues<dim> cell(tree, QGauss<1>(tree.order + 1));
        cell.for_each_cell([&](CellValues<dim> &) {
          sums.add_cell(cell,
                        1 / cell.inverse_jacobian(0).norm(),
                        coefficients,
                        exact_solution);
        });
        return sums.errors();
      }

      std::vector<typename Part<dim>::Shape>
      shapes_at(const Point<dim> &point,
                const bool        with_gradients,
                const Search<dim> &) const override
      {
        std::vector<typename Part<dim>::Shape> shapes;
        const auto                             place = tree.locate(point);
        if (!place)
          return shapes;
        const auto &[leaf, local] = *place;
        const std::vector<double> values =
          tree.shape_values(tree.leaves[leaf], local);
        std::array<std::vector<double>, dim> slopes;
        Tensor<2, dim>                       tangents;
        for (unsigned int d = 0; d < dim && with_gradients; ++d)
          {
            slopes[d]   = tree.shape_values(tree.leaves[leaf], local, d);
            tangents[d] = tree.position(leaf, local, d);
          }
        const Tensor<2, dim> to_real =
          with_gradients ? invert(tangents) : tangents;
        for (unsigned int k = 0; k < values.size(); ++k)
          {
            Tensor<1, dim> slope;
            for (unsigned int d = 0; d < dim && with_gradients; ++d)
              slope[d] = slopes[d][k];
            for (unsigned int c = 0; c < n_components; ++c)
              shapes.push_back({c * tree.size() + tree.function_on(leaf, k),
                                c,
                                values[k],
                                to_real * slope,
                                material_id});
          }
        return shapes;
      }

      void
      sample(const double *coefficients,
             unsigned int,
             const bool with_gradients,
             const std::function<void(const SampledCell<dim> &)> &visit)
        const override
      {
        const unsigned int n = std::min(tree.order - 1, dim == 2 ? 4U : 2U);
        LeafValues<dim>    cell(tree, QIterated<1>(QTrapezoid<1>(), n));
        SampledCell<dim>   sampled{false, n, {}, {}, material_id};
        cell.for_each_cell([&](CellValues<dim> &) {
          sampled.points = cell.points;
          cell.evaluate(coefficients, sampled.samples, with_gradients);
          visit(sampled);
        });
      }

    private:
      const SplineTree<dim>   &tree;
      const unsigned int       n_components;
      const types::material_id material_id;
    };
  } // namespace

  template <int dim>
  std::shared_ptr<const Part<dim>>
  make_tree_part(const Subdomain<dim> &subdomain)
  {
    return std::make_shared<TreePart<dim>>(subdomain);
  }

  template decltype(make_tree_part<2>) make_tree_part<2>;
  template decltype(make_tree_part<3>) make_tree_part<3>;
} // namespace dealii::Wavelets::internal
