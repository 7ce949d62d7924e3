#ifndef dealii_wavelets_operators_mesh_operator_h
#define dealii_wavelets_operators_mesh_operator_h

#include <deal.II/lac/affine_constraints.h>

#include "operators/spline_operator.h"

namespace dealii
{
  template <int dim, int spacedim>
  class DoFHandler;
}

namespace dealii::Wavelets::internal
{
  /** The diffusion operator on a finite element mesh, without hanging nodes. */
  template <int dim>
  std::shared_ptr<const LocalOperator>
  assemble_operator(const Mapping<dim, dim>         &mapping,
                    const DoFHandler<dim, dim>      &dof_handler,
                    const AffineConstraints<double> &hanging_nodes,
                    const Coefficients<dim>         &coefficients);

  /** Its load vector. */
  template <int dim>
  Vector<double>
  assemble_load(const Mapping<dim, dim>         &mapping,
                const DoFHandler<dim, dim>      &dof_handler,
                const AffineConstraints<double> &hanging_nodes,
                const CheckedFunction<dim>      &right_hand_side);
} // namespace dealii::Wavelets::internal

#endif
