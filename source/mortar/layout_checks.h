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

    /** A sentence for error messages on which curved sides can be coupled. */
    static const char *
    advice_for_curves()
    {
      return dim == 2 ? " Along a curve, the vertices of both sides must lie "
                        "on it, and edges may turn by at most 45 degrees." :
                        " On a curved surface, the vertices of both sides must "
                        "lie on it, and faces may turn by at most 45 degrees.";
    }

    /**
     * The translation between the outer parts with two boundary ids, from the
     * vertices of each.
     */
    Tensor<1, dim>
    find_period(const std::pair<types::boundary_id, types::boundary_id> &ids,
                const std::array<std::vector<Point<dim>>, 2> &points) const
    {
      for (unsigned int k = 0; k < 2; ++k)
        AssertThrow(
          !points[k].empty() && ids.first != ids.second,
          ExcInvalidInput(
            "The boundary ids ",
            ids.first,
            " and ",
            ids.second,
            " are to be periodic, but ",
            ids.first == ids.second ?
              std::string("they are the same") :
              sentence("no free part of the outer boundary has the id ",
                       k == 0 ? ids.first : ids.second),
            ". Give each of the two sides an id of its own."));
      // Curved sides with different cells have different boxes, but their far
      // corners agree. A skew direction avoids ties.
      const auto is_before = [](const Point<dim> &a, const Point<dim> &b) {
        const Tensor<1, dim> step = b - a;
        return step[0] + 0.7549 * step[1] +
                 (dim == 3 ? 0.5698 * step[dim - 1] : 0) >
               0;
      };
      const auto [first_low, first_high] =
        std::minmax_element(points[0].begin(), points[0].end(), is_before);
      const auto [second_low, second_high] =
        std::minmax_element(points[1].begin(), points[1].end(), is_before);
      if ((*second_low - *first_low - (*second_high - *first_high)).norm() <=
          tolerance)
        return *second_low - *first_low;
      return BoundingBox<dim>(points[1]).center() -
             BoundingBox<dim>(points[0]).center();
    }

    /** The refusal of periodic sides of which a part has found no partner. */
    ExcInvalidInput
    not_periodic(const std::pair<types::boundary_id, types::boundary_id> &ids,
                 const Point<dim> &point) const
    {
      return ExcInvalidInput("The sides with the boundary ids ",
                             ids.first,
                             " and ",
                             ids.second,
                             " are to be periodic, but are no translates of "
                             "each other that face opposite ways: near ",
                             describe(point),
                             " one has no partner. Check the ids.");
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
