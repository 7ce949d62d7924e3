#include <deal.II/lac/solver_control.h>

#include "solvers/krylov.h"
#include "solvers/rounding.h"
#include "unfitted/cut_inverse.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * With a constant coefficient and Dirichlet values all around, no part can
     * be held weakly.
     */
    template <int dim>
    bool
    is_safe_from_rounding(const CutForm<dim> &form)
    {
      return form.diffusion.constant_value() &&
             form.equation.conditions.empty();
    }

    /**
     * About the maximum of a function in the domain. Near the boundary, its
     * coefficients can be far larger.
     */
    template <int dim>
    double
    size_in_domain(const CutGrid<dim>   &cells,
                   const Vector<double> &coefficients)
    {
      Vector<double> array;
      cells.expand(coefficients, array);
      double size = std::isfinite(array.l1_norm()) ?
                      0 :
                      std::numeric_limits<double>::infinity();
      for (const CutQuadrature<dim> &quadrature : cells.quadratures)
        if (const auto &points = quadrature.volume; !points.empty())
          size = std::max(size,
                          std::abs(cells.evaluate(
                            [&](const std::size_t k) { return array[k]; },
                            points[points.size() / 2].position)));
      for (const unsigned int k : cells.band)
        array[k] = 0;
      return std::max(size, array.linfty_norm());
    }

    /**
     * Daubechies's translates are nearly dependent, so a small residual can
     * hide a large error. Go on until the error's energy norm has fallen by the
     * tolerance too. If they are dependent up to rounding that never happens,
     * and the result is the first iterate with a small residual.
     */
    unsigned int
    solve_in_energy_norm(const LinearSystem  &system,
                         Vector<double>      &values,
                         const SolverOptions &options)
    {
      ConjugateGradients cg(system, make_array_view(values));
      double             error = cg.error_norm();
      const double       goal  = options.tolerance * error;
      cg.iterate(options);
      Vector<double> first(values.size());
      cg.add_solution_to(first);
      for (const unsigned int last =
             std::min(cg.n_steps() + 50, options.max_iterations);
           ;
           cg.step())
        if (error = cg.error_norm();
            error <= goal && cg.relative_residual() <= options.tolerance)
          {
            cg.finish();
            return cg.n_steps();
          }
        else if (cg.n_steps() >= last || !std::isfinite(error))
          {
            values = first;
            return cg.n_steps();
          }
    }

    template <int dim>
    unsigned int
    solve_once(const CutOperator<dim> &matrix,
               const CutInverse       &inverse,
               Vector<double>         &solution,
               const Vector<double>   &rhs,
               const SolverOptions    &options)
    {
      solution = rhs;
      const LinearSystem system{operator_of(matrix), operator_of(inverse)};
      if (matrix.form.kind != FormKind::penalty_free)
        return matrix.cells.grid.has_splines() ?
                 solve_iteratively(system, make_array_view(solution), options) :
                 solve_in_energy_norm(system, solution, options);
      inverse.vmult(solution, rhs);
      return 0;
    }

    /**
     * The error that the spurious reaction terms cause in a solution of size
     * one.
     */
    template <int dim>
    double
    estimate_rounding_error(const CutOperator<dim> &matrix,
                            const CutInverse       &inverse)
    {
      Vector<double> signs(matrix.cells.n_active);
      for (unsigned int i = 0; i < signs.size(); ++i)
        signs[i] = scrambled_sign(i);
      Vector<double> load(signs.size());
      matrix.vmult(load, signs);
      for (double &entry : load)
        entry = machine_epsilon * std::abs(entry);

      Vector<double> error(load.size());
      try
        {
          if (matrix.form.kind == FormKind::penalty_free)
            inverse.vmult(error, load);
          else
            solve_iteratively({operator_of(matrix), operator_of(inverse)},
                              make_array_view(error = load),
                              {1e-2, 200});
        }
      catch (const SolverControl::NoConvergence &)
        {
          // The solve itself will fail too, or the V-cycle alone tells enough.
          inverse.vmult(error, load);
        }
      return size_in_domain(matrix.cells, error);
    }
  } // namespace

  template <int dim>
  std::shared_ptr<const CutInverse>
  make_cut_inverse(const std::shared_ptr<const CutOperator<dim>> &matrix,
                   std::vector<std::string>                      &notes)
  {
    auto inverse = std::make_shared<CutInverse>(
      CutInverse{matrix->form.kind == FormKind::penalty_free ?
                   make_penalty_free_inverse(*matrix) :
                   make_v_cycle(matrix)});
    if (!is_safe_from_rounding(matrix->form))
      judge_rounding_error(estimate_rounding_error(*matrix, *inverse), notes);
    return inverse;
  }

  template <int dim>
  unsigned int
  solve_cut_system(const CutOperator<dim>   &matrix,
                   const CutInverse         &inverse,
                   Vector<double>           &solution,
                   const Vector<double>     &rhs,
                   const SolverOptions      &options,
                   std::vector<std::string> &notes)
  {
    unsigned int n_iterations =
      solve_once(matrix, inverse, solution, rhs, options);
    const double size = is_safe_from_rounding(matrix.form) ?
                          0 :
                          size_in_domain(matrix.cells, solution);
    if (size == 0)
      return n_iterations;

    Vector<double> residual(rhs.size());
    Vector<double> change(rhs.size());
    const double   unsettled = refine_iteratively(
      [&] {
        matrix.vmult(residual, solution);
        residual.sadd(-1, rhs);
        // One cycle shows whether a solve is worth while.
        inverse.vmult(change, residual);
        if (size_in_domain(matrix.cells, change) <=
            std::max(100 * options.tolerance, 1e-7) * size)
          return 0.;
        n_iterations = std::max(n_iterations,
                                solve_once(matrix,
                                           inverse,
                                           change,
                                           residual,
                                           {1e-4, options.max_iterations}));
        solution += change;
        return size_in_domain(matrix.cells, change) / size;
      },
      options.tolerance);
    judge_rounding_error(unsettled, notes);
    return n_iterations;
  }

#define INSTANTIATE_CUT_INVERSE(dim)                               \
  template std::shared_ptr<const CutInverse> make_cut_inverse(     \
    const std::shared_ptr<const CutOperator<(dim)>> &,             \
    std::vector<std::string> &);                                   \
  template unsigned int solve_cut_system(const CutOperator<dim> &, \
                                         const CutInverse &,       \
                                         Vector<double> &,         \
                                         const Vector<double> &,   \
                                         const SolverOptions &,    \
                                         std::vector<std::string> &)
  INSTANTIATE_CUT_INVERSE(1);
  INSTANTIATE_CUT_INVERSE(2);
#undef INSTANTIATE_CUT_INVERSE
} // namespace dealii::Wavelets::internal
