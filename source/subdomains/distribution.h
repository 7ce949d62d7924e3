#ifndef dealii_wavelets_subdomains_distribution_h
#define dealii_wavelets_subdomains_distribution_h

#include <deal.II/lac/affine_constraints.h>

#include "parallel/local_numbering.h"
#include "space/wavelet_grid.h"
#include "subdomains/part.h"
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

  template <int dim>
  std::shared_ptr<const Part<dim>>
  make_slab_part(const Subdomain<dim> &subdomain, const Slab<dim> &slab);

  /** An adaptive space, which belongs to one process as a whole. */
  template <int dim>
  std::shared_ptr<const Part<dim>>
  make_tree_part(const Subdomain<dim> &subdomain);

  /** This process's part of a mesh, or null if it has no cell of it. */
  template <int dim>
  std::shared_ptr<const Part<dim>>
  make_mesh_part(const Subdomain<dim>            &mesh,
                 const AffineConstraints<double> &hanging_nodes);

  /**
   * Which process has what. Meshes come distributed, and adaptive spaces are
   * dealt out whole. The layers of cells of all uniform spaces are put in one
   * row, which is cut into parts of equal cost, so a process has whole
   * subdomains and at most two slabs of others.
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
      unsigned int begin;
      unsigned int end;
    };

    Distribution(const Communicator                &communicator,
                 const std::vector<Subdomain<dim>> &subdomains);

    /**
     * This process's part of subdomain s, if that is a uniform space and it has
     * one.
     */
    const Share *
    own_share(unsigned int s) const;

    /** This process's parts on the levels that these subdomains have. */
    Parts<dim>
    parts_on(const std::vector<Subdomain<dim>> &subdomains) const;

    /** One of the sets of all those parts, in the coupling's numbering. */
    IndexSet
    collect_dofs(const std::vector<Subdomain<dim>> &subdomains,
                 IndexSet Part<dim>::*set) const;

    /** The material ids of all subdomains. Collective. */
    std::set<types::material_id>
    material_ids() const;

    Communicator communicator;
    /** For each subdomain, by ascending rank. */
    std::vector<std::vector<Share>> shares;
    /** This process's parts, on the subdomains' own levels. */
    Parts<dim> parts;
    /** For each mesh, in its own numbering. */
    std::vector<AffineConstraints<double>> hanging_nodes;
    /** For each space on several processes, a copy that meshes our layers. */
    std::map<const Space<dim> *, Space<dim>> local_parts;

  private:
    void
    cut_spaces(const std::vector<Subdomain<dim>> &subdomains);

    void
    deal_out_trees(const std::vector<Subdomain<dim>> &subdomains);
  };
} // namespace dealii::Wavelets::internal

#endif
