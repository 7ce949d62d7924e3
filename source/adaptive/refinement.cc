#include <deal.II/distributed/tria.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria_accessor.h>

#include <cstring>

#include "adaptive/refinement.h"
#include "adaptive/tree_vectors.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    using Forest       = parallel::distributed::Triangulation<2>;
    using TreeIterator = Triangulation<2>::cell_iterator;

    std::unique_ptr<Triangulation<2>>
    make_empty_triangulation(const HatGrid &grid)
    {
      if (grid.communicator == MPI_COMM_SELF)
        return std::make_unique<Triangulation<2>>();
      return std::make_unique<Forest>(grid.processes.handle);
    }

    /** Visit the cells that are leaves of either tree, with their old index. */
    template <typename Visit>
    void
    visit_common_leaves(const TreeIterator &cell,
                        const unsigned int  index,
                        const HatTree      &old,
                        const Visit        &visit)
    {
      if (cell->is_active() || old.cells[index].is_leaf())
        return visit(cell, index);
      for (unsigned int i = 0; i < 4; ++i)
        visit_common_leaves(cell->child(i),
                            old.cells[index].first_child + i,
                            old,
                            visit);
    }

    /** What the old leaves hand to the new ones, on whichever process. */
    class Handover
    {
    public:
      /** For each component, the depth of its leaf and the four values. */
      using Parcel = std::vector<double>;

      Handover(const HatTree                 &old,
               const std::vector<Components> &wanted,
               const Vector<double>          &old_values)
        : old(old)
        , wanted(wanted)
        , old_values(old_values)
        , n(old.grid.n_components)
      {}

      void
      execute(Triangulation<2> &triangulation)
      {
        triangulation.execute_coarsening_and_refinement();
        make_room(triangulation);
        for (const auto &root : triangulation.cell_iterators_on_level(0))
          visit_common_leaves(root,
                              root->index(),
                              old,
                              [&](const TreeIterator &cell,
                                  const unsigned int  index) {
                                unpack(cell, pack(index));
                              });
      }

      /** p4est also rebalances, and takes the parcels along. */
      void
      execute(Forest &forest)
      {
        const std::size_t  n_bytes = 5 * sizeof(double) * n;
        const unsigned int handle  = forest.register_data_attach(
          [&](const TreeIterator &cell, auto /*status*/) {
            const Parcel parcel =
              pack(old.find_cell(old.grid.finest_cell(cell->center(), 0),
                                 cell->level()));
            std::vector<char> bytes(n_bytes);
            std::memcpy(bytes.data(), parcel.data(), n_bytes);
            return bytes;
          },
          false);
        forest.execute_coarsening_and_refinement();
        make_room(forest);
        forest.notify_ready_to_unpack(
          handle,
          [&](const TreeIterator &cell, auto /*status*/, const auto &bytes) {
            Parcel parcel(5 * n);
            std::memcpy(parcel.data(), &*bytes.begin(), n_bytes);
            unpack(cell, parcel);
          });
      }

      /** Every node is a vertex of a leaf, but not always of an own one. */
      Vector<double>
      collect_values(const HatTree &tree) const
      {
        Vector<double>      values(tree.size());
        std::vector<double> counts(tree.nodes.size());
        for (const unsigned int leaf : tree.own_leaves)
          {
            const double *own =
              &vertex_values[4 * n * tree.active_cell_index(tree.cells[leaf])];
            for (const unsigned int node : tree.cells[leaf].nodes)
              {
                counts[node] = 1;
                std::copy_n(own, n, &values[node * n]);
                own += n;
              }
          }
        average_over_processes(tree, std::move(counts), values);
        return values;
      }

      /** By active cell and component. */
      std::vector<std::uint8_t> depths;

    private:
      void
      make_room(const Triangulation<2> &triangulation)
      {
        depths.resize(std::size_t(n) * triangulation.n_active_cells());
        vertex_values.resize(4 * depths.size());
      }

      Parcel
      pack(const unsigned int index) const
      {
        Parcel parcel(5 * n);
        for (unsigned int c = 0; c < n; ++c)
          {
            unsigned int above = index;
            while (above != HatTree::none && !has(wanted[above], c))
              above = old.cells[above].parent;
            parcel[5 * c] =
              above == HatTree::none ? 0 : old.cells[above].depth + 1;
            for (unsigned int v = 0; v < 4; ++v)
              parcel[5 * c + 1 + v] =
                old_values[old.cells[index].nodes[v] * n + c];
          }
        return parcel;
      }

      /** Onto a leaf, or onto the children of a cell that has been refined. */
      void
      unpack(const TreeIterator &cell, const Parcel &parcel)
      {
        const bool is_refined = cell->has_children();
        for (unsigned int i = 0; i < (is_refined ? 4 : 1); ++i)
          {
            const std::size_t index =
              (is_refined ? cell->child(i) : cell)->active_cell_index();
            for (unsigned int c = 0; c < n; ++c)
              {
                depths[index * n + c] =
                  static_cast<std::uint8_t>(parcel[5 * c]);
                for (unsigned int v = 0; v < 4; ++v)
                  {
                    double &value = vertex_values[(4 * index + v) * n + c];
                    if (!is_refined)
                      value = parcel[5 * c + 1 + v];
                    for (unsigned int w = 0; w < 4 && is_refined; ++w)
                      value += child_weight(i, v, w) * parcel[5 * c + 1 + w];
                  }
              }
          }
      }

      const HatTree                 &old;
      const std::vector<Components> &wanted;
      const Vector<double>          &old_values;
      const unsigned int             n;
      /** By active cell, vertex and component. */
      std::vector<double> vertex_values;
    };
  } // namespace

  void
  require_memory_for_leaves(const HatGrid &grid, const double n_leaves)
  {
    grid.processes.require_memory(800 * n_leaves, "The space of hat wavelets");
  }

  std::unique_ptr<HatTree>
  make_uniform_tree(const HatGrid &grid, const unsigned int depth)
  {
    require_memory_for_leaves(grid,
                              1. * grid.n_cells(depth, 0) *
                                grid.n_cells(depth, 1));
    auto triangulation = make_empty_triangulation(grid);
    GridGenerator::subdivided_hyper_rectangle(
      *triangulation,
      {grid.n_cells(0, 0), grid.n_cells(0, 1)},
      grid.box.get_boundary_points().first,
      grid.box.get_boundary_points().second);
    for (const auto &cell : triangulation->cell_iterators())
      for (const unsigned int side : cell->face_indices())
        if (cell->at_boundary(side))
          cell->face(side)->set_boundary_id(grid.boundary_ids[side]);
    triangulation->refine_global(depth);
    return std::make_unique<HatTree>(grid,
                                     std::move(triangulation),
                                     std::vector<std::uint8_t>());
  }

  std::unique_ptr<HatTree>
  make_adapted_tree(const HatTree                 &old,
                    const std::vector<Components> &wanted,
                    Vector<double>                &values)
  {
    require_memory_for_leaves(
      old.grid,
      old.grid.processes.sum(
        3. * (wanted.size() - std::count(wanted.begin(), wanted.end(), 0))));
    auto triangulation = make_empty_triangulation(old.grid);
    triangulation->copy_triangulation(*old.triangulation);
    for (const auto &root : triangulation->cell_iterators_on_level(0))
      visit_common_leaves(root,
                          root->index(),
                          old,
                          [&](const TreeIterator &cell,
                              const unsigned int  index) {
                            const HatTree::Cell &leaf = old.cells[index];
                            if (leaf.is_own_leaf() && wanted[index] != 0)
                              cell->set_refine_flag();
                            else if (leaf.is_own_leaf() && leaf.depth > 0 &&
                                     wanted[leaf.parent] == 0)
                              cell->set_coarsen_flag();
                          });

    Handover handover(old, wanted, values);
    if (auto *forest = dynamic_cast<Forest *>(triangulation.get()))
      handover.execute(*forest);
    else
      handover.execute(*triangulation);
    auto tree = std::make_unique<HatTree>(old.grid,
                                          std::move(triangulation),
                                          handover.depths);
    values    = handover.collect_values(*tree);
    return tree;
  }
} // namespace dealii::Wavelets::internal
