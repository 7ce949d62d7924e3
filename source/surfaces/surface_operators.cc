#include <dealii_wavelets/bem/surface_operators.h>

#include <deal.II/lac/full_matrix.h>

#include "base/memory.h"
#include "surfaces/pair_integrals.h"
#include "surfaces/surface_matrices.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    /** The matrices own the basis. */
    SurfaceOperators::Transform
    transform_of(const std::shared_ptr<const SurfaceMatrices> &matrices,
                 const ClusterBasis<3>                        &basis)
    {
      const auto map = [&](const auto direction) {
        return
          [direction,
           kept = std::shared_ptr<const ClusterBasis<3>>(matrices, &basis)](
            const Vector<double> &src) { return (*kept.*direction)(src); };
      };
      const unsigned int n = basis.size();
      return {make_operator(n,
                            n,
                            map(&ClusterBasis<3>::forward),
                            map(&ClusterBasis<3>::forward_transpose)),
              make_operator(n,
                            n,
                            map(&ClusterBasis<3>::inverse),
                            map(&ClusterBasis<3>::inverse_transpose))};
    }
  } // namespace

  SurfaceOperators::SurfaceOperators(const SurfaceSpace &space)
    : SurfaceOperators(space, AdditionalData())
  {}

  SurfaceOperators::SurfaceOperators(const SurfaceSpace   &space,
                                     const AdditionalData &data,
                                     const MPI_Comm        communicator,
                                     const Progress       &progress)
    : LayerOperators(
        std::make_shared<SurfaceMatrices>(space,
                                          data,
                                          Communicator(communicator),
                                          progress))
  {}

  const SurfaceSpace &
  SurfaceOperators::get_space() const
  {
    return BoundaryMatrices::of<SurfaceMatrices>(*this)->space;
  }

  SurfaceOperators::Transform
  SurfaceOperators::flux_transform() const
  {
    const auto matrices = BoundaryMatrices::of<SurfaceMatrices>(*this);
    return transform_of(matrices, matrices->charges);
  }

  SurfaceOperators::Transform
  SurfaceOperators::trace_transform() const
  {
    const auto matrices = BoundaryMatrices::of<SurfaceMatrices>(*this);
    return transform_of(matrices, matrices->dipoles());
  }

  void
  assemble_dense(const SurfaceSpace &space,
                 FullMatrix<double> &single_layer,
                 FullMatrix<double> &double_layer,
                 const double        wave_number)
  {
    require_valid({Compression::none, 1, wave_number});
    const SurfaceMesh &mesh   = SurfaceMesh::of(space);
    const unsigned int n      = space.n_cells();
    const unsigned int n_rows = wave_number > 0 ? 2 * n : n;
    require_memory(12. * n_rows * n,
                   "A dense matrix with " + std::to_string(n) + " rows");
    single_layer.reinit(n_rows, n);
    double_layer.reinit(n_rows, space.n_vertices());
    for (unsigned int i = 0; i < n; ++i)
      for (unsigned int k = 0; k < n; ++k)
        {
          const PairIntegrals integrals =
            integrate_pair(mesh.cells[i], mesh.cells[k], true);
          single_layer(i, k) = integrals[0];
          for (unsigned int v = 0; v < 3; ++v)
            double_layer(i, mesh.cells[k].vertices[v]) += integrals[v + 1];
        }
    if (wave_number == 0)
      return;

    // What a wave adds is continuous, and takes the product of two rules.
    const TriangleRule      &rule  = triangle_rule(true);
    const SourceFunctions<3> cells = as_sources(mesh, rule, 0, false);
    const SourceFunctions<3> hats  = as_sources(mesh, rule, 0, true);
    for (unsigned int row = 0; row < n_rows; ++row)
      {
        const SurfaceKernel kernel(wave_number,
                                   row < n ? SurfaceKernel::remainder :
                                             SurfaceKernel::imaginary);
        const Triangle     &test = mesh.cells[row % n];
        for (const auto &[shapes, weight] : rule)
          for (const auto &[trials, matrix] :
               {std::pair(&cells, &single_layer), {&hats, &double_layer}})
            {
              const DenseMatrix values =
                interactions(kernel,
                             PointSources<3>::charge_at(test.at(shapes)),
                             trials->sources);
              for (unsigned int k = 0; k < matrix->n(); ++k)
                (*matrix)(row, k) +=
                  weight * test.area *
                  trials->strengths.row_times(k, &values(0, 0));
            }
      }
  }
} // namespace dealii::Wavelets
