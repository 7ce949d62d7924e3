#ifndef dealii_wavelets_bem_exterior_field_h
#define dealii_wavelets_bem_exterior_field_h

#include <dealii_wavelets/bem/exterior_solution.h>

#include <deque>
#include <mutex>

#include "bem/green_formula.h"
#include "bem/helmholtz_matrices.h"
#include "clusters/cluster_field.h"
#include "potentials/given_field.h"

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
                  double         wave_number);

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
    const double         wave_number;

    Vector<double>                       total_trace = trace;
    Vector<double>                       total_flux  = flux;
    std::optional<GivenField<2>>         incident;
    double                               coefficient = 1;
    double                               at_infinity = 0;
    std::shared_ptr<const WaveRemainder> remainder;

  private:
    /** The trees are built on first use. */
    void
    prepare() const;

    mutable std::once_flag                 is_prepared;
    mutable std::deque<GreenFormula>       formulas;
    mutable std::optional<ClusterField<2>> charges;
    mutable std::optional<ClusterField<2>> dipoles;
  };
} // namespace dealii::Wavelets::internal

#endif
