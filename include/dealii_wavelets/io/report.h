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
     * Measure a solution, and print a row of the table. After the last cycle,
     * write the files. `exact_solution` may be null.
     */
    template <int dim, typename VectorType>
    void
    add_cycle(const MortarCoupling<dim> &coupling,
              const Result<VectorType>  &result,
              const Function<dim>       *exact_solution);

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
