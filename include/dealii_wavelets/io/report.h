#ifndef dealii_wavelets_io_report_h
#define dealii_wavelets_io_report_h

#include <dealii_wavelets/io/program.h>
#include <dealii_wavelets/problems/exterior_coupling.h>
#include <dealii_wavelets/unfitted/unfitted_system.h>

#include <iosfwd>

namespace dealii::Wavelets
{
  namespace internal
  {
    class ReportWriter;
  }

  template <int dim>
  struct ProblemData;

  /**
   * The results of a Program: a convergence table, the interfaces and any notes
   * on a stream, and in the output directory `summary.json`, `solution.vtu`,
   * `solution.svg` and `convergence.svg`. It declares `subsection Output`.
   * Several processes all call it alike; each writes a piece of `solution.pvtu`
   * instead of `solution.vtu`.
   *
   * Nothing is written before the last cycle has ended, and each file is
   * replaced atomically, so a run that fails leaves earlier results intact.
   */
  class Report
  {
  public:
    /** Declare the entries. The table goes to `out`. */
    Report(Program &program, std::ostream &out);

    /** The destructor. */
    ~Report();

    /**
     * Throws if a probe is outside the domain or the directory cannot be
     * written. Call it before solving.
     */
    template <int dim>
    void
    check(const MortarCoupling<dim> &coupling) const;

    /** The same with the exterior. */
    void
    check(const ExteriorCoupling<2> &coupling) const;

    /** The same on a domain without a mesh. */
    template <int dim>
    void
    check(const UnfittedSpace<dim> &space) const;

    /**
     * Give the next cycle an estimate of its relative error. From then on, the
     * last cycle is the one whose estimate meets the tolerance. For adaptive
     * spaces it also writes `wavelets.svg`, and an archive `box-N.dat` of each.
     */
    void
    set_estimate(double estimate, double tolerance);

    /**
     * Measure a solution, and print a row of the table. After the last cycle,
     * write the files. `exact_solution` may be null.
     */
    template <int dim, typename VectorType>
    void
    add_cycle(const MortarCoupling<dim> &coupling,
              const Result<VectorType>  &result,
              const Function<dim>       *exact_solution);

    /**
     * Add the cycle of any equation of a parameter file. Elasticity adds the
     * stresses to the probes and files. After time steps, the row has the most
     * iterations of any step, and the sum of their times.
     */
    template <int dim>
    void
    add_cycle(const MortarCoupling<dim>       &coupling,
              const Result<DistributedVector> &result,
              const ProblemData<dim>          &data);

    /** Eigenvalues. The function of the last is measured and drawn. */
    template <int dim>
    void
    add_cycle(const MortarCoupling<dim>    &coupling,
              const std::vector<Eigenpair> &eigenpairs,
              const ProblemData<dim>       &data);

    /**
     * Count one of `n_steps` time steps. In the last cycle, show the progress
     * and write up to 100 of them for `solution.pvd`.
     */
    template <int dim>
    void
    add_step(const MortarCoupling<dim>       &coupling,
             const Result<DistributedVector> &result,
             const ProblemData<dim>          &data,
             double                           time,
             unsigned int                     n_steps);

    /**
     * The same with the exterior, which is drawn too, as is the compressed
     * single layer matrix in `matrix.svg`. The errors are those on the
     * subdomains, or if there are none, on the curves.
     */
    template <typename VectorType>
    void
    add_cycle(const ExteriorCoupling<2>        &coupling,
              const ExteriorResult<VectorType> &result,
              const Function<2>                *exact_solution);

    /** The same on a domain without a mesh. */
    template <int dim>
    void
    add_cycle(const UnfittedSpace<dim> &space,
              const Result<>           &result,
              const Function<dim>      *exact_solution);

    /** Eigenvalues. The function of the last is measured and drawn. */
    template <int dim>
    void
    add_cycle(const UnfittedSpace<dim>     &space,
              const std::vector<Eigenpair> &eigenpairs,
              const Function<dim>          *exact_solution);

    /**
     * Write `coefficients.svg`, a picture of a spline's wavelet coefficients.
     */
    void
    draw_wavelet_coefficients(const Space<2>       &space,
                              const Vector<double> &coefficients) const;

  private:
    std::unique_ptr<internal::ReportWriter> writer;
  };
} // namespace dealii::Wavelets

#endif
