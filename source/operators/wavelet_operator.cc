#include <numeric>

#include "operators/kronecker_operator.h"
#include "operators/product_operator.h"
#include "operators/quadrature_operator.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  std::shared_ptr<const WaveletOperator<dim>>
  WaveletOperator<dim>::make(SampledForm<dim> form)
  {
    if (form.fields.empty())
      return std::make_shared<KroneckerOperator<dim>>(
        std::make_shared<SampledForm<dim>>(std::move(form)));

    // Beside variable terms, the constant ones get a field of ones.
    const unsigned int ones = form.fields.size();
    for (FormTerm &term : form.terms)
      if (term.datum == form.constant)
        {
          term.datum = ones;
          if (form.fields.size() == ones)
            form.fields.emplace_back(form.fields[0].size(), 1.);
        }
    if (!form.grid.has_splines())
      limit_undershoot(form);
    const auto shared = std::make_shared<SampledForm<dim>>(std::move(form));
    if (shared->grid.has_splines())
      return std::make_shared<QuadratureOperator<dim>>(shared);
    return std::make_shared<ProductOperator<dim>>(shared);
  }

  template <int dim>
  WaveletOperator<dim>::WaveletOperator(
    std::shared_ptr<const SampledForm<dim>> shared_form)
    : form(std::move(shared_form))
    , grid(form->grid)
    , terms(form->terms)
  {
    std::stable_sort(terms.begin(),
                     terms.end(),
                     [](const FormTerm &a, const FormTerm &b) {
                       return a.test.direction < b.test.direction;
                     });
    std::map<unsigned int, double> means = {{form->constant, 1.}};
    for (const auto &[test, trial, datum, factor] : terms)
      if (test.direction == trial.direction)
        {
          if (means.count(datum) == 0)
            means[datum] = std::reduce(form->fields[datum].begin(),
                                       form->fields[datum].end()) /
                           form->fields[datum].size();
          mean_weights[test.direction] += factor * means[datum];
        }
  }

  template class WaveletOperator<1>;
  template class WaveletOperator<2>;
  template class WaveletOperator<3>;
} // namespace dealii::Wavelets::internal
