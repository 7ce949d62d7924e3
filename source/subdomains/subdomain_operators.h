#ifndef dealii_wavelets_subdomains_subdomain_operators_h
#define dealii_wavelets_subdomains_subdomain_operators_h

#include "operators/wavelet_operator.h"
#include "subdomains/distribution.h"

namespace dealii::Wavelets::internal
{
  /**
   * For each subdomain, this process's part of its operator. It has no blocks
   * if there is no part.
   */
  using SubdomainOperators = std::vector<SubdomainOperator>;

  /**
   * The first block, if the operator is that of a part of a wavelet subdomain.
   */
  template <int dim>
  const WaveletOperator<dim> *
  wavelet_block(const SubdomainOperator &part)
  {
    return part.blocks.empty() ? nullptr :
                                 dynamic_cast<const WaveletOperator<dim> *>(
                                   part.blocks[0][0].get());
  }

  /**
   * Make a form's operators. `solution` has the coefficients of all parts if
   * the form is a Jacobian. Throws unless the fields that are given by material
   * fit the subdomains. Collective.
   */
  template <int dim>
  SubdomainOperators
  make_operators(const Distribution<dim> &distribution,
                 const WeakForm<dim>     &form,
                 const double            *solution = nullptr);

  /**
   * Make the operators on grids that are the same or coarser, if need be
   * with SampledForm::stabilise(). Collective.
   */
  template <int dim>
  SubdomainOperators
  coarsen_operators(const Distribution<dim>           &distribution,
                    const std::vector<Subdomain<dim>> &coarse,
                    SubdomainOperators                 operators,
                    bool                               stabilise);

  /**
   * The least conductance and the largest of the other numbers, on all
   * processes. Collective.
   */
  Character
  extremes_of(const SubdomainOperators &operators,
              const Communicator       &communicator);
} // namespace dealii::Wavelets::internal

#endif
