#ifndef dealii_wavelets_app_expressions_h
#define dealii_wavelets_app_expressions_h

#include <dealii_wavelets/forms/form.h>
#include <dealii_wavelets/io/program.h>

#include <set>

namespace dealii::Wavelets::internal
{
  template <int dim>
  class CouplingState;

  /** Whether an expression uses a variable. */
  inline bool
  mentions(const Parameter &expression, const std::string &variable)
  {
    return substitute(expression, variable, "0").text() != expression.text();
  }

  /**
   * Turns the expressions of a parameter file into the data of a Form. Beside
   * the coordinates they may use the time `t`, the `material` id, and some the
   * solution `u`. An expression has `n` components, with ';' between them.
   */
  template <int dim>
  class Expressions
  {
  public:
    using State = typename Form<dim>::State;

    /** Collective. */
    explicit Expressions(std::shared_ptr<const CouplingState<dim>> state);

    /** An expression as a field in the interior of the subdomains. */
    Field<dim>
    field(const Parameter &expression, unsigned int n);

    /**
     * An expression as a function of the point alone, as boundary data are. The
     * material is then found by a search.
     */
    std::shared_ptr<const Function<dim>>
    function(const Parameter &expression, unsigned int n);

    /**
     * An expression that may use `u`, as a function of the solution's state and
     * of a component.
     */
    std::function<double(const State &, unsigned int)>
    nonlinear(const Parameter &expression, unsigned int n);

    /** The ids of the materials on all processes. */
    std::set<types::material_id> materials;
    /** The functions that use `t`. */
    std::vector<std::shared_ptr<Function<dim>>> functions_of_time;

  private:
    /** Parse an expression that does not use `material`. */
    std::shared_ptr<const Function<dim>>
    parse(const Parameter &expression, unsigned int n);

    std::shared_ptr<const CouplingState<dim>> state;
  };
} // namespace dealii::Wavelets::internal

#endif
