#include <dealii_wavelets/space/tools.h>

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>

#include "base/checks.h"
#include "mortar/coupling_state.h"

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
                              candidate.dof_handler == object;
                     });
      AssertThrow(subdomain != state.subdomains.end(),
                  ExcInvalidInput("This subdomain is not part of the coupling. "
                                  "Call add_subdomain() first."));
      return subdomain->first_index;
    }

    template <int dim>
    void
    add_boundary_values(const CouplingState<dim>       &state,
                        const Discretisation::IdFilter &selected,
                        const Function<dim>            &values,
                        const ComponentMask            &mask,
                        AffineConstraints<double>      &constraints)
    {
      state.get_layout();
      const CheckedFunction<dim> checked{&values, "Dirichlet values"};
      checked.require_components(state.subdomains[0].n_components);
      require_mask(mask, values.n_components);
      for (unsigned int c = 0; c < values.n_components; ++c)
        if (mask[c])
          for (const auto &[index, value] :
               state.get_discretisation(c).boundary_values(selected, checked))
            if (!constraints.is_constrained(index))
              add_constraint(constraints, index, {}, value);
    }

    /**
     * The first mesh cell that holds a point, and the point on its reference
     * cell.
     */
    template <int dim>
    std::optional<
      std::pair<typename DoFHandler<dim>::active_cell_iterator, Point<dim>>>
    locate(const Subdomain<dim> &mesh, const Point<dim> &point)
    {
      for (const auto &cell : mesh.dof_handler->active_cell_iterators())
        if (cell->vertex(0).distance(point) <= 1.5 * cell->diameter())
          try
            {
              const Point<dim> unit_point =
                mesh.mapping->transform_real_to_unit_cell(cell, point);
              if (cell->reference_cell().contains_point(unit_point, 1e-6))
                return std::pair(cell, unit_point);
            }
          catch (const typename Mapping<dim>::ExcTransformationFailed &)
            {
              // The point is far outside this cell.
            }
      return std::nullopt;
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
  MortarCoupling<dim>::add_subdomain(const Mapping<dim>    &mapping,
                                     const DoFHandler<dim> &dof_handler)
  {
    AssertThrow(dof_handler.has_active_dofs() &&
                  dof_handler.get_fe_collection().size() == 1,
                ExcInvalidInput(
                  "A mesh needs one finite element on all cells. Call "
                  "distribute_dofs() with it before add_subdomain()."));
    AssertThrow(dof_handler.n_locally_owned_dofs() == dof_handler.n_dofs(),
                ExcInvalidInput("The mortar coupling is serial, but a mesh is "
                                "distributed. Run on one process."));
    const FiniteElement<dim> &fe = dof_handler.get_fe();
    AssertThrow(fe.is_primitive() && fe.has_support_points() &&
                  fe.n_dofs_per_vertex() == fe.n_components() &&
                  fe.degree < Trace::n_powers,
                ExcInvalidInput(
                  fe.get_name(),
                  " cannot be coupled. Use FE_Q or FE_SimplexP up to degree ",
                  Trace::n_powers - 1,
                  ", or an FESystem of them."));
    AssertThrow(mapping.is_compatible_with(fe.reference_cell()),
                ExcInvalidInput("The mapping does not suit the cells of ",
                                fe.get_name(),
                                ". Use MappingFE for triangles."));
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
    for (unsigned int c = 0; c < state->subdomains[0].n_components; ++c)
      for (const auto &interface : state->get_layout().interfaces)
        for (unsigned int which = 0; which < 2; ++which)
          {
            const Trace &trace =
              *state->get_discretisation(c).traces[interface.sides[which]];
            const auto [first, end] =
              trace.functions_within(interface.intervals[which]);
            for (unsigned int k = first; k < end; ++k)
              AssertThrow(!constraints.is_constrained(trace.dofs[k]),
                          ExcInvalidInput(
                            "The unknown at ",
                            describe(trace.control_points[k]),
                            " is within an interface, but already constrained. "
                            "Set Dirichlet values with "
                            "MortarCoupling::interpolate_boundary_values(), "
                            "which leaves interfaces out."));
          }

    std::vector<std::pair<types::global_dof_index, double>> entries;
    const auto [slaves, rows] = mortar.matrix(n_dofs());
    for (unsigned int i = 0; i < slaves.size(); ++i)
      {
        entries.clear();
        for (const auto &[column, value] : rows.row(i))
          entries.emplace_back(column, value);
        add_constraint(constraints, slaves[i], entries, 0);
      }

    for (const auto &subdomain : state->subdomains)
      {
        AffineConstraints<double> hanging =
          state->hanging_node_constraints(subdomain);
        hanging.shift(subdomain.first_index);
        for (const auto &line : hanging.get_lines())
          if (!constraints.is_constrained(line.index))
            add_constraint(constraints, line.index, line.entries, 0);
      }
  }

  template <int dim>
  void
  MortarCoupling<dim>::interpolate_boundary_values(
    const Function<dim>       &values,
    AffineConstraints<double> &constraints) const
  {
    add_boundary_values(
      *state,
      [](const types::boundary_id id) { return id != Layout::exterior_id; },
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
    require_boundary_id(state->get_layout(), boundary_id);
    add_boundary_values(
      *state,
      [&](const types::boundary_id id) { return id == boundary_id; },
      values,
      mask,
      constraints);
  }

  template <int dim>
  void
  MortarCoupling<dim>::add_boundary_load(const types::boundary_id boundary_id,
                                         const Function<dim>     &flux,
                                         Vector<double>          &load) const
  {
    require_size(load.size());
    require_boundary_id(state->get_layout(), boundary_id);
    const CheckedFunction<dim> checked{&flux, "Flux"};
    checked.require_components(state->subdomains[0].n_components);
    for (unsigned int c = 0; c < flux.n_components; ++c)
      state->get_discretisation(c).add_boundary_load(boundary_id,
                                                     checked,
                                                     load.data());
  }

  template <int dim>
  void
  MortarCoupling<dim>::make_sparsity_pattern(
    DynamicSparsityPattern          &pattern,
    const AffineConstraints<double> &constraints) const
  {
    if (pattern.n_rows() != n_dofs())
      pattern.reinit(n_dofs(), n_dofs());
    for (const auto &subdomain : state->subdomains)
      if (subdomain.space != nullptr)
        Wavelets::make_sparsity_pattern(*subdomain.space,
                                        pattern,
                                        constraints,
                                        subdomain.first_index);
      else
        {
          std::vector<types::global_dof_index> indices(
            subdomain.dof_handler->get_fe().n_dofs_per_cell());
          for (const auto &cell :
               subdomain.dof_handler->active_cell_iterators())
            {
              get_dof_indices(*subdomain.dof_handler, cell, indices);
              constraints.add_entries_local_to_global(indices, pattern, false);
            }
        }
  }

  template <int dim>
  void
  MortarCoupling<dim>::distribute(Vector<double> &vector) const
  {
    require_size(vector.size());
    state->get_constraints().distribute(vector.data());
  }

  template <int dim>
  void
  MortarCoupling<dim>::condense(Vector<double> &vector) const
  {
    require_size(vector.size());
    state->get_constraints().condense(vector.data());
  }

  template <int dim>
  double
  MortarCoupling<dim>::max_jump(const Vector<double> &vector) const
  {
    require_size(vector.size());
    double jump = state->get_discretisation().max_jump(vector.data());
    for (unsigned int c = 1; c < state->subdomains[0].n_components; ++c)
      jump =
        std::max(jump, state->get_discretisation(c).max_jump(vector.data()));
    return jump;
  }

  template <int dim>
  Errors
  MortarCoupling<dim>::compute_errors(const Vector<double> &vector,
                                      const Function<dim> &exact_solution) const
  {
    Errors errors;
    for (const auto &subdomain : state->subdomains)
      errors +=
        subdomain.space != nullptr ?
          Wavelets::compute_errors(*subdomain.space,
                                   extract(*subdomain.space, vector),
                                   exact_solution) :
          Wavelets::compute_errors(*subdomain.mapping,
                                   *subdomain.dof_handler,
                                   extract(*subdomain.dof_handler, vector),
                                   exact_solution);
    return errors;
  }

  template <int dim>
  bool
  MortarCoupling<dim>::contains(const Point<dim> &point) const
  {
    return std::any_of(
      state->subdomains.begin(),
      state->subdomains.end(),
      [&](const auto &subdomain) {
        return subdomain.space != nullptr ?
                 subdomain.space->get_patch().real_to_unit(point).has_value() :
                 locate(subdomain, point).has_value();
      });
  }

  template <int dim>
  double
  MortarCoupling<dim>::point_value(const Vector<double> &vector,
                                   const Point<dim>     &point,
                                   const unsigned int    component) const
  {
    require_size(vector.size());
    for (const auto &subdomain : state->subdomains)
      if (subdomain.space != nullptr)
        {
          if (subdomain.space->get_patch().real_to_unit(point))
            return Wavelets::point_value(*subdomain.space,
                                         extract(*subdomain.space, vector),
                                         point,
                                         component);
        }
      else if (const auto place = locate(subdomain, point))
        {
          require_component(component, subdomain.n_components);
          const FiniteElement<dim> &fe = subdomain.dof_handler->get_fe();
          std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
          place->first->get_dof_indices(indices);
          double value = 0;
          for (unsigned int i = 0; i < indices.size(); ++i)
            value += vector[subdomain.first_index + indices[i]] *
                     fe.shape_value_component(i, place->second, component);
          return value;
        }
    AssertThrow(false,
                ExcInvalidInput("The point ",
                                describe(point),
                                " is outside the domain. Choose one inside."));
    return 0;
  }

  template class MortarCoupling<2>;
} // namespace dealii::Wavelets
