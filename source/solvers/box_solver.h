#ifndef dealii_wavelets_solvers_box_solver_h
#define dealii_wavelets_solvers_box_solver_h

#include "parallel/communicator.h"
#include "solvers/box_faces.h"
#include "space/wavelet_grid.h"

namespace dealii::Wavelets::internal
{
  /**
   * Fast diagonalisation of a Kronecker sum A on a box, with any conditions on
   * its sides. In the products of LineModes, the interior block of A is
   * diagonal, and one pass over it eliminates it. What is left for the skeleton
   * is the Schur complement S.
   *
   * Vectors are those of a slab, and only its owned entries are read and
   * written. The processes that share a box call everything together.
   */
  template <int dim>
  class BoxSolver
  {
  public:
    struct AdditionalData
    {
      /**
       * The factors of the stiffness in each direction of the unit cube, and
       * of the mass.
       */
      std::array<double, dim + 1> weights;
      /**
       * The operator is A divided by these on both sides. There may be none.
       */
      std::vector<double> scaling;
      /** Null if one process has the whole box. */
      std::shared_ptr<const Communicator> sharers;
    };

    BoxSolver(const WaveletGrid<dim>                      &slab,
              const std::pair<unsigned int, unsigned int> &own_rows,
              typename BoxFaces<dim>::Lines                lines,
              AdditionalData                               data);

    /**
     * Prepare the skeleton, unless all of it is fixed. `shift` is added to the
     * mass for add_jacobi(). `robin` has the mean factor of the boundary mass
     * on each side of the unit cube, or this slab's share of it.
     */
    void
    set_up_skeleton(const std::function<bool(unsigned int)> &is_free,
                    double                                   shift,
                    std::array<double, 2UL * dim>            robin);

    /**
     * Keep the right-hand side in the modes, and add what it leaves for the
     * skeleton to `skeleton_rhs`.
     */
    void
    eliminate(double *modes, double *skeleton_rhs, const double *rhs) const;

    /**
     * Replace those modes by the solution that has the values of u on the
     * skeleton.
     */
    void
    substitute(double *modes, const double *u) const;

    /** dst += S u. */
    void
    add_schur_product(double *dst, const double *u) const;

    /** u += weight D^-1 residual, where D is the diagonal of S in the modes. */
    void
    add_jacobi(double *u, double weight, const double *residual) const;

  private:
    using Faces = std::vector<double>;

    /**
     * The owned entries of the skeleton, times a power of the scaling, in the
     * originals.
     */
    Faces
    gather(const double *values, int power) const;

    void
    scatter_add(double      *values,
                const Faces &faces,
                int          power,
                double       factor = 1) const;

    void
    sum_over_sharers(const ArrayView<double> &values) const
    {
      if (data.sharers)
        data.sharers->sum(values);
    }

    /** Apply an operation in all but the last direction to the owned planes. */
    void
    transform_planes(LineModes::Operation operation,
                     double              *dst,
                     const double        *src) const;

    /** Move between the owned planes and the `pencil`. */
    void
    redistribute(double *planes, bool to_pencil) const;

    /**
     * Call `f(index, position, scratch, residual)` for the lines of this
     * process's modes, and return the sum of the residuals.
     */
    template <typename Function>
    Faces
    for_each_line(bool has_residual, const Function &f) const;

    /**
     * Subtract the factors times a line's entries from the faces across from
     * its interior entries.
     */
    void
    project_to_faces(
      const Index<dim>                                          &index,
      const double                                              *line,
      const std::array<std::array<std::vector<double>, 2>, dim> &factors,
      Faces &residual) const;

    /**
     * Solve for the interior modes, given a right-hand side and the skeleton's
     * modes, each of which may be missing. If there is a `solution`, it gets
     * all modes; otherwise the residual on the skeleton is returned.
     */
    Faces
    sweep(const double *rhs, const Faces &skeleton, double *solution) const;

    /** The diagonal of A on a line, less that of the first direction. */
    double
    diagonal_across(const Index<dim> &index) const;

    BoxFaces<dim>                         faces;
    AdditionalData                        data;
    std::pair<unsigned int, unsigned int> own_rows;
    /** Those of LineModes, times the weights. */
    std::array<std::vector<double>, dim>                stiffness;
    std::array<std::array<std::vector<double>, 2>, dim> couplings;

    /**
     * This process's modes. In a shared box they are a `pencil`: a range of
     * the last direction but one.
     */
    Index<dim>                  first_mode{};
    Index<dim>                  n_modes;
    mutable std::vector<double> pencil;
    mutable std::vector<double> packed;
    /** The first plane of each sharer, and the start of its pencil. */
    std::vector<unsigned int> plane_starts;
    std::vector<unsigned int> pencil_starts;

    /**
     * For each owned entry of the skeleton, its place on the faces and in the
     * slab.
     */
    std::vector<std::pair<unsigned int, unsigned int>> places;
    /**
     * Empty if there is no skeleton. It is zero on the faces, edges and
     * vertices that have no free unknown.
     */
    Faces       inverse_diagonal;
    std::size_t first_dof;
  };
} // namespace dealii::Wavelets::internal

#endif
