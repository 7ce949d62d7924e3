#ifndef dealii_wavelets_io_flow_h
#define dealii_wavelets_io_flow_h

#include <dealii_wavelets/io/sections.h>
#include <dealii_wavelets/stokes/stokes_solver.h>

#include <iosfwd>

/**
 * @file
 * The parameters and the results of a Program that computes a flow.
 */

namespace dealii::Wavelets
{
  namespace internal
  {
    class ReportWriter;
    struct TimeEntries;
  } // namespace internal

  /** The data of a flow, which may depend on the time. */
  template <int dim>
  struct FlowData
  {
    /** The equation at a time. The exact solution is set to that time too. */
    StokesEquation<dim>
    at(double time) const;

    /** See StokesEquation. */
    std::shared_ptr<Function<dim>> right_hand_side;
    /** See StokesEquation. */
    std::shared_ptr<Function<dim>> dirichlet_values;
    /** See StokesEquation. */
    double viscosity;
    /** The velocity at time zero. */
    std::shared_ptr<Function<dim>> initial_values;
    /** The velocity, and perhaps the pressure after it; or null. */
    std::shared_ptr<Function<dim>> exact_solution;
  };

  namespace Sections
  {
    /** The subsections `Wavelet subdomains`, `Problem`, `Time` and `Solver`. */
    class Flow
    {
    public:
      /** Declare the entries. */
      explicit Flow(Program &program);

      /** The space of a cycle. Throws if the last cannot fit in memory. */
      template <int dim>
      VelocitySpace<dim>
      make_space(unsigned int cycle) const;

      /** The functions. */
      template <int dim>
      FlowData<dim>
      make_data() const;

      /** Each cycle doubles them. A stationary flow has none. */
      unsigned int
      n_steps(unsigned int cycle) const;

      /** The options; the time step is zero for a stationary flow. */
      template <int dim>
      typename StokesStepper<dim>::AdditionalData
      get_options(unsigned int cycle) const;

    private:
      WaveletSubdomains boxes;
      Solver            solver;
      Parameter         method;
      Parameter         viscosity;
      Parameter         right_hand_side;
      Parameter         dirichlet_values;
      Parameter         initial_values;
      Parameter         exact_solution;

      std::shared_ptr<const internal::TimeEntries> time;
    };
  } // namespace Sections

  /**
   * As Report, for a flow. `solution.svg` shows the speed and streamlines, in
   * 3D in the plane at the middle of y.
   */
  class FlowReport
  {
  public:
    /** Declare the entries. The table and the progress go to `out`. */
    FlowReport(Program &program, std::ostream &out);

    /** The destructor. */
    ~FlowReport();

    /** Throws if a probe is outside the box or no file can be written. */
    template <int dim>
    void
    check(const VelocitySpace<dim> &space) const;

    /**
     * Count one of `n_steps` time steps. In the last cycle, show the progress
     * and write up to 100 of them for `flow.pvd`.
     */
    template <int dim>
    void
    add_step(const VelocitySpace<dim> &space,
             const StokesResult       &flow,
             double                    time,
             unsigned int              n_steps);

    /**
     * Measure a flow, and print a row. After time steps, the row has the most
     * iterations of any, and the sum of their times.
     */
    template <int dim>
    void
    add_cycle(const VelocitySpace<dim> &space,
              const StokesResult       &flow,
              const Function<dim>      *exact_solution);

  private:
    std::unique_ptr<internal::ReportWriter> writer;
  };
} // namespace dealii::Wavelets

#endif
