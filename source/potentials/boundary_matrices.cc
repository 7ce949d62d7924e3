#include "potentials/boundary_matrices.h"

namespace dealii::Wavelets::internal
{
  void
  require_valid(const LayerOperators::AdditionalData &data)
  {
    AssertThrow(data.threshold_factor >= 0 && data.threshold_factor <= 100,
                ExcInvalidInput("The threshold factor is ",
                                data.threshold_factor,
                                ". It must lie between 0 and 100."));
    AssertThrow(data.wave_number >= 0 && std::isfinite(data.wave_number),
                ExcInvalidInput(
                  "The wave number is ",
                  data.wave_number,
                  ". It must be positive, or zero for Laplace's equation."));
  }



  Vector<double>
  BoundaryMatrices::first_identity(const CauchyData &data) const
  {
    Vector<double> result = single_layer(data.flux);
    if (data.values.trace.size() == 0)
      return result;
    // As 1 - (1/2 + K), in which the identity needs no projection.
    Vector<double> local = mass(data.values.trace);
    local.sadd(-0.5, data.values.integrals);
    result += to_cells(local, true);
    result -= double_layer(data.values.trace);
    return result;
  }

  Vector<double>
  BoundaryMatrices::second_identity(const CauchyData &data) const
  {
    Vector<double> result = adjoint_double_layer(data.flux);
    result.add(0.5, mass(to_cells(data.flux), true));
    if (data.values.trace.size() > 0)
      result += hypersingular(data.values.trace);
    return result;
  }
} // namespace dealii::Wavelets::internal
