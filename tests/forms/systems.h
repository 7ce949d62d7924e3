#ifndef dealii_wavelets_tests_forms_systems_h
#define dealii_wavelets_tests_forms_systems_h

// Each kind of equation with a manufactured solution. An equation is stated
// twice: as a Form, and as its law, from which the loads are derived.

#include <dealii_wavelets/problems/linear_elasticity.h>
#include <dealii_wavelets/problems/solve.h>

#include "../solids.h"
#include "base/callable_function.h"

template <int dim>
using Callable = Wavelets::internal::CallableFunction<dim>;

template <int dim>
struct Equation
{
  using State    = typename Form<dim>::State;
  using Response = typename Form<dim>::Response;

  std::string name;
  /** Without loads and conditions. */
  Form<dim> form;
  /** The fluxes F and sources s in -div F = s + f. */
  std::function<void(const State &, Response &)> law;
  bool                                           is_linear = true;
};

template <int dim>
Tensor<1, dim>
vector_of(const double x, const double y, const double z)
{
  Tensor<1, dim> vector;
  for (unsigned int d = 0; d < dim; ++d)
    vector[d] = d == 0 ? x : d == 1 ? y : z;
  return vector;
}

/** Hooke's law by Lamé's constants. */
template <int dim, typename State, typename Response>
void
add_stress(const double lambda,
           const double mu,
           const State &u,
           Response    &response)
{
  for (unsigned int i = 0; i < dim; ++i)
    for (unsigned int j = 0; j < dim; ++j)
      {
        response.fluxes[i][j] += mu * (u.gradients[i][j] + u.gradients[j][i]);
        response.fluxes[i][i] += lambda * u.gradients[j][j];
      }
}

/** Unless they `vary`, the fluxes of a linear function are constant. */
template <int dim>
std::vector<Equation<dim>>
all_equations(const bool vary)
{
  std::vector<Equation<dim>> list;
  const Tensor<1, dim>       ascent =
    vector_of<dim>(0.3, 0.2, 0.1) * (vary ? 1. : 0.);
  const auto weight   = [=](const Point<dim> &p) { return 1 + ascent * p; };
  const auto weighted = [=](const auto &value) {
    return vary ? Field<dim>(
                    [=](const Point<dim> &p) { return weight(p) * value; }) :
                  Field<dim>(value);
  };

  const Tensor<1, dim> fibre = vector_of<dim>(1, 0.5, -0.4);
  const Tensor<2, dim> tensor =
    Tensor<2, dim>(unit_symmetric_tensor<dim>()) + outer_product(fibre, fibre);
  Form<dim> form;
  form.add_diffusion(weighted(tensor));
  list.push_back({"tensor diffusion", form, [=](const auto &u, auto &r) {
                    r.fluxes[0] = weight(u.point) * tensor * u.gradients[0];
                  }});

  const Tensor<1, dim> wind = vector_of<dim>(3, -1, 2);
  form                      = Form<dim>();
  form.add_diffusion(1.);
  form.add_convection(weighted(wind));
  form.add_reaction(weighted(-2.));
  list.push_back({"convection", form, [=](const auto &u, auto &r) {
                    r.fluxes[0]  = u.gradients[0];
                    r.sources[0] = weight(u.point) *
                                   (2 * u.values[0] - wind * u.gradients[0]);
                  }});

  // E = 2.6 and nu = 0.3 give mu = 1 and lambda = 1.5, or 6/7 in plane stress.
  const LinearElasticity<dim> strain({2.6, 0.3, Material::Model::plane_strain},
                                     weighted(1.));
  list.push_back(
    {"elasticity", strain.make_form(), [=](const auto &u, auto &r) {
       add_stress<dim>(1.5 * weight(u.point), weight(u.point), u, r);
     }});
  if (dim == 2)
    list.push_back(
      {"plane stress",
       LinearElasticity<dim>(Material{2.6, 0.3}).make_form(),
       [=](const auto &u, auto &r) { add_stress<dim>(6. / 7, 1, u, r); }});

  // Two species, of which the first drives the second.
  form = Form<dim>(2);
  form.add_diffusion(weighted(1.));
  form.add_term(form.value(1), form.value(0), 1., -3);
  form.add_term(form.derivative(1, 0), form.derivative(0, 1), weighted(0.5));
  list.push_back({"two species", form, [=](const auto &u, auto &r) {
                    r.fluxes[0] = weight(u.point) * u.gradients[0];
                    r.fluxes[1] = weight(u.point) * u.gradients[1];
                    r.fluxes[1][0] += 0.5 * weight(u.point) * u.gradients[0][1];
                    r.sources[1] = 3 * u.values[0];
                  }});

  const auto flux =
    [=](const Point<dim> &, const double u, const Tensor<1, dim> &gradient) {
      return (1 + 0.2 * gradient.norm_square() + (vary ? u * u : 0)) * gradient;
    };
  form = Form<dim>();
  form.add_nonlinear_flux(flux);
  form.add_nonlinear_source([](const Point<dim> &,
                               const double u,
                               const Tensor<1, dim> &) { return -u * u * u; });
  list.push_back({"nonlinear",
                  form,
                  [=](const auto &u, auto &r) {
                    r.fluxes[0]  = flux(u.point, u.values[0], u.gradients[0]);
                    r.sources[0] = -std::pow(u.values[0], 3);
                  },
                  false});
  return list;
}

