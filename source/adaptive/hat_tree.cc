#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_accessor.h>

#include <bitset>

#include "adaptive/hat_tree.h"
#include "base/format.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    using SharesByLevel = std::vector<std::vector<HatTree::Share>>;

    HatTree::Share
    record_share(const Triangulation<2>::cell_iterator &cell,
                 SharesByLevel                         &shares)
    {
      using Share  = HatTree::Share;
      Share &share = shares[cell->level()][cell->index()];
      if (cell->is_active())
        return share = cell->is_locally_owned() ? Share::all : Share::nothing;
      share = record_share(cell->child(0), shares);
      for (unsigned int i = 1; i < 4; ++i)
        if (record_share(cell->child(i), shares) != share)
          share = Share::part;
      return share;
    }
  } // namespace

  HatTree::HatTree(const HatGrid                       &grid,
                   std::unique_ptr<Triangulation<2, 2>> own_triangulation,
                   const std::vector<std::uint8_t>     &depths)
    : grid(grid)
    , triangulation(std::move(own_triangulation))
    , cell_starts{0}
    , node_starts{0}
  {
    SharesByLevel shares;
    for (unsigned int level = 0; level < triangulation->n_levels(); ++level)
      shares.emplace_back(triangulation->n_raw_cells(level));
    for (const auto &cell : triangulation->cell_iterators_on_level(0))
      record_share(cell, shares);

    Neighbours neighbours;
    neighbours.reserve(triangulation->n_cells());
    cells.reserve(triangulation->n_cells());
    nodes.reserve(triangulation->n_used_vertices());
    add_coarsest_grid(neighbours);
    const unsigned int n_levels = triangulation->n_global_levels();
    for (unsigned int depth = 0; depth < n_levels; ++depth)
      {
        cell_starts.push_back(cells.size());
        node_starts.push_back(nodes.size());
        for (unsigned int c = cell_starts[depth]; c < cell_starts.back(); ++c)
          {
            cells[c].share = shares[depth][cells[c].source];
            if (cells[c].share != Share::nothing)
              add_children(c, neighbours);
            if (cells[c].is_own_leaf())
              own_leaves.push_back(c);
          }
        for (unsigned int c = cell_starts[depth]; c < cell_starts.back(); ++c)
          if (!cells[c].is_leaf())
            add_neighbours_of_children(c, neighbours);
      }
    find_shared_nodes(neighbours);
    activate(depths);
  }

  HatTree::~HatTree() = default;

  void
  HatTree::add_coarsest_grid(Neighbours &neighbours)
  {
    const unsigned int nx = grid.n_cells(0, 0);
    const unsigned int ny = grid.n_cells(0, 1);
    for (unsigned int y = 0; y <= ny; ++y)
      for (unsigned int x = 0; x <= nx; ++x)
        nodes.push_back({{{x << grid.max_depth(), y << grid.max_depth()}},
                         {{none, none}},
                         0,
                         true});

    // GridGenerator numbers the cells row by row.
    for (unsigned int c = 0; c < nx * ny; ++c)
      {
        const unsigned int first = c + c / nx;
        cells.push_back({{{first, first + 1, first + nx + 1, first + nx + 2}},
                         none,
                         static_cast<int>(c),
                         0});
        Assert(box(cells.back())
                 .point_inside(
                   Triangulation<2>::cell_iterator(triangulation.get(), 0, c)
                     ->center()),
               ExcInternalError());
        neighbours.push_back({{c % nx > 0 ? c - 1 : none,
                               c % nx + 1 < nx ? c + 1 : none,
                               c >= nx ? c - nx : none,
                               c / nx + 1 < ny ? c + nx : none}});
      }
  }

  void
  HatTree::add_children(const unsigned int parent, const Neighbours &neighbours)
  {
    const Cell                            cell = cells[parent];
    const Triangulation<2>::cell_iterator source(triangulation.get(),
                                                 cell.depth,
                                                 cell.source);
    if (source->is_active())
      return;

    const auto add_node = [&](const unsigned int first,
                              const unsigned int second) -> unsigned int {
      const HatGrid::Position a = nodes[first].position;
      const HatGrid::Position b = nodes[second].position;
      nodes.push_back(
        {{{(a[0] + b[0]) / 2, (a[1] + b[1]) / 2}}, {{first, second}}, 0, true});
      return nodes.size() - 1;
    };
    const auto on_face = [&](const unsigned int side,
                             const unsigned int first,
                             const unsigned int second) {
      const unsigned int other = neighbours[parent][side];
      return other != none && !cells[other].is_leaf() ?
               new_nodes(cells[other])[side ^ 1U] :
               add_node(first, second);
    };
    const auto [a, b, c, d]   = cell.nodes;
    const unsigned int left   = on_face(0, a, c);
    const unsigned int right  = on_face(1, b, d);
    const unsigned int lower  = on_face(2, a, b);
    const unsigned int upper  = on_face(3, c, d);
    const unsigned int centre = add_node(lower, upper);

    const std::array<unsigned int, 9> points = {
      {a, lower, b, left, centre, right, c, upper, d}};
    cells[parent].first_child = cells.size();
    for (unsigned int i = 0; i < 4; ++i)
      {
        const unsigned int *p = &points[i + i / 2];
        cells.push_back({{{p[0], p[1], p[3], p[4]}},
                         parent,
                         source->child_index(i),
                         static_cast<std::uint8_t>(cell.depth + 1)});
      }
  }

  void
  HatTree::add_neighbours_of_children(const unsigned int parent,
                                      Neighbours        &neighbours) const
  {
    for (unsigned int i = 0; i < 4; ++i)
      {
        std::array<unsigned int, 4> around{};
        for (unsigned int side = 0; side < 4; ++side)
          {
            const bool         is_outer = (i >> side / 2) % 2 == side % 2;
            const unsigned int other =
              is_outer ? neighbours[parent][side] : parent;
            around[side] = other == none || cells[other].is_leaf() ?
                             other :
                             cells[other].first_child + (i ^ (1U << side / 2));
          }
        neighbours.push_back(around);
      }
  }

  void
  HatTree::find_shared_nodes(const Neighbours &neighbours)
  {
    if (grid.processes.is_serial())
      return;
    const auto is_used_elsewhere = [&](const unsigned int c) {
      return c != none && cells[c].share != Share::all;
    };
    std::vector<bool> is_held(nodes.size(), true);
    std::vector<bool> is_exposed(nodes.size());
    std::fill_n(is_held.begin(), node_starts[1], false);
    for (unsigned int c = 0; c < cell_starts[1]; ++c)
      for (const unsigned int node : cells[c].nodes)
        {
          is_held[node]    = is_held[node] || cells[c].share != Share::nothing;
          is_exposed[node] = is_exposed[node] || is_used_elsewhere(c);
        }
    for (unsigned int c = 0; c < cells.size(); ++c)
      for (unsigned int k = 0; k < 5 && !cells[c].is_leaf(); ++k)
        if (is_used_elsewhere(c) ||
            (k < 4 && is_used_elsewhere(neighbours[c][k])))
          is_exposed[new_nodes(cells[c])[k]] = true;

    SharedNodes::Keys candidates;
    for (unsigned int i = 0; i < nodes.size(); ++i)
      {
        nodes[i].is_owned = is_held[i];
        if (is_held[i] && is_exposed[i])
          candidates.emplace_back(HatGrid::key(nodes[i].position), i);
      }
    shared = SharedNodes(grid.processes, std::move(candidates));
    for (const unsigned int node : shared.owned_elsewhere())
      nodes[node].is_owned = false;
  }

  void
  HatTree::activate(const std::vector<std::uint8_t> &depths)
  {
    const unsigned int n = grid.n_components;
    for (const unsigned int leaf : own_leaves)
      for (unsigned int c = 0, index = active_cell_index(cells[leaf]); c < n;
           ++c)
        for (unsigned int a = cells[leaf].parent;
             a != none && !has(cells[a].refined, c);
             a = cells[a].parent)
          if (depths.empty() || cells[a].depth < depths[index * n + c])
            cells[a].refined |= 1U << c;

    // A wavelet on a face is active if the cells on both sides are refined.
    std::vector<Components> sides(2 * nodes.size());
    for (const Cell &cell : cells)
      for (unsigned int k = 0; k < 5 && !cell.is_leaf(); ++k)
        {
          Components *both = &sides[2 * new_nodes(cell)[k]];
          both[k % 2]      = cell.refined;
          if (k == 4 || is_on_side(cell, k))
            both[1 - k % 2] = cell.refined;
        }
    shared.unite(sides.data(), 2);
    for (unsigned int i = node_starts[1]; i < nodes.size(); ++i)
      nodes[i].active = sides[2 * i] & sides[2 * i + 1];
    for (unsigned int c = 0; c < cell_starts[1]; ++c)
      if (cells[c].share != Share::nothing)
        for (const unsigned int node : cells[c].nodes)
          nodes[node].active = grid.all_components();

    double n_owned = 0;
    for (const Node &node : nodes)
      n_owned += node.is_owned ? std::bitset<8>(node.active).count() : 0;
    n_dofs = static_cast<types::global_dof_index>(grid.processes.sum(n_owned));
  }

  unsigned int
  HatTree::active_cell_index(const Cell &leaf) const
  {
    return Triangulation<2>::cell_iterator(triangulation.get(),
                                           leaf.depth,
                                           leaf.source)
      ->active_cell_index();
  }

  BoundingBox<2>
  HatTree::box(const Cell &cell) const
  {
    return BoundingBox<2>(std::pair(grid.point(nodes[cell.nodes[0]].position),
                                    grid.point(nodes[cell.nodes[3]].position)));
  }

  unsigned int
  HatTree::find_cell(const HatGrid::Position &finest,
                     const unsigned int       depth) const
  {
    const auto [x, y]  = finest;
    unsigned int shift = grid.max_depth();
    unsigned int c     = (y >> shift) * grid.n_cells(0, 0) + (x >> shift);
    while (!cells[c].is_leaf() && cells[c].depth < depth)
      {
        --shift;
        c = cells[c].first_child + (x >> shift) % 2 + (y >> shift) % 2 * 2;
      }
    return c;
  }

  const HatTree::Cell *
  HatTree::find_own_leaf(const Point<2> &point) const
  {
    if (grid.contains(point))
      for (unsigned int corner = 4; corner-- > 0;)
        if (const Cell &cell =
              cells[find_cell(grid.finest_cell(point, corner))];
            cell.is_own_leaf())
          return &cell;
    return nullptr;
  }

  void
  HatTree::require_in_box(const Point<2> &point) const
  {
    AssertThrow(grid.contains(point),
                ExcInvalidInput("The point ",
                                describe(point),
                                " is outside the box ",
                                describe(grid.box.get_boundary_points()),
                                ". Move it inside."));
  }

  HatSpace::Kind
  HatTree::kind(const unsigned int node, const unsigned int depth) const
  {
    const auto [x, y]        = nodes[node].position;
    const unsigned int shift = grid.max_depth() - depth;
    return static_cast<HatSpace::Kind>(
      depth == 0 ? 0 : (x >> shift) % 2 + (y >> shift) % 2 * 2);
  }
} // namespace dealii::Wavelets::internal
