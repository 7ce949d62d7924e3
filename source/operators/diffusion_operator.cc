#include <dealii_wavelets/operators/diffusion_operator.h>

#include "base/checks.h"
#include "operators/wavelet_operator.h"

namespace dealii::Wavelets
{
  template <int dim>
  DiffusionOperator<dim>::DiffusionOperator(const Space<dim>     &space,
                                            const AdditionalData &data)
  {
    AssertThrow(
      space.get_additional_data().n_components == 1,
      ExcInvalidInput(
        "The diffusion operator is scalar, but a wavelet subdomain has ",
        space.get_additional_data().n_components,
        " components. Assemble vector-valued problems with FEValues."));
    implementation = internal::make_operator(
      space,
      internal::WeakForm<dim>(
        {nullptr, nullptr, data.coefficient, data.reaction, {}}));
  }

  template <int dim>
  types::global_dof_index
  DiffusionOperator<dim>::m() const
  {
    return implementation->size();
  }

  template <int dim>
  types::global_dof_index
  DiffusionOperator<dim>::n() const
  {
    return m();
  }

  template <int dim>
  void
  DiffusionOperator<dim>::vmult(Vector<double>       &dst,
                                const Vector<double> &src) const
  {
    internal::require_operands(dst, src, m());
    implementation->apply(dst.data(), src.data(), {});
  }

  template <int dim>
  void
  DiffusionOperator<dim>::Tvmult(Vector<double>       &dst,
                                 const Vector<double> &src) const
  {
    vmult(dst, src);
  }

  template class DiffusionOperator<1>;
  template class DiffusionOperator<2>;
  template class DiffusionOperator<3>;
} // namespace dealii::Wavelets
