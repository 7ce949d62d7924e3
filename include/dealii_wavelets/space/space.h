#ifndef dealii_wavelets_space_space_h
#define dealii_wavelets_space_space_h

#include <dealii_wavelets/base/compatibility.h>
#include <dealii_wavelets/base/serialization.h>
#include <dealii_wavelets/basis/basis.h>
#include <dealii_wavelets/space/patch.h>

#include <deal.II/base/types.h>

#include <array>
#include <memory>
#include <vector>

namespace dealii
{
  template <int dim, int spacedim>
  class FiniteElement;
  template <int dim, int spacedim>
  class Mapping;
} // namespace dealii

namespace dealii::Wavelets
{
  namespace internal
  {
    template <int dim>
    class Distribution;
    template <int dim>
    struct WaveletGrid;
  } // namespace internal

  /**
   * A wavelet subdomain: the tensor products of a Basis on a
   * Patch, with \f$2^j\f$ cells in a direction of level \f$j\f$, or a multiple
   * of that number.
   *
   * It takes the place of a DoFHandler. The unknowns are the coefficients of
   * the scaling functions, with x running fastest and one component after the
   * other. WaveletTransform turns them into wavelet coefficients, and
   * space/tools.h has the counterparts of DoFTools and VectorTools. The
   * assembly loop of deal.II's step-4 becomes
   *
   * @code
   * const Wavelets::Space<2> space(box, Wavelets::SplineBasis(3), 5);
   * FEValues<2> fe_values(space.get_mapping(), space.get_fe(), gauss, flags);
   * for (const auto &cell : space.active_cell_iterators())
   *   {
   *     fe_values.reinit(cell);
   *     // ... the cell's matrix, as always ...
   *     space.get_dof_indices(cell, local_dof_indices);
   *   }
   * @endcode
   *
   * The triangulation, element and mapping are built when one of them is first
   * asked for; the matrix-free operators never do. Copies share them. A mapped
   * patch is represented by its spline interpolant, so that linear functions
   * belong to the space.
   *
   * With a DaubechiesBasis the patch must be a box without repetitions or
   * grading. There is then no element, since no quadrature rule suits these
   * functions. Such a space works with the matrix-free operators, the mortar
   * coupling and solve().
   */
  template <int dim>
  class Space : public internal::Observable
  {
  public:
    /** The options of a space. */
    struct AdditionalData
    {
      /** The number of vector components. */
      unsigned int n_components = 1;

      /** The boundary ids of the sides, in deal.II's order of faces. */
      std::array<types::boundary_id, 2UL *dim> boundary_ids = {};

      /** The material id of all cells, for by_material(). */
      types::material_id material_id = 0;

      /**
       * A direction has this number times 2^level cells. The solvers are
       * fastest if it has small prime factors only.
       */
      std::array<unsigned int, dim> repetitions =
        internal::filled_array<dim>(1U);

      /**
       * For each side, about how many times thinner the cells are there than
       * the widest in that direction: from 1 to 1e6. Their widths grow
       * geometrically from the side on, which resolves boundary layers and
       * singular edges.
       */
      std::array<double, 2UL *dim> grading =
        internal::filled_array<2UL * dim>(1.);
    };

    /**
     * Throws if the order is 1, or if the cells are too few or cannot fit in
     * memory. Twice the order is always enough in each direction.
     */
    Space(const Patch<dim>     &patch,
          const Basis          &basis,
          unsigned int          level,
          const AdditionalData &data = AdditionalData());

    /** The same with a level for each direction. */
    Space(const Patch<dim>                    &patch,
          const Basis                         &basis,
          const std::array<unsigned int, dim> &levels,
          const AdditionalData                &data = AdditionalData());

    /** The smallest space on the unit square or cube, to load another into. */
    Space();

    /** The shape. */
    const Patch<dim> &
    get_patch() const
    {
      return patch;
    }

    /** The one-dimensional basis. */
    const Basis &
    get_basis() const
    {
      return basis;
    }

    /** The level of each direction. */
    const std::array<unsigned int, dim> &
    get_levels() const
    {
      return levels;
    }

    /** The options. */
    const AdditionalData &
    get_additional_data() const
    {
      return data;
    }

    /** The number of unknowns, of all components together. */
    types::global_dof_index
    n_dofs() const;

    /**
     * The point that multiplies a scalar B-spline in the expansion of x. Throws
     * for a DaubechiesBasis.
     */
    Point<dim>
    control_point(types::global_dof_index index) const;

    /** The cells, as a coarse mesh that must not be refined. */
    const Triangulation<dim, dim> &
    get_triangulation() const;

    /** The cells of that mesh, for a range-based loop. */
    template <typename TriangulationType = Triangulation<dim, dim>>
    auto
    active_cell_iterators() const
    {
      // A template, so that only its users need the Triangulation's header.
      const TriangulationType &triangulation = get_triangulation();
      const auto               cells = triangulation.active_cell_iterators();
      return meshed_layers.first < meshed_layers.second ?
               cells :
               decltype(cells)(triangulation.end(), triangulation.end());
    }

    /**
     * The element for FEValues and FEFaceValues, with values, gradients and
     * Hessians. Its shape functions depend on the cell, so `shape_value(i, p)`
     * throws, and it is of no use in a DoFHandler.
     */
    const FiniteElement<dim, dim> &
    get_fe() const;

    /** The mapping for FEValues. */
    const Mapping<dim, dim> &
    get_mapping() const;

    /**
     * The unknowns on a cell of get_triangulation(), in the element's order.
     */
    template <typename CellIterator>
    void
    get_dof_indices(const CellIterator                   &cell,
                    std::vector<types::global_dof_index> &indices) const
    {
      get_dof_indices(cell->get_triangulation(), cell->index(), indices);
    }

    /**
     * Write or read the space with Boost.Serialization. A mapped patch is
     * stored as its spline interpolant.
     */
    template <class Archive>
    void
    serialize(Archive &archive, const unsigned int /*version*/)
    {
      Record record = Archive::is_saving::value ? to_record() : Record();
      internal::serialize_array(archive, record.integers);
      internal::serialize_array(archive, record.coordinates);
      if (Archive::is_loading::value)
        from_record(record);
    }

  private:
    /** The stored form. The first integer is its version. */
    struct Record
    {
      std::vector<unsigned int> integers;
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

    struct Mesh;

    const Mesh &
    get_mesh() const;

    Patch<dim>                    patch;
    Basis                         basis;
    std::array<unsigned int, dim> levels;
    AdditionalData                data;

    std::shared_ptr<const internal::WaveletGrid<dim>> wavelet_grid;

    /** Empty for a box. */
    std::shared_ptr<const std::vector<Point<dim>>> control_points;

    /** The layers of cells, in the last direction, that the mesh has. */
    std::pair<unsigned int, unsigned int> meshed_layers;

    mutable std::shared_ptr<const Mesh> mesh;

    friend class internal::Distribution<dim>;
    friend struct internal::WaveletGrid<dim>;
  };
} // namespace dealii::Wavelets

#endif
