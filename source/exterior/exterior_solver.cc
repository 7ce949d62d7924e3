#include <deal.II/lac/solver_gmres.h>
#include <deal.II/lac/solver_minres.h>

#include "base/stopwatch.h"
#include "bem/curve_shape.h"
#include "exterior/exterior_system.h"
#include "problems/user_vectors.h"
#include "solvers/bramble_pasciak.h"
#include "solvers/notes.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    using Blocks = ExteriorSystem::Blocks;

    struct BlockDiagonal
    {
      void
      vmult(Blocks &dst, const Blocks &src) const
      {
        system.precondition(dst.block(0), src.block(0));
        system.precondition_last(dst.block(1), src.block(1));
      }

      const ExteriorSystem &system;
    };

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

      const ExteriorSystem &system;
      mutable Blocks        scratch;
    };

    void
    note_unresolved_curves(const BoundarySpace      &space,
                           std::vector<std::string> &notes)
    {
      for (std::size_t c = 0; c < space.get_curves().size(); ++c)
        if (const double turn =
              CurveShape::of(space.get_curves()[c]).total_turning() /
              space.n_cells();
            turn > numbers::PI)
          notes.push_back(sentence(
            "Curve ",
            c + 1,
            " turns by ",
            turn * 180 / numbers::PI,
            " degrees within each boundary element, which cannot follow such "
            "detail. For an accurate result, raise the level."));
    }

    /** Some points just outside the curves. */
    std::vector<Point<2>>
    points_outside(const BoundarySpace &space)
    {
      std::vector<Point<2>> points;
      for (const Curve &curve : space.get_curves())
        for (unsigned int i = 0; i < 16; ++i)
          {
            const double t = (i + 0.3) / 16;
            points.push_back(curve.point(t) +
                             1e-3 * cross_product_2d(curve.derivative(t)));
          }
      return points;
    }

    template <typename VectorType>
    ExteriorResult<VectorType>
    solve_dirichlet_problem(const ExteriorState        &state,
                            const DiffusionEquation<2> &equation,
                            const SolverOptions        &options)
    {
      bool has_coefficient = false;
      for (const Point<2> &point : points_outside(state.space))
        {
          const auto data = equation.at(point);
          has_coefficient = has_coefficient || data[0] != 1;
          AssertThrow(std::abs(data[1]) + std::abs(data[2]) < 1e-8 &&
                        equation.flux_conditions.empty(),
                      ExcInvalidInput(
                        "Without a mesh or box, only 'Dirichlet values' can "
                        "be given, but there is "
                        "a right hand side, reaction or flux condition at ",
                        describe(point),
                        ". Remove it, or cover it with a subdomain."));
        }

      Stopwatch        stopwatch;
      SolverStatistics statistics;
      note_unused_preconditioners(options, statistics.notes);
      note_unresolved_curves(state.space, statistics.notes);
      if (has_coefficient)
        statistics.notes.emplace_back(
          "'Coefficient' is ignored, since there is no mesh or box. Outside "
          "the curves it is 1.");
      TraceData data;
      data.trace = equation.dirichlet_values != nullptr ?
                     state.space.project_trace(*equation.dirichlet_values) :
                     Vector<double>(state.space.n_dofs());
      data.integrals =
        CellDifference::integral(state.space.n_cells()).apply(data.trace);
      statistics.load_seconds = stopwatch.lap();

      const Result<>   flux = state.flux_equation.solve(data, options);
      ExteriorSolution outside =
        state.flux_equation.make_solution(std::move(data), flux.coefficients);
      statistics.iterations    = flux.statistics.iterations;
      statistics.solve_seconds = stopwatch.lap();
      return {VectorType(), outside, statistics, statistics.solve_seconds};
    }
  } // namespace

  template <typename VectorType, int dim>
  ExteriorResult<VectorType>
  solve(const ExteriorCoupling<dim>  &coupling,
        const DiffusionEquation<dim> &equation,
        const SolverOptions          &options,
        const KrylovMethod            method)
  {
    require_tolerance(options.tolerance);
    const ExteriorState &state = ExteriorState::of(coupling);
    if (!state.trace)
      return solve_dirichlet_problem<VectorType>(state, equation, options);
    VectorType inside;
    require_kind(*CouplingState<dim>::of(state.interior), inside);

    Stopwatch            stopwatch;
    const ExteriorSystem system(state, equation, options);
    SolverStatistics     statistics;
    statistics.setup_seconds = stopwatch.lap();
    statistics.notes         = system.problem.make_notes();
    note_unresolved_curves(state.space, statistics.notes);
    Blocks values           = system.right_hand_side(statistics.notes);
    statistics.load_seconds = stopwatch.lap();

    const auto solve_blocks = [&](Blocks &solution, const double tolerance) {
      Blocks rhs = solution;
      system.balance(rhs);
      solution = 0;
      // Neither huge nor tiny data may leave the range of doubles.
      const double size = rhs.linfty_norm();
      if (size == 0)
        return 0U;
      rhs /= size;
      SolverControl                 control(options.max_iterations,
                            tolerance * rhs.l2_norm(),
                            false,
                            false);
      PrimitiveVectorMemory<Blocks> memory;
      if (method == KrylovMethod::bramble_pasciak)
        solve_bramble_pasciak(
          system, ResidualNorm::euclidean, solution, rhs, control);
      else if (method == KrylovMethod::gmres)
        SolverGMRES<Blocks>(control,
                            memory,
                            SolverGMRES<Blocks>::AdditionalData(100, true))
          .solve(system, solution, rhs, BlockTriangular{system, rhs});
      else
        {
          const BlockDiagonal preconditioner{system};
          preconditioner.vmult(solution, rhs);
          control.set_tolerance(tolerance * std::sqrt(solution * rhs));
          solution = 0;
          SolverMinRes<Blocks>(control, memory)
            .solve(system, solution, rhs, preconditioner);
        }
      solution *= size;
      return control.last_step();
    };
    statistics.iterations = system.problem.solve_reliably(
      system, values, solve_blocks, options.tolerance, statistics.notes);

    const ExteriorSolution outside = system.finish(values);
    assign_to_user(*system.problem.state, values.block(0).begin(), inside);
    statistics.solve_seconds = stopwatch.lap();
    return {std::move(inside), outside, statistics, system.boundary_seconds};
  }

  template ExteriorResult<>
  solve(const ExteriorCoupling<2> &,
        const DiffusionEquation<2> &,
        const SolverOptions &,
        KrylovMethod);
  template ExteriorResult<DistributedVector>
  solve(const ExteriorCoupling<2> &,
        const DiffusionEquation<2> &,
        const SolverOptions &,
        KrylovMethod);
} // namespace dealii::Wavelets
