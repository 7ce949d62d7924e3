#include <boost/pending/disjoint_sets.hpp>

#include <numeric>

#include "adaptive/free_pieces.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * For each node in the body, one more than the highest key in its piece.
     */
    std::vector<std::uint64_t>
    label_pieces(const BodyCells &body_cells)
    {
      const HatTree             &tree = body_cells.tree;
      std::vector<std::uint64_t> labels(tree.nodes.size());
      std::vector<unsigned char> ranks(tree.nodes.size());
      std::vector<unsigned int>  parents(tree.nodes.size());
      std::iota(parents.begin(), parents.end(), 0);
      boost::disjoint_sets<unsigned char *, unsigned int *> sets(
        ranks.data(), parents.data());
      for (const unsigned int leaf : tree.own_leaves)
        if (body_cells.location(leaf) != Location::outside)
          for (const unsigned int node : tree.cells[leaf].nodes)
            {
              sets.union_set(node, tree.cells[leaf].nodes[0]);
              labels[node] = HatGrid::key(tree.nodes[node].position) + 1;
            }

      // Each round carries the labels one process further.
      std::vector<std::uint64_t> before;
      do
        {
          for (unsigned int i = 0; i < labels.size(); ++i)
            {
              std::uint64_t &highest = labels[sets.find_set(i)];
              highest                = std::max(highest, labels[i]);
            }
          for (unsigned int i = 0; i < labels.size(); ++i)
            labels[i] = labels[sets.find_set(i)];
          before = labels;
          tree.shared.max(labels.data(), 1);
      } while (tree.grid.processes.any(labels != before));
      return labels;
    }

    /**
     * The moments of the places where each component is held. Those of the
     * first are taken in y and those of the second in x, as the levers are.
     */
    struct Grip
    {
      static constexpr unsigned int size = 7;

      void
      add(const unsigned int component, const double lever, const double weight)
      {
        for (unsigned int power = 0; power < 3; ++power)
          sums[3 * component + power] += weight * std::pow(lever, power);
      }

      /** What the piece is free to do, or null. */
      const char *
      freedom(const unsigned int n_components) const
      {
        if (n_components == 1)
          return sums[0] > 0 ? nullptr : "shift by a constant";
        if (sums[0] == 0 || sums[3] == 0)
          return sums[3] > 0 ? "move along x" :
                 sums[0] > 0 ? "move along y" :
                               "move along x and y";
        const double spread = sums[2] - sums[1] * sums[1] / sums[0] + sums[5] -
                              sums[4] * sums[4] / sums[3];
        return spread >
                   1e-13 * (sums[2] + sums[5]) + 1e-24 * (sums[0] + sums[3]) ?
                 nullptr :
                 "rotate";
      }

      /** The last is the number of leaves that the piece would fill. */
      std::array<double, size> sums{};
    };
  } // namespace

  void
  require_held_pieces(const LeafIntegrals                       &integrals,
                      const std::vector<LeafIntegrals::Amounts> &amounts)
  {
    const BodyCells &body_cells = integrals.body_cells;
    const HatTree   &tree       = body_cells.tree;
    const BodyForm  &form       = integrals.form;

    const std::vector<std::uint64_t> labels = label_pieces(body_cells);
    std::map<std::uint64_t, Grip>    grips;
    for (const unsigned int leaf : tree.own_leaves)
      if (body_cells.location(leaf) != Location::outside)
        {
          Grip &grip = grips[labels[tree.cells[leaf].nodes[0]]];
          grip.sums.back() += body_cells.fraction(leaf);
          grip.sums[0] += amounts[leaf].reaction;
          for (const auto &point : body_cells.boundary_points(leaf))
            {
              const BodyForm::Condition &condition = form.condition(point.id);
              for (unsigned int c = 0; c < form.n; ++c)
                if (has(condition.fixed, c) ||
                    condition.robin(point.position) > 0)
                  grip.add(c,
                           tree.grid.box.real_to_unit(point.position)[1 - c],
                           point.weight);
            }
        }

    std::vector<double> message;
    for (const auto &[label, grip] : grips)
      {
        message.push_back(static_cast<double>(label));
        message.insert(message.end(), grip.sums.begin(), grip.sums.end());
      }
    message = tree.grid.processes.gather(message);
    grips.clear();
    for (std::size_t i = 0; i < message.size(); i += Grip::size + 1)
      for (unsigned int k = 0; k < Grip::size; ++k)
        grips[static_cast<std::uint64_t>(message[i])].sums[k] +=
          message[i + 1 + k];

    for (const auto &[label, grip] : grips)
      {
        // Rounding may leave a speck in a cell that the body only touches.
        const char *freedom =
          grip.sums.back() > 1e-9 ? grip.freedom(form.n) : nullptr;
        AssertThrow(
          freedom == nullptr,
          ExcInvalidInput(
            grips.size() == 1 ?
              "The body" :
              "The piece of the body near " +
                describe(tree.grid.point(HatGrid::position(label - 1))),
            " is free to ",
            freedom,
            form.n == 1 ?
              ". Give it Dirichlet values, a Robin condition or a reaction." :
              ". Add a support that prevents this."));
      }
  }
} // namespace dealii::Wavelets::internal
