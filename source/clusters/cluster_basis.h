#ifndef dealii_wavelets_clusters_cluster_basis_h
#define dealii_wavelets_clusters_cluster_basis_h

#include <deal.II/lac/vector.h>

#include <functional>

#include "clusters/kernel.h"
#include "lac/sparse_rows.h"

namespace dealii::Wavelets::internal
{
  /** Boundary elements as a quadrature rule sees them. */
  template <int dim>
  struct SourceFunctions
  {
    PointSources<dim> sources;
    /** A row for each function, with its strength in each source. */
    SparseRows strengths;
    /**
     * The L2 norm of each function, and the measure of its share of the
     * boundary.
     */
    std::vector<double> norms;
    std::vector<double> measures;
  };

  /**
   * Wavelets on any boundary mesh, after Tausch and White, SIAM J. Sci. Comput.
   * 24 (2003). The functions are halved by position into a binary tree of
   * clusters. A cluster turns its inputs, which are its functions or its
   * children's scaling functions, by an orthogonal matrix. The few results that
   * have a field far away are its scaling functions, and the others its
   * wavelets. So a cluster that is many wavelengths wide gets as many scaling
   * functions as it needs.
   *
   * A cluster's far field is that of its skeleton, which is a small choice of
   * its sources.
   */
  template <int dim>
  class ClusterBasis
  {
  public:
    struct AdditionalData
    {
      /** The level of the leaves. */
      unsigned int depth;
      /** The relative error of a skeleton's field. */
      double accuracy;
      /** A wavelet's relative far field is below this times Cluster::weight. */
      double leakage;
      /**
       * Their fields on a circle must determine those of the operators' kernels
       * outside it. The constant is added.
       */
      std::vector<const RadialKernel *> probes;
      double                            wave_number;
    };

    struct Cluster
    {
      unsigned int
      n_wavelets() const
      {
        return rotation.m() - n_scaling;
      }

      /** Whether a ball is where the skeleton may be used. */
      bool
      is_far_from(const Point<dim> &point, const double other_radius = 0) const
      {
        return centre.distance(point) > reach * radius + other_radius;
      }

      /** A ball that holds those of the children. */
      Point<dim> centre;
      double     radius = 0;
      /** The range of `order` that it has, and the measure of that. */
      unsigned int begin   = 0;
      unsigned int end     = 0;
      double       measure = 0;

      /** Its rows are the scaling functions and then the wavelets. */
      DenseMatrix  rotation;
      unsigned int n_scaling = 0;
      /** The index of its first wavelet in a vector of coefficients. */
      unsigned int first_wavelet = 0;
      /** The size that its wavelets resolve, and (size of a cell / that)^2. */
      double resolution = 0;
      double weight     = 1;

      /** With a row of strengths for each row of `rotation`. */
      PointSources<dim> skeleton;
      DenseMatrix       on_skeleton;
      /** The same with all sources, on a leaf. */
      PointSources<dim> sources;
      DenseMatrix       on_sources;
    };

    /** Far is beyond this many radii from a cluster's centre. */
    static constexpr double reach = 2;

    ClusterBasis(const SourceFunctions<dim> &functions,
                 const AdditionalData       &data);

    unsigned int
    size() const
    {
      return order.size();
    }

    /** The root is 1, and the children of c are 2 c and 2 c + 1. */
    const Cluster &
    operator[](const unsigned int c) const
    {
      return clusters[c];
    }

    bool
    is_leaf(const unsigned int c) const
    {
      return c >= 1U << depth;
    }

    /** The wavelet coefficients of a function. The root has only wavelets. */
    void
    forward(double *coefficients, const double *function) const;

    void
    forward_transpose(double *dual, const double *coefficients) const;

    /** For each cluster, the strengths that stand for a function. */
    struct Strengths
    {
      std::vector<DenseMatrix> on_skeleton;
      std::vector<DenseMatrix> on_sources;
    };

    /** The strengths have a row for each function that a vector holds. */
    Strengths
    expand(const Vector<double> &functions) const;

    /**
     * The fields of those functions, with a column for each of some sources
     * that share one point.
     */
    DenseMatrix
    field(const RadialKernel      &kernel,
          const Strengths         &strengths,
          const PointSources<dim> &at,
          unsigned int             cluster = 1) const;

    const unsigned int depth;

  private:
    void
    divide(const std::vector<Point<dim>> &positions);

    void
    build(unsigned int                c,
          const SourceFunctions<dim> &functions,
          const AdditionalData       &data);

    std::vector<Cluster> clusters;
    /** The functions, sorted by leaf. */
    std::vector<unsigned int> order;
    std::vector<double>       norms;
    /** For each cluster, from its candidates for the skeleton to that. */
    std::vector<DenseMatrix> interpolations;
  };
} // namespace dealii::Wavelets::internal

#endif
