#ifndef dealii_wavelets_app_coupled_entries_h
#define dealii_wavelets_app_coupled_entries_h

#include <dealii_wavelets/io/coupled_problem.h>
#include <dealii_wavelets/problems/time_stepper.h>

#include "app/equation_entries.h"
#include "app/exterior_entries.h"
#include "app/report_writer.h"

namespace dealii::Wavelets
{
  /** Turns the entries of a CoupledProblem into the objects of a cycle. */
  struct CoupledProblem::Entries
  {
    Entries(Program &program, std::ostream &out, Domain domain);

    /**
     * The meshes and boxes of a cycle. They last until the next call, and no
     * earlier coupling may still exist.
     */
    template <int dim>
    MortarCoupling<dim>
    make_coupling(unsigned int cycle);

    /** The equation, for the materials that the subdomains have. */
    template <int dim>
    internal::ProblemData<dim>
    make_data(internal::Expressions<dim> &expressions) const;

    /** The number of cycles. Adaptivity counts as one, with its own steps. */
    unsigned int
    n_cycles() const;

    /** The number of eigenvalues that are wanted, or zero. */
    unsigned int
    n_eigenvalues() const;

    /** The time step is zero for a stationary problem. */
    template <int dim>
    typename TimeStepper<dim, DistributedVector>::AdditionalData
    get_options(unsigned int cycle) const;

    /** Whether the solution has a real and an imaginary part. */
    bool
    has_waves() const
    {
      return exterior && exterior->get_wave_number() > 0;
    }

    Program                                 &program;
    Sections::WaveletSubdomains              boxes{program};
    Sections::FiniteElementSubdomains        meshes{program};
    Sections::Mortar                         mortar{program};
    Sections::Solver                         solver{program};
    internal::EquationEntries                equation{program};
    internal::TimeEntries                    time{program};
    std::optional<internal::ExteriorEntries> exterior;
    Parameter                                material_ids;
    Parameter                                periodic_ids;
    Parameter                                eigenvalues;
    Parameter                                is_adaptive;
    Parameter                                tolerance;
    Parameter                                smallest_feature;
    Parameter                                max_unknowns;
    internal::ReportWriter                   writer;
    /** The spaces of the latest cycle, of any dimension. */
    std::shared_ptr<const void> spaces = nullptr;
  };
} // namespace dealii::Wavelets

#endif
