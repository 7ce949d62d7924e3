#ifndef dealii_wavelets_exterior_exterior_data_h
#define dealii_wavelets_exterior_exterior_data_h

#include <dealii_wavelets/problems/exterior_coupling.h>

#include "bem/boundary_equation.h"
#include "bem/given_field.h"

namespace dealii::Wavelets::internal
{
  /**
   * Whether an equation gives a curve a condition, and so makes it an obstacle.
   */
  bool
  names_curve(const ExteriorEquation<2> &equation, unsigned int curve);

  /** An ExteriorEquation on boundary elements. */
  class ExteriorData
  {
  public:
    /**
     * `is_coupled` says which curves bound subdomains. Throws if the data do
     * not fit those, or contradict each other.
     */
    ExteriorData(std::shared_ptr<const BoundaryMatrices> matrices,
                 const ExteriorEquation<2>              &equation,
                 std::vector<bool>                       is_coupled);

    /** What the data now say of the scattered field, if it is zero inside. */
    CauchyData
    known() const;

    /** The total field whose scattered part has these complete data. */
    ExteriorSolution
    make_solution(const CauchyData &scattered) const;

    const ExteriorEquation<2>  equation;
    const double               coefficient = equation.coefficient;
    const std::vector<bool>    is_coupled;
    std::vector<BodyCondition> conditions;
    std::optional<GivenField>  incident;
    std::optional<GivenField>  flux_jump;

  private:
    Vector<double>
    incident_flux() const;

    void
    check_curves() const;

    void
    check_charges() const;

    const std::shared_ptr<const BoundaryMatrices> matrices;
    /** For each curve, any Dirichlet values, or any jump of the values. */
    std::vector<std::optional<GivenField>> values;
  };
} // namespace dealii::Wavelets::internal

#endif
