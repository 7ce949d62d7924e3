

#include <deal.II/base/quadrature_lib.h>

#include "base/memory.h"
#include "problems/anchors.h"
#include "problems/coarsening.h"
#include "problems/mortar_problem.h"
#include "solvers/notes.h"


namespace dealii::Wavelets::internal
{
  namespace
  {


    /** Find most faults in the data before any memory is spent on them. */
    template <int dim>
    void
    sample_data(const Space<dim> &space, const WeakForm<dim> &form)
    {
      // Where the quadrature will be, so that nothing valid is refused.
      const WaveletGrid<dim> grid(space);
      const double           gauss_point = QGauss<1>(grid.order).point(0)[0];
      constexpr unsigned int n_samples   = 8;
      for_each_index(uniform_index<dim>(n_samples + 1), [&](Index<dim> cell) {
        Point<dim> local;
        for (unsigned int d = 0; d < dim; ++d)
          {
            cell[d]  = std::size_t(cell[d]) * (grid.cells[d] - 1) / n_samples;
            local[d] = gauss_point;
          }
        const Point<dim> point =
          unit_to_real(space, grid.unit_point(cell, local));
        std::vector<double> values;
        form.evaluate(point, 0, values);
        for (const Datum<dim> &load : form.loads)
          load.function(point);
      });
    }
  } // namespace


  std::shared_ptr<const Utilities::MPI::Partitioner>
  make_partitioner(const unsigned int size, const Communicator &communicator)
  {
    if (communicator.is_serial())
      return std::make_shared<Utilities::MPI::Partitioner>(size);
    const std::vector<unsigned int> offsets = communicator.offsets(size);
    IndexSet                        own(offsets.back());
    own.add_range(offsets[communicator.rank], offsets[communicator.rank + 1]);
    return std::make_shared<Utilities::MPI::Partitioner>(own,
                                                         communicator.handle);
  }

  double
  memory_to_solve(const unsigned int dim,
                  const double       n_wavelet_dofs,
                  const double       n_mesh_dofs)
  {
    return 100 * n_wavelet_dofs + (dim == 2 ? 1500 : 4000) * n_mesh_dofs;
  }

  template <int dim>
  MortarProblem<dim>::MortarProblem(
    std::shared_ptr<const CouplingState<dim>> coupling,
    const WeakForm<dim>                      &form,
    const std::optional<SlaveChoice>         &slaves)
    : state(std::move(coupling))
    , form(form)
    , times(form.coefficient_times())
  {
    const Discretisation<dim> &discretisation = state->get_discretisation();
    const Distribution<dim>   &distribution   = state->get_distribution();
    const Communicator        &communicator   = state->communicator;
    const auto                &subdomains     = state->subdomains;
    AssertThrow(subdomains[0].n_components == 1,
                ExcInvalidInput(
                  "The diffusion equation is scalar, but the subdomains have ",
                  subdomains[0].n_components,
                  " components. Assemble vector-valued problems with "
                  "make_constraints()."));

    for (const auto &condition : form.conditions)
      discretisation.require_boundary_id(condition.first);


    std::array<double, 2> sizes{};
    for (const auto &subdomain : subdomains)
      {
        sizes[subdomain.space != nullptr ? 0 : 1] += subdomain.n_dofs;
        if (subdomain.space != nullptr)
          sample_data(*subdomain.space, form);
      }
    communicator.require_memory(memory_to_solve(dim, sizes[0], sizes[1]),
                                "A system with " +
                                  std::to_string(state->n_dofs) + " unknowns");

    // Without a reaction term, a problem that nothing holds is refused before
    // any work is done.
    std::vector<double> reactions(subdomains.size(), 0.);
    const bool          has_reaction = !form.data[1].function.is_zero();
    Anchors             anchors =
      has_reaction ? Anchors() : find_anchors(*state, form, reactions);
    choice =
      slaves ? *slaves : state->slave_choice(form.data[0].function.function);
    operators = make_operators(distribution, form);
    if (has_reaction)
      {
        for (unsigned int s = 0; s < subdomains.size(); ++s)
          reactions[s] = operators[s] ? operators[s]->total_reaction() : 0;
        communicator.max(reactions);
        anchors = find_anchors(*state, form, reactions);
      }
    is_floating = anchors.is_floating;

    if (state->is_open)
      exterior_weight = find_exterior_weight();
    system         = make_system(discretisation, choice, operators, false);
    partitioner    = make_partitioner(system->size(), communicator);
    rounding_error = guess_rounding_error(*system, anchors, state->is_open);
    if (rounding_error > 1e-8)
      difference_form = make_difference_form();
  }

