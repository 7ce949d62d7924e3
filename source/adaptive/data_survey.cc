#include <deal.II/base/quadrature_lib.h>

#include "adaptive/data_survey.h"
#include "parallel/threads.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    using Square = HatGrid::Square;

    /**
     * A cell may misrepresent this share of the integral of a datum along the
     * boundary or across the box.
     */
    constexpr double tolerated_share = 1e-3;

    /**
     * What the samples in a cell show of each datum, as integrals along lines.
     */
    struct Findings
    {
      /** How much of the datum the cell's own points miss. */
      std::vector<double> errors;
      /** Its contribution to the size with which the errors are compared. */
      std::vector<double> sizes;
      /**
       * Whether a boundary condition begins or ends where the cell's points
       * cannot tell.
       */
      bool misses_condition = false;
    };

    /**
     * The L1 distance of equally spaced samples from the parabola through three
     * of them near the Gauss points.
     */
    double
    distance_from_parabola(const ArrayView<const double> &samples)
    {
      const std::size_t n = samples.size();
      if (n <= 3)
        return 0;
      const auto        first  = static_cast<std::size_t>(0.1127 * n);
      const std::size_t middle = n / 2;
      const std::size_t last   = n - 1 - first;
      const double      slope =
        (samples[middle] - samples[first]) / (middle - first);
      const double bend =
        ((samples[last] - samples[middle]) / (last - middle) - slope) /
        (last - first);
      double sum = 0;
      for (std::size_t i = 0; i < n; ++i)
        sum += std::abs(samples[i] - samples[first] -
                        (1. * i - first) * (slope + (1. * i - middle) * bend));
      return sum;
    }

    class Surveyor
    {
    public:
      Surveyor(const HatGrid &grid, const Body &body, const BodyForm &form)
        : grid(grid)
        , body(body)
        , form(form)
        , n_finest(std::max(grid.n_cells(grid.max_depth(), 0),
                            grid.n_cells(grid.max_depth(), 1)))
        , spacing(1 + (n_finest - 1) / DataSurvey::max_samples)
      {
        const auto varies = [](const BodyForm::Data &data) {
          return !data.constant_value();
        };
        for (const BodyForm::Data *data :
             {&form.coefficient, &form.reaction, &form.force})
          for (unsigned int c = 0;
               varies(*data) && c < data->function->n_components;
               ++c)
            volume_data.push_back({data->function, c, false});
        // A soft layer matters by its compliance.
        if (varies(form.coefficient))
          volume_data.push_back({form.coefficient.function, 0, true});

        const auto add_condition = [&](const BodyForm::Condition &condition) {
          for (const BodyForm::Data *data : {&condition.values,
                                             &condition.flux,
                                             &condition.pressure,
                                             &condition.robin})
            for (unsigned int c = 0;
                 varies(*data) && c < data->function->n_components;
                 ++c)
              boundary_data.push_back({{data->function, c, false}, &condition});
        };
        add_condition(form.otherwise);
        for (const auto &entry : form.conditions)
          add_condition(entry.second);
        has_hidden_ids = body.domain && !form.conditions.empty() &&
                         DomainShape<2>::of(*body.domain).has_id_function();
      }

      bool
      has_work() const
      {
        return !volume_data.empty() || !boundary_data.empty() || has_hidden_ids;
      }

      Findings
      examine(const Square &cell) const
      {
        const std::size_t n = volume_data.size() + boundary_data.size();
        Findings findings{std::vector<double>(n), std::vector<double>(n)};
        if (const Location location = locate(cell);
            location != Location::outside)
          {
            if (!volume_data.empty())
              examine_volume(cell, location, findings);
            if (!boundary_data.empty() || has_hidden_ids)
              examine_boundary(cell, location, findings);
          }
        return findings;
      }

    private:
      /** One component of a function, or its reciprocal. */
      struct Datum
      {
        double
        operator()(const Point<2> &point) const
        {
          const double value = function->value(point, component);
          return is_reciprocal ? 1 / value : value;
        }

        const Function<2> *function;
        unsigned int       component;
        bool               is_reciprocal;
      };

      struct BoundaryIntegrals
      {
        /** Of each datum and of its absolute value. */
        std::vector<std::array<double, 2>> data;
        /** The length that each condition has. */
        std::map<const BodyForm::Condition *, double> lengths;
      };

      Location
      locate(const Square &cell) const
      {
        return body.domain ?
                 DomainShape<2>::of(*body.domain).locate(grid.box_of(cell)) :
                 Location::inside;
      }

      /**
       * Along the cell's outermost rows and columns, which every layer crosses,
       * and some in between.
       */
      void
      examine_volume(const Square  &cell,
                     const Location location,
                     Findings      &findings) const
      {
        // Up to level 10 these are all lines.
        const std::size_t stride =
          1 + (std::size_t(n_finest) * n_finest - 1) / DataSurvey::max_samples;
        std::vector<unsigned int> lines;
        const BoundingBox<2>      box = grid.box_of(cell);
        const unsigned int        n   = std::max(cell.width / spacing, 8U);
        std::vector<double>       run;
        for (unsigned int d = 0; d < 2; ++d)
          {
            const unsigned int start = cell.corner[1 - d];
            lines                    = {0, cell.width - 1};
            for (std::size_t k = stride - start % stride; k + 1 < cell.width;
                 k += stride)
              lines.push_back(k);
            const double step  = box.side_length(d) / n;
            const double share = box.side_length(1 - d) /
                                 grid.box.side_length(1 - d) / lines.size() / 2;

            for (const unsigned int line : lines)
              for (std::size_t k = 0; k < volume_data.size(); ++k)
                {
                  double error = 0;
                  for (unsigned int i = 0; i <= n; ++i)
                    {
                      Point<2> unit;
                      unit[d]              = (i + 0.5) / n;
                      unit[1 - d]          = (line + 0.5) / cell.width;
                      const Point<2> point = box.unit_to_real(unit);
                      const bool     counts =
                        i < n &&
                        (location == Location::inside ||
                         DomainShape<2>::of(*body.domain).encloses(point));
                      if (const double value =
                            counts ? volume_data[k](point) : NAN;
                          std::isfinite(value))
                        {
                          run.push_back(value);
                          findings.sizes[k] += share * step * std::abs(value);
                        }
                      else
                        {
                          error += step * distance_from_parabola(run);
                          run.clear();
                        }
                    }
                  findings.errors[k] = std::max(findings.errors[k], error);
                }
          }
      }

      void
      examine_boundary(const Square  &cell,
                       const Location location,
                       Findings      &findings) const
      {
        BoundaryIntegrals own{
          std::vector<std::array<double, 2>>(boundary_data.size()), {}};
        BoundaryIntegrals fine = own;
        integrate(
          make_cell_rule(grid, body, cell, location, rule_for_cut_cells()),
          own);
        integrate_finely(cell, location, fine);
        for (std::size_t k = 0; k < boundary_data.size(); ++k)
          {
            findings.errors[volume_data.size() + k] =
              std::max(std::abs(fine.data[k][0] - own.data[k][0]),
                       std::abs(fine.data[k][1] - own.data[k][1]));
            findings.sizes[volume_data.size() + k] = fine.data[k][1];
          }

        // However short a support is, it changes the whole solution.
        const BoundingBox<2> box = grid.box_of(cell);
        const double finest = std::min(box.side_length(0), box.side_length(1)) /
                              cell.width * spacing;
        for (const auto &[condition, length] : fine.lengths)
          if (has_hidden_ids && fine.lengths.size() > 1 &&
              std::abs(length - own.lengths[condition]) > 0.4 * finest)
            findings.misses_condition = true;
      }

      /**
       * With two points on each cell of the finest grid. A rule for a large cut
       * cell would have too many in its volume.
       */
      void
      integrate_finely(const Square      &cell,
                       const Location     location,
                       BoundaryIntegrals &sums) const
      {
        if (location == Location::cut && cell.width > 16 * spacing)
          for (unsigned int i = 0; i < 4; ++i)
            integrate_finely(cell.child(i), locate(cell.child(i)), sums);
        else if (location == Location::cut ||
                 (location == Location::inside && touches_box(cell)))
          integrate(make_cell_rule(grid,
                                   body,
                                   cell,
                                   location,
                                   QIterated<1>(QGauss<1>(2),
                                                std::max(cell.width / spacing,
                                                         4U))),
                    sums);
      }

      bool
      touches_box(const Square &cell) const
      {
        return grid.is_on_side(cell, 0) || grid.is_on_side(cell, 1) ||
               grid.is_on_side(cell, 2) || grid.is_on_side(cell, 3);
      }

      void
      integrate(const BodyCells::Rule &rule, BoundaryIntegrals &sums) const
      {
        for (const auto &point : rule.boundary)
          {
            const BodyForm::Condition *condition = &form.condition(point.id);
            sums.lengths[condition] += point.weight;
            for (std::size_t k = 0; k < boundary_data.size(); ++k)
              if (const double value =
                    boundary_data[k].second == condition ?
                      boundary_data[k].first(point.position) :
                      0;
                  std::isfinite(value))
                {
                  sums.data[k][0] += point.weight * value;
                  sums.data[k][1] += point.weight * std::abs(value);
                }
          }
      }

      const HatGrid     &grid;
      const Body        &body;
      const BodyForm    &form;
      const unsigned int n_finest;
      /** Of the samples, in cells of the finest grid. */
      const unsigned int                                         spacing;
      std::vector<Datum>                                         volume_data;
      std::vector<std::pair<Datum, const BodyForm::Condition *>> boundary_data;
      /**
       * The ids of a polygon and of the box are known exactly, but those of a
       * level set only at points.
       */
      bool has_hidden_ids = false;
    };
  } // namespace

  DataSurvey::DataSurvey(const HatGrid  &grid,
                         const Body     &body,
                         const BodyForm &form)
  {
    const Surveyor      surveyor(grid, body, form);
    std::vector<Square> cells;
    for (unsigned int j = 0; j < grid.n_cells(0, 1) && surveyor.has_work(); ++j)
      for (unsigned int i = 0; i < grid.n_cells(0, 0); ++i)
        cells.push_back({{{i << grid.max_depth(), j << grid.max_depth()}},
                         1U << grid.max_depth()});

    // The coarsest cells cover everything, and so tell the size of each datum.
    std::vector<double> sizes;
    for (unsigned int depth = 0; depth < grid.max_depth() && !cells.empty();
         ++depth)
      {
        std::vector<Findings> findings(cells.size());
        parallel_for(cells.size(),
                     10000,
                     [&](const std::size_t begin, const std::size_t end) {
                       for (std::size_t c = begin; c < end; ++c)
                         findings[c] = surveyor.examine(cells[c]);
                     });
        sizes.resize(findings[0].sizes.size());
        for (std::size_t c = 0; c < cells.size() && depth == 0; ++c)
          std::transform(sizes.begin(),
                         sizes.end(),
                         findings[c].sizes.begin(),
                         sizes.begin(),
                         std::plus<>());

        const std::vector<Square> parents = std::exchange(cells, {});
        for (std::size_t c = 0; c < parents.size(); ++c)
          if (findings[c].misses_condition ||
              !std::equal(sizes.begin(),
                          sizes.end(),
                          findings[c].errors.begin(),
                          [](const double size, const double error) {
                            return error <= tolerated_share * size;
                          }))
            {
              refined.insert(parents[c].name());
              for (unsigned int i = 0; i < 4; ++i)
                cells.push_back(parents[c].child(i));
            }
      }
  }

  std::vector<Components>
  DataSurvey::required_refinement(const HatTree &tree) const
  {
    std::vector<Components> required(tree.cells.size());
    for (unsigned int c = 0; c < tree.cells.size() && !refined.empty(); ++c)
      if (const HatTree::Cell &cell = tree.cells[c];
          (cell.parent == HatTree::none || required[cell.parent] != 0) &&
          refined.count(tree.square(cell).name()) > 0)
        required[c] = tree.grid.all_components();
    return required;
  }
} // namespace dealii::Wavelets::internal
