#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>

#include "subdomains/distribution.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** Cuts lie at multiples of this many layers. */
    constexpr unsigned int thinnest_slab = 4;

    /** Fewer layers would not show the smoother the largest eigenvalue. */
    constexpr unsigned int fewest_stored_layers = 12;

    /** The time for an iteration on a space, in arbitrary units. */
    template <int dim>
    double
    cost_of(const Subdomain<dim> &subdomain)
    {
      return subdomain.n_dofs *
             std::pow(subdomain.space->get_basis().order(), dim - 1) *
             (subdomain.space->get_patch().get_box() ? 1 : 8);
    }

    /** The first function whose middle cell is not below a given one. */
    unsigned int
    first_function_from(const ScalingFunctions &line, const unsigned int cell)
    {
      if (cell == line.n_cells())
        return line.size();
      unsigned int k = line.functions_on(cell).first;
      while (k < line.size() &&
             (line.support(k).first + line.support(k).second) / 2 < cell)
        ++k;
      return k;
    }
  } // namespace

  template <int dim>
  Slab<dim>
  Distribution<dim>::Share::slab(const Subdomain<dim> &subdomain) const
  {
    const WaveletGrid<dim> &whole = *subdomain.grid;
    const ScalingFunctions  line  = whole.functions(dim - 1);
    const Knots finest   = WaveletGrid<dim>(*subdomain.space).knots.back();
    const auto  position = [&](const double layer) {
      return whole.knots.back().to_cells(finest.to_unit(layer));
    };
    const auto round_up = [&](const double x) {
      return static_cast<unsigned int>(
        std::clamp<double>(std::ceil(x - 1e-6), 0, line.n_cells()));
    };
    const ScalingFunctions::Range own(round_up(position(begin)),
                                      round_up(position(end)));
    const unsigned int first_plane = first_function_from(line, own.first);
    const unsigned int end_plane   = first_function_from(line, own.second);

    // The parents of the finer levels' own cells are needed for the transfers.
    // Grids that are not nested reach a little further.
    const bool is_nested =
      !subdomain.is_coarsened() ||
      (whole.basis == subdomain.space->get_basis() && finest.is_uniform() &&
       differ_by_levels(finest.n_cells, line.n_cells()));
    unsigned int lowest =
      round_up(is_nested ? std::floor(position(begin) + 1e-6) :
                           position(begin - 2.) - 2);
    unsigned int highest =
      is_nested ? own.second : round_up(position(end + 2.) + 2);
    if (first_plane < end_plane)
      {
        lowest  = std::min(lowest, line.support(first_plane).first);
        highest = std::max(highest, line.support(end_plane - 1).second);
      }
    while (highest - lowest < std::min(fewest_stored_layers, line.n_cells()))
      if (highest < line.n_cells())
        ++highest;
      else
        --lowest;

    const WaveletGrid<dim> grid     = whole.slab(lowest, highest);
    const unsigned int     plane    = product(grid.extents, dim - 1);
    const auto             first_of = [&](const unsigned int k) {
      return first_plane < end_plane ?
                           (k - grid.first_function.back()) * plane :
                           0;
    };
    return {grid, own, {first_of(first_plane), first_of(end_plane)}};
  }

  template <int dim>
  Distribution<dim>::Distribution(const Communicator &communicator,
                                  const std::vector<Subdomain<dim>> &subdomains)
    : communicator(communicator)
    , shares(subdomains.size())
    , parts(subdomains.size())
  {
    cut_spaces(subdomains);
    deal_out_trees(subdomains);
    for (const auto &subdomain : subdomains)
      if (const DoFHandler<dim> *dof_handler = subdomain.dof_handler)
        {
          auto &constraints = hanging_nodes.emplace_back();
          if (!communicator.is_serial())
            reinit_constraints(constraints,
                               dof_handler->locally_owned_dofs(),
                               DoFTools::extract_locally_relevant_dofs(
                                 *dof_handler));
          if (dof_handler->get_triangulation().has_hanging_nodes())
            DoFTools::make_hanging_node_constraints(*dof_handler, constraints);
          constraints.close();
          parts[hanging_nodes.size() - 1] =
            make_mesh_part(subdomain, constraints);
        }
    parts = parts_on(subdomains);
  }

  template <int dim>
  void
  Distribution<dim>::cut_spaces(const std::vector<Subdomain<dim>> &subdomains)
  {
    double quota = 0;
    for (const auto &subdomain : subdomains)
      if (subdomain.grid)
        quota += cost_of(subdomain) / communicator.size;

    double       before = 0;
    unsigned int rank   = 0;
    for (unsigned int s = 0; s < subdomains.size(); ++s)
      if (const Space<dim> *space = subdomains[s].space; subdomains[s].grid)
        {
          const double       cost     = cost_of(subdomains[s]);
          const unsigned int n_layers = subdomains[s].grid->cells.back();
          std::pair<unsigned int, unsigned int> own(0, 0);
          for (unsigned int begin = 0; begin < n_layers;)
            {
              // A little imbalance is cheaper than a further cut.
              const double room = (rank + 1) * quota - before;
              unsigned int end =
                rank + 1 == communicator.size || room > cost - 0.03 * quota ?
                  n_layers :
                room < 0.03 * quota ?
                  0 :
                  thinnest_slab *
                    std::lround(room / cost * n_layers / thinnest_slab);
              if (end + thinnest_slab > n_layers && end > 0)
                end = n_layers;
              if (end > begin)
                {
                  shares[s].push_back({rank, begin, end});
                  if (rank == communicator.rank)
                    own = {begin, end};
                  begin = end;
                }
              if (end < n_layers)
                ++rank;
            }
          before += cost;
          if (!communicator.is_serial())
            {
              Space<dim> &part =
                local_parts.emplace(space, *space).first->second;
              part.meshed_layers = own;
              part.mesh.reset();
            }
        }
  }

  template <int dim>
  void
  Distribution<dim>::deal_out_trees(
    const std::vector<Subdomain<dim>> &subdomains)
  {
    // The largest goes first, each to the process that has least so far.
    std::vector<unsigned int> order = index_range(0, subdomains.size());
    std::stable_sort(order.begin(),
                     order.end(),
                     [&](const unsigned int a, const unsigned int b) {
                       return subdomains[a].n_dofs > subdomains[b].n_dofs;
                     });
    std::vector<double> loads(communicator.size, 0.);
    for (const unsigned int s : order)
      if (subdomains[s].tree)
        {
          const auto least = std::min_element(loads.begin(), loads.end());
          *least += cost_of(subdomains[s]);
          if (least == loads.begin() + communicator.rank)
            parts[s] = make_tree_part(subdomains[s]);
        }
  }

  template <int dim>
  const typename Distribution<dim>::Share *
  Distribution<dim>::own_share(const unsigned int s) const
  {
    for (const Share &share : shares[s])
      if (share.rank == communicator.rank)
        return &share;
    return nullptr;
  }

  template <int dim>
  Parts<dim>
  Distribution<dim>::parts_on(
    const std::vector<Subdomain<dim>> &subdomains) const
  {
    Parts<dim> result = parts;
    for (unsigned int s = 0; s < subdomains.size(); ++s)
      if (const Share *share = own_share(s))
        result[s] = make_slab_part(subdomains[s], share->slab(subdomains[s]));
    return result;
  }

  template <int dim>
  IndexSet
  Distribution<dim>::collect_dofs(const std::vector<Subdomain<dim>> &subdomains,
                                  IndexSet Part<dim>::*set) const
  {
    IndexSet dofs(subdomains.back().first_index + subdomains.back().n_dofs);
    const Parts<dim> on_levels = parts_on(subdomains);
    for (unsigned int s = 0; s < subdomains.size(); ++s)
      if (on_levels[s])
        dofs.add_indices((*on_levels[s]).*set, subdomains[s].first_index);
    dofs.compress();
    return dofs;
  }

  template <int dim>
  std::set<types::material_id>
  Distribution<dim>::material_ids() const
  {
    std::vector<types::material_id> ids;
    for_each_part(parts, [&](unsigned int, const Part<dim> &part, std::size_t) {
      ids.insert(ids.end(), part.material_ids.begin(), part.material_ids.end());
    });
    ids = communicator.gather(std::move(ids));
    return {ids.begin(), ids.end()};
  }

  template class Distribution<2>;
  template class Distribution<3>;
} // namespace dealii::Wavelets::internal
