#include "base/checks.h"
#include "exterior/exterior_state.h"
#include "mortar/coupling_state.h"
#include "space/wavelet_grid.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    const SideDiscretisation &
    sides_of(const MortarCoupling<2> &coupling)
    {
      return SideDiscretisation::of(
        CouplingState<2>::of(coupling)->get_discretisation());
    }

    BoundarySpace
    make_space(const MortarCoupling<2>                   &interior,
               const ExteriorCoupling<2>::AdditionalData &data)
    {
      if (interior.n_dofs() == 0)
        {
          AssertThrow(
            !data.curves.empty(),
            ExcInvalidInput(
              "There is neither a subdomain nor a curve. Give at least one."));
          AssertThrow(
            data.level > 0,
            ExcInvalidInput(
              "The boundary's 'Level' is 0, but there is no mesh for it to "
              "follow. Give a level of at least 2."));
          return {data.curves, data.level, data.dual_order};
        }
      const auto state = CouplingState<2>::of(interior);
      AssertThrow(state->subdomains[0].n_components == 1,
                  ExcInvalidInput(
                    "The exterior problem is scalar, but the subdomains have ",
                    state->subdomains[0].n_components,
                    " components. Give them one."));
      for (const Subdomain<2> &subdomain : state->subdomains)
        if (subdomain.space != nullptr)
          require_splines(subdomain.space->get_basis(),
                          "The coupling to the exterior");
      return {data.curves.empty() ? outer_boundary(interior) : data.curves,
              data.level > 0 ? data.level : matching_level(sides_of(interior)),
              data.dual_order};
    }

    MortarCoupling<2>
    single_mesh(const DoFHandler<2, 2> &dof_handler)
    {
      MortarCoupling<2> coupling;
      coupling.add_subdomain(dof_handler);
      return coupling;
    }

    /** So accurately that an outer Krylov method sees a linear operator. */
    Vector<double>
    exact_flux(const FluxEquation &equation, const TraceData &data)
    {
      return equation.solve(data, {1e-14, 10000}).coefficients;
    }
  } // namespace

  ExteriorState::ExteriorState(const MortarCoupling<2> &subdomains,
                               const ExteriorCoupling<2>::AdditionalData &data)
    : interior(CouplingState<2>::open_to_exterior(subdomains))
    , space(make_space(interior, data))
    , trace(interior.n_dofs() == 0 ?
              std::nullopt :
              std::optional(BoundaryTrace(sides_of(interior), space)))
    , operators(space, data.operators)
    , flux_equation(operators)
  {}

  Vector<double>
  ExteriorState::interior_terms(const TraceData      &data,
                                const Vector<double> &flux) const
  {
    TraceData functional = flux_equation.coupling_transpose(flux);
    functional.trace.sadd(-1,
                          flux_equation.matrices->hypersingular(data.trace));
    functional.integrals *= -1;
    return trace->apply_transpose(std::move(functional));
  }

  std::vector<Curve>
  outer_boundary(const MortarCoupling<2> &subdomains)
  {
    return outermost_curves(*sides_of(subdomains).layout);
  }

  template <int dim>
  ExteriorCoupling<dim>::ExteriorCoupling(const MortarCoupling<dim> &interior,
                                          const AdditionalData      &data)
    : state(std::make_shared<ExteriorState>(interior, data))
  {}

  template <int dim>
  ExteriorCoupling<dim>::ExteriorCoupling(
    const DoFHandler<dim, dim> &dof_handler,
    const AdditionalData       &data)
    : ExteriorCoupling(single_mesh(dof_handler), data)
  {}

  template <int dim>
  const MortarCoupling<dim> &
  ExteriorCoupling<dim>::get_interior() const
  {
    return state->interior;
  }

  template <int dim>
  const BoundaryOperators &
  ExteriorCoupling<dim>::get_operators() const
  {
    return state->operators;
  }

  template <int dim>
  types::global_dof_index
  ExteriorCoupling<dim>::m() const
  {
    return state->interior.n_dofs();
  }

  template <int dim>
  types::global_dof_index
  ExteriorCoupling<dim>::n() const
  {
    return m();
  }

  template <int dim>
  const std::vector<unsigned int> &
  ExteriorCoupling<dim>::boundary_dofs(const std::size_t vector_size) const
  {
    AssertThrow(state->trace,
                ExcInvalidInput(
                  "This ExteriorCoupling has no subdomain to act on. Use "
                  "get_operators(), or Wavelets::solve()."));
    require_size(vector_size, m());
    return state->trace->dofs;
  }

  template <int dim>
  void
  ExteriorCoupling<dim>::share(Vector<double> &values) const
  {
    CouplingState<dim>::of(state->interior)
      ->communicator.sum({values.data(), values.size()});
  }

  template <int dim>
  Vector<double>
  ExteriorCoupling<dim>::multiply(const Vector<double> &values) const
  {
    const TraceData data = state->trace->apply(values);
    return state->interior_terms(data, exact_flux(state->flux_equation, data));
  }

  template <int dim>
  ExteriorSolution
  ExteriorCoupling<dim>::extend_from_boundary(
    const Vector<double> &values) const
  {
    const TraceData data = state->trace->apply(values);
    return state->flux_equation.make_solution(data,
                                              exact_flux(state->flux_equation,
                                                         data));
  }

  template <int dim>
  bool
  ExteriorCoupling<dim>::contains(const Point<dim> &point) const
  {
    const std::vector<Curve> &curves = state->space.get_curves();
    for (unsigned int c = 0; c < curves.size(); ++c)
      if (curves[c].encloses(point))
        {
          if (state->trace)
            return state->trace->is_in_sliver(curves, c, point) ||
                   state->interior.contains(point);
          return curves[c]
                   .point(curves[c].closest_parameter(point))
                   .distance(point) < 1e-7 * curves[c].length();
        }
    return true;
  }

  template <int dim>
  double
  ExteriorCoupling<dim>::value_outside(const ExteriorSolution &outside,
                                       const Point<dim>       &point) const
  {
    AssertThrow(contains(point),
                ExcInvalidInput("The point ",
                                describe(point),
                                " lies in an obstacle. Choose one outside."));
    return outside.value(point);
  }

  template class ExteriorCoupling<2>;
} // namespace dealii::Wavelets
