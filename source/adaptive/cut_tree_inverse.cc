#include "adaptive/cut_tree_inverse.h"
#include "adaptive/tree_vectors.h"

namespace dealii::Wavelets::internal
{
  CutTreeInverse::CutTreeInverse(
    const TreeSystem                &system,
    const CellMatrices              &matrices,
    const std::vector<unsigned int> &matrix_of_cell,
    const unsigned int               depth)
    : processes(system.tree.grid.processes)
  {
    const HatTree &tree = system.tree;
    number_unknowns(system, depth);
    std::vector<SparseRows::Triplet> triplets;
    for (unsigned int c = 0; c < tree.cell_starts[depth + 1]; ++c)
      if (const HatTree::Cell &cell = tree.cells[c];
          matrix_of_cell[c] != HatTree::none &&
          (cell.depth == depth || cell.is_leaf()))
        matrices.add_triplets({cell.nodes, matrix_of_cell[c]}, triplets);
    const SparseRows own =
      to_values.transpose() *
      (SparseRows(to_values.m(), to_values.m(), triplets) * to_values);

    const unsigned int size = to_values.n();
    triplets.clear();
    for (unsigned int i = 0; i < size; ++i)
      for (const auto &[j, entry] : own.row(i))
        triplets.push_back({i, j, entry});
    triplets = processes.gather(std::move(triplets));

    // Scaled to a unit diagonal, soft and penalised rows pivot like the rest.
    scaling.resize(size);
    for (const auto &[i, j, entry] : triplets)
      scaling[i] += i == j ? entry : 0;
    for (double &factor : scaling)
      factor = 1 / std::sqrt(factor);
    for (auto &[i, j, entry] : triplets)
      entry = entry * scaling[i] * scaling[j];
    // The shift outweighs the rounding errors of large penalties.
    for (unsigned int i = 0; i < size; ++i)
      triplets.push_back({i, i, 1e-14});
    processes.together([&] {
      inverse.emplace(SparseRows(size, size, triplets),
                      SparseInverse::factorisation);
    });
  }

  void
  CutTreeInverse::number_unknowns(const TreeSystem  &system,
                                  const unsigned int depth)
  {
    const HatTree     &tree      = system.tree;
    const unsigned int n         = system.n;
    const unsigned int n_places  = tree.node_starts[depth + 1] * n;
    const auto         is_active = [&](const unsigned int i) {
      return has(tree.nodes[i / n].active, i % n);
    };
    const auto is_unknown = [&](const unsigned int i) {
      return is_active(i) && system.first_free_depth[i] <= depth;
    };
    const auto key = [&](const unsigned int i) {
      return HatGrid::key(tree.nodes[i / n].position) * n + i % n;
    };

    std::vector<std::uint64_t> keys;
    for (unsigned int i = 0; i < n_places; ++i)
      if (is_unknown(i) && tree.nodes[i / n].is_owned)
        keys.push_back(key(i));
    keys = processes.gather(std::move(keys));
    std::sort(keys.begin(), keys.end());

    to_values = SparseRows(keys.size());
    for (unsigned int i = 0; i < n_places; ++i)
      {
        if (is_unknown(i))
          to_values.add(std::lower_bound(keys.begin(), keys.end(), key(i)) -
                          keys.begin(),
                        1);
        else if (!is_active(i))
          for (const unsigned int parent : tree.nodes[i / n].parents)
            if (parent != HatTree::none)
              add_half_of_row(parent * n + i % n, to_values);
        to_values.finish_row();
      }
  }

  void
  CutTreeInverse::apply(double *vector) const
  {
    std::vector<double> unknowns(scaling.size());
    const auto          scale = [&] {
      std::transform(unknowns.begin(),
                     unknowns.end(),
                     scaling.begin(),
                     unknowns.begin(),
                     std::multiplies<>());
    };
    to_values.Tvmult(unknowns.data(), vector);
    processes.sum(unknowns);
    scale();
    inverse->apply(unknowns.data(), unknowns.data());
    scale();
    to_values.vmult(vector, unknowns.data());
  }
} // namespace dealii::Wavelets::internal
