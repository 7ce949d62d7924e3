#ifndef dealii_wavelets_space_fe_spline_h
#define dealii_wavelets_space_fe_spline_h

#include <dealii_wavelets/base/exceptions.h>

#include <deal.II/fe/fe.h>
#include <deal.II/fe/fe_values.h>

#include "space/wavelet_grid.h"

namespace dealii::Wavelets::internal
{
  /**
   * The element whose shape functions are the B-splines on a cell of one
   * space. It finds the cell's position from its index.
   */
  template <int dim>
  class FE_Spline : public FiniteElement<dim>
  {
  public:
    /**
     * Gives the B-splines of a cell as `(cell, direction, x, derivative)`, like
     * BSplines::evaluate().
     */
    using Factors = std::function<
      BSplines::OnCell<>(const typename Triangulation<dim>::cell_iterator &,
                         unsigned int,
                         double,
                         unsigned int)>;

    /** On a grid whose cell `first_cell` is the triangulation's first. */
    FE_Spline(const Index<dim>             &orders,
              const std::array<Knots, dim> &knots,
              const unsigned int            first_cell = 0)
      : FE_Spline(orders,
                  [      =,
                   cells = for_each_direction<dim>([&](const unsigned int d) {
                     return knots[d].n_cells;
                   })](const Cell        &cell,
                       const unsigned int d,
                       const double       x,
                       const unsigned int derivative) {
                    return BSplines(orders[d], knots[d])
                      .evaluate(unflatten(first_cell + cell->index(), cells)[d],
                                x,
                                derivative);
                  })
    {}

    FE_Spline(const Index<dim> &orders, Factors factors_on)
      : FiniteElement<dim>(
          FiniteElementData<dim>(
            dofs_per_object(orders),
            1,
            *std::max_element(orders.begin(), orders.end()) - 1,
            FiniteElementData<dim>::H1),
          std::vector<bool>(1, true),
          std::vector<ComponentMask>(1, ComponentMask(1, true)))
      , orders(orders)
      , factors_on(std::move(factors_on))
    {}

    std::string
    get_name() const override
    {
      std::string name = "FE_Spline<" + std::to_string(dim) + ">(";
      for (unsigned int d = 0; d < dim; ++d)
        name += std::to_string(orders[d] - 1) + (d + 1 < dim ? "," : ")");
      return name;
    }

    std::unique_ptr<FiniteElement<dim>>
    clone() const override
    {
      return std::make_unique<FE_Spline>(orders, factors_on);
    }

    UpdateFlags
    requires_update_flags(UpdateFlags flags) const override
    {
      AssertThrow(!(flags & update_3rd_derivatives),
                  ExcInvalidInput(
                    "Wavelet subdomains have no third derivatives. Leave out "
                    "update_3rd_derivatives."));
      if (flags & update_hessians)
        flags |= update_gradients | update_jacobian_pushed_forward_grads;
      if (flags & update_gradients)
        flags |= update_inverse_jacobians;
      return flags;
    }

  protected:
    using Cell        = typename Triangulation<dim>::cell_iterator;
    using Data        = typename FiniteElement<dim>::InternalDataBase;
    using MappingData = typename Mapping<dim>::InternalDataBase;
    using Geometry =
      dealii::internal::FEValuesImplementation::MappingRelatedData<dim, dim>;
    using Output =
      dealii::internal::FEValuesImplementation::FiniteElementRelatedData<dim,
                                                                         dim>;

    std::unique_ptr<Data>
    get_data(const UpdateFlags flags,
             const Mapping<dim> &,
             const Quadrature<dim> &,
             Output &) const override
    {
      auto data         = std::make_unique<Data>();
      data->update_each = requires_update_flags(flags);
      return data;
    }

