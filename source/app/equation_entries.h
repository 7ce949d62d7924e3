#ifndef dealii_wavelets_app_equation_entries_h
#define dealii_wavelets_app_equation_entries_h

#include <dealii_wavelets/io/coupled_problem.h>

#include "app/entries.h"
#include "app/expressions.h"
#include "app/program_implementation.h"

namespace dealii::Wavelets::internal
{
  /**
   * The entries of a parameter file that make a Form: diffusion or elasticity.
   */
  class EquationEntries
  {
  public:
    explicit EquationEntries(Program &program);

    bool
    is_elastic() const;

    /** Whether a coefficient or the right-hand side uses `u`. */
    bool
    is_nonlinear() const;

    /** The boundary ids that have conditions. */
    std::set<types::boundary_id>
    named_ids(unsigned int dimension) const;

    template <int dim>
    ProblemData<dim>
    make_data(const MortarCoupling<dim> &coupling) const;

  private:
    template <int dim>
    ProblemData<dim>
    make_diffusion(Expressions<dim> &expressions) const;

    template <int dim>
    ProblemData<dim>
    make_elasticity(Expressions<dim> &expressions) const;

    ProgramNotes   notes;
    Parameter      equation;
    Parameter      coefficient;
    Parameter      convection;
    Parameter      reaction;
    Parameter      right_hand_side;
    Parameter      dirichlet_values;
    Parameter      mean_value;
    Parameter      initial_values;
    Parameter      exact_solution;
    FluxEntries    fluxes;
    ElasticEntries elastic;
  };
} // namespace dealii::Wavelets::internal

#endif
