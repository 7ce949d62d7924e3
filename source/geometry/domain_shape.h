#ifndef dealii_wavelets_geometry_domain_shape_h
#define dealii_wavelets_geometry_domain_shape_h

#include <dealii_wavelets/geometry/domain.h>

#include <deal.II/base/quadrature.h>

namespace dealii::Wavelets::internal
{
  enum class Location : unsigned char
  {
    outside,
    inside,
    /** The boundary may meet the box. */
    cut
  };

  /** Quadrature on the part of a box that is in a domain, in real space. */
  template <int dim>
  struct CutQuadrature
  {
    struct VolumePoint
    {
      Point<dim> position;
      double     weight;
    };

    struct BoundaryPoint
    {
      Point<dim> position;
      double     weight;
      /** It points out of the domain. */
      Tensor<1, dim>     normal;
      types::boundary_id id;
    };

    std::vector<VolumePoint>   volume;
    std::vector<BoundaryPoint> boundary;
  };

  /** What the methods ask of a Domain. All functions are thread-safe. */
  template <int dim>
  class DomainShape
  {
  public:
    virtual ~DomainShape() = default;

    static const DomainShape &
    of(const Domain<dim> &domain)
    {
      return *domain.shape;
    }

    virtual bool
    contains(const Point<dim> &point) const = 0;

    /** Those of a polygon. */
    virtual std::vector<Point<dim>>
    vertices() const
    {
      return {};
    }

    /**
     * Whether the boundary ids come from a function of the point, and so can
     * change anywhere.
     */
    virtual bool
    has_id_function() const
    {
      return false;
    }

    /**
     * Like contains(), but without a margin; on the boundary either answer may
     * come.
     */
    virtual bool
    encloses(const Point<dim> &point) const
    {
      return contains(point);
    }

    /**
     * Where a closed box lies. One that is near the boundary may count as cut,
     * and then has a quadrature that is empty, or full and without a boundary.
     */
    virtual Location
    locate(const BoundingBox<dim> &box) const = 0;

    /**
     * Products of `rule` on the pieces of a box that are inside, with positive
     * weights. Boundary that lies on a face belongs to the box on its inner
     * side, if both boxes have the same number for that face's coordinate.
     */
    virtual CutQuadrature<dim>
    quadrature(const BoundingBox<dim> &box,
               const Quadrature<1>    &rule) const = 0;
  };
} // namespace dealii::Wavelets::internal

#endif
