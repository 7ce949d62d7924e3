#ifndef dealii_wavelets_problems_mortar_problem_h
#define dealii_wavelets_problems_mortar_problem_h

#include <dealii_wavelets/problems/mortar_system.h>

#include "mortar/coupling_state.h"
#include "operators/spline_operator.h"
#include "solvers/constrained_system.h"

namespace dealii::Wavelets::internal
{
  /** A diffusion equation on coupled subdomains, on their own and lower levels.
   */
  template <int dim>
  class MortarProblem
  {
  public:
    MortarProblem(const MortarCoupling<dim>    &coupling,
                  const DiffusionEquation<dim> &equation);

    /** The load vector before any constraint but those of hanging nodes. */
    Vector<double>
    load() const;

    /** The systems for a multilevel preconditioner, from `system` downwards. */
    std::vector<std::shared_ptr<const ConstrainedSystem>>
    hierarchy() const;

    std::shared_ptr<const CouplingState<dim>> state;
    std::shared_ptr<const ConstrainedSystem>  system;
    std::map<unsigned int, double>            dirichlet_values;
    /** For each subdomain, in its own numbering. */
    std::vector<AffineConstraints<double>> hanging_nodes;

  private:
    bool
    is_dirichlet(types::boundary_id id) const;

    /** Throws unless something fixes the constant on every connected part. */
    void
    require_unique_solution(const std::vector<bool> &has_reaction) const;

    std::shared_ptr<const ConstrainedSystem>
    make_system(
      const Discretisation                                    &discretisation,
      const SlaveChoice                                       &slaves,
      const std::vector<std::shared_ptr<const LocalOperator>> &operators) const;

    DiffusionEquation<dim> equation;
    SlaveChoice            choice;
  };

  /** The memory that solve() needs, roughly. */
  double
  memory_to_solve(double n_wavelet_dofs, double n_mesh_dofs);
} // namespace dealii::Wavelets::internal

#endif
