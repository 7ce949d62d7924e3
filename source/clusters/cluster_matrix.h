#ifndef dealii_wavelets_clusters_cluster_matrix_h
#define dealii_wavelets_clusters_cluster_matrix_h

#include "clusters/cluster_basis.h"
#include "lac/symmetric_matrix.h"

namespace dealii::Wavelets::internal
{
  /**
   * The matrix A of a continuous kernel between the wavelets of two bases of
   * one depth, in O(N log N). If the bases differ, the result is [0 A; A^T 0].
   *
   * Wavelets of clusters that are far from each other get no entry. Nor do
   * those whose entry, relative to their energies, is below `threshold` times
   * their weights. The energies are those of H^(-1/2) for charges, and of
   * H^(1/2) for dipoles.
   */
  template <int dim>
  SymmetricMatrix
  compress(const RadialKernel      &kernel,
           const ClusterBasis<dim> &rows,
           const ClusterBasis<dim> &columns,
           double                   threshold);
} // namespace dealii::Wavelets::internal

#endif
