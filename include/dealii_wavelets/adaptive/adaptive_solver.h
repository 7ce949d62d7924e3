#ifndef dealii_wavelets_adaptive_adaptive_solver_h
#define dealii_wavelets_adaptive_adaptive_solver_h

#include <dealii_wavelets/adaptive/elasticity_equation.h>
#include <dealii_wavelets/adaptive/hat_space.h>
#include <dealii_wavelets/geometry/domain.h>
#include <dealii_wavelets/operators/diffusion_equation.h>
#include <dealii_wavelets/solvers/solver_options.h>
#include <dealii_wavelets/space/errors.h>

#include <optional>

/**
 * @file
 * In all of these, `Equation` is DiffusionEquation<2> for a space of one
 * component, or ElasticityEquation for one of two.
 */

namespace dealii::Wavelets
{
  /**
   * The part of a HatSpace's box that is in a domain. A soft material fills the
   * rest. The boundary has the domain's ids, and along the box's sides the
   * space's. Where it has both, the domain's counts unless it is zero.
   */
  struct Body
  {
    /** Without one, the body is the whole box. */
    std::optional<Domain<2>> domain;
    /**
     * The soft material's stiffness relative to the body's, from 1e-12 to 1.
     * The error that it causes is in proportion to this.
     */
    double softness = 1e-10;
  };

  /** A solution in a HatSpace, and what it took to compute it. */
  struct HatResult
  {
    /** The space. */
    HatSpace space;
    /** The coefficients of its functions. */
    Vector<double> coefficients;
    /** The most iterations in any space, and the sums of the times. */
    SolverStatistics statistics;
    /** The number of unknowns in each space that was solved in. */
    std::vector<types::global_dof_index> history;
  };

  /**
   * Solve in a space as it is, without a global matrix: by conjugate gradients
   * with a V-cycle that smooths each level only where it has cells. The
   * tolerance holds in the energy norm, relative to the solution. The options'
   * preconditioners are not used.
   *
   * Values that are given wherever the body meets a side of the box are
   * interpolated, and all others imposed by Nitsche's method.
   *
   * Throws if a piece of the body is free to move, if a load or a support
   * misses the body, or if the data are out of range.
   */
  template <typename Equation = DiffusionEquation<2>>
  HatResult
  solve(const HatSpace      &space,
        const Body          &body,
        const Equation      &equation,
        const SolverOptions &options = SolverOptions());

  /**
   * Solve, and call HatSpace::adapt(), until the space has settled. The size of
   * a wavelet is its term's energy norm relative to the solution's. The finest
   * grid is never formed. Before the first solve, the data are sampled at its
   * spacing along the boundary and along some rows and columns, and the cells
   * around narrow loads, supports and layers are refined.
   *
   * @code
   * Wavelets::ElasticityEquation equation;
   * equation.supports[1]  = {};
   * equation.pressures[2] = &pressure;
   * const Wavelets::HatResult result = Wavelets::solve_adaptively(
   *   Wavelets::HatSpace(box, 12, {2}), {domain}, equation);
   * std::cout << Wavelets::compute_stresses(
   *   result.space, result.coefficients, {domain}, equation, {point})[0];
   * @endcode
   */
  template <typename Equation = DiffusionEquation<2>>
  HatResult
  solve_adaptively(const HatSpace      &start,
                   const Body          &body,
                   const Equation      &equation,
                   const Thresholds    &thresholds = Thresholds(),
                   const SolverOptions &options    = SolverOptions());

  /** Errors in a body, with that in an equation's energy norm. */
  struct EnergyErrors : Errors
  {
    /** Relative to the exact solution, unless that has no energy. */
    double relative_energy = 0;
  };

  /** The exact solution's gradient is obtained from its values in the body. */
  template <typename Equation = DiffusionEquation<2>>
  EnergyErrors
  compute_errors(const HatSpace       &space,
                 const Vector<double> &coefficients,
                 const Body           &body,
                 const Equation       &equation,
                 const Function<2>    &exact_solution);

  /**
   * The stresses at points of the body, on all processes. On an edge, the cells
   * around it count by their shares of the body. Throws if a point is outside.
   */
  std::vector<SymmetricTensor<2, 2>>
  compute_stresses(const HatSpace              &space,
                   const Vector<double>        &coefficients,
                   const Body                  &body,
                   const ElasticityEquation    &equation,
                   const std::vector<Point<2>> &points);
} // namespace dealii::Wavelets

#endif
