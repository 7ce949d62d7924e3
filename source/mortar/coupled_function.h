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

    /** From any vector that has those. */
    template <typename VectorType>
    CoupledFunction(const MortarCoupling<dim> &coupling,
                    const VectorType          &vector)
      : CoupledFunction(*coupling.state, coupling.owned_part(vector))
    {}

    /** Call `f(subdomain, part, coefficients)` for this process's parts. */
    template <typename Visitor>
    void
    for_each_part(const Visitor &f) const
    {
      const double *coefficients = values.data();
      for (unsigned int s = 0; s < state.subdomains.size(); ++s)
        if (const auto &part = state.get_distribution().parts[s])
          f(s,
            *part,
            std::exchange(coefficients,
                          coefficients + part->stored.n_elements()));
    }

    // These are collective, like their namesakes in MortarCoupling.

    double
    max_jump() const;

    Errors
    compute_errors(const Function<dim> &exact_solution) const;



    const CouplingState<dim> &state;

  private:
    const LocalNumbering &numbering;
    Vector<double>        values;
  };
} // namespace dealii::Wavelets::internal

#endif
