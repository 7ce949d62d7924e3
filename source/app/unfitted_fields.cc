#include "app/unfitted_fields.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** Between a point inside and one outside, by bisection. */
    template <int dim>
    Point<dim>
    boundary_between(const Domain<dim> &domain,
                     Point<dim>         inside,
                     Point<dim>         outside)
    {
      for (unsigned int step = 0; step < 14; ++step)
        {
          const Point<dim> middle                      = (inside + outside) / 2;
          (domain.contains(middle) ? inside : outside) = middle;
        }
      return inside;
    }

    class CutSampler
    {
    public:
      CutSampler(const CutGrid<2>     &cells,
                 const Vector<double> &array,
                 const unsigned int    max_level)
        : cells(cells)
        , array(array)
      {
        for (unsigned int d = 0; d < 2; ++d)
          n_intervals[d] =
            1U << std::min(std::max(cells.grid.levels()[d], 7U), max_level);
        constexpr unsigned int block_size = 64;
        for (unsigned int j = 0; j < n_intervals[1]; j += block_size)
          for (unsigned int i = 0; i < n_intervals[0]; i += block_size)
            add_block({{i, j}}, block_size);

        // A domain may slip between all nodes.
        if (patches.empty())
          for (const CutQuadrature<2> &quadrature : cells.quadratures)
            if (const auto &points = quadrature.volume; !points.empty())
              add_polygon({points[0].position,
                           points[points.size() / 2].position,
                           points.back().position});
      }

      Patches  patches;
      Outlines outlines;

    private:
      Point<2>
      node(const unsigned int i, const unsigned int j) const
      {
        return cells.box.unit_to_real(
          {1. * i / n_intervals[0], 1. * j / n_intervals[1]});
      }

      std::pair<Point<2>, double>
      sample(const Point<2> &point) const
      {
        return {point,
                cells.evaluate([this](const std::size_t k) { return array[k]; },
                               point)};
      }

      void
      add_block(const Index<2> &first, const unsigned int size)
      {
        Index<2>    first_cell;
        Index<2>    end_cell;
        std::size_t n_cells = 1;
        for (unsigned int d = 0; d < 2; ++d)
          {
            const double ratio = 1. * cells.grid.cells[d] / n_intervals[d];
            first_cell[d]      = static_cast<unsigned int>(first[d] * ratio);
            end_cell[d] =
              static_cast<unsigned int>(std::ceil((first[d] + size) * ratio));
            n_cells *= end_cell[d] - first_cell[d];
          }
        bool is_empty = true;
        cells.for_each_cell_in(first_cell,
                               end_cell,
                               [&](const std::size_t cell) {
                                 is_empty = false;
                                 n_cells -= cells.is_inside[cell] ? 1 : 0;
                               });

        if (n_cells == 0)
          add_patch(
            false,
            size,
            1,
            [&](const unsigned int k) {
              return sample(
                node(first[0] + k % (size + 1), first[1] + k / (size + 1)));
            },
            patches);
        else if (!is_empty && size == 1)
          add_clipped_square(first[0], first[1]);
        else if (!is_empty)
          for (unsigned int child = 0; child < 4; ++child)
            add_block({{first[0] + child % 2 * size / 2,
                        first[1] + child / 2 * size / 2}},
                      size / 2);
      }

      void
      add_clipped_square(const unsigned int i, const unsigned int j)
      {
        const std::array<Point<2>, 4> corners = {
          {node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)}};
        std::array<bool, 4> is_in{};
        for (unsigned int v = 0; v < 4; ++v)
          is_in[v] = cells.domain.contains(corners[v]);
        std::vector<Point<2>> polygon;
        std::vector<Point<2>> crossings;
        for (unsigned int v = 0, next = 1; v < 4; ++v, next = (v + 1) % 4)
          {
            if (is_in[v])
              polygon.push_back(corners[v]);
            if (is_in[v] != is_in[next])
              crossings.push_back(polygon.emplace_back(
                boundary_between(cells.domain,
                                 corners[is_in[v] ? v : next],
                                 corners[is_in[v] ? next : v])));
          }
        add_polygon(polygon);
        if (crossings.size() == 2)
          outlines.push_back(crossings);
      }

      void
      add_polygon(const std::vector<Point<2>> &polygon)
      {
        for (unsigned int v = 1; v + 1 < polygon.size(); ++v)
          add_patch(
            true,
            1,
            1,
            [&](const unsigned int k) {
              return sample(polygon[k == 0 ? 0 : v + k - 1]);
            },
            patches);
      }

      const CutGrid<2>     &cells;
      const Vector<double> &array;
      Index<2>              n_intervals{};
    };
  } // namespace

  std::pair<Patches, Outlines>
  sample_unfitted(const CutGrid<2>     &cells,
                  const Vector<double> &array,
                  const unsigned int    max_level)
  {
    CutSampler sampler(cells, array, max_level);
    return {std::move(sampler.patches), std::move(sampler.outlines)};
  }

  Outlines
  sample_unfitted(const CutGrid<1>     &cells,
                  const Vector<double> &array,
                  const unsigned int    max_level)
  {
    std::map<double, double> ends;
    for (const CutQuadrature<1> &quadrature : cells.quadratures)
      for (const auto &point : quadrature.boundary)
        ends[point.position[0]] = point.normal[0];

    const double step =
      std::ldexp(cells.box.side_length(0),
                 -static_cast<int>(
                   std::min(std::max(cells.grid.levels()[0], 9U), max_level)));
    Outlines pieces;
    double   left = cells.box.lower_bound(0);
    for (const auto &[x, normal] : ends)
      {
        if (normal > 0)
          {
            auto      &piece = pieces.emplace_back();
            const auto n     = static_cast<unsigned int>((x - left) / step) + 1;
            for (unsigned int i = 0; i <= n; ++i)
              {
                const Point<1> point(left + (x - left) * i / n);
                piece.emplace_back(
                  point[0],
                  cells.evaluate([&](const std::size_t k) { return array[k]; },
                                 point));
              }
          }
        left = x;
      }
    return pieces;
  }

  void
  write_graph_as_vtu(const Outlines &pieces, std::ostream &out)
  {
    FieldPatches<1> patches;
    for (const std::vector<Point<2>> &piece : pieces)
      {
        Table<2, double> &data =
          patches.emplace_back(false, piece.size() - 1, 1).data;
        for (unsigned int i = 0; i < piece.size(); ++i)
          std::tie(data(1, i), data(0, i)) =
            std::pair(piece[i][0], piece[i][1]);
      }
    write_vtu(patches, {{"solution", 1}}, out);
  }
} // namespace dealii::Wavelets::internal
