#include <dealii_wavelets/base/exceptions.h>

#include <deal.II/lac/affine_constraints.h>

#include "base/format.h"
#include "base/memory.h"
#include "space/spline_tree.h"
#include "space/wavelet_grid.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    template <int dim>
    Site<dim>
    child_of(Site<dim> site, const unsigned int child)
    {
      for (unsigned int d = 0; d < dim; ++d)
        site[d] = 2 * site[d] + (child >> d) % 2;
      return site;
    }

    /** The cell of a line that holds a point of [0, 1], or the nearest one. */
    std::int64_t
    cell_at(const LongLine &line, const double t)
    {
      const auto n = static_cast<double>(line.n_cells);
      return static_cast<std::int64_t>(std::clamp(t * n, 0., n - 0.5));
    }
  } // namespace

  template <int dim>
  SplineTree<dim>::SplineTree(std::shared_ptr<const Space<dim>> coarse_space,
                              Refinement                        wanted,
                              std::vector<Point<dim>>           geometry)
    : coarse(std::move(coarse_space))
    , order(coarse->get_basis().order())
    , refined(std::move(wanted))
    , control_points(std::move(geometry))
  {
    make_levels();
    number_leaves();
    number_functions();

    const Patch<dim> &patch = coarse->get_patch();
    if (patch.get_box() || !control_points.empty())
      return;
    std::vector<double> coordinates(1UL * dim * size());
    interpolate(
      [&](const Point<dim> &unit_point, double *values) {
        const Point<dim> point = patch.unit_to_real(unit_point);
        for (unsigned int d = 0; d < dim; ++d)
          values[d] = point[d];
      },
      dim,
      std::nullopt,
      [&](const unsigned int k, const double *values) {
        for (unsigned int d = 0; d < dim; ++d)
          coordinates[d * size() + k] = values[d];
      });
    distribute(coordinates.data(), dim);
    control_points.resize(size());
    for (std::size_t i = 0; i < coordinates.size(); ++i)
      control_points[i % size()][i / size()] = coordinates[i];
  }

  template <int dim>
  void
  SplineTree<dim>::make_levels()
  {
    while (!refined.empty() && refined.back().size() == 0)
      refined.pop_back();
    refined.emplace_back();
    const Index<dim> n_cells = WaveletGrid<dim>(*coarse).cells;
    for (unsigned int l = 0; l < refined.size(); ++l)
      levels.push_back(
        {for_each_direction<dim>([&](const unsigned int d) {
           AssertThrow(
             n_cells[d] <= max_cells >> l,
             ExcInvalidInput("An adaptive space is refined ",
                             refined.size() - 1,
                             " times, so that its smallest cells are lost in "
                             "rounding. Refine it at most ",
                             l - 1,
                             " times."));
           return LongLine(order, std::int64_t(n_cells[d]) << l);
         }),
         {}});

    double n_refined = 0;
    for (unsigned int l = refined.size() - 1; l > 0; --l)
      {
        refined[l - 1] = refined[l - 1].plus(
          refined[l]
            .widened(order - 1, order - 1, levels[l].extents())
            .parents());
        n_refined += refined[l - 1].size();
      }
    const double n_leaves = product(n_cells) + n_refined * ((1U << dim) - 1);
    require_memory(n_leaves * (200 + 4 * std::pow(order, dim - 1)),
                   sentence("An adaptive space with ", n_leaves, " cells"));
    AssertThrow(n_leaves * coarse->get_additional_data().n_components < 1e9,
                ExcInvalidInput("An adaptive space with ",
                                n_leaves,
                                " cells has more unknowns than 32-bit indices "
                                "can number. Refine it less."));
    for (unsigned int l = 0; l < levels.size(); ++l)
      levels[l].cells = l == 0 ? LatticeSet<dim>::box(levels[0].extents()) :
                                 refined[l - 1].children();
  }

  template <int dim>
  void
  SplineTree<dim>::number_leaves()
  {
    // A Triangulation numbers its cells by level, and then as their parents.
    std::vector<Site<dim>> sites;
    levels[0].cells.for_each(
      [&](const Site<dim> &site, unsigned int) { sites.push_back(site); });
    for (unsigned int l = 0; l < levels.size(); ++l)
      {
        Level &level = levels[l];
        level.leaf_numbers.resize(sites.size(), numbers::invalid_unsigned_int);
        for (const Site<dim> &site : std::exchange(sites, {}))
          if (refined[l].find(site))
            for (unsigned int child = 0; child < 1U << dim; ++child)
              sites.push_back(child_of<dim>(site, child));
          else
            {
              level.leaf_numbers[level.cells.find(site).value()] =
                leaves.size();
              leaves.push_back({l, site});
            }
      }
  }

  template <int dim>
  void
  SplineTree<dim>::number_functions()
  {
    // Function k lives on the cells k - degree to k.
    const unsigned int degree = order - 1;
    unsigned int       n      = 0;
    for (unsigned int l = 0; l < levels.size(); ++l)
      {
        Level     &level = levels[l];
        const auto on    = [&](const LatticeSet<dim> &cells) {
          return cells.widened(0, degree, level.extents(degree));
        };
        level.functions = on(level.cells.minus(refined[l]));
        level.active    = level.functions.minus(
          on(level.cells.widened(degree, degree, level.extents())
               .minus(level.cells)));
        level.first_function = std::exchange(n, n + level.functions.size());
      }

    expansion = SparseRows(n);
    for (unsigned int l = 0; l < levels.size(); ++l)
      levels[l].functions.for_each([&](const Site<dim> &site, unsigned int) {
        if (levels[l].active.find(site))
          expansion.add(expansion.m(), 1);
        else
          {
            const Level &below = levels[l - 1];
            hanging.push_back(expansion.m());
            for_each_term(for_each_direction<dim>([&](const unsigned int d) {
                            return below.lines[d].refinement(site[d]);
                          }),
                          below.functions,
                          [&](const unsigned int k, const double weight) {
                            expansion.add(below.first_function + k, weight);
                          });
          }
        expansion.finish_row();
      });

    Index<dim> lines = uniform_index<dim>(order);
    lines[0]         = 1;
    line_starts.reserve(leaves.size() * product(lines));
    for (const Leaf &leaf : leaves)
      for_each_index(lines, [&](const Index<dim> &line) {
        Site<dim> site = leaf.site;
        for (unsigned int d = 1; d < dim; ++d)
          site[d] += line[d];
        line_starts.push_back(levels[leaf.level].number_of(site));
      });
  }

  template <int dim>
  std::pair<unsigned int, Point<dim>>
  SplineTree<dim>::find_leaf(const Point<dim> &unit_point) const
  {
    const auto site_on = [&](const Level &level) {
      return for_each_direction<dim>([&](const unsigned int d) {
        return cell_at(level.lines[d], unit_point[d]);
      });
    };
    const Level &level = *std::prev(
      std::partition_point(levels.begin(), levels.end(), [&](const Level &on) {
        return on.cells.find(site_on(on));
      }));
    const Site<dim> site = site_on(level);
    Point<dim>      local;
    for (unsigned int d = 0; d < dim; ++d)
      local[d] = unit_point[d] * static_cast<double>(level.lines[d].n_cells) -
                 static_cast<double>(site[d]);
    return {level.leaf_numbers[level.cells.find(site).value()], local};
  }

  template <int dim>
  std::vector<unsigned int>
  SplineTree<dim>::leaves_in(const Point<dim> &lower,
                             const Point<dim> &upper) const
  {
    std::vector<unsigned int> found;
    std::vector<Site<dim>>    sites;
    for (unsigned int l = 0; l == 0 || !sites.empty(); ++l)
      {
        // A leaf that the box only touches does not count.
        const Level &level = levels[l];
        Site<dim>    first;
        Site<dim>    last;
        for (unsigned int d = 0; d < dim; ++d)
          {
            first[d] = cell_at(level.lines[d], lower[d] + 1e-15);
            last[d] =
              std::max(first[d], cell_at(level.lines[d], upper[d] - 1e-15));
          }
        if (l == 0)
          for_each_index(for_each_direction<dim>(
                           [&](const unsigned int d) -> unsigned int {
                             return last[d] + 1 - first[d];
                           }),
                         [&](const Index<dim> &offset) {
                           Site<dim> &site = sites.emplace_back(first);
                           for (unsigned int d = 0; d < dim; ++d)
                             site[d] += offset[d];
                         });
        for (const Site<dim> &site : std::exchange(sites, {}))
          {
            bool is_met = true;
            for (unsigned int d = 0; d < dim; ++d)
              is_met = is_met && site[d] >= first[d] && site[d] <= last[d];
            if (!is_met)
              continue;
            if (const unsigned int leaf =
                  level.leaf_numbers[level.cells.find(site).value()];
                leaf < leaves.size())
              found.push_back(leaf);
            else
              for (unsigned int child = 0; child < 1U << dim; ++child)
                sites.push_back(child_of<dim>(site, child));
          }
      }
    return found;
  }

  template <int dim>
  typename SplineTree<dim>::Refinement
  SplineTree<dim>::refinement_with(const std::vector<unsigned int> &more) const
  {
    std::vector<std::vector<typename LatticeSet<dim>::Run>> runs(levels.size());
    for (const unsigned int k : more)
      runs[leaves[k].level].push_back({leaves[k].site, leaves[k].site[0] + 1});
    Refinement result;
    for (unsigned int l = 0; l < levels.size(); ++l)
      result.push_back(refined[l].plus(LatticeSet<dim>(std::move(runs[l]))));
    return result;
  }

  template <int dim>
  std::vector<unsigned int>
  SplineTree<dim>::leaves_on(const unsigned int side) const
  {
    std::vector<unsigned int> found;
    for (unsigned int k = 0; k < leaves.size(); ++k)
      if (const auto &[level, site] = leaves[k];
          site[side / 2] ==
          side % 2 * (levels[level].lines[side / 2].n_cells - 1))
        found.push_back(k);
    return found;
  }

  template <int dim>
  std::vector<double>
  SplineTree<dim>::shape_values(const Leaf        &leaf,
                                const Point<dim>  &local,
                                const unsigned int derivative) const
  {
    const auto factors = for_each_direction<dim>([&](const unsigned int d) {
      return levels[leaf.level].lines[d].evaluate(leaf.site[d],
                                                  local[d],
                                                  d == derivative ? 1 : 0);
    });
    std::vector<double> values(Utilities::pow(order, dim), 1.);
    auto                value = values.begin();
    for_each_index(uniform_index<dim>(order), [&](const Index<dim> &index) {
      for (unsigned int d = 0; d < dim; ++d)
        *value *= factors[d][index[d]];
      ++value;
    });
    return values;
  }

  template <int dim>
  Point<dim>
  SplineTree<dim>::position(const unsigned int leaf,
                            const Point<dim>  &local,
                            const unsigned int derivative) const
  {
    Point<dim> sum;
    if (control_points.empty())
      {
        const auto &box = coarse->get_patch().get_box();
        if (derivative == dim)
          return box->unit_to_real(unit_point(leaves[leaf], local));
        sum[derivative] =
          box->side_length(derivative) /
          static_cast<double>(
            levels[leaves[leaf].level].lines[derivative].n_cells);
        return sum;
      }

    // Differences of control points keep the digits of a small cell.
    const Point<dim>         &origin = control_points[lines_of(leaf)[0]];
    const std::vector<double> values =
      shape_values(leaves[leaf], local, derivative);
    auto value = values.begin();
    for (const unsigned int first : lines_of(leaf))
      for (unsigned int i = 0; i < order; ++i)
        sum += *value++ * (control_points[first + i] - origin);
    return derivative == dim ? origin + sum : sum;
  }

  template <int dim>
  std::optional<std::pair<unsigned int, Point<dim>>>
  SplineTree<dim>::locate(const Point<dim> &point) const
  {
    const auto guess = coarse->get_patch().real_to_unit(point);
    if (!guess)
      return std::nullopt;
    const auto map = [this](const Point<dim> &p) { return unit_to_real(p); };
    return find_leaf(
      control_points.empty() ? *guess : invert_map(map, point, *guess, 0.5));
  }

  template <int dim>
  BoundingBox<dim>
  SplineTree<dim>::bounds(const unsigned int leaf) const
  {
    std::array<Point<dim>, 1U << dim> corners;
    for (unsigned int v = 0; v < corners.size(); ++v)
      corners[v] = position(leaf, GeometryInfo<dim>::unit_cell_vertex(v));
    return corners;
  }

  template <int dim>
  void
  SplineTree<dim>::add_constraints(const unsigned int         first_index,
                                   const IndexSet            &wanted,
                                   AffineConstraints<double> &lines) const
  {
    std::vector<std::pair<types::global_dof_index, double>> entries;
    for (unsigned int c = 0; c < coarse->get_additional_data().n_components;
         ++c)
      for (const unsigned int k : hanging)
        if (const unsigned int first = first_index + c * size();
            wanted.is_element(first + k) && !lines.is_constrained(first + k))
          {
            entries.clear();
            for (const auto &[parent, weight] : expansion.row(k))
              entries.emplace_back(first + parent, weight);
            add_constraint(lines, first + k, entries, 0);
          }
  }

  template <int dim>
  void
  SplineTree<dim>::distribute(double            *coefficients,
                              const unsigned int n_components) const
  {
    for (unsigned int c = 0; c < n_components; ++c, coefficients += size())
      for (const unsigned int k : hanging)
        coefficients[k] = expansion.row_times(k, coefficients);
  }

  template <int dim>
  void
  SplineTree<dim>::condense(double *load, const unsigned int n_components) const
  {
    for (unsigned int c = 0; c < n_components; ++c, load += size())
      for (const unsigned int k : hanging)
        expansion.add_row_to(k, std::exchange(load[k], 0.), load);
  }

  // The coefficient of a truncated B-spline is the one that the plain B-spline
  // would have on its own level (Speleers and Manni). So the last two functions
  // can work level by level.

  template <int dim>
  void
  SplineTree<dim>::interpolate(
    const UnitFunction                                      &function,
    const unsigned int                                       n_components,
    const std::optional<unsigned int>                        side,
    const std::function<void(unsigned int, const double *)> &set) const
  {
    std::vector<double> values;
    std::vector<double> sums(n_components);
    for (const Level &level : levels)
      {
        const LatticeSet<dim> wanted =
          side ? active_on(level, *side) : level.active;
        const auto rules_at = [&](const Site<dim> &site) {
          return for_each_direction<dim>(
            [&](const unsigned int d) { return level.lines[d].fit(site[d]); });
        };

        // Neighbouring fits share most of their points.
        std::vector<typename LatticeSet<dim>::Run> runs;
        for (const auto &[first, end] : wanted.get_runs())
          {
            const auto rules = rules_at(first);
            const auto last  = level.lines[0].fit(end - 1);
            for_each_index(
              for_each_direction<dim>(
                [&](const unsigned int d) -> unsigned int {
                  return d == 0 ? 1 : rules[d].weights->size();
                }),
              [&](const Index<dim> &line) {
                runs.push_back(
                  {for_each_direction<dim>([&](const unsigned int d) {
                     return rules[d].first + line[d];
                   }),
                   last.first + std::int64_t(last.weights->size())});
              });
          }
        const LatticeSet<dim> points(std::move(runs));
        values.resize(std::size_t(points.size()) * n_components);
        points.for_each([&](const Site<dim> &site, const std::size_t i) {
          Point<dim> point;
          for (unsigned int d = 0; d < dim; ++d)
            point[d] = static_cast<double>(site[d]) /
                       static_cast<double>(2 * level.lines[d].n_cells);
          function(point, &values[i * n_components]);
        });

        wanted.for_each([&](const Site<dim> &site, unsigned int) {
          // The weights sum to one. Without the first value they round less.
          const double *origin = nullptr;
          std::fill(sums.begin(), sums.end(), 0.);
          for_each_term(rules_at(site),
                        points,
                        [&](const std::size_t i, const double weight) {
                          const double *value = &values[i * n_components];
                          origin = origin != nullptr ? origin : value;
                          for (unsigned int c = 0; c < n_components; ++c)
                            sums[c] += weight * (value[c] - origin[c]);
                        });
          for (unsigned int c = 0; c < n_components; ++c)
            sums[c] += origin[c];
          set(level.number_of(site), sums.data());
        });
      }
  }

  template <int dim>
  void
  SplineTree<dim>::transfer_from(const SplineTree &other,
                                 const double     *other_coefficients,
                                 double           *coefficients) const
  {
    /** A coefficient for each B-spline on a level's cells, refined or not. */
    struct Table
    {
      Table(const Level &level, const unsigned int degree)
        : functions(level.cells.widened(0, degree, level.extents(degree)))
        , values(functions.size())
      {}

      double
      apply(const std::array<LongLine::Rule, dim> &rules) const
      {
        double sum = 0;
        for_each_term(rules,
                      functions,
                      [&](const unsigned int k, const double weight) {
                        sum += weight * values[k];
                      });
        return sum;
      }

      LatticeSet<dim>     functions;
      std::vector<double> values;
    };

    // The other tree's B-splines under refined cells matter only if this tree
    // is coarser somewhere.
    bool is_finer = refined.size() >= other.refined.size();
    for (unsigned int l = 0; is_finer && l < other.refined.size(); ++l)
      is_finer = other.refined[l].minus(refined[l]).size() == 0;
    std::vector<Table> known;
    for (const Level &level : other.levels)
      known.emplace_back(level, order - 1);
    for (unsigned int l = known.size(); l-- > 0;)
      known[l].functions.for_each(
        [&, &level = other.levels[l]](const Site<dim>   &site,
                                      const unsigned int k) {
          if (const auto number = level.functions.find(site))
            known[l].values[k] =
              other_coefficients[level.first_function + *number];
          else if (!is_finer)
            known[l].values[k] = known[l + 1].apply(
              for_each_direction<dim>([&](const unsigned int d) {
                return level.lines[d].coarsening(site[d]);
              }));
        });

    std::vector<Table> tables;
    for (unsigned int l = 0; l < levels.size(); ++l)
      {
        Table &table = tables.emplace_back(levels[l], order - 1);
        table.functions.for_each([&](const Site<dim>   &site,
                                     const unsigned int k) {
          const auto old =
            l < known.size() ? known[l].functions.find(site) : std::nullopt;
          table.values[k] =
            old ? known[l].values[*old] :
                  tables[l - 1].apply(
                    for_each_direction<dim>([&](const unsigned int d) {
                      return levels[l - 1].lines[d].refinement(site[d]);
                    }));
          if (const auto number = levels[l].functions.find(site))
            coefficients[levels[l].first_function + *number] = table.values[k];
        });
      }
    distribute(coefficients, 1);
  }

  template class SplineTree<2>;
  template class SplineTree<3>;
} // namespace dealii::Wavelets::internal
