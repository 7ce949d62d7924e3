#include "subdomains/subdomain_operators.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * Call `f(first, length)` for the samples of a form on some layers of
     * cells.
     */
    template <typename Form, typename Function>
    void
    for_each_slice(Form              &form,
                   const unsigned int begin,
                   const unsigned int end,
                   const Function    &f)
    {
      const LineRule    rule  = form.rules().back();
      const std::size_t first = rule.group_starts[begin - rule.cells.first];
      const std::size_t n = rule.group_starts[end - rule.cells.first] - first;
      for (auto &field : form.fields)
        f(&field[first * (field.size() / rule.size())],
          n * (field.size() / rule.size()));
    }

    /**
     * Copy this process's layers to where the coarse slabs need them, and
     * return room for the samples under its own coarse cells. A
     * message holds the subdomain, a range of layers and then their samples,
     * again and again.
     */
    template <int dim>
    SampledForm<dim>
    share_samples(const Distribution<dim>                     &distribution,
                  const unsigned int                           s,
                  const Slab<dim>                             &slab,
                  const SampledForm<dim>                      &form,
                  const Subdomain<dim>                        &coarse,
                  std::map<unsigned int, std::vector<double>> &messages)
    {
      SampledForm<dim> own{
        slab.grid, form.terms, {}, form.n_components, form.is_weighted};
      for (const auto &share : distribution.shares[s])
        {
          const WaveletGrid<dim> target   = share.slab(coarse).grid;
          const auto             position = [&](const unsigned int layer) {
            return slab.grid.knots.back().to_cells(
              target.knots.back().to_unit(layer));
          };
          const auto begin = static_cast<unsigned int>(
            position(target.first_cell.back()) + 1e-9);
          const auto end = static_cast<unsigned int>(std::ceil(
            position(target.first_cell.back() + target.cells.back()) - 1e-9));
          if (share.rank == distribution.communicator.rank)
            {
              own.grid = slab.grid.slab(begin, end);
              own.allocate(form.fields.size());
            }
          if (const unsigned int from = std::max(begin, slab.own_layers.first),
              to                      = std::min(end, slab.own_layers.second);
              from < to)
            {
              std::vector<double> &message = messages[share.rank];
              message.insert(message.end(), {1. * s, 1. * from, 1. * to});
              for_each_slice(
                form,
                from,
                to,
                [&](const double *first, const std::size_t length) {
                  message.insert(message.end(), first, first + length);
                });
            }
        }
      return own;
    }

    template <int dim>
    void
    unpack_samples(const std::vector<double>                &message,
                   std::map<unsigned int, SampledForm<dim>> &samples)
    {
      for (const double *next = message.data();
           next != message.data() + message.size();)
        {
          auto      &form = samples.at(static_cast<unsigned int>(*next++));
          const auto from = static_cast<unsigned int>(*next++);
          const auto to   = static_cast<unsigned int>(*next++);
          for_each_slice(
            form, from, to, [&](double *first, const std::size_t length) {
              std::copy_n(std::exchange(next, next + length), length, first);
            });
        }
    }

    template <int dim>
    void
    require_materials(const Distribution<dim> &distribution,
                      const WeakForm<dim>     &form)
    {
      if (form.material_lists.empty())
        return;
      const std::set<types::material_id> present = distribution.material_ids();
      for (const auto &[name, named] : form.material_lists)
        AssertThrow(named == present,
                    ExcInvalidInput(
                      "'",
                      name,
                      "' has values for the materials ",
                      list_of(named),
                      ", but the subdomains have the materials ",
                      list_of(present),
                      ". Give a value for each of those, and for no other."));
    }
  } // namespace

  template <int dim>
  SubdomainOperators
  make_operators(const Distribution<dim> &distribution,
                 const WeakForm<dim>     &form,
                 const double            *solution)
  {
    require_materials(distribution, form);
    const std::size_t   n = 2 * form.n_data();
    std::vector<double> findings(n * distribution.parts.size(), -HUGE_VAL);
    const auto          on = [solution](const std::size_t offset) {
      return solution != nullptr ? solution + offset : nullptr;
    };
    distribution.communicator.together([&] {
      for_each_part(
        distribution.parts,
        [&](const unsigned int s,
            const Part<dim>   &part,
            const std::size_t  offset) {
          part.survey(form, on(offset), {findings.data() + n * s, n});
        });
    });
    distribution.communicator.max(findings);

    SubdomainOperators operators(distribution.parts.size());
    distribution.communicator.together([&] {
      for_each_part(distribution.parts,
                    [&](const unsigned int s,
                        const Part<dim>   &part,
                        const std::size_t  offset) {
                      operators[s] =
                        part.make_operator(form,
                                           on(offset),
                                           {findings.data() + n * s, n});
                    });
    });
    if (!form.allows_weighted_rules)
      return operators;

    // Subdomains with rough data start again, with Gauss's rule.
    std::vector<double> is_rough(operators.size(), 0.);
    for (unsigned int s = 0; s < operators.size(); ++s)
      if (const auto *block = wavelet_block<dim>(operators[s]))
        is_rough[s] =
          block->form->is_weighted && !block->form->is_smooth() ? 1 : 0;
    distribution.communicator.max(is_rough);
    WeakForm<dim> plain         = form;
    plain.allows_weighted_rules = false;
    distribution.communicator.together([&] {
      for_each_part(distribution.parts,
                    [&](const unsigned int s,
                        const Part<dim>   &part,
                        const std::size_t  offset) {
                      if (is_rough[s] != 0)
                        operators[s] =
                          part.make_operator(plain,
                                             on(offset),
                                             {findings.data() + n * s, n});
                    });
    });
    return operators;
  }

  template <int dim>
  SubdomainOperators
  coarsen_operators(const Distribution<dim>           &distribution,
                    const std::vector<Subdomain<dim>> &coarse,
                    SubdomainOperators                 operators,
                    const bool                         stabilise)
  {
    const Communicator &communicator = distribution.communicator;
    std::map<unsigned int, SampledForm<dim>>    samples;
    std::map<unsigned int, std::vector<double>> messages;
    const auto coarsen = [&](const unsigned int      s,
                             const SampledForm<dim> &form) {
      SampledForm<dim> result =
        form.coarsen(distribution.own_share(s)->slab(coarse[s]).grid);
      if (stabilise)
        result.stabilise();
      operators[s] = WaveletOperator<dim>::make_blocks(std::move(result));
    };
    communicator.together([&] {
      for (unsigned int s = 0; s < coarse.size(); ++s)
        if (const auto *fine = wavelet_block<dim>(operators[s]);
            fine != nullptr && !fine->grid.has_functions_of(*coarse[s].grid))
          {
            Subdomain<dim> before = coarse[s];
            before.grid =
              std::make_shared<WaveletGrid<dim>>(fine->grid.whole());
            if (fine->form->fields.empty() ||
                distribution.shares[s].size() == 1)
              coarsen(s, *fine->form);
            else
              samples.emplace(s,
                              share_samples(distribution,
                                            s,
                                            distribution.own_share(s)->slab(
                                              before),
                                            *fine->form,
                                            coarse[s],
                                            messages));
          }
    });

    unpack_samples(messages[communicator.rank], samples);
    messages.erase(communicator.rank);
    unpack_samples(communicator.send(messages), samples);
    communicator.together([&] {
      for (const auto &[s, own] : samples)
        coarsen(s, own);
    });
    return operators;
  }

  Character
  extremes_of(const SubdomainOperators &operators,
              const Communicator       &communicator)
  {
    std::vector<double> largest = {0, 0, 0, -HUGE_VAL};
    for (const auto &[blocks, own] : operators)
      if (!blocks.empty())
        largest = {std::max(largest[0], own.peclet),
                   std::max(largest[1], own.wave_number),
                   std::max(largest[2], own.phase_error),
                   std::max(largest[3], -own.conductance)};
    communicator.max(largest);
    return {largest[0], largest[1], largest[2], -largest[3], {}};
  }

#define INSTANTIATE(dim)                                                \
  template SubdomainOperators make_operators(const Distribution<dim> &, \
                                             const WeakForm<dim> &,     \
                                             const double *);           \
  template SubdomainOperators coarsen_operators(                        \
    const Distribution<dim> &,                                          \
    const std::vector<Subdomain<(dim)>> &,                              \
    SubdomainOperators,                                                 \
    bool)
  INSTANTIATE(2);
  INSTANTIATE(3);
#undef INSTANTIATE
} // namespace dealii::Wavelets::internal
