#ifndef dealii_wavelets_io_simplex_mesh_h
#define dealii_wavelets_io_simplex_mesh_h

#include <dealii_wavelets/bem/curve.h>

#include <deal.II/grid/tria.h>

#include "parallel/communicator.h"

namespace dealii::Wavelets::internal
{
  /**
   * A uniform refinement of triangles or tetrahedra, without its coarser
   * levels. On several processes it is fully distributed, and each refines only
   * around its own share. Tetrahedra are divided along their shortest diagonal,
   * which keeps their shapes, and new vertices follow the cells' manifolds, or
   * in 2D `curves`.
   */
  template <int dim>
  std::unique_ptr<Triangulation<dim>>
  refine_simplices(const Triangulation<dim> &coarse,
                   unsigned int              n_refinements,
                   const std::vector<Curve> &curves,
                   const Communicator       &communicator);
} // namespace dealii::Wavelets::internal

#endif
