#ifndef dealii_wavelets_exterior_exterior_data_h
#define dealii_wavelets_exterior_exterior_data_h

#include "exterior/open_boundary.h"
#include "potentials/given_field.h"

namespace dealii::Wavelets::internal
{


  /** An ExteriorEquation on boundary elements. */
  template <int dim>
  class ExteriorData
  {
  public:
    /**
     * `is_coupled` says which bodies bound subdomains. Throws if the data do
     * not fit those, or contradict each other.
     */
    ExteriorData(std::shared_ptr<const BoundaryElements<dim>> matrices,
                 const ExteriorEquation<dim>                 &equation,
                 std::vector<bool>                            is_coupled);

    /** What the data now say of the scattered field, if it is zero inside. */
    CauchyData
    known() const;

    /** The total field whose scattered part has these complete data. */
    typename ExteriorCoupling<dim>::Solution
    make_solution(const CauchyData &scattered) const;

    const ExteriorEquation<dim>    equation;
    const double                   coefficient = equation.coefficient;
    const std::vector<bool>        is_coupled;
    std::vector<BodyCondition>     conditions;
    std::optional<GivenField<dim>> incident;
    std::optional<GivenField<dim>> flux_jump;

  private:
    /** The integrals of the incident field's flux over the cells. */
    Vector<double>
    incident_integrals() const;

    /** Give the floating conductors and the others their charges. */
    void
    add_charges(Vector<double> &flux) const;

    void
    check_bodies() const;

    void
    check_charges() const;

    const std::shared_ptr<const BoundaryElements<dim>> matrices;
    /** For each body, any Dirichlet values, or any jump of the values. */
    std::vector<std::optional<GivenField<dim>>> values;
  };
} // namespace dealii::Wavelets::internal

#endif
