#include <optional>

#include "base/box_search.h"
#include "mortar/surroundings.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** Sides nearly touch if they are less than this share of a cell apart. */
    constexpr double narrow_share = 0.1;

    /**
     * The cosines of the angles up to which two sides are side by side (12
     * degrees), and face each other (46).
     */
    constexpr double side_by_side = 0.978;
    constexpr double facing       = 0.695;

    /** A facet with its normal and its barycentric coordinates. */
    template <int dim>
    struct FacetFrame
    {
      explicit FacetFrame(const FlatFacet<dim> &facet)
        : origin(facet.corners[0])
      {
        Tensor<2, dim> axes;
        for (unsigned int d = 0; d + 1 < dim; ++d)
          axes[d] = facet.corners[d + 1] - origin;
        if constexpr (dim == 2)
          normal = cross_product_2d(axes[0]);
        else
          normal = cross_product_3d(axes[0], axes[1]);
        axes[dim - 1] = normal /= normal.norm();
        gradients     = transpose(invert(axes));
      }

      /** How far a point is in front of the facet's plane. */
      double
      height(const Point<dim> &point) const
      {
        return normal * (point - origin);
      }

      /**
       * How far the foot of a point is within the facet's rim; outside it, this
       * is negative.
       */
      double
      depth(const Point<dim> &point) const
      {
        Tensor<1, dim> sum;
        double         least = std::numeric_limits<double>::max();
        for (unsigned int d = 0; d + 1 < dim; ++d)
          {
            sum += gradients[d];
            least =
              std::min(least,
                       gradients[d] * (point - origin) / gradients[d].norm());
          }
        return std::min(least, (1 - sum * (point - origin)) / sum.norm());
      }

      Point<dim>     origin;
      Tensor<1, dim> normal;
      /**
       * The first rows are the gradients of the barycentric coordinates of all
       * corners but the first.
       */
      Tensor<2, dim> gradients;
    };

    /**
     * Three points of a facet, near its corners or ends. They avoid the places
     * where a grid would have nodes.
     */
    template <int dim>
    std::array<Point<dim>, 3>
    sample_points(const FlatFacet<dim> &facet)
    {
      std::array<Point<dim>, 3> points;
      for (unsigned int k = 0; k < 3; ++k)
        if (const auto &c = facet.corners; dim == 2)
          points[k] = c[0] + (0.0937 + 0.4049 * k) * (c[1] - c[0]);
        else
          points[k] = c[k % dim] + 0.0937 * (c[(k + 1) % dim] - c[k % dim]) +
                      0.0813 * (c[(k + 2) % dim] - c[k % dim]);
      return points;
    }

    template <int dim>
    class Surroundings
    {
    public:
      Surroundings(const std::vector<FlatFacet<dim>> &facets,
                   const LayoutChecks<dim>           &checks)
        : facets(facets)
        , checks(checks)
        , frames(facets.begin(), facets.end())
        , boxes(make_boxes())
        , search(boxes)
      {
        for (const FlatFacet<dim> &facet : facets)
          largest_deviation = std::max(largest_deviation, facet.deviation);
      }

      /** Throws if an edge of a facet goes through another facet. */
      void
      require_no_piercing(const unsigned int a) const
      {
        for (const unsigned int b : search.near(boxes[a]))
          for (unsigned int v = 0; v < (dim == 2 ? 1 : 3); ++v)
            {
              const Point<dim> &from   = facets[a].corners[v];
              const Point<dim> &to     = facets[a].corners[(v + 1) % dim];
              const double      first  = frames[b].height(from);
              const double      second = frames[b].height(to);
              if (first * second >= 0 ||
                  std::min(std::abs(first), std::abs(second)) <= margin(a, b))
                continue;
              const Point<dim> point =
                from + first / (first - second) * (to - from);
              // Where the two cut at a small angle, the place of the cut is
              // that much less certain.
              AssertThrow(frames[b].depth(point) * std::abs(first - second) <=
                            margin(a, b) * from.distance(to),
                          overlap(a, b, point));
            }
      }

      /**
       * Follow the normal from some points of a facet, and record or refuse
       * what it meets.
       */
      void
      look_out(
        const unsigned int                                     a,
        const std::function<bool(unsigned int, unsigned int)> &are_coupled)
      {
        // One ray might slip through a crack at a hanging node of a curved
        // surface.
        unsigned int n_within = 0;
        for (const Point<dim> &point : sample_points(facets[a]))
          if (const auto hit = first_hit(a, point);
              hit && !are_coupled(facets[a].owner, facets[hit->facet].owner))
            {
              if (hit->cosine < 0 &&
                  !is_within_deviation(a, facets[hit->facet].subdomain, point))
                ++n_within;
              AssertThrow(n_within < 2, overlap(a, hit->facet, point));
              record_if_narrow(a, point, *hit);
            }
      }

      /**
       * What look_out() has recorded. Throws if there is a gap that is not
       * meant.
       */
      Openings<dim>
      judge() const
      {
        Openings<dim> openings;
        for (const auto &[key, narrows] : found)
          {
            const auto [a, b, is_meant] = key;
            const bool is_slit =
              a == b && checks.subdomains[a].space == nullptr;
            // A notch or two open at a fair angle. Polygons around one curve
            // leave wedges in many directions.
            const bool is_notch = narrows.hit.cosine < side_by_side &&
                                  narrows.directions.size() < 3;
            if (is_slit && is_notch)
              continue;
            AssertThrow(is_meant || is_slit || is_notch, gap(narrows));

            using Kind            = typename Interface<dim>::Kind;
            Interface<dim> &entry = openings.interfaces.emplace_back(
              Interface<dim>{is_slit ? Kind::slit : Kind::gap,
                             {{a, b}},
                             {{checks.subdomains[a].name,
                               checks.subdomains[b].name}}});
            entry.measure = std::max(narrows.measures[0], narrows.measures[1]) /
                            (a == b ? 2 : 1);
            for (const unsigned int f : narrows.facets)
              entry.pieces.emplace_back(facets[f].corners.begin(),
                                        facets[f].corners.end());
            if (!is_meant)
              openings.notes.push_back(sentence(
                "Near ",
                describe(narrows.point),
                ", ",
                checks.name_both(a, b),
                is_slit ?
                  " form a slit, whose sides stay outer boundary. To close it, "
                  "merge its nodes or give the parts as two meshes." :
                  " form a narrow notch, whose sides stay outer boundary."));
          }
        return openings;
      }

    private:
      struct Hit
      {
        unsigned int facet;
        double       distance;
        /**
         * Of the angle between the ray and the facet's inner normal, so it is
         * positive if the ray meets its front.
         */
        double cosine;
      };

      /** Where two subdomains nearly touch. */
      struct Narrows
      {
        /** The ray that found the sides most nearly parallel. */
        unsigned int from;
        Point<dim>   point;
        Hit          hit;

        std::set<unsigned int> facets;
        /** As seen from each of the two subdomains. */
        std::array<double, 2> measures;
        /** Up to three different directions across the gap. */
        std::vector<Tensor<1, dim>> directions;
      };

      std::vector<BoundingBox<dim>>
      make_boxes() const
      {
        std::vector<BoundingBox<dim>> result;
        result.reserve(facets.size());
        for (const FlatFacet<dim> &facet : facets)
          result.emplace_back(facet.corners).extend(checks.tolerance);
        return result;
      }

      /**
       * How deep two facets may reach into each other while their subdomains
       * only touch.
       */
      double
      margin(const unsigned int a, const unsigned int b) const
      {
        return 2 * checks.tolerance + facets[a].deviation + facets[b].deviation;
      }

      std::optional<Hit>
      first_hit(const unsigned int a, const Point<dim> &point) const
      {
        const Tensor<1, dim> &normal = frames[a].normal;
        std::optional<Hit>    first;
        for (const unsigned int b :
             search.along(point -
                            2 * (checks.tolerance + largest_deviation) * normal,
                          point + 2 * checks.diameter * normal))
          {
            const double cosine = -normal * frames[b].normal;
            if (b == a || std::abs(cosine) < 1e-6)
              continue;
            // Behind the start, only the front of another subdomain counts.
            const double distance = frames[b].height(point) / cosine;
            const double behind =
              cosine > 0 && facets[a].subdomain != facets[b].subdomain ?
                margin(a, b) :
                2 * checks.tolerance;
            // A ray that grazes an edge meets a front and a back at once, and
            // the front wins.
            const auto rank = [&](const Hit &hit) {
              return hit.distance + (hit.cosine > 0 ? 0 : 4 * checks.tolerance);
            };
            if (const Hit hit{b, distance, cosine};
                distance >= -behind &&
                frames[b].depth(point + distance * normal) >
                  -1e-4 * checks.tolerance &&
                (!first || rank(hit) < rank(*first)))
              first = hit;
          }
        return first;
      }

      void
      record_if_narrow(const unsigned int a,
                       const Point<dim>  &point,
                       const Hit         &hit)
      {
        const auto [b, distance, cosine] = hit;
        const unsigned int own           = facets[a].subdomain;
        const unsigned int other         = facets[b].subdomain;
        const double       narrow =
          std::max(narrow_share * facets[a].cell_size,
                   own == other ?
                     0 :
                     std::min(checks.narrow[own], checks.narrow[other]));
        if (cosine < facing ||
            distance > narrow + facets[a].deviation + facets[b].deviation)
          return;
        const bool is_meant =
          checks.is_gap_meant(facets[a].boundary_id, facets[b].boundary_id);
        Narrows &narrows =
          found[{std::min(own, other), std::max(own, other), is_meant}];
        if (narrows.facets.empty() || cosine > narrows.hit.cosine)
          std::tie(narrows.from, narrows.point, narrows.hit) =
            std::tuple(a, point, hit);
        narrows.facets.insert(a);
        narrows.measures[own < other ? 0 : 1] +=
          measure_of<dim>(
            {facets[a].corners.begin(), facets[a].corners.end()}) /
          3;

        // The middle direction is the same from both sides of a notch, up to
        // its sign.
        Tensor<1, dim> middle = frames[a].normal - frames[b].normal;
        middle /= middle.norm();
        if (narrows.directions.size() < 3 &&
            std::none_of(narrows.directions.begin(),
                         narrows.directions.end(),
                         [&](const Tensor<1, dim> &known) {
                           return std::abs(known * middle) > 0.995;
                         }))
          narrows.directions.push_back(middle);
      }

      /**
       * Whether a point may be outside a subdomain, although it is within the
       * facets that stand for its curved sides.
       */
      bool
      is_within_deviation(const unsigned int a,
                          const unsigned int subdomain,
                          const Point<dim>  &point) const
      {
        const std::vector<unsigned int> near =
          search.near(point, 2 * largest_deviation);
        return std::any_of(near.begin(), near.end(), [&](const unsigned int b) {
          return facets[b].subdomain == subdomain &&
                 facets[b].owner != facets[a].owner &&
                 facets[a].deviation + facets[b].deviation > checks.tolerance &&
                 std::abs(frames[b].height(point)) <= margin(a, b) &&
                 frames[b].depth(point) >= -margin(a, b);
        });
      }

      bool
      is_curved(const unsigned int a, const unsigned int b) const
      {
        return facets[a].deviation + facets[b].deviation > checks.tolerance;
      }

      ExcInvalidInput
      overlap(const unsigned int a,
              const unsigned int b,
              const Point<dim>  &point) const
      {
        return checks.overlap(facets[a].subdomain,
                              facets[b].subdomain,
                              point,
                              is_curved(a, b));
      }

      ExcInvalidInput
      gap(const Narrows &narrows) const
      {
        const FlatFacet<dim> &a  = facets[narrows.from];
        const FlatFacet<dim> &b  = facets[narrows.hit.facet];
        const bool follows_curve = is_curved(narrows.from, narrows.hit.facet) ||
                                   narrows.directions.size() == 3;
        const bool touches = std::abs(narrows.hit.distance) <= checks.tolerance;
        return ExcInvalidInput("Near ",
                               describe(narrows.point),
                               " there is a gap of ",
                               follows_curve || touches ?
                                 "much less than a cell" :
                                 sentence(std::abs(narrows.hit.distance)),
                               " between ",
                               checks.name_both(a.subdomain, b.subdomain),
                               ". Close it to within ",
                               sentence(checks.tolerance),
                               ".",
                               follows_curve || (touches && dim == 3) ?
                                 checks.advice_for_curves() :
                                 "",
                               " If the gap is meant, name the boundary id ",
                               a.boundary_id,
                               " in 'Mortar/Gap boundary ids', or in the "
                               "coupling's gap_boundary_ids.");
      }

      const std::vector<FlatFacet<dim>>  &facets;
      const LayoutChecks<dim>            &checks;
      const std::vector<FacetFrame<dim>>  frames;
      const std::vector<BoundingBox<dim>> boxes;
      const BoxSearch<dim>                search;
      double                              largest_deviation = 0;

      /** By the two subdomains, and whether their gap is meant. */
      std::map<std::tuple<unsigned int, unsigned int, bool>, Narrows> found;
    };
  } // namespace

  template <int dim>
  Openings<dim>
  inspect_surroundings(
    const std::vector<FlatFacet<dim>>                     &facets,
    const LayoutChecks<dim>                               &checks,
    const std::function<bool(unsigned int, unsigned int)> &are_coupled)
  {
    Surroundings<dim> surroundings(facets, checks);
    for (unsigned int f = 0; f < facets.size(); ++f)
      if (facets[f].is_outer)
        {
          surroundings.require_no_piercing(f);
          surroundings.look_out(f, are_coupled);
        }
    return surroundings.judge();
  }

  template Openings<2>
  inspect_surroundings(const std::vector<FlatFacet<2>> &,
                       const LayoutChecks<2> &,
                       const std::function<bool(unsigned int, unsigned int)> &);
  template Openings<3>
  inspect_surroundings(const std::vector<FlatFacet<3>> &,
                       const LayoutChecks<3> &,
                       const std::function<bool(unsigned int, unsigned int)> &);
} // namespace dealii::Wavelets::internal
