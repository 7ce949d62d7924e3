#include <deal.II/lac/la_parallel_block_vector.h>
#include <deal.II/lac/solver_gmres.h>
#include <deal.II/lac/solver_minres.h>

#include "base/stopwatch.h"
#include "problems/exterior_system.h"
#include "solvers/bramble_pasciak.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    using Blocks = LinearAlgebra::distributed::BlockVector<double>;

    /**
     * The system of an ExteriorTerm with its first row negated, which makes it
     * symmetric. The first process stores x, and all get it whole for the work
     * on the boundary.
     */
    template <int dim>
    struct ExteriorSystem
    {
      void
      vmult(Blocks &dst, const Blocks &src) const
      {
        problem.apply_inside(dst.block(0).begin(), src.block(0).begin());
        dst.block(0) *= -1;
        add_boundary_terms(dst,
                           problem.on_exterior(src.block(0).begin()),
                           src.block(1));
      }

      /** The product with (0, x). */
      void
      last_column(Blocks &dst, const SystemVector &x) const
      {
        dst.block(0) = 0;
        add_boundary_terms(dst, {}, x);
      }

      /** An approximate inverse of A + S. */
      void
      precondition(SystemVector &dst, const SystemVector &src) const
      {
        cycle.apply(dst.begin(), src.begin());
      }

      /** An approximate inverse of V. */
      void
      precondition_last(SystemVector &dst, const SystemVector &src) const
      {

        Stopwatch            stopwatch;
        const Vector<double> image = term.precondition(whole(src));
        std::copy_n(image.begin(), dst.locally_owned_size(), dst.begin());
        count(stopwatch);
      }

      double
      lower_bound() const
      {
        Stopwatch    stopwatch;
        const double bound = term.lower_bound();
        count(stopwatch);
        return bound;
      }

      /** Add to the first block what the boundary gives, and set the second. */
      void
      add_boundary_terms(Blocks               &dst,
                         const Vector<double> &u,
                         const SystemVector   &x) const
      {
        Stopwatch stopwatch;
        const auto [first, second] = term.multiply(u, whole(x));
        std::copy_n(second.begin(),
                    x.locally_owned_size(),
                    dst.block(1).begin());
        problem.add_from_exterior(-1, first, dst.block(0).begin());
        problem.system->zero_fixed(dst.block(0).begin());
        count(stopwatch);
      }

      Vector<double>
      whole(const SystemVector &x) const
      {
        Vector<double> result(x.size());
        std::copy(x.begin(), x.end(), result.begin());
        problem.state->communicator.sum({result.data(), result.size()});
        return result;
      }

      void
      count(Stopwatch &stopwatch) const
      {
        term.nanoseconds += std::llround(1e9 * stopwatch.lap());
      }

      const MortarProblem<dim> &problem;
      const MultilevelCycle    &cycle;
      const ExteriorTerm       &term = *problem.exterior;
    };

    template <int dim>
    struct BlockDiagonal
    {
      void
      vmult(Blocks &dst, const Blocks &src) const
      {
        system.precondition(dst.block(0), src.block(0));
        system.precondition_last(dst.block(1), src.block(1));
      }

      const ExteriorSystem<dim> &system;
    };

    template <int dim>
    struct BlockTriangular
    {
      void
      vmult(Blocks &dst, const Blocks &src) const
      {
        system.precondition_last(dst.block(1), src.block(1));
        system.last_column(scratch, dst.block(1));
        scratch.block(0) -= src.block(0);
        system.precondition(dst.block(0), scratch.block(0));
      }

      const ExteriorSystem<dim> &system;
      mutable Blocks             scratch;
    };
  } // namespace

  template <int dim>
  unsigned int
  solve_with_exterior(const MortarProblem<dim> &problem,
                      const MultilevelCycle    &cycle,
                      SystemVector             &values,
                      const SolverOptions      &options)
  {
    // Neither huge nor tiny data may leave the range of doubles.
    const double size = values.linfty_norm();
    if (size == 0)
      return 0;
    const ExteriorSystem<dim> system{problem, cycle};
    const Communicator       &communicator = problem.state->communicator;
    Blocks                    rhs(2);
    rhs.block(0) = values;
    rhs.block(1).reinit(communicator.make_partitioner(
      communicator.rank == 0 ? system.term.n_unknowns() : 0));
    rhs.collect_sizes();
    rhs /= -size;
    Blocks solution;
    solution.reinit(rhs);

    SolverControl                 control(options.max_iterations,
                          options.tolerance * rhs.l2_norm(),
                          false,
                          false);
    PrimitiveVectorMemory<Blocks> memory;
    if (options.exterior_method == KrylovMethod::gmres ||
        !problem.is_definite())
      SolverGMRES<Blocks>(control,
                          memory,
                          SolverGMRES<Blocks>::AdditionalData(100, true))
        .solve(system, solution, rhs, BlockTriangular<dim>{system, rhs});
    else if (options.exterior_method == KrylovMethod::bramble_pasciak)
      solve_bramble_pasciak(
        system, ResidualNorm::euclidean, solution, rhs, control);
    else
      {
        const BlockDiagonal<dim> preconditioner{system};
        preconditioner.vmult(solution, rhs);
        control.set_tolerance(options.tolerance * std::sqrt(solution * rhs));
        solution = 0;
        SolverMinRes<Blocks>(control, memory)
          .solve(system, solution, rhs, preconditioner);
      }
    values.equ(size, solution.block(0));
    return control.last_step();
  }

  template <int dim>
  void
  balance_sources(const MortarProblem<dim> &problem,
                  SystemVector             &rhs,
                  std::vector<std::string> &notes)
  {
    const auto sum = [](const auto &vector) {
      return vector.mean_value() * static_cast<double>(vector.size());
    };
    const Vector<double> outside = problem.exterior->load();
    SystemVector         sources = rhs;
    problem.add_from_exterior(-1, outside, sources.begin());
    const double excess = sum(rhs);
    const double size   = sources.l1_norm();
    const double noise  = 1e-12 * outside.l1_norm();
    if (std::abs(excess) > noise + 1e-8 * size)
      {
        const double wanted =
          std::abs(sum(outside)) > noise ? -sum(outside) : 0;
        const std::string finding =
          sentence("sources in 'Right hand side' and the fluxes add up to ",
                   excess + wanted);
        AssertThrow(
          std::abs(excess) <= 0.05 * size,
          ExcInvalidInput(
            wanted == 0 ?
              "There is no bounded solution: the " + finding +
                ", and nothing absorbs them. Make them cancel, give their sum "
                "as the net charge, or add an obstacle with Dirichlet values." :
              sentence("The ",
                       finding,
                       ", but the net charge, less that of any floating "
                       "conductors, is ",
                       wanted,
                       ". Make the two agree.")));
        notes.push_back(
          sentence("The ",
                   finding,
                   wanted == 0 ?
                     ", but a bounded solution needs zero" :
                     sentence(", but the net charge asks for ", wanted),
                   ". Each source and sink was changed by ",
                   100 * std::abs(excess) / size,
                   "% to make them ",
                   wanted == 0 ? "cancel." : "agree."));
      }
    if (std::abs(excess) <= 0.05 * size && size > 0)
      for (unsigned int i = 0; i < rhs.locally_owned_size(); ++i)
        rhs.local_element(i) -=
          excess / size * std::abs(sources.local_element(i));
  }

  template decltype(solve_with_exterior<2>) solve_with_exterior<2>;
  template decltype(solve_with_exterior<3>) solve_with_exterior<3>;
  template decltype(balance_sources<2>)     balance_sources<2>;
  template decltype(balance_sources<3>)     balance_sources<3>;
} // namespace dealii::Wavelets::internal
