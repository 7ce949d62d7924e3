#include "solvers/eigenvalues.h"
#include "unfitted/cut_inverse.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    /** The size of the lowest positive eigenvalue, very roughly. */
    template <int dim>
    double
    typical_eigenvalue(const CutForm<dim> &form)
    {
      double highest = 0;
      for (const auto &terms : form.terms)
        highest = std::max(highest, terms.highest);
      const auto &[lower, upper] = form.cells->box.get_boundary_points();
      return highest / lower.distance_square(upper);
    }
  } // namespace

  template <int dim>
  std::vector<Eigenpair>
  compute_eigenpairs(const UnfittedSpace<dim>     &space,
                     const DiffusionEquation<dim> &equation,
                     const unsigned int            n,
                     const UnfittedMethod          method)
  {
    const auto &cells = CutGrid<dim>::of(space);

    // Where constants have no energy, a shift makes the form invertible.
    CutForm<dim> form(cells, WeakForm<dim>(equation), form_of(method));
    const double shift =
      form.find_floating_part() ? typical_eigenvalue(form) : 0;
    const ScalarFunctionFromFunctionObject<dim> shifted_reaction(
      [shift, reaction = form.reaction](const Point<dim> &point) {
        return reaction(point) + shift;
      });
    DiffusionEquation<dim> shifted = equation;
    shifted.reaction               = &shifted_reaction;
    const auto matrix              = std::make_shared<const CutOperator<dim>>(
      shift > 0 ? CutForm<dim>(cells, WeakForm<dim>(shifted), form.kind) :
                               std::move(form));
    std::vector<std::string> notes;
    const auto               inverse = make_cut_inverse(matrix, notes);
    const CutOperator<dim>   mass(
      {cells, WeakForm<dim>(equation), FormKind::mass});
    const auto solve = [&](Vector<double> &dst, const Vector<double> &src) {
      if (method == UnfittedMethod::penalty_free)
        inverse->vmult(dst, src);
      else
        solve_iteratively({operator_of(*matrix), inverse->vmult},
                          make_array_view(dst = src),
                          {1e-12});
    };
    return lowest_eigenpairs(
      {solve, operator_of(mass), shift, cells->n_active, cells->n_active}, n);
  }

  template std::vector<Eigenpair>
  compute_eigenpairs(const UnfittedSpace<1> &,
                     const DiffusionEquation<1> &,
                     unsigned int,
                     UnfittedMethod);
  template std::vector<Eigenpair>
  compute_eigenpairs(const UnfittedSpace<2> &,
                     const DiffusionEquation<2> &,
                     unsigned int,
                     UnfittedMethod);
} // namespace dealii::Wavelets
