#ifndef dealii_wavelets_subdomains_refinement_h
#define dealii_wavelets_subdomains_refinement_h

#include <deal.II/lac/vector.h>

#include "subdomains/subdomain.h"

// Subdomains at other resolutions. The results own what they point to. For a
// distributed mesh, these functions are collective.

namespace dealii::Wavelets::internal
{
  /** The number of active cells, as this process has them. */
  template <int dim>
  std::size_t
  n_cells_of(const Subdomain<dim> &subdomain);

  /** The polynomial degree. */
  template <int dim>
  unsigned int
  degree_of(const Subdomain<dim> &subdomain);

  /** About the largest ratio of two sides of a cell, on this process. */
  template <int dim>
  double
  aspect_ratio_of(const Subdomain<dim> &subdomain);

  /** Whether it can be refined in some places and not in others. */
  template <int dim>
  bool
  refines_locally(const Subdomain<dim> &subdomain);

  /** With all cells halved. */
  template <int dim>
  Subdomain<dim>
  refined_globally(const Subdomain<dim> &subdomain);

  /** An adaptive space with another refinement. */
  template <int dim>
  Subdomain<dim>
  with_refinement(Subdomain<dim>                       subdomain,
                  typename SplineTree<dim>::Refinement refinement);

  /**
   * A mesh in which the cells with a positive `change` are refined, and those
   * with a negative one are coarsened where that is possible: never beyond the
   * user's own cells, which may carry ids that their parents lack, and not
   * among triangles. The changes of other processes' cells may be zero.
   */
  template <int dim>
  Subdomain<dim>
  adapted_mesh(const Subdomain<dim> &mesh, const std::vector<int> &changes);
} // namespace dealii::Wavelets::internal

#endif
