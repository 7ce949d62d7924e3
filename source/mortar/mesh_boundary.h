#ifndef dealii_wavelets_mortar_mesh_boundary_h
#define dealii_wavelets_mortar_mesh_boundary_h

#include <deal.II/lac/affine_constraints.h>

#include "parallel/communicator.h"
#include "subdomains/subdomain.h"

namespace dealii::Wavelets::internal
{
  /**
   * A boundary face of a mesh, with all that the coupling needs of its cell. It
   * is the image of the unit interval, with the mesh on its left, or of the
   * unit square, counter-clockwise from outside. For a triangle, the square's
   * side u = 1 is a point.
   */
  template <int dim>
  struct MeshFace
  {
    /** A part of the value at a node. Only hanging nodes have several. */
    struct Term
    {
      unsigned int component;
      unsigned int node;
      /** In the mesh's numbering. */
      unsigned int dof;
      double       weight;
      Point<dim>   support_point;
    };

    bool
    is_curved() const
    {
      return geometry.size() > 2 * (dim - 1);
    }

    /** Or the derivative in one direction. */
    Point<dim>
    position(const Point<dim - 1> &u, unsigned int derivative = dim) const;

    types::boundary_id boundary_id;
    /** The same on all faces of a connected part of the mesh. */
    unsigned int piece;
    /** The corners, or on a curved face a grid of Chebyshev points. */
    std::vector<Point<dim>> geometry;
    /** By component and node. */
    std::vector<Term>  terms;
    types::material_id material_id = 0;
  };

  /**
   * The boundary faces of all processes, in an order that depends only on where
   * they are.
   */
  template <int dim>
  std::vector<MeshFace<dim>>
  gather_boundary(const Subdomain<dim>            &mesh,
                  const AffineConstraints<double> &hanging_nodes,
                  const Communicator              &communicator);

  /**
   * Where a component's nodes are on the unit interval, square or triangle,
   * with the first coordinate running fastest.
   */
  template <int dim>
  std::vector<Point<dim - 1>>
  face_nodes(const Subdomain<dim> &mesh, unsigned int component);
} // namespace dealii::Wavelets::internal

#endif
