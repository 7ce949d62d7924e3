#ifndef dealii_wavelets_operators_tree_operator_h
#define dealii_wavelets_operators_tree_operator_h

#include "forms/weak_form.h"
#include "operators/local_operator.h"
#include "space/spline_tree.h"

namespace dealii::Wavelets::internal
{
  /**
   * A form's operator on an adaptive space, as one block. The rows and columns
   * of the hanging functions are empty. It is assembled unless the form is
   * transient. `solution` is where a Jacobian is taken.
   */
  template <int dim>
  SubdomainOperator
  make_tree_operator(const SplineTree<dim> &tree,
                     const WeakForm<dim>   &form,
                     const double          *solution);
} // namespace dealii::Wavelets::internal

#endif
