#include "adaptive/selection.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    template <std::size_t n>
    Components
    union_at(const std::array<unsigned int, n> &nodes,
             const std::vector<Components>     &marks)
    {
      Components result = 0;
      for (const unsigned int node : nodes)
        result |= marks[node];
      return result;
    }

    /**
     * A refined cell shares a vertex with its parent, and all cells of the
     * parent's depth around that vertex must be refined. This is asked for the
     * old tree's cells too, so no coarsening waits for another process's.
     */
    void
    grade_selection(const HatTree           &tree,
                    const std::vector<bool> &is_joint,
                    std::vector<Components> &wanted)
    {
      std::vector<Components> marks(tree.nodes.size());
      for (unsigned int depth = tree.n_depths(); depth-- > 0;)
        {
          const unsigned int begin = tree.cell_starts[depth];
          const unsigned int end   = tree.cell_starts[depth + 1];
          for (unsigned int c = begin; c < end; ++c)
            {
              wanted[c] |= union_at(tree.cells[c].nodes, marks);
              if (wanted[c] != 0 && !is_joint.empty() && is_joint[c])
                wanted[c] = tree.grid.all_components();
            }
          std::fill(marks.begin(), marks.end(), 0);
          for (unsigned int c = begin; c < end && depth > 0; ++c)
            if (const HatTree::Cell &cell = tree.cells[c];
                cell.share != HatTree::Share::nothing)
              marks[cell.nodes[c - tree.cells[cell.parent].first_child]] |=
                wanted[c] | cell.refined;
          tree.shared.unite(marks.data(), 1);
        }
    }
  } // namespace

  Thresholds
  resolve(Thresholds thresholds, const unsigned int finest_level)
  {
    auto &[upper, lower, decay] = thresholds;
    for (const double value : {upper, lower})
      AssertThrow(value >= 0 && std::isfinite(value),
                  ExcInvalidInput("A threshold is ",
                                  value,
                                  ". Give a positive number, or 0 for the "
                                  "default."));
    AssertThrow(decay >= 1 && decay <= 4,
                ExcInvalidInput("The decay of the thresholds is ",
                                decay,
                                ". It must be from 1 to 4."));
    if (upper == 0)
      upper = std::exp2(-1. * std::min(finest_level, 13U)) / 48;
    if (lower == 0)
      lower = upper / 100;
    AssertThrow(lower < upper,
                ExcInvalidInput("The lower threshold is ",
                                lower,
                                " and the upper one ",
                                upper,
                                ". The lower must be the smaller."));
    return thresholds;
  }

  std::vector<Components>
  select_cells(const HatTree                 &tree,
               const Vector<double>          &sizes,
               const Thresholds              &thresholds,
               const std::vector<bool>       &is_joint,
               const std::vector<Components> &required)
  {
    const unsigned int      n = tree.grid.n_components;
    std::vector<Components> large(tree.nodes.size());
    std::vector<Components> kept(tree.nodes.size());
    std::vector<Components> wanted(tree.cells.size());
    for (unsigned int depth = 1; depth < tree.n_depths(); ++depth)
      {
        const double       growth = std::pow(thresholds.decay, depth - 1);
        const unsigned int begin  = tree.node_starts[depth];
        const unsigned int end    = tree.node_starts[depth + 1];
        for (unsigned int i = begin; i < end; ++i)
          for (unsigned int c = 0; c < n; ++c)
            if (has(tree.nodes[i].active, c))
              {
                const double size =
                  std::abs(sizes[i * n + c]) * growth *
                  (tree.kind(i, depth) == HatSpace::Kind::diagonal ? growth :
                                                                     1);
                large[i] |= size > thresholds.upper ? 1U << c : 0;
                kept[i] |= size >= thresholds.lower ? 1U << c : 0;
              }

        for (unsigned int c = tree.cell_starts[depth];
             c < tree.cell_starts[depth + 1] && depth < tree.grid.max_depth();
             ++c)
          wanted[c] = union_at(tree.cells[c].nodes, large);
        std::fill(large.begin() + begin, large.begin() + end, 0);
      }

    for (unsigned int c = 0; c < tree.cells.size(); ++c)
      if (!tree.cells[c].is_leaf())
        wanted[c] |= union_at(tree.new_nodes(tree.cells[c]), kept);
    std::transform(required.begin(),
                   required.end(),
                   wanted.begin(),
                   wanted.begin(),
                   std::bit_or<>());
    grade_selection(tree, is_joint, wanted);
    return wanted;
  }

  std::vector<Components>
  extend_selection(const HatTree &tree, std::vector<Components> required)
  {
    for (unsigned int c = 0; c < tree.cells.size(); ++c)
      required[c] |= tree.cells[c].refined;
    grade_selection(tree, {}, required);
    return required;
  }

  double
  share_of_changes(const HatTree &tree, const std::vector<Components> &wanted)
  {
    double n_changes = 0;
    for (const unsigned int leaf : tree.own_leaves)
      {
        unsigned int c = leaf;
        while (c != HatTree::none && wanted[c] == tree.cells[c].refined)
          c = tree.cells[c].parent;
        n_changes += c != HatTree::none ? 1 : 0;
      }
    const Communicator &processes = tree.grid.processes;
    return processes.sum(n_changes) /
           processes.sum(static_cast<double>(tree.own_leaves.size()));
  }
} // namespace dealii::Wavelets::internal
