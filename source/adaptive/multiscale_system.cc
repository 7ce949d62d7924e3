#include <dealii_wavelets/adaptive/multiscale_system.h>

#include <deal.II/lac/dynamic_sparsity_pattern.h>

#include "adaptive/hat_numbering.h"
#include "adaptive/tree_system.h"
#include "adaptive/tree_vectors.h"
#include "base/memory.h"
#include "lac/sparse_rows.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    /** Some leaves, with the nodes of all their ancestors and their T. */
    class MultiscaleSubdomain
    {
    public:
      /** `terms` are indices into the system's. */
      MultiscaleSubdomain(const TreeSystem                &system,
                          const std::vector<unsigned int> &terms)
        : system(system)
        , tree(system.tree)
        , n(system.n)
        , terms(terms)
      {
        std::map<unsigned int, std::array<unsigned int, 2>> beside_centre;
        for (const unsigned int t : terms)
          for (unsigned int c = tree.own_leaves[t]; c != HatTree::none;
               c              = tree.cells[c].parent)
            {
                           const HatTree::Cell &cell = tree.cells[c];
                           if (!cell.is_leaf())
                {
                               const auto fresh = tree.new_nodes(cell);
                               if (!beside_centre.insert({fresh[4], {{fresh[0], fresh[1]}}})
                         .second)
                    break;
                  nodes.insert(nodes.end(), fresh.begin(), fresh.end());
                }
              if (cell.parent == HatTree::none)
                nodes.insert(nodes.end(), cell.nodes.begin(), cell.nodes.end());
            }
        std::sort(nodes.begin(), nodes.end());
        nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());

        // Level by level, as in to_values().
        transform = SparseRows(size());
        for (unsigned int i = 0; i < size(); ++i)
          {
            const auto add_wavelet = [&](const unsigned int node,
                                         const double       value) {
              if (has(tree.nodes[node].active, i % n))
                transform.add(local(node, i % n), value);
            };
            add_wavelet(nodes[i / n], 1);
            if (const auto centre = beside_centre.find(nodes[i / n]);
                centre != beside_centre.end())
              for (const unsigned int node : centre->second)
                add_wavelet(node, 0.5);
            add_mean_of_parents(i, transform);
            transform.finish_row();
          }
      }

      unsigned int
      size() const
      {
        return nodes.size() * n;
      }

      /** That of a local index in the tree's vectors. */
      unsigned int
      place(const unsigned int i) const
      {
        return nodes[i / n] * n + i % n;
      }

      /**
       * T^T K T, where K has `diagonal` alone in the rows of fixed values. It
       * is cleared there, so that no other subdomain adds it again.
       */
      SparseRows
      multiscale_matrix(const std::vector<bool> &is_fixed,
                        Vector<double>          &diagonal) const
      {
        SparseRows free(size());
        SparseRows fixed(size());
        for (unsigned int i = 0; i < size(); ++i)
          {
            if (is_fixed[place(i)])
              fixed.add(transform.row(i),
                        std::sqrt(std::exchange(diagonal[place(i)], 0)));
            else if (has(tree.nodes[nodes[i / n]].active, i % n))
              free.add(transform.row(i));
            else
              add_mean_of_parents(i, free);
            free.finish_row();
            fixed.finish_row();
          }
        return (free.transpose() * (single_scale_matrix() * free))
          .plus(1, fixed.transpose() * fixed);
      }

    private:
      unsigned int
      local(const unsigned int node, const unsigned int component) const
      {
        return (std::lower_bound(nodes.begin(), nodes.end(), node) -
                nodes.begin()) *
                 n +
               component;
      }

      void
      add_mean_of_parents(const unsigned int i, SparseRows &rows) const
      {
        for (const unsigned int parent : tree.nodes[nodes[i / n]].parents)
          if (parent != HatTree::none)
            add_half_of_row(local(parent, i % n), rows);
      }

      SparseRows
      single_scale_matrix() const
      {
        std::vector<SparseRows::Triplet> triplets;
        triplets.reserve(terms.size() * 16 * n * n);
        for (const unsigned int t : terms)
          {
            CellMatrices::Term term = system.terms[t];
            for (unsigned int &node : term.nodes)
              node = local(node, 0) / n;
            system.matrices.add_triplets(term, triplets);
          }
        return {size(), size(), triplets};
      }

      const TreeSystem                &system;
      const HatTree                   &tree;
      const unsigned int               n;
      const std::vector<unsigned int> &terms;
      /** Ascending, so parents come first. */
      std::vector<unsigned int> nodes;
      SparseRows                transform;
    };

    /** The indices of the own leaves, by the subdomain of their centres. */
    std::map<std::array<unsigned int, 2>, std::vector<unsigned int>>
    split_into_subdomains(const HatTree                     &tree,
                          const std::array<unsigned int, 2> &n_subdomains)
    {
      std::map<std::array<unsigned int, 2>, std::vector<unsigned int>> result;
      for (unsigned int t = 0; t < tree.own_leaves.size(); ++t)
        {
          const Point<2> unit = tree.grid.box.real_to_unit(
            tree.box(tree.cells[tree.own_leaves[t]]).center());
          result[{{static_cast<unsigned int>(unit[0] * n_subdomains[0]),
                   static_cast<unsigned int>(unit[1] * n_subdomains[1])}}]
            .push_back(t);
        }
      return result;
    }
  } // namespace

  template <typename Equation>
  MultiscaleSystem::MultiscaleSystem(
    const HatSpace                    &space,
    const Body                        &body,
    const Equation                    &equation,
    const std::array<unsigned int, 2> &n_subdomains)
  {
    const HatTree                   &tree   = tree_of(space);
    const std::vector<unsigned int> &places = HatNumbering::of(space).places;
    AssertThrow(
      tree.grid.processes.is_serial(),
      ExcInvalidInput("The multiscale matrix is serial, but the space is on ",
                      tree.grid.processes.size,
                      " processes. Call solve() instead."));
    AssertThrow(
      n_subdomains[0] > 0 && n_subdomains[1] > 0,
      ExcInvalidInput("There are ",
                      n_subdomains[0],
                      " by ",
                      n_subdomains[1],
                      " subdomains. Give at least one in each direction."));
    require_memory(500. * tree.grid.n_components * tree.n_depths() *
                     space.n_dofs(),
                   "The multiscale matrix");
    const BodyForm   form(equation, tree.grid);
    const TreeSystem system(tree, body, form);

    Vector<double> given(tree.size());
    Vector<double> loads = system.compute_loads();
    system.impose(given);
    system.make_residual(given, loads);
    std::vector<bool> is_fixed(tree.size());
    Vector<double>    diagonal(tree.size());
    for (const auto &[place, value] : system.fixed_values)
      {
        is_fixed[place] = true;
        diagonal[place] = system.matrices.entry(TreeSystem::solid, 0, 0);
        loads[place]    = diagonal[place] * value;
      }
    to_wavelet_loads(tree, loads);
    right_hand_side = gather_from_tree(places, loads);

    std::vector<unsigned int> number_of_place(tree.size(), HatTree::none);
    for (unsigned int i = 0; i < places.size(); ++i)
      number_of_place[places[i]] = i;
    std::vector<std::pair<SparseRows, std::vector<unsigned int>>> parts;
    for (const auto &[index, terms] : split_into_subdomains(tree, n_subdomains))
      {
        const MultiscaleSubdomain subdomain(system, terms);
        std::vector<unsigned int> numbers(subdomain.size());
        for (unsigned int i = 0; i < numbers.size(); ++i)
          numbers[i] = number_of_place[subdomain.place(i)];
        parts.emplace_back(subdomain.multiscale_matrix(is_fixed, diagonal),
                           std::move(numbers));
      }

    std::vector<types::global_dof_index> columns;
    std::vector<double>                  entries;
    const auto                           for_each_row = [&](const auto &use) {
      for (const auto &[part, numbers] : parts)
        for (unsigned int i = 0; i < part.m(); ++i)
          if (!part.row(i).empty())
            {
              std::vector<std::pair<unsigned int, double>> row;
              for (const auto &[j, entry] : part.row(i))
                row.emplace_back(numbers[j], entry);
              std::sort(row.begin(), row.end());
              columns.resize(row.size());
              entries.resize(row.size());
              for (std::size_t k = 0; k < row.size(); ++k)
                std::tie(columns[k], entries[k]) = row[k];
              use(numbers[i]);
            }
    };
    {
      DynamicSparsityPattern couplings(places.size());
      for_each_row([&](const unsigned int i) {
        couplings.add_entries(i, columns.begin(), columns.end(), true);
      });
      // An entry may cancel exactly on one side of the diagonal only.
      couplings.symmetrize();
      pattern.copy_from(couplings);
    }
    matrix.reinit(pattern);
    for_each_row([&](const unsigned int i) {
      matrix.add(
        i, columns.size(), columns.data(), entries.data(), false, true);
    });
  }

  const SparseMatrix<double> &
  MultiscaleSystem::get_matrix() const
  {
    return matrix;
  }

  const Vector<double> &
  MultiscaleSystem::get_right_hand_side() const
  {
    return right_hand_side;
  }

  template MultiscaleSystem::MultiscaleSystem(
    const HatSpace &,
    const Body &,
    const ElasticityEquation &,
    const std::array<unsigned int, 2> &);
  template MultiscaleSystem::MultiscaleSystem(
    const HatSpace &,
    const Body &,
    const DiffusionEquation<2> &,
    const std::array<unsigned int, 2> &);
} // namespace dealii::Wavelets
