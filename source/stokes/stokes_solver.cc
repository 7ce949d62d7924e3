#include "base/checked_function.h"
#include "base/checks.h"
#include "base/memory.h"
#include "base/stopwatch.h"
#include "solvers/notes.h"
#include "space/patch_quadrature.h"
#include "stokes/lifting.h"
#include "stokes/stokes_system.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    /** One system for a flow, with the equation divided by the viscosity. */
    template <int dim>
    class FlowProblem
    {
    public:
      /**
       * The flow starts at `start`. The system's shift multiplies `history`.
       */
      FlowProblem(const VelocitySpace<dim>  &space,
                  const StokesSystem<dim>   &system,
                  const StokesEquation<dim> &equation,
                  StokesResult               start,
                  const Vector<double>      &history)
        : pressures(space.get_pressure_space())
        , whole(pressures, SplinePair<dim>::whole)
        , system(system)
        , viscosity(equation.viscosity)
        , flow(std::move(start))
        , load(space.n_dofs())
        , history(history)
        , multiplier(system.pair.pressure.size())
      {
        const CheckedFunction<dim> force{equation.right_hand_side,
                                         "Right hand side"};
        force.require_components(dim);
        flow.statistics       = {};
        flow.statistics.notes = set_boundary_layers(pressures,
                                                    equation.dirichlet_values,
                                                    flow.velocity);
        for (unsigned int c = 0; c < dim; ++c)
          {
            // A gradient must integrate to zero against divergence-free fields,
            // so this takes more points than the order needs.
            const BoxSplines<dim> &box = whole.components[c];
            if (!force.constant_value() || force({}, c) != 0)
              PatchQuadrature<dim>(box, box.orders[c] + 2)
                .add_load({force, c}, load.data() + whole.offsets[c]);
          }
        load /= viscosity;

        if (system.shift > 0)
          {
            whole.pressure
              .tensor_product([&](const unsigned int d) {
                return whole.pressure.gram_matrix(d, 0).trim(1, 0);
              })
              .vmult(multiplier.data(), flow.pressure.data());
            multiplier /= -viscosity;
          }
      }

      StokesResult
      solve(const SolverOptions &options) &&
      {
        note_unused_preconditioners(options, flow.statistics.notes);
        double floor  = system.shift > 0 ? options.tolerance * energy(0) : 0;
        double factor = options.tolerance;
        for (unsigned int pass = 0; pass < 2; ++pass)
          {
            // Scaled, so that neither huge nor tiny data leave the range of
            // doubles.
            BlockVector<double> rhs  = residual();
            const double        size = rhs.linfty_norm();
            if (size == 0)
              break;
            rhs /= size;
            ReductionControl control(
              options.max_iterations, floor / size, factor, false, false);
            add(size, system.solve(std::move(rhs), control));
            flow.statistics.iterations += control.last_step();

            // If the load was mostly a gradient, the velocity is not yet done.
            floor = std::max(options.tolerance * energy(system.shift),
                             1e-15 * size * control.initial_value());
            if (size * control.last_value() <= 10 * floor)
              break;
            factor = 0;
          }
        remove_divergence(pressures, flow.velocity);
        multiplier *= -viscosity;
        flow.pressure = recover_pressure(pressures, std::move(multiplier));
        return std::move(flow);
      }

    private:
      Vector<double>
      apply(const double shift, const Vector<double> &velocity) const
      {
        Vector<double> product(velocity.size());
        for (unsigned int c = 0; c < dim; ++c)
          whole.components[c].laplacian(shift).apply(product.data() +
                                                       whole.offsets[c],
                                                     velocity.data() +
                                                       whole.offsets[c]);
        return product;
      }

      double
      energy(const double shift) const
      {
        Vector<double> scaled = flow.velocity;
        const double   size =
          std::max(scaled.linfty_norm(), std::numeric_limits<double>::min());
        scaled /= size;
        return size * std::sqrt(std::abs(apply(shift, scaled) * scaled));
      }

      BlockVector<double>
      residual() const
      {
        Vector<double> force = apply(0, flow.velocity);
        force.sadd(-1, load);
        if (system.shift > 0)
          {
            // In a short step, the large terms must cancel before they are
            // scaled.
            Vector<double> change = history;
            change -= flow.velocity;
            change *= system.shift;
            for (unsigned int c = 0; c < dim; ++c)
              whole.components[c].mass().vmult(force.data() + whole.offsets[c],
                                               change.data() + whole.offsets[c],
                                               simd::Store::add);
          }

        const SplinePair<dim> &interior = system.pair;
        BlockVector<double>    result(std::vector<types::global_dof_index>{
             static_cast<unsigned int>(interior.pressure.size()),
             static_cast<unsigned int>(interior.n_velocities())});
        interior.pressure.selection().vmult(
          result.block(0).data(), whole.divergence(flow.velocity).data());
        system.add_gradient(result.block(1), multiplier);
        result *= -1;
        for (unsigned int c = 0; c < dim; ++c)
          interior.components[c].selection().vmult(result.block(1).data() +
                                                     interior.offsets[c],
                                                   force.data() +
                                                     whole.offsets[c],
                                                   simd::Store::add);
        return result;
      }

      void
      add(const double factor, BlockVector<double> correction)
      {
        correction *= factor;
        multiplier += correction.block(0);
        for (unsigned int c = 0; c < dim; ++c)
          system.pair.components[c].selection(true).vmult(
            flow.velocity.data() + whole.offsets[c],
            correction.block(1).data() + system.pair.offsets[c],
            simd::Store::add);
      }

      const Space<dim>        &pressures;
      const SplinePair<dim>    whole;
      const StokesSystem<dim> &system;
      double                   viscosity;
      StokesResult             flow;
      Vector<double>           load;
      const Vector<double>    &history;
      Vector<double>           multiplier;
    };

    /**
     * `system` is made anew unless it has the shift that `inertia` asks for.
     */
    template <int dim>
    StokesResult
    solve_flow(const VelocitySpace<dim>                 &space,
               const StokesEquation<dim>                &equation,
               const SolverOptions                      &options,
               const StokesMethod                        method,
               const double                              inertia,
               const Vector<double>                     &history,
               StokesResult                              start,
               std::shared_ptr<const StokesSystem<dim>> &system)
    {
      require_tolerance(options.tolerance);
      AssertThrow(equation.viscosity > 0 && std::isfinite(equation.viscosity),
                  ExcInvalidInput("The viscosity is ",
                                  equation.viscosity,
                                  ". It must be positive."));
      const Space<dim> &pressures = space.get_pressure_space();
      require_memory(memory_for_flow(dim, pressures.n_dofs()),
                     "A flow with " +
                       std::to_string(space.n_dofs() + pressures.n_dofs()) +
                       " unknowns");

      Stopwatch stopwatch;
      if (!system || system->shift != inertia / equation.viscosity)
        system =
          std::make_shared<StokesSystem<dim>>(pressures,
                                              inertia / equation.viscosity,
                                              method);
      const double setup_seconds = stopwatch.lap();
      start.velocity.grow_or_shrink(space.n_dofs());
      FlowProblem<dim> problem(
        space, *system, equation, std::move(start), history);
      const double load_seconds = stopwatch.lap();
      StokesResult result       = std::move(problem).solve(options);
      result.statistics         = {result.statistics.iterations,
                                   setup_seconds,
                                   load_seconds,
                                   stopwatch.lap(),
                                   result.statistics.notes};
      return result;
    }
  } // namespace

  template <int dim>
  StokesResult
  solve(const VelocitySpace<dim>  &space,
        const StokesEquation<dim> &equation,
        const SolverOptions       &options,
        const StokesMethod         method)
  {
    std::shared_ptr<const StokesSystem<dim>> system;
    return solve_flow(space, equation, options, method, 0, {}, {}, system);
  }

  template <int dim>
  StokesStepper<dim>::StokesStepper(const VelocitySpace<dim> &space,
                                    const Vector<double>     &velocity,
                                    const AdditionalData     &data)
    : space(space)
    , data(data)
    , current{velocity, Vector<double>(space.get_pressure_space().n_dofs()), {}}
  {
    require_size(velocity.size(), space.n_dofs());
    AssertThrow(data.time_step > 0 && std::isfinite(data.time_step),
                ExcInvalidInput("The time step is ",
                                data.time_step,
                                ". It must be positive."));
  }

  template <int dim>
  const StokesResult &
  StokesStepper<dim>::advance(const StokesEquation<dim> &equation)
  {
    // The time derivative is inertia * (u - history).
    const bool is_euler = data.scheme == TimeScheme::implicit_euler ||
                          previous_velocity.size() == 0;
    Vector<double> history = current.velocity;
    if (!is_euler)
      history.sadd(4. / 3, -1. / 3, previous_velocity);
    StokesResult next = solve_flow(space,
                                   equation,
                                   data.options,
                                   data.method,
                                   (is_euler ? 1 : 1.5) / data.time_step,
                                   history,
                                   current,
                                   system);
    previous_velocity.swap(current.velocity);
    return current = std::move(next);
  }

  template StokesResult
  solve(const VelocitySpace<2> &,
        const StokesEquation<2> &,
        const SolverOptions &,
        StokesMethod);
  template StokesResult
  solve(const VelocitySpace<3> &,
        const StokesEquation<3> &,
        const SolverOptions &,
        StokesMethod);
  template class StokesStepper<2>;
  template class StokesStepper<3>;
} // namespace dealii::Wavelets