    // A cell is a translate of the one before it, but its functions may differ.
    void
    fill_fe_values(const Cell &cell,
                   const CellSimilarity::Similarity,
                   const Quadrature<dim> &quadrature,
                   const Mapping<dim> &,
                   const MappingData &,
                   const Geometry &geometry,
                   const Data     &data,
                   Output         &output) const override
    {
      for (unsigned int q = 0; q < quadrature.size(); ++q)
        fill_point(
          cell, quadrature.point(q), q, geometry, data.update_each, output);
    }

    using FiniteElement<dim>::fill_fe_face_values;

    void
    fill_fe_face_values(const Cell                     &cell,
                        const unsigned int              face,
                        const hp::QCollection<dim - 1> &quadratures,
                        const Mapping<dim> &,
                        const MappingData &,
                        const Geometry &geometry,
                        const Data     &data,
                        Output         &output) const override
    {
      const auto &quadrature = quadratures[quadratures.size() == 1 ? 0 : face];
      for (unsigned int q = 0; q < quadrature.size(); ++q)
        {
          // The faces of a structured mesh have the standard orientation.
          Point<dim> point;
          point[face / 2] = face % 2;
          if constexpr (dim > 1)
            for (unsigned int d = 0; d < dim - 1; ++d)
              point[(face / 2 + 1 + d) % dim] = quadrature.point(q)[d];
          fill_point(cell, point, q, geometry, data.update_each, output);
        }
    }

    void
    fill_fe_subface_values(const Cell &,
                           const unsigned int,
                           const unsigned int,
                           const Quadrature<dim - 1> &,
                           const Mapping<dim> &,
                           const MappingData &,
                           const Geometry &,
                           const Data &,
                           Output &) const override
    {
      AssertThrow(false,
                  ExcInvalidInput(
                    "Wavelet subdomains have no subfaces. Use FEFaceValues."));
    }

  private:
    static std::vector<unsigned int>
    dofs_per_object(const Index<dim> &orders)
    {
      std::vector<unsigned int> counts(dim + 1, 0);
      counts[dim] = product(orders);
      return counts;
    }

    void
    fill_point(const Cell        &cell,
               const Point<dim>  &point,
               const unsigned int q,
               const Geometry    &geometry,
               const UpdateFlags  flags,
               Output            &output) const
    {
      std::array<std::array<BSplines::OnCell<>, 3>, dim> factors;
      for (unsigned int d = 0; d < dim; ++d)
        for (unsigned int derivative = 0;
             derivative < (flags & update_hessians ? 3 : 2);
             ++derivative)
          factors[d][derivative] = factors_on(cell, d, point[d], derivative);

      unsigned int i = 0;
      for_each_index(orders, [&](const Index<dim> &local) {
        // The derivative in the directions a and b; `dim` stands for none.
        const auto derivative = [&](const unsigned int a,
                                    const unsigned int b) {
          double value = 1;
          for (unsigned int d = 0; d < dim; ++d)
            value *= factors[d][(a == d ? 1 : 0) + (b == d ? 1 : 0)][local[d]];
          return value;
        };
        if (flags & update_values)
          output.shape_values[i][q] = derivative(dim, dim);
        if (flags & update_gradients)
          {
            Tensor<1, dim> gradient;
            for (unsigned int a = 0; a < dim; ++a)
              gradient += derivative(a, dim) * geometry.inverse_jacobians[q][a];
            output.shape_gradients[i][q] = gradient;
          }
        if (flags & update_hessians)
          {
            Tensor<2, dim> hessian =
              -(output.shape_gradients[i][q] *
                geometry.jacobian_pushed_forward_grads[q]);
            for (unsigned int a = 0; a < dim; ++a)
              for (unsigned int b = 0; b < dim; ++b)
                hessian += derivative(a, b) *
                           outer_product(geometry.inverse_jacobians[q][a],
                                         geometry.inverse_jacobians[q][b]);
            output.shape_hessians[i][q] = hessian;
          }
        ++i;
      });
    }

    Index<dim> orders;
    Factors    factors_on;
  };
} // namespace dealii::Wavelets::internal

#endif
