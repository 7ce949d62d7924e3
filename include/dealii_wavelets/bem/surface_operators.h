#ifndef dealii_wavelets_bem_surface_operators_h
#define dealii_wavelets_bem_surface_operators_h

#include <dealii_wavelets/bem/boundary_space.h>
#include <dealii_wavelets/bem/layer_operators.h>
#include <dealii_wavelets/bem/surface_space.h>

#include <deal.II/base/mpi.h>

namespace dealii::Wavelets
{
  /**
   * The Galerkin matrices of the boundary integral operators on surfaces, with
   * the fundamental solution \f$e^{ikr} / 4\pi r\f$. A solution outside that
   * vanishes at infinity has \f$V\sigma + (M/2 - K) u = 0\f$.
   *
   * The matrices are sparse in wavelets on a tree of clusters, and only those
   * entries are assembled, in O(N log N). K is assembled by the first product
   * that needs it.
   *
   * @code
   * const Wavelets::SurfaceOperators operators(surface);
   * SolverCG<>(control).solve(operators.single_layer(), flux, rhs,
   *                           operators.single_layer_preconditioner());
   * @endcode
   *
   * Several processes divide the assembly, the entries and the products. Each
   * has the space and all vectors whole, and everything here is then
   * collective.
   */
  class SurfaceOperators : public LayerOperators
  {
  public:
    /** It often gets a line on the work that is done so far, from one thread at
     * a time. */
    using Progress = std::function<void(const std::string &)>;

    /** Assemble on this process, with the default options. */
    explicit SurfaceOperators(const SurfaceSpace &space);

    /**
     * Assemble. Throws if the matrices cannot fit in memory, or if an edge is
     * longer than a quarter of a wavelength.
     */
    SurfaceOperators(const SurfaceSpace   &space,
                     const AdditionalData &data,
                     MPI_Comm              communicator = MPI_COMM_SELF,
                     const Progress       &progress     = {});

    /** The space. */
    const SurfaceSpace &
    get_space() const;

    /** A wavelet transform of real functions, and its inverse. */
    using Transform = BoundarySpace::Transform;

    /** That of the fluxes. */
    Transform
    flux_transform() const;

    /** That of the traces. */
    Transform
    trace_transform() const;
  };

  /**
   * V and K as dense single-scale matrices, for reference. With a wave number,
   * the rows of their imaginary parts follow those of the real ones.
   */
  void
  assemble_dense(const SurfaceSpace &space,
                 FullMatrix<double> &single_layer,
                 FullMatrix<double> &double_layer,
                 double              wave_number = 0);
} // namespace dealii::Wavelets

#endif
