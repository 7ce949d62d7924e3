#include "base/memory.h"
#include "bem/boundary_matrices.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    LogMatrix
    assemble(const BoundarySpace                     &space,
             const BoundaryOperators::AdditionalData &data)
    {
      const CompressionRule rule(space, data);
      require_boundary_memory(space.get_curves().size(),
                              space.get_level(),
                              data);
      auto smooth = assemble_by_fourier_series(space, rule);
      return smooth ? std::move(*smooth) : assemble_by_multipoles(space, rule);
    }
  } // namespace

  void
  require_boundary_memory(const std::size_t                        n_curves,
                          const unsigned int                       level,
                          const BoundaryOperators::AdditionalData &data)
  {
    const double n =
      std::ldexp(n_curves, static_cast<int>(std::min(level, 100U)));
    const bool is_dense =
      data.compression == Compression::none || data.threshold_factor == 0;
    const double entries_per_row =
      is_dense                                      ? 2 * n :
      data.compression == Compression::a_posteriori ? 200 :
                                                      25. * level;
    // A pair of entries takes twelve bytes.
    require_memory(6 * n * entries_per_row,
                   "A boundary of level " + std::to_string(level) +
                     (is_dense ? " without compression" : ""));
  }

  BoundaryMatrices::BoundaryMatrices(
    const BoundarySpace                     &space,
    const BoundaryOperators::AdditionalData &data)
    : space(space)
    , transform(space.get_basis(), space.get_level())
    , kernel(assemble(space, data))
  {}

  Vector<double>
  BoundaryMatrices::differentiate(const Vector<double> &trace) const
  {
    Vector<double> result = transform.forward(
      CellDifference::derivative(space.n_cells()).apply(trace));
    for (unsigned int i = 0; i < result.size(); i += space.n_cells())
      result[i] = 0;
    return result;
  }

  Vector<double>
  BoundaryMatrices::differentiate_transpose(const Vector<double> &dual) const
  {
    return CellDifference::derivative(space.n_cells())
      .apply_transpose(transform.forward_transpose(dual));
  }

  Vector<double>
  BoundaryMatrices::single_layer(const Vector<double> &flux) const
  {
    Vector<double> result = kernel.real * flux;
    result /= -2 * numbers::PI;
    return result;
  }

  Vector<double>
  BoundaryMatrices::double_layer(const Vector<double> &trace) const
  {
    Vector<double> result = kernel.imaginary * differentiate(trace);
    result /= 2 * numbers::PI;
    const unsigned int n = space.n_cells();
    for (unsigned int i = 0; i < result.size(); i += n)
      result[i] -= static_cast<double>(
        std::accumulate(trace.begin() + i, trace.begin() + i + n, 0.L) /
        (2 * n));
    return result;
  }

  Vector<double>
  BoundaryMatrices::adjoint_double_layer(const Vector<double> &flux) const
  {
    Vector<double> result = differentiate_transpose(kernel.imaginary * flux);
    result /= 2 * numbers::PI;
    const unsigned int n = space.n_cells();
    for (unsigned int i = 0; i < result.size(); ++i)
      result[i] -= flux[i - i % n] / (2 * n);
    return result;
  }

  Vector<double>
  BoundaryMatrices::hypersingular(const Vector<double> &trace) const
  {
    return differentiate_transpose(single_layer(differentiate(trace)));
  }

  Vector<double>
  BoundaryMatrices::positive_diagonal() const
  {
    Vector<double> diagonal = kernel.real.diagonal;
    for (unsigned int c = 0; c < space.get_curves().size(); ++c)
      diagonal[c * space.n_cells()] -= std::log(space.get_curves()[c].length());
    diagonal /= -2 * numbers::PI;
    return diagonal;
  }
} // namespace dealii::Wavelets::internal
