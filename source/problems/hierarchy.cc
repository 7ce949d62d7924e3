#include "basis/semiorthogonal.h"
#include "problems/anchors.h"
#include "problems/coarsening.h"
#include "problems/diagonalisation.h"
#include "problems/hierarchy.h"
#include "problems/multilevel.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** Throws unless the preconditioners can be used on these subdomains. */
    template <int dim>
    MeshLevels
    check_options(const CouplingState<dim> &state,
                  const PreconditionerType  type,
                  const MeshPreconditioner  on_meshes)
    {
      MeshLevels mesh_levels;
      for (unsigned int s = 0; s < state.subdomains.size(); ++s)
        if (const Subdomain<dim> &subdomain = state.subdomains[s];
            subdomain.grid)
          {
            const std::size_t n_shares =
              state.get_distribution().shares[s].size();
            AssertThrow(type != PreconditionerType::wavelet_scaling ||
                          n_shares == 1,
                        ExcInvalidInput("The preconditioner 'wavelet scaling' "
                                        "needs each box on one process, but ",
                                        subdomain.name,
                                        " is on ",
                                        n_shares,
                                        ". Use the V-cycle or BPX."));
          }
        else if (!subdomain.tree && on_meshes == MeshPreconditioner::bpx)
          {
            AssertThrow(dim == 2 && state.communicator.is_serial() &&
                          subdomain.n_components == 1,
                        ExcInvalidInput(
                          "The mesh preconditioner BPX works for scalar "
                          "equations in 2D on one process. Use AMG."));
            if constexpr (dim == 2)
              add_mesh_levels(*subdomain.dof_handler,
                              subdomain.first_index,
                              mesh_levels);
          }
      return mesh_levels;
    }

    /**
     * The most unknowns that are worth factorising, if only splines are left to
     * coarsen.
     */
    constexpr double
    cheap_factorisation(const unsigned int dim)
    {
      return dim == 2 ? 100000 : 20000;
    }

    /**
     * AMG is made for meshes and adaptive spaces; with uniform splines alone,
     * factorising pays for longer. For waves and strong convection AMG fails,
     * so all that is affordable is factorised.
     */
    template <int dim>
    double
    largest_factorisation(const CouplingState<dim> &state,
                          const bool                defeats_amg)
    {
      double n_mesh_dofs = 0;
      for (const Subdomain<dim> &subdomain : state.subdomains)
        if (subdomain.space == nullptr)
          n_mesh_dofs += subdomain.n_dofs;
        else if (subdomain.tree && Utilities::MPI::job_supports_mpi())
          n_mesh_dofs += subdomain.n_active_dofs();
      return defeats_amg                            ? (dim == 2 ? 1e6 : 6e4) :
             n_mesh_dofs > (dim == 2 ? 5000 : 3000) ? 0 :
                                                      cheap_factorisation(dim);
    }

    /**
     * AMG copes with a system of equations only if it knows the nodes and the
     * rigid motions, and if the elements are linear.
     */
    template <int dim>
    void
    describe_components(const DiscreteForm<dim>           &problem,
                        const std::vector<Subdomain<dim>> &subdomains,
                        const std::size_t                  size,
                        CoarseSolver::AdditionalData      &data)
    {
      SparseInverse::Components &components = data.components;
      const auto                 motions =
        RigidMotion<dim>::basis(*problem.state, problem.form);
      components.count = problem.form.n_components;
      components.modes.assign(motions.size(), std::vector<double>(size));
      for_each_part(
        problem.state->get_distribution().parts_on(subdomains),
        [&](unsigned int, const Part<dim> &part, const unsigned int offset) {
          for (std::size_t m = 0; m < motions.size(); ++m)
            part.interpolate({&motions[m], "A rigid motion"},
                             components.modes[m].data() + offset);
          for (const unsigned int number :
               part.number_by_nodes(components.count))
            components.node_numbers.push_back(components.count * offset +
                                              number);
          for (const auto &[row, column, weight] : part.linear_interpolation())
            data.linear_interpolation.push_back(
              {offset + row, offset + column, weight});
        });
    }

    /** A level of a problem. */
    template <int dim>
    struct Stage
    {
      const Discretisation<dim>               &discretisation;
      SubdomainOperators                       operators;
      std::shared_ptr<const ConstrainedSystem> system;
    };

    /** The cycle that smooths point by point, from a stage down. */
    template <int dim>
    MultilevelCycle
    make_pointwise_cycle(const DiscreteForm<dim>     &problem,
                         const Stage<dim>            &top,
                         const Character             &character,
                         const PreconditionerType     type,
                         CoarseSolver::AdditionalData data)
    {
      const CouplingState<dim> &state = *problem.state;
      std::vector<std::shared_ptr<const ConstrainedSystem>> systems = {
        top.system};
      Coarsening<dim>                    coarsening(top.discretisation,
                                 problem.choice,
                                 coefficient_ratios(top.discretisation,
                                                    problem.form));
      SubdomainOperators                 parts = top.operators;
      std::shared_ptr<ConstrainedSystem> coarsest;
      // Only the wavelet subdomains decide when to stop, since meshes are not
      // coarsened.
      const auto wavelets_of = [&](SubdomainOperators operators) {
        for (unsigned int s = 0; s < operators.size(); ++s)
          if (!state.subdomains[s].grid)
            operators[s].blocks.clear();
        return extremes_of(operators, state.communicator);
      };
      for (Character present = wavelets_of(parts);;
           present           = wavelets_of(parts))
        {
                    // A coarser level would misplace the waves, or need artificial
          // diffusion. Both spoil its correction, so they are put off to a
          // direct solver where that is cheap.
          const double n_dofs          = coarsening.discretisation().n_dofs;
          const double affordable      = largest_factorisation(state, true);
          const bool   needs_diffusion = present.peclet > 0.51;
          if ((present.phase_error > 1e-3 && n_dofs <= affordable) ||
              (needs_diffusion &&
               n_dofs <= (present.peclet > 2 ? affordable :
                                                         cheap_factorisation(dim) / 5)) ||
              !coarsening.step())
            break;
          parts    = coarsen_operators(state.get_distribution(),
                                    coarsening.discretisation().subdomains,
                                    parts,
                                    needs_diffusion);
          coarsest = problem.make_system(coarsening.discretisation(),
                                         coarsening.slave_choice(),
                                         parts,
                                         true);
          systems.push_back(coarsest);
        }
      if (coarsest)
        for (auto &block : coarsest->blocks)
          block.is_thin = coarsening.is_thin(block.subdomain);

      data.largest_factorisation = largest_factorisation(
        state, character.phase_error > 0 || character.peclet > 1.01);
      if (problem.form.n_components > 1 &&
          coarsening.discretisation().n_dofs > data.largest_factorisation)
        {
          describe_components(problem,
                              coarsening.discretisation().subdomains,
                              systems.back()->size(),
                              data);
          // AMG is slower on a system, so factorising pays beside large meshes
          // too.
          data.largest_factorisation =
            std::max(data.largest_factorisation, dim == 2 ? 60000. : 6000.);
        }
      return make_coupled_cycle<dim>(systems, type, data);
    }

    /** What decides how the finest level is treated. */
    struct Structure
    {
      unsigned int highest_order = 0;
      bool         is_graded     = false;
      bool         has_others    = false;
      /**
       * Whether a subdomain with splines has unknowns on its sides, or there
       * are other subdomains or an exterior.
       */
      bool has_skeleton = false;
      /**
       * Whether the operators on splines are Kronecker sums of mass and
       * stiffness.
       */
      bool is_separable = true;
      /** Whether the equation is scalar, without wind or waves. */
      bool is_diffusion = true;
      /** Whether the coefficients allow weighted rules. */
      bool is_smooth = true;
      /**
       * Whether a coefficient or a map varies within a subdomain with splines.
       */
      bool has_fields = false;
    };

    template <int dim>
    Structure
    find_structure(const DiscreteForm<dim> &problem, const Character &character)
    {
      Structure                  found;
      const Discretisation<dim> &finest = problem.state->get_discretisation();
      for (unsigned int s = 0; s < finest.subdomains.size(); ++s)
        if (const auto &grid = finest.subdomains[s].grid;
            grid && grid->has_splines())
          {
            found.highest_order = std::max(found.highest_order, grid->order);
            found.is_graded     = found.is_graded || !grid->is_uniform();
            if (const auto *block = wavelet_block<dim>(problem.operators[s]))
              {
                const SampledForm<dim> &form = *block->form;
                found.has_fields = found.has_fields || !form.fields.empty();
                found.is_smooth =
                  found.is_smooth && (form.fields.empty() || form.is_weighted);
                for (const FormTerm &term : form.terms)
                  found.is_separable = found.is_separable &&
                                       term.test == term.trial &&
                                       term.datum == form.constant;
              }
          }
        else
          found.has_others = true;
      found.has_skeleton = found.has_others || !finest.interfaces.empty() ||
                           problem.open_boundary != nullptr;
      for (const auto &piece : finest.pieces)
        for (const types::boundary_id id : piece.boundary_ids)
          for (unsigned int c = 0; c < problem.form.n_components; ++c)
            found.has_skeleton =
              found.has_skeleton || !is_dirichlet(problem.form, id, c);
      found.is_separable =
        !problem.state->communicator.any(!found.is_separable);
      found.has_fields   = problem.state->communicator.any(found.has_fields);
      found.is_diffusion = character.wave_number == 0 &&
                           character.peclet == 0 &&
                           problem.form.n_components == 1;
      found.is_smooth = !problem.state->communicator.any(!found.is_smooth);
      return found;
    }

    /**
     * Whether the models of a diffusion problem, which are the nearest
     * operators with constant coefficients, can stand in for the true ones with
     * at most about 40 iterations.
     */
    template <int dim>
    bool
    has_close_models(const DiscreteForm<dim> &problem)
    {
      // A scaled model does not map constants to zero. That costs iterations
      // for each box that is much stiffer than its neighbours.
      const Discretisation<dim> &finest = problem.state->get_discretisation();
      for (const double ratio : coefficient_ratios(finest, problem.form))
        if (std::max(ratio, 1 / ratio) > 10)
          return false;
      const double n_across = std::pow(finest.subdomains.size(), 1. / dim);
      bool         is_close = true;
      for (const auto &part : problem.operators)
        if (const auto *block = wavelet_block<dim>(part))
          is_close = is_close && block->form->variability(n_across) < 30;
      return !problem.state->communicator.any(!is_close);
    }

    /** How the finest level is treated. */
    enum class Method
    {
      /** The cycle with point smoothers starts there. */
      pointwise,
      /** The boxes' models eliminate their interiors. */
      elimination,
      /** Solving those models is a smoother. */
      smoothing
    };

    template <int dim>
    Method
    choose_method(const DiscreteForm<dim> &problem,
                  const Structure         &found,
                  const Character         &character,
                  const PreconditionerType type)
    {
      if (found.highest_order == 0)
        return Method::pointwise;
      const bool is_automatic = type == PreconditionerType::automatic;
      const bool is_asked  = type == PreconditionerType::fast_diagonalisation;
      const bool has_waves = character.wave_number > 0;
      const bool is_alone =
        !found.has_others && problem.open_boundary == nullptr;
      // Point smoothers fail at high orders and on graded knots, and are slow
      // for cubic splines in 3D.
      const bool avoids_points =
        is_asked || found.highest_order > max_biorthogonal_order ||
        found.is_graded ||
        (is_automatic && dim == 3 && found.highest_order == 4 && is_alone &&
         !has_waves && character.peclet == 0);
      const Method otherwise =
        avoids_points ? Method::smoothing : Method::pointwise;
      if (!is_automatic && !is_asked)
        return otherwise;

      // With variable coefficients, the V-cycle needs several costly products
      // in a step, and elimination only one.
      if (!found.is_separable)
        return (avoids_points || (found.has_fields && is_alone)) &&
                   found.is_diffusion && has_close_models(problem) ?
                 Method::elimination :
                 otherwise;
      if (has_waves)
        return avoids_points && !found.has_skeleton ? Method::elimination :
                                                      otherwise;
      if (problem.form.n_components > 1 && found.has_others)
        return otherwise;
      // The V-cycle wins if the sides need an iteration.
      return avoids_points || !found.has_skeleton ? Method::elimination :
                                                    otherwise;
    }

    /**
     * Linear splines on equal cells, which are about `ratio` times as wide as
     * the mean of the problem's unless a slave needs more.
     */
    template <int dim>
    std::unique_ptr<Discretisation<dim>>
    make_linear_level(
      const DiscreteForm<dim>                              &problem,
      const unsigned int                                    ratio,
      std::vector<std::shared_ptr<const WaveletGrid<dim>>> &grids)
    {
      const Discretisation<dim> &finest   = problem.state->get_discretisation();
      const auto                 set_grid = [&](const unsigned int s,
                                const Index<dim>  &fewest) {
        grids[s] = std::make_shared<WaveletGrid<dim>>(
          SplineBasis(2),
          for_each_direction<dim>(
            [&,
             &cells = finest.subdomains[s].grid->cells](const unsigned int d) {
              // Powers of two are nested, within a subdomain and mostly across
              // its sides.
              unsigned int n = grids[s] ? grids[s]->cells[d] : 4;
              while (1.3 * ratio * n < cells[d] ||
                     n < std::min(fewest[d], 4 * cells[d]))
                n *= 2;
              return Knots(n);
            }));
      };
      grids.resize(finest.subdomains.size());
      for (unsigned int s = 0; s < grids.size(); ++s)
        if (finest.subdomains[s].grid &&
            finest.subdomains[s].grid->has_splines())
          set_grid(s, {});
      const auto trial = with_grids(finest, grids);
      for (unsigned int i = 0; i < problem.choice.size(); ++i)
        if (const unsigned int s =
              finest.interfaces[i][problem.choice[i]].subdomain;
            grids[s])
          set_grid(s, trial->fewest_slave_cells(i, problem.choice[i]));
      return with_grids(finest, grids);
    }
  } // namespace

  template <int dim>
  MultilevelCycle
  make_hierarchy(const DiscreteForm<dim> &problem,
                 const Character         &character,
                 const bool               is_symmetric,
                 const PreconditionerType type,
                 const MeshPreconditioner on_meshes)
  {
    const CouplingState<dim>    &state  = *problem.state;
    const Discretisation<dim>   &finest = state.get_discretisation();
    CoarseSolver::AdditionalData data{0,
                                      is_symmetric,
                                      check_options(state, type, on_meshes)};
    for (const Subdomain<dim> &subdomain : state.subdomains)
      data.has_smooth_splines = data.has_smooth_splines ||
                                (subdomain.tree && subdomain.tree->order > 2);
    const std::shared_ptr<const ConstrainedSystem> system =
      problem.open_boundary != nullptr ?
        problem.make_system(finest, problem.choice, problem.operators, true) :
        problem.system;
    const bool is_additive = type == PreconditionerType::bpx ||
                             type == PreconditionerType::wavelet_scaling;
    const PreconditionerType pointwise_type =
      is_additive ? type : PreconditionerType::v_cycle;

    const Structure found  = find_structure(problem, character);
    const Method    method = choose_method(problem, found, character, type);
    if (method == Method::pointwise)
      return make_pointwise_cycle<dim>(problem,
                                       {finest, problem.operators, system},
                                       character,
                                       pointwise_type,
                                       data);

    typename Diagonalisation<dim>::AdditionalData options{
      found.has_skeleton, {}, method == Method::elimination};
    if (!options.has_skeleton && options.eliminates)
      return make_diagonalised_cycle<dim>(
        system, state.get_distribution(), options, nullptr, {}, false, false);

    // Linear splines would misplace short waves and thin layers.
    const bool defeats_levels =
      character.wave_number > 0.1 || character.peclet > 1.01;
    if (defeats_levels &&
        finest.n_dofs *
            std::pow(std::max(1., (found.highest_order - 1) / 3.), dim + 1) <=
          largest_factorisation(state, true))
      {
        data.largest_factorisation = finest.n_dofs;
        return make_coupled_cycle<dim>({system}, pointwise_type, data);
      }

    const auto linear =
      make_linear_level(problem,
                        defeats_levels ? 1 :
                        options.eliminates ||
                            (found.is_diffusion && found.is_smooth) ?
                                         4 :
                                         2,
                        options.coarse_grids);
    Stage<dim> stage{*linear,
                     coarsen_operators(state.get_distribution(),
                                       linear->subdomains,
                                       problem.operators,
                                       character.peclet > 0.51),
                     nullptr};
    stage.system =
      problem.make_system(*linear, problem.choice, stage.operators, true);
    return make_diagonalised_cycle<dim>(
      system,
      state.get_distribution(),
      options,
      stage.system,
      make_pointwise_cycle(problem, stage, character, pointwise_type, data),
      is_additive,
      is_symmetric && character.wave_number == 0);
  }

  template MultilevelCycle
  make_hierarchy(const DiscreteForm<2> &,
                 const Character &,
                 bool,
                 PreconditionerType,
                 MeshPreconditioner);
  template MultilevelCycle
  make_hierarchy(const DiscreteForm<3> &,
                 const Character &,
                 bool,
                 PreconditionerType,
                 MeshPreconditioner);
} // namespace dealii::Wavelets::internal
