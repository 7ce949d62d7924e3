#ifndef dealii_wavelets_bem_curve_matrices_h
#define dealii_wavelets_bem_curve_matrices_h

#include <dealii_wavelets/bem/boundary_operators.h>

#include "bem/trace_data.h"

namespace dealii::Wavelets::internal
{
  class LaplaceMatrices;

  /**
   * The matrices on curves. Fluxes are in the wavelet basis. The wavelets of
   * each curve follow each other, and its first is the flux of integral one.
   * The others have the integral zero.
   */
  class CurveMatrices : public BoundaryElements<2>
  {
  public:
    /** The matrices of Laplace's equation on the same space. */
    virtual const LaplaceMatrices &
    laplace() const = 0;

    Vector<double>
    mass(const Vector<double> &src, bool is_transposed = false) const override;

    Vector<double>
    to_cells(const Vector<double> &src,
             bool                  is_transposed = false) const override;

    Vector<double>
    from_cells(const Vector<double> &src,
               bool                  is_transposed = false) const override;

    Vector<double>
    precondition(const Vector<double> &dual) const override;

    unsigned int
    body_of_node(const unsigned int node) const override
    {
      return body_of_cell(node);
    }

    unsigned int
    body_of_cell(const unsigned int cell) const override
    {
      return BoundaryCell(space, cell).curve;
    }

    TraceData
    project(const BoundaryFunction<2> &function) const override
    {
      return project_on_curves(space, n_parts, function);
    }

    void
    apply_inverse_mass(Vector<double> &values) const override
    {
      internal::apply_inverse_mass(space, values);
    }

    Vector<double>
    cell_means(const Vector<double> &integrals) const override;

    Vector<double>
    project_flux(const BoundaryFunction<2> &function) const override;

    std::unique_ptr<BoundaryEquation>
    make_equation(const std::vector<BodyCondition> &conditions) const override;

    const BoundarySpace  space;
    const CurveTransform transform;

  protected:
    CurveMatrices(const BoundarySpace &space, double wave_number);
  };

  /**
   * The first identity, for fluxes whose integral is given: on each floating
   * body, and over all the others together. The constants at infinity and on
   * the floating bodies then drop out, and V is positive definite whatever the
   * size of the curves.
   */
  std::unique_ptr<BoundaryEquation>
  make_laplace_equation(const CurveMatrices              &matrices,
                        const std::vector<BodyCondition> &conditions);

  /** A CombinedEquation. */
  std::unique_ptr<BoundaryEquation>
  make_helmholtz_equation(const CurveMatrices              &matrices,
                          const std::vector<BodyCondition> &conditions);
} // namespace dealii::Wavelets::internal

#endif
