#include <dealii_wavelets/problems/solve.h>

#include <deal.II/lac/full_matrix.h>

#include "base/stopwatch.h"
#include "exterior/exterior_state.h"
#include "problems/user_vectors.h"
#include "solvers/notes.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    /** Some points just outside the curves. */
    std::vector<Point<2>>
    points_outside(const BoundarySpace &space)
    {
      std::vector<Point<2>> points;
      for (const Curve &curve : space.get_curves())
        for (unsigned int i = 0; i < 16; ++i)
          {
            const double t = (i + 0.3) / 16;
            points.push_back(curve.point(t) +
                             1e-3 * cross_product_2d(curve.derivative(t)));
          }
      return points;
    }

    /** Without subdomains, throw if a form has more than Dirichlet values. */
    void
    check_unused_terms(const ExteriorState      &state,
                       const WeakForm<2>        &form,
                       std::vector<std::string> &notes)
    {
      // Terms count as zero only beside those of the equation outside.
      const double k = state.matrices->wave_number;
      const double scale =
        state.data.coefficient * (k > 0 ? std::min(1., k * k) : 1);
      bool has_coefficient = false;
      for (const Point<2> &point : points_outside(state.matrices->space))
        {
          double size = 0;
          for (const auto &[test, trial, datum, factor] : form.terms)
            if (const double value = factor * form.data[datum](point, 0);
                test.direction == 2 || trial.direction == 2)
              size += std::abs(value);
            else if (test == trial ?
                       value != 1 && value != state.data.coefficient :
                       value != 0)
              has_coefficient = true;
          for (const Datum<2> &load : form.loads)
            for (unsigned int c = 0; c < form.n_components && load.acts_in(0);
                 ++c)
              size += std::abs(load.function(point, c));
          AssertThrow(
            size < 1e-8 * scale && form.conditions.empty() &&
              form.nonlinear_terms.empty() && form.point_loads.empty() &&
              !form.mean_value,
            ExcInvalidInput("Without a mesh or box, only 'Dirichlet values' "
                            "for all curves can be given, but there is "
                            "a right hand side, another term or a condition "
                            "for a boundary id at ",
                            describe(point),
                            ". Remove it, or cover it with a subdomain."));
        }
      if (has_coefficient)
        notes.push_back(sentence("'Coefficient' is ignored, since there is no "
                                 "mesh or box. Outside the curves it is ",
                                 state.data.coefficient,
                                 "."));
    }

    template <typename VectorType>
    ExteriorResult<VectorType>
    solve_without_subdomains(const ExteriorState &given,
                             const WeakForm<2>   &form,
                             const SolverOptions &options)
    {
      require_tolerance(options.tolerance);
      Stopwatch        stopwatch;
      SolverStatistics statistics;
      note_unused_preconditioners(options, statistics.notes);
      statistics.notes.insert(statistics.notes.end(),
                              given.notes.begin(),
                              given.notes.end());
      check_unused_terms(given, form, statistics.notes);

      ExteriorEquation<2> equation = given.data.equation;
      const Function<2>  *values   = form.otherwise.values.function;
      for (unsigned int c = 0;
           c < given.data.conditions.size() && values != nullptr;
           ++c)
        if (!names_curve(equation, c))
          equation.dirichlet_values.emplace(c, *values);
      if (equation.dirichlet_values.size() ==
          given.data.equation.dirichlet_values.size())
        note_unused_dirichlet_values(values, statistics.notes);
      const ExteriorData data(given.matrices, equation, given.data.is_coupled);
      CauchyData         cauchy = data.known();
      statistics.load_seconds   = stopwatch.lap();

      statistics.iterations = given.equation->complete(cauchy, options);
      const ExteriorSolution outside = data.make_solution(cauchy);
      statistics.solve_seconds       = stopwatch.lap();
      return {VectorType(), outside, statistics, statistics.solve_seconds};
    }
  } // namespace

  template <typename VectorType, int dim>
  ExteriorResult<VectorType>
  solve(const ExteriorCoupling<dim> &coupling,
        const Form<dim>             &form,
        const SolverOptions         &options)
  {
    const ExteriorState &state = ExteriorState::of(coupling);
    if (!state.trace)
      return solve_without_subdomains<VectorType>(state,
                                                  WeakForm<dim>(form),
                                                  options);

    const std::int64_t before = state.nanoseconds;
    Result<VectorType> result =
      solve<VectorType>(coupling.get_whole(), form, options);
    Stopwatch              stopwatch;
    const ExteriorSolution outside = coupling.extend(result.coefficients);
    const double           seconds = stopwatch.lap();
    result.statistics.solve_seconds += seconds;
    return {std::move(result.coefficients),
            outside,
            result.statistics,
            seconds + 1e-9 * static_cast<double>(state.nanoseconds - before)};
  }

  template <typename VectorType, int dim>
  ExteriorResult<VectorType>
  solve(const ExteriorCoupling<dim>  &coupling,
        const DiffusionEquation<dim> &equation,
        const SolverOptions          &given_options,
        const KrylovMethod            method)
  {
    SolverOptions options = given_options;
    if (method != KrylovMethod::bramble_pasciak)
      options.exterior_method = method;
    return solve<VectorType>(coupling, Form<dim>(equation), options);
  }

  template <int dim>
  FullMatrix<double>
  capacitance_matrix(const ExteriorCoupling<dim> &coupling,
                     const Form<dim>             &form,
                     const SolverOptions         &options)
  {
    const ExteriorState &state = ExteriorState::of(coupling);
    WeakForm<dim>(form).require_linear("A capacitance");
    ExteriorEquation<dim> equation;
    equation.coefficient = state.data.coefficient;
    std::vector<unsigned int> conductors;
    for (unsigned int c = 0; c < state.data.is_coupled.size(); ++c)
      if (!state.data.is_coupled[c])
        equation.dirichlet_values.emplace(conductors.emplace_back(c), 0.);
    AssertThrow(
      !conductors.empty() && state.matrices->wave_number == 0,
      ExcInvalidInput(
        "A capacitance needs curves that bound no subdomain, and no wave "
        "number. For a hole in a subdomain, use boundary_flux()."));

    const auto charges = [&] {
      return solve<DistributedVector>(coupling.with_equation(equation),
                                      form,
                                      options)
        .outside.charges();
    };
    // These are due to the form's own data.
    const std::vector<double> induced = charges();
    FullMatrix<double>        matrix(conductors.size());
    for (unsigned int k = 0; k < conductors.size(); ++k)
      {
        equation.dirichlet_values.at(conductors[k]) = 1.;
        const std::vector<double> column            = charges();
        equation.dirichlet_values.at(conductors[k]) = 0.;
        for (unsigned int i = 0; i < conductors.size(); ++i)
          matrix(i, k) = column[conductors[i]] - induced[conductors[i]];
      }
    return matrix;
  }

  // NOLINTBEGIN(bugprone-macro-parentheses)
#define INSTANTIATE(VectorType)                                           \
  template ExteriorResult<VectorType> solve(const ExteriorCoupling<2> &,  \
                                            const Form<2> &,              \
                                            const SolverOptions &);       \
  template ExteriorResult<VectorType> solve(const ExteriorCoupling<2> &,  \
                                            const DiffusionEquation<2> &, \
                                            const SolverOptions &,        \
                                            KrylovMethod)
  // NOLINTEND(bugprone-macro-parentheses)
  INSTANTIATE(Vector<double>);
  INSTANTIATE(DistributedVector);
#undef INSTANTIATE
  template decltype(capacitance_matrix<2>) capacitance_matrix<2>;
} // namespace dealii::Wavelets
