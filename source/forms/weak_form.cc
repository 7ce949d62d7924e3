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
      datum.function.require_components(1);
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
      }
    require_components();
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
  void
  WeakForm<dim>::evaluate(const Point<dim>        &point,
                          const types::material_id material,
                          std::vector<double>     &values) const
  {
    values.clear();
    for (const Datum<dim> &datum : data)
      values.push_back(
        datum.acts_in(material) ? datum.function(point, datum.component) : 0);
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
  std::vector<double>
  WeakForm<dim>::coefficient_times() const
  {
    std::vector<double> times;
    const auto          add = [&](const CheckedFunction<dim> &checked) {
      if (!checked.constant_value())
        times.push_back(checked.function->get_time());
    };
    for (const Datum<dim> &datum : data)
      add(datum.function);
    for (const auto &entry : conditions)
      add(entry.second.robin);
    return times;
  }

  template struct WeakForm<1>;
  template struct WeakForm<2>;
  template struct WeakForm<3>;
} // namespace dealii::Wavelets::internal
