#ifndef dealii_wavelets_bem_exterior_field_h
#define dealii_wavelets_bem_exterior_field_h

#include <dealii_wavelets/bem/exterior_solution.h>

#include <deque>
#include <mutex>

#include "bem/given_field.h"
#include "bem/green_formula.h"
#include "bem/helmholtz_matrices.h"

namespace dealii::Wavelets::internal
{
  /** What an ExteriorSolution holds. */
  class ExteriorField
  {
  public:
    /** The total field starts as the scattered one. */
    ExteriorField(BoundarySpace  space,
                  Vector<double> trace,
                  Vector<double> flux,
                  double         at_infinity);

    static ExteriorSolution
    make_solution(std::shared_ptr<const ExteriorField> field)
    {
      return ExteriorSolution(std::move(field));
    }

    unsigned int
    n_parts() const
    {
      return flux.size() / space.n_dofs();
    }

    /** Laplace's share of one part of the scattered field. */
    const GreenFormula &
    harmonic(unsigned int part) const;

    /** The rest of that part, or its derivatives if `at` has dipoles. */
    std::vector<double>
    remainder_at(const PointSources<2> &at, unsigned int part) const;

    std::vector<Complex>
    far_field(const std::vector<Tensor<1, 2>> &directions) const;

    const BoundarySpace  space;
    const Vector<double> trace;
    const Vector<double> flux;
    const double         at_infinity;

    Vector<double>                       total_trace = trace;
    Vector<double>                       total_flux  = flux;
    std::optional<GivenField>            incident;
    double                               coefficient = 1;
    double                               wave_number = 0;
    std::shared_ptr<const WaveRemainder> remainder;

  private:
    /** The trees are built on first use. */
    void
    prepare() const;

    mutable std::once_flag             is_prepared;
    mutable std::deque<GreenFormula>   formulas;
    mutable ClusterBasis<2>::Strengths charges;
    mutable ClusterBasis<2>::Strengths dipoles;
  };
} // namespace dealii::Wavelets::internal

#endif
