#include <deal.II/lac/full_matrix.h>

#include "base/memory.h"
#include "bem/helmholtz_matrices.h"
#include "bem/panel_integrals.h"
#include "lac/matrix_export.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    using Map = std::function<Vector<double>(const BoundaryMatrices &,
                                             const Vector<double> &)>;

    std::shared_ptr<const BoundaryMatrices>
    make_matrices(const BoundarySpace                     &space,
                  const BoundaryOperators::AdditionalData &data)
    {
      require_valid(data);
      if (data.wave_number > 0)
        return std::make_shared<HelmholtzMatrices>(space, data);
      return std::make_shared<LaplaceMatrices>(space, data);
    }

    /** `transposed_product` does not conjugate, but Tvmult() must. */
    LinearOperator<Vector<double>>
    operator_from(const std::shared_ptr<const BoundaryMatrices> &matrices,
                  const Map                                     &product,
                  const Map &transposed_product)
    {
      const auto conjugate =
        [n = matrices->space.n_dofs()](Vector<double> vector) {
          std::transform(vector.begin() + n,
                         vector.end(),
                         vector.begin() + n,
                         std::negate<>());
          return vector;
        };
      return make_operator(
        matrices->size(),
        [=](const Vector<double> &src) { return product(*matrices, src); },
        [=](const Vector<double> &src) {
          return conjugate(transposed_product(*matrices, conjugate(src)));
        });
    }

    Vector<double>
    apply_double_layer(const BoundaryMatrices &m, const Vector<double> &trace)
    {
      return m.transform.forward_transpose(m.double_layer(trace));
    }

    Vector<double>
    apply_adjoint_double_layer(const BoundaryMatrices &m,
                               const Vector<double>   &flux)
    {
      return m.adjoint_double_layer(m.transform.forward(flux));
    }

    SparseRows
    wavelet_matrix(const BoundaryMatrices       &matrices,
                   const BoundaryOperators::Kind kind)
    {
      AssertThrow(
        matrices.wave_number == 0,
        ExcInvalidInput(
          "With a wave number, an operator is a sum of matrices in two bases, "
          "and has no one sparse matrix. Use it as a LinearOperator."));
      return matrices.laplace().wavelet_matrix(kind);
    }
  } // namespace


  BoundaryOperators::BoundaryOperators(const BoundarySpace &space)
    : BoundaryOperators(space, AdditionalData())
  {}

  BoundaryOperators::BoundaryOperators(const BoundarySpace  &space,
                                       const AdditionalData &data)
    : matrices(make_matrices(space, data))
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
    return operator_from(matrices, product, product);
  }

  LinearOperator<Vector<double>>
  BoundaryOperators::double_layer() const
  {
    return operator_from(matrices,
                         apply_double_layer,
                         apply_adjoint_double_layer);
  }

  LinearOperator<Vector<double>>
  BoundaryOperators::adjoint_double_layer() const
  {
    return operator_from(matrices,
                         apply_adjoint_double_layer,
                         apply_double_layer);
  }

  LinearOperator<Vector<double>>
  BoundaryOperators::hypersingular() const
  {
    return operator_from(matrices,
                         &BoundaryMatrices::hypersingular,
                         &BoundaryMatrices::hypersingular);
  }

  LinearOperator<Vector<double>>
  BoundaryOperators::mass() const
  {
    return operator_from(
      matrices,
      [](const BoundaryMatrices &m, const Vector<double> &trace) {
        return m.mass.apply(trace);
      },
      [](const BoundaryMatrices &m, const Vector<double> &flux) {
        return m.mass.apply_transpose(flux);
      });
  }

  LinearOperator<Vector<double>>
  BoundaryOperators::single_layer_preconditioner() const
  {
    const auto inverse =
      std::make_shared<Vector<double>>(matrices->laplace().positive_diagonal());
    for (double &entry : *inverse)
      entry = 1 / entry;
    const Map product = [inverse](const BoundaryMatrices &m,
                                  const Vector<double>   &residual) {
      Vector<double> coefficients = m.transform.inverse_transpose(residual);
      for (std::size_t i = 0; i < coefficients.size(); ++i)
        coefficients[i] *= (*inverse)[i % inverse->size()];
      return m.transform.inverse(coefficients);
    };
    return operator_from(matrices, product, product);
  }

  std::pair<double, double>
  BoundaryOperators::entries_per_row() const
  {
    return matrices->entries_per_row();
  }

  void
  BoundaryOperators::copy_to(const Kind            kind,
                             SparsityPattern      &pattern,
                             SparseMatrix<double> &matrix) const
  {
    export_matrix(wavelet_matrix(*matrices, kind), pattern, matrix);
  }

  void
  BoundaryOperators::copy_to(const Kind                      kind,
                             TrilinosWrappers::SparseMatrix &matrix) const
  {
    export_matrix(wavelet_matrix(*matrices, kind),
                  complete_index_set(matrices->size()),
                  MPI_COMM_SELF,
                  matrix);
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
