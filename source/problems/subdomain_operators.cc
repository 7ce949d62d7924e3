#include "operators/kronecker_operator.h"
#include "operators/mesh_operator.h"
#include "operators/sampled_form.h"
#include "problems/subdomain_operators.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** For each box, the coefficients that are the same on all of its slabs. */
    template <int dim>
    std::vector<UniformValues>
    agree_on_uniform_values(const Distribution<dim>           &distribution,
                            const std::vector<Subdomain<dim>> &subdomains,
                            const Coefficients<dim>           &coefficients)
    {
      // The largest of each value, and of its negative.
      constexpr double    far = std::numeric_limits<double>::max();
      std::vector<double> bounds(4 * subdomains.size(), -far);
      distribution.communicator.together([&] {
        for (unsigned int s = 0; s < subdomains.size(); ++s)
          if (const auto slab = distribution.own_slab(subdomains, s);
              slab && subdomains[s].space->get_patch().get_box())
            {
              const UniformValues own =
                find_uniform_values(slab->grid,
                                    *subdomains[s].space->get_patch().get_box(),
                                    coefficients);
              for (unsigned int k = 0; k < 2; ++k)
                {
                  bounds[4 * s + 2 * k]     = own[k].value_or(far);
                  bounds[4 * s + 2 * k + 1] = -own[k].value_or(-far);
                }
            }
      });
      distribution.communicator.max(bounds);

      std::vector<UniformValues> values(subdomains.size());
      for (std::size_t i = 0; i < bounds.size(); i += 2)
        if (bounds[i] == -bounds[i + 1])
          values[i / 4][i / 2 % 2] = bounds[i];
      return values;
    }

    /**
     * Call `f(first, length)` for the samples of a form on a layer of cells.
     */
    template <int dim, typename Form, typename Function>
    void
    for_each_slice(const WaveletGrid<dim> &grid,
                   Form                   &form,
                   const unsigned int      layer,
                   const Function         &f)
    {
      const std::size_t length = product(form.n_points(grid), dim - 1);
      for (auto &field : form.fields)
        for (std::size_t q = 0; q < grid.order; ++q)
          f(&field[(q * grid.cells.back() + layer - grid.first_cell.back()) *
                   length],
            length);
    }

    /** The samples on the children of a coarse slab's cells. */
    template <int dim>
    struct FineSamples
    {
      WaveletGrid<dim> grid;
      SampledForm<dim> form;
    };

    /**
     * Copy this process's layers to where the coarse slabs need them. A message
     * holds the subdomain, the layer and then its samples, again and again.
     */
    template <int dim>
    FineSamples<dim>
    share_samples(const Distribution<dim>                     &distribution,
                  const unsigned int                           s,
                  const Slab<dim>                             &slab,
                  const SampledForm<dim>                      &form,
                  const Subdomain<dim>                        &coarse,
                  std::map<unsigned int, std::vector<double>> &messages)
    {
      FineSamples<dim> own{slab.grid, {form.terms, {}}};
      for (const auto &share : distribution.shares[s])
        {
          const WaveletGrid<dim> target = share.slab(coarse).grid;
          const unsigned int     begin  = 2 * target.first_cell.back();
          const unsigned int     end    = begin + 2 * target.cells.back();
          const bool is_own = share.rank == distribution.communicator.rank;
          if (is_own)
            own.form.allocate(own.grid = slab.grid.slab(begin, end));
          for (unsigned int layer = std::max(begin, slab.own_layers.first);
               layer < std::min(end, slab.own_layers.second);
               ++layer)
            {
              std::vector<double> &message = messages[share.rank];
              message.insert(message.end(), {1. * s, 1. * layer});
              for_each_slice(
                slab.grid,
                form,
                layer,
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
                   std::map<unsigned int, FineSamples<dim>> &samples)
    {
      for (const double *next = message.data();
           next != message.data() + message.size();)
        {
          auto &[grid, form] = samples.at(static_cast<unsigned int>(*next++));
          const auto layer   = static_cast<unsigned int>(*next++);
          for_each_slice(
            grid, form, layer, [&](double *first, const std::size_t length) {
              std::copy_n(std::exchange(next, next + length), length, first);
            });
        }
    }
  } // namespace

  template <int dim>
  SubdomainOperators
  make_operators(const Distribution<dim>           &distribution,
                 const std::vector<Subdomain<dim>> &subdomains,
                 const Coefficients<dim>           &coefficients)
  {
    const auto uniform =
      agree_on_uniform_values(distribution, subdomains, coefficients);
    SubdomainOperators operators(subdomains.size());
    distribution.communicator.together([&] {
      for (unsigned int s = 0; s < subdomains.size(); ++s)
        if (const auto slab = distribution.own_slab(subdomains, s))
          operators[s] = make_slab_operator(*subdomains[s].space,
                                            slab->grid,
                                            coefficients,
                                            uniform[s]);
        else if (distribution.first_dof(subdomains, s))
          operators[s] = assemble_operator(*subdomains[s].mapping,
                                           *subdomains[s].dof_handler,
                                           distribution.mesh_dofs[s],
                                           distribution.hanging_nodes[s],
                                           coefficients);
    });
    return operators;
  }

  template <int dim>
  SubdomainOperators
  coarsen_operators(const Distribution<dim>           &distribution,
                    const std::vector<Subdomain<dim>> &coarse,
                    SubdomainOperators                 operators)
  {
    const Communicator &communicator = distribution.communicator;
    std::map<unsigned int, FineSamples<dim>>    samples;
    std::map<unsigned int, std::vector<double>> messages;
    communicator.together([&] {
      for (unsigned int s = 0; s < coarse.size(); ++s)
        if (const auto fine =
              std::dynamic_pointer_cast<const WaveletOperator<dim>>(
                operators[s]);
            fine && fine->grid.levels != coarse[s].levels)
          {
            Subdomain<dim> before = coarse[s];
            before.levels         = fine->grid.levels;
            const WaveletGrid<dim> grid =
              distribution.own_slab(coarse, s)->grid;
            if (const SampledForm<dim> *form = fine->sampled_form();
                form == nullptr)
              operators[s] =
                std::make_shared<KroneckerOperator<dim>>(grid,
                                                         fine->mean_weights);
            else if (distribution.shares[s].size() == 1 ||
                     grid.levels.back() == before.levels.back())
              operators[s] =
                make_sampled_operator(grid, form->coarsen(fine->grid, grid));
            else
              samples.emplace(s,
                              share_samples(distribution,
                                            s,
                                            distribution.own_share(s)->slab(
                                              before),
                                            *form,
                                            coarse[s],
                                            messages));
          }
    });

    unpack_samples(messages[communicator.rank], samples);
    messages.erase(communicator.rank);
    unpack_samples(communicator.send(messages), samples);
    communicator.together([&] {
      for (const auto &[s, own] : samples)
        {
          const WaveletGrid<dim> grid = distribution.own_slab(coarse, s)->grid;
          operators[s] =
            make_sampled_operator(grid, own.form.coarsen(own.grid, grid));
        }
    });
    return operators;
  }

#define INSTANTIATE(dim)                         \
  template SubdomainOperators make_operators(    \
    const Distribution<dim> &,                   \
    const std::vector<Subdomain<(dim)>> &,       \
    const Coefficients<dim> &);                  \
  template SubdomainOperators coarsen_operators( \
    const Distribution<dim> &,                   \
    const std::vector<Subdomain<(dim)>> &,       \
    SubdomainOperators)
  INSTANTIATE(2);
  INSTANTIATE(3);
#undef INSTANTIATE
} // namespace dealii::Wavelets::internal
