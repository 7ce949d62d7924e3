#ifndef dealii_wavelets_stokes_stokes_solver_h
#define dealii_wavelets_stokes_stokes_solver_h

#include <dealii_wavelets/solvers/solver_options.h>
#include <dealii_wavelets/stokes/velocity_space.h>

namespace dealii::Wavelets
{
  /**
   * The data of \f$\partial_t u - \nu\Delta u + \nabla p = f\f$,
   * \f$\nabla\cdot u = 0\f$. The functions have `dim` components, and are
   * called from several threads. A null pointer stands for zero.
   */
  template <int dim>
  struct StokesEquation
  {
    /** \f$f\f$ */
    const Function<dim> *right_hand_side = nullptr;
    /** \f$u\f$ on the boundary; see lift_boundary_values(). */
    const Function<dim> *dirichlet_values = nullptr;
    /** \f$\nu > 0\f$ */
    double viscosity = 1;
  };

  /** The methods for a flow's linear system. */
  enum class StokesMethod
  {
    /** Bramble and Pasciak's conjugate gradients, with one V-cycle a step. */
    bramble_pasciak,
    /** Uzawa's method with conjugate directions, and inner solves by BPX. */
    uzawa
  };

  /** A flow, and what it took to compute it. */
  struct StokesResult
  {
    /** Divergence-free to rounding. */
    Vector<double> velocity;
    /** In the pressure's Space, with the mean zero. */
    Vector<double> pressure;
    /** The outer iterations, and the times. */
    SolverStatistics statistics;
  };

  /**
   * Solve for a stationary flow, without a mesh or a matrix.
   *
   * The tolerance holds in the energy norm, relative both to the right-hand
   * side and, within a factor of ten, to the velocity. So a large gradient in
   * the load changes only the pressure. The options' preconditioners are not
   * used.
   */
  template <int dim>
  StokesResult
  solve(const VelocitySpace<dim>  &space,
        const StokesEquation<dim> &equation,
        const SolverOptions       &options = SolverOptions(),
        StokesMethod               method  = StokesMethod::bramble_pasciak);

  namespace internal
  {
    template <int dim>
    class StokesSystem;
  }

  /**
   * Advances a flow by equal time steps, of any size.
   *
   * @code
   * Wavelets::StokesStepper<2> stepper(space, initial_velocity, {0.01});
   * for (unsigned int step = 1; step <= 100; ++step)
   *   {
   *     lid.set_time(0.01 * step);
   *     const Wavelets::StokesResult &flow = stepper.advance({nullptr, &lid});
   *   }
   * @endcode
   */
  template <int dim>
  class StokesStepper
  {
  public:
    /** The options of a stepper. */
    struct AdditionalData
    {
      /** It must be positive. */
      double time_step = 0;
      /** The scheme. */
      TimeScheme scheme = TimeScheme::bdf2;
      /** Those of each step, as for solve(). */
      SolverOptions options = {};
      /** The method of each step. */
      StokesMethod method = StokesMethod::bramble_pasciak;
    };

    /** Start from a velocity, such as project() gives. */
    StokesStepper(const VelocitySpace<dim> &space,
                  const Vector<double>     &velocity,
                  const AdditionalData     &data);

    /**
     * Take a step, with the data at its end. The result lasts until the next.
     * If this throws, the step is not taken.
     */
    const StokesResult &
    advance(const StokesEquation<dim> &equation);

  private:
    VelocitySpace<dim> space;
    AdditionalData     data;
    StokesResult       current;
    /** Empty before the first step. */
    Vector<double> previous_velocity;

    std::shared_ptr<const internal::StokesSystem<dim>> system;
  };
} // namespace dealii::Wavelets

#endif
