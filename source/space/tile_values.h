#ifndef dealii_wavelets_space_tile_values_h
#define dealii_wavelets_space_tile_values_h

#include "space/integrand.h"
#include "space/samples.h"
#include "space/tiled_rule.h"

namespace dealii::Wavelets::internal
{
  /**
   * Where the unit cube of a TiledRule lies: on a box, or else on the mapped
   * patch of a space.
   */
  template <int dim>
  struct Placement
  {
    /** Whether each cell of a box takes part. */
    using CellMask = std::vector<bool>;

    /** The mask must outlive the object. */
    Placement(const BoundingBox<dim> &box, const CellMask *mask = nullptr)
      : box(box)
      , mask(mask)
    {}

    /** The grid is the space's, or a slab of it. */
    Placement(const Space<dim> &space, const WaveletGrid<dim> &grid)
      : box(space.get_patch().get_box())
      , space(&space)
      , first_dof(grid.first_dof())
    {}

    std::optional<BoundingBox<dim>> box;
    const CellMask                 *mask      = nullptr;
    const Space<dim>               *space     = nullptr;
    std::size_t                     first_dof = 0;
  };

  /**
   * The geometry of a tile, and functions at its points. It serves one thread.
   */
  template <int dim>
  class TileValues : public CellValues<dim>
  {
  public:
    using Rule = TiledRule<dim>;
    using Tile = typename Rule::Tile;

    explicit TileValues(const Placement<dim> &placement);

    /**
     * Move to a tile. On a box, the arrays of the geometry are filled only if
     * they are asked for.
     */
    void
    reinit(const Tile &new_tile, bool with_geometry = false);

    /** Fill `JxW`, with zeros on the cells that take no part. */
    void
    compute_weights();

    /**
     * The values of a function, which must be the same in all calls. The cells
     * that take no part get `elsewhere`.
     */
    void
    sample(const Integrand<dim> &function,
           simd::Buffer         &buffer,
           double                elsewhere = 0);

    /** Replace the values on the cells that take no part. */
    void
    overwrite_masked(double *values, double elsewhere) const;

    /**
     * Turn derivatives on the unit cube into gradients. This needs the
     * geometry.
     */
    void
    transform_derivatives(typename Rule::Arrays &derivatives) const;

    void
    evaluate(const double *coefficients,
             Samples<dim> &u,
             bool          with_gradients) override;

    void
    integrate(const Samples<dim> &samples, double *load) override;

    /** At each point, the determinant of the map from the unit cube. */
    std::vector<double> determinants;
    /** At each point, row d is the gradient of the unit cube's coordinate d. */
    std::vector<Tensor<2, dim>> inverse_jacobians;

  private:
    /** A coordinate of the box, at a point of the rule in that direction. */
    double
    coordinate(const unsigned int d, const unsigned int point) const
    {
      return placement.box->lower_bound(d) +
             placement.box->side_length(d) *
               tile->rule.rules[d].nodes[point].position;
    }

    void
    map_points();

    Placement<dim>        placement;
    const Tile           *tile = nullptr;
    typename Rule::Arrays arrays;
    /** For each tile in the first direction, once it has been sampled. */
    std::vector<typename Integrand<dim>::Lines> lines;
  };
} // namespace dealii::Wavelets::internal

#endif
