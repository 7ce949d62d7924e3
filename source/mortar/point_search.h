#ifndef dealii_wavelets_mortar_point_search_h
#define dealii_wavelets_mortar_point_search_h

#include <deal.II/dofs/dof_handler.h>

#include <functional>
#include <optional>

#include "base/box_search.h"
#include "parallel/communicator.h"
#include "subdomains/subdomain.h"

namespace dealii::Wavelets::internal
{
  /**
   * Finds the subdomain and the cell around a point. The searches are
   * collective.
   */
  template <int dim>
  class PointSearch
  {
  public:
    /**
     * The meshes come first among the subdomains, which must outlive the
     * search.
     */
    PointSearch(const std::vector<Subdomain<dim>> &subdomains,
                const Communicator                &communicator);

    /** The first subdomain that holds a point, if any. */
    std::optional<unsigned int>
    find_subdomain(const Point<dim> &point) const;

    /**
     * The value there of the function with these coefficients. Throws if no
     * subdomain holds the point.
     */
    double
    value(const std::function<double(types::global_dof_index)> &coefficient,
          const Point<dim>                                     &point,
          unsigned int component) const;

  private:
    using Cell = typename DoFHandler<dim>::active_cell_iterator;

    /**
     * The first locally owned cell of a mesh that holds a point, and the point
     * on its reference cell.
     */
    std::optional<std::pair<Cell, Point<dim>>>
    locate(unsigned int mesh, const Point<dim> &point) const;

    const std::vector<Subdomain<dim>> &subdomains;
    Communicator                       communicator;

    /**
     * For each mesh, the level and index of its locally owned cells, and a tree
     * of their boxes.
     */
    std::vector<std::vector<std::pair<int, int>>> cells;
    std::vector<BoxSearch<dim>>                   trees;
  };
} // namespace dealii::Wavelets::internal

#endif
