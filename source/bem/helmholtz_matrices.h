#ifndef dealii_wavelets_bem_helmholtz_matrices_h
#define dealii_wavelets_bem_helmholtz_matrices_h

#include "bem/laplace_matrices.h"
#include "bem/wave_kernels.h"
#include "clusters/cluster_basis.h"

namespace dealii::Wavelets::internal
{


  /**
   * What turns Laplace's fundamental solution into Helmholtz's on some curves.
   */
  struct WaveRemainder
  {
    WaveRemainder(const BoundarySpace                     &space,
                  const BoundaryOperators::AdditionalData &data);

    /** The real and the imaginary part of the kernel, and Laplace's. */
    const std::array<WaveKernel, 3> kernels;
    const FarZone                   zone;
    /** The wavelets of the fluxes, and of the traces. */
    const ClusterBasis<2> charges;
    const ClusterBasis<2> dipoles;
  };

  /**
   * Helmholtz's operators on curves. Laplace's take care of the singularity,
   * and so of corners and narrow gaps. The remainder has a basis of its own.
   */
  class HelmholtzMatrices : public CurveMatrices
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
    const LaplaceMatrices singular;
    /** The remainder's real and imaginary parts of V, and of K. */
    std::vector<SymmetricMatrix<double>> single_layers;
    std::vector<SymmetricMatrix<double>> double_layers;
    /** From a trace to its products with the normal's components, as fluxes. */
    std::array<SparseRows, 2> times_normal;
  };
} // namespace dealii::Wavelets::internal

#endif
