#include "problems/anchors.h"
#include "problems/coarsening.h"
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
            subdomain.space != nullptr)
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
        else if (on_meshes == MeshPreconditioner::bpx)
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
     * AMG is made for meshes; with splines alone, factorising pays for longer.
     * For waves and strong convection AMG fails, so all that is affordable is
     * factorised.
     */
    template <int dim>
    double
    largest_factorisation(const CouplingState<dim> &state,
                          const bool                defeats_amg)
    {
      double n_mesh_dofs = 0;
      for (const Subdomain<dim> &subdomain : state.subdomains)
        n_mesh_dofs += subdomain.space == nullptr ? subdomain.n_dofs : 0;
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
          for (const unsigned int number : part.number_by_nodes())
            components.node_numbers.push_back(components.count * offset +
                                              number);
          for (const auto &[row, column, weight] : part.linear_interpolation())
            data.linear_interpolation.push_back(
              {offset + row, offset + column, weight});
        });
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

    std::vector<std::shared_ptr<const ConstrainedSystem>> systems = {
      state.is_open ?
        problem.make_system(finest, problem.choice, problem.operators, true) :
        problem.system};
    Coarsening<dim>                    coarsening(finest,
                               problem.choice,
                               coefficient_ratios(finest, problem.form));
    SubdomainOperators                 parts = problem.operators;
    std::shared_ptr<ConstrainedSystem> coarsest;
    // Only the wavelet subdomains decide when to stop, since meshes are not
    // coarsened.
    const auto wavelets_of = [&](SubdomainOperators operators) {
      for (unsigned int s = 0; s < operators.size(); ++s)
        if (state.subdomains[s].space == nullptr)
          operators[s].blocks.clear();
      return extremes_of(operators, state.communicator);
    };
    for (Character present = wavelets_of(parts);; present = wavelets_of(parts))
      {
        // A coarser level would misplace the waves, or need artificial
        // diffusion. Both spoil its correction, so they are put off to a direct
        // solver where that is cheap.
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
