#include <deal.II/base/geometry_info.h>

#include "app/flow_fields.h"
#include "app/pictures.h"
#include "stokes/spline_pair.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** A plane field on the unit square, bilinear between its samples. */
    struct PlaneField
    {
      static constexpr unsigned int n = 256;

      /** Of length one, or zero. */
      Tensor<1, 2>
      direction(const Point<2> &point) const
      {
        const auto i =
          static_cast<unsigned int>(std::clamp(point[0] * n, 0., n - 0.5));
        const auto j =
          static_cast<unsigned int>(std::clamp(point[1] * n, 0., n - 0.5));
        Tensor<1, 2> sum;
        for (unsigned int v = 0; v < 4; ++v)
          sum += GeometryInfo<2>::d_linear_shape_function(
                   Point<2>(point[0] * n - i, point[1] * n - j), v) *
                 samples[(j + v / 2) * (n + 1) + i + v % 2];
        return sum.norm() > 0 ? sum / sum.norm() : sum;
      }

      std::vector<Tensor<1, 2>> samples;
    };

    /**
     * Evenly spaced: a line ends in a cell of a grid that another has visited.
     */
    Outlines
    trace_streamlines(const PlaneField &field)
    {
      constexpr unsigned int   n    = 48;
      constexpr double         step = 0.25 / n;
      std::vector<std::size_t> owners(std::size_t(n) * n, 0);
      Outlines                 lines;
      // The corners, for their eddies, and then all cells in a scattered order.
      std::vector<unsigned int> seeds = {n + 2,
                                         2 * n - 3,
                                         n * (n - 2) + 2,
                                         n * (n - 1) - 3};
      for (unsigned int i = 1; i <= n * n; ++i)
        seeds.push_back(i * 577 % (n * n));
      for (unsigned int seed = 1; seed <= seeds.size(); ++seed)
        if (const unsigned int first = seeds[seed - 1]; owners[first] == 0)
          {
            const Index<2> cell = unflatten(first, uniform_index<2>(n));
            const Point<2> start((cell[0] + 0.5) / n, (cell[1] + 0.5) / n);
            std::vector<Point<2>> line      = {start};
            bool                  is_closed = false;
            for (const double length : {step, -step})
              {
                std::reverse(line.begin(), line.end());
                for (unsigned int k = 0; k < 40 * n && !is_closed; ++k)
                  {
                    const Point<2> last = line.back();
                    const Point<2> next =
                      last +
                      length * field.direction(last + length / 2 *
                                                        field.direction(last));
                    if (next == last || std::min(next[0], next[1]) <= 0 ||
                        std::max(next[0], next[1]) >= 1)
                      break;
                    std::size_t &owner =
                      owners[static_cast<unsigned int>(next[1] * n) * n +
                             static_cast<unsigned int>(next[0] * n)];
                    if (owner != 0 && owner != seed)
                      break;
                    owner     = seed;
                    is_closed = k > 4 && next.distance(start) < step;
                    line.push_back(is_closed ? start : next);
                  }
              }
            if (is_closed || line.size() > n / 2)
              lines.push_back(line);
            else
              std::replace(owners.begin(),
                           owners.end(),
                           std::size_t(seed),
                           std::size_t(0));
          }
      return lines;
    }
  } // namespace

  template <int dim>
  FieldPatches<dim>
  sample_flow(const VelocitySpace<dim> &space, const StokesResult &flow)
  {
    const SplinePair<dim> pair(space.get_pressure_space(),
                               SplinePair<dim>::whole);
    const Index<dim>     &levels = pair.pressure.levels;
    const unsigned int    n =
      1U << std::clamp(*std::max_element(levels.begin(), levels.end()),
                       5U,
                       dim == 2 ? 10U : 6U);

    FieldPatches<dim> patches;
    auto             &patch = patches.emplace_back(false, n, dim + 1);
    for (std::size_t i = 0; i < patch.data.n_cols(); ++i)
      for (unsigned int d = 0; d < dim; ++d)
        patch.data(dim + 1 + d, i) =
          pair.pressure.corner[d] +
          pair.pressure.lengths[d] *
            unflatten(i, uniform_index<dim>(n + 1))[d] / n;
    for (unsigned int c = 0; c <= dim; ++c)
      {
        const std::vector<double> values =
          c < dim ?
            pair.components[c].sample(flow.velocity.data() + pair.offsets[c],
                                      uniform_index<dim>(n)) :
            pair.pressure.sample(flow.pressure.data(), uniform_index<dim>(n));
        std::copy(values.begin(), values.end(), &patch.data(c, 0));
      }

    return patches;
  }

  template <int dim>
  void
  draw_flow(const VelocitySpace<dim> &space,
            const Vector<double>     &velocity,
            std::ostream             &out)
  {
    constexpr unsigned int n = PlaneField::n;
    const SplinePair<dim>  pair(space.get_pressure_space(),
                               SplinePair<dim>::whole);
    Index<dim>             intervals = uniform_index<dim>(2);
    intervals[0] = intervals[dim - 1] = n;
    std::array<std::vector<double>, dim> values;
    for (unsigned int c = 0; c < dim; ++c)
      values[c] =
        pair.components[c].sample(velocity.data() + pair.offsets[c], intervals);

    const BoxSplines<dim> &box     = pair.pressure;
    const auto             to_real = [&](const Point<2> &unit) {
      return Point<2>(box.corner[0] + unit[0] * box.lengths[0],
                      box.corner[dim - 1] + unit[1] * box.lengths[dim - 1]);
    };
    Patches    patches = {{false, n, 2}};
    PlaneField field;
    for_each_index(uniform_index<2>(n + 1), [&](const Index<2> &index) {
      const std::size_t i =
        index[0] + (n + 1) * (dim == 2 ? index[1] : 3 * index[1] + 1);
      Tensor<1, dim> value;
      for (unsigned int c = 0; c < dim; ++c)
        value[c] = values[c][i];
      const Point<2> point = to_real({1. * index[0] / n, 1. * index[1] / n});
      unsigned int   row   = 0;
      for (const double entry : {value.norm(), 1., point[0], point[1]})
        patches[0].data(row++, field.samples.size()) = entry;
      field.samples.push_back(Point<2>(value[0] / box.lengths[0],
                                       value[dim - 1] / box.lengths[dim - 1]));
    });

    Outlines lines = trace_streamlines(field);
    for (auto &line : lines)
      std::transform(line.begin(), line.end(), line.begin(), to_real);
    draw_field(patches,
               lines,
               out,
               dim == 2 ?
                 "Speed and streamlines" :
                 "Speed and streamlines in x and z, at the middle of y",
               "white");
  }

  template FieldPatches<2>
  sample_flow(const VelocitySpace<2> &, const StokesResult &);
  template FieldPatches<3>
  sample_flow(const VelocitySpace<3> &, const StokesResult &);
  template void
  draw_flow(const VelocitySpace<2> &, const Vector<double> &, std::ostream &);
  template void
  draw_flow(const VelocitySpace<3> &, const Vector<double> &, std::ostream &);
} // namespace dealii::Wavelets::internal
