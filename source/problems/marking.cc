#include <deal.II/dofs/dof_accessor.h>

#include "problems/marking.h"
#include "subdomains/refinement.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * The factor by which the squared error of a smooth function falls when the
     * cells are halved.
     */
    template <int dim>
    double
    gain_of_a_level(const Subdomain<dim> &subdomain)
    {
      return std::pow(4., degree_of(subdomain));
    }

    /**
     * The squared error that the next cycle aims at. The cycles that are left
     * take equal steps, none of which should more than triple the unknowns.
     */
    template <int dim>
    double
    next_goal(const CouplingState<dim> &state,
              const double              present,
              const double              last)
    {
      double longest = 2;
      for (const Subdomain<dim> &subdomain : state.subdomains)
        longest =
          std::max(longest, std::pow(gain_of_a_level(subdomain), 1.5 / dim));
      if (!(last > 0))
        return present / longest;
      return present * std::pow(last / present,
                                1 / std::ceil(std::log(present / last) /
                                              std::log(longest)));
    }

    /** The refinement of a tree whose leaves are to change so. */
    template <int dim>
    typename SplineTree<dim>::Refinement
    changed_refinement(const SplineTree<dim>  &tree,
                       const std::vector<int> &changes)
    {
      using Runs = std::vector<typename LatticeSet<dim>::Run>;
      const std::size_t n_levels =
        tree.levels.size() +
        std::max(*std::max_element(changes.begin(), changes.end()), 0);
      std::vector<Runs> marked(n_levels);
      std::vector<Runs> needless(n_levels + 1);
      for (unsigned int k = 0; k < changes.size(); ++k)
        {
          auto [level, site] = tree.leaves[k];
          if (changes[k] < 0)
            needless[level].push_back({site, site[0] + 1});
          // Only a corner is refined several times, and then towards the
          // corner.
          for (int step = 0; step < changes[k]; ++step)
            {
              marked[level + step].push_back({site, site[0] + 1});
              for (std::int64_t &coordinate : site)
                coordinate = coordinate == 0 ? 0 : 2 * coordinate + 1;
            }
        }

      // The finer functions around a cell's middle reach this far.
      const unsigned int                   reach = tree.order / 3;
      typename SplineTree<dim>::Refinement result(n_levels);
      for (unsigned int l = 0; l < n_levels; ++l)
        {
          Site<dim> extents = tree.levels[0].extents();
          for (std::int64_t &extent : extents)
            extent <<= l;
          result[l] = LatticeSet<dim>(std::move(marked[l]))
                        .widened(reach, reach, extents);
          if (l + 1 < tree.levels.size())
            {
              const LatticeSet<dim> needed =
                tree.levels[l + 1]
                  .cells.minus(LatticeSet<dim>(std::move(needless[l + 1])))
                  .parents()
                  .widened(reach, reach, extents);
              result[l] = result[l].plus(
                tree.refined[l].minus(tree.refined[l].minus(needed)));
            }
        }
      return result;
    }
  } // namespace

  template <int dim>
  Marking<dim>::Marking(const CouplingState<dim> &state,
                        const ErrorEstimate      &estimate,
                        const double              tolerance,
                        const bool                coarsens)
    : state(state)
    , estimate(estimate)
  {
    const auto         &subdomains   = state.subdomains;
    const Communicator &communicator = state.communicator;
    const auto [lower, upper] =
      state.get_discretisation().bounding_box.get_boundary_points();
    scale     = std::max({lower.distance(upper), lower.norm(), upper.norm()});
    bool fits = estimate.indicators.size() == subdomains.size();
    for (unsigned int s = 0; s < subdomains.size() && fits; ++s)
      fits = estimate.indicators[s].size() == n_cells_of(subdomains[s]) &&
             std::isfinite(estimate.indicators[s].l1_norm());
    AssertThrow(
      !communicator.any(!fits),
      ExcInvalidInput(
        "The estimate does not have a finite indicator for each cell. Give one "
        "that estimate_error() has made for this coupling."));

    const double allowed = std::pow(tolerance * estimate.norm, 2);
    double       present = std::pow(estimate.error, 2);
    double       n_cells = 0;
    for (const Subdomain<dim> &subdomain : subdomains)
      {
        changes.emplace_back(n_cells_of(subdomain), 0);
        n_cells +=
          subdomain.space != nullptr ?
            changes.back().size() :
            subdomain.dof_handler->get_triangulation().n_global_active_cells();
      }

    // One more level at a corner adds few unknowns. So each singular corner is
    // refined at once until it holds only a tenth of the squared error that is
    // allowed.
    double excess = 0;
    if (present > allowed)
      {
        present -= mark_corners(0.1 * allowed);
        // A cycle that adds many levels is large anyway, so the other cells
        // then aim near the end too. They stop short of it, since a coarse
        // corner inflates their indicators.
        const bool is_deep = std::any_of(
          changes.begin(), changes.end(), [](const std::vector<int> &own) {
            return std::any_of(own.begin(), own.end(), [](const int change) {
              return change > 4;
            });
          });
        // The margin makes it unlikely that one more cycle is needed for a
        // trifle.
        if (const double last = 0.7 * allowed; present > last)
          excess = present - std::min(next_goal(state, present, last),
                                      is_deep ? 64 * last : present);
      }
    std::vector<Candidate>           candidates;
    std::vector<std::vector<double>> priorities;
    for (unsigned int s = 0; s < subdomains.size(); ++s)
      {
        const Subdomain<dim>   &subdomain  = subdomains[s];
        const Vector<double>   &indicators = estimate.indicators[s];
        const std::vector<bool> refinable  = find_refinable(s);
        const double            share      = 1 - 1 / gain_of_a_level(subdomain);

        std::vector<Candidate> own;
        priorities.emplace_back(indicators.size(), -1.);
        for (unsigned int k = 0; k < indicators.size(); ++k)
          if (const double square = indicators[k] * indicators[k];
              refinable[k] && changes[s][k] == 0)
            own.push_back({priorities[s][k] = square, share * square});
        if (subdomain.space == nullptr)
          own = communicator.gather(std::move(own));
        if (!refines_locally(subdomain) && !own.empty())
          {
            double gain = 0;
            for (const Candidate &cell : own)
              gain += cell.gain;
            own = {{gain / share / static_cast<double>(own.size()), gain}};
            priorities[s].assign(indicators.size(), own[0].priority);
          }
        candidates.insert(candidates.end(), own.begin(), own.end());
      }

    // This is Doerfler's bulk criterion. Cells that differ by rounding alone
    // are marked together, which keeps symmetries.
    std::sort(candidates.begin(),
              candidates.end(),
              [](const Candidate &a, const Candidate &b) {
                return a.priority > b.priority;
              });
    double threshold = HUGE_VAL;
    for (auto next = candidates.begin();
         next != candidates.end() && excess > 0 && next->gain > 0;
         ++next)
      {
        threshold = (1 - 1e-6) * next->priority;
        excess -= next->gain;
      }

    for (unsigned int s = 0; s < subdomains.size(); ++s)
      {
        // The parent of such cells would have about the mean error that is
        // allowed.
        const double negligible =
          std::min(allowed / n_cells, threshold / 4) /
          ((1U << dim) * gain_of_a_level(subdomains[s]));
        for (unsigned int k = 0; k < changes[s].size(); ++k)
          if (priorities[s][k] >= threshold)
            changes[s][k] = 1;
          else if (coarsens && priorities[s][k] >= 0 &&
                   refines_locally(subdomains[s]) &&
                   std::pow(estimate.indicators[s][k], 2) <= negligible)
            changes[s][k] = -1;
      }
  }

  template <int dim>
  int
  Marking<dim>::levels_left(const SplineTree<dim> &tree,
                            const unsigned int     level) const
  {
    // Faces in space are clipped to 1e-7 of the domain, and a mapped patch's
    // Jacobian is a difference of coordinates.
    const double finest = scale * (dim == 3                    ? 1e-5 :
                                   tree.control_points.empty() ? 1e-12 :
                                                                 1e-9);
    double       width  = HUGE_VAL;
    for (unsigned int d = 0; d < dim; ++d)
      width = std::min(width,
                       tree.position(0, {}, d).norm() *
                         std::exp2(tree.leaves[0].level));
    return static_cast<int>(std::floor(std::log2(width / finest))) -
           static_cast<int>(level);
  }

  template <int dim>
  std::vector<bool>
  Marking<dim>::find_refinable(const unsigned int s)
  {
    struct Stuck
    {
      double     square;
      Point<dim> place;
    };
    const Subdomain<dim> &subdomain = state.subdomains[s];
    std::vector<bool>     refinable(changes[s].size(), true);
    std::vector<Stuck>    stuck;
    const auto give_up = [&](const unsigned int k, const Point<dim> &place) {
      refinable[k] = false;
      stuck.push_back({std::pow(estimate.indicators[s][k], 2), place});
    };
    if (const auto &tree = subdomain.tree)
      {
        const int last = levels_left(*tree, 0);
        for (unsigned int k = 0; k < refinable.size(); ++k)
          if (static_cast<int>(tree->leaves[k].level) >= last)
            give_up(k, tree->bounds(k).center());
      }
    else if (subdomain.dof_handler != nullptr)
      {
        // Faces must stay well above 1e-7 of the domain's size, the distance
        // within which the search for interfaces takes two points to be one.
        for (const auto &cell : subdomain.dof_handler->active_cell_iterators())
          if (!cell->is_locally_owned())
            refinable[cell->active_cell_index()] = false;
          else if (cell->minimum_vertex_distance() < 2e-5 * scale)
            give_up(cell->active_cell_index(), cell->center());
        stuck = state.communicator.gather(std::move(stuck));
      }
    for (const auto &[square, place] : stuck)
      {
        if (square > stuck_error * stuck_error)
          stuck_place = place;
        stuck_error = std::hypot(stuck_error, std::sqrt(square));
      }
    return refinable;
  }

  template <int dim>
  double
  Marking<dim>::mark_corners(const double goal)
  {
    struct Corner
    {
      unsigned int subdomain;
      unsigned int leaf;
      Point<dim>   place;
      double       width;
      double       square;
      bool         is_singular;
    };
    std::vector<Corner> corners;
    for (unsigned int s = 0; s < state.subdomains.size(); ++s)
      for (unsigned int v = 0; v < 1U << dim && state.subdomains[s].tree; ++v)
        {
          const SplineTree<dim> &tree = *state.subdomains[s].tree;
          const Point<dim>   vertex   = GeometryInfo<dim>::unit_cell_vertex(v);
          const unsigned int k        = tree.find_leaf(vertex).first;
          // The error of a smooth function would be much the same two cells on.
          Point<dim> inwards;
          for (unsigned int d = 0; d < dim; ++d)
            inwards[d] = vertex[d] == 0 ? 2.5 : -1.5;
          const Vector<double> &indicators = estimate.indicators[s];
          corners.push_back(
            {s,
             k,
             tree.position(k, vertex),
             tree.position(k, Point<dim>())
               .distance(tree.position(
                 k, GeometryInfo<dim>::unit_cell_vertex((1U << dim) - 1))),
             indicators[k] * indicators[k],
             indicators[k] >
               10 * indicators
                      [tree.find_leaf(tree.unit_point(tree.leaves[k], inwards))
                         .first]});
        }

    // The patches around a cross point go down to the same size of cells, as
    // the worst of them needs.
    std::stable_sort(corners.begin(),
                     corners.end(),
                     [](const Corner &a, const Corner &b) {
                       return a.square > b.square;
                     });
    double sum = 0;
    for (auto first = corners.begin(); first != corners.end();)
      {
        const Corner worst = *first;
        const auto   end =
          std::stable_partition(first, corners.end(), [&](const Corner &other) {
            return other.place.distance(worst.place) <= 1e-7 * scale;
          });
        double square = 0;
        for (auto corner = first; corner != end; ++corner)
          square += corner->square;
        // At a re-entrant corner in the plane, a level gains a factor of 2
        // to 4. The first few levels show whether the corner is truly singular.
        double depth =
          std::ceil(std::log(square / goal) / std::log(dim == 2 ? 2.5 : 4));
        if (state.subdomains[worst.subdomain].tree->leaves[worst.leaf].level <
            2)
          depth = std::min(depth, 4.);
        for (; first != end; ++first)
          if (const SplineTree<dim> &tree =
                *state.subdomains[first->subdomain].tree;
              worst.is_singular && depth > 0)
            {
              int &change = changes[first->subdomain][first->leaf];
              change      = std::max(
                0,
                std::min(levels_left(tree, tree.leaves[first->leaf].level),
                         static_cast<int>(std::lround(
                           depth + std::log2(first->width / worst.width)))));
              sum += change > 0 ? first->square : 0;
            }
      }
    return sum;
  }

  template <int dim>
  std::vector<Subdomain<dim>>
  Marking<dim>::execute() const
  {
    std::vector<Subdomain<dim>> result = state.subdomains;
    for (unsigned int s = 0; s < result.size(); ++s)
      if (state.communicator.any(
            std::any_of(changes[s].begin(),
                        changes[s].end(),
                        [](const int change) { return change != 0; })))
        result[s] =
          result[s].tree ?
            with_refinement(result[s],
                            changed_refinement(*result[s].tree, changes[s])) :
          result[s].grid ? refined_globally(result[s]) :
                           adapted_mesh(result[s], changes[s]);
    return result;
  }

  template class Marking<2>;
  template class Marking<3>;
} // namespace dealii::Wavelets::internal
