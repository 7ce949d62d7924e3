#include <deal.II/base/quadrature_lib.h>

#include <numeric>
#include <set>

#include "base/memory.h"
#include "basis/semiorthogonal.h"
#include "forms/form_values.h"
#include "operators/sampled_form.h"
#include "space/patch_quadrature.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * Small grids keep Gauss's rule, with which mapped patches pass the patch
     * test to rounding.
     */
    template <int dim>
    bool
    is_costly_to_map(const WaveletGrid<dim> &grid)
    {
      return static_cast<double>(product(grid.whole().cells)) *
               std::pow(grid.order, dim) >
             2e5;
    }

    // Every point stands for an interval as long as its weight. A coarse point
    // gets the mean over its interval.
    SparseRows
    averaging_matrix(const LineRule &coarse, const LineRule &fine)
    {
      const auto ends_of = [](const LineRule &rule) {
        std::vector<double> ends = {
          rule.functions.knots().unit_point(rule.cells.first, 0)};
        for (const LineRule::Node &node : rule.nodes)
          ends.push_back(ends.back() + node.weight);
        return ends;
      };
      const std::vector<double> coarse_ends = ends_of(coarse);
      const std::vector<double> ends        = ends_of(fine);
      SparseRows                matrix(fine.size());
      std::vector<double>       factors(coarse.size(), 0.);
      for (unsigned int q = 0, first = 0; q < coarse.size(); ++q)
        {
          while (first + 1 < fine.size() && ends[first + 1] < coarse_ends[q])
            ++first;
          for (unsigned int p = first;
               p < fine.size() && ends[p] < coarse_ends[q + 1];
               ++p)
            if (const double overlap =
                  std::min(coarse_ends[q + 1], ends[p + 1]) -
                  std::max(coarse_ends[q], ends[p]);
                overlap > 1e-8 * coarse.nodes[q].weight)
              {
                matrix.add(p, overlap);
                factors[q] += overlap;
              }
          matrix.finish_row();
          factors[q] = 1 / factors[q];
        }
      return matrix.scale_rows(factors);
    }
  } // namespace

  template <int dim>
  std::optional<double>
  SampledForm<dim>::uniform_value(const WaveletGrid<dim> &grid,
                                  const BoundingBox<dim> &box,
                                  const Datum<dim>       &datum,
                                  const bool              is_weighted,
                                  const CellMask         *mask)
  {
    require_derivatives(grid.basis, 1);
    if (datum.function.constant_value())
      return datum.function(Point<dim>(), datum.component);
    std::optional<double> first;
    const TiledRule<dim> rule(SampledForm{grid, {}, {}, 1, is_weighted}.rules(),
                              {});
    TileValues<dim>      values({box, mask});
    simd::Buffer         buffer;
    for (std::size_t t = 0; t < product(rule.n_tiles); ++t)
      {
        const typename TiledRule<dim>::Tile tile(rule,
                                                 unflatten(t, rule.n_tiles));
        values.reinit(tile);
        values.sample({datum.function, datum.component}, buffer, HUGE_VAL);
        for (std::size_t q = 0; q < tile.size; ++q)
          if (buffer[q] != HUGE_VAL &&
              buffer[q] != first.emplace(first.value_or(buffer[q])))
            return std::nullopt;
      }
    return first.value_or(datum.function.default_value);
  }

  template <int dim>
  auto
  SampledForm<dim>::find_uniform_values(const WaveletGrid<dim> &grid,
                                        const BoundingBox<dim> &box,
                                        const WeakForm<dim>    &form,
                                        const CellMask *mask) -> UniformValues
  {
    UniformValues values;
    for (const Datum<dim> &datum : form.data)
      values.push_back(
        uniform_value(grid, box, datum, form.allows_weighted_rules, mask));
    return values;
  }

  template <int dim>
  SampledForm<dim>
  SampledForm<dim>::on_box(const WaveletGrid<dim> &grid,
                           const BoundingBox<dim> &box,
                           const WeakForm<dim>    &form,
                           const UniformValues    &uniform,
                           const CellMask         *mask)
  {
    SampledForm                          result{grid,
                       {},
                       {},
                       form.n_components,
                       form.allows_weighted_rules &&
                         is_semiorthogonal(grid.basis)};
    std::map<unsigned int, unsigned int> field_of_datum;
    for (FormTerm term : form.terms)
      {
        term.factor *= box.volume() * uniform[term.datum].value_or(1);
        for (const unsigned int d : {term.test.direction, term.trial.direction})
          term.factor /= d < dim ? box.side_length(d) : 1;
        term.datum =
          uniform[term.datum] ?
            constant :
            field_of_datum.try_emplace(term.datum, field_of_datum.size())
              .first->second;
        if (term.factor != 0)
          result.terms.push_back(term);
      }
    result.allocate(field_of_datum.size());
    for (const auto &[k, field] : field_of_datum)
      TiledRule<dim>(result.rules(), {})
        .for_each_tile([&datum  = form.data[k],
                        samples = result.fields[field].data(),
                        values  = TileValues<dim>({box, mask}),
                        buffer  = simd::Buffer()](const auto &tile) mutable {
          values.reinit(tile);
          values.sample({datum.function, datum.component}, buffer);
          tile.for_each_line(
            [&](const std::size_t first, const Index<dim> &index) {
              std::copy_n(&buffer[first],
                          tile.extents[0],
                          samples + flatten(index, tile.rule.n_points));
            });
        });
    return result;
  }

  template <int dim>
  SampledForm<dim>
  SampledForm<dim>::on_cells(const Space<dim>       &space,
                             const WaveletGrid<dim> &grid,
                             const WeakForm<dim>    &form,
                             const double           *solution)
  {
    // By the chain rule, a derivative in space is a sum of those in all
    // directions of the unit cube. Each pair of those has a field, which its
    // mirror image shares if the form is symmetric.
    SampledForm result{grid,
                       {},
                       {},
                       form.n_components,
                       form.allows_weighted_rules &&
                         is_semiorthogonal(grid.basis) &&
                         is_costly_to_map(grid)};
    const auto number = [](const Derivative &derivative, const unsigned int d) {
      return derivative.component * (dim + 1) +
             (derivative.direction == dim ? dim : d);
    };
    std::map<std::pair<unsigned int, unsigned int>, unsigned int> field_of_pair;
    // What a field gets from a term of the form, with two directions of the
    // unit cube.
    std::vector<std::tuple<unsigned int, FormTerm, unsigned int, unsigned int>>
               parts;
    const bool is_symmetric = form.is_symmetric();
    const auto takes_part = [is_box = space.get_patch().get_box().has_value()](
                              const Derivative  &derivative,
                              const unsigned int d) {
      return derivative.direction == dim ? d == 0 :
                                           !is_box || d == derivative.direction;
    };
    for (const FormTerm &term : form.terms)
      for (unsigned int a = 0; a < dim; ++a)
        for (unsigned int b = 0; b < dim; ++b)
          if (const std::pair pair(number(term.test, a), number(term.trial, b));
              takes_part(term.test, a) && takes_part(term.trial, b) &&
              (!is_symmetric || pair.first <= pair.second))
            parts.emplace_back(field_of_pair
                                 .try_emplace(pair, field_of_pair.size())
                                 .first->second,
                               term,
                               a,
                               b);
    for (const auto &[pair, field] : field_of_pair)
      {
        const Derivative test  = form.derivative_with(pair.first);
        const Derivative trial = form.derivative_with(pair.second);
        result.terms.push_back({test, trial, field});
        if (is_symmetric && pair.first != pair.second)
          result.terms.push_back({trial, test, field});
      }
    result.allocate(field_of_pair.size());

    PatchQuadrature<dim>({space, grid}, result.rules())
      .for_each_tile([&,
                      form_values = FormValues<dim>(form, solution),
                      data = std::vector<double>()](TileValues<dim> &values,
                                                    const auto &tile) mutable {
        form_values.reinit(values);
        const std::size_t n = tile.extents[0];
        data.resize(form.n_data() * n);
        tile.for_each_line([&](const std::size_t first,
                               const Index<dim> &index) {
          for (std::size_t i = 0; i < n; ++i)
            {
              const std::vector<double> &own = form_values.data_at(first + i);
              for (std::size_t k = 0; k < own.size(); ++k)
                data[k * n + i] = own[k] * values.determinants[first + i];
            }
          for (const auto &[field, term, a, b] : parts)
            {
              double *samples =
                &result.fields[field][flatten(index, tile.rule.n_points)];
              const auto chain = [&](const std::size_t  i,
                                     const Derivative  &derivative,
                                     const unsigned int d) {
                return derivative.direction == dim ?
                         1 :
                         values.inverse_jacobians[first + i][d]
                                                 [derivative.direction];
              };
              for (std::size_t i = 0; i < n; ++i)
                samples[i] += term.factor * data[term.datum * n + i] *
                              chain(i, term.test, a) * chain(i, term.trial, b);
            }
        });
      });
    return result;
  }

  template <int dim>
  void
  SampledForm<dim>::allocate(const std::size_t n_fields)
  {
    require_memory(1.5 * sizeof(double) *
                     static_cast<double>(n_fields * product(n_points())),
                   "A variable coefficient on a wavelet subdomain");
    fields.resize(n_fields);
    for (auto &field : fields)
      field = large_zeros(product(n_points()));
  }

  template <int dim>
  SampledForm<dim>
  SampledForm<dim>::coarsen(const WaveletGrid<dim> &coarse) const
  {
    SampledForm result{coarse, terms, {}, n_components};
    if (fields.empty())
      return result;
    const BlockedProduct<dim> average(for_each_direction<dim>(
      [from = rules(), to = result.rules()](const unsigned int d) {
        return averaging_matrix(to[d], from[d]);
      }));
    result.allocate(fields.size());
    for (std::size_t f = 0; f < fields.size(); ++f)
      average.vmult(result.fields[f].data(), fields[f].data());
    return result;
  }

  template <int dim>
  bool
  SampledForm<dim>::is_smooth() const
  {
    std::map<unsigned int, bool> is_reaction;
    for (const FormTerm &term : terms)
      if (term.datum != constant && term.test == term.trial)
        is_reaction[term.datum] = term.test.direction == dim;
    const LineRules<dim> all = rules();
    std::vector<double>  details =
      large_zeros(is_reaction.empty() ? 0 : fields[0].size());
    for (unsigned int d = 0; d < dim && !is_reaction.empty(); ++d)
      {
        const BlockedMatrix matrix(all[d].details({0, all[d].size()}));
        const std::size_t   width = product(n_points(), d);
        for (const auto &[f, may_vanish] : is_reaction)
          {
            // A jump by 3% fails this.
            const std::vector<double> &field = fields[f];
            const auto [lowest, highest] =
              simd::range(field.data(), field.size());
            matrix.apply(details.data(),
                         field.data(),
                         width,
                         field.size() / width / matrix.n());
            const double floor =
              (may_vanish ? 1 : 1e-12) * std::max(-lowest, highest) +
              std::numeric_limits<double>::min();
            for (std::size_t i = 0; i < field.size(); ++i)
              if (std::abs(details[i]) >
                  5e-3 * std::max(std::abs(field[i]), floor))
                return false;
          }
      }
    return true;
  }

  template <int dim>
  double
  SampledForm<dim>::variability(const double n_across) const
  {
    const Index<dim> extents   = n_points();
    const auto       roughness = [&](const std::vector<double> &a) {
      double total = 0;
      for (unsigned int d = 0; d < dim; ++d)
        {
          const std::size_t stride = product(extents, d);
          const std::size_t block  = stride * extents[d];
          double            sum    = 0;
          for (std::size_t first = 0; first < a.size(); first += block)
            for (std::size_t i = first; i + stride < first + block; ++i)
              sum += Utilities::fixed_power<2>((a[i + stride] - a[i]) /
                                               (a[i + stride] + a[i]));
          total +=
            sum * Utilities::fixed_power<2>(n_across * extents[d] *
                                            grid.resolution(d) / grid.cells[d]);
        }
      return total / a.size();
    };

    double                 result            = 0;
    double                 lowest_eigenvalue = 0;
    double                 reaction_spread   = 0;
    std::set<unsigned int> seen              = {constant};
    for (const FormTerm &term : terms)
      if (term.test == term.trial)
        {
          const auto [lowest, highest] =
            term.datum == constant ?
              std::pair(1., 1.) :
              simd::range(fields[term.datum].data(), fields[term.datum].size());
          const bool is_reaction = term.test.direction == dim;
          lowest_eigenvalue +=
            term.factor * lowest * (is_reaction ? 1 : M_PI * M_PI);
          if (is_reaction)
            reaction_spread += std::abs(term.factor) * (highest - lowest);
          else if (!(lowest > 0))
            return HUGE_VAL;
          else if (seen.insert(term.datum).second)
            result = std::max(
              {result, highest / lowest, roughness(fields[term.datum])});
        }
    return std::max(result, reaction_spread / std::abs(lowest_eigenvalue));
  }

  template <int dim>
  std::vector<double>
  SampledForm<dim>::sum_of_terms(const unsigned int component,
                                 const unsigned int test,
                                 const unsigned int trial) const
  {
    std::vector<double> sum(fields.empty() ? 1 : fields[0].size(), 0.);
    const auto          per_cell = [&](const unsigned int d) {
      double widest = 1;
      for (unsigned int cell = 0; d < dim && cell < grid.resolution(d); ++cell)
        widest = std::max(widest, grid.knots[d].width(cell));
      return d < dim ? grid.resolution(d) / widest : 1;
    };
    const double scale = per_cell(test) * per_cell(trial);
    for (const FormTerm &term : terms)
      if (term.test == Derivative{component, test} &&
          term.trial == Derivative{component, trial})
        for (std::size_t i = 0; i < sum.size(); ++i)
          sum[i] += scale * term.factor *
                    (term.datum == constant ? 1 : fields[term.datum][i]);
    return sum;
  }

  template <int dim>
  std::vector<double>
  SampledForm<dim>::wind(const unsigned int component,
                         const unsigned int d) const
  {
    // By parts, a derivative of the test function is minus one of the solution.
    std::vector<double> sum = sum_of_terms(component, dim, d);
    std::transform(sum.begin(),
                   sum.end(),
                   sum_of_terms(component, d, dim).begin(),
                   sum.begin(),
                   std::minus<>());
    return sum;
  }

  template <int dim>
  Character
  SampledForm<dim>::find_character() const
  {
    Character character;
    character.reactions.resize(n_components);
    bool is_plain = true;
    for (const auto &[test, trial, datum, factor] : terms)
      if (test.direction == dim && trial.direction == dim)
        {
          const std::vector<double>  one = {1.};
          const std::vector<double> &field =
            datum == constant ? one : fields[datum];
          for (const double value : field)
            {
              character.reactions[trial.component] +=
                std::abs(factor * value) / field.size();
              is_plain = is_plain && factor * value >= 0;
            }
        }
      else if (test.direction == dim || trial.direction == dim)
        is_plain = false;

    for (unsigned int c = 0; c < n_components && !is_plain; ++c)
      {
        const std::vector<double> reaction = sum_of_terms(c, dim, dim);
        for (unsigned int d = 0; d < dim; ++d)
          {
            const std::vector<double> diffusion  = sum_of_terms(c, d, d);
            const std::vector<double> convection = wind(c, d);
            for (std::size_t i = 0; i < reaction.size(); ++i)
              character.add_point(diffusion[i],
                                  convection[i],
                                  reaction[i],
                                  grid.order - 1);
          }
      }
    return character;
  }

  template <int dim>
  void
  SampledForm<dim>::stabilise()
  {
    for (unsigned int c = 0; c < n_components && grid.has_splines(); ++c)
      {
        std::vector<double> speed(fields.empty() ? 1 : fields[0].size(), 0.);
        for (unsigned int d = 0; d < dim; ++d)
          std::transform(speed.begin(),
                         speed.end(),
                         wind(c, d).begin(),
                         speed.begin(),
                         [](const double a, const double b) {
                           return std::hypot(a, b);
                         });
        for (unsigned int d = 0; d < dim; ++d)
          {
            std::vector<double> extra = sum_of_terms(c, d, d);
            for (std::size_t i = 0; i < extra.size(); ++i)
              extra[i] = std::max(0., speed[i] / 2 - extra[i]) /
                         grid.resolution(d) / grid.resolution(d);
            if (fields.empty())
              terms.push_back({{c, d}, {c, d}, constant, extra[0]});
            else
              {
                terms.push_back(
                  {{c, d}, {c, d}, static_cast<unsigned int>(fields.size())});
                fields.push_back(std::move(extra));
              }
          }
      }
  }

  template <int dim>
  SampledForm<dim>
  SampledForm<dim>::damped(const unsigned int    component,
                           std::vector<FormTerm> even_terms) const
  {
    std::vector<double> shift = sum_of_terms(component, dim, dim);
    for (double &value : shift)
      value = 2 * std::max(-value, 0.);
    for (unsigned int d = 0; d < dim; ++d)
      {
        const std::vector<double> a = sum_of_terms(component, d, d);
        const std::vector<double> b = wind(component, d);
        for (std::size_t i = 0; i < shift.size(); ++i)
          shift[i] += b[i] == 0 ? 0 : 0.7 * b[i] * b[i] / a[i];
      }

    SampledForm result{grid, std::move(even_terms), fields};
    for (FormTerm &term : result.terms)
      term.test.component = term.trial.component = 0;
    if (fields.empty())
      result.terms.push_back({{0, dim}, {0, dim}, constant, shift[0]});
    else
      {
        result.terms.push_back(
          {{0, dim}, {0, dim}, static_cast<unsigned int>(fields.size())});
        result.fields.push_back(std::move(shift));
      }
    return result;
  }

  template struct SampledForm<1>;
  template struct SampledForm<2>;
  template struct SampledForm<3>;
} // namespace dealii::Wavelets::internal
