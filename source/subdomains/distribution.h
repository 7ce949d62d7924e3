#ifndef dealii_wavelets_subdomains_distribution_h
#define dealii_wavelets_subdomains_distribution_h

#include <deal.II/lac/affine_constraints.h>

#include "parallel/local_numbering.h"
#include "space/wavelet_grid.h"
#include "subdomains/subdomain.h"

namespace dealii::Wavelets::internal
{
  /** What a process has of a wavelet subdomain on one level. */
  template <int dim>
  struct Slab
  {
    /** Its own cells, and those of the functions that it owns. */
    WaveletGrid<dim> grid;
    /** Of the space's cells in the last direction. It may be empty. */
    ScalingFunctions::Range own_layers;
    /** Of the functions of `grid`. */
    std::pair<unsigned int, unsigned int> own_dofs;
  };

  /**
   * Which process has what. Meshes come distributed. The layers of cells of all
   * wavelet subdomains are put in one row, which is cut into parts of equal
   * cost, so a process has whole subdomains and at most two slabs of others.
   */
  template <int dim>
  class Distribution
  {
  public:
    /** Some layers of a wavelet subdomain's finest cells. */
    struct Share
    {
      /** On the levels that `subdomain` has. */
      Slab<dim>
      slab(const Subdomain<dim> &subdomain) const;

      unsigned int rank;
      unsigned int level;
      unsigned int begin;
      unsigned int end;
    };

    Distribution(const Communicator                &communicator,
                 const std::vector<Subdomain<dim>> &subdomains);

    /**
     * This process's part of subdomain s, if that is a space and it has one.
     */
    const Share *
    own_share(unsigned int s) const;

    /** The same on the levels of these subdomains. */
    std::optional<Slab<dim>>
    own_slab(const std::vector<Subdomain<dim>> &subdomains,
             unsigned int                       s) const;

    IndexSet
    owned_dofs(const std::vector<Subdomain<dim>> &subdomains) const;

    /** Those of the slabs and of `mesh_dofs`. */
    IndexSet
    dofs_on_cells(const std::vector<Subdomain<dim>> &subdomains) const;

    /** Where the part of a subdomain that this process has starts, if any. */
    std::optional<unsigned int>
    first_dof(const std::vector<Subdomain<dim>> &subdomains,
              unsigned int                       s,
              unsigned int                       component = 0) const;

    Communicator communicator;
    /** For each subdomain, by ascending rank. */
    std::vector<std::vector<Share>> shares;
    /** For each mesh, the unknowns that the functions on its own cells need. */
    std::vector<IndexSet> mesh_dofs;
    /** For each mesh, in its own numbering. */
    std::vector<AffineConstraints<double>> hanging_nodes;
    /** For each space on several processes, a copy that meshes our layers. */
    std::map<const Space<dim> *, Space<dim>> local_parts;

  private:
    void
    cut_spaces(const std::vector<Subdomain<dim>> &subdomains);

    IndexSet
    collect_dofs(const std::vector<Subdomain<dim>> &subdomains,
                 bool                               owned_only) const;
  };
} // namespace dealii::Wavelets::internal

#endif
