#include "base/memory.h"
#include "space/patch_quadrature.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** The largest absolute value, or NaN if any is not finite. */
    double
    largest_of(const simd::Buffer &values, const std::size_t n)
    {
      const auto [lowest, highest] = simd::range(values.data(), n);
      return std::max(-lowest, highest);
    }

    /**
     * The largest of LineRule::details() in the directions with reduced rules.
     */
    template <int dim>
    double
    largest_detail(const typename TiledRule<dim>::Tile &tile,
                   const simd::Buffer                  &values,
                   simd::Buffer                        &scratch)
    {
      double largest = 0;
      for (unsigned int d = 0; d < dim; ++d)
        if (tile.rule.rules[d].kind != LineRule::Kind::plain)
          {
            tile.apply(TiledRule<dim>::details, d, scratch, values);
            largest = std::max(largest, largest_of(scratch, tile.size));
          }
      return largest;
    }
  } // namespace

  template <int dim>
  PatchQuadrature<dim>::PatchQuadrature(const BoxSplines<dim> &box,
                                        const unsigned int     n_points)
    : placement(
        BoundingBox<dim>(std::pair(box.corner, box.corner + box.lengths)))
    , rules(for_each_direction<dim>([&](const unsigned int d) {
      return LineRule::gauss(box.splines(d),
                             {0, box.splines(d).n_cells},
                             n_points);
    }))
  {}

  template <int dim>
  void
  PatchQuadrature<dim>::for_each_tile(
    const std::function<void(TileValues<dim> &,
                             const typename TiledRule<dim>::Tile &)> &work)
    const
  {
    using Rule = TiledRule<dim>;
    Rule(rules,
         {Rule::values,
          Rule::derivatives,
          Rule::test_values,
          Rule::test_derivatives})
      .for_each_tile(
        [work, values = TileValues<dim>(placement)](const auto &tile) mutable {
          values.reinit(tile, true);
          work(values, tile);
        });
  }

  template <int dim>
  void
  PatchQuadrature<dim>::for_each_cell(const CellWork<dim> &work) const
  {
    for_each_tile([work](TileValues<dim> &values, const auto &) {
      values.compute_weights();
      work(values);
    });
  }

  template <int dim>
  bool
  PatchQuadrature<dim>::is_reduced() const
  {
    return std::any_of(rules.begin(), rules.end(), [](const LineRule &rule) {
      return rule.kind != LineRule::Kind::plain;
    });
  }

  template <int dim>
  PatchQuadrature<dim>
  PatchQuadrature<dim>::with_gauss_points(const unsigned int n_more) const
  {
    return {placement, for_each_direction<dim>([&](const unsigned int d) {
              return LineRule::gauss(rules[d].functions,
                                     rules[d].cells,
                                     rules[d].functions.splines()->order +
                                       n_more);
            })};
  }

  template <int dim>
  double
  PatchQuadrature<dim>::integrate(const Integrand &function, double *load) const
  {
    using Rule = TiledRule<dim>;
    const Rule rule =
      placement.box ?
        Rule(rules, {Rule::test_values, Rule::details}) :
        Rule(
          rules,
          {Rule::values, Rule::derivatives, Rule::test_values, Rule::details});
    std::vector<double> largest(rule.n_tiles.back(),
                                std::numeric_limits<double>::min());
    std::vector<double> details(rule.n_tiles.back(), 0.);
    rule.for_each_tile(
      [&,
       values = TileValues<dim>(placement),
       arrays = typename Rule::Arrays()](const auto &tile) mutable {
        values.reinit(tile);
        values.sample(function, arrays[dim]);
        const unsigned int layer = tile.number.back();
        details[layer] =
          std::max(details[layer],
                   largest_detail<dim>(tile, arrays[dim], arrays[0]));
        if (is_reduced())
          largest[layer] =
            std::max(largest[layer], largest_of(arrays[dim], tile.size));
        double *data = arrays[dim].data();
        if (const simd::Term term{placement.box ? placement.box->volume() : 0,
                                  data};
            placement.box)
          simd::combine(data, tile.size, &term, 1);
        else
          simd::multiply(data, tile.size, data, values.determinants.data());
        tile.integrate(Rule::only_values, arrays, load);
      });
    return *std::max_element(details.begin(), details.end()) /
           *std::max_element(largest.begin(), largest.end());
  }

  template <int dim>
  void
  PatchQuadrature<dim>::add_load(const Integrand &function, double *load) const
  {
    if (!is_reduced())
      {
        integrate(function, load);
        return;
      }
    std::vector<double> own =
      large_zeros(product(for_each_direction<dim>([&](const unsigned int d) {
        return rules[d].functions_at({0, rules[d].size()}).second;
      })));
    // This lets waves of three cells pass, but no jump or spike.
    if (integrate(function, own.data()) < 0.06)
      {
        const simd::Term term{1., own.data()};
        return simd::combine(load, own.size(), &term, 1, simd::Store::add);
      }
    with_gauss_points(0).integrate(function, load);
  }

  template <int dim>
  void
  PatchQuadrature<dim>::project(const Integrand &function,
                                double          *coefficients) const
  {
    std::fill_n(coefficients,
                product(for_each_direction<dim>([&](const unsigned int d) {
                  return rules[d].functions.size();
                })),
                0.);
    add_load(function, coefficients);
    KroneckerInverse<dim>(for_each_direction<dim>([&](const unsigned int d) {
      return rules[d].functions.gram_matrix(0,
                                            placement.box->side_length(d) /
                                              rules[d].functions.n_cells());
    }))
      .apply(coefficients);
  }

  template <int dim>
  Errors
  PatchQuadrature<dim>::compute_errors(const double    *coefficients,
                                       const Integrand &exact,
                                       const bool       with_derivatives) const
  {
    using Rule = TiledRule<dim>;
    const Rule rule =
      with_derivatives ? Rule(rules,
                              {Rule::values,
                               Rule::derivatives,
                               Rule::differentiation,
                               Rule::details}) :
      placement.box    ? Rule(rules, {Rule::values}) :
                         Rule(rules, {Rule::values, Rule::derivatives});
    // One sum for each layer, so that threads do not change the result.
    std::vector<Errors> layers(rule.n_tiles.back());
    std::vector<double> details(layers.size(), 0.);
    rule.for_each_tile([&,
                        values = TileValues<dim>(placement),
                        u      = typename Rule::Arrays(),
                        reference =
                          typename Rule::Arrays()](const auto &tile) mutable {
      const std::size_t n      = tile.size;
      Errors           &errors = layers[tile.number.back()];
      values.reinit(tile);
      values.compute_weights();
      values.sample(exact, reference[dim]);
      tile.evaluate(coefficients,
                    with_derivatives ? Rule::all_kinds : Rule::only_values,
                    u);
      values.overwrite_masked(u[dim].data(), 0);
      double largest = largest_of(reference[dim], n);
      if (std::isnan(largest))
        {
          for (std::size_t q = 0; q < n; ++q)
            if (!std::isfinite(reference[dim][q]))
              reference[dim][q] = u[dim][q] = 0;
          largest = largest_of(reference[dim], n);
        }

      double &detail = details[tile.number.back()];
      detail =
        std::max(detail,
                 largest_detail<dim>(tile, reference[dim], reference[0]));
      for (unsigned int d = 0; d < dim && with_derivatives; ++d)
        tile.apply(Rule::differentiation, d, reference[d], reference[dim]);
      if (with_derivatives && !placement.box)
        {
          values.transform_derivatives(u);
          values.transform_derivatives(reference);
        }
      for (unsigned int d = with_derivatives ? 0 : dim; d <= dim; ++d)
        {
          const auto [error, size] = simd::weighted_squares(values.JxW.data(),
                                                            u[d].data(),
                                                            reference[d].data(),
                                                            n);
          const auto norms         = [&](const double square) {
            const double norm =
              std::sqrt(square) /
              (d < dim && placement.box ? placement.box->side_length(d) : 1);
            return Norms{d == dim ? norm : 0, norm, 0};
          };
          errors += Errors{norms(error), norms(size)};
        }
      simd::update(u[dim].data(), n, {reference[dim].data()});
      errors += Errors{{0, 0, largest_of(u[dim], n)}, {0, 0, largest}};
    });
    Errors errors;
    for (const Errors &layer : layers)
      errors += layer;
    if (*std::max_element(details.begin(), details.end()) >
        1e-3 * errors.absolute.max + 1e-13 * errors.exact.max)
      return with_gauss_points(2).compute_errors(coefficients, exact);
    if (std::isnan(errors.absolute.l2))
      errors.absolute = {NAN, NAN, NAN};
    return errors;
  }

  template class PatchQuadrature<1>;
  template class PatchQuadrature<2>;
  template class PatchQuadrature<3>;
} // namespace dealii::Wavelets::internal
