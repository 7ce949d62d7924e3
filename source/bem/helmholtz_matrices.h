#ifndef dealii_wavelets_bem_helmholtz_matrices_h
#define dealii_wavelets_bem_helmholtz_matrices_h

#include "bem/laplace_matrices.h"
#include "bem/wave_kernels.h"
#include "clusters/cluster_basis.h"

namespace dealii::Wavelets::internal
{
  /** Multiply a vector of a real and an imaginary part by a number. */
  Vector<double>
  complex_times(Complex factor, const Vector<double> &vector);

  /** Apply a real matrix, or its transpose, to both parts of a vector. */
  Vector<double>
  apply_to_parts(const SparseRows     &matrix,
                 const Vector<double> &vector,
                 bool                  is_transposed = false);

  /**
   * What turns Laplace's fundamental solution into Helmholtz's on some curves.
   */
  struct WaveRemainder
  {
    WaveRemainder(const BoundarySpace                     &space,
                  const BoundaryOperators::AdditionalData &data);

    /** The real and the imaginary part of the kernel. */
    const std::array<WaveKernel, 2> kernels;
    /** The wavelets of the fluxes, and of the traces. */
    const ClusterBasis<2> charges;
    const ClusterBasis<2> dipoles;
  };

  /**
   * Helmholtz's operators on curves. Laplace's take care of the singularity,
   * and so of corners and narrow gaps. The remainder has a basis of its own.
   */
  class HelmholtzMatrices : public BoundaryMatrices
  {
  public:
    /** Throws if the cells cannot resolve the waves. */
    HelmholtzMatrices(const BoundarySpace                     &space,
                      const BoundaryOperators::AdditionalData &data);

    Vector<double>
    single_layer(const Vector<double> &flux) const override;

    Vector<double>
    double_layer(const Vector<double> &trace) const override;

    Vector<double>
    adjoint_double_layer(const Vector<double> &flux) const override;

    Vector<double>
    hypersingular(const Vector<double> &trace) const override;

    std::pair<double, double>
    entries_per_row() const override;

    const LaplaceMatrices &
    laplace() const override
    {
      return singular;
    }

    const std::shared_ptr<const WaveRemainder> remainder;

  private:
    /** The remainder's share of an operator, in the single-scale bases. */
    Vector<double>
    apply_remainder(const ClusterBasis<2> &rows,
                    const ClusterBasis<2> &columns,
                    const Vector<double>  &src) const;

    const LaplaceMatrices singular;
    /** The remainder's real and imaginary parts of V, and of K. */
    std::vector<SymmetricMatrix> single_layers;
    std::vector<SymmetricMatrix> double_layers;
    /** From a trace to its products with the normal's components, as fluxes. */
    std::array<SparseRows, 2> times_normal;
  };
} // namespace dealii::Wavelets::internal

#endif
