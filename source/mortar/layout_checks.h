#ifndef dealii_wavelets_mortar_layout_checks_h
#define dealii_wavelets_mortar_layout_checks_h

#include <dealii_wavelets/base/exceptions.h>

#include "base/format.h"
#include "subdomains/subdomain.h"

namespace dealii::Wavelets::internal
{
  /** What counts as touching, and the messages for subdomains that do not. */
  template <int dim>
  struct LayoutChecks
  {
    /** Throws if a subdomain is too thin. */
    LayoutChecks(const std::vector<Subdomain<dim>>   &subdomains,
                 const std::vector<BoundingBox<dim>> &bounds,
                 const std::set<types::boundary_id>  &gap_ids)
      : subdomains(subdomains)
      , gap_ids(gap_ids)
      , bounding_box(bounds[0])
    {
      for (const auto &box : bounds)
        bounding_box.merge_with(box);
      const auto [lower, upper] = bounding_box.get_boundary_points();
      diameter                  = lower.distance(upper);
      tolerance                 = 1e-7 * diameter;
      for (unsigned int s = 0; s < subdomains.size(); ++s)
        {
          double width = diameter;
          for (unsigned int d = 0; d < dim; ++d)
            width = std::min(width, bounds[s].side_length(d));
          AssertThrow(
            width > 10 * tolerance,
            ExcInvalidInput("The domain is ",
                            diameter,
                            " across, and ",
                            subdomains[s].name,
                            " is too thin to be told from rounding. It must be "
                            "at least a millionth of that wide."));
          narrow.push_back(std::min(1e-2 * width, 1e-3 * diameter));
        }
    }

    /**
     * Whether the user has allowed a narrow gap between sides with these ids.
     */
    bool
    is_gap_meant(const types::boundary_id a, const types::boundary_id b) const
    {
      return gap_ids.count(a) + gap_ids.count(b) > 0;
    }

    /** Two subdomains, which may be the same, in a message. */
    std::string
    name_both(const unsigned int a, const unsigned int b) const
    {
      return a == b ? "two parts of " + subdomains[a].name :
                      subdomains[std::min(a, b)].name + " and " +
                        subdomains[std::max(a, b)].name;
    }

    /** What can be coupled instead, if one of the sides is curved. */
    static const char *
    advice_for_curves()
    {
      return dim == 2 ?
               " Along a curve, one side must be a patch, and a mesh's "
               "boundary vertices must lie on it in every cycle." :
               " They cannot meet on a curved or warped surface, except as two "
               "patches with the same map on a whole side.";
    }

    ExcInvalidInput
    overlap(const unsigned int a,
            const unsigned int b,
            const Point<dim>  &point,
            const bool         is_curved = false) const
    {
      return ExcInvalidInput("Near ",
                             describe(point),
                             ", ",
                             name_both(a, b),
                             " overlap. Subdomains may only touch, to within ",
                             tolerance,
                             ".",
                             is_curved ? advice_for_curves() : "");
    }

    const std::vector<Subdomain<dim>>  &subdomains;
    const std::set<types::boundary_id> &gap_ids;
    BoundingBox<dim>                    bounding_box;
    double                              diameter;
    /** Points closer than this coincide. */
    double tolerance;
    /**
     * A gap below this for both subdomains is narrow, however fine their cells
     * are.
     */
    std::vector<double> narrow;
  };
} // namespace dealii::Wavelets::internal

#endif
