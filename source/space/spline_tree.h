#ifndef dealii_wavelets_space_spline_tree_h
#define dealii_wavelets_space_spline_tree_h

#include <dealii_wavelets/space/adaptive_space.h>

#include <deal.II/base/array_view.h>
#include <deal.II/base/index_set.h>

#include "basis/long_line.h"
#include "lac/tensor_product.h"
#include "space/lattice_set.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  struct SplineMesh;

  /**
   * The cells and scalar functions of an AdaptiveSpace: the truncated
   * hierarchical B-splines of Giannelli, Juettler and Speleers.
   *
   * A cell that is not refined is a leaf. On a leaf, a function is a
   * combination of the B-splines of the leaf's own level. Such a B-spline is
   * active if its level's cells cover its support. Otherwise it hangs, and its
   * coefficient follows from the level below by the two-scale relation. The
   * tree is graded: all cells within order - 1 of a refined cell exist. So a
   * hanging function depends on active ones alone.
   *
   * Levels count from the coarse space.
   */
  template <int dim>
  class SplineTree
  {
  public:
    struct Leaf
    {
      unsigned int level;
      Site<dim>    site;
    };

    struct Level
    {
      /**
       * The number of cells in each direction of the whole grid, plus `more`.
       * Adding the degree gives the number of functions.
       */
      Site<dim>
      extents(const unsigned int more = 0) const
      {
        return for_each_direction<dim>(
          [&](const unsigned int d) { return lines[d].n_cells + more; });
      }

      /** The tree's number for one of the `functions`. */
      unsigned int
      number_of(const Site<dim> &site) const
      {
        return first_function + functions.find(site).value();
      }

      std::array<LongLine, dim> lines;
      LatticeSet<dim>           cells;
      /** For each of the `cells` its number as a leaf, unless it is refined. */
      std::vector<unsigned int> leaf_numbers = {};
      /**
       * The B-splines on the leaves. They are numbered from `first_function`.
       */
      LatticeSet<dim> functions      = {};
      unsigned int    first_function = 0;
      /** The `functions` that do not hang. */
      LatticeSet<dim> active = {};
    };

    /** For each level, the cells that are refined. */
    using Refinement = std::vector<LatticeSet<dim>>;

    /** Fills in the values of a function at a point of the unit cube. */
    using UnitFunction = std::function<void(const Point<dim> &, double *)>;

    /**
     * Further cells are refined as the grading demands. Throws if the result
     * is too deep or cannot fit in memory. Without a `geometry`, the control
     * points are fitted to the patch.
     */
    SplineTree(std::shared_ptr<const Space<dim>> coarse_space,
               Refinement                        wanted,
               std::vector<Point<dim>>           geometry = {});

    static const std::shared_ptr<const SplineTree> &
    of(const AdaptiveSpace<dim> &space)
    {
      return space.tree;
    }

    static AdaptiveSpace<dim>
    as_space(std::shared_ptr<const SplineTree> tree)
    {
      return AdaptiveSpace<dim>(std::move(tree));
    }

    /** The number of functions, hanging ones included. */
    unsigned int
    size() const
    {
      return expansion.m();
    }

    /** The number of the k-th B-spline on a leaf, with x running fastest. */
    unsigned int
    function_on(const unsigned int leaf, const unsigned int k) const
    {
      return lines_of(leaf)[k / order] + k % order;
    }

    /** Of the B-splines on a leaf, the first of each line along x. */
    ArrayView<const unsigned int>
    lines_of(const unsigned int leaf) const
    {
      const std::size_t n = Utilities::pow(order, dim - 1);
      return {&line_starts[leaf * n], n};
    }

    /** The point of the unit cube at `local` within a leaf. */
    Point<dim>
    unit_point(const Leaf &leaf, Point<dim> local) const
    {
      for (unsigned int d = 0; d < dim; ++d)
        local[d] = (static_cast<double>(leaf.site[d]) + local[d]) /
                   static_cast<double>(levels[leaf.level].lines[d].n_cells);
      return local;
    }

    /**
     * The leaf that holds a point of the unit cube, or the nearest one, and the
     * inverse of unit_point().
     */
    std::pair<unsigned int, Point<dim>>
    find_leaf(const Point<dim> &unit_point) const;

    /** The leaves that meet a box in the unit cube, which may be flat. */
    std::vector<unsigned int>
    leaves_in(const Point<dim> &lower, const Point<dim> &upper) const;

    /** The refinement in which some more leaves are refined. */
    Refinement
    refinement_with(const std::vector<unsigned int> &more) const;

    /** The leaves that touch a side, which is numbered as a face. */
    std::vector<unsigned int>
    leaves_on(unsigned int side) const;

    /** A level's active functions that do not vanish on a side. */
    LatticeSet<dim>
    active_on(const Level &level, const unsigned int side) const
    {
      return level.active.on_plane(side / 2,
                                   side % 2 *
                                     (level.extents(order - 1)[side / 2] - 1));
    }

    /**
     * Call `f(shape, function, weight)` for the active functions that make up
     * the B-splines on a leaf's face. The shapes are numbered within the face.
     */
    template <typename Visitor>
    void
    for_each_side_term(const unsigned int leaf,
                       const unsigned int side,
                       const Visitor     &f) const
    {
      Index<dim> face    = uniform_index<dim>(order);
      face[side / 2]     = 1;
      unsigned int shape = 0;
      for_each_index(face, [&](Index<dim> index) {
        index[side / 2] = side % 2 * (order - 1);
        for (const auto &[k, weight] : expansion.row(
               function_on(leaf, flatten(index, uniform_index<dim>(order)))))
          f(shape, k, weight);
        ++shape;
      });
    }

    /**
     * The values of a leaf's B-splines at a point, or their derivatives along
     * one of the leaf's directions.
     */
    std::vector<double>
    shape_values(const Leaf       &leaf,
                 const Point<dim> &local,
                 unsigned int      derivative = dim) const;

    /** The geometry as the space represents it, or such a derivative. */
    Point<dim>
    position(unsigned int      leaf,
             const Point<dim> &local,
             unsigned int      derivative = dim) const;

    /** The same at a point of the unit cube. */
    Point<dim>
    unit_to_real(const Point<dim> &unit_point) const
    {
      if (control_points.empty())
        return coarse->get_patch().unit_to_real(unit_point);
      const auto [leaf, local] = find_leaf(unit_point);
      return position(leaf, local);
    }

    /** The box around a leaf's corners. */
    BoundingBox<dim>
    bounds(unsigned int leaf) const;

    /** A box around the whole space. */
    BoundingBox<dim>
    bounds() const
    {
      return control_points.empty() ? *coarse->get_patch().get_box() :
                                      BoundingBox<dim>(control_points);
    }

    /** The inverse of position(), unless the point is outside. */
    std::optional<std::pair<unsigned int, Point<dim>>>
    locate(const Point<dim> &point) const;

    /**
     * Add the lines of the wanted hanging unknowns of all components, unless
     * they are there. The unknowns are numbered from `first_index`.
     */
    void
    add_constraints(unsigned int               first_index,
                    const IndexSet            &wanted,
                    AffineConstraints<double> &lines) const;

    /** Fill in the hanging coefficients of some components. */
    void
    distribute(double *coefficients, unsigned int n_components) const;

    /** The transpose of distribute(). The hanging entries become zero. */
    void
    condense(double *load, unsigned int n_components) const;

    /**
     * Approximate a function by local fits, on the whole cube or on a side.
     * Calls `set(number, coefficients)` for the active functions there.
     */
    void
    interpolate(
      const UnitFunction                                      &function,
      unsigned int                                             n_components,
      std::optional<unsigned int>                              side,
      const std::function<void(unsigned int, const double *)> &set) const;

    /**
     * The coefficients of a scalar function of another tree with the same
     * coarse cells. They are exact wherever this tree is at least as fine.
     * Elsewhere they are local fits, which keep the splines of the coarser
     * level.
     */
    void
    transfer_from(const SplineTree &other,
                  const double     *other_coefficients,
                  double           *coefficients) const;

    /**
     * Call `f(number, weight)` for the terms of a product of rules. The set
     * must hold all their sites.
     */
    template <typename Visitor>
    static void
    for_each_term(const std::array<LongLine::Rule, dim> &rules,
                  const LatticeSet<dim>                 &set,
                  const Visitor                         &f)
    {
      Index<dim> lines =
        for_each_direction<dim>([&](const unsigned int d) -> unsigned int {
          return d == 0 ? 1 : rules[d].weights->size();
        });
      for_each_index(lines, [&](const Index<dim> &line) {
        Site<dim> site;
        double    factor = 1;
        for (unsigned int d = 0; d < dim; ++d)
          {
            site[d] = rules[d].first + line[d];
            factor *= d == 0 ? 1 : (*rules[d].weights)[line[d]];
          }
        unsigned int number = set.find(site).value();
        for (const double weight : *rules[0].weights)
          f(number++, factor * weight);
      });
    }

    /** With more cells in a direction, doubles could not tell them apart. */
    static constexpr std::int64_t max_cells = std::int64_t(1) << 46U;

    std::shared_ptr<const Space<dim>> coarse;
    unsigned int                      order;
    Refinement                        refined;
    std::vector<Level>                levels;
    /** In the order of a Triangulation's active cells. */
    std::vector<Leaf> leaves;
    /** The functions that hang, ascending. */
    std::vector<unsigned int> hanging;
    /** For each function, its coefficient in terms of the active ones. */
    SparseRows expansion;
    /** The coefficients of the geometry. A box has none. */
    std::vector<Point<dim>> control_points;

    /** What AdaptiveSpace builds when it is first asked for it. */
    mutable std::shared_ptr<const SplineMesh<dim>> mesh;

  private:
    /** Grade the refinement, and find the levels' cells. */
    void
    make_levels();

    void
    number_leaves();

    void
    number_functions();

    std::vector<unsigned int> line_starts;
  };
} // namespace dealii::Wavelets::internal

#endif
