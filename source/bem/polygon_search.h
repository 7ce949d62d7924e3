#ifndef dealii_wavelets_bem_polygon_search_h
#define dealii_wavelets_bem_polygon_search_h

#include <memory>
#include <optional>
#include <vector>

#include "base/complex.h"

namespace dealii::Wavelets::internal
{
  /** An R-tree of the edges of a closed polygon. */
  class PolygonSearch
  {
  public:
    PolygonSearch() = default;

    /** The last vertex repeats the first. Edge i starts at vertex i. */
    explicit PolygonSearch(const std::vector<Complex> &vertices);

    std::vector<unsigned int>
    nearest_edges(Complex z, unsigned int n) const;

    /** A place near which two edges meet that are no neighbours. */
    std::optional<Complex>
    self_crossing() const;

    /** Whether the segment between two points meets an edge. */
    bool
    meets(Complex a, Complex b) const;

  private:
    struct Tree;
    std::shared_ptr<const Tree> tree;
  };
} // namespace dealii::Wavelets::internal

#endif
