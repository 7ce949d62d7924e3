#include <map>

#include "mortar/side.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    Side::Segment
    make_segment(const std::function<Point<2>(double)> &curve,
                 const double                           t0,
                 const double                           t1,
                 const types::boundary_id               id)
    {
      Side::Segment      segment{{{t0, t1}}, {{curve(t0), curve(t1)}}, id};
      const Tensor<1, 2> chord = segment.points[1] - segment.points[0];
      for (const double x : {0.27, 0.5, 0.81})
        {
          const Tensor<1, 2> deviation =
            curve(t0 + x * (t1 - t0)) - (segment.points[0] + x * chord);
          segment.is_affine =
            segment.is_affine &&
            deviation.norm() <=
              1e-13 * (chord.norm() + segment.points[0].norm());
          segment.curvature =
            std::max(segment.curvature,
                     2 * std::abs(deviation * cross_product_2d(chord)) /
                       (x * (1 - x) * std::pow(chord.norm(), 3)));
        }
      return segment;
    }

    /** A boundary face. */
    struct Edge
    {
      /** The unknowns of the first component at its ends. */
      std::array<unsigned int, 2> vertices;
      Tensor<1, 2>                chord;
      unsigned int                next = numbers::invalid_unsigned_int;
      /** By how much the boundary turns at its ends. */
      std::array<double, 2> turns = {{numbers::PI, numbers::PI}};
    };

    std::vector<Edge>
    boundary_edges(const std::vector<MeshFace<2>> &faces)
    {
      std::vector<Edge> edges;
      for (const auto &face : faces)
        {
          Edge &edge = edges.emplace_back();
          edge.chord = face.geometry.back() - face.geometry.front();
          for (const auto &term : face.terms)
            if (term.component == 0)
              edge.vertices[term.node == 0 ? 0 : 1] = term.dof;
        }
      return edges;
    }

    /** Link each edge to the next, and find the turns. */
    void
    link_edges(std::vector<Edge> &edges)
    {
      std::multimap<unsigned int, unsigned int> by_first_vertex;
      double                                    perimeter = 0;
      for (unsigned int e = 0; e < edges.size(); ++e)
        {
          by_first_vertex.emplace(edges[e].vertices[0], e);
          perimeter += edges[e].chord.norm();
        }
      for (Edge &edge : edges)
        if (by_first_vertex.count(edge.vertices[1]) == 1)
          {
            edge.next         = by_first_vertex.find(edge.vertices[1])->second;
            Edge        &next = edges[edge.next];
            const double turn =
              std::atan2(std::abs(cross_product_2d(edge.chord) * next.chord),
                         edge.chord * next.chord);
            const bool is_rounding =
              turn * std::min(edge.chord.norm(), next.chord.norm()) <
              1e-7 * perimeter;
            edge.turns[1] = next.turns[0] = is_rounding ? 0 : turn;
          }
    }

    /**
     * Cut the links at corners. The normal flux jumps there, so the multipliers
     * must be free to jump; but the even turns of a polygon that follows a
     * curve are no corners.
     */
    void
    cut_at_corners(std::vector<Edge> &edges)
    {
      for (Edge &edge : edges)
        if (edge.next != numbers::invalid_unsigned_int &&
            edge.turns[1] > std::min({numbers::PI / 6,
                                      4 * edge.turns[0],
                                      4 * edges[edge.next].turns[1]}))
          edge.next = numbers::invalid_unsigned_int;
    }

    /** For each straight face that turns gently into a neighbour, its chord. */
    std::vector<std::optional<Side::Chord>>
    find_chords(const std::vector<Edge>        &edges,
                const std::vector<MeshFace<2>> &faces)
    {
      constexpr unsigned int none = numbers::invalid_unsigned_int;
      // A chord has the number of its first edge.
      std::vector<unsigned int>           chord_of(edges.size(), none);
      std::map<unsigned int, Side::Chord> chords;
      for (unsigned int first = 0; first < edges.size(); ++first)
        if (edges[first].turns[0] > 0 && !faces[first].is_curved())
          {
            unsigned int last = first;
            for (chord_of[last] = first; edges[last].turns[1] == 0 &&
                                         chord_of[edges[last].next] == none;)
              chord_of[last = edges[last].next] = first;
            chords[first] = {
              {{faces[first].geometry.front(), faces[last].geometry.back()}},
              {{NAN, NAN}},
              {{first,
                none,
                edges[last].turns[1] < 0.8 ? edges[last].next : none}}};
          }
      for (auto &[number, chord] : chords)
        if (const auto next = chords.find(chord.numbers[2]);
            next != chords.end())
          {
            // A much longer neighbour is a straight part of the boundary.
            const Tensor<1, 2> own = chord.ends[1] - chord.ends[0];
            const Tensor<1, 2> other =
              next->second.ends[1] - next->second.ends[0];
            next->second.numbers[1] = number;
            if (own.norm() < 4 * other.norm() && other.norm() < 4 * own.norm())
              chord.curvatures[1] = next->second.curvatures[0] =
                2 * (cross_product_2d(other) * own) /
                (own.norm() * other.norm() * (own + other).norm());
          }

      std::vector<std::optional<Side::Chord>> result(edges.size());
      for (unsigned int e = 0; e < edges.size(); ++e)
        if (chord_of[e] != none)
          {
            Side::Chord chord = chords.at(chord_of[e]);
            for (unsigned int end = 0; end < 2; ++end)
              if (std::isnan(chord.curvatures[end]))
                chord.curvatures[end] = chord.curvatures[1 - end];
            if (!std::isnan(chord.curvatures[0]))
              result[e] = chord;
          }
      return result;
    }
  } // namespace

  Point<2>
  Side::Chord::lift(const Point<2> &point) const
  {
    // The cubic whose second derivatives at the ends are the curvatures.
    const Tensor<1, 2> along = ends[1] - ends[0];
    const double       x     = (point - ends[0]) * along / along.norm_square();
    return point + x * (1 - x) *
                     (curvatures[0] * (2 - x) + curvatures[1] * (1 + x)) / 6 *
                     along.norm() * cross_product_2d(along);
  }

  std::vector<Side>
  find_sides(const Space<2> &space)
  {
    constexpr unsigned int n_curved_segments = 64;
    std::vector<Side>      sides(4);
    for (unsigned int number = 0; number < 4; ++number)
      {
        Side &side             = sides[number];
        side.number            = number;
        side.subdomain_on_left = number == 1 || number == 2;
        side.curve             = [&space, number](const double t) {
          Point<2> unit_point(t, t);
          unit_point[number / 2] = number % 2;
          return space.get_patch().unit_to_real(unit_point);
        };
        const types::boundary_id id =
          space.get_additional_data().boundary_ids[number];
        for (unsigned int i = 0; i < n_curved_segments; ++i)
          side.segments.push_back(make_segment(side.curve,
                                               1. * i / n_curved_segments,
                                               (i + 1.) / n_curved_segments,
                                               id));
        if (const auto whole = make_segment(side.curve, 0, 1, id);
            whole.is_affine &&
            std::all_of(side.segments.begin(),
                        side.segments.end(),
                        [](const auto &segment) { return segment.is_affine; }))
          side.segments = {whole};
      }
    return sides;
  }

  std::vector<Side>
  find_sides(std::vector<MeshFace<2>> faces)
  {
    std::vector<Edge> edges = boundary_edges(faces);
    link_edges(edges);
    const auto chords = find_chords(edges, faces);
    cut_at_corners(edges);

    std::vector<bool> has_previous(edges.size(), false);
    for (const Edge &edge : edges)
      if (edge.next != numbers::invalid_unsigned_int)
        has_previous[edge.next] = true;

    // What the first pass leaves are loops without a corner.
    std::vector<Side> sides;
    std::vector<bool> used(edges.size(), false);
    for (const bool loops : {false, true})
      for (unsigned int first = 0; first < edges.size(); ++first)
        if (!used[first] && has_previous[first] == loops)
          {
            Side &side = sides.emplace_back();
            side.piece = faces[first].piece;
            std::vector<unsigned int> members;
            for (unsigned int e = first;
                 e != numbers::invalid_unsigned_int && !used[e];
                 e = edges[e].next)
              {
                used[e] = true;
                members.push_back(e);
                side.faces.push_back(std::move(faces[e]));
              }
            side.curve = [chain = side.faces](const double t) {
              const auto i = static_cast<unsigned int>(
                std::clamp(t, 0., static_cast<double>(chain.size()) - 0.5));
              return chain[i].position(Point<1>(t - i));
            };
            for (unsigned int i = 0; i < side.faces.size(); ++i)
              side.segments
                .emplace_back(
                  make_segment(side.curve, i, i + 1, side.faces[i].boundary_id))
                .chord = chords[members[i]];
          }
    return sides;
  }
} // namespace dealii::Wavelets::internal
