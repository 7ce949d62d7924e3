#ifndef dealii_wavelets_clusters_skeleton_h
#define dealii_wavelets_clusters_skeleton_h

#include <functional>

#include "clusters/cluster_tree.h"

namespace dealii::Wavelets::internal
{
  /**
   * Householder's reflections with pivoting. All columns are turned alike, so
   * that pivot k ends in row k. The pivots are chosen among the first `n`
   * columns, until what is left of each of those is below `tolerance(k)` times
   * the longest.
   */
  std::vector<unsigned int>
  triangulate(DenseMatrix                               &columns,
              unsigned int                               n,
              const std::function<double(unsigned int)> &tolerance);

  /** The fields that must be right outside a cluster's near zone. */
  struct FarZone
  {
    /** Their values on its rim must determine those of the operators' kernels.
     */
    std::vector<const RadialKernel *> probes;
    double                            wave_number;
    /** The relative error that is allowed. */
    double accuracy;
  };

  /** A few of a cluster's sources, which can stand for all in the far zone. */
  template <int dim>
  struct Skeleton
  {
    Skeleton(const PointSources<dim>                  &candidates,
             const typename ClusterTree<dim>::Cluster &cluster,
             const FarZone                            &zone);

    /** The numbers of the candidates that it has. */
    std::vector<unsigned int> chosen;
    /** A column for each candidate, with the strengths that replace it. */
    DenseMatrix interpolation;
    /** The same with its far field, in orthonormal modes of falling size. */
    DenseMatrix modes;
  };
} // namespace dealii::Wavelets::internal

#endif
