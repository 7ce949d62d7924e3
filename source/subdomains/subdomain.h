#ifndef dealii_wavelets_subdomains_subdomain_h
#define dealii_wavelets_subdomains_subdomain_h

#include <dealii_wavelets/base/compatibility.h>
#include <dealii_wavelets/space/space.h>

#include <set>
#include <string>

#include "space/spline_tree.h"
#include "space/wavelet_grid.h"

namespace dealii::Wavelets::internal
{
  /**
   * A uniform space, an adaptive one or a mesh, and its place in a coupled
   * system.
   */
  template <int dim>
  struct Subdomain
  {
    /**
     * Whether this is a level of a preconditioner, and not the user's space.
     */
    bool
    is_coarsened() const
    {
      return grid && !grid->has_functions_of(WaveletGrid<dim>(*space));
    }

    /** The unknowns less those that hang in an adaptive space. */
    std::size_t
    n_active_dofs() const
    {
      return n_dofs - (tree ? n_components * tree->hanging.size() : 0);
    }

    /** The shape and ids of any space. It is null for a mesh. */
    const Space<dim>           *space       = nullptr;
    const Mapping<dim, dim>    *mapping     = nullptr;
    const DoFHandler<dim, dim> *dof_handler = nullptr;

    unsigned int n_components = 1;
    unsigned int n_dofs       = 0;
    unsigned int first_index  = 0;

    /** For messages. */
    std::string name;

    /**
     * The functions of a uniform space, or fewer within a multilevel method. It
     * is null for the others.
     */
    std::shared_ptr<const WaveletGrid<dim>> grid = nullptr;
    /**
     * Tags of a mesh's file that lost to another tag of the same face. A
     * condition may still name them.
     */
    std::set<types::boundary_id> hidden_ids = {};
    /** The functions of an adaptive space. */
    std::shared_ptr<const SplineTree<dim>> tree = nullptr;
    /** What keeps a subdomain alive that the library has made. */
    std::shared_ptr<const void> owner = nullptr;
  };

  /** The boundary id of the parts that an Attachment has claimed. */
  constexpr types::boundary_id attached_id = numbers::invalid_boundary_id;
} // namespace dealii::Wavelets::internal

#endif
