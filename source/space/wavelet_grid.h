#ifndef dealii_wavelets_space_wavelet_grid_h
#define dealii_wavelets_space_wavelet_grid_h

#include <dealii_wavelets/space/space.h>

#include <boost/integer/integer_log2.hpp>

#include "basis/scaling_functions.h"
#include "lac/banded_solver.h"
#include "lac/tensor_product.h"
#include "space/inverse_map.h"

namespace dealii::Wavelets::internal
{
  /**
   * The cells and scalar scaling functions of a space, without its geometry, or
   * a slab of them. Indices count from the slab's first cell and function;
   * those of functions() and splines() from the space's.
   */
  template <int dim>
  struct WaveletGrid
  {
    WaveletGrid(const Basis                  &basis,
                const std::array<Knots, dim> &knots,
                const bool                    are_translates = false)
      : basis(basis)
      , are_translates(are_translates)
      , order(basis.order())
      , knots(knots)
    {
      for (unsigned int d = 0; d < dim; ++d)
        {
          cells[d]   = functions(d).n_cells();
          extents[d] = functions(d).size();
        }
    }

    explicit WaveletGrid(const Space<dim> &space)
      : WaveletGrid(*space.wavelet_grid)
    {}

    /** Equal cells on some levels. */
    static std::array<Knots, dim>
    knots_on(const Index<dim> &levels)
    {
      std::array<Knots, dim> result;
      std::transform(levels.begin(),
                     levels.end(),
                     result.begin(),
                     Knots::on_level);
      return result;
    }

    /** The inverse of knots_on(). */
    Index<dim>
    levels() const
    {
      Index<dim> result;
      for (unsigned int d = 0; d < dim; ++d)
        result[d] = boost::integer_log2(resolution(d));
      return result;
    }

    /** Whether the grids are, or are slabs of, the same space. */
    bool
    has_functions_of(const WaveletGrid &other) const
    {
      return basis == other.basis && knots == other.knots;
    }

    bool
    is_uniform() const
    {
      return std::all_of(knots.begin(),
                         knots.end(),
                         std::mem_fn(&Knots::is_uniform));
    }

    /**
     * Some layers of cells in the last direction, and the functions on them.
     */
    WaveletGrid
    slab(const unsigned int begin, const unsigned int end) const
    {
      Assert(begin < end, ExcInternalError());
      const ScalingFunctions line   = functions(dim - 1);
      WaveletGrid            result = *this;
      result.first_cell.back()      = begin;
      result.cells.back()           = end - begin;
      result.first_function.back()  = line.functions_on(begin).first;
      result.extents.back() =
        line.functions_on(end - 1).second - result.first_function.back();
      return result;
    }

    /** The space's number of the first function. */
    std::size_t
    first_dof() const
    {
      return flatten(first_function, extents);
    }

    /** The space's numbers of the functions in a direction. */
    std::vector<unsigned int>
    function_range(const unsigned int d) const
    {
      return index_range(first_function[d], first_function[d] + extents[d]);
    }

    /** The number of cells that the whole space has in a direction. */
    unsigned int
    resolution(const unsigned int d) const
    {
      return knots[d].n_cells;
    }

    /** The whole space with other knots. */
    WaveletGrid
    with_knots(const std::array<Knots, dim> &other_knots) const
    {
      return {basis, other_knots, are_translates};
    }

    WaveletGrid
    whole() const
    {
      return with_knots(knots);
    }

    bool
    has_splines() const
    {
      return basis.family() == Family::spline;
    }

    ScalingFunctions
    functions(const unsigned int direction) const
    {
      return {basis, knots[direction], are_translates};
    }

    BSplines
    splines(const unsigned int direction) const
    {
      Assert(has_splines(), ExcInternalError());
      return {order, knots[direction], are_translates};
    }

    std::size_t
    size() const
    {
      return product(extents);
    }

