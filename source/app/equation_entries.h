#ifndef dealii_wavelets_app_equation_entries_h
#define dealii_wavelets_app_equation_entries_h

#include <dealii_wavelets/problems/linear_elasticity.h>

#include "app/entries.h"
#include "app/expressions.h"
#include "app/program_implementation.h"

namespace dealii::Wavelets::internal
{
  /** What a parameter file says of an equation on a coupling. */
  template <int dim>
  struct ProblemData
  {
    /** The equation with its boundary conditions. */
    Form<dim> form;
    /** The materials from which the form was made, if it is elasticity. */
    std::optional<LinearElasticity<dim>> elasticity = std::nullopt;
    /** For diffusion, the values where no other condition is given. */
    Field<dim> dirichlet_values = 0.;
    /**
     * The solution at time zero, or the start of Newton's method. It is null if
     * a stationary problem needs none.
     */
    std::shared_ptr<const Function<dim>> initial_values = nullptr;
    /** The exact solution, or null if the file gives none. */
    std::shared_ptr<const Function<dim>> exact_solution = nullptr;
  };

  /**
   * The entries of a parameter file that make a Form: diffusion or elasticity.
   */
  class EquationEntries
  {
  public:
    explicit EquationEntries(Program &program);

    bool
    is_elastic() const;

    unsigned int
    n_components(const unsigned int dimension, const bool is_complex) const
    {
      return is_elastic() ? dimension : is_complex ? 2 : 1;
    }

    /** Whether a coefficient or the right-hand side uses `u`. */
    bool
    is_nonlinear() const;

    /** The boundary ids that have conditions. */
    std::set<types::boundary_id>
    named_ids(unsigned int dimension) const;

    /** A complex solution has two components, and complex data. */
    template <int dim>
    ProblemData<dim>
    make_data(Expressions<dim> &expressions, bool is_complex) const;

  private:
    template <int dim>
    ProblemData<dim>
    make_diffusion(Expressions<dim> &expressions, unsigned int n) const;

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
