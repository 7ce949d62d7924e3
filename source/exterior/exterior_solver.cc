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
    /** Some points just outside the bodies. */
    template <int dim>
    std::vector<Point<dim>>
    points_outside(const BoundaryElements<dim> &elements)
    {
      std::vector<Point<dim>> points;
      for (const auto &body : elements.bodies)
        for (const BoundaryPoint<dim> &sample : body.samples)
          points.push_back(sample.point + 1e-3 * sample.normal);
      return points;
    }

    /** Without subdomains, throw if a form has more than Dirichlet values. */
    template <int dim>
    void
    check_unused_terms(const ExteriorState<dim> &state,
                       const WeakForm<dim>      &form,
                       std::vector<std::string> &notes)
    {
      // Terms count as zero only beside those of the equation outside.
      const double k = state.matrices->wave_number;
      const double scale =
        state.data.coefficient * (k > 0 ? std::min(1., k * k) : 1);
      bool has_coefficient = false;
      for (const Point<dim> &point : points_outside(*state.matrices))
        {
          double size = 0;
          for (const auto &[test, trial, datum, factor] : form.terms)
            if (const double value = factor * form.data[datum](point, 0);
                test.direction == dim || trial.direction == dim)
              size += std::abs(value);
            else if (test == trial ?
                       value != 1 && value != state.data.coefficient :
                       value != 0)
              has_coefficient = true;
          for (const Datum<dim> &load : form.loads)
            for (unsigned int c = 0; c < form.n_components && load.acts_in(0);
                 ++c)
              size += std::abs(load.function(point, c));
          AssertThrow(
            size < 1e-8 * scale && form.conditions.empty() &&
              form.nonlinear_terms.empty() && form.point_loads.empty() &&
              !form.mean_value,
            ExcInvalidInput("Without a mesh or box, only 'Dirichlet values' "
                            "for all ",
                            body_name<dim>,
                            "s can be given, but there is "
                            "a right hand side, another term or a condition "
                            "for a boundary id at ",
                            describe(point),
                            ". Remove it, or cover it with a subdomain."));
        }
      if (has_coefficient)
        notes.push_back(sentence("'Coefficient' is ignored, since there is no "
                                 "mesh or box. Outside the ",
                                 body_name<dim>,
                                 "s it is ",
                                 state.data.coefficient,
                                 "."));
    }

    template <typename VectorType, int dim>
    ExteriorResult<VectorType, dim>
    solve_without_subdomains(const ExteriorState<dim> &given,
                             const WeakForm<dim>      &form,
                             const SolverOptions      &options)
    {
      require_tolerance(options.tolerance);
      Stopwatch        stopwatch;
      SolverStatistics statistics;
      note_unused_preconditioners(options, statistics.notes);
      statistics.notes.insert(statistics.notes.end(),
                              given.notes.begin(),
                              given.notes.end());
      check_unused_terms(given, form, statistics.notes);

      ExteriorEquation<dim> equation = given.data.equation;
      const Function<dim>  *values   = form.otherwise.values.function;
      for (unsigned int c = 0;
           c < given.data.conditions.size() && values != nullptr;
           ++c)
        if (!names_body(equation, c) &&
            given.data.conditions[c] != BodyCondition::floating)
          equation.dirichlet_values.emplace(c, *values);
      if (equation.dirichlet_values.size() ==
          given.data.equation.dirichlet_values.size())
        note_unused_dirichlet_values(values, statistics.notes);
      const ExteriorData<dim> data(given.matrices,
                                   equation,
                                   given.data.is_coupled);
      CauchyData              cauchy = data.known();
      statistics.load_seconds        = stopwatch.lap();

      statistics.iterations    = given.equation->complete(cauchy, options);
      const auto outside       = data.make_solution(cauchy);
      statistics.solve_seconds = stopwatch.lap();
      return {VectorType(), outside, statistics, statistics.solve_seconds};
    }
  } // namespace

  template <typename VectorType, int dim>
  ExteriorResult<VectorType, dim>
  solve(const ExteriorCoupling<dim> &coupling,
        const Form<dim>             &form,
        const SolverOptions         &options)
  {
    const ExteriorState<dim> &state = ExteriorState<dim>::of(coupling);
    if (state.dofs.empty())
      return solve_without_subdomains<VectorType>(state,
                                                  WeakForm<dim>(form),
                                                  options);

    const std::int64_t before = state.nanoseconds;
    Result<VectorType> result =
      solve<VectorType>(coupling.get_whole(), form, options);
    Stopwatch    stopwatch;
    const auto   outside = coupling.extend(result.coefficients);
    const double seconds = stopwatch.lap();
    result.statistics.solve_seconds += seconds;
    return {std::move(result.coefficients),
            outside,
            result.statistics,
            seconds + 1e-9 * static_cast<double>(state.nanoseconds - before)};
  }

  template <typename VectorType, int dim>
  ExteriorResult<VectorType, dim>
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
    const ExteriorState<dim> &state = ExteriorState<dim>::of(coupling);
    WeakForm<dim>(form).require_linear("A capacitance");
    ExteriorEquation<dim> equation;
    equation.coefficient = state.data.coefficient;
    // Each conductor is a solid, with all its surfaces.
    std::map<unsigned int, std::vector<unsigned int>> conductors;
    for (unsigned int c = 0; c < state.data.is_coupled.size(); ++c)
      if (!state.data.is_coupled[c])
        {
          conductors[state.matrices->bodies[c].outside].push_back(c);
          equation.dirichlet_values.emplace(c, 0.);
        }
    AssertThrow(!conductors.empty() && state.matrices->wave_number == 0,
                ExcInvalidInput(
                  "A capacitance needs ",
                  body_name<dim>,
                  "s that bound no subdomain, and no wave "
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
    unsigned int              k = 0;
    for (const auto &raised : conductors)
      {
        for (auto &[c, value] : equation.dirichlet_values)
          value = state.matrices->bodies[c].outside == raised.first ? 1. : 0.;
        const std::vector<double> column = charges();
        unsigned int              i      = 0;
        for (const auto &conductor : conductors)
          {
            for (const unsigned int c : conductor.second)
              matrix(i, k) += column[c] - induced[c];
            ++i;
          }
        ++k;
      }
    return matrix;
  }

  // NOLINTBEGIN(bugprone-macro-parentheses)
#define INSTANTIATE(VectorType, dim)                                          \
  template ExteriorResult<VectorType, dim> solve(                             \
    const ExteriorCoupling<dim> &, const Form<dim> &, const SolverOptions &); \
  template ExteriorResult<VectorType, dim> solve(                             \
    const ExteriorCoupling<dim> &,                                            \
    const DiffusionEquation<dim> &,                                           \
    const SolverOptions &,                                                    \
    KrylovMethod)
  // NOLINTEND(bugprone-macro-parentheses)
  INSTANTIATE(Vector<double>, 2);
  INSTANTIATE(Vector<double>, 3);
  INSTANTIATE(DistributedVector, 2);
  INSTANTIATE(DistributedVector, 3);
#undef INSTANTIATE
  template decltype(capacitance_matrix<2>) capacitance_matrix<2>;
  template decltype(capacitance_matrix<3>) capacitance_matrix<3>;
} // namespace dealii::Wavelets
