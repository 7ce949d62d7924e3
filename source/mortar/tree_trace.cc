#include "mortar/trace.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** A side of an adaptive space. Its cells are the leaves that touch it. */
    class TreeTrace final : public Trace
    {
    public:
      TreeTrace(const Subdomain<2> &subdomain,
                const Side         &side,
                const unsigned int  component)
        : tree(*subdomain.tree)
        , number(side.number)
        , along(1 - number / 2)
        , first_dof(subdomain.first_index + component * tree.size())
        , leaves(tree.leaves_on(number))
      {
        const auto start_of = [&](const unsigned int leaf) {
          return tree.unit_point(tree.leaves[leaf], {})[along];
        };
        std::sort(leaves.begin(),
                  leaves.end(),
                  [&](const unsigned int a, const unsigned int b) {
                    return start_of(a) < start_of(b);
                  });
        for (const unsigned int leaf : leaves)
          ends.push_back(start_of(leaf));
        ends.push_back(1);
        order   = tree.order;
        step    = 1;
        n_cells = leaves.size();
        cells_per_parameter =
          static_cast<double>(tree.levels[0].lines[along].n_cells);

        for (const auto &level : tree.levels)
          tree.active_on(level, number)
            .for_each([&](const Site<2> &site, unsigned int) {
              functions.push_back(
                {&level.lines[along], site[along], {n_cells, 0}});
              dofs.push_back(first_dof + level.number_of(site));
              control_points.push_back(
                side.curve(level.lines[along].greville_point(site[along])));
            });
        for (unsigned int cell = 0; cell < n_cells; ++cell)
          for (const ShapeTerm &term : terms(cell))
            {
              Range &support = functions[position_of(term.dof)].support;
              support        = {std::min(support.first, cell), cell + 1};
            }
      }

      ShapeTerms
      terms(const unsigned int cell) const override
      {
        ShapeTerms result;
        tree.for_each_side_term(
          leaves[cell],
          number,
          [&](const unsigned int shape,
              const unsigned int k,
              const double       weight) {
            result.push_back({shape, first_dof + k, weight});
          });
        return result;
      }

      double
      to_cells(const double t) const override
      {
        const auto next = std::upper_bound(ends.begin() + 1, ends.end() - 1, t);
        return static_cast<double>(next - ends.begin() - 1) +
               (t - next[-1]) / (next[0] - next[-1]);
      }

      double
      to_parameter(const double cells) const override
      {
        const auto cell =
          static_cast<unsigned int>(std::clamp(cells, 0., n_cells - 0.5));
        return ends[cell] + (cells - cell) * (ends[cell + 1] - ends[cell]);
      }

      std::vector<unsigned int>
      touching(const Interval &interval) const override
      {
        const auto [first, end] = cells_in(interval);
        std::vector<unsigned int> found;
        for (unsigned int k = 0; k < functions.size(); ++k)
          if (functions[k].support.first < end &&
              functions[k].support.second > first)
            found.push_back(k);
        return found;
      }

      std::vector<unsigned int>
      enclosed(const Interval &interval) const override
      {
        const unsigned int first =
          interval.begin > 0 ? cells_in({0, interval.begin}).second : 0;
        const unsigned int end =
          interval.end < 1 ? cells_in({interval.end, 1}).first : n_cells;
        std::vector<unsigned int> found;
        for (unsigned int k = 0; k < functions.size(); ++k)
          if (const auto &[line, index, support] = functions[k];
              support.first >= first && support.second <= end && index > 0 &&
              index + 2 < line->n_cells + order)
            found.push_back(k);
        return found;
      }

      std::vector<double>
      shape_values(const unsigned int cell,
                   const double       x,
                   const unsigned int derivative) const override
      {
        const auto &[level, site] = tree.leaves[leaves[cell]];
        const auto values =
          tree.levels[level].lines[along].evaluate(site[along], x, derivative);
        return {values.begin(), values.begin() + order};
      }

      Point<2>
      position(const unsigned int cell,
               const double       x,
               const unsigned int derivative) const override
      {
        Point<2> local(number % 2, number % 2);
        local[along] = x;
        return tree.position(leaves[cell], local, derivative > 0 ? along : 2);
      }

      std::vector<double>
      interpolate(const std::function<double(const Point<2> &)> &function,
                  const Interval &interval) const override
      {
        std::vector<double> coefficients;
        if (interval.begin == 0 && interval.end == 1)
          {
            tree.interpolate(
              [&](const Point<2> &point, double *value) {
                *value = function(side->curve(point[along]));
              },
              1,
              number,
              [&](unsigned int, const double *value) {
                coefficients.push_back(*value);
              });
            return coefficients;
          }

        for (const unsigned int k : touching(interval))
          {
            const LongLine    &line  = *functions[k].line;
            const std::int64_t start = line.window_start(functions[k].index);
            const auto         n     = static_cast<double>(line.n_cells);
            const auto         shift = static_cast<double>(start);
            coefficients.push_back(0);
            for (const auto &[t, weight] : line.window.interpolation_within(
                   functions[k].index - start,
                   std::max(interval.begin * n - shift, 0.),
                   std::min<double>(interval.end * n - shift,
                                    line.window.n_cells)))
              coefficients.back() +=
                weight * function(side->curve((shift + t) / n));
          }
        return coefficients;
      }

    private:
      /** An active function, with the cells that its truncation leaves it. */
      struct Function
      {
        const LongLine *line;
        std::int64_t    index;
        Range           support;
      };

      unsigned int
      position_of(const unsigned int dof) const
      {
        return std::lower_bound(dofs.begin(), dofs.end(), dof) - dofs.begin();
      }

      const SplineTree<2>      &tree;
      const unsigned int        number;
      const unsigned int        along;
      const unsigned int        first_dof;
      std::vector<unsigned int> leaves;
      /** The parameters of the cells' ends. */
      std::vector<double>   ends;
      std::vector<Function> functions;
    };
  } // namespace

  std::unique_ptr<Trace>
  make_tree_trace(const Subdomain<2> &subdomain,
                  const Side         &side,
                  const unsigned int  component)
  {
    return std::make_unique<TreeTrace>(subdomain, side, component);
  }
} // namespace dealii::Wavelets::internal
