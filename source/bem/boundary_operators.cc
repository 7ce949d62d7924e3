#include <deal.II/lac/full_matrix.h>

#include "base/checks.h"
#include "base/memory.h"
#include "bem/boundary_matrices.h"
#include "bem/panel_integrals.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    using Map = std::function<Vector<double>(const BoundaryMatrices &,
                                             const Vector<double> &)>;

    LinearOperator<Vector<double>>
    make_operator(const std::shared_ptr<const BoundaryMatrices> &matrices,
                  const Map                                     &product,
                  const Map &transposed_product)
    {
      const unsigned int size     = matrices->space.n_dofs();
      const auto         multiply = [&](const Map &map, const bool adding) {
        return [=](Vector<double> &dst, const Vector<double> &src) {
          require_size(src.size(), size);
          require_size(dst.size(), size);
          if (adding)
            dst += map(*matrices, src);
          else
            dst = map(*matrices, src);
        };
      };
      LinearOperator<Vector<double>> result;
      result.vmult               = multiply(product, false);
      result.vmult_add           = multiply(product, true);
      result.Tvmult              = multiply(transposed_product, false);
      result.Tvmult_add          = multiply(transposed_product, true);
      result.reinit_range_vector = [size](Vector<double> &vector,
                                          const bool      omit_zeroing) {
        vector.reinit(size, omit_zeroing);
      };
      result.reinit_domain_vector = result.reinit_range_vector;
      return result;
    }
  } // namespace

  BoundaryOperators::BoundaryOperators(const BoundarySpace &space)
    : BoundaryOperators(space, AdditionalData())
  {}

  BoundaryOperators::BoundaryOperators(const BoundarySpace  &space,
                                       const AdditionalData &data)
    : matrices(std::make_shared<BoundaryMatrices>(space, data))
  {}

  const BoundarySpace &
  BoundaryOperators::get_space() const
  {
    return matrices->space;
  }

  LinearOperator<Vector<double>>
  BoundaryOperators::single_layer() const
  {
    const Map product = [](const BoundaryMatrices &m,
                           const Vector<double>   &flux) {
      return m.transform.forward_transpose(
        m.single_layer(m.transform.forward(flux)));
    };
    return make_operator(matrices, product, product);
  }

  LinearOperator<Vector<double>>
  BoundaryOperators::double_layer() const
  {
    return make_operator(
      matrices,
      [](const BoundaryMatrices &m, const Vector<double> &trace) {
        return m.transform.forward_transpose(m.double_layer(trace));
      },
      [](const BoundaryMatrices &m, const Vector<double> &flux) {
        return m.adjoint_double_layer(m.transform.forward(flux));
      });
  }

  LinearOperator<Vector<double>>
  BoundaryOperators::adjoint_double_layer() const
  {
    return transpose_operator(double_layer());
  }

  LinearOperator<Vector<double>>
  BoundaryOperators::hypersingular() const
  {
    return make_operator(matrices,
                         &BoundaryMatrices::hypersingular,
                         &BoundaryMatrices::hypersingular);
  }

  LinearOperator<Vector<double>>
  BoundaryOperators::mass() const
  {
    const auto integral = CellDifference::integral(get_space().n_cells());
    return make_operator(
      matrices,
      [=](const BoundaryMatrices &, const Vector<double> &trace) {
        return integral.apply(trace);
      },
      [=](const BoundaryMatrices &, const Vector<double> &flux) {
        return integral.apply_transpose(flux);
      });
  }

  LinearOperator<Vector<double>>
  BoundaryOperators::single_layer_preconditioner() const
  {
    const auto inverse =
      std::make_shared<Vector<double>>(matrices->positive_diagonal());
    for (double &entry : *inverse)
      entry = 1 / entry;
    const Map product = [inverse](const BoundaryMatrices &m,
                                  const Vector<double>   &residual) {
      Vector<double> coefficients = m.transform.inverse_transpose(residual);
      coefficients.scale(*inverse);
      return m.transform.inverse(coefficients);
    };
    return make_operator(matrices, product, product);
  }

  std::pair<double, double>
  BoundaryOperators::entries_per_row() const
  {
    const double n = get_space().n_dofs();
    return {static_cast<double>(matrices->kernel.real.n_entries()) / n,
            static_cast<double>(matrices->kernel.imaginary.n_entries()) / n};
  }

  void
  assemble_dense(const BoundarySpace &space,
                 FullMatrix<double>  &single_layer,
                 FullMatrix<double>  &double_layer)
  {
    const unsigned int size = space.n_dofs();
    const unsigned int n    = space.n_cells();
    require_memory(16. * size * size,
                   "A dense matrix with " + std::to_string(size) + " rows");
    PanelIntegrals integrals(space);
    single_layer.reinit(size, size);
    double_layer.reinit(size, size);
    for (unsigned int i = 0; i < size; ++i)
      for (unsigned int k = 0; k <= i; ++k)
        {
          const Complex value =
            integrals.compute({i / n, space.get_level(), i % n},
                              {k / n, space.get_level(), k % n}) /
            (2 * numbers::PI);
          single_layer(i, k) = single_layer(k, i) = -value.real();
          double_layer(i, k) = double_layer(k, i) = value.imag();
        }

    // See LogMatrix.
    for (unsigned int i = 0; i < size; ++i)
      {
        const Vector<double> row =
          CellDifference::derivative(n).apply_transpose(
            Vector<double>(&double_layer(i, 0), &double_layer(i, 0) + size));
        for (unsigned int k = 0; k < size; ++k)
          double_layer(i, k) = row[k] - (i / n == k / n ? 0.5 / n / n : 0);
      }
  }
} // namespace dealii::Wavelets
