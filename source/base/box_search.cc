#include <boost/geometry/algorithms/intersects.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/geometries/segment.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>

#include "base/box_search.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  struct BoxSearch<dim>::Tree
  {
    using Corner = boost::geometry::model::
      point<double, dim, boost::geometry::cs::cartesian>;
    using Box   = boost::geometry::model::box<Corner>;
    using Entry = std::pair<Box, unsigned int>;

    static Corner
    convert(const Point<dim> &point)
    {
      if constexpr (dim == 2)
        return {point[0], point[1]};
      else
        return {point[0], point[1], point[2]};
    }

    static Box
    convert(const BoundingBox<dim> &box)
    {
      return {convert(box.get_boundary_points().first),
              convert(box.get_boundary_points().second)};
    }

    template <typename Shape>
    std::vector<unsigned int>
    intersecting(const Shape &shape) const
    {
      std::vector<Entry> found;
      entries.query(boost::geometry::index::intersects(shape),
                    std::back_inserter(found));
      std::vector<unsigned int> numbers(found.size());
      std::transform(found.begin(),
                     found.end(),
                     numbers.begin(),
                     std::mem_fn(&Entry::second));
      std::sort(numbers.begin(), numbers.end());
      return numbers;
    }

    boost::geometry::index::rtree<Entry, boost::geometry::index::linear<16>>
      entries;
  };

  template <int dim>
  BoxSearch<dim>::BoxSearch(const std::vector<BoundingBox<dim>> &boxes)
  {
    std::vector<typename Tree::Entry> entries;
    entries.reserve(boxes.size());
    for (const BoundingBox<dim> &box : boxes)
      entries.emplace_back(Tree::convert(box), entries.size());
    tree = std::make_shared<Tree>(Tree{{entries.begin(), entries.end()}});
  }

  template <int dim>
  std::vector<unsigned int>
  BoxSearch<dim>::near(BoundingBox<dim> box, const double distance) const
  {
    box.extend(distance);
    return tree->intersecting(Tree::convert(box));
  }

  template <int dim>
  std::vector<unsigned int>
  BoxSearch<dim>::along(const Point<dim> &from, const Point<dim> &to) const
  {
    return tree->intersecting(
      boost::geometry::model::segment<typename Tree::Corner>(
        Tree::convert(from), Tree::convert(to)));
  }

  template class BoxSearch<2>;
  template class BoxSearch<3>;
} // namespace dealii::Wavelets::internal