    /** The function that is `local` places after a cell's first one. */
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
          const unsigned int origin = first_function[d];
          const auto [begin, end] = functions(d).neighbours(origin + index[d]);
          first[d]                = std::max(begin, origin) - origin;
          widths[d] = std::min(end - origin, extents[d]) - first[d];
        }
      return {first, widths};
    }

    /** The point of the unit cube at `local` within a cell. */
    Point<dim>
    unit_point(const Index<dim> &cell, Point<dim> local) const
    {
      for (unsigned int d = 0; d < dim; ++d)
        local[d] = knots[d].unit_point(first_cell[d] + cell[d], local[d]);
      return local;
    }

    Point<dim>
    greville_point(const std::size_t dof) const
    {
      const Index<dim> index = unflatten(dof, extents);
      Point<dim>       point;
      for (unsigned int d = 0; d < dim; ++d)
        point[d] = splines(d).greville_point(first_function[d] + index[d]) /
                   resolution(d);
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

    /**
     * Call `f(dof, value)` for the functions that live at a unit point, or for
     * their derivatives in a direction of the unit cube.
     */
    template <typename Function>
    void
    for_each_function_at(const Point<dim>  &point,
                         const unsigned int derivative,
                         const Function    &f) const
    {
      Index<dim>                                first;
      Index<dim>                                widths;
      std::array<ScalingFunctions::Values, dim> values;
      double                                    scale = 1;
      for (unsigned int d = 0; d < dim; ++d)
        {
          const ScalingFunctions line = functions(d);

          const unsigned int cell =
            std::clamp(knots[d].cell_of(point[d] * resolution(d)),
                       first_cell[d],
                       first_cell[d] + cells[d] - 1);
          values[d] = line.values(cell,
                                  knots[d].in_cell(cell, point[d]),
                                  d == derivative ? 1 : 0);
          if (d == derivative)
            scale = resolution(d) / knots[d].width(cell);
          first[d]  = line.functions_on(cell).first - first_function[d];
          widths[d] = values[d].size();
        }
      for_each_index(widths, [&](const Index<dim> &local) {
        double weight = scale;
        for (unsigned int d = 0; d < dim; ++d)
          weight *= values[d][local[d]];
        f(dof(first, local), weight);
      });
    }

    /**
     * Evaluate the function with the coefficients `coefficient(dof)`, or one of
     * its derivatives, at a unit point.
     */
    template <typename Coefficients>
    auto
    evaluate(const Coefficients &coefficient,
             const Point<dim>   &point,
             const unsigned int  derivative = dim) const
    {
      std::decay_t<decltype(coefficient(0))> sum{};
      for_each_function_at(point,
                           derivative,
                           [&](const std::size_t k, const double weight) {
                             sum += weight * coefficient(k);
                           });
      return sum;
    }

    /** Whether this grid has another's cells in direction d, or their equal
     * halves. */
    bool
    keeps_or_halves(const WaveletGrid &coarse, const unsigned int d) const
    {
      return basis == coarse.basis &&
             (knots[d] == coarse.knots[d] ||
              (coarse.knots[d].is_uniform() &&
               knots[d] == Knots(2 * coarse.resolution(d))));
    }

    /**
     * Maps the coefficients of a coarser grid to those of this one, in
     * direction d. Unless the splines are nested, a coefficient is the value at
     * its Greville point. That is stable and keeps linear functions, which is
     * all that a multilevel method needs.
     */
    SparseRows
    refinement_from(const WaveletGrid &coarse, const unsigned int d) const
    {
      if (basis == coarse.basis && knots[d] == coarse.knots[d])
        return SparseRows::identity(functions(d).size())
          .select_rows(function_range(d))
          .select_columns(coarse.function_range(d));
      return (keeps_or_halves(coarse, d) ?
                coarse.functions(d).refinement_matrix() :
                coarse.splines(d).values_at_points_of(splines(d)))
        .select_rows(function_range(d))
        .select_columns(coarse.function_range(d));
    }

    /** The Kronecker product of those matrices, and its transpose. */
    std::pair<TensorProduct<dim>, TensorProduct<dim>>
    prolongation_and_restriction(const WaveletGrid &coarse) const
    {
      std::pair<TensorProduct<dim>, TensorProduct<dim>> result;
      for (unsigned int d = 0; d < dim; ++d)
        {
          const SparseRows refinement = refinement_from(coarse, d);
          result.first.factors[d]     = StencilMatrix(refinement);
          result.second.factors[d]    = StencilMatrix(refinement.transpose());
        }
      return result;
    }

    /**
     * The functions that do not vanish on a side, in storage order, or more
     * layers of them.
     */
    std::vector<unsigned int>
    side_dofs(const unsigned int side, const unsigned int n_layers = 1) const
    {
      const unsigned int d     = side / 2;
      const unsigned int start = side % 2 * (functions(d).size() - n_layers);
      const unsigned int begin = std::max(start, first_function[d]);
      const unsigned int end =
        std::min(start + n_layers, first_function[d] + extents[d]);
      Index<dim> layer = extents;
      layer[d]         = std::max(begin, end) - begin;
      std::vector<unsigned int> dofs;
      for_each_index(layer, [&](Index<dim> index) {
        index[d] += begin - first_function[d];
        dofs.push_back(flatten(index, extents));
      });
      return dofs;
    }

    Basis basis;
    /** Whether the functions ignore the ends of the interval. */
    bool                   are_translates;
    unsigned int           order;
    std::array<Knots, dim> knots;
    Index<dim>             cells;
    Index<dim>             extents;
    Index<dim>             first_cell{};
    Index<dim>             first_function{};
  };

  /** `what` is the subject of the message. */
  inline void
  require_splines(const Basis &basis, const char *what)
  {
    AssertThrow(
      basis.family() == Family::spline,
      ExcInvalidInput(what,
                      " needs piecewise polynomials, and Daubechies functions "
                      "are too rough for it. Use splines."));
  }

  /** The geometry as the space represents it. */
  template <int dim>
  Point<dim>
  unit_to_real(const Space<dim> &space, const Point<dim> &unit_point)
  {
    if (space.get_patch().get_box())
      return space.get_patch().unit_to_real(unit_point);
    return WaveletGrid<dim>(space).evaluate(
      [&](const std::size_t dof) { return space.control_point(dof); },
      unit_point);
  }

  /** The inverse of unit_to_real(), unless the point is outside. */
  template <int dim>
  std::optional<Point<dim>>
  locate(const Space<dim> &space, const Point<dim> &point)
  {
    const auto guess = space.get_patch().real_to_unit(point);
    if (!guess)
      return std::nullopt;
    return invert_map([&](
                        const Point<dim> &p) { return unit_to_real(space, p); },
                      point,
                      *guess,
                      0.5);
  }
} // namespace dealii::Wavelets::internal

#endif
