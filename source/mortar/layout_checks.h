#ifndef dealii_wavelets_mortar_layout_checks_h
#define dealii_wavelets_mortar_layout_checks_h

#include <dealii_wavelets/base/exceptions.h>

#include "base/format.h"
#include "mortar/subdomain.h"

namespace dealii::Wavelets::internal
{
  /** What counts as touching, and the messages for subdomains that do not. */
  template <int dim>
  struct LayoutChecks
  {
    /** Throws if a subdomain is too thin. */
    LayoutChecks(const std::vector<Subdomain<dim>>   &subdomains,
                 const std::vector<BoundingBox<dim>> &bounds)
      : subdomains(subdomains)
      , bounding_box(bounds[0])
    {
      for (const auto &box : bounds)
        bounding_box.merge_with(box);
      const auto [lower, upper] = bounding_box.get_boundary_points();
      const double diameter     = lower.distance(upper);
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

    ExcInvalidInput
    overlap(const unsigned int a,
            const unsigned int b,
            const Point<dim>  &point) const
    {
      return ExcInvalidInput("Near ",
                             describe(point),
                             ", ",
                             subdomains[a].name,
                             " and ",
                             subdomains[b].name,
                             " overlap. Subdomains may only touch, to within ",
                             tolerance,
                             ".");
    }

    ExcInvalidInput
    gap(const unsigned int a,
        const unsigned int b,
        const Point<dim>  &point,
        const double       width) const
    {
      return ExcInvalidInput("Near ",
                             describe(point),
                             " there is a gap of ",
                             width,
                             " between ",
                             subdomains[a].name,
                             " and ",
                             subdomains[b].name,
                             ". Close it to within ",
                             tolerance,
                             ", or widen it to more than ",
                             std::min(narrow[a], narrow[b]),
                             ".");
    }

    ExcInvalidInput
    curved(const unsigned int a,
           const unsigned int b,
           const Point<dim>  &point) const
    {
      return ExcInvalidInput(
        "Near ",
        describe(point),
        ", ",
        subdomains[a].name,
        " and ",
        subdomains[b].name,
        " overlap or meet on a curved or warped surface. Let them touch in a "
        "plane, with straight edges, or as two patches with the same map on a "
        "whole side.");
    }

    const std::vector<Subdomain<dim>> &subdomains;
    BoundingBox<dim>                   bounding_box;
    /** Points closer than this coincide. */
    double tolerance;
    /** A gap is refused if it is below this for both subdomains. */
    std::vector<double> narrow;
  };
} // namespace dealii::Wavelets::internal

#endif