/**
 * An equation whose solution is linear, or a wave. The side 1 has a flux
 * condition, the side 3 Robin's, and on the side 2 only component 0 is fixed.
 */
template <int dim>
class Problem : public Function<dim>
{
public:
  Problem(const Equation<dim> &equation, const bool is_wave)
    : Function<dim>(equation.form.n_components())
    , form(equation.form)
    , law(equation.law)
    , is_wave(is_wave)
  {
    const unsigned int n     = this->n_components;
    const auto         field = [&](const auto &formula) {
      return Field<dim>(std::make_shared<Callable<dim>>(n, formula));
    };
    form.add_load(field([this](const Point<dim> &p, const unsigned int c) {
      return load(p, c);
    }));
    form.set_dirichlet_elsewhere(*this);
    form.add_boundary_load(
      1, field([this](const Point<dim> &p, const unsigned int c) {
        return response(p).fluxes[c][0];
      }));
    form.add_robin(3, 2.);
    form.add_boundary_load(
      3, field([this](const Point<dim> &p, const unsigned int c) {
        return response(p).fluxes[c][1] + 2 * value(p, c);
      }));
    if (n == 1)
      return;
    ComponentMask first(n, false);
    first.set(0, true);
    form.set_dirichlet(2, *this, first);
    form.add_boundary_load(
      2, field([this](const Point<dim> &p, const unsigned int c) {
        return -response(p).fluxes[c][1];
      }));
  }

  Problem(const Problem &) = delete;

  double
  value(const Point<dim> &p, const unsigned int c = 0) const override
  {
    const double t = direction(c) * p + 0.3;
    return is_wave ? std::sin(t) : t;
  }

  Tensor<1, dim>
  gradient(const Point<dim> &p, const unsigned int c = 0) const override
  {
    return direction(c) * (is_wave ? std::cos(direction(c) * p + 0.3) : 1);
  }

  Form<dim> form;

private:
  static Tensor<1, dim>
  direction(const unsigned int c)
  {
    return vector_of<dim>(1.3 - c, 0.2 + 0.7 * c, -0.9 + 0.3 * c);
  }

  typename Form<dim>::Response
  response(const Point<dim> &p) const
  {
    typename Form<dim>::State u{p, 0, {}, {}};
    for (unsigned int c = 0; c < this->n_components; ++c)
      {
        u.values.push_back(value(p, c));
        u.gradients.push_back(gradient(p, c));
      }
    typename Form<dim>::Response result{std::vector<double>(this->n_components),
                                        std::vector<Tensor<1, dim>>(
                                          this->n_components)};
    law(u, result);
    return result;
  }

  double
  load(const Point<dim> &p, const unsigned int c) const
  {
    constexpr double h   = 1e-5;
    double           sum = -response(p).sources[c];
    for (unsigned int d = 0; d < dim; ++d)
      for (const double step : {-h, h})
        sum -= response(p + step * Point<dim>::unit_vector(d)).fluxes[c][d] /
               (2 * step);
    return sum;
  }

  decltype(Equation<dim>::law) law;
  bool                         is_wave;
};

/** A mesh on the left half of the unit cube, and a box on the right. */
template <int dim>
void
add_mesh_and_box(Assembly<dim>     &domain,
                 const Shape        shape,
                 const unsigned int order,
                 const unsigned int n_refinements)
{
  const Point<dim> ones(vector_of<dim>(1, 1, 1));
  const Point<dim> half(vector_of<dim>(0.5, 0, 0));
  domain.add_mesh({},
                  Point<dim>(ones - half),
                  shape,
                  order - 1,
                  dim == 2 ? 3 : 2,
                  n_refinements);
  domain.add_box(half, ones, SplineBasis(order), order + n_refinements);
}

#endif
