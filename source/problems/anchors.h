#ifndef dealii_wavelets_problems_anchors_h
#define dealii_wavelets_problems_anchors_h



#include "mortar/coupling_state.h"
#include "problems/constrained_system.h"

// What holds the solution of a diffusion equation on coupled subdomains, and
// how firmly. All functions are collective.

namespace dealii::Wavelets::internal
{
  /** Whether the outer boundary with this id has Dirichlet values. */
  template <int dim>
  bool
  is_dirichlet(const WeakForm<dim> &form, const types::boundary_id id)
  {
    return id != exterior_id && form.condition(id).fixes(0);
  }

  struct Anchors
  {
    /**
     * The least energy of the constant one on a connected group of subdomains
     * without Dirichlet values. It is zero if that is not known.
     */
    double weakest = std::numeric_limits<double>::infinity();

    /** Whether the exterior is all that would fix the constant. */
    bool is_floating = false;
  };

  /**
   * `reactions` has the integral of the reaction on each subdomain. Throws
   * unless something fixes the constant on every connected part.
   */
  template <int dim>
  Anchors
  find_anchors(const CouplingState<dim>  &state,
               const WeakForm<dim>       &form,
               const std::vector<double> &reactions);

  /**
   * A cheap and generous guess of the relative error that rounding in
   * ConstrainedSystem::apply() causes. It is zero if the problem is no worse
   * than one with constant coefficients on a plump domain.
   */
  double
  guess_rounding_error(const ConstrainedSystem &system,
                       const Anchors           &anchors,
                       bool                     is_open);
} // namespace dealii::Wavelets::internal

#endif
