#include "base/checks.h"
#include "exterior/exterior_attachment.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    template <int dim>
    MortarCoupling<dim>
    single_mesh(const DoFHandler<dim, dim> &dof_handler)
    {
      MortarCoupling<dim> coupling;
      coupling.add_subdomain(dof_handler);
      return coupling;
    }

    template <int dim>
    MortarCoupling<dim>
    attach(const MortarCoupling<dim>                            &subdomains,
           const typename ExteriorCoupling<dim>::AdditionalData &data,
           const bool                                            acts,
           const std::shared_ptr<const ExteriorState<dim>> &state = nullptr)
    {
      const auto interior = CouplingState<dim>::of(subdomains);
      AssertThrow(
        interior->data.periodic_boundary_ids.empty(),
        ExcInvalidInput(
          "Periodic subdomains have no closed boundary for the exterior to lie "
          "around. Leave out the periodic boundary ids."));
      return interior->with_attachment(
        std::make_shared<ExteriorAttachment<dim>>(data, acts, state));
    }

    template <int dim>
    const ExteriorAttachment<dim> *
    attachment_of(const MortarCoupling<dim> &subdomains)
    {
      return dynamic_cast<const ExteriorAttachment<dim> *>(
        OpenBoundary<dim>::of(*CouplingState<dim>::of(subdomains)));
    }
  } // namespace



  template <int dim>
  ExteriorCoupling<dim>::ExteriorCoupling(const MortarCoupling<dim> &interior,
                                          const AdditionalData      &data)
    : ExteriorCoupling(nullptr, attach<dim>(interior, data, true))
  {}

  template <int dim>
  ExteriorCoupling<dim>::ExteriorCoupling(std::nullptr_t,
                                          const MortarCoupling<dim> &new_whole)
    : whole(new_whole)
    , state(attachment_of(whole)->get_state(*CouplingState<dim>::of(whole)))
    , interior(attach<dim>(whole, attachment_of(whole)->data, false))
  {}

  template <int dim>
  ExteriorCoupling<dim>
  ExteriorCoupling<dim>::of(const MortarCoupling<dim> &whole)
  {
    AssertThrow(attachment_of(whole) != nullptr && attachment_of(whole)->acts,
                ExcInvalidInput(
                  "These subdomains have no exterior. Use those of "
                  "get_whole(), or what adaptivity has made of them."));
    return ExteriorCoupling(nullptr, whole);
  }

  template <int dim>
  ExteriorCoupling<dim>
  ExteriorCoupling<dim>::with_equation(
    const ExteriorEquation<dim> &equation) const
  {
    AdditionalData data = attachment_of(whole)->data;
    data.equation       = equation;
    return of(attach<dim>(whole,
                          data,
                          true,
                          std::make_shared<ExteriorState<dim>>(state->operators,
                                                               state->trace,
                                                               equation)));
  }

  template <int dim>
  const MortarCoupling<dim> &
  ExteriorCoupling<dim>::get_whole() const
  {
    return whole;
  }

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
    return interior;
  }

  template <int dim>
  const typename ExteriorCoupling<dim>::Operators &
  ExteriorCoupling<dim>::get_operators() const
  {
    return state->operators;
  }

  template <int dim>
  types::global_dof_index
  ExteriorCoupling<dim>::m() const
  {
    return whole.n_dofs();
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
    AssertThrow(!state->dofs.empty(),
                ExcInvalidInput(
                  "This ExteriorCoupling has no subdomain to act on. Use "
                  "get_operators(), or Wavelets::solve()."));
    require_size(vector_size, m());
    return state->trace->dofs;
  }

  template <int dim>
  void
  ExteriorCoupling<dim>::require_symmetry() const
  {
    AssertThrow(state->matrices->wave_number == 0,
                ExcInvalidInput(
                  "With waves the operator is not symmetric, and there is no "
                  "product with its transpose. Use a solver that needs none, "
                  "such as SolverGMRES."));
  }

  template <int dim>
  void
  ExteriorCoupling<dim>::share(Vector<double> &values) const
  {
    CouplingState<dim>::of(whole)->communicator.sum(
      {values.data(), values.size()});
  }

  template <int dim>
  Vector<double>
  ExteriorCoupling<dim>::multiply(const Vector<double> &values) const
  {
    return state->apply(values);
  }

  template <int dim>
  Vector<double>
  ExteriorCoupling<dim>::load() const
  {
    Vector<double> result = state->load();
    result += state->sources();
    return result;
  }

  template <int dim>
  typename ExteriorCoupling<dim>::Solution
  ExteriorCoupling<dim>::extend_from_boundary(
    const Vector<double> &values) const
  {
    return state->data.make_solution(
      state->equation->completed(state->known(values)));
  }

  template <int dim>
  bool
  ExteriorCoupling<dim>::contains(const Point<dim> &point) const
  {
    if constexpr (dim == 3)
      return !get_operators().get_space().encloses(point) ||
             (m() > 0 && whole.contains(point));
    else
      {
        const std::vector<Curve> &curves =
          get_operators().get_space().get_curves();
        for (unsigned int c = 0; c < curves.size(); ++c)
          if (curves[c].encloses(point))
            {
              if (state->data.is_coupled[c])
                return state->trace->is_in_sliver(c, point) ||
                       whole.contains(point);
              return curves[c]
                       .point(curves[c].closest_parameter(point))
                       .distance(point) < 1e-7 * curves[c].length();
            }
        return true;
      }
  }

  template <int dim>
  double
  ExteriorCoupling<dim>::value_outside(const Solution    &outside,
                                       const Point<dim>  &point,
                                       const unsigned int component) const
  {
    AssertThrow(contains(point),
                ExcInvalidInput("The point ",
                                describe(point),
                                " lies in an obstacle. Choose one outside."));
    return outside.value(point, component);
  }

  template class ExteriorCoupling<2>;
  template class ExteriorCoupling<3>;
} // namespace dealii::Wavelets
