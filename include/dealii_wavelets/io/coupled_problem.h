#ifndef dealii_wavelets_io_coupled_problem_h
#define dealii_wavelets_io_coupled_problem_h

#include <dealii_wavelets/io/report.h>
#include <dealii_wavelets/io/sections.h>
#include <dealii_wavelets/problems/linear_elasticity.h>
#include <dealii_wavelets/problems/time_stepper.h>

/**
 * @file
 * The parameters of a Program that solves a Form on coupled subdomains.
 */

namespace dealii::Wavelets
{
  /** What a parameter file says of an equation on a coupling. */
  template <int dim>
  struct ProblemData
  {
    /** Set the time of the form's data, and of the exact solution. */
    void
    set_time(const double time) const
    {
      for (const auto &function : functions_of_time)
        function->set_time(time);
    }

    /** The equation with its boundary conditions. */
    Form<dim> form;
    /** The materials from which the form was made, if it is elasticity. */
    std::optional<LinearElasticity<dim>> elasticity = std::nullopt;
    /**
     * The solution at time zero, or the start of Newton's method. It is null if
     * a stationary problem needs none.
     */
    std::shared_ptr<const Function<dim>> initial_values = nullptr;
    /** The exact solution, or null if the file gives none. */
    std::shared_ptr<const Function<dim>> exact_solution = nullptr;
    /** The data that depend on the time. */
    std::vector<std::shared_ptr<Function<dim>>> functions_of_time = {};
  };

  namespace Sections
  {
    /** All subsections of the `mortar` program but `Output`. */
    class CoupledProblem
    {
    public:
      /** Declare the entries. */
      explicit CoupledProblem(Program &program);

      /** The destructor. */
      ~CoupledProblem();

      /**
       * The meshes and boxes of a cycle. They last until the next call, and no
       * earlier coupling may still exist.
       */
      template <int dim>
      MortarCoupling<dim>
      make_coupling(unsigned int cycle);

      /** The equation, for the materials that the subdomains have. */
      template <int dim>
      ProblemData<dim>
      make_data(const MortarCoupling<dim> &coupling) const;

      /** The number of cycles. Adaptivity counts as one, with its own steps. */
      unsigned int
      n_cycles() const;

      /** The number of eigenvalues that are wanted, or zero. */
      unsigned int
      n_eigenvalues() const;

      /**
       * The number of time steps, which doubles with each cycle. It is zero for
       * a stationary problem.
       */
      unsigned int
      n_steps(unsigned int cycle) const;

      /**
       * The options of the solver, of the time steps and of the adaptivity. The
       * time step is zero for a stationary problem.
       */
      template <int dim>
      typename TimeStepper<dim, DistributedVector>::AdditionalData
      get_options(unsigned int cycle) const;

    private:
      struct Entries;
      std::unique_ptr<Entries> entries;
    };
  } // namespace Sections
} // namespace dealii::Wavelets

#endif
