#ifndef dealii_wavelets_base_box_search_h
#define dealii_wavelets_base_box_search_h

#include <deal.II/base/bounding_box.h>

#include <memory>
#include <vector>

namespace dealii::Wavelets::internal
{
  /** An R-tree of boxes. A search returns their numbers, in ascending order. */
  template <int dim>
  class BoxSearch
  {
  public:
    explicit BoxSearch(const std::vector<BoundingBox<dim>> &boxes);

    /** The boxes that come within `distance` of another in every direction. */
    std::vector<unsigned int>
    near(BoundingBox<dim> box, double distance = 0) const;

    /** The same for a point. */
    std::vector<unsigned int>
    near(const Point<dim> &point, const double distance = 0) const
    {
      return near(BoundingBox<dim>(std::pair(point, point)), distance);
    }

    /** The boxes that the line between two points meets. */
    std::vector<unsigned int>
    along(const Point<dim> &from, const Point<dim> &to) const;

  private:
    struct Tree;
    std::shared_ptr<const Tree> tree;
  };
} // namespace dealii::Wavelets::internal

#endif
