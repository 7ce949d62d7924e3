#ifndef dealii_wavelets_clusters_cluster_field_h
#define dealii_wavelets_clusters_cluster_field_h

#include <deal.II/lac/vector.h>

#include "clusters/skeleton.h"

namespace dealii::Wavelets::internal
{
  /** The field of some functions on a boundary, in O(log N) for a point. */
  template <int dim>
  class ClusterField
  {
  public:
    /** The vector has the coefficients of one function after the other. */
    ClusterField(ClusterTree<dim>            tree,
                 const SourceFunctions<dim> &basis,
                 const Vector<double>       &functions,
                 const FarZone              &zone);

    /**
     * A row for each function, and a column for each of some sources that share
     * one point. The leaves that are near it are left out, and listed.
     */
    DenseMatrix
    far_part(const RadialKernel        &kernel,
             const PointSources<dim>   &at,
             std::vector<unsigned int> &near_leaves) const;

    /** The same for those leaves. */
    DenseMatrix
    near_part(const RadialKernel              &kernel,
              const PointSources<dim>         &at,
              const std::vector<unsigned int> &near_leaves) const;

    /** The sum of both. */
    DenseMatrix
    evaluate(const RadialKernel &kernel, const PointSources<dim> &at) const;

  private:
    /** With a row of strengths for each function. */
    struct Sources
    {
      void
      add_field(const RadialKernel      &kernel,
                const PointSources<dim> &at,
                DenseMatrix             &sums) const;

      PointSources<dim> sources;
      DenseMatrix       strengths;
    };

    ClusterTree<dim> tree;
    /** For each cluster, its skeleton, and on a leaf all its sources. */
    std::vector<Sources> far;
    std::vector<Sources> near;
  };
} // namespace dealii::Wavelets::internal

#endif
