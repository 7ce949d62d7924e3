#include "base/memory.h"
#include "bem/laplace_matrices.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    LogMatrix
    assemble(const BoundarySpace                     &space,
             const BoundaryOperators::AdditionalData &data)
    {
      const CompressionRule rule(space, data);
      require_boundary_memory(space.get_levels(), data);
      auto smooth = assemble_by_fourier_series(space, rule);
      return smooth ? std::move(*smooth) : assemble_by_multipoles(space, rule);
    }
  } // namespace

  void
  require_boundary_memory(const std::vector<unsigned int>         &levels,
                          const BoundaryOperators::AdditionalData &data)
  {
    const unsigned int level = *std::max_element(levels.begin(), levels.end());
    double             n     = 0;
    for (const unsigned int own : levels)
      n += std::exp2(std::min(own, 100U));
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

  LaplaceMatrices::LaplaceMatrices(
    const BoundarySpace                     &space,
    const BoundaryOperators::AdditionalData &data)
    : CurveMatrices(space, 0)
    , kernel(assemble(space, data))
  {}

  Vector<double>
  LaplaceMatrices::differentiate(const Vector<double> &trace) const
  {
    Vector<double> result =
      transform.forward(CellDifference::derivative(space).apply(trace));
    for_each_curve(space.get_levels(),
                   result.size(),
                   [&](const std::size_t first, unsigned int) {
                     result[first] = 0;
                   });
    return result;
  }

  Vector<double>
  LaplaceMatrices::differentiate_transpose(const Vector<double> &dual) const
  {
    return CellDifference::derivative(space).apply_transpose(
      transform.forward_transpose(dual));
  }

  Vector<double>
  LaplaceMatrices::single_layer(const Vector<double> &flux) const
  {
    Vector<double> result = kernel.real * flux;
    result /= -2 * numbers::PI;
    return result;
  }

  Vector<double>
  LaplaceMatrices::double_layer(const Vector<double> &trace) const
  {
    Vector<double> result = kernel.imaginary * differentiate(trace);
    result /= 2 * numbers::PI;
    for_each_curve(space.get_levels(),
                   result.size(),
                   [&](const std::size_t first, const unsigned int n) {
                     result[first] -= static_cast<double>(
                       std::accumulate(trace.begin() + first,
                                       trace.begin() + first + n,
                                       0.L) /
                       (2 * n));
                   });
    return result;
  }

  Vector<double>
  LaplaceMatrices::adjoint_double_layer(const Vector<double> &flux) const
  {
    Vector<double> result = differentiate_transpose(kernel.imaginary * flux);
    result /= 2 * numbers::PI;
    for_each_curve(space.get_levels(),
                   result.size(),
                   [&](const std::size_t first, const unsigned int n) {
                     for (unsigned int k = 0; k < n; ++k)
                       result[first + k] -= flux[first] / (2 * n);
                   });
    return result;
  }

  Vector<double>
  LaplaceMatrices::hypersingular(const Vector<double> &trace) const
  {
    return differentiate_transpose(single_layer(differentiate(trace)));
  }

  std::pair<double, double>
  LaplaceMatrices::entries_per_row() const
  {
    return {static_cast<double>(kernel.real.n_entries()) / space.n_dofs(),
            static_cast<double>(kernel.imaginary.n_entries()) / space.n_dofs()};
  }

  Vector<double>
  LaplaceMatrices::diagonal() const
  {
    Vector<double> result = kernel.real.diagonal;
    result /= -2 * numbers::PI;
    return result;
  }

  Vector<double>
  LaplaceMatrices::positive_diagonal() const
  {
    Vector<double> result = diagonal();
    for (unsigned int c = 0; c < space.get_curves().size(); ++c)
      result[space.first_dof(c)] +=
        std::log(space.get_curves()[c].length()) / (2 * numbers::PI);
    return result;
  }

  Vector<double>
  LaplaceMatrices::derivative_factors() const
  {
    Vector<double> factors(space.n_dofs());
    for_each_curve(space.get_levels(),
                   factors.size(),
                   [&](const std::size_t first, const unsigned int n) {
                     for (unsigned int count = 1; count < n; count *= 2)
                       std::fill_n(factors.begin() + first + count,
                                   count,
                                   4. * count);
                   });
    return factors;
  }

  SparseRows
  LaplaceMatrices::wavelet_matrix(const BoundaryOperators::Kind kind) const
  {
    using Kind = BoundaryOperators::Kind;
    const SymmetricMatrix<double> &part =
      kind == Kind::double_layer ? kernel.imaginary : kernel.real;
    const Vector<double>             factors = derivative_factors();
    std::vector<SparseRows::Triplet> entries;
    const auto                       add =
      [&](const unsigned int i, const unsigned int k, const double value) {
        const double factor =
          kind == Kind::single_layer ? -1 :
          kind == Kind::double_layer ? factors[k] :
                                       -factors[i] * factors[k];
        if (factor * value != 0)
          entries.push_back({i, k, factor * value / (2 * numbers::PI)});
      };
    for (unsigned int i = 0; i < space.n_dofs(); ++i)
      add(i, i, part.diagonal[i]);
    part.for_each_pair(
      [&](const unsigned int i, const unsigned int k, const double value) {
        add(i, k, value);
        add(k, i, value);
      });
    for (unsigned int c = 0;
         kind == Kind::double_layer && c < space.get_curves().size();
         ++c)
      entries.push_back({space.first_dof(c), space.first_dof(c), -0.5});
    return {space.n_dofs(), space.n_dofs(), entries};
  }
} // namespace dealii::Wavelets::internal
