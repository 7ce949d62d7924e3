#include <dealii_wavelets/space/tools.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/lac/linear_operator.h>
#include <deal.II/lac/solver_cg.h>

#include "base/checked_function.h"
#include "base/checks.h"
#include "space/patch_quadrature.h"

namespace dealii::Wavelets
{
  using namespace internal;

  template <int dim>
  void
  internal::add_slab_load(const Space<dim>           &space,
                          const WaveletGrid<dim>     &slab,
                          const CheckedFunction<dim> &function,
                          const LineRules<dim>       &rules,
                          double                     *load)
  {
    const unsigned int n_components = space.get_additional_data().n_components;
    function.require_components(n_components);
    if (function.is_zero())
      return;
    const PatchQuadrature<dim> quadrature({space, slab}, rules);
    for (unsigned int c = 0; c < n_components; ++c)
      quadrature.add_load({function, c}, load + c * slab.size());
  }

  template <int dim>
  void
  internal::interpolate_on_grid(const Space<dim>           &space,
                                const WaveletGrid<dim>     &grid,
                                const CheckedFunction<dim> &function,
                                Vector<double>             &coefficients)
  {
    const unsigned int n_components = space.get_additional_data().n_components;
    function.require_components(n_components);
    Vector<double> result(n_components * grid.size());
    if (!grid.has_splines())
      {
        // Daubechies's functions are orthogonal.
        add_slab_load<dim>(space,
                           grid,
                           function,
                           rules_on(grid,
                                    LineRule::gauss,
                                    std::min(grid.order + 1,
                                             ProductIntegrals::max_nodes)),
                           result.data());
        result *= product(grid.cells) / space.get_patch().get_box()->volume();
      }
    for (unsigned int c = 0; c < n_components && grid.has_splines(); ++c)
      {
        for (std::size_t i = 0; i < grid.size(); ++i)
          result[c * grid.size() + i] =
            function(space.get_patch().unit_to_real(grid.greville_point(i)), c);
        grid.interpolate(result.data() + c * grid.size());
      }
    coefficients.swap(result);
  }

  template <int dim>
  void
  interpolate(const Space<dim>    &space,
              const Function<dim> &function,
              Vector<double>      &coefficients)
  {
    interpolate_on_grid<dim>(space,
                             WaveletGrid<dim>(space),
                             {&function, "The interpolated function"},
                             coefficients);
  }

  template <int dim>
  void
  create_right_hand_side(const Space<dim>    &space,
                         const Function<dim> &function,
                         Vector<double>      &load)
  {
    load.reinit(space.n_dofs());
    const WaveletGrid<dim> grid(space);
    add_slab_load<dim>(space,
                       grid,
                       {&function, "Right hand side"},
                       rules_on(grid, LineRule::weighted, grid.order),
                       load.data());
  }

  template <int dim>
  void
  project(const Space<dim>    &space,
          const Function<dim> &function,
          Vector<double>      &coefficients)
  {
    const WaveletGrid<dim>     grid(space);
    const CheckedFunction<dim> checked{&function, "The projected function"};
    if (!grid.has_splines())
      return interpolate_on_grid(space, grid, checked, coefficients);
    Vector<double> load(space.n_dofs());
    add_slab_load<dim>(space,
                       grid,
                       checked,
                       rules_on(grid, LineRule::gauss, grid.order + 1),
                       load.data());

    LinearOperator<Vector<double>> mass;
    mass.vmult = [&](Vector<double> &dst, const Vector<double> &src) {
      dst = 0;
      PatchQuadrature<dim>({space, grid}, grid, grid.order + 1)
        .for_each_cell([&, u = Samples<dim>()](CellValues<dim> &cell) mutable {
          cell.evaluate(src.data(), u, false);
          cell.integrate(u, dst.data());
        });
    };
    // The inverse of a box's mass matrix, up to a factor.
    LinearOperator<Vector<double>> preconditioner;
    preconditioner.vmult = [&](Vector<double> &dst, const Vector<double> &src) {
      dst = src;
      for (unsigned int d = 0; d < dim; ++d)
        BandedSolver(grid.splines(d).gram_matrix(0))
          .solve(dst.data(), product(grid.extents, d), dst.size());
    };

    SolverControl control(1000, 1e-14 * load.l2_norm(), false, false);
    coefficients.reinit(load.size());
    SolverCG<Vector<double>>(control).solve(mass,
                                            coefficients,
                                            load,
                                            preconditioner);
  }

  template <int dim>
  double
  point_value(const Space<dim>     &space,
              const Vector<double> &coefficients,
              const Point<dim>     &point,
              const unsigned int    component)
  {
    require_size(coefficients.size(), space.n_dofs());
    require_component(component, space.get_additional_data().n_components);
    const auto unit_point = locate(space, point);
    AssertThrow(
      unit_point,
      ExcInvalidInput("The point ",
                      describe(point),
                      " is outside the wavelet subdomain. Choose one inside."));
    const WaveletGrid<dim> grid(space);
    return grid.evaluate(
      [&](const std::size_t i) {
        return coefficients[component * grid.size() + i];
      },
      *unit_point);
  }

#define INSTANTIATE(dim)                                                      \
  template void   internal::interpolate_on_grid(const Space<dim> &,           \
                                              const WaveletGrid<dim> &,     \
                                              const CheckedFunction<dim> &, \
                                              Vector<double> &);            \
  template void   internal::add_slab_load<dim>(const Space<dim> &,            \
                                             const WaveletGrid<dim> &,      \
                                             const CheckedFunction<dim> &,  \
                                             const LineRules<dim> &,        \
                                             double *);                     \
  template void   interpolate(const Space<dim> &,                             \
                              const Function<dim> &,                          \
                              Vector<double> &);                              \
  template void   project(const Space<dim> &,                                 \
                          const Function<dim> &,                              \
                          Vector<double> &);                                  \
  template void   create_right_hand_side(const Space<dim> &,                  \
                                         const Function<dim> &,               \
                                         Vector<double> &);                   \
  template double point_value(const Space<dim> &,                             \
                              const Vector<double> &,                         \
                              const Point<dim> &,                             \
                              unsigned int)
  INSTANTIATE(1);
  INSTANTIATE(2);
  INSTANTIATE(3);
#undef INSTANTIATE
} // namespace dealii::Wavelets
