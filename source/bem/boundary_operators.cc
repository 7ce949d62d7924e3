#include <deal.II/lac/full_matrix.h>

#include "base/memory.h"
#include "bem/helmholtz_matrices.h"
#include "bem/panel_integrals.h"


namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {


    std::shared_ptr<const BoundaryMatrices>
    make_matrices(const BoundarySpace                     &space,
                  const BoundaryOperators::AdditionalData &data)
    {
      require_valid(data);
      if (data.wave_number > 0)
        return std::make_shared<HelmholtzMatrices>(space, data);
      return std::make_shared<LaplaceMatrices>(space, data);
    }
  } // namespace


  BoundaryOperators::BoundaryOperators(const BoundarySpace &space)
    : BoundaryOperators(space, AdditionalData())
  {}

  BoundaryOperators::BoundaryOperators(const BoundarySpace  &space,
                                       const AdditionalData &data)
    : LayerOperators(make_matrices(space, data))
  {}

  const BoundarySpace &
  BoundaryOperators::get_space() const
  {
    return BoundaryMatrices::of<CurveMatrices>(*this)->space;
  }

  void
  assemble_dense(const BoundarySpace &space,
                 FullMatrix<double>  &single_layer,
                 FullMatrix<double>  &double_layer)
  {
    const unsigned int size  = space.n_dofs();
    const auto         panel = [&](const unsigned int i) {
      const BoundaryCell cell(space, i);
      return Panel{cell.curve, space.get_levels()[cell.curve], i - cell.first};
    };
    require_memory(16. * size * size,
                   "A dense matrix with " + std::to_string(size) + " rows");
    PanelIntegrals integrals(space);
    single_layer.reinit(size, size);
    double_layer.reinit(size, size);
    for (unsigned int i = 0; i < size; ++i)
      for (unsigned int k = 0; k <= i; ++k)
        {
          const Complex value =
            integrals.compute(panel(i), panel(k)) / (2 * numbers::PI);
          single_layer(i, k) = single_layer(k, i) = -value.real();
          double_layer(i, k) = double_layer(k, i) = value.imag();
        }

    // See LogMatrix.
    for (unsigned int i = 0; i < size; ++i)
      {
        const Vector<double> row =
          CellDifference::derivative(space).apply_transpose(
            Vector<double>(&double_layer(i, 0), &double_layer(i, 0) + size));
        for (unsigned int k = 0; k < size; ++k)
          double_layer(i, k) = row[k] - (panel(i).curve == panel(k).curve ?
                                           0.5 * std::pow(panel(i).width(), 2) :
                                           0);
      }
  }
} // namespace dealii::Wavelets
