#include "adaptive/hat_numbering.h"
#include "adaptive/tree_vectors.h"
#include "base/checks.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    /** The places of the active wavelets, row by row within each group. */
    template <typename Group>
    std::vector<unsigned int>
    sorted_places(const HatTree &tree, const Group &group)
    {
      std::vector<std::pair<std::uint64_t, unsigned int>> keys;
      keys.reserve(tree.nodes.size());
      for (unsigned int depth = 0; depth < tree.n_depths(); ++depth)
        for (unsigned int i = tree.node_starts[depth];
             i < tree.node_starts[depth + 1];
             ++i)
          keys.emplace_back((std::uint64_t(group(i, depth)) << 50U) +
                              HatGrid::key(tree.nodes[i].position),
                            i);
      std::sort(keys.begin(), keys.end());

      const unsigned int        n = tree.grid.n_components;
      std::vector<unsigned int> places;
      places.reserve(tree.size());
      for (const auto &[key, node] : keys)
        for (unsigned int c = 0; c < n; ++c)
          if (has(tree.nodes[node].active, c))
            places.push_back(node * n + c);
      return places;
    }
  } // namespace

  namespace internal
  {
    HatNumbering::HatNumbering(std::unique_ptr<const HatTree> own_tree)
      : tree(std::move(own_tree))
      , places(
          sorted_places(*tree,
                        [&](const unsigned int node, const unsigned int depth) {
                          return 4 * depth + static_cast<unsigned int>(
                                               tree->kind(node, depth));
                        }))
    {}

    Vector<double>
    HatNumbering::coefficients(Vector<double> values) const
    {
      to_coefficients(*tree, values);
      return gather_from_tree(places, values);
    }

    Vector<double>
    HatNumbering::values(const Vector<double> &coefficients) const
    {
      Vector<double> result = scatter_to_tree(*tree, places, coefficients);
      to_values(*tree, result);
      return result;
    }

    Vector<double>
    scatter_to_tree(const HatTree                   &tree,
                    const std::vector<unsigned int> &places,
                    const Vector<double>            &entries)
    {
      require_size(entries.size(), places.size());
      Vector<double> vector(tree.size());
      for (std::size_t i = 0; i < places.size(); ++i)
        vector[places[i]] = entries[i];
      return vector;
    }

    Vector<double>
    gather_from_tree(const std::vector<unsigned int> &places,
                     const Vector<double>            &vector)
    {
      Vector<double> entries(places.size());
      vector.extract_subvector_to(places.begin(),
                                  places.end(),
                                  entries.begin());
      return entries;
    }
  } // namespace internal

  HatTransform::HatTransform(const HatSpace &space)
    : space(space)
    , places(sorted_places(tree_of(space),
                           [](unsigned int, unsigned int) { return 0U; }))
  {}

  void
  HatTransform::forward(Vector<double>       &coefficients,
                        const Vector<double> &values) const
  {
    const HatNumbering &numbering = HatNumbering::of(space);
    coefficients =
      numbering.coefficients(scatter_to_tree(*numbering.tree, places, values));
  }

  void
  HatTransform::inverse(Vector<double>       &values,
                        const Vector<double> &coefficients) const
  {
    values =
      gather_from_tree(places, HatNumbering::of(space).values(coefficients));
  }

  void
  HatTransform::inverse_transpose(Vector<double>       &dst,
                                  const Vector<double> &src) const
  {
    const HatNumbering &numbering = HatNumbering::of(space);
    const HatTree      &tree      = *numbering.tree;
    Vector<double>      vector;
    tree.grid.processes.together(
      [&] { vector = scatter_to_tree(tree, places, src); });
    keep_owned(tree, vector);
    to_wavelet_loads(tree, vector);
    tree.shared.sum(vector.data(), tree.grid.n_components);
    dst = gather_from_tree(numbering.places, vector);
  }
} // namespace dealii::Wavelets
