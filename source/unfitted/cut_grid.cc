#include <deal.II/base/quadrature_lib.h>

#include "base/checks.h"
#include "base/format.h"
#include "unfitted/cut_grid.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    template <typename Points>
    double
    total_weight(const Points &points)
    {
      double sum = 0;
      for (const auto &point : points)
        sum += point.weight;
      return sum;
    }

    /** For each translate, the union of the bits of its cells. */
    template <int dim>
    std::vector<unsigned char>
    spread_to_translates(std::vector<unsigned char> bits,
                         Index<dim>                 extents,
                         const unsigned int         width)
    {
      for (unsigned int d = 0; d < dim; ++d)
        {
          const std::size_t stride = product(extents, d);
          const std::size_t length = stride * extents[d];
          extents[d] += width - 1;
          std::vector<unsigned char> spread(product(extents));
          for (std::size_t line = 0; line < bits.size() / length; ++line)
            for (unsigned int shift = 0; shift < width; ++shift)
              {
                unsigned char *dst =
                  &spread[(line * extents[d] + shift) * stride];
                const unsigned char *src = &bits[line * length];
                for (std::size_t i = 0; i < length; ++i)
                  dst[i] |= src[i];
              }
          bits = std::move(spread);
        }
      return bits;
    }
  } // namespace

  template <int dim>
  CutGrid<dim>::CutGrid(const Domain<dim>      &domain,
                        const BoundingBox<dim> &box,
                        const WaveletGrid<dim> &grid)
    : domain(domain)
    , box(box)
    , grid(grid)
    , width(grid.functions(0).functions_on(0).second)
  {
    const DomainShape<dim> &shape = DomainShape<dim>::of(domain);
    // Enough for products of splines along an oblique line.
    classify_cells(shape,
                   grid.has_splines() ? std::max(2 * grid.order, 5U) : 5);
    require_domain_in_box();
    if (!grid.has_splines())
      {
        rectangles = std::make_shared<AxisParallelShape<dim>>(
          shape,
          quadratures,
          box,
          [this](const unsigned int d, const double x) {
            const double line = grid_line(
              d, std::lround((x - this->box.lower_bound(d)) / cell_size(d)));
            return std::abs(x - line) < 1e-12 * cell_size(d) ? line : x;
          });
        classify_cells(*rectangles, grid.order + 2);
      }
    classify_translates();
  }

  template <int dim>
  CutGrid<dim>::CutGrid(const CutGrid &fine, const Index<dim> &levels)
    : domain(fine.domain)
    , box(fine.box)
    , grid(fine.grid.with_knots(WaveletGrid<dim>::knots_on(levels)))
    , width(fine.width)
    , locations(product(grid.cells))
  {
    const Location *child = fine.locations.data();
    for_each_index(fine.grid.cells, [&](Index<dim> index) {
      bool is_first = true;
      for (unsigned int d = 0; d < dim; ++d)
        if (levels[d] < fine.grid.levels()[d])
          {
            is_first = is_first && index[d] % 2 == 0;
            index[d] /= 2;
          }
      Location &parent = locations[flatten(index, grid.cells)];
      parent           = is_first || parent == *child ? *child : Location::cut;
      ++child;
    });
    for (std::size_t cell = 0; cell < locations.size(); ++cell)
      if (locations[cell] == Location::cut)
        cut_cells.push_back(cell);
    classify_translates();
  }

  template <int dim>
  BoundingBox<dim>
  CutGrid<dim>::cell_box(const Index<dim>  &cell,
                         const unsigned int n_cells) const
  {
    std::pair<Point<dim>, Point<dim>> corners;
    for (unsigned int d = 0; d < dim; ++d)
      {
        corners.first[d] = grid_line(d, cell[d]);
        corners.second[d] =
          grid_line(d, std::min(cell[d] + n_cells, grid.cells[d]));
      }
    return BoundingBox<dim>(corners);
  }

  template <int dim>
  void
  CutGrid<dim>::classify_cells(const DomainShape<dim> &shape,
                               const unsigned int      n_points)
  {
    // A level set is known by samples, so larger blocks could hide a hole.
    constexpr unsigned int block_size = 8;
    Index<dim>             blocks;
    for (unsigned int d = 0; d < dim; ++d)
      blocks[d] = (grid.cells[d] + block_size - 1) / block_size;
    locations.assign(product(grid.cells), Location::cut);
    const std::function<void(const Index<dim> &, unsigned int)> descend =
      [&](const Index<dim> &first, const unsigned int size) {
        Index<dim> end = first;
        for (unsigned int d = 0; d < dim; ++d)
          if (end[d] += size; first[d] >= grid.cells[d])
            return;
        if (const Location location = shape.locate(cell_box(first, size));
            location != Location::cut)
          for_each_cell_in(first, end, [&](const std::size_t cell) {
            locations[cell] = location;
          });
        else if (size > 1)
          for_each_index(uniform_index<dim>(2), [&](Index<dim> child) {
            for (unsigned int d = 0; d < dim; ++d)
              child[d] = first[d] + child[d] * size / 2;
            descend(child, size / 2);
          });
      };
    parallel_for(product(blocks),
                 5000,
                 [&](const std::size_t begin, const std::size_t end) {
                   for (std::size_t b = begin; b < end; ++b)
                     {
                       Index<dim> first = unflatten(b, blocks);
                       for (unsigned int &i : first)
                         i *= block_size;
                       descend(first, block_size);
                     }
                 });

    std::vector<std::size_t> candidates;
    for (std::size_t cell = 0; cell < locations.size(); ++cell)
      if (locations[cell] == Location::cut)
        candidates.push_back(cell);
    std::vector<CutQuadrature<dim>> rules(candidates.size());
    const QGauss<1>                 gauss(n_points);
    parallel_for(candidates.size(),
                 20000,
                 [&](const std::size_t begin, const std::size_t end) {
                   for (std::size_t c = begin; c < end; ++c)
                     rules[c] = shape.quadrature(
                       cell_box(unflatten(candidates[c], grid.cells)), gauss);
                 });

    // A cell that the boundary only touches is inside or outside.
    const double volume = box.volume() / locations.size();
    cut_cells.clear();
    quadratures.clear();
    for (std::size_t c = 0; c < candidates.size(); ++c)
      {
        const double share = total_weight(rules[c].volume) / volume;
        if (total_weight(rules[c].boundary) < 1e-14 * volume / cell_size(0) &&
            std::min(share, 1 - share) < 1e-13)
          locations[candidates[c]] =
            share < 0.5 ? Location::outside : Location::inside;
        else
          {
            cut_cells.push_back(candidates[c]);
            quadratures.push_back(std::move(rules[c]));
          }
      }
  }

  template <int dim>
  void
  CutGrid<dim>::require_domain_in_box() const
  {
    const auto leaves_at = [&](const Point<dim> &point) {
      return ExcInvalidInput(
        "The domain leaves the box ",
        describe(box.get_boundary_points()),
        " near ",
        describe(point),
        ". Make the box larger. A level set must be negative inside, and not "
        "negative along the box's sides.");
    };
    for (const Point<dim> &vertex : DomainShape<dim>::of(domain).vertices())
      AssertThrow(box.point_inside(vertex, 1e-14), leaves_at(vertex));

    // By Gauss's theorem, what the boundary in a cell leaves of the volume is
    // the share of the outer face that lies in the domain.
    for (unsigned int side = 0; side < 2 * dim; ++side)
      {
        const unsigned int d     = side / 2;
        Index<dim>         first = {};
        Index<dim>         end   = grid.cells;
        first[d]                 = side % 2 * (grid.cells[d] - 1);
        end[d]                   = first[d] + 1;
        const double inner       = grid_line(d, first[d] + 1 - side % 2);
        for_each_cell_in(first, end, [&](const std::size_t cell) {
          const BoundingBox<dim> bounds = cell_box(unflatten(cell, grid.cells));
          double                 opening = bounds.volume();
          if (locations[cell] == Location::cut)
            {
              const CutQuadrature<dim> &rule = quadratures[cut_number(cell)];
              opening                        = total_weight(rule.volume);
              for (const auto &point : rule.boundary)
                opening -=
                  point.weight * point.normal[d] * (point.position[d] - inner);
            }
          Point<dim> centre = bounds.center();
          centre[d]         = grid_line(d, side % 2 * grid.cells[d]);
          AssertThrow(opening < 1e-3 * bounds.volume(), leaves_at(centre));
        });
      }
    AssertThrow(
      !cut_cells.empty(),
      ExcInvalidInput(
        "The domain is empty in the box ",
        describe(box.get_boundary_points()),
        ". A level set must be negative inside; if the domain is much "
        "smaller than a cell, raise the level."));
  }

  template <int dim>
  void
  CutGrid<dim>::classify_translates()
  {
    constexpr unsigned char    active   = 1;
    constexpr unsigned char    near_cut = 2;
    std::vector<unsigned char> bits(locations.size());
    is_inside.resize(locations.size());
    for (std::size_t cell = 0; cell < locations.size(); ++cell)
      {
        is_inside[cell] = locations[cell] == Location::inside;
        bits[cell]      = (locations[cell] != Location::outside ? active : 0) |
                     (is_inside[cell] ? 0 : near_cut);
      }
    for (const std::size_t cell : cut_cells)
      for_each_neighbour(cell, [&](const std::size_t other, unsigned int) {
        bits[other] |= near_cut;
      });

    bits = spread_to_translates<dim>(std::move(bits), grid.cells, width);
    for (unsigned int i = 0; i < bits.size(); ++i)
      if ((bits[i] & active) != 0)
        {
          if (runs.empty() || runs.back().end != i)
            runs.push_back({i, i, n_active});
          ++runs.back().end;
          ++n_active;
          if ((bits[i] & near_cut) != 0)
            band.push_back(i);
        }
  }

  template <int dim>
  void
  CutGrid<dim>::expand(const Vector<double> &coefficients,
                       Vector<double>       &array) const
  {
    require_size(coefficients.size(), n_active);
    array.reinit(grid.size(), true);
    for (const Run &run : runs)
      std::copy_n(coefficients.data() + run.first_number,
                  run.end - run.begin,
                  array.data() + run.begin);
    clear_inactive(array.data());
  }

  template <int dim>
  void
  CutGrid<dim>::compress(const Vector<double> &array,
                         Vector<double>       &coefficients) const
  {
    coefficients.reinit(n_active, true);
    for (const Run &run : runs)
      std::copy(array.data() + run.begin,
                array.data() + run.end,
                coefficients.data() + run.first_number);
  }

  template <int dim>
  void
  CutGrid<dim>::clear_inactive(double *array) const
  {
    double *gap = array;
    for (const Run &run : runs)
      std::fill(std::exchange(gap, array + run.end), array + run.begin, 0.);
    std::fill(gap, array + grid.size(), 0.);
  }

  template <int dim>
  unsigned int
  CutGrid<dim>::active_number(const std::size_t translate) const
  {
    const auto run =
      std::partition_point(runs.begin(), runs.end(), [&](const Run &r) {
        return r.end <= translate;
      });
    return run == runs.end() || translate < run->begin ?
             numbers::invalid_unsigned_int :
             run->first_number + (translate - run->begin);
  }

  template <int dim>
  std::vector<unsigned int>
  CutGrid<dim>::active_translates() const
  {
    std::vector<unsigned int> translates;
    for (const Run &run : runs)
      for (unsigned int i = run.begin; i < run.end; ++i)
        translates.push_back(i);
    return translates;
  }

  template class CutGrid<1>;
  template class CutGrid<2>;
} // namespace dealii::Wavelets::internal
