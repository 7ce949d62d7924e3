#ifndef dealii_wavelets_operators_mesh_operator_h
#define dealii_wavelets_operators_mesh_operator_h

#include <dealii_wavelets/base/compatibility.h>

#include <deal.II/lac/affine_constraints.h>

#include "operators/wavelet_operator.h"

namespace dealii::Wavelets::internal
{
  /**
   * The diffusion operator on the locally owned cells of a finite element mesh,
   * without hanging nodes. It has a row for each of `dofs`.
   */
  template <int dim>
  std::shared_ptr<const LocalOperator>
  assemble_operator(const Mapping<dim, dim>         &mapping,
                    const DoFHandler<dim, dim>      &dof_handler,
                    const IndexSet                  &dofs,
                    const AffineConstraints<double> &hanging_nodes,
                    const Coefficients<dim>         &coefficients);

  /** Add to its load vector. */
  template <int dim>
  void
  add_mesh_load(const Mapping<dim, dim>         &mapping,
                const DoFHandler<dim, dim>      &dof_handler,
                const IndexSet                  &dofs,
                const AffineConstraints<double> &hanging_nodes,
                const CheckedFunction<dim>      &right_hand_side,
                double                          *load);
} // namespace dealii::Wavelets::internal

#endif
