#ifndef dealii_wavelets_adaptive_hat_tree_h
#define dealii_wavelets_adaptive_hat_tree_h

#include "adaptive/hat_grid.h"
#include "adaptive/shared_nodes.h"

namespace dealii::Wavelets::internal
{
  /**
   * A Triangulation with the components for which each cell is refined, and
   * its cells and vertices in flat arrays, by depth. A process has the coarsest
   * grid, its own leaves, their ancestors, and the children of those.
   *
   * Vectors have an entry for each node and, within it, component. Values and
   * coefficients are the same on all processes that hold a node; those of
   * inactive wavelets are zero. Loads are the sums over those processes.
   */
  class HatTree
  {
  public:
    static constexpr unsigned int none = numbers::invalid_unsigned_int;

    struct Node
    {
      HatGrid::Position position;
      /** It lies halfway between these, which have lower numbers. */
      std::array<unsigned int, 2> parents;
      Components                  active;
      bool                        is_owned;
    };

    /** How many of the leaves in a cell this process owns. */
    enum class Share : std::uint8_t
    {
      nothing,
      part,
      all
    };

    struct Cell
    {
      /** That is, it has no children on this process. */
      bool
      is_leaf() const
      {
        return first_child == none;
      }

      bool
      is_own_leaf() const
      {
        return is_leaf() && share == Share::all;
      }

      std::array<unsigned int, 4> nodes;
      unsigned int                parent;
      /** Its index on its level of the Triangulation. */
      int          source;
      std::uint8_t depth;
      Share        share = Share::nothing;
      /** The components whose own tree has its children. */
      Components   refined     = 0;
      unsigned int first_child = none;
    };

    /**
     * `depths` has, for each active cell and component, the depth of the
     * component's leaf there. If it is empty, all components have all cells.
     */
    HatTree(const HatGrid                       &grid,
            std::unique_ptr<Triangulation<2, 2>> triangulation,
            const std::vector<std::uint8_t>     &depths);

    ~HatTree();

    /** The same on all processes. */
    unsigned int
    n_depths() const
    {
      return cell_starts.size() - 1;
    }

    std::size_t
    size() const
    {
      return nodes.size() * grid.n_components;
    }

    BoundingBox<2>
    box(const Cell &cell) const;

    HatGrid::Square
    square(const Cell &cell) const
    {
      return {nodes[cell.nodes[0]].position,
              1U << (grid.max_depth() - cell.depth)};
    }

    bool
    is_on_side(const Cell &cell, const unsigned int side) const
    {
      return grid.is_on_side(nodes[cell.nodes[side % 2 * 3]].position, side);
    }

    /** The components whose own tree has a cell. */
    Components
    present(const Cell &cell) const
    {
      return cell.parent == none ? grid.all_components() :
                                   cells[cell.parent].refined;
    }

    /** The cell that holds one of the finest grid: at a depth, or a leaf. */
    unsigned int
    find_cell(const HatGrid::Position &finest, unsigned int depth = none) const;

    /** An own leaf that holds a point, if there is one. */
    const Cell *
    find_own_leaf(const Point<2> &point) const;

    /** Throws if a point is not in the box. */
    void
    require_in_box(const Point<2> &point) const;

    HatSpace::Kind
    kind(unsigned int node, unsigned int depth) const;

    /** The middles of a refined cell's faces, and its centre. */
    std::array<unsigned int, 5>
    new_nodes(const Cell &cell) const
    {
      const auto &first = cells[cell.first_child].nodes;
      const auto &last  = cells[cell.first_child + 3].nodes;
      return {{first[2], last[1], first[1], last[2], first[3]}};
    }

    /** That of an own leaf in the Triangulation. */
    unsigned int
    active_cell_index(const Cell &leaf) const;

    const HatGrid grid;

    std::unique_ptr<Triangulation<2, 2>> triangulation;
    std::vector<Cell>                    cells;
    std::vector<Node>                    nodes;
    /** The first cell of each depth, and the end. */
    std::vector<unsigned int> cell_starts;
    /** The same for the nodes that are new at a depth. */
    std::vector<unsigned int> node_starts;
    std::vector<unsigned int> own_leaves;
    SharedNodes               shared;
    /** The active functions on all processes. */
    types::global_dof_index n_dofs = 0;

  private:
    /** Across each face, the cell of the same depth or the coarser leaf. */
    using Neighbours = std::vector<std::array<unsigned int, 4>>;

    void
    add_coarsest_grid(Neighbours &neighbours);

    void
    add_children(unsigned int parent, const Neighbours &neighbours);

    void
    add_neighbours_of_children(unsigned int parent,
                               Neighbours  &neighbours) const;

    void
    find_shared_nodes(const Neighbours &neighbours);

    void
    activate(const std::vector<std::uint8_t> &depths);
  };
} // namespace dealii::Wavelets::internal

#endif
