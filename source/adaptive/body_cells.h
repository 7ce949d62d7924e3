#ifndef dealii_wavelets_adaptive_body_cells_h
#define dealii_wavelets_adaptive_body_cells_h

#include <dealii_wavelets/adaptive/adaptive_solver.h>

#include <unordered_map>

#include "adaptive/hat_tree.h"
#include "geometry/domain_shape.h"

namespace dealii::Wavelets::internal
{
  /** Where the own leaves of a tree lie in a body, with quadrature rules. */
  class BodyCells
  {
  public:
    using VolumePoints = std::vector<CutQuadrature<2>::VolumePoint>;

    struct BoundaryPoint : CutQuadrature<2>::BoundaryPoint
    {
      static constexpr unsigned int off_the_sides = 4;
      /** The side of the box that it is on. */
      unsigned int side;
    };

    struct Rule
    {
      VolumePoints               volume;
      std::vector<BoundaryPoint> boundary;
    };

    /**
     * What is known of one body's cells from earlier trees on the same grid.
     */
    struct Cache
    {
      std::unordered_map<std::uint64_t, Location>                    locations;
      std::unordered_map<std::uint64_t, std::shared_ptr<const Rule>> rules;
    };

    /** Throws if the softness is out of range or the body is empty. */
    BodyCells(const HatTree &tree, const Body &body, Cache *cache = nullptr);

    /** A cut leaf has some of the body. */
    Location
    location(const unsigned int leaf) const
    {
      return locations[leaf];
    }

    /** The share of a leaf that is in the body. */
    double
    fraction(unsigned int leaf) const;

    /** `whole` serves for a leaf that is not cut. `points` is overwritten. */
    void
    get_volume_points(unsigned int         leaf,
                      const Quadrature<2> &whole,
                      VolumePoints        &points) const;

    const std::vector<BoundaryPoint> &
    boundary_points(const unsigned int leaf) const
    {
      return rules[rule_of_cell[leaf]]->boundary;
    }

    const HatTree &tree;
    const Body    &body;
    /** The own leaves that are cut, or that have some of the boundary. */
    std::vector<unsigned int> boundary_leaves;

  private:
    std::uint64_t
    key(unsigned int cell) const;

    void
    locate_cells(Cache &cache);



    std::vector<Location> locations;
    /** The first is empty, and serves for all other cells. */
    std::vector<std::shared_ptr<const Rule>> rules;
    std::vector<unsigned int>                rule_of_cell;
  };

  /** The rule for cut cells and for the sides of the box. */
  const Quadrature<1> &
  rule_for_cut_cells();

  /**
   * Products of `line_rule` on a cell of a grid that is not outside the body. A
   * whole cell gets no volume points.
   */
  BodyCells::Rule
  make_cell_rule(const HatGrid         &grid,
                 const Body            &body,
                 const HatGrid::Square &cell,
                 Location               location,
                 const Quadrature<1>   &line_rule);

  void
  require_softness(double softness);

  /** Whether a point is in or on a body. */
  bool
  is_in_body(const HatGrid &grid, const Body &body, const Point<2> &point);
} // namespace dealii::Wavelets::internal

#endif
