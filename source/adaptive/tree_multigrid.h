#ifndef dealii_wavelets_adaptive_tree_multigrid_h
#define dealii_wavelets_adaptive_tree_multigrid_h

#include "adaptive/cut_tree_inverse.h"
#include "solvers/cycle.h"

namespace dealii::Wavelets::internal
{
  /**
   * A V-cycle with local smoothing: the level of a depth is the tree cut off
   * there, and it smooths only the nodal functions at the vertices of its
   * deepest cells. So a cycle costs as much as a few products. Those on the rim
   * must be among them: in the soft material, coarser hats cannot stand in for
   * them. Coarse cells get Galerkin's matrices. Up to rounding, the result does
   * not depend on the partition.
   */
  class TreeMultigrid
  {
  public:
    /** It is exact down to the given depth, or as far as is affordable. */
    TreeMultigrid(const TreeSystem &system, unsigned int direct_depth);

    /**
     * Be exact for two more depths, if that is affordable. Coarse hats tie
     * slender parts of a body together, and then smoothing does not suffice.
     */
    bool
    deepen();

    unsigned int
    get_direct_depth() const
    {
      return direct_depth;
    }

    /**
     * From a TreeSystem's residual to values. It serves one thread at a time.
     */
    void
    vmult(Vector<double> &dst, const Vector<double> &src) const;

  private:
    /** The cells of one depth and the leaves around them. */
    struct TreeLevel;

    /** Build the cycle for the present `direct_depth`. */
    void
    make_cycle();

    unsigned int
    affordable_depth(unsigned int wanted) const;

    void
    coarsen_matrices();

    void
    join_split_cells();

    void
    make_levels();

    void
    invert_diagonal(unsigned int                     depth,
                    const std::vector<std::uint8_t> &deepest);

    const TreeSystem &system;
    const HatTree    &tree;
    CellMatrices      matrices;
    /** None for a cell that another process applies. */
    std::vector<unsigned int> matrix_of_cell;
    /**
     * The levels by depth. Those that are solved exactly from the start are
     * null.
     */
    std::vector<std::shared_ptr<TreeLevel>> levels;
    unsigned int                            direct_depth;
    MultilevelCycle                         cycle;
  };
} // namespace dealii::Wavelets::internal

#endif
