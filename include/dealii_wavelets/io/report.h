#ifndef dealii_wavelets_io_report_h
#define dealii_wavelets_io_report_h

#include <dealii_wavelets/io/program.h>
#include <dealii_wavelets/problems/exterior_coupling.h>

#include <iosfwd>

namespace dealii::Wavelets
{
  namespace internal
  {
    class ReportWriter;
  }

  /**
   * The results of a Program: a convergence table on a stream, and in the
   * output directory `summary.json`, `solution.vtu`, `solution.svg` and
   * `convergence.svg`. It declares `subsection Output`.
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
    void
    check(const MortarCoupling<2> &coupling) const;

    /** The same with the exterior. */
    void
    check(const ExteriorCoupling<2> &coupling) const;

    /**
     * Measure a solution, and print a row of the table. After the last cycle,
     * write the files. `exact_solution` may be null.
     */
    void
    add_cycle(const MortarCoupling<2> &coupling,
              const Vector<double>    &solution,
              const SolverStatistics  &statistics,
              const Function<2>       *exact_solution);

    /**
     * The same with the exterior, which is drawn too, as is the compressed
     * single layer matrix in `matrix.svg`. The errors are those on the
     * subdomains, or if there are none, on the curves.
     */
    void
    add_cycle(const ExteriorCoupling<2> &coupling,
              const ExteriorResult      &result,
              const Function<2>         *exact_solution);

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
