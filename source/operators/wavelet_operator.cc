#include <numeric>

#include "operators/kronecker_operator.h"
#include "operators/product_operator.h"
#include "operators/quadrature_operator.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  SubdomainOperator
  WaveletOperator<dim>::make_blocks(SampledForm<dim> form)
  {
    const unsigned int n        = form.n_components;
    const auto         block_of = [n](const FormTerm &term) {
      return term.test.component * n + term.trial.component;
    };
    std::vector<bool> varies(n * n, false);
    for (const FormTerm &term : form.terms)
      varies[block_of(term)] =
        varies[block_of(term)] || term.datum != form.constant;

    // Beside variable terms, the constant ones get a field of ones.
    const unsigned int                 ones = form.fields.size();
    std::vector<std::vector<FormTerm>> terms(n * n);
    for (FormTerm &term : form.terms)
      {
        if (term.datum == form.constant && varies[block_of(term)])
          {
            term.datum = ones;
            if (form.fields.size() == ones)
              form.fields.emplace_back(form.fields[0].size(), 1.);
          }
        terms[block_of(term)].push_back(term);
      }
    if (!form.grid.has_splines())
      limit_undershoot(form);

    SubdomainOperator result{
      {n, std::vector<std::shared_ptr<const LocalOperator>>(n)},
      form.find_character()};
    result.character.conductance = HUGE_VAL;
    const auto shared =
      std::make_shared<const SampledForm<dim>>(std::move(form));
    for (unsigned int k = 0; k < n * n; ++k)
      {
        std::shared_ptr<const WaveletOperator> block;
        if (!varies[k] && (k / n == k % n || !terms[k].empty()))
          block = std::make_shared<KroneckerOperator<dim>>(shared, terms[k]);
        else if (varies[k] && shared->grid.has_splines())
          block = std::make_shared<QuadratureOperator<dim>>(shared, terms[k]);
        else if (varies[k])
          block = std::make_shared<ProductOperator<dim>>(shared, terms[k]);
        result.blocks[k / n][k % n] = block;
        for (unsigned int d = 0; d < dim && k / n == k % n; ++d)
          result.character.conductance =
            std::min(result.character.conductance, block->mean_weights[d]);
      }
    return result;
  }

  template <int dim>
  std::vector<FormTerm>
  WaveletOperator<dim>::even_terms() const
  {
    std::vector<FormTerm> even;
    std::copy_if(terms.begin(),
                 terms.end(),
                 std::back_inserter(even),
                 [](const FormTerm &term) {
                   return (term.test.direction == dim) ==
                          (term.trial.direction == dim);
                 });
    return even;
  }

  template <int dim>
  WaveletOperator<dim>::WaveletOperator(
    std::shared_ptr<const SampledForm<dim>> shared_form,
    std::vector<FormTerm>                   block_terms)
    : form(std::move(shared_form))
    , grid(form->grid)
    , terms(std::move(block_terms))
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
