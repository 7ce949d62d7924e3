#ifndef dealii_wavelets_problems_hierarchy_h
#define dealii_wavelets_problems_hierarchy_h

#include <dealii_wavelets/solvers/solver_options.h>

#include "problems/discrete_form.h"
#include "solvers/cycle.h"

namespace dealii::Wavelets::internal
{
  /**
   * Choose the coarser levels and the coarse solver that suit a problem, and
   * make their cycle. Collective.
   */
  template <int dim>
  MultilevelCycle
  make_hierarchy(const DiscreteForm<dim> &problem,
                 const Character         &character,
                 bool                     is_symmetric,
                 PreconditionerType       type,
                 MeshPreconditioner       on_meshes);
} // namespace dealii::Wavelets::internal

#endif
