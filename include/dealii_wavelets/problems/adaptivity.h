#ifndef dealii_wavelets_problems_adaptivity_h
#define dealii_wavelets_problems_adaptivity_h

#include <dealii_wavelets/forms/form.h>
#include <dealii_wavelets/problems/mortar_system.h>
#include <dealii_wavelets/solvers/eigenpair.h>

#include <optional>

/**
 * @file
 * Error estimates, and subdomains that follow them. solve_adaptively() is this
 * loop, with checks for narrow data and for tolerances out of reach:
 *
 * @code
 * while (true)
 *   {
 *     const auto u        = Wavelets::solve(coupling, form).coefficients;
 *     const auto estimate = Wavelets::estimate_error(coupling, form, u);
 *     if (estimate.relative() <= 1e-4)
 *       break;
 *     coupling = Wavelets::adapt(coupling, estimate, 1e-4);
 *   }
 * @endcode
 *
 * All functions are collective.
 */

namespace dealii::Wavelets
{
  /**
   * An estimate of the error in the energy norm. The square of that norm is the
   * integral of the form's terms with two derivatives, and of its reaction and
   * Robin terms unless the reaction is negative. For nonlinear terms, those of
   * the Jacobian count.
   */
  struct ErrorEstimate
  {
    /** The error relative to the solution. */
    double
    relative() const
    {
      return error == 0 ? 0 : error / norm;
    }

    /** The estimated norm of the error. */
    double error = 0;
    /**
     * The norm of the solution. For N unknowns of the size U, rounding keeps it
     * above about 3e-8 U sqrt(N), in 2D with a unit coefficient.
     */
    double norm = 0;
    /**
     * For each of MortarCoupling::get_subdomains(), a number for each active
     * cell, as KellyErrorEstimator gives. Their squares sum to that of `error`.
     * Of a distributed mesh, a process has those of its own cells.
     */
    std::vector<Vector<double>> indicators = {};
  };

  /**
   * Estimate the error of a solution on any subdomains, adaptive or not.
   *
   * The residual is tested with the functions \f$\psi\f$ of the next finer
   * level. It vanishes on the present functions, so what is left are its
   * wavelet coefficients, and the squared error is about \f$\sum_\psi
   * r(\psi)^2 / a(\psi, \psi)\f$. On stretched cells that is too little, and a
   * few steps of conjugate gradients find the rest. The finer level's interface
   * and Dirichlet conditions add the energy of the jumps. The estimate is
   * typically between half and twice the error once the cells resolve the data.
   *
   * A mesh is refined in a copy, so it needs a mapping that works on any
   * triangulation, such as MappingQ or MappingFE. Throws otherwise, and for a
   * fully distributed triangulation.
   */
  template <int dim, typename VectorType>
  ErrorEstimate
  estimate_error(const MortarCoupling<dim> &coupling,
                 const Form<dim>           &form,
                 const VectorType          &solution);

  /**
   * Estimate the errors of eigenfunctions, each relative to its own norm. The
   * result has the root of the sum of their squares, and the norm one. An
   * eigenvalue's relative error is about the square of its function's.
   */
  template <int dim>
  ErrorEstimate
  estimate_error(const MortarCoupling<dim>    &coupling,
                 const Form<dim>              &form,
                 const std::vector<Eigenpair> &eigenpairs);

  /**
   * The subdomains for the next step towards a relative error of `tolerance`.
   * The old ones do not change, so transfer() can carry functions over.
   *
   * The cells with the largest indicators are refined, until they hold a share
   * of the error that about triples the unknowns, or that the tolerance needs.
   * A singular corner of a patch is refined by several levels at once. Cells
   * whose parent would be accurate enough are merged.
   *
   * A mesh is copied, and the copy is flagged and refined by deal.II. Your own
   * cells are never merged, nor are triangles. A uniform Space or a mesh of
   * tetrahedra is refined as a whole, if its mean indicator is among the
   * largest. The result owns the subdomains that it has made, and refers to
   * yours where they stay as they are.
   */
  template <int dim>
  MortarCoupling<dim>
  adapt(const MortarCoupling<dim> &coupling,
        const ErrorEstimate       &estimate,
        double                     tolerance);

  /** What an adaptive method is to reach. */
  struct AdaptivityOptions
  {
    /** The estimated error in the energy norm, relative to the solution. */
    double tolerance = 1e-3;
    /**
     * The loads and coefficients are sampled this far apart throughout each
     * adaptive space, and cells are refined until their quadrature sees what
     * the samples show. Anything narrower may be missed. So may a detail of the
     * boundary data, of a nonlinear term, of a uniform space or of a mesh that
     * is narrower than a quarter of a cell. Zero takes 1/1000 of the domain's
     * diameter, or in 3D 1/200.
     */
    double smallest_feature = 0;
    /** The method gives up before it solves for more unknowns than this. */
    types::global_dof_index max_dofs = numbers::invalid_dof_index;
  };

  /** A solution, with the subdomains that it lives on. */
  template <int dim, typename VectorType = Vector<double>>
  struct AdaptiveResult : Result<VectorType>
  {
    /** The adapted subdomains. */
    MortarCoupling<dim> coupling{};
    /** The solution's error. */
    ErrorEstimate estimate = {};
  };

  /**
   * Solve, estimate and adapt until the tolerance is met. The statistics have
   * the most iterations of any cycle, and the sums of the times. `on_cycle`, if
   * given, sees each cycle's result. The solver's tolerance is at most 1e-4
   * times the adaptive one.
   *
   * If the tolerance cannot be reached, in memory or in rounding, this throws
   * ExcInvalidInput with the reason and the best estimate. To keep the solution
   * that had it, copy it in `on_cycle`.
   */
  template <typename VectorType = Vector<double>, int dim>
  AdaptiveResult<dim, VectorType>
  solve_adaptively(const MortarCoupling<dim> &start,
                   const Form<dim>           &form,
                   const AdaptivityOptions   &adaptivity = AdaptivityOptions(),
                   const SolverOptions       &options    = SolverOptions(),
                   const std::common_type_t<std::function<void(
                     const AdaptiveResult<dim, VectorType> &)>> &on_cycle = {});

  /**
   * The loop of solve_adaptively() around a solver of your own, such as one for
   * eigenvalues. `solve` gets the subdomains of each cycle and returns the
   * estimate of its solution, until that meets the tolerance. The form is only
   * searched for narrow features.
   */
  template <int dim>
  void
  adapt_to_tolerance(
    const MortarCoupling<dim> &start,
    const Form<dim>           &form,
    const AdaptivityOptions   &adaptivity,
    const std::common_type_t<
      std::function<ErrorEstimate(const MortarCoupling<dim> &)>> &solve);
} // namespace dealii::Wavelets

#endif
