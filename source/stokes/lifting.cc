#include <numeric>

#include "base/checked_function.h"
#include "base/format.h"
#include "space/patch_quadrature.h"
#include "stokes/lifting.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** A side of the box, whose directions are the box's without one. */
    template <int dim>
    struct BoxSide
    {
      unsigned int
      direction(const unsigned int own) const
      {
        return own < normal ? own : own + 1;
      }

      BoxSplines<dim - 1>
      trace(const BoxSplines<dim> &box) const
      {
        BoxSplines<dim - 1> result;
        for (unsigned int d = 0; d + 1 < dim; ++d)
          {
            result.corner[d]  = box.corner[direction(d)];
            result.lengths[d] = box.lengths[direction(d)];
            result.orders[d]  = box.orders[direction(d)];
            result.levels[d]  = box.levels[direction(d)];
          }
        return result;
      }

      double
      area(const BoxSplines<dim> &box) const
      {
        return box.lengths[direction(0)] *
               (dim == 3 ? box.lengths[direction(dim - 2)] : 1);
      }

      /** The projection of a component of the values onto a trace. */
      std::vector<double>
      project(const BoxSplines<dim>      &box,
              const BoundingBox<dim>     &bounds,
              const CheckedFunction<dim> &values,
              const unsigned int          component) const
      {
        std::vector<double> coefficients(trace(box).size());
        PatchQuadrature<dim - 1>(trace(box), box.orders[normal] + 1)
          .project(
            [&](const Point<dim - 1> &on_side) {
              Point<dim> point;
              point[normal] = is_upper ? bounds.upper_bound(normal) :
                                         bounds.lower_bound(normal);
              for (unsigned int d = 0; d + 1 < dim; ++d)
                point[direction(d)] = on_side[d];
              return values(point, component);
            },
            coefficients.data());
        return coefficients;
      }

      /** Call `f(index in the trace, index in the box)`. */
      template <typename Function>
      void
      for_each_entry(const Index<dim> &extents, const Function &f) const
      {
        Index<dim> layer = extents;
        layer[normal]    = 1;
        std::size_t i    = 0;
        for_each_index(layer, [&](Index<dim> index) {
          index[normal] = is_upper ? extents[normal] - 1 : 0;
          f(i++, index);
        });
      }

      unsigned int normal;
      bool         is_upper;
    };

    template <int dim>
    std::vector<BoxSide<dim>>
    box_sides()
    {
      std::vector<BoxSide<dim>> sides;
      for (unsigned int side = 0; side < 2 * dim; ++side)
        sides.push_back({side / 2, side % 2 == 1});
      return sides;
    }

    template <int dim>
    unsigned int
    n_sides_at(const Index<dim> &index, const Index<dim> &extents)
    {
      unsigned int n = 0;
      for (unsigned int d = 0; d < dim; ++d)
        n += index[d] == 0 || index[d] + 1 == extents[d] ? 1 : 0;
      return n;
    }

    /**
     * The normal velocity on each side, as coefficients of the pressure's kind.
     */
    template <int dim>
    struct NormalTraces
    {
      NormalTraces(const BoxSplines<dim>      &box,
                   const BoundingBox<dim>     &bounds,
                   const CheckedFunction<dim> &values)
      {
        for (const BoxSide<dim> &side : box_sides<dim>())
          {
            const auto &trace = traces.emplace_back(
              side.project(box, bounds, values, side.normal));
            const auto shares = side.trace(box).shares();
            for (std::size_t i = 0; i < trace.size(); ++i)
              {
                net += (side.is_upper ? 1 : -1) * side.area(box) * shares[i] *
                       trace[i];
                total += side.area(box) * shares[i] * std::abs(trace[i]);
              }
          }
      }

      std::vector<std::vector<double>> traces;
      /** The flux out, and that out plus that in. */
      double net   = 0;
      double total = 0;
    };

    /** `rounding` is a flux that may be a rounding error. */
    template <int dim>
    std::vector<std::vector<double>>
    balanced_traces(BoxSplines<dim>             box,
                    const BoundingBox<dim>     &bounds,
                    const CheckedFunction<dim> &values,
                    const double                rounding,
                    std::vector<std::string>   &notes)
    {
      NormalTraces<dim> own(box, bounds, values);
      if (std::abs(own.net) > 1e-6 * own.total + rounding)
        {
          // Coarse cells may be to blame.
          box.orders.fill(2);
          box.levels.fill(dim == 2 ? 13 : 8);
          const NormalTraces<dim> fine(box, bounds, values);
          AssertThrow(std::abs(fine.net) <=
                        (dim == 2 ? 1e-3 : 1e-2) * fine.total + rounding,
                      ExcInvalidInput(
                        "'Dirichlet values' have a net flux of ",
                        static_cast<float>(fine.net),
                        " out of the box, so no incompressible flow can take "
                        "them. Make the inflow equal to the outflow."));
          notes.push_back(sentence(
            "On this grid, 'Dirichlet values' have a net flux of ",
            own.net,
            " out of the box. The inflow and the outflow were changed by ",
            100 * std::abs(own.net) / own.total,
            "% to make them equal."));
        }
      for (unsigned int side = 0; side < 2 * dim && own.total > 0; ++side)
        for (double &value : own.traces[side])
          value -=
            (side % 2 == 1 ? 1 : -1) * own.net / own.total * std::abs(value);
      return own.traces;
    }

    /**
     * Cancel one outer coefficient of the divergence with the second layers.
     */
    template <int dim>
    void
    cancel_divergence(const SplinePair<dim> &pair,
                      const Index<dim>      &index,
                      Vector<double>        &velocity)
    {
      // Each takes its share by the size of its term, so that a wall at rest
      // stays at rest.
      const Index<dim>          extents = pair.pressure.extents();
      std::array<double *, dim> second_layer{};
      std::array<double, dim>   effect{};
      std::array<double, dim>   share{};
      double                    divergence = 0;
      for (unsigned int c = 0; c < dim; ++c)
        {
          const Index<dim> own = pair.components[c].extents();
          double      *lower = &velocity[pair.offsets[c] + flatten(index, own)];
          double      *upper = lower + product(own, c);
          const double factor =
            1 / (pair.pressure.cell_size(c) *
                 pair.pressure.splines(c).integral(index[c]));
          divergence += factor * (*upper - *lower);
          if (index[c] == 0 || index[c] + 1 == extents[c])
            {
              second_layer[c] = index[c] == 0 ? upper : lower;
              effect[c]       = index[c] == 0 ? factor : -factor;
              share[c]        = factor * std::abs(*upper - *lower);
            }
        }
      // Terms that are mere rounding errors must not decide the shares.
      for (unsigned int c = 0; c < dim; ++c)
        if (second_layer[c] != nullptr &&
            share[c] <= 1e-6 * std::abs(divergence))
          share[c] = std::numeric_limits<double>::min();
      const double total = std::accumulate(share.begin(), share.end(), 0.);
      for (unsigned int c = 0; c < dim; ++c)
        if (second_layer[c] != nullptr)
          *second_layer[c] -= share[c] / total * divergence / effect[c];
    }
  } // namespace

  template <int dim>
  std::vector<std::string>
  set_boundary_layers(const Space<dim>    &pressures,
                      const Function<dim> *function,
                      Vector<double>      &velocity)
  {
    const CheckedFunction<dim> values{function, "Dirichlet values"};
    values.require_components(dim);
    const SplinePair<dim>   pair(pressures, SplinePair<dim>::whole);
    const BoundingBox<dim> &bounds = *pressures.get_patch().get_box();

    // The tangential components. On an edge, the slower side wins.
    double rounding = 0;
    for (const BoxSide<dim> &side : box_sides<dim>())
      for (unsigned int c = 0; c < dim; ++c)
        if (c != side.normal)
          {
            const auto trace =
              side.project(pair.components[c], bounds, values, c);
            const Index<dim> extents = pair.components[c].extents();
            side.for_each_entry(
              extents, [&](const std::size_t i, const Index<dim> &index) {
                bool is_set = false;
                for (unsigned int d = 0; d < side.normal; ++d)
                  is_set =
                    is_set ||
                    (d != c && (index[d] == 0 || index[d] + 1 == extents[d]));
                double &entry =
                  velocity[pair.offsets[c] + flatten(index, extents)];
                if (!is_set || std::abs(trace[i]) < std::abs(entry))
                  entry = trace[i];
                rounding = std::max(rounding,
                                    1e-12 * side.area(pair.pressure) *
                                      std::abs(trace[i]));
              });
          }

    // The normal ones win over those. The second layer keeps its slope, which
    // gives a lid its two zeros.
    std::vector<std::string> notes;
    const auto               normal_traces =
      balanced_traces(pair.pressure, bounds, values, rounding, notes);
    for (const BoxSide<dim> &side : box_sides<dim>())
      {
        const Index<dim>     extents = pair.components[side.normal].extents();
        const std::ptrdiff_t inwards =
          (side.is_upper ? -1 : 1) *
          static_cast<std::ptrdiff_t>(product(extents, side.normal));
        side.for_each_entry(
          extents, [&](const std::size_t i, const Index<dim> &index) {
            double *entry =
              &velocity[pair.offsets[side.normal] + flatten(index, extents)];
            const double value =
              normal_traces[2 * side.normal + (side.is_upper ? 1 : 0)][i];
            entry[inwards] += value - std::exchange(*entry, value);
          });
      }

    // Corners, then edges, then sides: each disturbs only the later ones.
    const Index<dim> extents = pair.pressure.extents();
    for (unsigned int n_sides = dim; n_sides > 0; --n_sides)
      for (const BoxSide<dim> &side : box_sides<dim>())
        side.for_each_entry(extents, [&](std::size_t, const Index<dim> &index) {
          if (n_sides_at<dim>(index, extents) == n_sides)
            cancel_divergence<dim>(pair, index, velocity);
        });
    return notes;
  }

  template <int dim>
  void
  remove_divergence(const Space<dim> &pressures, Vector<double> &velocity)
  {
    const SplinePair<dim> whole(pressures, SplinePair<dim>::whole);
    const SplinePair<dim> interior(pressures, SplinePair<dim>::interior);
    const Index<dim>      extents = interior.pressure.extents();
    Vector<double>        rest(interior.pressure.size());
    interior.pressure.selection().vmult(rest.data(),
                                        whole.divergence(velocity).data());

    // A component leaves of the divergence only its means along its direction.
    for (unsigned int c = 0; c < dim; ++c)
      {
        const std::vector<double> weights = interior.pressure.integrals(c);
        const double              length =
          std::accumulate(weights.begin(), weights.end(), 0.);
        const Index<dim> own   = whole.components[c].extents();
        Index<dim>       lines = extents;
        lines[c]               = 1;
        for_each_index(lines, [&](Index<dim> index) {
          double           *line   = &rest[flatten(index, extents)];
          const std::size_t stride = product(extents, c);
          double            mean   = 0;
          for (unsigned int k = 0; k < weights.size(); ++k)
            mean += weights[k] * line[k * stride] / length;

          for (unsigned int d = 0; d < dim; ++d)
            index[d] += interior.components[c].n_dropped[d];
          double *entry = &velocity[whole.offsets[c] + flatten(index, own)];
          double  sum   = 0;
          for (unsigned int k = 0; k < weights.size(); ++k)
            {
              sum +=
                weights[k] * (std::exchange(line[k * stride], mean) - mean);
              if (k + 1 < weights.size())
                entry[k * product(own, c)] -= sum;
            }
        });
      }
  }

  template std::vector<std::string>
  set_boundary_layers(const Space<2> &, const Function<2> *, Vector<double> &);
  template std::vector<std::string>
  set_boundary_layers(const Space<3> &, const Function<3> *, Vector<double> &);
  template void
  remove_divergence(const Space<2> &, Vector<double> &);
  template void
  remove_divergence(const Space<3> &, Vector<double> &);
} // namespace dealii::Wavelets::internal
