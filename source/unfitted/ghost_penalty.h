#ifndef dealii_wavelets_unfitted_ghost_penalty_h
#define dealii_wavelets_unfitted_ghost_penalty_h

#include "unfitted/cut_form.h"

namespace dealii::Wavelets::internal
{
  /** A face between a cut cell and an active one. */
  template <int dim>
  struct GhostFace
  {
    /** The lower of the two cells. */
    Index<dim>   cell;
    unsigned int normal;
    /** The factor of the squared differences. */
    double weight;
  };

  /** None, unless the form has a ghost penalty. */
  template <int dim>
  std::vector<GhostFace<dim>>
  ghost_faces(const CutForm<dim> &form);

  /**
   * The penalty for splines on a face with the weight one, laid out as in
   * CellIntegrator.
   */
  template <int dim>
  std::vector<double>
  ghost_matrix(const CutGrid<dim> &cells, unsigned int normal);

  /**
   * The penalty for Daubechies's functions is |B u|^2, with this B. Assembled,
   * its rounding errors would swamp the energy of translates that barely reach
   * the domain, which costs digits and can keep CG from converging.
   */
  template <int dim>
  SparseRows
  ghost_factor(const CutForm<dim> &form);
} // namespace dealii::Wavelets::internal

#endif
