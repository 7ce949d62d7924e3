#ifndef dealii_wavelets_problems_anchors_h
#define dealii_wavelets_problems_anchors_h

#include "problems/discrete_form.h"

// What holds the solution of a form on coupled subdomains, and how firmly. All
// functions are collective.

namespace dealii::Wavelets::internal
{
  /**
   * A function that a form may give no energy: a constant in each component,
   * and for an elastic body a rotation.
   */
  template <int dim>
  class RigidMotion : public Function<dim>
  {
  public:
    /**
     * The translations of all components, and then the rotations about the
     * middle of the subdomains if the form ignores those.
     */
    static std::vector<RigidMotion>
    basis(const CouplingState<dim> &state, const WeakForm<dim> &form);

    double
    value(const Point<dim> &point, const unsigned int component) const override
    {
      return shift[component] +
             (component < dim ? spin[component] * (point - centre) : 0);
    }

    std::vector<double> shift = std::vector<double>(this->n_components);
    /** The gradient of the first `dim` components. */
    Tensor<2, dim> spin;
    Point<dim>     centre;

  private:
    using Function<dim>::Function;
  };

  template <int dim>
  struct Anchors
  {
    /**
     * The least energy of the constant one on a connected group of subdomains
     * without Dirichlet values. It is zero if that is not known.
     */
    double weakest = std::numeric_limits<double>::infinity();

    /** Whether the exterior is all that would fix the constant. */
    bool is_floating = false;

    /** The motions that nothing but the form's mean value fixes. */
    std::vector<RigidMotion<dim>> free_motions = {};
  };

  /**
   * `reactions` has Character::reactions for each subdomain in turn. Throws
   * unless something holds every connected part, or a mean value takes its
   * place.
   */
  template <int dim>
  Anchors<dim>
  find_anchors(const CouplingState<dim>  &state,
               const WeakForm<dim>       &form,
               const std::vector<double> &reactions);

  /**
   * A cheap and generous guess of the relative error that rounding in
   * ConstrainedSystem::apply() causes. It is zero if the problem is no worse
   * than one with constant coefficients on a plump domain. Without an exterior,
   * its coefficient is zero.
   */
  double
  guess_rounding_error(const ConstrainedSystem  &system,
                       const SubdomainOperators &operators,
                       double                    weakest_anchor,
                       double                    exterior_coefficient);
} // namespace dealii::Wavelets::internal

#endif
