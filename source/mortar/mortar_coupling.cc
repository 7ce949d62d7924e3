
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparsity_tools.h>

#include "base/checks.h"
#include "mortar/coupled_function.h"
#include "mortar/trace.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    template <int dim>
    void
    add_to(std::shared_ptr<const CouplingState<dim>> &state,
           const Subdomain<dim>                      &subdomain)
    {
      std::vector<Subdomain<dim>> subdomains = state->subdomains;
      subdomains.push_back(subdomain);
      state = std::make_shared<CouplingState<dim>>(state->data,
                                                   std::move(subdomains));
    }

    template <int dim>
    unsigned int
    find_first_index(const CouplingState<dim> &state, const void *object)
    {
      const auto subdomain =
        std::find_if(state.subdomains.begin(),
                     state.subdomains.end(),
                     [&](const auto &candidate) {
                       return candidate.space == object ||
                              candidate.dof_handler == object ||
                              candidate.tree.get() == object ||
                              state.is_local_part(candidate, object);
                     });
      AssertThrow(subdomain != state.subdomains.end(),
                  ExcInvalidInput("This subdomain is not part of the coupling. "
                                  "Call add_subdomain() first."));
      return subdomain->first_index;
    }

    template <int dim>
    void
    require_lines(const CouplingState<dim>        &state,
                  const AffineConstraints<double> &constraints)
    {
      const IndexSet &relevant = state.get_relevant_dofs();
      const IndexSet &lines    = constraints.get_local_lines();
      AssertThrow(
        !state.communicator.any(
          lines.size() > 0 &&
          (lines.size() != relevant.size() ||
           (lines & relevant).n_elements() < relevant.n_elements())),
        ExcInvalidInput(
          "The constraints cannot store all lines that the coupling needs. "
          "Initialise them with MortarCoupling::locally_relevant_dofs()."));
    }

    template <int dim>
    void
    require_serial(const CouplingState<dim> &state)
    {
      AssertThrow(state.communicator.is_serial(),
                  ExcInvalidInput("distribute() and condense() need whole "
                                  "vectors, but the coupling has ",
                                  state.communicator.size,
                                  " processes. Use make_constraints()."));
    }

    template <int dim>
    void
    add_boundary_values(const CouplingState<dim>                     &state,
                        const typename Discretisation<dim>::IdFilter &selected,
                        const Function<dim>                          &values,
                        const ComponentMask                          &mask,
                        AffineConstraints<double> &constraints)
    {
      state.get_discretisation();
      const IndexSet &relevant = state.get_relevant_dofs();
      require_lines(state, constraints);
      const CheckedFunction<dim> checked{&values, "Dirichlet values"};
      checked.require_components(state.subdomains[0].n_components);
      require_mask(mask, values.n_components);
      std::map<unsigned int, double> all;
      state.communicator.together([&] {
        for (unsigned int c = 0; c < values.n_components; ++c)
          if (mask[c])
            all.merge(state.get_discretisation(c).boundary_values(selected,
                                                                  checked,
                                                                  relevant));
      });
      for (const auto &[index, value] : all)
        if (!constraints.is_constrained(index))
          add_constraint(constraints, index, {}, value);
    }
  } // namespace

  template <int dim>
  MortarCoupling<dim>::MortarCoupling(const AdditionalData &data)
    : state(std::make_shared<CouplingState<dim>>(data,
                                                 std::vector<Subdomain<dim>>()))
  {}

  template <int dim>
  void
  MortarCoupling<dim>::add_subdomain(const Space<dim> &space)
  {
    add_to<dim>(state,
                {&space,
                 nullptr,
                 nullptr,
                 space.get_additional_data().n_components,
                 static_cast<unsigned int>(space.n_dofs()),
                 0,
                 ""});
  }

  template <int dim>
  void
  MortarCoupling<dim>::add_subdomain(const AdaptiveSpace<dim> &space)
  {
    Subdomain<dim> subdomain;
    subdomain.space = &space.get_coarse_space();
    subdomain.tree  = SplineTree<dim>::of(space);
    subdomain.n_components =
      subdomain.space->get_additional_data().n_components;
    subdomain.n_dofs = space.n_dofs();
    add_to(state, subdomain);
  }

  template <int dim>
  std::vector<typename MortarCoupling<dim>::SubdomainView>
  MortarCoupling<dim>::get_subdomains() const
  {
    std::vector<SubdomainView> views;
    for (const Subdomain<dim> &subdomain : state->subdomains)
      views.push_back({subdomain.tree ? nullptr : subdomain.space,
                       subdomain.tree ? std::optional(SplineTree<dim>::as_space(
                                          subdomain.tree)) :
                                        std::nullopt,
                       subdomain.dof_handler});
    return views;
  }

  template <int dim>
  void
  MortarCoupling<dim>::add_subdomain(const Mapping<dim>    &mapping,
                                     const DoFHandler<dim> &dof_handler)
  {
    AssertThrow(dof_handler.has_active_dofs() &&
                  dof_handler.get_fe_collection().size() == 1,
                ExcInvalidInput(
                  "A mesh needs one finite element on all cells. Call "
                  "distribute_dofs() with it before add_subdomain()."));
    const FiniteElement<dim> &fe = dof_handler.get_fe();
    AssertThrow(fe.is_primitive() && fe.has_support_points() &&
                  fe.n_dofs_per_vertex() == fe.n_components() &&
                  fe.degree < Trace::max_mesh_order,
                ExcInvalidInput(
                  fe.get_name(),
                  " cannot be coupled. Use FE_Q or FE_SimplexP up to degree ",
                  Trace::max_mesh_order - 1,
                  ", or an FESystem of them."));
    AssertThrow(mapping.is_compatible_with(fe.reference_cell()),
                ExcInvalidInput("The mapping does not suit the cells of ",
                                fe.get_name(),
                                ". Use MappingFE for simplices."));
    add_to<dim>(state,
                {nullptr,
                 &mapping,
                 &dof_handler,
                 fe.n_components(),
                 static_cast<unsigned int>(dof_handler.n_dofs()),
                 0,
                 ""});
  }

  template <int dim>
  void
  MortarCoupling<dim>::add_subdomain(const DoFHandler<dim> &dof_handler)
  {
    add_subdomain(get_default_linear_mapping(dof_handler.get_triangulation()),
                  dof_handler);
  }

  template <int dim>
  types::global_dof_index
  MortarCoupling<dim>::n_dofs() const
  {
    return state->n_dofs;
  }

  template <int dim>
  const IndexSet &
  MortarCoupling<dim>::locally_owned_dofs() const
  {
    return state->get_numbering().owned;
  }

  template <int dim>
  const IndexSet &
  MortarCoupling<dim>::locally_relevant_dofs() const
  {
    return state->get_relevant_dofs();
  }

  template <int dim>
  const Space<dim> &
  MortarCoupling<dim>::local_part(const Space<dim> &space) const
  {
    first_index(space);
    const auto &parts = state->get_distribution().local_parts;
    const auto  part  = parts.find(&space);
    return part != parts.end() ? part->second : space;
  }

  template <int dim>
  void
  MortarCoupling<dim>::require_size(const std::size_t size) const
  {
    internal::require_size(size, n_dofs());
  }

  template <int dim>
  types::global_dof_index
  MortarCoupling<dim>::first_index(const Space<dim> &space) const
  {
    return find_first_index(*state, &space);
  }

  template <int dim>
  types::global_dof_index
  MortarCoupling<dim>::first_index(const AdaptiveSpace<dim> &space) const
  {
    return find_first_index(*state, SplineTree<dim>::of(space).get());
  }

  template <int dim>
  types::global_dof_index
  MortarCoupling<dim>::first_index(const DoFHandler<dim> &dof_handler) const
  {
    return find_first_index(*state, &dof_handler);
  }

  template <int dim>
  void
  MortarCoupling<dim>::make_constraints(
    AffineConstraints<double> &constraints) const
  {
    const ConstraintOperator &mortar = state->get_constraints();
    require_lines(*state, constraints);
    const IndexSet &relevant = state->get_relevant_dofs();
    state->communicator.together([&] {
      for (unsigned int c = 0; c < state->subdomains[0].n_components &&
                               constraints.n_constraints() > 0;
           ++c)
        for (unsigned int i = 0;
             i < 2 * state->get_discretisation().interfaces.size();
             ++i)
          for (const auto &[dof, point] :
               state->get_discretisation(c).dofs_within(i / 2, i % 2))
            AssertThrow(!relevant.is_element(dof) ||
                          !constraints.is_constrained(dof),
                        ExcInvalidInput(
                          "The unknown at ",
                          describe(point),
                          " is within an interface, but already constrained. "
                          "Set Dirichlet values with "
                          "MortarCoupling::interpolate_boundary_values(), "
                          "which leaves interfaces out."));
    });

    std::vector<std::pair<types::global_dof_index, double>> entries;
    const auto [slaves, rows] = mortar.matrix(n_dofs());
    for (unsigned int i = 0; i < slaves.size(); ++i)
      {
        entries.clear();
        for (const auto &[column, value] : rows.row(i))
          entries.emplace_back(column, value);
        add_constraint(constraints, slaves[i], entries, 0);
      }

    state->add_hanging_nodes(relevant, constraints);
  }

  template <int dim>
  void
  MortarCoupling<dim>::interpolate_boundary_values(
    const Function<dim>       &values,
    AffineConstraints<double> &constraints) const
  {
    add_boundary_values(
      *state,
      [](const types::boundary_id id) { return id != attached_id; },
      values,
      {},
      constraints);
  }

  template <int dim>
  void
  MortarCoupling<dim>::interpolate_boundary_values(
    const types::boundary_id   boundary_id,
    const Function<dim>       &values,
    AffineConstraints<double> &constraints,
    const ComponentMask       &mask) const
  {
    state->get_discretisation().require_boundary_id(boundary_id);
    add_boundary_values(
      *state,
      [&](const types::boundary_id id) { return id == boundary_id; },
      values,
      mask,
      constraints);
  }

  template <int dim>
  std::map<types::global_dof_index, double>
  MortarCoupling<dim>::boundary_load(const types::boundary_id boundary_id,
                                     const Function<dim>     &flux) const
  {
    state->get_discretisation().require_boundary_id(boundary_id);
    const CheckedFunction<dim> checked{&flux, "Flux"};
    checked.require_components(state->subdomains[0].n_components);
    const IndexSet                           &owned = locally_owned_dofs();
    std::map<types::global_dof_index, double> load;
    state->communicator.together([&] {
      for (unsigned int c = 0; c < flux.n_components; ++c)
        state->get_discretisation(c).add_boundary_load(
          boundary_id,
          checked,
          owned,
          [&](const unsigned int i, const double value) { load[i] += value; });
    });
    return load;
  }

  template <int dim>
  void
  MortarCoupling<dim>::make_sparsity_pattern(
    DynamicSparsityPattern          &pattern,
    const AffineConstraints<double> &constraints) const
  {
    const bool is_serial = state->communicator.is_serial();
    if (pattern.n_rows() != n_dofs() || !is_serial)
      pattern.reinit(n_dofs(),
                     n_dofs(),
                     is_serial ? IndexSet() : locally_relevant_dofs());

    std::vector<types::global_dof_index> indices;
    const auto add_cells = [&](const auto &subdomain) {
      for (const auto &cell : subdomain.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            get_dof_indices(subdomain, cell, indices);
            constraints.add_entries_local_to_global(indices, pattern, false);
          }
    };
    for (const auto &subdomain : state->subdomains)
      if (subdomain.tree)
        {
          if (locally_owned_dofs().is_element(subdomain.first_index))
            add_cells(SplineTree<dim>::as_space(subdomain.tree));
        }
      else if (subdomain.grid)
        {
          require_splines(subdomain.space->get_basis(), "An assembled system");
          add_cells(local_part(*subdomain.space));
        }
      else
        add_cells(*subdomain.dof_handler);
    if (!is_serial)
      SparsityTools::distribute_sparsity_pattern(pattern,
                                                 locally_owned_dofs(),
                                                 state->communicator.handle,
                                                 locally_relevant_dofs());
  }

  template <int dim>
  void
  MortarCoupling<dim>::distribute(Vector<double> &vector) const
  {
    require_size(vector.size());
    require_serial(*state);
    state->get_constraints().distribute(vector.data());
  }

  template <int dim>
  void
  MortarCoupling<dim>::condense(Vector<double> &vector) const
  {
    require_size(vector.size());
    require_serial(*state);
    state->get_constraints().condense(vector.data());
  }

  template <int dim>
  double
  MortarCoupling<dim>::jump_from_owned(Vector<double> owned) const
  {
    return CoupledFunction<dim>(*state, std::move(owned)).max_jump();
  }

  template <int dim>
  Errors
  MortarCoupling<dim>::errors_from_owned(
    Vector<double>       owned,
    const Function<dim> &exact_solution) const
  {
    return CoupledFunction<dim>(*state, std::move(owned))
      .compute_errors(exact_solution);
  }

  template <int dim>
  bool
  MortarCoupling<dim>::contains(const Point<dim> &point) const
  {
    return !state->subdomains.empty() && !state->shapes_at(point).empty();
  }

  template <int dim>
  std::vector<Interface<dim>>
  MortarCoupling<dim>::get_interfaces() const
  {
    return state->get_discretisation().list_interfaces();
  }

  template <int dim>
  double
  MortarCoupling<dim>::value_at(
    const std::function<double(types::global_dof_index)> &coefficient,
    const Point<dim>                                     &point,
    const unsigned int                                    component) const
  {
    const IndexSet &owned  = locally_owned_dofs();
    const auto      shapes = state->shapes_at(point);
    AssertThrow(!shapes.empty(),
                ExcInvalidInput("The point ",
                                describe(point),
                                " is outside the domain. Choose one inside."));
    require_component(component, state->subdomains[0].n_components);
    double sum = 0;
    for (const auto &shape : shapes)
      if (shape.component == component && owned.is_element(shape.dof))
        sum += shape.value * coefficient(shape.dof);
    return state->communicator.sum(sum);
  }

  template class MortarCoupling<2>;
  template class MortarCoupling<3>;
} // namespace dealii::Wavelets
