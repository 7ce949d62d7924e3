#include "adaptive/tree_vectors.h"

// T has two factors. A diagonal wavelet's coefficient first gains the mean of
// those to its left and right. Then, from coarse to fine, every node gains the
// mean of the values at its parents.

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * `step(own, a, b)` gets the entries of a centre and of those beside it.
     */
    template <typename Step>
    void
    for_each_centre(const HatTree  &tree,
                    Vector<double> &vector,
                    const Step      step)
    {
      const unsigned int n = tree.grid.n_components;
      for (const HatTree::Cell &cell : tree.cells)
        if (!cell.is_leaf())
          {
            const auto nodes = tree.new_nodes(cell);
            for (unsigned int c = 0; c < n; ++c)
              step(vector[nodes[4] * n + c],
                   vector[nodes[0] * n + c],
                   vector[nodes[1] * n + c]);
          }
    }

    enum class Sweep
    {
      to_fine,
      to_coarse
    };

    /**
     * The same with a node's parents, for the components not skipped: at one
     * depth, or at all for zero.
     */
    template <typename Array, typename Step>
    void
    for_each_child(const HatTree     &tree,
                   const Sweep        sweep,
                   const bool         skip_active,
                   Array             &vector,
                   const Step         step,
                   const unsigned int depth = 0)
    {
      const unsigned int n     = tree.grid.n_components;
      const unsigned int first = tree.node_starts[std::max(depth, 1U)];
      const unsigned int end =
        depth > 0 ? tree.node_starts[depth + 1] : tree.nodes.size();
      const Components all = tree.grid.all_components();
      for (unsigned int k = first; k < end; ++k)
        {
          const unsigned int i =
            sweep == Sweep::to_fine ? k : first + (end - 1 - k);
          const HatTree::Node &node    = tree.nodes[i];
          const Components     skipped = skip_active ? node.active : 0;
          for (unsigned int c = 0; c < n && skipped != all; ++c)
            if (!has(skipped, c))
              step(vector[i * n + c],
                   vector[node.parents[0] * n + c],
                   vector[node.parents[1] * n + c]);
        }
    }

    constexpr auto add_mean = [](double &own, const double a, const double b) {
      own += (a + b) / 2;
    };
    constexpr auto set_mean = [](double &own, const double a, const double b) {
      own = (a + b) / 2;
    };
    constexpr auto subtract_mean =
      [](double &own, const double a, const double b) { own -= (a + b) / 2; };
    constexpr auto share_out = [](const double own, double &a, double &b) {
      a += own / 2;
      b += own / 2;
    };

    void
    clear_inactive(const HatTree &tree, Vector<double> &vector)
    {
      for_each_child(tree,
                     Sweep::to_fine,
                     true,
                     vector,
                     [](double &own, double, double) { own = 0; });
    }
  } // namespace

  void
  to_values(const HatTree &tree, Vector<double> &vector)
  {
    for_each_centre(tree, vector, add_mean);
    for_each_child(tree, Sweep::to_fine, false, vector, add_mean);
  }

  void
  to_coefficients(const HatTree &tree, Vector<double> &vector)
  {
    distribute(tree, vector);
    for_each_child(tree, Sweep::to_coarse, false, vector, subtract_mean);
    for_each_centre(tree, vector, subtract_mean);
    clear_inactive(tree, vector);
  }

  void
  to_wavelet_loads(const HatTree &tree, Vector<double> &vector)
  {
    for_each_child(tree, Sweep::to_coarse, false, vector, share_out);
    for_each_centre(tree, vector, share_out);
  }

  void
  distribute(const HatTree &tree, Vector<double> &values)
  {
    for_each_child(tree, Sweep::to_fine, true, values, set_mean);
  }

  void
  condense(const HatTree &tree, Vector<double> &loads)
  {
    for_each_child(tree,
                   Sweep::to_coarse,
                   true,
                   loads,
                   [](double &own, double &a, double &b) {
                     share_out(std::exchange(own, 0), a, b);
                   });
  }

  void
  prolongate_values(const HatTree     &tree,
                    const unsigned int depth,
                    double            *values)
  {
    for_each_child(tree, Sweep::to_fine, false, values, set_mean, depth);
  }

  void
  restrict_loads(const HatTree &tree, const unsigned int depth, double *loads)
  {
    for_each_child(tree, Sweep::to_coarse, false, loads, share_out, depth);
  }

  void
  add_half_of_row(const unsigned int row, SparseRows &matrix)
  {
    // Adding to the matrix may move its rows.
    for (std::size_t k = 0; k < matrix.row(row).size(); ++k)
      {
        const SparseRows::Entry entry = matrix.row(row).begin()[k];
        matrix.add(entry.column, entry.value / 2);
      }
  }

  void
  keep_owned(const HatTree &tree, Vector<double> &vector)
  {
    const unsigned int n = tree.grid.n_components;
    for (const unsigned int node : tree.shared.owned_elsewhere())
      std::fill_n(&vector[node * n], n, 0.);
  }

  void
  average_over_processes(const HatTree      &tree,
                         std::vector<double> counts,
                         Vector<double>     &values)
  {
    const unsigned int n = tree.grid.n_components;
    tree.shared.sum(values.data(), n);
    tree.shared.sum(counts.data(), 1);
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] /= std::max(counts[i / n], 1.);
    distribute(tree, values);
  }
} // namespace dealii::Wavelets::internal
