#ifndef dealii_wavelets_mortar_surface_h
#define dealii_wavelets_mortar_surface_h

#include "mortar/discretisation.h"
#include "mortar/face_layout.h"
#include "mortar/trace.h"

namespace dealii::Wavelets::internal
{
  /** A face of a cell. On a mesh it is a whole panel, and `cell` is zero. */
  struct Facet
  {
    bool
    operator<(const Facet &other) const
    {
      return std::pair(panel, cell) < std::pair(other.panel, other.cell);
    }

    unsigned int panel;
    unsigned int cell;
  };

  /** The functions of one component of a subdomain in space on its boundary. */
  class Surface
  {
  public:
    static constexpr unsigned int max_shapes =
      Utilities::pow(std::max(SplineBasis::max_order, Trace::max_mesh_order),
                     2);
    using Values = std::array<double, max_shapes>;

    struct WeightedPoint
    {
      Point<3> position;
      double   weight;
      Values   values;
      /** The outer unit normal. */
      Tensor<1, 3> normal;
    };

    /**
     * For the facets of a panel that face outwards, with what share they do.
     */
    using OuterShares = std::map<Facet, double>;

    virtual ~Surface() = default;

    /** Those that may meet a polygon in the coordinates of the panel's face. */
    virtual std::vector<Facet>
    facets_near(unsigned int panel, const ConvexPolygon &region) const = 0;

    virtual ConvexPolygon
    polygon(const Facet &facet) const = 0;

    virtual ShapeTerms
    terms(const Facet &facet) const = 0;

    /** The number of facets on which an unknown lives, on all panels. */
    virtual unsigned int
    n_facets_of(unsigned int dof) const = 0;

    /** Of the shape functions, at some coordinates of the face. */
    virtual Values
    values(const Facet &facet, const Point<2> &point) const = 0;

    /**
     * By how much the surface is larger than its coordinates say, if that jumps
     * between facets.
     */
    virtual double
    area_element(const Facet &, const Point<2> &) const
    {
      return 1;
    }

    /** The map from the coordinates of a facet to those of a nearby one. */
    virtual PlaneMap
    transition(const Facet & /*from*/, const Facet & /*to*/) const
    {
      return {unit_symmetric_tensor<2>(), {}};
    }

    /** What a rule needs in addition, if those are no polynomials. */
    virtual unsigned int
    n_extra_points(const Facet &) const
    {
      return 0;
    }

    /** A rule on a part of a facet, or on all of it. */
    virtual std::vector<WeightedPoint>
    quadrature(const Facet &facet, const ConvexPolygon *part) const = 0;

    /**
     * Call `set(unknown, value)` for the functions on a panel's outer facets,
     * or on all if `shares` is null. Without a function the values are zero.
     */
    virtual void
    interpolate(unsigned int                                     panel,
                const OuterShares                               *shares,
                const std::function<double(const Point<3> &)>   &function,
                const std::function<void(unsigned int, double)> &set) const = 0;

    /** The mean width of the cells on some panels. */
    virtual double
    cell_size(const std::vector<unsigned int> &panels) const = 0;

    /** The degree in each direction plus one. */
    unsigned int order        = 0;
    unsigned int n_shapes     = 0;
    unsigned int total_degree = 0;
  };

  /** The numbering of the functions on a side of a patch. */
  struct SideFunctions
  {
    SideFunctions(const Subdomain<3>  &subdomain,
                  const BoundaryPanel &panel,
                  unsigned int         component);

    unsigned int
    dof(const unsigned int i, const unsigned int j) const
    {
      return first + i * strides[0] + j * strides[1];
    }

    /** The inverse of dof(). */
    Index<2>
    index(const unsigned int dof) const
    {
      return {
        {(dof - first) % strides[1] / strides[0], (dof - first) / strides[1]}};
    }

    unsigned int         first;
    Index<2>             strides{};
    std::array<Knots, 2> knots;
  };

  /** The layout must outlive it. */
  std::shared_ptr<const Surface>
  make_spline_surface(const FaceLayout   &layout,
                      const Subdomain<3> &subdomain,
                      unsigned int        first_panel,
                      unsigned int        component);

  std::shared_ptr<const Surface>
  make_tree_surface(const FaceLayout   &layout,
                    const Subdomain<3> &subdomain,
                    unsigned int        first_panel,
                    unsigned int        component);

  std::shared_ptr<const Surface>
  make_mesh_surface(const FaceLayout   &layout,
                    const Subdomain<3> &subdomain,
                    unsigned int        first_panel,
                    unsigned int        component);
} // namespace dealii::Wavelets::internal

#endif
