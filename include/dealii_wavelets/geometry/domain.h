#ifndef dealii_wavelets_geometry_domain_h
#define dealii_wavelets_geometry_domain_h

#include <deal.II/base/bounding_box.h>
#include <deal.II/base/point.h>
#include <deal.II/base/types.h>

#include <functional>
#include <memory>
#include <vector>

namespace dealii::Wavelets
{
  namespace internal
  {
    template <int dim>
    class DomainShape;
  }

  /**
   * A domain without a mesh, in 1D or 2D: where a level set function is
   * negative, or a polygon with holes, or a box. Copies share the shape.
   *
   * @code
   * const Wavelets::Domain<2> disc(
   *   [](const Point<2> &p) { return p.norm_square() - 1; });
   * const Wavelets::Domain<2> triangle(
   *   Wavelets::Domain<2>::Polygon{{{0, 0}, {1, 0}, {0, 1}}});
   * @endcode
   */
  template <int dim>
  class Domain
  {
  public:
    /**
     * A function that is negative inside. It is called from several threads.
     */
    using LevelSet = std::function<double(const Point<dim> &)>;

    /** The boundary id at a point of the boundary. */
    using BoundaryIds = std::function<types::boundary_id(const Point<dim> &)>;

    /** The vertices of a closed line, in either orientation. */
    using Ring = std::vector<Point<dim>>;

    /** The outline, and those of any holes. */
    using Polygon = std::vector<Ring>;

    /**
     * Where a continuous function is negative. Only its values are needed, and
     * it may have kinks, as minima and maxima of smooth functions do. Without
     * `boundary_ids`, all ids are zero.
     */
    template <
      typename Callable,
      typename = std::enable_if_t<std::is_convertible_v<Callable, LevelSet>>>
    explicit Domain(const Callable    &level_set,
                    const BoundaryIds &boundary_ids = {})
      : shape(make_shape(level_set, boundary_ids))
    {}

    /**
     * A polygon in 2D. A ring inside another is a hole, and one inside that an
     * island. Edge k of a ring starts at its vertex k. `boundary_ids` is empty
     * or has an id for each edge, ring after ring. Throws if edges cross or
     * touch, or if a ring has no area.
     */
    explicit Domain(const Polygon                         &rings,
                    const std::vector<types::boundary_id> &boundary_ids = {});

    /**
     * An interval or a rectangle. `boundary_ids` is empty or has an id for each
     * side, in deal.II's order of faces.
     */
    explicit Domain(const BoundingBox<dim>                &box,
                    const std::vector<types::boundary_id> &boundary_ids = {});

    /** Whether a point is inside or, up to rounding, on the boundary. */
    bool
    contains(const Point<dim> &point) const;

  private:
    static std::shared_ptr<const internal::DomainShape<dim>>
    make_shape(const LevelSet &level_set, const BoundaryIds &boundary_ids);

    std::shared_ptr<const internal::DomainShape<dim>> shape;

    friend class internal::DomainShape<dim>;
  };
} // namespace dealii::Wavelets

#endif
