#ifndef dealii_wavelets_exterior_exterior_state_h
#define dealii_wavelets_exterior_exterior_state_h

#include <dealii_wavelets/problems/exterior_coupling.h>

#include "exterior/boundary_trace.h"
#include "exterior/exterior_data.h"
#include "potentials/boundary_equation.h"
#include "problems/exterior_term.h"

namespace dealii::Wavelets::internal
{
  /**
   * An equation outside, on boundary elements that are joined to subdomains. It
   * works with the scattered field, whose data are those of the subdomains plus
   * what ExteriorData knows.
   */
  template <int dim>
  class ExteriorState : public ExteriorTerm
  {
  public:
    ExteriorState(typename ExteriorCoupling<dim>::Operators operators,
                  std::shared_ptr<const BoundaryTrace<dim>> trace,
                  const ExteriorEquation<dim>              &given);

    static const ExteriorState &
    of(const ExteriorCoupling<dim> &coupling)
    {
      return *coupling.state;
    }

    unsigned int
    n_unknowns() const override
    {
      return equation->m();
    }

    std::pair<Vector<double>, Vector<double>>
    multiply(const Vector<double> &u, const Vector<double> &x) const override;

    Vector<double>
    precondition(const Vector<double> &residual) const override;

    double
    lower_bound() const override
    {
      return equation->lower_bound();
    }

    Vector<double>
    apply(const Vector<double> &u) const override;

    Vector<double>
    sources() const override;

    Vector<double>
    load() const override;

    std::pair<Vector<double>, double>
    constant_at_infinity() const override;

    /** The Cauchy data that are known, if the subdomains have these values. */
    CauchyData
    known(const Vector<double> &u) const;

    const typename ExteriorCoupling<dim>::Operators    operators;
    const std::shared_ptr<const BoundaryElements<dim>> matrices;
    const std::shared_ptr<const BoundaryTrace<dim>>    trace;
    const ExteriorData<dim>                            data;
    const std::unique_ptr<const BoundaryEquation>      equation;

  private:
    /**
     * Costabel's term a (r2 - sigma) on the subdomains, with the second
     * identity r2.
     */
    Vector<double>
    interior_terms(const CauchyData &cauchy, Vector<double> second) const;
  };
} // namespace dealii::Wavelets::internal

#endif
