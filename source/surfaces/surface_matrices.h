#ifndef dealii_wavelets_surfaces_surface_matrices_h
#define dealii_wavelets_surfaces_surface_matrices_h

#include <dealii_wavelets/bem/surface_operators.h>

#include <atomic>
#include <mutex>

#include "clusters/block_scaling.h"
#include "surfaces/surface_functions.h"
#include "surfaces/surface_kernel.h"

namespace dealii::Wavelets::internal
{
  /** The coarse rule is used beyond this many radii from a cell's centre. */
  constexpr double coarse_clearance = 4.5;

  /** Throws unless V on so many cells of this total area can fit in memory. */
  void
  require_layer_memory(double                                n_cells,
                       double                                area,
                       const LayerOperators::AdditionalData &data,
                       const Communicator                   &communicator);

  /**
   * The matrices on surfaces. Every process has the vectors whole, and a share
   * of the entries.
   */
  class SurfaceMatrices final : public BoundaryElements<3>
  {
  public:
    SurfaceMatrices(const SurfaceSpace                   &space,
                    const LayerOperators::AdditionalData &data,
                    const Communicator                   &communicator,
                    SurfaceOperators::Progress            progress);

    Vector<double>
    single_layer(const Vector<double> &flux) const override;

    Vector<double>
    double_layer(const Vector<double> &trace) const override;

    Vector<double>
    adjoint_double_layer(const Vector<double> &flux) const override;

    Vector<double>
    hypersingular(const Vector<double> &trace) const override;

    Vector<double>
    mass(const Vector<double> &src,
         const bool            is_transposed = false) const override
    {
      return apply_to_parts(projection().cell_mass, src, is_transposed);
    }

    Vector<double>
    precondition(const Vector<double> &dual) const override;

    SparseRows
    wavelet_matrix(LayerOperators::Kind kind) const override;

    std::pair<double, double>
    entries_per_row() const override;

    unsigned int
    body_of_node(const unsigned int node) const override
    {
      return mesh.surface_of_vertex[node];
    }

    unsigned int
    body_of_cell(const unsigned int cell) const override
    {
      return mesh.surface_of_cell[cell];
    }

    TraceData
    project(const BoundaryFunction<3> &function) const override
    {
      return projection().project(n_parts, function);
    }

    void
    apply_inverse_mass(Vector<double> &values) const override
    {
      projection().apply_inverse_mass(values);
    }

    Vector<double>
    cell_means(const Vector<double> &integrals) const override;

    std::unique_ptr<BoundaryEquation>
    make_equation(const std::vector<BodyCondition> &conditions) const override;

    /** The wavelets of the traces, which are built on first use. */
    const ClusterBasis<3> &
    dipoles() const;



    const SurfaceSpace space;
    const SurfaceMesh &mesh = SurfaceMesh::of(space);


  private:
    using Parts = std::vector<SymmetricMatrix<float>>;

    ClusterBasis<3>
    make_basis(bool of_traces) const;

    Parts
    assemble(const ClusterBasis<3> &columns) const;

    const Parts &
    get_double_layers() const;

    const SurfaceProjection &
    projection() const;

    /** Give each vertex the mean of the entries of its solid. */
    Vector<double>
    solid_means(const Vector<double> &values) const;

    const LayerOperators::AdditionalData data;
    const Communicator                   communicator;
    const SurfaceOperators::Progress     progress;
    const SurfaceKernels                 kernels{wave_number};
    /** Narrow cells take the fine rule. */
    const TriangleRule &rule;


  public:
    /** The wavelets of the fluxes. */
    const ClusterBasis<3> charges;
    /** Without waves, it brings V close to the identity. */
    std::optional<BlockScaling> scaling;
    /** With waves, V's diagonal in the wavelet basis. */
    std::vector<std::complex<double>> diagonal;

  private:
    Parts                                    single_layers;
    mutable std::atomic<unsigned int>        n_products = 0;
    mutable std::array<std::once_flag, 4>    is_built;
    mutable std::optional<SurfaceProjection> masses;
    mutable std::optional<ClusterBasis<3>>   trace_wavelets;
    mutable Parts                            double_layers;
    /** From a trace to its curl's components, and for waves to k n times it. */
    mutable SparseRows curls;
  };

  /** The first identity. A floating solid floats with all its surfaces. */
  std::unique_ptr<BoundaryEquation>
  make_laplace_equation(const SurfaceMatrices            &matrices,
                        const std::vector<BodyCondition> &conditions);

  /** A CombinedEquation. */
  std::unique_ptr<BoundaryEquation>
  make_helmholtz_equation(const SurfaceMatrices            &matrices,
                          const std::vector<BodyCondition> &conditions);
} // namespace dealii::Wavelets::internal

#endif
