#ifndef dealii_wavelets_problems_time_stepper_h
#define dealii_wavelets_problems_time_stepper_h

#include <dealii_wavelets/problems/adaptivity.h>

namespace dealii::Wavelets
{
  /**
   * Advances \f$m\,\partial_t u + A(u) = f\f$ by equal implicit steps of any
   * size, where all terms are those of a Form.
   *
   * @code
   * Wavelets::TimeStepper<2> stepper(coupling, form, initial_values, {0.01});
   * for (unsigned int step = 1; step <= 100; ++step)
   *   {
   *     heating.set_time(0.01 * step);
   *     const Vector<double> &u = stepper.advance().coefficients;
   *   }
   * @endcode
   *
   * Each step evaluates the loads and boundary values as they are, so set their
   * time to the step's end first. For a linear form the matrix and its
   * preconditioner are set up once, and again only after `set_time()` on a
   * coefficient. Each solve starts by extrapolating the last seven solutions,
   * so smooth motions take few iterations. A nonlinear form takes Newton's
   * method in each step.
   *
   * With AdditionalData::adaptivity, the subdomains follow the solution. A step
   * is repeated on finer ones until its estimated error in space meets the
   * tolerance, and cells that are no longer needed are merged. The error in
   * time is not estimated, and the initial values are taken as they are.
   *
   * On several processes `VectorType` is DistributedVector, and all functions
   * are collective.
   */
  template <int dim, typename VectorType = Vector<double>>
  class TimeStepper
  {
  public:
    /** The options of a stepper. */
    struct AdditionalData
    {
      /** The length of each step. It must be positive. */
      double time_step = 0;
      /** The scheme in time, of first or second order. */
      TimeScheme scheme = TimeScheme::bdf2;
      /** The options with which each step is solved, as in solve(). */
      SolverOptions options = {};
      /** If this is set, the subdomains are adapted in each step. */
      std::optional<AdaptivityOptions> adaptivity = std::nullopt;
    };

    /**
     * Start from the coefficients of a function, such as interpolate() gives.
     */
    TimeStepper(const MortarCoupling<dim> &coupling,
                const Form<dim>           &form,
                const VectorType          &initial_values,
                const AdditionalData      &data);

    /**
     * Take one step, and return the new solution, which stays valid until the
     * next step. If this throws, the stepper is as it was.
     */
    const Result<VectorType> &
    advance();

    /**
     * Take one step with a further load, which is a vector of integrals against
     * the basis, as MassOperator gives. This throws with adaptivity.
     */
    const Result<VectorType> &
    advance(const VectorType &load);

    /** The subdomains of the latest solution. They change only with adaptivity.
     */
    MortarCoupling<dim>
    get_coupling() const;

    /** The estimated error of the latest step. It is empty without adaptivity.
     */
    ErrorEstimate
    get_estimate() const;

    /** The destructor. */
    ~TimeStepper();

  private:
    class Implementation;
    std::unique_ptr<Implementation> implementation;
  };
} // namespace dealii::Wavelets

#endif
