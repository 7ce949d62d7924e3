#include <deal.II/lac/arpack_solver.h>

#include <mutex>
#include <random>

#include "solvers/krylov.h"
#include "unfitted/cut_inverse.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    /** ARPACK keeps its state in static variables. */
    std::mutex arpack_mutex;

    /** The inverse of a form, to the accuracy that Lanczos's method needs. */
    template <int dim>
    struct AccurateInverse
    {
      explicit AccurateInverse(
        const std::shared_ptr<const CutOperator<dim>> &matrix)
        : matrix(matrix)
        , is_exact(matrix->form.kind == FormKind::penalty_free)
        , inverse(make_cut_inverse(matrix, notes))
      {}

      void
      vmult(Vector<double> &dst, const Vector<double> &src) const
      {
        if (is_exact)
          inverse->vmult(dst, src);
        else
          solve_iteratively({operator_of(*matrix), operator_of(*inverse)},
                            make_array_view(dst = src),
                            {1e-12});
      }

      std::shared_ptr<const CutOperator<dim>> matrix;
      bool                                    is_exact;
      std::vector<std::string>                notes;
      std::shared_ptr<const CutInverse>       inverse;
    };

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
  compute_eigenpairs([[maybe_unused]] const UnfittedSpace<dim>     &space,
                     [[maybe_unused]] const DiffusionEquation<dim> &equation,
                     [[maybe_unused]] const unsigned int            n,
                     [[maybe_unused]] const UnfittedMethod          method)
  {
#ifndef DEAL_II_WITH_ARPACK
    throw ExcInvalidInput(
      "Eigenvalues need a deal.II that is built with ARPACK.");
#else
    const auto        &cells = CutGrid<dim>::of(space);
    const unsigned int size  = cells->n_active;
    AssertThrow(n >= 1 && 2. * n + 3 <= size,
                ExcInvalidInput("There are ",
                                n,
                                " eigenvalues to compute from ",
                                size,
                                " unknowns. Ask for at least 1 and at most ",
                                (std::max(size, 3U) - 3) / 2,
                                ", or raise the level."));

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
    const AccurateInverse<dim> inverse(std::make_shared<CutOperator<dim>>(
      shift > 0 ? CutForm<dim>(cells, WeakForm<dim>(shifted), form.kind) :
                  std::move(form)));
    const CutOperator<dim>     mass(
      {cells, WeakForm<dim>(equation), FormKind::mass});

    // A few more, so that the copies of a multiple eigenvalue have time to
    // show.
    const unsigned int n_computed = std::min(n + 3, (size - 3) / 2);
    SolverControl      control(1000, 1e-11, false, false);
    ArpackSolver       solver(
      control,
      ArpackSolver::AdditionalData(std::min(2 * n_computed + 12, size - 1),
                                   ArpackSolver::algebraically_largest,
                                   true));
    // The default start is symmetric, and would miss all other functions.
    std::minstd_rand random;
    Vector<double>   product(size);
    for (double &entry : product)
      entry = static_cast<double>(random()) / std::minstd_rand::max() - 0.5;
    solver.set_initial_vector(product);
    std::vector<std::complex<double>> values(n_computed);
    std::vector<Vector<double>> functions(n_computed, Vector<double>(size));
    {
      const std::lock_guard lock(arpack_mutex);
      solver.solve(*inverse.matrix, mass, inverse, values, functions);
    }

    std::vector<Eigenpair> pairs;
    for (unsigned int k = 0; k < n_computed; ++k)
      if (const double value = values[k].real(); value > 0)
        {
          // One more step removes what has no mass. Since ArpackSolver does not
          // report failures, it also serves as a check.
          Eigenpair &pair =
            pairs.emplace_back(Eigenpair{value - shift, Vector<double>(size)});
          mass.vmult(product, functions[k]);
          inverse.vmult(pair.function, product);
          mass.vmult(product, pair.function);
          const double norm = std::sqrt(product * pair.function);
          AssertThrow(std::abs(value * norm - 1) < 1e-6,
                      SolverControl::NoConvergence(control.last_step(),
                                                   value * norm - 1));
          const auto [lowest, highest] =
            std::minmax_element(product.begin(), product.end());
          pair.function /= *highest >= -*lowest ? norm : -norm;
        }
    AssertThrow(pairs.size() >= n,
                SolverControl::NoConvergence(control.last_step(), 1));
    std::sort(pairs.begin(),
              pairs.end(),
              [](const Eigenpair &a, const Eigenpair &b) {
                return a.value < b.value;
              });
    pairs.resize(n);
    return pairs;
#endif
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
