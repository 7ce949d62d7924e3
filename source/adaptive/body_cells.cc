#include <deal.II/base/quadrature_lib.h>

#include "adaptive/body_cells.h"
#include "base/format.h"
#include "parallel/threads.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    using Stretches = std::vector<std::pair<double, double>>;

    /** Where a predicate holds, as far as ascending samples tell. */
    template <typename Predicate>
    Stretches
    find_stretches(const std::vector<double> &samples, const Predicate &holds)
    {
      Stretches stretches;
      bool      is_open = holds(samples[0]);
      if (is_open)
        stretches.emplace_back(samples[0], samples.back());
      for (std::size_t i = 1; i < samples.size(); ++i)
        if (holds(samples[i]) != is_open)
          {
            double before = samples[i - 1];
            double after  = samples[i];
            for (unsigned int step = 0; step < 50; ++step)
              (holds((before + after) / 2) == is_open ? before : after) =
                (before + after) / 2;
            if (is_open)
              stretches.back().second = before;
            else
              stretches.emplace_back(after, samples.back());
            is_open = !is_open;
          }
      return stretches;
    }

    void
    add_side(const HatGrid        &grid,
             const Body           &body,
             const BoundingBox<2> &box,
             const Location        location,
             const unsigned int    side,
             const Quadrature<1>  &line_rule,
             BodyCells::Rule      &rule)
    {
      const unsigned int across = side / 2;
      const unsigned int along  = 1 - across;
      const double       first  = box.lower_bound(along);
      const double       length = box.side_length(along);
      const double       scale =
        grid.box.center().norm() + grid.box.side_length(along);
      Tensor<1, 2> normal;
      normal[across] = side % 2 == 0 ? -1 : 1;
      const auto at  = [&](const double coordinate) {
        Point<2> point;
        point[along] = coordinate;
        point[across] =
          side % 2 == 0 ? box.lower_bound(across) : box.upper_bound(across);
        return point;
      };

      // The domain's own boundary may run along the side.
      double covered = 0;
      for (BodyCells::BoundaryPoint &point : rule.boundary)
        if (point.normal * normal > 1 - 1e-12 &&
            point.position.distance(at(point.position[along])) < 1e-12 * scale)
          {
            point.position = at(point.position[along]);
            point.side     = side;
            point.id       = point.id != 0 ? point.id : grid.boundary_ids[side];
            covered += point.weight;
          }

      Stretches stretches = {{first, first + length}};
      if (location == Location::cut)
        {
          std::vector<double> samples = {first, first + length};
          for (const auto &point : rule.volume)
            samples.push_back(point.position[along]);
          std::sort(samples.begin(), samples.end());
          const auto find_at = [&](const double outwards) {
            Stretches found =
              find_stretches(samples, [&](const double coordinate) {
                return DomainShape<2>::of(*body.domain)
                  .encloses(at(coordinate) + outwards * scale * normal);
              });
            // A curve that only touches the side leaves a stretch this short.
            const auto is_short = [&](const auto &stretch) {
              const double middle = (stretch.first + stretch.second) / 2;
              return stretch.second - stretch.first <
                       std::min(length / 2, 1e-5 * scale) &&
                     outwards < 0 &&
                     !DomainShape<2>::of(*body.domain)
                        .encloses(at(middle) - outwards * scale * normal);
            };
            found.erase(std::remove_if(found.begin(), found.end(), is_short),
                        found.end());
            return found;
          };
          stretches    = find_at(-1e-14);
          double total = 0;
          for (const auto &[from, to] : stretches)
            total += to - from;
          // Beyond the box, the level set is asked only if there is no other
          // way.
          if (covered > 0)
            stretches =
              total > covered + 1e-11 * scale ? find_at(1e-12) : Stretches();
        }

      for (const auto &[from, to] : stretches)
        for (unsigned int q = 0; q < line_rule.size(); ++q)
          rule.boundary.push_back(
            {{at(from + line_rule.point(q)[0] * (to - from)),
              line_rule.weight(q) * (to - from),
              normal,
              grid.boundary_ids[side]},
             side});
    }
  } // namespace

  const Quadrature<1> &
  rule_for_cut_cells()
  {
    static const QGauss<1> rule(4);
    return rule;
  }

  BodyCells::Rule
  make_cell_rule(const HatGrid         &grid,
                 const Body            &body,
                 const HatGrid::Square &cell,
                 const Location         location,
                 const Quadrature<1>   &line_rule)
  {
    const BoundingBox<2> box = grid.box_of(cell);
    BodyCells::Rule      rule;
    if (location == Location::cut)
      {
        CutQuadrature<2> cut =
          DomainShape<2>::of(*body.domain).quadrature(box, line_rule);
        rule.volume = std::move(cut.volume);
        for (const auto &point : cut.boundary)
          rule.boundary.push_back(
            {point, BodyCells::BoundaryPoint::off_the_sides});
      }
    for (unsigned int side = 0; side < 4; ++side)
      if (grid.is_on_side(cell, side))
        add_side(grid, body, box, location, side, line_rule, rule);
    return rule;
  }

  BodyCells::BodyCells(const HatTree &tree,
                       const Body    &body,
                       Cache *const   cache)
    : tree(tree)
    , body(body)
    , locations(tree.cells.size(), Location::inside)
    , rule_of_cell(tree.cells.size())
  {
    require_softness(body.softness);
    Cache  unshared;
    Cache &known = cache != nullptr ? *cache : unshared;
    tree.grid.processes.together([&] {
      if (body.domain)
        locate_cells(known);
      for (const unsigned int leaf : tree.own_leaves)
        {
          bool is_special = locations[leaf] == Location::cut;
          for (unsigned int side = 0; side < 4; ++side)
            is_special = is_special || tree.is_on_side(tree.cells[leaf], side);
          if (is_special && locations[leaf] != Location::outside)
            {
              boundary_leaves.push_back(leaf);
              rule_of_cell[leaf] = boundary_leaves.size();
            }
        }
      rules = {std::make_shared<Rule>()};
      for (const unsigned int leaf : boundary_leaves)
        rules.push_back(known.rules[key(leaf)]);
      parallel_for(boundary_leaves.size(),
                   10000,
                   [&](const std::size_t begin, const std::size_t end) {
                     for (std::size_t i = begin; i < end; ++i)
                       if (rules[i + 1] == nullptr)
                         rules[i + 1] = std::make_shared<Rule>(make_cell_rule(
                           tree.grid,
                           body,
                           tree.square(tree.cells[boundary_leaves[i]]),
                           locations[boundary_leaves[i]],
                           rule_for_cut_cells()));
                   });
      for (const unsigned int leaf : boundary_leaves)
        known.rules[key(leaf)] = rules[rule_of_cell[leaf]];
    });

    double n_in_body = 0;
    for (const unsigned int leaf : tree.own_leaves)
      {
        if (locations[leaf] == Location::cut && fraction(leaf) == 0)
          {
            locations[leaf]    = Location::outside;
            rule_of_cell[leaf] = 0;
          }
        n_in_body += locations[leaf] != Location::outside ? 1 : 0;
      }
    AssertThrow(
      tree.grid.processes.sum(n_in_body) > 0,
      ExcInvalidInput("No part of the domain is in the box ",
                      describe(tree.grid.box.get_boundary_points()),
                      ". A level set must be negative inside the body."));
  }

  std::uint64_t
  BodyCells::key(const unsigned int cell) const
  {
    return 32 * HatGrid::key(tree.nodes[tree.cells[cell].nodes[0]].position) +
           tree.cells[cell].depth;
  }

  void
  BodyCells::locate_cells(Cache &cache)
  {
    const auto &shape = DomainShape<2>::of(*body.domain);
    for (unsigned int c = 0; c < tree.cells.size(); ++c)
      {
        const HatTree::Cell &cell = tree.cells[c];
        locations[c] =
          cell.parent == HatTree::none ? Location::cut : locations[cell.parent];
        if (locations[c] == Location::cut &&
            cell.share != HatTree::Share::nothing)
          {
            const auto [entry, is_new] = cache.locations.try_emplace(key(c));
            if (is_new)
              entry->second = shape.locate(tree.box(cell));
            locations[c] = entry->second;
          }
      }
  }

  double
  BodyCells::fraction(const unsigned int leaf) const
  {
    if (locations[leaf] != Location::cut)
      return locations[leaf] == Location::inside ? 1 : 0;
    double area = 0;
    for (const auto &point : rules[rule_of_cell[leaf]]->volume)
      area += point.weight;
    return area / tree.box(tree.cells[leaf]).volume();
  }

  void
  BodyCells::get_volume_points(const unsigned int   leaf,
                               const Quadrature<2> &whole,
                               VolumePoints        &points) const
  {
    points = rules[rule_of_cell[leaf]]->volume;
    if (locations[leaf] != Location::inside)
      return;
    const BoundingBox<2> box  = tree.box(tree.cells[leaf]);
    const double         area = box.volume();
    for (unsigned int q = 0; q < whole.size(); ++q)
      points.push_back(
        {box.unit_to_real(whole.point(q)), whole.weight(q) * area});
  }

  void
  require_softness(const double softness)
  {
    AssertThrow(softness >= 1e-12 && softness <= 1,
                ExcInvalidInput("The softness is ",
                                softness,
                                ". It must be from 1e-12 to 1."));
  }

  bool
  is_in_body(const HatGrid &grid, const Body &body, const Point<2> &point)
  {
    return grid.contains(point) &&
           (!body.domain || body.domain->contains(point));
  }
} // namespace dealii::Wavelets::internal