  template <int dim>
  std::shared_ptr<const MortarProblem<dim>>
  MortarProblem<dim>::successor() const
  {
    return form.coefficient_times() == times ?
             nullptr :
             std::make_shared<MortarProblem>(state, form, choice);
  }

  template <int dim>
  typename Discretisation<dim>::IdFilter
  MortarProblem<dim>::dirichlet_ids() const
  {
    return
      [this](const types::boundary_id id) { return is_dirichlet(form, id); };
  }

  template <int dim>
  std::vector<std::string>
  MortarProblem<dim>::make_notes() const
  {
    const Discretisation<dim> &discretisation = state->get_discretisation();
    std::vector<std::string>   notes = discretisation.get_openings().notes;
    if (std::none_of(discretisation.pieces.begin(),
                     discretisation.pieces.end(),
                     [&](const auto &piece) {
                       return std::any_of(piece.boundary_ids.begin(),
                                          piece.boundary_ids.end(),
                                          dirichlet_ids());
                     }))
      note_unused_dirichlet_values(form.otherwise.values.function, notes);
    return notes;
  }

  template <int dim>
  DifferenceForm
  MortarProblem<dim>::make_difference_form() const
  {
    // B-splines and finite elements sum to one. Daubechies's functions are
    // orthogonal, so the coefficients of one are their integrals, in units of a
    // cell's volume.
    std::vector<double> one(system->size(), 1.);
    std::vector<double> reaction(system->size(), 0.);
    double              n_entries = 0;
    for (const auto &block : system->blocks)
      if (const auto *matrix =
            dynamic_cast<const WaveletOperator<dim> *>(block.matrix.get()))
        {
          const WaveletGrid<dim> &grid = matrix->grid;
          if (!matrix->form->fields.empty())
            n_entries += grid.size() * std::pow(2 * grid.order - 1, dim);
          if (grid.has_splines())
            continue;
          const Space<dim> &space = *state->subdomains[block.subdomain].space;
          double            cell_volume = space.get_patch().get_box()->volume();
          for (unsigned int d = 0; d < dim; ++d)
            cell_volume /= grid.resolution(d);
          std::fill_n(&one[block.offset], grid.size(), 0.);
          state->get_distribution().parts[block.subdomain]->add_load(
            {nullptr, "One", CheckedFunction<dim>::finite, 1 / cell_volume},
            &one[block.offset]);
        }
    system->numbering->exchange.update(one.data());

    const Communicator &communicator = state->communicator;
    communicator.require_memory(
      3 * sizeof(SparseRows::Entry) * communicator.sum(n_entries),
      "The accurate product that this contrast of stiffness takes");
    communicator.together(
      [&] { add_volume_load(form.data[1].function, reaction.data()); });
    return {system, std::move(one), std::move(reaction)};
  }

