#ifndef dealii_wavelets_problems_mortar_problem_h
#define dealii_wavelets_problems_mortar_problem_h

#include <dealii_wavelets/problems/mortar_system.h>

#include "mortar/coupling_state.h"
#include "operators/spline_operator.h"
#include "solvers/constrained_system.h"

namespace dealii::Wavelets::internal
{
  /**
   * A diffusion equation on coupled subdomains, on their own and lower levels.
   */
  template <int dim>
  class MortarProblem
  {
  public:
    MortarProblem(const MortarCoupling<dim>    &coupling,
                  const DiffusionEquation<dim> &equation);

    static const MortarProblem &
    of(const MortarSystem<dim> &system)
    {
      return *system.problem;
    }

    /** The load vector before any constraint but those of hanging nodes. */
    Vector<double>
    load() const;

    /**
     * The systems for a multilevel preconditioner, from `system` downwards. In
     * these a Robin term stands in for the exterior.
     */
    std::vector<std::shared_ptr<const ConstrainedSystem>>
    hierarchy() const;

    std::shared_ptr<const CouplingState<dim>> state;
    std::shared_ptr<const ConstrainedSystem>  system;
    std::map<unsigned int, double>            dirichlet_values;
    /** For each subdomain, in its own numbering. */
    std::vector<AffineConstraints<double>> hanging_nodes;

    /** Whether the exterior is all that would fix the constant. */
    bool is_floating = false;

  private:
    bool
    is_dirichlet(types::boundary_id id) const;

    /** Throws unless something fixes the constant on every connected part. */
    void
    require_unique_solution(const std::vector<bool> &has_reaction);

    std::shared_ptr<const ConstrainedSystem>
    make_system(
      const Discretisation                                    &discretisation,
      const SlaveChoice                                       &slaves,
      const std::vector<std::shared_ptr<const LocalOperator>> &operators,
      double exterior_weight = 0) const;

    /** A Robin coefficient of the size of the exterior's lowest modes. */
    double
    exterior_weight() const;

    DiffusionEquation<dim> equation;
    SlaveChoice            choice;
  };

  /** The memory that solve() needs, roughly. */
  double
  memory_to_solve(double n_wavelet_dofs, double n_mesh_dofs);
} // namespace dealii::Wavelets::internal

#endif
