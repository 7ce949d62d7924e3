#ifndef dealii_wavelets_subdomains_subdomain_h
#define dealii_wavelets_subdomains_subdomain_h

#include <dealii_wavelets/base/compatibility.h>
#include <dealii_wavelets/space/space.h>

#include <set>
#include <string>

#include "space/wavelet_grid.h"

namespace dealii::Wavelets::internal
{
  /** A wavelet subdomain or a mesh, and its place in a coupled system. */
  template <int dim>
  struct Subdomain
  {
    /**
     * Whether this is a level of a preconditioner, and not the user's space.
     */
    bool
    is_coarsened() const
    {
      return space != nullptr &&
             !grid->has_functions_of(WaveletGrid<dim>(*space));
    }

    /** Null for a mesh. */
    const Space<dim>           *space       = nullptr;
    const Mapping<dim, dim>    *mapping     = nullptr;
    const DoFHandler<dim, dim> *dof_handler = nullptr;

    unsigned int n_components = 1;
    unsigned int n_dofs       = 0;
    unsigned int first_index  = 0;

    /** For messages. */
    std::string name;

    /**
     * The space's functions, or fewer within a multilevel method. It is null
     * for a mesh.
     */
    std::shared_ptr<const WaveletGrid<dim>> grid = nullptr;
    /**
     * Tags of a mesh's file that lost to another tag of the same face. A
     * condition may still name them.
     */
    std::set<types::boundary_id> hidden_ids = {};
  };

  /** The boundary id of parts that are coupled to the exterior. */
  constexpr types::boundary_id exterior_id = numbers::invalid_boundary_id;
} // namespace dealii::Wavelets::internal

#endif
