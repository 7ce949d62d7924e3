#include "lac/matrix_export.h"
#include "potentials/boundary_matrices.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    using Map = std::function<Vector<double>(const BoundaryMatrices &,
                                             const Vector<double> &)>;

    /** `transposed_product` does not conjugate, but Tvmult() must. */
    LinearOperator<Vector<double>>
    operator_from(const std::shared_ptr<const BoundaryMatrices> &matrices,
                  const unsigned int                             m,
                  const unsigned int                             n,
                  const Map                                     &product,
                  const Map &transposed_product)
    {
      const auto conjugate = [n_parts =
                                matrices->n_parts](Vector<double> vector) {
        const auto imaginary = vector.begin() + vector.size() / n_parts;
        std::transform(imaginary, vector.end(), imaginary, std::negate<>());
        return vector;
      };
      return make_operator(
        m,
        n,
        [=](const Vector<double> &src) { return product(*matrices, src); },
        [=](const Vector<double> &src) {
          return conjugate(transposed_product(*matrices, conjugate(src)));
        });
    }

    Vector<double>
    apply_double_layer(const BoundaryMatrices &m, const Vector<double> &trace)
    {
      return m.from_cells(m.double_layer(trace), true);
    }

    Vector<double>
    apply_adjoint_double_layer(const BoundaryMatrices &m,
                               const Vector<double>   &flux)
    {
      return m.adjoint_double_layer(m.from_cells(flux));
    }

    SparseRows
    wavelet_matrix(const BoundaryMatrices    &matrices,
                   const LayerOperators::Kind kind)
    {
      AssertThrow(matrices.wave_number == 0,
                  ExcInvalidInput(
                    "With a wave number, an operator is a sum of matrices, and "
                    "has no one sparse matrix. Use it as a LinearOperator."));
      return matrices.wavelet_matrix(kind);
    }
  } // namespace

  LayerOperators::LayerOperators(
    std::shared_ptr<const BoundaryMatrices> matrices)
    : matrices(std::move(matrices))
  {}

  LinearOperator<Vector<double>>
  LayerOperators::single_layer() const
  {
    const Map product = [](const BoundaryMatrices &m,
                           const Vector<double>   &flux) {
      return m.from_cells(m.single_layer(m.from_cells(flux)), true);
    };
    return operator_from(
      matrices, matrices->flux_size, matrices->flux_size, product, product);
  }

  LinearOperator<Vector<double>>
  LayerOperators::double_layer() const
  {
    return operator_from(matrices,
                         matrices->flux_size,
                         matrices->trace_size,
                         apply_double_layer,
                         apply_adjoint_double_layer);
  }

  LinearOperator<Vector<double>>
  LayerOperators::adjoint_double_layer() const
  {
    return operator_from(matrices,
                         matrices->trace_size,
                         matrices->flux_size,
                         apply_adjoint_double_layer,
                         apply_double_layer);
  }

  LinearOperator<Vector<double>>
  LayerOperators::hypersingular() const
  {
    return operator_from(matrices,
                         matrices->trace_size,
                         matrices->trace_size,
                         &BoundaryMatrices::hypersingular,
                         &BoundaryMatrices::hypersingular);
  }

  LinearOperator<Vector<double>>
  LayerOperators::mass() const
  {
    return operator_from(
      matrices,
      matrices->flux_size,
      matrices->trace_size,
      [](const BoundaryMatrices &m, const Vector<double> &trace) {
        return m.mass(trace);
      },
      [](const BoundaryMatrices &m, const Vector<double> &flux) {
        return m.mass(flux, true);
      });
  }

  LinearOperator<Vector<double>>
  LayerOperators::single_layer_preconditioner() const
  {
    const Map product = [](const BoundaryMatrices &m,
                           const Vector<double>   &residual) {
      return m.to_cells(m.precondition(m.to_cells(residual, true)));
    };
    return operator_from(
      matrices, matrices->flux_size, matrices->flux_size, product, product);
  }

  std::pair<double, double>
  LayerOperators::entries_per_row() const
  {
    return matrices->entries_per_row();
  }

  void
  LayerOperators::copy_to(const Kind            kind,
                          SparsityPattern      &pattern,
                          SparseMatrix<double> &matrix) const
  {
    export_matrix(wavelet_matrix(*matrices, kind), pattern, matrix);
  }

  void
  LayerOperators::copy_to(const Kind                      kind,
                          TrilinosWrappers::SparseMatrix &matrix) const
  {
    export_matrix(wavelet_matrix(*matrices, kind),
                  complete_index_set(matrices->flux_size),
                  MPI_COMM_SELF,
                  matrix);
  }
} // namespace dealii::Wavelets
