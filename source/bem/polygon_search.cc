#include <boost/geometry/algorithms/comparable_distance.hpp>
#include <boost/geometry/algorithms/intersects.hpp>
#include <boost/geometry/geometries/point_xy.hpp>
#include <boost/geometry/geometries/segment.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>

#include "bem/polygon_search.h"

namespace dealii::Wavelets::internal
{
  namespace rtree = boost::geometry::index;

  struct PolygonSearch::Tree
  {
    using Vertex  = boost::geometry::model::d2::point_xy<double>;
    using Segment = boost::geometry::model::segment<Vertex>;
    using Edge    = std::pair<Segment, unsigned int>;

    /** Boost's tolerances are absolute for small numbers. */
    Vertex
    normalise(const Complex z) const
    {
      const Complex w = (z - vertices[0]) / scale;
      return {w.real(), w.imag()};
    }

    std::vector<Complex>                  vertices;
    double                                scale = 0;
    rtree::rtree<Edge, rtree::linear<16>> edges;
  };

  PolygonSearch::PolygonSearch(const std::vector<Complex> &vertices)
  {
    const auto result = std::make_shared<Tree>();
    result->vertices  = vertices;
    for (const Complex vertex : vertices)
      result->scale =
        std::max(result->scale, 1e-3 * modulus(vertex - vertices[0]));

    std::vector<Tree::Edge> edges;
    for (unsigned int i = 0; i + 1 < vertices.size(); ++i)
      edges.emplace_back(Tree::Segment(result->normalise(vertices[i]),
                                       result->normalise(vertices[i + 1])),
                         i);
    result->edges = decltype(result->edges)(edges);
    tree          = result;
  }

  std::vector<unsigned int>
  PolygonSearch::nearest_edges(const Complex z, const unsigned int n) const
  {
    std::vector<Tree::Edge> edges;
    tree->edges.query(rtree::nearest(tree->normalise(z), n),
                      std::back_inserter(edges));
    std::vector<unsigned int> numbers(edges.size());
    for (std::size_t i = 0; i < edges.size(); ++i)
      numbers[i] = edges[i].second;
    return numbers;
  }

  std::optional<Complex>
  PolygonSearch::self_crossing() const
  {
    const std::size_t       n = tree->edges.size();
    std::vector<Tree::Edge> met;
    for (const auto &[segment, i] : tree->edges)
      {
        met.clear();
        tree->edges.query(rtree::intersects(segment), std::back_inserter(met));
        for (const auto &other : met)
          if ((other.second + n + 1 - i) % n > 2)
            return (tree->vertices[i] + tree->vertices[i + 1]) / 2.;
      }
    return std::nullopt;
  }

  bool
  PolygonSearch::meets(const Complex a, const Complex b) const
  {
    std::vector<Tree::Edge> met;
    return tree->edges.query(rtree::intersects(Tree::Segment(
                               tree->normalise(a), tree->normalise(b))),
                             std::back_inserter(met)) > 0;
  }
} // namespace dealii::Wavelets::internal
