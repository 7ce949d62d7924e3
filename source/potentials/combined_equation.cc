#include "potentials/combined_equation.h"

namespace dealii::Wavelets::internal
{
  CombinedEquation::CombinedEquation(
    const BoundaryMatrices           &matrices,
    const unsigned int                size,
    const std::vector<BodyCondition> &conditions,
    const SparseRows                 &regulariser,
    SparseRows                        to_hats)
    : BoundaryEquation(matrices, size)
    , has_traces(std::count(conditions.begin(),
                            conditions.end(),
                            BodyCondition::flux) > 0)
    , regulariser(regulariser, SparseInverse::factorisation)
    , to_hats(std::move(to_hats))
  {}

  void
  CombinedEquation::add_trace(const Vector<double> &trace,
                              CauchyData           &data) const
  {
    if (data.values.trace.size() == 0)
      data.values = {trace, matrices.mass(trace)};
    else
      data.values.add(1, {trace, matrices.mass(trace)});
  }

  Vector<double>
  CombinedEquation::residual(const CauchyData     &data,
                             const Vector<double> *known) const
  {
    const Vector<double> first = matrices.first_identity(data);
    Vector<double>       second =
      known != nullptr ? *known : matrices.second_identity(data);
    Vector<double> smoothed(second.size());
    {
      const std::lock_guard lock(mutex);
      for (const unsigned int offset : {0U, to_hats.m()})
        regulariser.apply(smoothed.data() + offset, second.data() + offset);
    }
    Vector<double> for_fluxes =
      matrices.to_cells(matrices.mass(complex_times({0, 2}, smoothed)), true);
    for_fluxes += first;
    if (!has_traces)
      return scale(std::move(for_fluxes), {});
    second +=
      complex_times({0, -1},
                    apply_to_parts(to_hats, matrices.from_cells(first, true)));
    return scale(std::move(for_fluxes), second);
  }
} // namespace dealii::Wavelets::internal
