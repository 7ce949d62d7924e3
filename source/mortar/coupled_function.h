#ifndef dealii_wavelets_mortar_coupled_function_h
#define dealii_wavelets_mortar_coupled_function_h

#include "mortar/coupling_state.h"

namespace dealii::Wavelets::internal
{
  /** A function on coupled subdomains. Each process has it on its own cells. */
  template <int dim>
  class CoupledFunction
  {
  public:
    /** From the values of the owned unknowns. */
    CoupledFunction(const CouplingState<dim> &state, Vector<double> owned);

    /** From an array in any of the coupling's numberings, whose ghosts are up
     * to date. */
    CoupledFunction(const CouplingState<dim> &state, const double *stored)
      : state(state)
      , numbering(state.get_numbering())
      , values(stored, stored + numbering.size())
    {}

    /** From any vector that has the owned unknowns. */
    template <typename VectorType>
    CoupledFunction(const MortarCoupling<dim> &coupling,
                    const VectorType          &vector)
      : CoupledFunction(*coupling.state, coupling.owned_part(vector))
    {}

    static const CoupledFunction &
    of(const SolutionFunction<dim> &solution);

    using State = typename Form<dim>::State;

    /**
     * Evaluate the function at a point of this process's cells, on the given
     * subdomain or on the first that holds the point.
     */
    std::optional<State>
    evaluate(const Point<dim>           &point,
             bool                        with_gradients,
             std::optional<unsigned int> subdomain = std::nullopt,
             const Search<dim>          &search    = {}) const;

    /** Like evaluate(), but it throws if this process lacks the point. */
    State
    state_at(const Point<dim> &point, bool with_gradients) const;

    /**
     * Evaluate the function at a list of points that all processes share,
     * wherever they lie. Each may have a point `beside` it, as in Search.
     * Collective.
     */
    std::vector<std::optional<State>>
    evaluate_together(const std::vector<Point<dim>> &points,
                      bool                           with_gradients,
                      unsigned int                   subdomain,
                      const std::vector<Point<dim>> &beside = {}) const;

    /**
     * Evaluate the function at one point that all processes share. Throws if no
     * subdomain holds it. Collective.
     */
    State
    evaluate_together(const Point<dim> &point, bool with_gradients) const;

    /** Call `f(subdomain, part, coefficients)` for this process's parts. */
    template <typename Visitor>
    void
    for_each_part(const Visitor &f) const
    {
      internal::for_each_part(state.get_distribution().parts,
                              [&](const unsigned int s,
                                  const Part<dim>   &part,
                                  const std::size_t  offset) {
                                f(s, part, values.data() + offset);
                              });
    }

    /** All coefficients of a subdomain, on all processes. Collective. */
    std::vector<double>
    gather(unsigned int subdomain) const;

    // These are collective, like their namesakes in MortarCoupling.

    double
    max_jump() const;

    Errors
    compute_errors(const Function<dim> &exact_solution) const;

    const CouplingState<dim> &state;

  private:
    /** The sum of `coefficient(i)` times shape i. */
    template <typename Coefficient>
    State
    combine(const Point<dim>                             &point,
            const std::vector<typename Part<dim>::Shape> &shapes,
            const Coefficient                            &coefficient) const;

    const LocalNumbering &numbering;
    Vector<double>        values;
  };
} // namespace dealii::Wavelets::internal

#endif
