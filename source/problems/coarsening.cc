#include "problems/coarsening.h"
#include "space/wavelet_grid.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** So many unknowns cost the coarse solver little. */
    constexpr unsigned int few_unknowns = 5000;

    /** The mean length of the edges in a direction. */
    template <int dim>
    double
    edge_length(const Patch<dim> &patch, const unsigned int d)
    {
      if (patch.get_box())
        return patch.get_box()->side_length(d);
      constexpr unsigned int n_segments = 64;
      Index<dim>             counts     = uniform_index<dim>(2);
      counts[d]                         = n_segments;
      double sum                        = 0;
      for_each_index(counts, [&](const Index<dim> &index) {
        Point<dim> from;
        for (unsigned int e = 0; e < dim; ++e)
          from[e] = index[e];
        from[d] /= n_segments;
        sum += patch.unit_to_real(from).distance(
          patch.unit_to_real(from + Point<dim>::unit_vector(d) / n_segments));
      });
      return sum / (1U << (dim - 1));
    }
  } // namespace

  template <int dim>
  std::unique_ptr<Discretisation<dim>>
  with_grids(const Discretisation<dim> &discretisation,
             const std::vector<std::shared_ptr<const WaveletGrid<dim>>> &grids)
  {
    std::vector<Subdomain<dim>> subdomains = discretisation.subdomains;
    unsigned int                n_dofs     = 0;
    for (unsigned int s = 0; s < subdomains.size(); ++s)
      {
        Subdomain<dim> &subdomain = subdomains[s];
        if (grids[s])
          {
            subdomain.grid   = grids[s];
            subdomain.n_dofs = subdomain.n_components * grids[s]->size();
          }
        subdomain.first_index =
          std::exchange(n_dofs, n_dofs + subdomain.n_dofs);
      }
    return discretisation.variant(std::move(subdomains), 0);
  }

  template <int dim>
  Coarsening<dim>::Coarsening(const Discretisation<dim> &finest,
                              SlaveChoice                finest_choice,
                              std::vector<double>        coefficient_ratios)
    : finest(finest)
    , choice(std::move(finest_choice))
    , ratios(std::move(coefficient_ratios))
    , fewest(finest.subdomains.size())
    , lengths(finest.subdomains.size())
  {
    for (unsigned int s = 0; s < lengths.size(); ++s)
      if (const Space<dim> *space = finest.subdomains[s].space)
        for (unsigned int d = 0; d < dim; ++d)
          lengths[s][d] = edge_length(space->get_patch(), d);
    find_fewest_cells();
  }

  template <int dim>
  void
  Coarsening<dim>::find_fewest_cells()
  {
    // In 3D the coarsest wavelets would be too many to factorise, and there are
    // multipliers that need none.
    for (unsigned int s = 0; s < lengths.size(); ++s)
      if (const auto &grid = finest.subdomains[s].grid)
        fewest[s].fill(dim == 2 ? 1U << grid->basis.coarsest_level() : 4);

    // A slave that is only part of a side must keep some unknowns on it.
    for (unsigned int i = 0; i < choice.size(); ++i)
      if (const unsigned int s = finest.interfaces[i][choice[i]].subdomain;
          finest.subdomains[s].grid)
        {
          const Index<dim> needed = finest.fewest_slave_cells(i, choice[i]);
          for (unsigned int d = 0; d < dim; ++d)
            fewest[s][d] = std::max(fewest[s][d], needed[d]);
        }
  }

  template <int dim>
  std::array<double, dim>
  Coarsening<dim>::cell_sizes(const unsigned int s) const
  {
    std::array<double, dim> sizes = lengths[s];
    if (const auto &grid = discretisation().subdomains[s].grid)
      for (unsigned int d = 0; d < dim; ++d)
        sizes[d] /= grid->cells[d];
    return sizes;
  }

  template <int dim>
  bool
  Coarsening<dim>::can_coarsen(const unsigned int s, const unsigned int d) const
  {
    const auto  sizes = cell_sizes(s);
    const auto &grid  = discretisation().subdomains[s].grid;
    return grid && (grid->cells[d] + 1) / 2 >= fewest[s][d] &&
           sizes[d] < 1.42 * *std::min_element(sizes.begin(), sizes.end());
  }

  template <int dim>
  bool
  Coarsening<dim>::is_stuck(const unsigned int s) const
  {
    for (unsigned int d = 0; d < dim; ++d)
      if (can_coarsen(s, d))
        return false;
    return true;
  }

  template <int dim>
  bool
  Coarsening<dim>::is_thin(const unsigned int s) const
  {
    const auto sizes = cell_sizes(s);
    const auto [smallest, largest] =
      std::minmax_element(sizes.begin(), sizes.end());
    return is_stuck(s) && *largest > 2.5 * *smallest;
  }

  template <int dim>
  std::unique_ptr<Discretisation<dim>>
  Coarsening<dim>::next_level() const
  {
    double smallest = std::numeric_limits<double>::max();
    for (unsigned int s = 0; s < lengths.size(); ++s)
      for (unsigned int d = 0; d < dim; ++d)
        if (can_coarsen(s, d))
          smallest = std::min(smallest, cell_sizes(s)[d]);
    if (smallest == std::numeric_limits<double>::max())
      return nullptr;

    std::vector<std::shared_ptr<const WaveletGrid<dim>>> grids(lengths.size());
    for (unsigned int s = 0; s < grids.size(); ++s)
      if (const auto &grid = discretisation().subdomains[s].grid)
        {
          std::array<Knots, dim> knots = grid->knots;
          for (unsigned int d = 0; d < dim; ++d)
            if (can_coarsen(s, d) && cell_sizes(s)[d] < 1.9 * smallest)
              knots[d] = Knots((grid->cells[d] + 1) / 2);
          grids[s] =
            std::make_shared<WaveletGrid<dim>>(grid->with_knots(knots));
        }
    return with_grids(finest, grids);
  }

  template <int dim>
  bool
  Coarsening<dim>::may_become_slave(const unsigned int interface,
                                    const unsigned int which) const
  {
    return (which == 1 ? ratios[interface] : 1 / ratios[interface]) < 4;
  }

  template <int dim>
  void
  Coarsening<dim>::swap_blocking_slaves()
  {
    const SlaveChoice before = choice;
    for (unsigned int i = 0; i < choice.size(); ++i)
      {
        const unsigned int    master = 1 - choice[i];
        const auto           &sides  = finest.interfaces[i];
        const Subdomain<dim> &slave =
          discretisation().subdomains[sides[choice[i]].subdomain];
        if (!slave.grid || slave.n_dofs <= few_unknowns ||
            !may_become_slave(i, master))
          continue;
        const Index<dim> needed      = finest.fewest_slave_cells(i, choice[i]);
        bool             is_blocking = false;
        for (unsigned int d = 0; d < dim; ++d)
          is_blocking =
            is_blocking ||
            needed[d] > std::max((slave.grid->cells[d] + 1) / 2, 4U);
        if (is_blocking &&
            (sides[master].is_whole ||
             (finest.subdomains[sides[master].subdomain].space == nullptr &&
              finest.can_be_slave(i, master))))
          choice[i] = master;
      }
    if (choice != before)
      find_fewest_cells();
  }

  template <int dim>
  bool
  Coarsening<dim>::step()
  {
    if (dim == 3)
      swap_blocking_slaves();
    std::unique_ptr<Discretisation<dim>> coarse = next_level();
    if (!coarse)
      return false;
    const auto &before = discretisation().interfaces;
    const auto &after  = coarse->interfaces;

    // Against a side that cannot follow, such as a mesh or a thin layer, the
    // smoothers lose their grip as the cells drift apart in size. So stop
    // there, once the rest adds little to the cost of the coarse solver.
    double n_stuck = 0;
    for (unsigned int s = 0; s < lengths.size(); ++s)
      if (is_stuck(s))
        n_stuck += discretisation().subdomains[s].n_dofs;
    const auto mismatch = [](const auto &sides) {
      return std::abs(std::log(sides[0].cell_size / sides[1].cell_size));
    };
    if (discretisation().n_dofs - n_stuck <=
        std::max<double>(few_unknowns, n_stuck / 12))
      for (unsigned int i = 0; i < choice.size(); ++i)
        if (mismatch(after[i]) >
            std::max(std::log(4.1), mismatch(before[i]) + 0.01))
          return false;

    // A slave that stays much finer than its master would have to follow the
    // master's coarse functions within one layer of cells. Unless it is the
    // softer side anyway, it becomes the master on the coarse levels.
    for (unsigned int i = 0; i < choice.size(); ++i)
      {
        const unsigned int slave  = choice[i];
        const unsigned int master = 1 - slave;
        const bool         left_behind =
          after[i][slave].cell_size == before[i][slave].cell_size &&
          after[i][master].cell_size > before[i][master].cell_size &&
          after[i][master].cell_size > 1.5 * after[i][slave].cell_size;
        if (left_behind && may_become_slave(i, master) &&
            after[i][master].is_whole)
          choice[i] = master;
      }

    level = std::move(coarse);
    return true;
  }

  template decltype(with_grids<2>) with_grids<2>;
  template decltype(with_grids<3>) with_grids<3>;
  template class Coarsening<2>;
  template class Coarsening<3>;
} // namespace dealii::Wavelets::internal
