#ifndef dealii_wavelets_space_spline_grid_h
#define dealii_wavelets_space_spline_grid_h

#include <dealii_wavelets/space/space.h>

#include "base/banded_solver.h"
#include "base/tensor_product.h"
#include "basis/b_splines.h"

namespace dealii::Wavelets::internal
{
  /** The cells and scalar B-splines of a space, without its geometry. */
  template <int dim>
  struct SplineGrid
  {
    SplineGrid(const unsigned int order, const Index<dim> &levels)
      : order(order)
      , levels(levels)
    {
      for (unsigned int d = 0; d < dim; ++d)
        {
          cells[d]   = splines(d).n_cells;
          extents[d] = splines(d).size();
        }
    }

    explicit SplineGrid(const Space<dim> &space)
      : SplineGrid(space.get_basis().order(), space.get_levels())
    {}

    BSplines
    splines(const unsigned int direction) const
    {
      return {order, levels[direction]};
    }

    std::size_t
    size() const
    {
      return product(extents);
    }

    /** The function with the local index `local` on a cell. */
    std::size_t
    dof(Index<dim> cell, const Index<dim> &local) const
    {
      for (unsigned int d = 0; d < dim; ++d)
        cell[d] += local[d];
      return flatten(cell, extents);
    }

    /** The first index and the extents of the functions that overlap one. */
    std::pair<Index<dim>, Index<dim>>
    neighbours(const Index<dim> &index) const
    {
      Index<dim> first;
      Index<dim> widths;
      for (unsigned int d = 0; d < dim; ++d)
        {
          first[d]  = splines(d).knot(index[d]);
          widths[d] = std::min(index[d] + order, extents[d]) - first[d];
        }
      return {first, widths};
    }

    /** The point of the unit cube at `local` within a cell. */
    Point<dim>
    unit_point(const Index<dim> &cell, Point<dim> local) const
    {
      for (unsigned int d = 0; d < dim; ++d)
        local[d] = (local[d] + cell[d]) / cells[d];
      return local;
    }

    Point<dim>
    greville_point(const std::size_t dof) const
    {
      const Index<dim> index = unflatten(dof, extents);
      Point<dim>       point;
      for (unsigned int d = 0; d < dim; ++d)
        point[d] = splines(d).greville_point(index[d]) / cells[d];
      return point;
    }

    /** Turn values at the Greville points into coefficients. */
    void
    interpolate(double *values) const
    {
      for (unsigned int d = 0; d < dim; ++d)
        BandedSolver(splines(d).collocation_matrix())
          .solve(values, product(extents, d), size());
    }

    /** The spline with the coefficients `coefficient(dof)`, at a unit point. */
    template <typename Coefficients>
    auto
    evaluate(const Coefficients &coefficient, const Point<dim> &point) const
    {
      Index<dim>                          cell;
      std::array<BSplines::OnCell<>, dim> values;
      for (unsigned int d = 0; d < dim; ++d)
        {
          cell[d] = splines(d).cell_of(point[d] * cells[d]);
          values[d] =
            splines(d).evaluate(cell[d], point[d] * cells[d] - cell[d]);
        }
      std::decay_t<decltype(coefficient(0))> sum{};
      for_each_index(uniform_index<dim>(order), [&](const Index<dim> &local) {
        double weight = 1;
        for (unsigned int d = 0; d < dim; ++d)
          weight *= values[d][local[d]];
        sum += weight * coefficient(dof(cell, local));
      });
      return sum;
    }

    /** The functions that do not vanish on a side, in storage order. */
    std::vector<unsigned int>
    side_dofs(const unsigned int side) const
    {
      Index<dim> layer = extents;
      layer[side / 2]  = 1;
      std::vector<unsigned int> dofs;
      for_each_index(layer, [&](Index<dim> index) {
        index[side / 2] = side % 2 * (extents[side / 2] - 1);
        dofs.push_back(flatten(index, extents));
      });
      return dofs;
    }

    unsigned int order;
    Index<dim>   levels;
    Index<dim>   cells;
    Index<dim>   extents;
  };

  /** The geometry as the space represents it. */
  template <int dim>
  Point<dim>
  unit_to_real(const Space<dim> &space, const Point<dim> &unit_point)
  {
    if (space.get_patch().get_box())
      return space.get_patch().unit_to_real(unit_point);
    return SplineGrid<dim>(space).evaluate(
      [&](const std::size_t dof) { return space.control_point(dof); },
      unit_point);
  }
} // namespace dealii::Wavelets::internal

#endif
