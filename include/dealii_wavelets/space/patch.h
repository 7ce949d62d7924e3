#ifndef dealii_wavelets_space_patch_h
#define dealii_wavelets_space_patch_h

#include <deal.II/base/bounding_box.h>
#include <deal.II/base/point.h>

#include <array>
#include <functional>
#include <optional>

namespace dealii
{
  template <int dim, int spacedim>
  class Manifold;
}

namespace dealii::Wavelets
{
  /**
   * The shape of a wavelet subdomain: a box, or a smooth image of the unit
   * square or cube.
   *
   * @code
   * const Wavelets::Patch<2> box(BoundingBox<2>({{0, 0}, {2, 1}}));
   * const Wavelets::Patch<2> quarter_ring({{{1, 0}, {2, 0}, {0, 1}, {0, 2}}},
   *                                       PolarManifold<2>());
   * @endcode
   *
   * The constructors throw if the patch is empty, folds over, or is a mirror
   * image.
   */
  template <int dim>
  class Patch
  {
  public:
    /** A map from the unit square or cube. */
    using Map = std::function<Point<dim>(const Point<dim> &)>;

    /** A box parallel to the axes. This is the fastest kind. */
    Patch(const BoundingBox<dim> &box);

    /**
     * The shape that deal.II gives a cell with these vertices, in deal.II's
     * order, on this manifold. The manifold is copied.
     */
    Patch(const std::array<Point<dim>, 1U << dim> &vertices,
          const Manifold<dim, dim>                &manifold);

    /** The image of a map, such as a ChartManifold's `push_forward()`. */
    template <typename Callable,
              typename = std::enable_if_t<std::is_convertible_v<Callable, Map>>>
    explicit Patch(Callable map)
      : map(std::move(map))
    {
      check_orientation();
    }

    /** The box, if the patch was made from one. */
    const std::optional<BoundingBox<dim>> &
    get_box() const
    {
      return box;
    }

    /** The image of a point of the unit square or cube. */
    Point<dim>
    unit_to_real(const Point<dim> &unit_point) const
    {
      return map(unit_point);
    }

    /**
     * The inverse, or nothing if the point is outside by more than rounding.
     */
    std::optional<Point<dim>>
    real_to_unit(const Point<dim> &point) const;

  private:
    void
    check_orientation() const;

    Map                             map;
    std::optional<BoundingBox<dim>> box;
  };
} // namespace dealii::Wavelets

#endif
