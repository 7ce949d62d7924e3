#include <deal.II/base/geometry_info.h>

#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>

#include "mortar/panel_search.h"

namespace dealii::Wavelets::internal
{
  struct PanelSearch::Tree
  {
    using Corner =
      boost::geometry::model::point<double, 3, boost::geometry::cs::cartesian>;
    using Entry = std::pair<boost::geometry::model::box<Corner>, unsigned int>;

    static Entry::first_type
    convert(const BoundingBox<3> &box)
    {
      const auto &[a, b] = box.get_boundary_points();
      return {{a[0], a[1], a[2]}, {b[0], b[1], b[2]}};
    }

    boost::geometry::index::rtree<Entry, boost::geometry::index::linear<16>>
      boxes;
  };

  PanelSearch::PanelSearch(const std::vector<Subdomain<3>>  &subdomains,
                           const std::vector<BoundaryPanel> &panels)
    : subdomains(subdomains)
    , panels(panels)
  {
    std::vector<Tree::Entry> entries;
    for (const BoundaryPanel &panel : panels)
      {
        BoundingBox<3> box(panel.corners);
        entries.emplace_back(Tree::convert(box), entries.size());
        box.extend(panel.warp);
        if (panel.subdomain == bounds.size())
          bounds.push_back(box);
        bounds.back().merge_with(box);
      }
    tree = std::make_shared<Tree>(Tree{{entries.begin(), entries.end()}});
  }

  std::vector<unsigned int>
  PanelSearch::intersecting(const BoundingBox<3> &box) const
  {
    std::vector<Tree::Entry> entries;
    tree->boxes.query(boost::geometry::index::intersects(Tree::convert(box)),
                      std::back_inserter(entries));
    std::vector<unsigned int> found(entries.size());
    std::transform(entries.begin(),
                   entries.end(),
                   found.begin(),
                   std::mem_fn(&Tree::Entry::second));
    std::sort(found.begin(), found.end());
    return found;
  }

  std::vector<unsigned int>
  PanelSearch::near(const unsigned int panel, const double distance) const
  {
    BoundingBox<3> box(panels[panel].corners);
    box.extend(distance);
    return intersecting(box);
  }

  bool
  PanelSearch::mesh_contains(const unsigned int subdomain,
                             const Point<3>    &point) const
  {
    // Count the crossings of a ray along x. An edge belongs to the triangle on
    // one side only, so its ends are always taken in the same order.
    const auto is_left = [&](const Point<3> &from, const Point<3> &to) {
      const bool swap   = std::pair(to[1], to[2]) < std::pair(from[1], from[2]);
      const Point<3> &a = swap ? to : from;
      return (cross_product_3d((swap ? from : to) - a, point - a)[0] > 0) !=
             swap;
    };
    Point<3> far   = point;
    far[0]         = std::max(point[0], bounds[subdomain].upper_bound(0));
    bool is_inside = false;
    for (const unsigned int p :
         intersecting(BoundingBox<3>(std::pair(point, far))))
      for (unsigned int v = 2;
           panels[p].subdomain == subdomain && v < panels[p].corners.size();
           ++v)
        {
          const Point<3>    &a      = panels[p].corners[0];
          const Point<3>    &b      = panels[p].corners[v - 1];
          const Point<3>    &c      = panels[p].corners[v];
          const Tensor<1, 3> normal = cross_product_3d(b - a, c - a);
          if (is_left(a, b) == is_left(b, c) &&
              is_left(b, c) == is_left(c, a) &&
              normal * (a - point) * normal[0] > 0)
            is_inside = !is_inside;
        }
    return is_inside;
  }

  std::optional<unsigned int>
  PanelSearch::subdomain_at(const Point<3> &point, const unsigned int own) const
  {
    const auto is_interior = [](const std::optional<Point<3>> &unit_point) {
      return unit_point &&
             GeometryInfo<3>::is_inside_unit_cell(*unit_point, -1e-12);
    };
    for (unsigned int s = 0; s < subdomains.size(); ++s)
      if (s != own && bounds[s].point_inside(point) &&
          (subdomains[s].space != nullptr ?
             is_interior(subdomains[s].space->get_patch().real_to_unit(point)) :
             mesh_contains(s, point)))
        return s;
    return std::nullopt;
  }
} // namespace dealii::Wavelets::internal
