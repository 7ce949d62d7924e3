#include <deal.II/fe/fe_system.h>
#include <deal.II/lac/affine_constraints.h>

#include <deque>

#include "base/checked_function.h"
#include "base/checks.h"
#include "basis/semiorthogonal.h"
#include "space/fe_spline.h"
#include "space/patch_quadrature.h"
#include "space/wavelet_grid.h"
#include "stokes/lifting.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    template <int dim>
    SplinePair<dim>
    whole_pair(const VelocitySpace<dim> &space)
    {
      return {space.get_pressure_space(), SplinePair<dim>::whole};
    }
  } // namespace

  template <int dim>
  VelocitySpace<dim>::VelocitySpace(const Space<dim> &pressures)
    : pressures(pressures)
  {
    AssertThrow(pressures.get_patch().get_box() &&
                  pressures.get_additional_data().n_components == 1,
                ExcInvalidInput(
                  "Velocities need pressures with one component on a box. "
                  "Make the space from a BoundingBox."));
    require_splines(pressures.get_basis(), "A flow");
    const unsigned int order = pressures.get_basis().order();
    AssertThrow(WaveletGrid<dim>(pressures).knots ==
                  WaveletGrid<dim>::knots_on(pressures.get_levels()),
                ExcInvalidInput(
                  "A flow needs 2^level equal cells in each direction. Leave "
                  "out the repetitions and the grading."));
    AssertThrow(order <= max_biorthogonal_order,
                ExcInvalidInput("There is no flow of order ",
                                order,
                                ". Use an order up to ",
                                max_biorthogonal_order,
                                "."));
    for (const unsigned int level : pressures.get_levels())
      AssertThrow((1U << level) >= order + 2,
                  ExcInvalidInput("Level ",
                                  level,
                                  " is too coarse for a flow of order ",
                                  order,
                                  ". Use at least level 3."));
    AssertThrow(whole_pair(*this).n_velocities() + pressures.n_dofs() <
                  numbers::invalid_unsigned_int,
                ExcInvalidInput("The flow has more unknowns than 32-bit "
                                "indices can number. Use lower levels."));
  }

  template <int dim>
  types::global_dof_index
  VelocitySpace<dim>::n_dofs() const
  {
    return whole_pair(*this).n_velocities();
  }

  template <int dim>
  const FiniteElement<dim> &
  VelocitySpace<dim>::get_fe() const
  {
    if (auto current = std::atomic_load(&fe); !current)
      {
        std::deque<FE_Spline<dim>>              elements;
        std::vector<const FiniteElement<dim> *> pointers;
        for (const BoxSplines<dim> &component : whole_pair(*this).components)
          pointers.push_back(&elements.emplace_back(
            component.orders, WaveletGrid<dim>::knots_on(component.levels)));
        std::atomic_compare_exchange_strong(
          &fe,
          &current,
          std::shared_ptr<const FiniteElement<dim>>(
            std::make_shared<FESystem<dim>>(
              pointers, std::vector<unsigned int>(dim, 1))));
      }
    return *std::atomic_load(&fe);
  }

  template <int dim>
  void
  VelocitySpace<dim>::get_dof_indices_from(
    const types::global_dof_index         first_pressure,
    std::vector<types::global_dof_index> &indices) const
  {
    const SplinePair<dim> pair = whole_pair(*this);
    const Index<dim> cell = unflatten(first_pressure, pair.pressure.extents());
    indices.clear();
    for (unsigned int c = 0; c < dim; ++c)
      {
        const Index<dim> extents = pair.components[c].extents();
        for_each_index(pair.components[c].orders, [&](const Index<dim> &local) {
          indices.push_back(pair.offsets[c] + flatten(cell, extents) +
                            flatten(local, extents));
        });
      }
  }

  template <int dim>
  WaveletTransform<dim>
  VelocitySpace<dim>::make_transform(const unsigned int component) const
  {
    require_component(component, dim);
    typename WaveletTransform<dim>::AdditionalData data;
    for (unsigned int d = 0; d < dim; ++d)
      data.ends[d].fill(d == component ? End::integrated : End::zero);
    return {pressures.get_basis(), pressures.get_levels(), data};
  }

  template <int dim>
  Vector<double>
  VelocitySpace<dim>::divergence(const Vector<double> &velocity) const
  {
    require_size(velocity.size(), n_dofs());
    return whole_pair(*this).divergence(velocity);
  }

  template <int dim>
  Vector<double>
  lift_boundary_values(const VelocitySpace<dim> &space,
                       const Function<dim>      &values)
  {
    Vector<double> velocity(space.n_dofs());
    set_boundary_layers(space.get_pressure_space(), &values, velocity);
    remove_divergence(space.get_pressure_space(), velocity);
    return velocity;
  }

  template <int dim>
  void
  interpolate_boundary_values(const VelocitySpace<dim>  &space,
                              const Function<dim>       &values,
                              AffineConstraints<double> &constraints)
  {
    const Vector<double>  lifting = lift_boundary_values(space, values);
    const SplinePair<dim> interior(space.get_pressure_space(),
                                   SplinePair<dim>::interior);
    std::size_t           dof = 0;
    for (unsigned int c = 0; c <= dim; ++c)
      {
        const BoxSplines<dim> &box =
          c < dim ? interior.components[c] : interior.pressure;
        const Index<dim> extents = box.whole().extents();
        for_each_index(extents, [&](const Index<dim> &index) {
          for (unsigned int d = 0; d < dim; ++d)
            if (std::min(index[d], extents[d] - 1 - index[d]) <
                  box.n_dropped[d] &&
                !constraints.is_constrained(dof))
              add_constraint(constraints, dof, {}, c < dim ? lifting[dof] : 0);
          ++dof;
        });
      }
  }

  template <int dim>
  void
  project(const VelocitySpace<dim> &space,
          const Function<dim>      &function,
          Vector<double>           &velocity)
  {
    const CheckedFunction<dim> checked{&function, "The projected function"};
    checked.require_components(dim);
    const SplinePair<dim> pair = whole_pair(space);
    Vector<double>        result(space.n_dofs());
    for (unsigned int c = 0; c < dim; ++c)
      PatchQuadrature<dim>(pair.components[c], pair.components[c].orders[c])
        .project({checked, c}, result.data() + pair.offsets[c]);
    velocity.swap(result);
  }

  template <int dim>
  Tensor<1, dim>
  point_value(const VelocitySpace<dim> &space,
              const Vector<double>     &velocity,
              const Point<dim>         &point)
  {
    require_size(velocity.size(), space.n_dofs());
    AssertThrow(space.get_pressure_space().get_patch().real_to_unit(point),
                ExcInvalidInput("The point ",
                                describe(point),
                                " is outside the box. Choose one inside."));
    const SplinePair<dim> pair = whole_pair(space);
    Tensor<1, dim>        value;
    for (unsigned int c = 0; c < dim; ++c)
      value[c] =
        pair.components[c].evaluate(velocity.data() + pair.offsets[c], point);
    return value;
  }

  template <int dim>
  Errors
  compute_errors(const VelocitySpace<dim> &space,
                 const Vector<double>     &velocity,
                 const Function<dim>      &exact_solution)
  {
    require_size(velocity.size(), space.n_dofs());
    const CheckedFunction<dim> exact{&exact_solution, "Exact solution"};
    exact.require_components(
      std::max<unsigned int>(exact_solution.n_components, dim));
    const SplinePair<dim> pair = whole_pair(space);
    Errors                errors;
    for (unsigned int c = 0; c < dim; ++c)
      errors +=
        PatchQuadrature<dim>(pair.components[c],
                             pair.components[c].orders[c] + 2)
          .compute_errors(velocity.data() + pair.offsets[c], {exact, c});
    return errors;
  }

#define INSTANTIATE_VELOCITY(dim)                                          \
  template class VelocitySpace<dim>;                                       \
  template Vector<double> lift_boundary_values(const VelocitySpace<dim> &, \
                                               const Function<dim> &);     \
  template void interpolate_boundary_values(const VelocitySpace<dim> &,    \
                                            const Function<dim> &,         \
                                            AffineConstraints<double> &);  \
  template void project(const VelocitySpace<dim> &,                        \
                        const Function<dim> &,                             \
                        Vector<double> &);                                 \
  template Tensor<1, dim> point_value(const VelocitySpace<dim> &,          \
                                      const Vector<double> &,              \
                                      const Point<dim> &);                 \
  template Errors         compute_errors(const VelocitySpace<dim> &,       \
                                         const Vector<double> &,           \
                                         const Function<dim> &)
  INSTANTIATE_VELOCITY(2);
  INSTANTIATE_VELOCITY(3);
#undef INSTANTIATE_VELOCITY
} // namespace dealii::Wavelets
