#ifndef dealii_wavelets_bem_mesh_tools_h
#define dealii_wavelets_bem_mesh_tools_h

#include <dealii_wavelets/base/compatibility.h>
#include <dealii_wavelets/bem/curve.h>

/**
 * @file
 * Meshes whose boundaries follow curves. A boundary edge follows a curve if
 * both of its ends lie on it, to within 1e-5 of the curve's length. The mesh
 * may be inside the curve, or around it.
 */

namespace dealii
{
  template <int dim, int spacedim>
  class Mapping;
} // namespace dealii

namespace dealii::Wavelets
{
  /**
   * Refine all cells once. An edge that follows a curve is divided at the
   * curve's point with the mean of the two parameters. Unlike a Manifold on the
   * boundary alone, this works for triangles with MappingFE. A
   * parallel::distributed::Triangulation must be refined in no other way.
   */
  void
  refine_along(const std::vector<Curve> &curves,
               Triangulation<2, 2>      &triangulation);

  /**
   * A quadratic mapping that bends those edges through that point. It serves
   * until the triangulation changes.
   */
  std::shared_ptr<const Mapping<2, 2>>
  make_curved_mapping(const std::vector<Curve>  &curves,
                      const Triangulation<2, 2> &triangulation);
} // namespace dealii::Wavelets

#endif