  template <int dim>
  std::shared_ptr<ConstrainedSystem>
  MortarProblem<dim>::make_system(const Discretisation<dim> &discretisation,
                                  const SlaveChoice         &slaves,
                                  const SubdomainOperators  &parts,
                                  const bool with_exterior) const
  {
    const Distribution<dim> &distribution = state->get_distribution();
    const auto              &subdomains   = discretisation.subdomains;
    const IndexSet           owned =
      distribution.collect_dofs(subdomains, &Part<dim>::owned);
    const IndexSet on_cells =
      distribution.collect_dofs(subdomains, &Part<dim>::stored);
    auto result          = std::make_shared<ConstrainedSystem>();
    result->n_subdomains = subdomains.size();

    // The numbering is the same with the exterior's terms and without.
    std::vector<std::vector<SparseRows::Triplet>> terms(subdomains.size());
    std::vector<unsigned int>                     also_read;
    const auto add_terms = [&](const types::boundary_id    id,
                               const CheckedFunction<dim> &weight,
                               const bool                  counts) {
      for (const auto &[piece, triplets] :
           discretisation.boundary_mass(id, weight, owned))
        for (const auto &triplet : triplets)
          {
            if (!on_cells.is_element(triplet.column))
              also_read.push_back(triplet.column);
            if (counts)
              terms[discretisation.pieces[piece].subdomain].push_back(triplet);
          }
    };
    state->communicator.together([&] {
      result->constraints = discretisation.make_constraints(slaves, on_cells);
      for (const auto &[id, condition] : form.conditions)
        add_terms(id, condition.robin, true);
      add_terms(
        exterior_id,
        {nullptr, "Exterior", CheckedFunction<dim>::finite, exterior_weight},
        with_exterior);
    });
    for (const SlaveRelation &relation : result->constraints.relations)
      also_read.insert(also_read.end(),
                       relation.inputs.begin(),
                       relation.inputs.end());
    result->numbering   = std::make_shared<LocalNumbering>(state->communicator,
                                                         owned,
                                                         on_cells,
                                                         std::move(also_read));
    const auto localise = [&](unsigned int &index) {
      index = result->numbering->position(index);
    };

    for (SlaveRelation &relation : result->constraints.relations)
      {
        std::for_each(relation.slaves.begin(), relation.slaves.end(), localise);
        std::for_each(relation.inputs.begin(), relation.inputs.end(), localise);
      }
    const Parts<dim> on_level = distribution.parts_on(subdomains);
    unsigned int     offset   = 0;
    for (unsigned int s = 0; s < subdomains.size(); ++s)
      if (parts[s])
        {
          for (auto &term : terms[s])
            {
              localise(term.row);
              localise(term.column);
            }
          result->blocks.push_back(
            {s,
             std::exchange(offset, offset + parts[s]->size()),
             parts[s],
             on_level[s]->own_rows,
             std::move(terms[s])});
        }

    std::vector<unsigned int> &fixed = result->fixed;
    fixed = discretisation.boundary_dofs(dirichlet_ids(), owned);
    for (unsigned int s = 0; s < distribution.hanging_nodes.size(); ++s)
      for (const auto &line : distribution.hanging_nodes[s].get_lines())
        if (owned.is_element(subdomains[s].first_index + line.index))
          fixed.push_back(subdomains[s].first_index + line.index);
    std::sort(fixed.begin(), fixed.end());
    fixed.erase(std::unique(fixed.begin(), fixed.end()), fixed.end());
    std::for_each(fixed.begin(), fixed.end(), localise);
    return result;
  }

  template <int dim>
  void
  MortarProblem<dim>::add_volume_load(const CheckedFunction<dim> &source,
                                      double                     *load) const
  {
    for (const auto &block : system->blocks)
      {
        state->get_distribution().parts[block.subdomain]->add_load(
          source, load + block.offset);
        block.zero_other_rows(load);
      }
  }

  template <int dim>
  typename MortarProblem<dim>::BoundaryValues
  MortarProblem<dim>::boundary_values() const
  {
    BoundaryValues values;
    state->communicator.together([&] {
      values =
        state->get_discretisation().boundary_values(dirichlet_ids(),
                                                    form.otherwise.values,
                                                    system->numbering->owned);
    });
    return values;
  }

  template <int dim>
  SystemVector
  MortarProblem<dim>::right_hand_side(
    const BoundaryValues &dirichlet_values) const
  {
    const LocalNumbering &numbering = *system->numbering;
    SystemVector          rhs       = zero_vector();
    state->communicator.together([&] {
      for (const Datum<dim> &load : form.loads)
        add_volume_load(load.function, rhs.begin());
      for (const auto &[id, condition] : form.conditions)
        state->get_discretisation().add_boundary_load(
          id,
          condition.flux,
          numbering.owned,
          [&](const unsigned int i, const double value) {
            rhs.local_element(numbering.position(i)) += value;
          });
    });
    system->condense(rhs.begin());
    if (state->communicator.any(
          std::any_of(dirichlet_values.begin(),
                      dirichlet_values.end(),
                      [](const auto &entry) { return entry.second != 0; })))
      {
        SystemVector lifting = zero_vector();
        SystemVector image   = zero_vector();
        distribute(lifting, dirichlet_values);
        vmult(image, lifting);
        rhs -= image;
      }
    return rhs;
  }

