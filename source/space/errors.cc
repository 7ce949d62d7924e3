#include <dealii_wavelets/space/errors.h>

#include "base/checks.h"
#include "basis/semiorthogonal.h"
#include "space/mesh_cell.h"
#include "space/patch_quadrature.h"

namespace dealii::Wavelets
{
  using namespace internal;

  Norms &
  Norms::operator+=(const Norms &other)
  {
    l2  = std::hypot(l2, other.l2);
    h1  = std::hypot(h1, other.h1);
    max = std::max(max, other.max);
    return *this;
  }

  Norms
  Errors::relative() const
  {
    if (exact.l2 == 0)
      return absolute;
    return {absolute.l2 / exact.l2,
            absolute.h1 / exact.h1,
            absolute.max / exact.max};
  }

  Errors &
  Errors::operator+=(const Errors &other)
  {
    absolute += other.absolute;
    exact += other.exact;
    return *this;
  }

  template <int dim>
  Errors
  internal::compute_slab_errors(const Space<dim>           &space,
                                const WaveletGrid<dim>     &slab,
                                const double               *coefficients,
                                const std::size_t           stride,
                                const CheckedFunction<dim> &exact)
  {
    const unsigned int n_components = space.get_additional_data().n_components;
    exact.require_components(n_components);
    const Placement<dim> placement(space, slab);
    const bool           is_costly = is_semiorthogonal(slab.basis) &&
                           static_cast<double>(product(slab.whole().cells)) *
                               std::pow(slab.order + 2, dim) >
                             2e6;
    Errors errors;
    for (unsigned int c = 0; c < n_components; ++c, coefficients += stride)
      {
        errors += PatchQuadrature<dim>(
                    placement,
                    is_costly ? rules_on(slab, LineRule::on_panels) :
                                rules_on(slab, LineRule::gauss, slab.order + 2))
                    .compute_errors(coefficients, {exact, c});

        // For the largest values, the vertices and centres too. The exact
        // solution may be singular there.
        const auto at_vertices = [](const ScalingFunctions &functions,
                                    const LineRule::Range  &cells) {
          return LineRule(functions, cells, {{0, 0}, {0.5, 0}});
        };
        errors += PatchQuadrature<dim>(placement, rules_on(slab, at_vertices))
                    .compute_errors(coefficients, {exact, c, false}, false);
      }
    return errors;
  }

  template <int dim>
  Errors
  compute_errors(const Space<dim>     &space,
                 const Vector<double> &coefficients,
                 const Function<dim>  &exact_solution)
  {
    require_size(coefficients.size(), space.n_dofs());
    const WaveletGrid<dim> grid(space);
    return compute_slab_errors<dim>(space,
                                    grid,
                                    coefficients.data(),
                                    grid.size(),
                                    {&exact_solution, "Exact solution"});
  }

  template <int dim>
  Errors
  compute_errors(const Mapping<dim>    &mapping,
                 const DoFHandler<dim> &dof_handler,
                 const Vector<double>  &solution,
                 const Function<dim>   &exact_solution)
  {
    require_size(solution.size(), dof_handler.n_dofs());
    return compute_mesh_errors<dim>(mapping,
                                    dof_handler,
                                    complete_index_set(solution.size()),
                                    solution.data(),
                                    {&exact_solution, "Exact solution"});
  }

  template Errors
  internal::compute_slab_errors(const Space<2> &,
                                const WaveletGrid<2> &,
                                const double *,
                                std::size_t,
                                const CheckedFunction<2> &);
  template Errors
  internal::compute_slab_errors(const Space<3> &,
                                const WaveletGrid<3> &,
                                const double *,
                                std::size_t,
                                const CheckedFunction<3> &);
  template Errors
  compute_errors(const Space<1> &, const Vector<double> &, const Function<1> &);
  template Errors
  compute_errors(const Space<2> &, const Vector<double> &, const Function<2> &);
  template Errors
  compute_errors(const Space<3> &, const Vector<double> &, const Function<3> &);
  template Errors
  compute_errors(const Mapping<2> &,
                 const DoFHandler<2> &,
                 const Vector<double> &,
                 const Function<2> &);
  template Errors
  compute_errors(const Mapping<3> &,
                 const DoFHandler<3> &,
                 const Vector<double> &,
                 const Function<3> &);
} // namespace dealii::Wavelets
