#include <deal.II/distributed/shared_tria.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe.h>
#include <deal.II/fe/mapping_cartesian.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q1.h>
#include <deal.II/grid/cell_id.h>

#include "parallel/communicator.h"
#include "subdomains/refinement.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** A triangulation of the same kind, without cells. */
    template <int dim>
    std::unique_ptr<Triangulation<dim>>
    empty_like(const Triangulation<dim> &mesh, const std::string &name)
    {
      const auto *divided =
        dynamic_cast<const parallel::TriangulationBase<dim> *>(&mesh);
      if (divided == nullptr)
        return std::make_unique<Triangulation<dim>>();
      if (const auto *shared =
            dynamic_cast<const parallel::shared::Triangulation<dim> *>(&mesh))
        return std::make_unique<parallel::shared::Triangulation<dim>>(
          get_communicator(*divided),
          Triangulation<dim>::none,
          shared->with_artificial_cells(),
          parallel::shared::Triangulation<dim>::partition_zorder);
      AssertThrow(
        dynamic_cast<const parallel::distributed::Triangulation<dim> *>(
          &mesh) != nullptr,
        ExcInvalidInput(
          "Estimating an error needs a finer copy of ",
          name,
          ", but deal.II cannot refine a fully distributed triangulation. Use "
          "one process, or quadrilaterals or hexahedra on p4est."));
      return std::make_unique<parallel::distributed::Triangulation<dim>>(
        get_communicator(*divided));
    }

    template <int dim>
    struct OwnedMesh
    {
      std::unique_ptr<Triangulation<dim>> triangulation;
      std::unique_ptr<Mapping<dim>>       mapping;
      DoFHandler<dim>                     dof_handler{};
      /** The active cells of the user's mesh, of all processes. */
      std::shared_ptr<const std::set<CellId::binary_type>> first_cells{};
    };

    /** Collective. */
    template <int dim>
    std::shared_ptr<const std::set<CellId::binary_type>>
    first_cells_of(const Subdomain<dim> &mesh)
    {
      if (mesh.owner)
        return static_cast<const OwnedMesh<dim> *>(mesh.owner.get())
          ->first_cells;
      const Triangulation<dim> &cells = mesh.dof_handler->get_triangulation();
      std::vector<CellId::binary_type> ids;
      for (const auto &cell : cells.active_cell_iterators())
        if (cell->is_locally_owned())
          ids.push_back(cell->id().template to_binary<dim>());
      if (const auto *divided =
            dynamic_cast<const parallel::TriangulationBase<dim> *>(&cells))
        ids = Communicator(get_communicator(*divided)).gather(std::move(ids));
      return std::make_shared<std::set<CellId::binary_type>>(ids.begin(),
                                                             ids.end());
    }
  } // namespace

  template <int dim>
  std::size_t
  n_cells_of(const Subdomain<dim> &subdomain)
  {
    return subdomain.tree ?
             subdomain.tree->leaves.size() :
           subdomain.grid ?
             product(subdomain.grid->cells) :
             subdomain.dof_handler->get_triangulation().n_active_cells();
  }

  template <int dim>
  unsigned int
  degree_of(const Subdomain<dim> &subdomain)
  {
    return subdomain.space != nullptr ?
             subdomain.space->get_basis().order() - 1 :
             subdomain.dof_handler->get_fe().degree;
  }

  template <int dim>
  double
  aspect_ratio_of(const Subdomain<dim> &subdomain)
  {
    double ratio = 1;
    if (subdomain.space == nullptr)
      {
        for (const auto &cell : subdomain.dof_handler->active_cell_iterators())
          if (cell->is_locally_owned())
            ratio = std::max(ratio,
                             cell->diameter() / std::sqrt(dim) /
                               cell->minimum_vertex_distance());
        return ratio;
      }
    const WaveletGrid<dim> grid(*subdomain.space);
    for_each_index(uniform_index<dim>(3), [&](Index<dim> cell) {
      for (unsigned int d = 0; d < dim; ++d)
        cell[d] = cell[d] * (grid.cells[d] - 1) / 2;
      const auto corner = [&](const Point<dim> &local) {
        return unit_to_real(*subdomain.space, grid.unit_point(cell, local));
      };
      const auto sides = for_each_direction<dim>([&](const unsigned int d) {
        return corner({}).distance(corner(Point<dim>::unit_vector(d)));
      });
      const auto [shortest, longest] =
        std::minmax_element(sides.begin(), sides.end());
      ratio = std::max(ratio, *longest / *shortest);
    });
    return ratio;
  }

  template <int dim>
  bool
  refines_locally(const Subdomain<dim> &subdomain)
  {
    return subdomain.space != nullptr ?
             subdomain.tree != nullptr :
             dim == 2 ||
               subdomain.dof_handler->get_fe().reference_cell().is_hyper_cube();
  }

  template <int dim>
  Subdomain<dim>
  refined_globally(const Subdomain<dim> &subdomain)
  {
    if (subdomain.space == nullptr)
      return adapted_mesh(subdomain,
                          std::vector<int>(n_cells_of(subdomain), 1));
    if (subdomain.tree)
      {
        typename SplineTree<dim>::Refinement all;
        for (const auto &level : subdomain.tree->levels)
          all.push_back(level.cells);
        return with_refinement(subdomain, std::move(all));
      }
    const Space<dim> &coarse = *subdomain.space;
    const auto        space =
      std::make_shared<const Space<dim>>(coarse.get_patch(),
                                         coarse.get_basis(),
                                         for_each_direction<dim>(
                                           [&](const unsigned int d) {
                                             return coarse.get_levels()[d] + 1;
                                           }),
                                         coarse.get_additional_data());
    Subdomain<dim> result = subdomain;
    result.space          = space.get();
    result.n_dofs         = space->n_dofs();
    result.owner          = space;
    return result;
  }

  template <int dim>
  Subdomain<dim>
  with_refinement(Subdomain<dim>                       subdomain,
                  typename SplineTree<dim>::Refinement refinement)
  {
    subdomain.tree   = std::make_shared<SplineTree<dim>>(subdomain.tree->coarse,
                                                       std::move(refinement));
    subdomain.n_dofs = subdomain.n_components * subdomain.tree->size();
    return subdomain;
  }

  template <int dim>
  Subdomain<dim>
  adapted_mesh(const Subdomain<dim> &mesh, const std::vector<int> &changes)
  {
    const Mapping<dim> &mapping = *mesh.mapping;
    AssertThrow(
      typeid(mapping) == typeid(MappingQ<dim>) ||
        typeid(mapping) == typeid(MappingQ1<dim>) ||
        typeid(mapping) == typeid(MappingFE<dim>) ||
        typeid(mapping) == typeid(MappingCartesian<dim>),
      ExcInvalidInput("Estimating an error needs a finer copy of ",
                      mesh.name,
                      ", but its mapping may be tied to its triangulation. Use "
                      "MappingQ or MappingFE, with manifolds."));
    const Triangulation<dim> &original = mesh.dof_handler->get_triangulation();
    const auto                owned    = std::make_shared<OwnedMesh<dim>>();
    owned->mapping                     = mapping.clone();
    owned->triangulation               = empty_like(original, mesh.name);
    Triangulation<dim> &copy           = *owned->triangulation;
    copy.copy_triangulation(original);
    if (original.all_reference_cells_are_hyper_cube())
      owned->first_cells = first_cells_of(mesh);
    // All processes refine the whole of a shared triangulation.
    std::vector<double> agreed(changes.begin(), changes.end());
    if (const auto *shared =
          dynamic_cast<const parallel::shared::Triangulation<dim> *>(&original))
      Communicator(get_communicator(*shared)).sum(agreed);
    for (const auto &cell : copy.active_cell_iterators())
      {
        cell->clear_refine_flag();
        cell->clear_coarsen_flag();
        if (const double change = agreed[cell->active_cell_index()]; change > 0)
          cell->set_refine_flag();
        else if (change < 0 && owned->first_cells &&
                 owned->first_cells->count(
                   cell->id().template to_binary<dim>()) == 0)
          cell->set_coarsen_flag();
      }
    copy.execute_coarsening_and_refinement();
    owned->dof_handler.reinit(copy);
    owned->dof_handler.distribute_dofs(mesh.dof_handler->get_fe());

    Subdomain<dim> result = mesh;
    result.mapping        = owned->mapping.get();
    result.dof_handler    = &owned->dof_handler;
    result.n_dofs         = owned->dof_handler.n_dofs();
    result.owner          = owned;
    return result;
  }

#define INSTANTIATE(dim)                                          \
  template decltype(n_cells_of<dim>)       n_cells_of<dim>;       \
  template decltype(aspect_ratio_of<dim>)  aspect_ratio_of<dim>;  \
  template decltype(degree_of<dim>)        degree_of<dim>;        \
  template decltype(refines_locally<dim>)  refines_locally<dim>;  \
  template decltype(refined_globally<dim>) refined_globally<dim>; \
  template decltype(with_refinement<dim>)  with_refinement<dim>;  \
  template decltype(adapted_mesh<dim>)     adapted_mesh<dim>
  INSTANTIATE(2);
  INSTANTIATE(3);
#undef INSTANTIATE
} // namespace dealii::Wavelets::internal