  template <int dim>
  void
  MortarProblem<dim>::distribute(SystemVector         &solution,
                                 const BoundaryValues &dirichlet_values) const
  {
    const LocalNumbering &numbering = *system->numbering;
    const auto            entry     = [&](const unsigned int i) -> double                &{
      return solution.local_element(numbering.position(i));
    };
    for (const auto &[index, value] : dirichlet_values)
      entry(index) = value;
    system->distribute(solution.begin());

    const auto &hanging_nodes = state->get_distribution().hanging_nodes;
    for (unsigned int s = 0; s < hanging_nodes.size(); ++s)
      for (const auto &line : hanging_nodes[s].get_lines())
        if (const unsigned int first = state->subdomains[s].first_index;
            numbering.owned.is_element(first + line.index))
          {
            double &value = entry(first + line.index) = 0;
            for (const auto &[index, weight] : line.entries)
              value += weight * entry(first + index);
          }
  }

  template <int dim>
  double
  MortarProblem<dim>::find_exterior_weight() const
  {
    // Outside a circle, mode n has the weight 2 pi n over the perimeter.
    double perimeter = 0;
    state->get_discretisation().add_boundary_load(
      exterior_id,
      {nullptr, "One", CheckedFunction<dim>::finite, 1.},
      complete_index_set(state->n_dofs),
      [&](unsigned int, const double length) { perimeter += length; });
    return numbers::PI / perimeter;
  }

  template <int dim>
  MultilevelCycle
  MortarProblem<dim>::make_preconditioner(
    const PreconditionerType type,
    const MeshPreconditioner on_meshes) const
  {
    const Discretisation<dim> &finest       = state->get_discretisation();
    const Distribution<dim>   &distribution = state->get_distribution();
    MeshLevels                 mesh_levels;
    for (unsigned int s = 0; s < finest.subdomains.size(); ++s)
      if (const Subdomain<dim> &subdomain = finest.subdomains[s];
          subdomain.space != nullptr)
        {
          AssertThrow(type != PreconditionerType::wavelet_scaling ||
                        distribution.shares[s].size() == 1,
                      ExcInvalidInput("The preconditioner 'wavelet scaling' "
                                      "needs each box on one process, but ",
                                      subdomain.name,
                                      " is on ",
                                      distribution.shares[s].size(),
                                      ". Use the V-cycle or BPX."));
        }
      else if (on_meshes == MeshPreconditioner::bpx)
        {
          AssertThrow(dim == 2 && state->communicator.is_serial(),
                      ExcInvalidInput("The mesh preconditioner BPX works in 2D "
                                      "on one process. Use AMG."));
          if constexpr (dim == 2)
            add_mesh_levels(*subdomain.dof_handler,
                            subdomain.first_index,
                            mesh_levels);
        }

    std::vector<std::shared_ptr<const ConstrainedSystem>> systems = {
      state->is_open ? make_system(finest, choice, operators, true) : system};
    Coarsening<dim> coarsening(
      finest, choice, coefficient_ratios(finest, form.data[0].function));
    SubdomainOperators                 parts = operators;
    std::shared_ptr<ConstrainedSystem> coarsest;
    while (coarsening.step())
      {
        parts    = coarsen_operators(distribution,
                                  coarsening.discretisation().subdomains,
                                  parts);
        coarsest = make_system(coarsening.discretisation(),
                               coarsening.slave_choice(),
                               parts,
                               true);
        systems.push_back(coarsest);
      }
    if (coarsest)
      for (auto &block : coarsest->blocks)
        block.is_thin = coarsening.is_thin(block.subdomain);
    return make_coupled_cycle<dim>(systems, type, mesh_levels);
  }

  template class MortarProblem<2>;
  template class MortarProblem<3>;
} // namespace dealii::Wavelets::internal
