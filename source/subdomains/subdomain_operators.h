#ifndef dealii_wavelets_subdomains_subdomain_operators_h
#define dealii_wavelets_subdomains_subdomain_operators_h

#include "operators/wavelet_operator.h"
#include "subdomains/distribution.h"

namespace dealii::Wavelets::internal
{
  /** For each subdomain, this process's part of its operator, or null. */
  using SubdomainOperators = std::vector<std::shared_ptr<const LocalOperator>>;

  /** Collective. */
  template <int dim>
  SubdomainOperators
  make_operators(const Distribution<dim> &distribution,
                 const WeakForm<dim>     &form);

  /** Those on levels that are the same or one lower. Collective. */
  template <int dim>
  SubdomainOperators
  coarsen_operators(const Distribution<dim>           &distribution,
                    const std::vector<Subdomain<dim>> &coarse,
                    SubdomainOperators                 operators);
} // namespace dealii::Wavelets::internal

#endif
