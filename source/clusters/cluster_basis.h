#ifndef dealii_wavelets_clusters_cluster_basis_h
#define dealii_wavelets_clusters_cluster_basis_h

#include <deal.II/lac/vector.h>

#include "clusters/skeleton.h"
#include "parallel/communicator.h"

namespace dealii::Wavelets::internal
{
  /**
   * Wavelets on any boundary mesh, after Tausch and White, SIAM J. Sci. Comput.
   * 24 (2003). A cluster turns its inputs, which are its functions or its
   * children's scaling functions, by an orthogonal matrix. The few outputs that
   * have a field far away are its scaling functions, and the others its
   * wavelets. So a cluster that is many wavelengths wide gets as many scaling
   * functions as it needs. All outputs of a root count as wavelets.
   *
   * Every process has the whole basis, and builds a share of it. A vector may
   * hold several functions in turn.
   */
  template <int dim>
  class ClusterBasis : public ClusterTree<dim>
  {
  public:
    struct AdditionalData
    {
      typename ClusterTree<dim>::AdditionalData tree;
      FarZone                                   zone;
      /**
       * A wavelet's relative far field is below `leakage` times a power of its
       * weight.
       */
      double leakage;
      double power;
    };

    /** The scaling functions of a cluster, and then its wavelets. */
    struct Outputs
    {
      unsigned int
      size() const
      {
        return rotation.n();
      }

      unsigned int
      n_wavelets() const
      {
        return size() - n_scaling;
      }

      /** A column for each output, with its share of each input. */
      DenseMatrix  rotation;
      unsigned int n_scaling = 0;
      /** The index of its first wavelet in a vector of coefficients. */
      unsigned int first_wavelet = 0;
      /** The size that its wavelets resolve. */
      double resolution = 0;
      /**
       * For each wavelet, how little its entries matter. This is (size of a
       * cell / resolution)^2, and less for those of a root that carry a
       * function's smooth part.
       */
      std::vector<double> weights;

      /** With a column of strengths for each output. */
      PointSources<dim> skeleton;
      DenseMatrix       on_skeleton;
    };

    /** The sources of a leaf, with a row of strengths for each input. */
    struct Leaf
    {
      std::vector<unsigned int> numbers;
      PointSources<dim>         sources;
      SparseRows                strengths;
    };

    ClusterBasis(const SourceFunctions<dim> &functions,
                 const AdditionalData       &data,
                 const Communicator         &communicator = Communicator());

    unsigned int
    size() const
    {
      return norms.size();
    }

    /** From functions to their wavelet coefficients. */
    Vector<double>
    forward(const Vector<double> &functions) const
    {
      return turn_up(functions, false);
    }

    Vector<double>
    inverse(const Vector<double> &coefficients) const
    {
      return turn_down(coefficients, true);
    }

    Vector<double>
    forward_transpose(const Vector<double> &coefficients) const
    {
      return turn_down(coefficients, false);
    }

    Vector<double>
    inverse_transpose(const Vector<double> &duals) const
    {
      return turn_up(duals, true);
    }

    /** For each cluster. Those with children have an empty leaf. */
    std::vector<Outputs> outputs;
    std::vector<Leaf>    leaves;
    const bool           has_dipoles;

  private:
    void
    build(unsigned int                c,
          const SourceFunctions<dim> &functions,
          const AdditionalData       &data);

    /** Get the clusters outside a range from the other processes. */
    void
    share(unsigned int        begin,
          unsigned int        end,
          const Communicator &communicator);

    Vector<double>
    turn_up(const Vector<double> &src, bool divides_by_norms) const;

    Vector<double>
    turn_down(const Vector<double> &src, bool divides_by_norms) const;

    std::vector<double> norms;
  };
} // namespace dealii::Wavelets::internal

#endif
