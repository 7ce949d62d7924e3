#include <deal.II/lac/solver_cg.h>

#include "base/checks.h"
#include "base/stopwatch.h"
#include "problems/mortar_problem.h"
#include "solvers/multilevel.h"

namespace dealii::Wavelets
{
  using namespace internal;

  template <int dim>
  std::array<double, 3>
  DiffusionEquation<dim>::at(const Point<dim> &point) const
  {
    const Coefficients<dim> coefficients(coefficient, reaction);
    return {{coefficients.diffusion(point),
             coefficients.reaction(point),
             CheckedFunction<dim>{right_hand_side, "Right hand side"}(point)}};
  }

  template <int dim>
  MortarSystem<dim>::MortarSystem(const MortarCoupling<dim>    &coupling,
                                  const DiffusionEquation<dim> &equation)
    : problem(std::make_shared<MortarProblem<dim>>(coupling, equation))
  {}

  template <int dim>
  types::global_dof_index
  MortarSystem<dim>::m() const
  {
    return problem->system->size();
  }

  template <int dim>
  types::global_dof_index
  MortarSystem<dim>::n() const
  {
    return m();
  }

  template <int dim>
  void
  MortarSystem<dim>::vmult(Vector<double> &dst, const Vector<double> &src) const
  {
    require_operands(dst, src, m());
    const ConstrainedSystem              &system = *problem->system;
    GrowingVectorMemory<Vector<double>>   memory;
    VectorMemory<Vector<double>>::Pointer function(memory);
    *function = src;
    system.zero_fixed(function->data());
    system.constraints.distribute(function->data());
    system.apply(dst.data(), function->data());
  }

  template <int dim>
  void
  MortarSystem<dim>::Tvmult(Vector<double>       &dst,
                            const Vector<double> &src) const
  {
    vmult(dst, src);
  }

  template <int dim>
  void
  MortarSystem<dim>::compute_right_hand_side(Vector<double> &rhs) const
  {
    Vector<double> load = problem->load();
    problem->system->condense(load.data());
    if (std::any_of(problem->dirichlet_values.begin(),
                    problem->dirichlet_values.end(),
                    [](const auto &entry) { return entry.second != 0; }))
      {
        Vector<double> lifting(m());
        distribute(lifting);
        rhs.reinit(m(), true);
        problem->system->apply(rhs.data(), lifting.data());
        load -= rhs;
      }
    rhs.swap(load);
  }

  template <int dim>
  void
  MortarSystem<dim>::distribute(Vector<double> &solution) const
  {
    require_size(solution.size(), m());
    for (const auto &[index, value] : problem->dirichlet_values)
      solution[index] = value;
    problem->system->constraints.distribute(solution.data());
    for (unsigned int s = 0; s < problem->hanging_nodes.size(); ++s)
      for (const auto &line : problem->hanging_nodes[s].get_lines())
        {
          double *values = solution.data() + problem->system->blocks[s].offset;
          values[line.index] = 0;
          for (const auto &[index, weight] : line.entries)
            values[line.index] += weight * values[index];
        }
  }

  template <int dim>
  MortarPreconditioner<dim>::MortarPreconditioner(
    const MortarSystem<dim> &system,
    const AdditionalData    &data)
    : problem(system.problem)
  {
    std::vector<SplineBasis> bases;
    for (const auto &subdomain : problem->state->subdomains)
      bases.push_back(subdomain.space != nullptr ?
                        subdomain.space->get_basis() :
                        SplineBasis());
    MeshLevels mesh_levels;
    for (const auto &subdomain : problem->state->subdomains)
      if (subdomain.space == nullptr &&
          data.on_meshes == MeshPreconditioner::bpx)
        add_mesh_levels(*subdomain.dof_handler,
                        subdomain.first_index,
                        mesh_levels);
    multilevel = std::make_shared<Multilevel<dim>>(problem->hierarchy(),
                                                   bases,
                                                   data.type,
                                                   mesh_levels);
  }

  template <int dim>
  void
  MortarPreconditioner<dim>::vmult(Vector<double>       &dst,
                                   const Vector<double> &src) const
  {
    require_operands(dst, src, problem->system->size());
    multilevel->vmult(dst.data(), src.data());
    for (const SlaveRelation &relation : problem->system->constraints.relations)
      for (const unsigned int i : relation.slaves)
        dst[i] = 0;
  }

  template <int dim>
  void
  MortarPreconditioner<dim>::Tvmult(Vector<double>       &dst,
                                    const Vector<double> &src) const
  {
    vmult(dst, src);
  }

  template <int dim>
  SolverStatistics
  solve(const MortarCoupling<dim>    &coupling,
        const DiffusionEquation<dim> &equation,
        Vector<double>               &solution,
        const SolverOptions          &options)
  {
    require_tolerance(options.tolerance);
    Stopwatch               stopwatch;
    SolverStatistics        statistics;
    const MortarSystem<dim> system(coupling, equation);
    statistics.setup_seconds = stopwatch.lap();
    Vector<double> rhs;
    system.compute_right_hand_side(rhs);
    statistics.load_seconds = stopwatch.lap();
    const MortarPreconditioner<dim> preconditioner(
      system, {options.preconditioner, options.mesh_preconditioner});
    statistics.setup_seconds += stopwatch.lap();

    // Scaled, so that neither huge nor tiny data leave the range of doubles.
    const double   size = rhs.linfty_norm();
    Vector<double> result(system.m());
    if (size > 0)
      {
        rhs /= size;
        SolverControl                         control(options.max_iterations,
                              options.tolerance * rhs.l2_norm(),
                              false,
                              false);
        PrimitiveVectorMemory<Vector<double>> memory;
        SolverCG<Vector<double>>(control, memory)
          .solve(system, result, rhs, preconditioner);
        statistics.iterations = control.last_step();
        result *= size;
      }
    system.distribute(result);
    solution.swap(result);
    statistics.solve_seconds = stopwatch.lap();
    return statistics;
  }

  template struct DiffusionEquation<2>;
  template class MortarSystem<2>;
  template class MortarPreconditioner<2>;
  template SolverStatistics
  solve(const MortarCoupling<2> &,
        const DiffusionEquation<2> &,
        Vector<double> &,
        const SolverOptions &);
} // namespace dealii::Wavelets
