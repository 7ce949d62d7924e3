#ifndef dealii_wavelets_clusters_block_scaling_h
#define dealii_wavelets_clusters_block_scaling_h

#include "clusters/cluster_matrix.h"

namespace dealii::Wavelets::internal
{
  /**
   * The matrix S for which S^T A S has identities as its diagonal blocks. The
   * wavelets of each cluster form a block, and so do those of all roots
   * together.
   */
  class BlockScaling
  {
  public:
    /** Throws unless the blocks are positive definite. Collective. */
    BlockScaling(const ClusterBasis<3>        &basis,
                 const SymmetricMatrix<float> &matrix,
                 const Communicator           &communicator);

    Vector<double>
    apply(const Vector<double> &src) const;

    Vector<double>
    apply_transpose(const Vector<double> &src) const;

  private:
    /** The wavelets, sorted by block, and where each block begins. */
    std::vector<unsigned int> order;
    std::vector<unsigned int> starts = {0};
    /** Cholesky's factors, row after row up to the diagonal. */
    std::vector<double> factors;
  };
} // namespace dealii::Wavelets::internal

#endif
