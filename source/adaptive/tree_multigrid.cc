#include "adaptive/tree_multigrid.h"
#include "adaptive/tree_vectors.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * A diagonal matrix that bounds a cell's, by Gershgorin's theorem. It
     * adapts to each cut cell, and needs no estimate of eigenvalues.
     */
    std::array<double, 8>
    diagonal_bound(const CellMatrices &matrices, const unsigned int index)
    {
      std::array<double, 8> bound{};
      std::array<double, 8> roots{};
      for (unsigned int i = 0; i < matrices.n_rows; ++i)
        roots[i] = std::sqrt(std::abs(matrices.entry(index, i, i)));
      for (unsigned int i = 0; i < matrices.n_rows; ++i)
        for (unsigned int j = 0; j < matrices.n_rows; ++j)
          bound[i] +=
            std::abs(matrices.entry(index, i, j)) * (roots[i] / roots[j]);
      return bound;
    }

    /** The inverse roots of Chebyshev's polynomial on [0.1, 0.95]. */
    constexpr std::array<double, 3> smoothing_weights = {
      {1 / 0.8931, 1 / 0.525, 1 / 0.1569}};
  } // namespace

  /**
   * All levels work on one array with an entry for each node. On the way down
   * it holds loads, and on the way up values. A level copies its few entries to
   * vectors with their own numbers.
   */
  struct TreeMultigrid::TreeLevel : Level
  {
    TreeLevel(const TreeMultigrid &multigrid, const unsigned int depth)
      : multigrid(multigrid)
      , depth(depth)
    {}

    void
    smooth_from_zero(double *, const double *loads) const override
    {
      for_each_entry([&](const std::size_t i, const std::size_t place) {
        rhs[i]      = loads[place];
        solution[i] = 0;
      });
      relax(true);
    }

    void
    smooth(double *values, const double *) const override
    {
      for_each_entry([&](const std::size_t i, const std::size_t place) {
        solution[i] += values[place];
      });
      relax(false);
      for_each_entry([&](const std::size_t i, const std::size_t place) {
        values[place] = solution[i];
      });
    }

    const double *
    compute_residual(double *loads, const double *) const override
    {
      std::copy(rhs.begin(), rhs.end(), residual.begin());
      multigrid.matrices.subtract_product(terms, solution, residual);
      for_each_entry([&](const std::size_t i, const std::size_t place) {
        loads[place] = residual[i];
      });
      return loads;
    }

    void
    restrict_residual(double *loads, const double *) const override
    {
      restrict_loads(multigrid.tree, depth, loads);
    }

    void
    add_prolongation(double *values, const double *) const override
    {
      prolongate_values(multigrid.tree, depth, values);
    }

    template <typename Function>
    void
    for_each_entry(const Function &f) const
    {
      const unsigned int n = multigrid.system.n;
      for (std::size_t i = 0; i < nodes.size(); ++i)
        for (unsigned int c = 0; c < n; ++c)
          f(i * n + c, nodes[i] * n + c);
    }

    /**
     * Pass on the loads of hanging nodes, and add up those of all processes.
     */
    void
    condense(Vector<double> &loads) const
    {
      for (auto entry = hanging.rbegin(); entry != hanging.rend(); ++entry)
        {
          const auto [own, a, b] = *entry;
          loads[a] += loads[own] / 2;
          loads[b] += loads[own] / 2;
        }
      shared.sum(loads.data(), multigrid.system.n);
    }

    void
    relax(bool is_from_zero) const
    {
      for (const double weight : smoothing_weights)
        {
          std::copy(rhs.begin(), rhs.end(), residual.begin());
          if (!std::exchange(is_from_zero, false))
            multigrid.matrices.subtract_product(terms, solution, residual);
          condense(residual);
          for (std::size_t i = 0; i < solution.size(); ++i)
            solution[i] += weight * inverse_diagonal[i] * residual[i];
          for (const auto &[own, a, b] : hanging)
            solution[own] = (solution[a] + solution[b]) / 2;
        }
    }

    const TreeMultigrid            &multigrid;
    const unsigned int              depth;
    std::vector<unsigned int>       nodes;
    std::vector<CellMatrices::Term> terms;
    SharedNodes                     shared;
    /** The entries of inactive new nodes, each with those of its parents. */
    std::vector<std::array<unsigned int, 3>> hanging;
    /** Zero where a function is not smoothed. */
    Vector<double> inverse_diagonal;

    mutable Vector<double> rhs;
    mutable Vector<double> solution;
    mutable Vector<double> residual;
  };

  TreeMultigrid::TreeMultigrid(const TreeSystem  &system,
                               const unsigned int direct_depth)
    : system(system)
    , tree(system.tree)
    , matrices(system.matrices)
    , matrix_of_cell(tree.cells.size(), HatTree::none)
    , levels(tree.n_depths())
    , direct_depth(affordable_depth(direct_depth))
  {
    coarsen_matrices();
    join_split_cells();
    make_levels();
    make_cycle();
  }

  void
  TreeMultigrid::make_cycle()
  {
    cycle = MultilevelCycle(
      {levels.rbegin(), levels.rend() - direct_depth - 1},
      [inverse =
         CutTreeInverse(system, matrices, matrix_of_cell, direct_depth)](
        double *array, const double *) { inverse.apply(array); });
  }

  unsigned int
  TreeMultigrid::affordable_depth(const unsigned int wanted) const
  {
    const auto n_unknowns = [&](const unsigned int depth) {
      const auto end = tree.nodes.begin() + tree.node_starts[depth + 1];
      return tree.grid.processes.sum(
        1. * system.n *
        std::count_if(tree.nodes.begin(), end, [](const HatTree::Node &node) {
          return node.is_owned;
        }));
    };
    unsigned int depth = std::min(wanted, tree.n_depths() - 1);
    while (depth > 0 && n_unknowns(depth) > 150000)
      --depth;
    return depth;
  }

  bool
  TreeMultigrid::deepen()
  {
    const unsigned int depth = affordable_depth(direct_depth + 2);
    if (std::exchange(direct_depth, depth) == depth)
      return false;
    make_cycle();
    return true;
  }

  void
  TreeMultigrid::coarsen_matrices()
  {
    for (std::size_t t = 0; t < system.terms.size(); ++t)
      matrix_of_cell[tree.own_leaves[t]] = system.terms[t].matrix;
    for (unsigned int c = tree.cells.size(); c-- > 0;)
      if (!tree.cells[c].is_leaf())
        {
          const unsigned int *children =
            &matrix_of_cell[tree.cells[c].first_child];
          if (children[0] < TreeSystem::n_shared_matrices &&
              std::count(children, children + 4, children[0]) == 4)
            {
              matrix_of_cell[c] = children[0];
              continue;
            }
          CellMatrices::Matrix sum{};
          for (unsigned int i = 0; i < 4; ++i)
            if (children[i] != HatTree::none)
              matrices.add_to_parent(children[i], i, sum);

          matrix_of_cell[c] = matrices.add(sum);
        }
  }

  // The smoother needs whole matrices, so the first process that has a part of
  // a cell takes all of it. There are a few such cells per process and depth.
  void
  TreeMultigrid::join_split_cells()
  {
    const unsigned int                    n_rows = matrices.n_rows;
    std::map<std::uint64_t, unsigned int> split;
    std::vector<double>                   message;
    for (unsigned int c = 0; c < tree.cells.size(); ++c)
      if (tree.cells[c].share == HatTree::Share::part)
        {
          const std::uint64_t centre =
            HatGrid::key(tree.nodes[tree.new_nodes(tree.cells[c])[4]].position);
          split[centre] = c;
          message.push_back(static_cast<double>(centre));
          for (unsigned int k = 0; k < n_rows * n_rows; ++k)
            message.push_back(
              matrices.entry(matrix_of_cell[c], k / n_rows, k % n_rows));
        }
    message = tree.grid.processes.gather(message);

    std::map<unsigned int, CellMatrices::Matrix> sums;
    for (std::size_t i = 0; i < message.size(); i += n_rows * n_rows + 1)
      if (const auto cell = split.find(static_cast<std::uint64_t>(message[i]));
          cell != split.end())
        for (unsigned int k = 0; k < n_rows * n_rows; ++k)
          sums[cell->second][k / n_rows][k % n_rows] += message[i + 1 + k];
    for (const auto &[c, sum] : sums)
      matrix_of_cell[c] =
        tree.nodes[tree.new_nodes(tree.cells[c])[4]].is_owned ?
          matrices.add(sum) :
          HatTree::none;
  }

  void
  TreeMultigrid::make_levels()
  {
    // For each node and component, the deepest cell that has it as a vertex.
    const unsigned int        n = system.n;
    std::vector<std::uint8_t> deepest(tree.size());
    for (const HatTree::Cell &cell : tree.cells)
      for (unsigned int i = 0; i < 4 * n; ++i)
        if (cell.share != HatTree::Share::nothing &&
            has(tree.present(cell), i % n))
          deepest[cell.nodes[i / n] * n + i % n] = cell.depth;
    tree.shared.max(deepest.data(), n);

    std::vector<std::vector<unsigned int>> cells_of_level(levels.size());
    std::vector<std::uint8_t>              last_level(tree.nodes.size());
    for (unsigned int c = 0; c < tree.cells.size(); ++c)
      if (const HatTree::Cell &cell = tree.cells[c];
          cell.share != HatTree::Share::nothing)
        {
          bool is_on_rim = false;
          for (unsigned int i = 0; i < 4 * n && cell.is_leaf(); ++i)
            is_on_rim =
              is_on_rim || deepest[cell.nodes[i / n] * n + i % n] > cell.depth;
          const std::uint8_t last = cell.depth + (is_on_rim ? 1 : 0);
          for (unsigned int depth = cell.depth; depth <= last; ++depth)
            if (matrix_of_cell[c] != HatTree::none)
              cells_of_level[depth].push_back(c);
          for (const unsigned int node : cell.nodes)
            last_level[node] = std::max(last_level[node], last);
        }
    tree.shared.max(last_level.data(), 1);

    std::vector<unsigned int> numbers(tree.nodes.size(), HatTree::none);
    for (unsigned int depth = direct_depth + 1; depth < levels.size(); ++depth)
      {
        TreeLevel &level =
          *(levels[depth] = std::make_shared<TreeLevel>(*this, depth));
        for (unsigned int i = 0; i < tree.node_starts[depth + 1]; ++i)
          {
            numbers[i] =
              last_level[i] >= depth ? level.nodes.size() : HatTree::none;
            if (last_level[i] >= depth)
              level.nodes.push_back(i);
          }
        level.shared = tree.shared.renumber(numbers);
        for (const unsigned int c : cells_of_level[depth])
          {
            level.terms.push_back({tree.cells[c].nodes, matrix_of_cell[c]});
            for (unsigned int &node : level.terms.back().nodes)
              node = numbers[node];
          }
        for (unsigned int i = tree.node_starts[depth];
             i < tree.node_starts[depth + 1];
             ++i)
          for (unsigned int c = 0; c < n; ++c)
            if (const auto [a, b] = tree.nodes[i].parents;
                !has(tree.nodes[i].active, c))
              level.hanging.push_back(
                {{numbers[i] * n + c, numbers[a] * n + c, numbers[b] * n + c}});
        for (Vector<double> *vector : {&level.inverse_diagonal,
                                       &level.rhs,
                                       &level.solution,
                                       &level.residual})
          vector->reinit(level.nodes.size() * n);
        invert_diagonal(depth, deepest);
      }
  }

  void
  TreeMultigrid::invert_diagonal(const unsigned int               depth,
                                 const std::vector<std::uint8_t> &deepest)
  {
    const unsigned int    n     = system.n;
    TreeLevel            &level = *levels[depth];
    Vector<double>        diagonal(level.inverse_diagonal.size());
    std::array<double, 8> bound{};
    unsigned int          previous = HatTree::none;
    for (const auto &[nodes, matrix] : level.terms)
      {
        if (matrix != std::exchange(previous, matrix))
          bound = diagonal_bound(matrices, matrix);
        for (unsigned int i = 0; i < 4 * n; ++i)
          diagonal[nodes[i / n] * n + i % n] += bound[i];
      }
    // By Jensen's inequality, it remains a bound.
    level.condense(diagonal);

    for (unsigned int i = 0; i < diagonal.size(); ++i)
      {
        const unsigned int node        = level.nodes[i / n];
        const unsigned int place       = node * n + i % n;
        const bool         is_smoothed = has(tree.nodes[node].active, i % n) &&
                                 system.first_free_depth[place] <= depth &&
                                 depth <= deepest[place];
        level.inverse_diagonal[i] = is_smoothed ? 1 / diagonal[i] : 0;
      }
  }

  void
  TreeMultigrid::vmult(Vector<double> &dst, const Vector<double> &src) const
  {
    dst = src;
    cycle.vmult(dst, dst);
  }
} // namespace dealii::Wavelets::internal
