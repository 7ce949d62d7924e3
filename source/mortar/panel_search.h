#ifndef dealii_wavelets_mortar_panel_search_h
#define dealii_wavelets_mortar_panel_search_h

#include <optional>

#include "mortar/panel.h"

namespace dealii::Wavelets::internal
{
  /** Finds panels, and the subdomains that they enclose, with an R-tree. */
  class PanelSearch
  {
  public:
    /** Both must outlive the search. */
    PanelSearch(const std::vector<Subdomain<3>>  &subdomains,
                const std::vector<BoundaryPanel> &panels);

    /**
     * Those whose corners' box is within a distance of a panel's, ascending.
     */
    std::vector<unsigned int>
    near(unsigned int panel, double distance) const;

    /** A subdomain other than `own` that has a point in its interior. */
    std::optional<unsigned int>
    subdomain_at(const Point<3> &point, unsigned int own) const;

    /** For each subdomain. */
    std::vector<BoundingBox<3>> bounds;

  private:
    std::vector<unsigned int>
    intersecting(const BoundingBox<3> &box) const;

    bool
    mesh_contains(unsigned int subdomain, const Point<3> &point) const;

    const std::vector<Subdomain<3>>  &subdomains;
    const std::vector<BoundaryPanel> &panels;

    struct Tree;
    std::shared_ptr<const Tree> tree;
  };
} // namespace dealii::Wavelets::internal

#endif
