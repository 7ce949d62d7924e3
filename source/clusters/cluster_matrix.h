#ifndef dealii_wavelets_clusters_cluster_matrix_h
#define dealii_wavelets_clusters_cluster_matrix_h

#include "clusters/cluster_basis.h"
#include "lac/symmetric_matrix.h"

namespace dealii::Wavelets::internal
{
  /** How a kernel's matrix is computed. */
  struct CompressionData
  {
    /**
     * An entry is dropped if, relative to its wavelets' energies, it is below
     * this times their weights. The energies are those of H^(-1/2) for charges,
     * and of H^(1/2) for dipoles.
     */
    double threshold;

    /**
     * For a singular kernel. It gets the numbers of the sources of two leaves,
     * and their interactions(), which it corrects where they are close.
     */
    std::function<void(const std::vector<unsigned int> &,
                       const std::vector<unsigned int> &,
                       DenseMatrix &)>
      correct = {};

    /** Each process computes and keeps the entries of some trees. */
    Communicator communicator = Communicator();

    /** It is told the share of the work that is done, by one thread at a time.
     */
    std::function<void(double)> progress = {};
  };

  /**
   * The matrix A of a kernel between the wavelets of two bases, in O(N log N).
   * If the bases differ, the result is [0 A; A^T 0].
   *
   * Wavelets of clusters that are far from each other get no entry, unless the
   * larger cluster is a root. No entry within a cluster or between roots is
   * dropped.
   */
  template <typename Number, int dim>
  SymmetricMatrix<Number>
  compress(const RadialKernel      &kernel,
           const ClusterBasis<dim> &rows,
           const ClusterBasis<dim> &columns,
           const CompressionData   &data);

  /**
   * The product with the complex matrix that has these compressed parts, in the
   * single-scale bases. If there is an imaginary part, the vector has all real
   * parts of some functions and then all imaginary ones. Collective.
   */
  template <typename Number, int dim>
  Vector<double>
  multiply_compressed(const std::vector<SymmetricMatrix<Number>> &parts,
                      const ClusterBasis<dim>                    &to,
                      const ClusterBasis<dim>                    &from,
                      const Vector<double>                       &src,
                      const Communicator &communicator = Communicator());
} // namespace dealii::Wavelets::internal

#endif
