#include <deal.II/base/quadrature_lib.h>

#include "forms/form_values.h"
#include "problems/discrete_form.h"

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
        for (const auto *list : {&form.data, &form.loads})
          for (const Datum<dim> &datum : *list)
            datum(point, space.get_additional_data().material_id);
      });
    }

    template <int dim>
    double
    find_exterior_weight(const CouplingState<dim> &state)
    {
      // Outside a circle, mode n has the weight 2 pi n over the perimeter.
      // Outside a sphere, the constant has one over the radius.
      double measure = 0;
      state.get_discretisation().add_boundary_load(
        attached_id,
        {nullptr, "One", CheckedFunction<dim>::finite, 1.},
        complete_index_set(state.n_dofs),
        [&](unsigned int, const double part) { measure += part; });
      return dim == 2 ? numbers::PI / measure :
                        std::sqrt(4 * numbers::PI / measure);
    }

    /**
     * Change the constraints from the coupling's numbers to positions on this
     * process.
     */
    void
    localise_constraints(ConstrainedSystem &system)
    {
      const auto localise = [&](std::vector<unsigned int> &indices) {
        for (unsigned int &index : indices)
          index = system.numbering->position(index);
      };
      for (SlaveRelation &relation : system.constraints.relations)
        {
          localise(relation.slaves);
          localise(relation.inputs);
        }
      std::sort(system.fixed.begin(), system.fixed.end());
      system.fixed.erase(std::unique(system.fixed.begin(), system.fixed.end()),
                         system.fixed.end());
      localise(system.fixed);
    }
  } // namespace

  double
  memory_to_solve(const unsigned int dim,
                  const double       n_wavelet_dofs,
                  const double       n_mesh_dofs)
  {
    return 100 * n_wavelet_dofs + (dim == 2 ? 1500 : 4000) * n_mesh_dofs;
  }

  double
  memory_for_row(const unsigned int dim, const unsigned int order)
  {
    return 100 * std::pow(2 * order - 1, dim);
  }

  template <int dim>
  void
  require_fitting_form(const CouplingState<dim> &state,
                       const WeakForm<dim>      &form)
  {
    const Discretisation<dim> &discretisation = state.get_discretisation();
    const unsigned int         n              = form.n_components;
    AssertThrow(state.subdomains[0].n_components == n,
                ExcInvalidInput("The equation has ",
                                n,
                                n == 1 ? " component" : " components",
                                ", but the subdomains have ",
                                state.subdomains[0].n_components,
                                ". Set Space::AdditionalData::n_components, "
                                "and give meshes an FESystem of as many."));
    for (const auto &condition : form.conditions)
      discretisation.require_boundary_id(condition.first);

    std::array<double, 2> sizes{};
    double                tree_bytes = 0;
    for (const auto &subdomain : state.subdomains)
      {
        sizes[subdomain.space != nullptr ? 0 : 1] += subdomain.n_dofs;
        if (subdomain.grid)
          sample_data(*subdomain.space, form);
        if (subdomain.tree && !form.is_transient)
          tree_bytes +=
            memory_for_row(dim, subdomain.tree->order) * n * subdomain.n_dofs;
      }
    state.communicator.require_memory(
      memory_to_solve(dim, sizes[0], n * sizes[1]) + tree_bytes,
      "A system with " + std::to_string(state.n_dofs) + " unknowns");
  }

  template <int dim>
  DiscreteForm<dim>::DiscreteForm(
    std::shared_ptr<const CouplingState<dim>> coupling,
    const WeakForm<dim>                      &form,
    const std::optional<SlaveChoice>         &slaves,
    const double                             *solution)
    : state(std::move(coupling))
    , form(form)
    , choice(slaves ? *slaves : state->slave_choice(form))
    , operators(make_operators(state->get_distribution(), form, solution))
    , exterior_weight(open_boundary != nullptr ?
                        open_boundary->coefficient *
                          find_exterior_weight(*state) :
                        0)
  {
    system = make_system(state->get_discretisation(), choice, operators, false);
    partitioner = state->communicator.make_partitioner(system->size());
  }

  template <int dim>
  typename Discretisation<dim>::IdFilter
  DiscreteForm<dim>::dirichlet_ids(const unsigned int component) const
  {
    return [this, component](const types::boundary_id id) {
      return is_dirichlet(form, id, component);
    };
  }

  template <int dim>
  std::shared_ptr<ConstrainedSystem>
  DiscreteForm<dim>::make_system(const Discretisation<dim> &first_component,
                                 const SlaveChoice         &slaves,
                                 const SubdomainOperators  &parts,
                                 const bool                 with_exterior) const
  {
    const Distribution<dim> &distribution = state->get_distribution();
    const auto              &subdomains   = first_component.subdomains;
    const IndexSet           owned =
      distribution.collect_dofs(subdomains, &Part<dim>::owned);
    const IndexSet on_cells =
      distribution.collect_dofs(subdomains, &Part<dim>::stored);
    auto result          = std::make_shared<ConstrainedSystem>();
    result->n_components = form.n_components;

    // The numbering is the same with the exterior's terms and without.
    std::vector<SparseRows::Triplet> terms;
    std::vector<unsigned int>        also_read;
    // An outgoing wave has about the flux i k u, which couples the two parts.
    const auto add_absorption = [&](const Discretisation<dim> &discretisation) {
      const unsigned int part  = discretisation.component;
      const auto         other = discretisation.variant(subdomains, 1 - part);
      const CheckedFunction<dim> weight{nullptr,
                                        "Exterior",
                                        CheckedFunction<dim>::finite,
                                        (part == 0 ? 1 : -1) *
                                          open_boundary->coefficient *
                                          open_boundary->wave_number};
      for (const auto &entry : discretisation.boundary_mass(
             attached_id, weight, owned, other.get()))
        for (const SparseRows::Triplet &triplet : entry.second)
          {
            also_read.push_back(triplet.column);
            if (with_exterior)
              terms.push_back(triplet);
          }
    };
    const auto add_component = [&](const Discretisation<dim> &discretisation) {
      const auto add_terms = [&](const types::boundary_id    id,
                                 const CheckedFunction<dim> &weight,
                                 const bool                  counts) {
        for (const auto &entry :
             discretisation.boundary_mass(id, weight, owned))
          for (const SparseRows::Triplet &triplet : entry.second)
            {
              also_read.push_back(triplet.column);
              if (counts)
                terms.push_back(triplet);
            }
      };
      for (const auto &[id, condition] : form.conditions)
        add_terms(id, condition.robin, true);
      add_terms(
        attached_id,
        {nullptr, "Exterior", CheckedFunction<dim>::finite, exterior_weight},
        with_exterior);
      if (open_boundary != nullptr && open_boundary->wave_number > 0)
        add_absorption(discretisation);
      for (SlaveRelation &relation :
           discretisation.make_constraints(slaves, on_cells).relations)
        {
          also_read.insert(also_read.end(),
                           relation.inputs.begin(),
                           relation.inputs.end());
          result->constraints.relations.push_back(std::move(relation));
        }
      for (const unsigned int i :
           discretisation.boundary_dofs(dirichlet_ids(discretisation.component),
                                        owned))
        result->fixed.push_back(i);
    };
    state->communicator.together([&] {
      add_component(first_component);
      for (unsigned int c = 1; c < form.n_components; ++c)
        if (&first_component == &state->get_discretisation())
          add_component(state->get_discretisation(c));
        else
          add_component(*first_component.variant(subdomains, c));
    });
    for (unsigned int s = 0; s < distribution.hanging_nodes.size(); ++s)
      for (const auto &line : distribution.hanging_nodes[s].get_lines())
        if (owned.is_element(subdomains[s].first_index + line.index))
          result->fixed.push_back(subdomains[s].first_index + line.index);

    for (const Subdomain<dim> &subdomain : subdomains)
      if (subdomain.tree && owned.is_element(subdomain.first_index))
        for (unsigned int c = 0; c < form.n_components; ++c)
          for (const unsigned int k : subdomain.tree->hanging)
            result->fixed.push_back(subdomain.first_index +
                                    c * subdomain.tree->size() + k);

    result->numbering = std::make_shared<LocalNumbering>(state->communicator,
                                                         owned,
                                                         on_cells,
                                                         std::move(also_read));
    localise_constraints(*result);
    result->set_blocks(distribution.parts_on(subdomains), parts);
    for (auto [row, column, value] : terms)
      {
        const unsigned int position = result->numbering->position(row);
        const auto         next =
          std::partition_point(result->blocks.begin(),
                               result->blocks.end(),
                               [&](const auto &block) {
                                 return block.offset <= position;
                               });
        std::prev(next)->boundary_terms.push_back(
          {position, result->numbering->position(column), value});
      }
    return result;
  }

  template <int dim>
  ConstrainedSystem
  DiscreteForm<dim>::other_matrix(const WeakForm<dim> &other) const
  {
    ConstrainedSystem result = *system;
    result.set_blocks(state->get_distribution().parts,
                      make_operators(state->get_distribution(), other));
    return result;
  }

  template <int dim>
  template <typename Integrate>
  void
  DiscreteForm<dim>::integrate_on_parts(const Integrate &integrate,
                                        double          *load) const
  {
    state->communicator.together([&] {
      for_each_part(state->get_distribution().parts,
                    [&](unsigned int,
                        const Part<dim>  &part,
                        const std::size_t offset) {
                      integrate(part, offset);
                      part.condense(load + offset);
                    });
    });
    for (const ConstrainedSystem::Block &block : system->blocks)
      block.zero_other_rows(load);
  }

  template <int dim>
  void
  DiscreteForm<dim>::add_volume_load(const Datum<dim> &source,
                                     double           *load) const
  {
    integrate_on_parts(
      [&](const Part<dim> &part, const std::size_t offset) {
        part.add_load(source, load + offset);
      },
      load);
  }

  template <int dim>
  void
  DiscreteForm<dim>::add_nonlinear_load(const double *solution,
                                        double       *load) const
  {
    if (!form.nonlinear_terms.empty())
      integrate_on_parts(
        [&](const Part<dim> &part, const std::size_t offset) {
          part.for_each_cell(
            [own    = load + offset,
             values = FormValues<dim>(form, solution + offset)](
              CellValues<dim> &cell) mutable {
              values.reinit(cell);
              values.add_nonlinear_load(own);
            });
        },
        load);
  }

  template <int dim>
  SystemVector
  DiscreteForm<dim>::loads() const
  {
    const LocalNumbering &numbering = *system->numbering;
    SystemVector          result    = zero_vector();
    for (const Datum<dim> &source : form.loads)
      add_volume_load(source, result.begin());
    for (const auto &[point, load] : form.point_loads)
      {
        const auto shapes = state->shapes_at(point);
        AssertThrow(!shapes.empty(),
                    ExcInvalidInput("The point load at ",
                                    describe(point),
                                    " is outside the domain. Move it inside."));
        for (const auto &shape : shapes)
          if (const double value = load(point, shape.component);
              numbering.owned.is_element(shape.dof))
            result.local_element(numbering.position(shape.dof)) +=
              shape.value * value;
      }
    // This passes the loads of hanging nodes on to their neighbours.
    if (!form.point_loads.empty())
      integrate_on_parts([](const Part<dim> &, std::size_t) {}, result.begin());
    state->communicator.together([&] {
      for (const auto &[id, condition] : form.conditions)
        for (unsigned int c = 0; c < form.n_components; ++c)
          if (!condition.fixes(c) &&
              !(condition.flux.is_zero() && condition.pressure.is_zero()))
            state->get_discretisation(c).add_boundary_load(
              id,
              condition.flux,
              numbering.owned,
              [&](const unsigned int i, const double value) {
                result.local_element(numbering.position(i)) += value;
              },
              condition.pressure);
    });
    if (exterior != nullptr)
      {
        add_from_exterior(1, exterior->sources(), result.begin());
        add_from_exterior(1, exterior->load(), result.begin());
      }
    return result;
  }

  template <int dim>
  void
  DiscreteForm<dim>::multiply(double *dst, const double *src) const
  {
    system->multiply(dst, src);
    if (exterior != nullptr)
      add_from_exterior(1, exterior->apply(on_exterior(src)), dst);
  }

  template <int dim>
  Vector<double>
  DiscreteForm<dim>::on_exterior(const double *function) const
  {
    const auto values = system->numbering->collect(exterior->dofs, function);
    return Vector<double>(values.begin(), values.end());
  }

  template <int dim>
  void
  DiscreteForm<dim>::add_from_exterior(const double          factor,
                                       const Vector<double> &load,
                                       double               *dst) const
  {
    const LocalNumbering &numbering = *system->numbering;
    for (unsigned int i = 0; i < load.size(); ++i)
      if (numbering.owned.is_element(exterior->dofs[i]))
        dst[numbering.position(exterior->dofs[i])] += factor * load[i];
  }

  template <int dim>
  typename DiscreteForm<dim>::BoundaryValues
  DiscreteForm<dim>::boundary_values() const
  {
    // Where parts of the boundary meet, the lowest id counts, and the unnamed
    // ones come last.
    BoundaryValues values;
    state->communicator.together([&] {
      for (unsigned int c = 0; c < form.n_components; ++c)
        {
          const auto add =
            [&](const typename WeakForm<dim>::Condition &condition) {
              if (condition.fixes(c))
                values.merge(state->get_discretisation(c).boundary_values(
                  [&](const types::boundary_id id) {
                    return id != attached_id &&
                           &form.condition(id, c) == &condition;
                  },
                  condition.values,
                  system->numbering->owned));
            };
          for (const auto &entry : form.conditions)
            add(entry.second);
          add(form.otherwise);
        }
    });
    return values;
  }

  template <int dim>
  SystemVector
  DiscreteForm<dim>::interpolate(const CheckedFunction<dim> &function) const
  {
    SystemVector result = zero_vector();
    state->communicator.together([&] {
      for_each_part(state->get_distribution().parts,
                    [&](unsigned int,
                        const Part<dim>  &part,
                        const std::size_t offset) {
                      part.interpolate(function, result.begin() + offset);
                    });
    });
    system->numbering->exchange.update(result.begin());
    return result;
  }

  template <int dim>
  void
  DiscreteForm<dim>::distribute(SystemVector         &solution,
                                const BoundaryValues &dirichlet_values) const
  {
    for (const auto &[index, value] : dirichlet_values)
      solution.local_element(system->numbering->position(index)) = value;
    system->distribute(solution.begin());
    for_each_part(state->get_distribution().parts,
                  [&](unsigned int,
                      const Part<dim>  &part,
                      const std::size_t offset) {
                    part.distribute(solution.begin() + offset);
                  });
  }

  template class DiscreteForm<2>;
  template class DiscreteForm<3>;
  template void
  require_fitting_form(const CouplingState<2> &, const WeakForm<2> &);
  template void
  require_fitting_form(const CouplingState<3> &, const WeakForm<3> &);
} // namespace dealii::Wavelets::internal
