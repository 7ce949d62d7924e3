#ifndef dealii_wavelets_stokes_stokes_system_h
#define dealii_wavelets_stokes_stokes_system_h

#include <dealii_wavelets/stokes/stokes_solver.h>

#include <deal.II/lac/block_vector.h>
#include <deal.II/lac/solver_control.h>

#include "solvers/box_multilevel.h"
#include "stokes/spline_pair.h"

namespace dealii::Wavelets::internal
{
  /**
   * The system [0 B; B^T A] within the fixed layers. A is the Laplacian plus a
   * multiple of the mass matrix, and B the divergence, so the first block holds
   * minus the pressure's integrals against B-splines.
   */
  template <int dim>
  class StokesSystem
  {
  public:
    StokesSystem(const Space<dim> &pressures,
                 double            shift,
                 StokesMethod      method);

    void
    vmult(BlockVector<double> &dst, const BlockVector<double> &src) const;

    /** The product with (0, velocity). */
    void
    last_column(BlockVector<double> &dst, const Vector<double> &velocity) const;

    /** An approximate inverse of B A^-1 B^T, which leaves out the constant. */
    void
    precondition(Vector<double> &dst, const Vector<double> &src) const;

    /** One of A: a V-cycle, or for Uzawa's method BPX. */
    void
    precondition_last(Vector<double> &dst, const Vector<double> &src) const;

    /** Just below the eigenvalues of the V-cycle's product with A. */
    static double
    lower_bound()
    {
      return 0.7;
    }

    /** The control sees about the energy of the error. */
    BlockVector<double>
    solve(BlockVector<double> rhs, ReductionControl &control) const;

    void
    apply_laplacian(Vector<double> &dst, const Vector<double> &src) const;

    /** dst += B^T src */
    void
    add_gradient(Vector<double> &dst, const Vector<double> &src) const;

    void
    apply_divergence(Vector<double> &dst, const Vector<double> &src) const;

    const SplinePair<dim> pair;
    const double          shift;
    const StokesMethod    method;

  private:
    BlockVector<double>
    solve_uzawa(const BlockVector<double> &rhs,
                ReductionControl          &control) const;

    std::array<KroneckerSum<dim>, dim>  laplacians;
    std::array<TensorProduct<dim>, dim> differences;
    std::array<TensorProduct<dim>, dim> transposed_differences;
    std::vector<MultilevelCycle>        multilevels;

    /** Between the interior pressures and all of them. */
    TensorProduct<dim> mass;
    TensorProduct<dim> transposed_mass;
    /** Missing for a stationary flow. */
    std::optional<MultilevelCycle> neumann;
    Vector<double>                 shares;
    mutable Vector<double>         moments;
    mutable Vector<double>         potential;
  };

  /** The memory that a flow with so many pressures needs, roughly. */
  inline double
  memory_for_flow(const unsigned int dim, const double n_pressures)
  {
    return 130 * (dim + 1) * n_pressures;
  }
} // namespace dealii::Wavelets::internal

#endif
