#include "space/tiled_rule.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** About so many points make a tile. Long lines suit the vector units. */
    constexpr unsigned int
    tile_size(const unsigned int dim, const unsigned int d)
    {
      return dim == 1 ? 2000 :
             dim == 2 ? (d == 0 ? 200 : 32) :
                        (d == 0 ? 56 : 16);
    }
  } // namespace

  template <int dim>
  TiledRule<dim>::TiledRule(LineRules<dim>                   new_rules,
                            const std::initializer_list<Use> uses)
    : rules(std::move(new_rules))
  {
    for (unsigned int d = 0; d < dim; ++d)
      {
        const LineRule    &rule = rules[d];
        const unsigned int n    = (rule.size() - 1) / tile_size(dim, d) + 1;
        for (unsigned int k = 1, begin = 0; k <= n; ++k)
          if (const unsigned int end =
                *std::lower_bound(rule.group_starts.begin(),
                                  rule.group_starts.end(),
                                  std::size_t(k) * rule.size() / n);
              end > begin)
            {
              const LineRule::Range points(std::exchange(begin, end), end);
              segments[d].push_back({points, rule.functions_at(points), {}});
            }
        n_tiles[d]     = segments[d].size();
        n_points[d]    = rule.size();
        n_functions[d] = segments[d].back().functions.second;

        for (const Use use : uses)
          {
            if (use == details)
              {
                for (auto &[points, functions, blocks] : segments[d])
                  if (rule.kind != LineRule::Kind::plain)
                    blocks[use] = BlockedMatrix(rule.details(points));
                continue;
              }
            matrices[d][use] =
              use <= derivatives      ? rule.evaluation(use - values) :
              use <= test_derivatives ? rule.integration(use - test_values) :
                                        rule.differentiation();
            for (auto &[points, functions, blocks] : segments[d])
              blocks[use] =
                BlockedMatrix(matrices[d][use],
                              use == test_values || use == test_derivatives ?
                                functions :
                                points,
                              use <= derivatives ? functions : points);
          }
      }
  }

  template <int dim>
  void
  TiledRule<dim>::for_each_tile(
    const std::function<void(const Tile &)> &work) const
  {
    const std::vector<Segment> &layers = segments.back();
    std::size_t                 reach  = 1;
    for (std::size_t i = 0; i < layers.size(); ++i)
      while (i + reach + 1 < layers.size() &&
             layers[i + reach + 1].functions.first < layers[i].functions.second)
        ++reach;
    parallel_for_overlapping(layers.size(),
                             4 * product(n_points) / layers.size(),
                             reach,
                             [&](const std::size_t begin,
                                 const std::size_t end) {
                               // NOLINTNEXTLINE(performance-unnecessary-copy-initialization)
                               const auto own_work = work;
                               Index<dim> part     = n_tiles;
                               part.back()         = end - begin;
                               for_each_index(part, [&](Index<dim> number) {
                                 number.back() += begin;
                                 own_work(Tile(*this, number));
                               });
                             });
  }

  template <int dim>
  TiledRule<dim>::Tile::Tile(const TiledRule &rule, const Index<dim> &number)
    : rule(rule)
    , number(number)
  {
    for (unsigned int d = 0; d < dim; ++d)
      {
        const Segment &segment = rule.segments[d][number[d]];
        first_point[d]         = segment.points.first;
        extents[d]             = segment.points.second - segment.points.first;
        first_function[d]      = segment.functions.first;
        n_functions[d] = segment.functions.second - segment.functions.first;
      }
    size = product(extents);
  }

  template <int dim>
  void
  TiledRule<dim>::Tile::multiply(const Use           use,
                                 const unsigned int  d,
                                 const std::size_t   n_above,
                                 simd::Buffer       &dst,
                                 const simd::Buffer &src,
                                 const simd::Store   store) const
  {
    const BlockedMatrix &matrix = rule.segments[d][number[d]].blocks[use];
    const std::size_t    width  = product(extents, d);
    matrix.apply(simd::room_in(dst, width * matrix.m() * n_above),
                 src.data(),
                 width,
                 n_above,
                 store);
  }

  template <int dim>
  void
  TiledRule<dim>::Tile::apply(const Use           use,
                              const unsigned int  d,
                              simd::Buffer       &dst,
                              const simd::Buffer &src) const
  {
    multiply(use, d, size / product(extents, d + 1), dst, src);
  }

  template <int dim>
  void
  TiledRule<dim>::Tile::evaluate(const double *coefficients,
                                 const Kinds   kinds,
                                 Arrays       &arrays) const
  {
    double *own = simd::room_in(arrays[dim], product(n_functions));
    for_each_line_of_functions(
      [&](const std::size_t position, const Index<dim> &index) {
        std::copy_n(coefficients + flatten(index, rule.n_functions),
                    n_functions[0],
                    own + position);
      });
    evaluate(kinds, arrays);
  }

  template <int dim>
  void
  TiledRule<dim>::Tile::evaluate(const Kinds kinds, Arrays &arrays) const
  {
    thread_local simd::Buffer next;
    for (unsigned int d = 0; d < dim; ++d)
      {
        // The derivative in this direction is taken of the values.
        const std::size_t n_above =
          product(n_functions) / product(n_functions, d + 1);
        if (kinds[d])
          multiply(derivatives, d, n_above, arrays[d], arrays[dim]);
        for (unsigned int a = 0; a <= dim; ++a)
          if (a < d ? kinds[a] : a == dim && (kinds >> (d + 1)).any())
            {
              multiply(values, d, n_above, next, arrays[a]);
              arrays[a].swap(next);
            }
      }
  }

  template <int dim>
  void
  TiledRule<dim>::Tile::integrate(const Kinds kinds,
                                  Arrays     &arrays,
                                  double     *load) const
  {
    thread_local simd::Buffer next;
    for (unsigned int d = dim; d-- > 0;)
      {
        const std::size_t n_above =
          product(n_functions) / product(n_functions, d + 1);
        const bool has_values = (kinds >> (d + 1)).any();
        for (unsigned int a = 0; a <= dim; ++a)
          if (a < d ? kinds[a] : a == dim && has_values)
            {
              multiply(test_values, d, n_above, next, arrays[a]);
              arrays[a].swap(next);
            }
        if (kinds[d])
          multiply(test_derivatives,
                   d,
                   n_above,
                   arrays[dim],
                   arrays[d],
                   has_values ? simd::Store::add : simd::Store::overwrite);
      }
    for_each_line_of_functions(
      [&](const std::size_t position, const Index<dim> &index) {
        const simd::Term term{1., &arrays[dim][position]};
        simd::combine(load + flatten(index, rule.n_functions),
                      n_functions[0],
                      &term,
                      1,
                      simd::Store::add);
      });
  }

  template class TiledRule<1>;
  template class TiledRule<2>;
  template class TiledRule<3>;
} // namespace dealii::Wavelets::internal
