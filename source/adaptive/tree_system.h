#ifndef dealii_wavelets_adaptive_tree_system_h
#define dealii_wavelets_adaptive_tree_system_h

#include "adaptive/leaf_integrals.h"

namespace dealii::Wavelets::internal
{
  /**
   * A BodyForm on the leaves of a tree. It acts on values at the nodes, which
   * stand for the coefficients of the active wavelets.
   */
  class TreeSystem
  {
  public:
    /** The indices of the matrices that many cells share. */
    enum SharedMatrix : unsigned int
    {
      solid,
      soft,
      n_shared_matrices
    };

    /** Throws if the problem is not well posed. */
    TreeSystem(const HatTree    &tree,
               const Body       &body,
               const BodyForm   &form,
               BodyCells::Cache *cache = nullptr);

    /** This process's part of the loads on all nodes. */
    Vector<double>
    compute_loads() const;

    /** Set the fixed values, and those that follow from them. */
    void
    impose(Vector<double> &values) const;

    /**
     * Subtract the matrix times `values` from `loads`. Then give each free
     * active node all its load, on its owner, and clear the rest.
     */
    void
    make_residual(const Vector<double> &values, Vector<double> &loads) const;

    /**
     * The energy norm, but no less than a small part of a rigid motion's size.
     */
    double
    norm(const Vector<double> &values) const;

    /**
     * Throw if it is the soft material that holds a solution, as at a hinge.
     */
    void
    require_own_stiffness(const Vector<double> &values,
                          const Vector<double> &loads) const;

    /** Tell the user of data that have no effect. */
    void
    add_notes(std::vector<std::string> &notes) const;

    /** About the energy norm of each term of the wavelet expansion. */
    Vector<double>
    wavelet_sizes(Vector<double> values) const;

    /**
     * For each cell, whether it has a penalty. That suits the leaves, and would
     * lock a component whose own cells are larger.
     */
    std::vector<bool>
    find_penalised_cells() const;

    const HatTree      &tree;
    const unsigned int  n;
    const BodyCells     body_cells;
    const LeafIntegrals integrals;

    CellMatrices matrices;
    /** In the order of the tree's own leaves. */
    std::vector<CellMatrices::Term> terms;
    /** The places of the interpolated values, with those. */
    std::vector<std::pair<unsigned int, double>> fixed_values;
    /**
     * For each place, the first depth at which its hat is zero at all those.
     */
    std::vector<std::uint8_t> first_free_depth;

  private:
    /** With the values divided by `scale`. */
    double
    energy(const std::vector<CellMatrices::Term> &cells,
           const Vector<double>                  &values,
           double                                 scale) const;

    void
    integrate_matrices();

    void
    interpolate_values();

    /** For each cell, over the own leaves in it. */
    std::vector<LeafIntegrals::Amounts> amounts;
    /** For each term, its matrix without the boundary's part. */
    std::vector<unsigned int> volume_matrices;
  };
} // namespace dealii::Wavelets::internal

#endif
