#ifndef dealii_wavelets_space_adaptive_space_h
#define dealii_wavelets_space_adaptive_space_h

#include <dealii_wavelets/space/space.h>

namespace dealii
{
  template <typename Number>
  class AffineConstraints;
}

namespace dealii::Wavelets
{
  namespace internal
  {
    template <int dim>
    class SplineTree;
  }

  /**
   * A wavelet subdomain that is refined locally, in 2D or 3D. It starts from a
   * Space, whose cells are halved again and again where that is needed. The
   * splines stay as smooth as they were, and time and memory follow the cells
   * that exist: the finest grid is never formed.
   *
   * Give it to a MortarCoupling in the place of a Space, and let
   * solve_adaptively() or adapt() refine it.
   *
   * The basis is that of truncated hierarchical B-splines, which span the same
   * functions as a tree of wavelets. To deal.II it looks like a mesh with
   * hanging nodes. The unknowns on a cell are the coefficients of the B-splines
   * of that cell's size. Most are <em>active</em>. One whose support reaches
   * into coarser cells <em>hangs</em>, and is a combination of theirs. So the
   * assembly loop is that of step-6:
   *
   * @code
   * const Wavelets::AdaptiveSpace<2> adaptive(space);
   * adaptive.make_hanging_node_constraints(constraints);
   * FEValues<2> values(adaptive.get_mapping(), adaptive.get_fe(), gauss,
   * flags); for (const auto &cell : adaptive.active_cell_iterators())
   *   {
   *     values.reinit(cell);
   *     // ... the cell's matrix, as always ...
   *     adaptive.get_dof_indices(cell, local_dof_indices);
   *   }
   * @endcode
   *
   * The unknowns are numbered one component after the other, and then by level.
   * A mapped patch is approximated in the space itself, so its geometry
   * improves with the refinement. An object never changes, and copies are
   * cheap.
   */
  template <int dim>
  class AdaptiveSpace
  {
  public:
    /**
     * A space with the functions of `coarse`, which is copied. Throws unless
     * that has splines on equal cells.
     */
    explicit AdaptiveSpace(const Space<dim> &coarse = Space<dim>());

    /**
     * The space in which those cells are refined once for whose bounding box
     * `is_wanted` holds. Further cells are refined so that neighbours differ by
     * one level only within order - 1 cells. A new function appears where
     * (order + 1) / 2 refined cells lie in a row.
     */
    AdaptiveSpace
    refined(
      const std::function<bool(const BoundingBox<dim> &)> &is_wanted) const;

    /** The space that it started from, with the shape, basis and ids. */
    const Space<dim> &
    get_coarse_space() const;

    /** The number of unknowns of all components, hanging ones included. */
    types::global_dof_index
    n_dofs() const;

    /** The number of unknowns that do not hang: the space's dimension. */
    types::global_dof_index
    n_active_dofs() const;

    /** The number of levels. The coarse space is the first. */
    unsigned int
    n_levels() const;

    /** Add a line for each unknown that hangs. */
    void
    make_hanging_node_constraints(AffineConstraints<double> &constraints) const;

    /** The cells. They are built when they are first asked for. */
    const Triangulation<dim, dim> &
    get_triangulation() const;

    /** The cells of that mesh, for a range-based loop. */
    template <typename TriangulationType = Triangulation<dim, dim>>
    auto
    active_cell_iterators() const
    {
      const TriangulationType &triangulation = get_triangulation();
      return triangulation.active_cell_iterators();
    }

    /** The element for FEValues and FEFaceValues, as Space::get_fe(). */
    const FiniteElement<dim, dim> &
    get_fe() const;

    /** The mapping for FEValues. */
    const Mapping<dim, dim> &
    get_mapping() const;

    /** The unknowns on an active cell, in the element's order. */
    template <typename CellIterator>
    void
    get_dof_indices(const CellIterator                   &cell,
                    std::vector<types::global_dof_index> &indices) const
    {
      get_dof_indices(cell->get_triangulation(),
                      cell->active_cell_index(),
                      indices);
    }

    /** Write or read the space with Boost.Serialization. */
    template <class Archive>
    void
    serialize(Archive &archive, const unsigned int /*version*/)
    {
      Record   record = Archive::is_saving::value ? to_record() : Record();
      archive &record.coarse;
      internal::serialize_array(archive, record.integers);
      internal::serialize_array(archive, record.coordinates);
      if (Archive::is_loading::value)
        from_record(record);
    }

  private:
    explicit AdaptiveSpace(
      std::shared_ptr<const internal::SplineTree<dim>> tree);

    /** The stored form. The first integer is its version. */
    struct Record
    {
      Space<dim>                coarse;
      std::vector<std::int64_t> integers;
      std::vector<double>       coordinates;
    };

    Record
    to_record() const;

    void
    from_record(const Record &record);

    void
    get_dof_indices(const Triangulation<dim, dim>        &triangulation,
                    unsigned int                          cell,
                    std::vector<types::global_dof_index> &indices) const;

    std::shared_ptr<const internal::SplineTree<dim>> tree;

    friend class internal::SplineTree<dim>;
  };
} // namespace dealii::Wavelets

#endif
