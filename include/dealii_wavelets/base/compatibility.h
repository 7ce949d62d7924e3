#ifndef dealii_wavelets_base_compatibility_h
#define dealii_wavelets_base_compatibility_h

#include <deal.II/base/config.h>
#include <deal.II/base/template_constraints.h>
#include <deal.II/base/types.h>

#if DEAL_II_VERSION_GTE(9, 7, 0)
#  include <deal.II/base/enable_observer_pointer.h>
#  include <deal.II/base/observer_pointer.h>
#else
#  include <deal.II/base/smartpointer.h>
#  include <deal.II/base/subscriptor.h>
#endif

#include <utility>
#include <vector>

// The one place that knows how deal.II's versions differ.

// The headers of these classes are heavy. With C++20, a declaration must repeat
// their constraints.
namespace dealii
{
  template <int dim, int spacedim>
#if DEAL_II_VERSION_GTE(9, 5, 0)
  DEAL_II_CXX20_REQUIRES((concepts::is_valid_dim_spacedim<dim, spacedim>))
#endif
  class Triangulation;

  template <int dim, int spacedim>
#if DEAL_II_VERSION_GTE(9, 5, 0)
  DEAL_II_CXX20_REQUIRES((concepts::is_valid_dim_spacedim<dim, spacedim>))
#endif
  class DoFHandler;
} // namespace dealii

namespace dealii::Wavelets::internal
{
#if DEAL_II_VERSION_GTE(9, 7, 0)
  using Observable = EnableObserverPointer;
  template <typename T>
  using Observer = ObserverPointer<T>;
#else
  using Observable = Subscriptor;
  template <typename T>
  using Observer = SmartPointer<T>;
#endif

  template <typename ParallelTriangulation>
  auto
  get_communicator(const ParallelTriangulation &triangulation)
  {
#if DEAL_II_VERSION_GTE(9, 7, 0)
    return triangulation.get_mpi_communicator();
#else
    return triangulation.get_communicator();
#endif
  }

  /**
   * The number in a reference cell of vertex `v` of a face that is not rotated
   * or flipped.
   */
  template <typename CellShape>
  unsigned int
  vertex_of_face(const CellShape   &shape,
                 const unsigned int face,
                 const unsigned int v)
  {
#if DEAL_II_VERSION_GTE(9, 7, 0)
    return shape.face_to_cell_vertices(face,
                                       v,
                                       numbers::default_geometric_orientation);
#else
    return shape.face_to_cell_vertices(face, v, 1);
#endif
  }

  /** The position of a vertex of a reference cell. */
  template <int dim, typename CellShape>
  auto
  unit_vertex(const CellShape &shape, const unsigned int v)
  {
#if DEAL_II_VERSION_GTE(9, 8, 0)
    return shape.vertex(v);
#else
    return shape.template vertex<dim>(v);
#endif
  }

  template <typename Constraints, typename Indices>
  void
  reinit_constraints(Constraints                    &constraints,
                     [[maybe_unused]] const Indices &owned,
                     const Indices                  &relevant)
  {
#if DEAL_II_VERSION_GTE(9, 6, 0)
    constraints.reinit(owned, relevant);
#else
    constraints.reinit(relevant);
#endif
  }

  /** Constrain `index` to `value` plus the sum over `entries`. */
  template <typename Constraints>
  void
  add_constraint(
    Constraints                                                   &constraints,
    const types::global_dof_index                                  index,
    const std::vector<std::pair<types::global_dof_index, double>> &entries,
    const double                                                   value)
  {
#if DEAL_II_VERSION_GTE(9, 6, 0)
    constraints.add_constraint(index, entries, value);
#else
    constraints.add_line(index);
    constraints.add_entries(index, entries);
    constraints.set_inhomogeneity(index, value);
#endif
  }
} // namespace dealii::Wavelets::internal

#endif
