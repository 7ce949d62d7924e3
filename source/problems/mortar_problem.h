#ifndef dealii_wavelets_problems_mortar_problem_h
#define dealii_wavelets_problems_mortar_problem_h

#include <dealii_wavelets/problems/mortar_system.h>

#include <deal.II/lac/la_parallel_vector.h>

#include "mortar/coupling_state.h"
#include "problems/subdomain_operators.h"
#include "solvers/multilevel.h"

namespace dealii::Wavelets::internal
{
  /**
   * A vector of a ConstrainedSystem. To deal.II, a process owns all that it
   * stores, which gives Krylov methods the products that they need.
   */
  using SystemVector = LinearAlgebra::distributed::Vector<double>;

  /** For vectors with `size` entries on this process. Collective. */
  std::shared_ptr<const Utilities::MPI::Partitioner>
  make_partitioner(unsigned int size, const Communicator &communicator);

  /**
   * A diffusion equation on coupled subdomains, on their own and lower levels.
   * All functions are collective.
   */
  template <int dim>
  class MortarProblem
  {
  public:
    MortarProblem(const MortarCoupling<dim>    &coupling,
                  const DiffusionEquation<dim> &equation);

    /** From a distributed function to its condensed image. */
    void
    vmult(SystemVector &dst, const SystemVector &src) const
    {
      system->apply(dst.begin(), src.begin());
    }

    SystemVector
    zero_vector() const
    {
      return SystemVector(partitioner);
    }

    /** Condensed, and with the Dirichlet values taken into account. */
    SystemVector
    right_hand_side() const;

    /** Fill in all constrained entries. */
    void
    distribute(SystemVector &solution) const;

    /** In it, a Robin term stands in for the exterior. */
    std::shared_ptr<const Multilevel<dim>>
    make_preconditioner(PreconditionerType type,
                        MeshPreconditioner on_meshes) const;

    std::shared_ptr<const CouplingState<dim>> state;
    std::shared_ptr<const ConstrainedSystem>  system;

    /** Whether the exterior is all that would fix the constant. */
    bool is_floating = false;

  private:
    bool
    is_dirichlet(types::boundary_id id) const;

    /** Throws unless something fixes the constant on every connected part. */
    void
    require_unique_solution(const std::vector<double> &has_reaction);

    std::shared_ptr<ConstrainedSystem>
    make_system(const Discretisation<dim> &discretisation,
                const SlaveChoice         &slaves,
                const SubdomainOperators  &parts,
                bool                       with_exterior) const;

    /** Before any constraint but those of hanging nodes. */
    void
    add_load(double *load) const;

    /** A Robin coefficient of the size of the exterior's lowest modes. */
    double
    find_exterior_weight() const;

    DiffusionEquation<dim> equation;
    SlaveChoice            choice;
    SubdomainOperators     operators;
    double                 exterior_weight = 0;
    /** The layout of the vectors. */
    std::shared_ptr<const Utilities::MPI::Partitioner> partitioner;
    /** Of the owned unknowns. */
    std::map<unsigned int, double> dirichlet_values;
  };

  /** A Multilevel for deal.II's Krylov methods. */
  template <int dim>
  struct SystemPreconditioner
  {
    void
    vmult(SystemVector &dst, const SystemVector &src) const
    {
      multilevel->vmult(dst.begin(), src.begin());
    }

    std::shared_ptr<const Multilevel<dim>> multilevel;
  };

  /** The memory that solve() needs, roughly. */
  double
  memory_to_solve(unsigned int dim, double n_wavelet_dofs, double n_mesh_dofs);
} // namespace dealii::Wavelets::internal

#endif
