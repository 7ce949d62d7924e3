#include "forms/weak_form.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  WeakForm<dim>::WeakForm(const unsigned int   n_components,
                          const Function<dim> *a,
                          const Function<dim> *c,
                          const Function<dim> *f)
    : n_components(n_components)
    , data{{{a, "Coefficient", CheckedFunction<dim>::positive, 1.}},
           {{c, "Reaction", CheckedFunction<dim>::not_negative}}}
    , loads{{{f, "Right hand side"}}}
  {
    for (const Datum<dim> &datum : data)
      {
        datum.function.require_components(1);
        add_dependency(datum.function);
      }
    for (unsigned int i = 0; i < n_components && !data[1].function.is_zero();
         ++i)
      terms.push_back({{i, dim}, {i, dim}, 1});
  }

  template <int dim>
  WeakForm<dim>::WeakForm(const DiffusionEquation<dim> &equation)
    : WeakForm(1,
               equation.coefficient,
               equation.reaction,
               equation.right_hand_side)
  {
    for (unsigned int d = 0; d < dim; ++d)
      terms.push_back({{0, d}, {0, d}, 0});
    otherwise.fixed           = 1;
    otherwise.values.function = equation.dirichlet_values;
    for (const auto &[id, condition] : equation.flux_conditions)
      {
        conditions[id].flux           = {condition.values,
                               condition.robin_coefficient ? "Robin values" :
                                                                       "Neumann values"};
        conditions[id].robin.function = condition.robin_coefficient;
        conditions[id].given          = 1;
        add_dependency(conditions[id].robin);
      }
    require_components();
  }

  template <int dim>
  WeakForm<dim>::WeakForm(const Form<dim> &form)
    : WeakForm(*form.description)
  {
    for (const auto &[id, named] : conditions)
      AssertThrow(
        named.fixed != named.given ||
          (named.flux.is_zero() && named.pressure.is_zero() &&
           named.robin.is_zero()),
        ExcInvalidInput("The boundary with id ",
                        id,
                        " has Dirichlet values, so its load or Robin term has "
                        "no effect. Remove that, or free a component."));
  }

  template <int dim>
  void
  WeakForm<dim>::require_components() const
  {
    for (const Datum<dim> &load : loads)
      load.function.require_components(n_components);
    otherwise.values.require_components(n_components);
    for (const auto &[id, named] : conditions)
      for (const auto *function :
           {&named.values, &named.flux, &named.pressure, &named.robin})
        function->require_components(
          function == &named.pressure ? 1 : n_components);
  }

  template <int dim>
  WeakForm<dim>
  WeakForm<dim>::with_diffusion(const double coefficient) const
  {
    WeakForm           result = *this;
    const unsigned int one    = result.append_one();
    for (unsigned int c = 0; c < n_components; ++c)
      for (unsigned int d = 0; d < dim; ++d)
        result.terms.push_back({{c, d}, {c, d}, one, coefficient});
    return result;
  }

  template <int dim>
  unsigned int
  WeakForm<dim>::append_one()
  {
    // The entries of a Jacobian are numbered after the data.
    for (FormTerm &term : terms)
      term.datum += term.datum < data.size() ? 0 : 1;
    data.push_back({{nullptr, "One", CheckedFunction<dim>::finite, 1.}});
    return data.size() - 1;
  }

  template <int dim>
  WeakForm<dim>
  WeakForm<dim>::with_mass(const double factor, const bool is_alone) const
  {
    WeakForm result = *this;
    result.mean_value.reset();
    const unsigned int one = result.append_one();
    if (is_alone)
      {
        result.terms.clear();
        result.nonlinear_terms.clear();
        result.typical_sizes.clear();
      }

    for (FormTerm term : mass_terms)
      {
        term.factor *= factor;
        result.terms.push_back(term);
      }
    for (unsigned int c = 0; c < n_components; ++c)
      if (std::none_of(mass_terms.begin(),
                       mass_terms.end(),
                       [c](const FormTerm &term) {
                         return term.test.component == c;
                       }))
        result.terms.push_back({{c, dim}, {c, dim}, one, factor});
    return result;
  }

  template <int dim>
  WeakForm<dim>
  WeakForm<dim>::reaction_terms() const
  {
    WeakForm result = *this;
    result.terms.clear();
    result.typical_sizes.clear();
    std::copy_if(terms.begin(),
                 terms.end(),
                 std::back_inserter(result.terms),
                 [this](const FormTerm &term) {
                   return term.test.direction == dim &&
                          term.trial.direction == dim &&
                          term.datum < data.size();
                 });
    return result;
  }

  template <int dim>
  WeakForm<dim>
  WeakForm<dim>::linearised(std::vector<double> sizes) const
  {
    WeakForm result = *this;
    for (unsigned int k = 0, n = sizes.size(); k < n * n; ++k)
      result.terms.push_back({derivative_with(k / n),
                              derivative_with(k % n),
                              static_cast<unsigned int>(data.size()) + k});
    sizes.swap(result.typical_sizes);
    return result;
  }

  template <int dim>
  double
  WeakForm<dim>::stiffness(const Point<dim>        &point,
                           const types::material_id material) const
  {
    double sum = 0;
    for (const auto &[test, trial, datum, factor] : terms)
      if (test == trial && test.direction < dim && datum < data.size())
        sum += factor * data[datum](point, material) / (dim * n_components);
    return sum > 0 ? sum : 1;
  }

  template <int dim>
  bool
  WeakForm<dim>::ignores_rotations() const
  {
    // In a rotation, the derivative of component i along j is minus that of j
    // along i.
    std::map<std::array<unsigned int, 4>, std::pair<double, double>>
      sums_and_sizes;
    for (const auto &[test, trial, datum, factor] : terms)
      if (const auto [i, j] = trial; i < dim && j < dim && i != j)
        {
          auto &[sum, size] = sums_and_sizes[{
            {number_of(test), datum, std::min(i, j), std::max(i, j)}}];
          sum += i < j ? factor : -factor;
          size += std::abs(factor);
        }
    return !sums_and_sizes.empty() &&
           std::all_of(sums_and_sizes.begin(),
                       sums_and_sizes.end(),
                       [](const auto &entry) {
                         return std::abs(entry.second.first) <=
                                1e-14 * entry.second.second;
                       });
  }

  template <int dim>
  bool
  WeakForm<dim>::is_symmetric() const
  {
    std::vector<FormTerm> mirrored = terms;
    for (FormTerm &term : mirrored)
      std::swap(term.test, term.trial);
    return std::is_permutation(terms.begin(),
                               terms.end(),
                               mirrored.begin(),
                               [](const FormTerm &a, const FormTerm &b) {
                                 return a.test == b.test &&
                                        a.trial == b.trial &&
                                        a.datum == b.datum &&
                                        a.factor == b.factor;
                               });
  }

  template <int dim>
  void
  WeakForm<dim>::add_dependency(const CheckedFunction<dim> &function)
  {
    if (!function.constant_value())
      dependencies.push_back(function.function);
  }

  template <int dim>
  bool
  WeakForm<dim>::has_constant_loads() const
  {
    bool result = true;
    for (const Datum<dim> &load : loads)
      result = result && load.function.constant_value();
    for (const auto &[point, load] : point_loads)
      result = result && load.constant_value();
    for (const auto &[id, condition] : conditions)
      result = result && condition.flux.constant_value() &&
               condition.pressure.constant_value();
    return result;
  }

  template <int dim>
  std::vector<double>
  WeakForm<dim>::coefficient_times() const
  {
    std::vector<double> times(dependencies.size());
    std::transform(dependencies.begin(),
                   dependencies.end(),
                   times.begin(),
                   [](const Function<dim> *function) {
                     return function->get_time();
                   });
    return times;
  }

  template struct WeakForm<1>;
  template struct WeakForm<2>;
  template struct WeakForm<3>;
} // namespace dealii::Wavelets::internal
