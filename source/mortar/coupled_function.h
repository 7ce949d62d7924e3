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

    /** The coefficients on this process's slab of a space. */
    const double *
    on_slab(unsigned int subdomain, unsigned int component = 0) const;

    /** A coefficient on one of this process's cells of a mesh. */
    double
    on_mesh(const unsigned int subdomain, const unsigned int dof) const
    {
      return values[numbering.position(state.subdomains[subdomain].first_index +
                                       dof)];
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
