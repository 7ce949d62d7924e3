#include "bem/curve_quadrature.h"
#include "bem/laplace_matrices.h"

namespace dealii::Wavelets::internal
{
  CurveMatrices::CurveMatrices(const BoundarySpace &space,
                               const double         wave_number)
    : BoundaryElements(wave_number, space.n_dofs(), space.n_dofs())
    , space(space)
    , transform(space.get_basis(), space.get_levels())
  {
    unit_fluxes = SparseRows(space.n_dofs());
    for (const Curve &curve : space.get_curves())
      {
        const unsigned int c = bodies.size();
        bodies.push_back({{}, curve.length(), c});
        for (unsigned int i = 0; i < 16; ++i)
          {
            const double t = (i + 0.3) / 16;
            bodies[c].samples.push_back(
              {c, curve.point(t), cross_product_2d(curve.derivative(t))});
          }
        unit_fluxes.add(space.first_dof(c), 1);
        unit_fluxes.finish_row();
      }
  }

  Vector<double>
  CurveMatrices::mass(const Vector<double> &src, const bool is_transposed) const
  {
    const CellDifference matrix = CellDifference::integral(space);
    return is_transposed ? matrix.apply_transpose(src) : matrix.apply(src);
  }

  Vector<double>
  CurveMatrices::to_cells(const Vector<double> &src,
                          const bool            is_transposed) const
  {
    return is_transposed ? transform.inverse_transpose(src) :
                           transform.inverse(src);
  }

  Vector<double>
  CurveMatrices::from_cells(const Vector<double> &src,
                            const bool            is_transposed) const
  {
    return is_transposed ? transform.forward_transpose(src) :
                           transform.forward(src);
  }

  Vector<double>
  CurveMatrices::precondition(const Vector<double> &dual) const
  {
    const Vector<double> diagonal = laplace().positive_diagonal();
    Vector<double>       result   = dual;
    for (std::size_t i = 0; i < result.size(); ++i)
      result[i] /= diagonal[i % diagonal.size()];
    return result;
  }

  Vector<double>
  CurveMatrices::cell_means(const Vector<double> &integrals) const
  {
    // A flux is a cell's integral over its width in the parameter.
    return CellDifference{space.get_levels(), 1, 0, 1}.apply(integrals);
  }

  Vector<double>
  CurveMatrices::project_flux(const BoundaryFunction<2> &function) const
  {
    const std::vector<double> one(space.n_dofs(), 1.);
    Vector<double>            flux(flux_size);
    for (unsigned int part = 0; part < n_parts; ++part)
      weighted_traces_as_fluxes(space, [&](const BoundaryPoint<2> &at) {
        return function(at, part);
      }).vmult(flux.data() + part * one.size(), one.data());
    return from_cells(flux);
  }

  std::unique_ptr<BoundaryEquation>
  CurveMatrices::make_equation(
    const std::vector<BodyCondition> &conditions) const
  {
    return wave_number > 0 ? make_helmholtz_equation(*this, conditions) :
                             make_laplace_equation(*this, conditions);
  }
} // namespace dealii::Wavelets::internal
