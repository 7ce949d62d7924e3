#include <map>
#include <mutex>

#include "basis/daubechies_interval.h"
#include "basis/two_scale.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** What is left of a cell after so many halvings does not count. */
    constexpr int max_halvings = 56;
  } // namespace

  DaubechiesInterval::DaubechiesInterval(const unsigned int order,
                                         const unsigned int level,
                                         const bool         are_translates)
    : order(order)
    , level(level)
    , n_cells(Cell(1) << level)
    , are_translates(are_translates)
  {}

  std::pair<DaubechiesInterval::Cell, DaubechiesInterval::Cell>
  DaubechiesInterval::functions_on(const Cell cell) const
  {
    if (are_translates)
      return {cell, cell + 2 * order - 1};
    return {cell < edge_width() ? 0 : cell + 2 - order,
            cell + edge_width() < n_cells ? cell + order + 1 : size()};
  }

  std::pair<DaubechiesInterval, DaubechiesInterval::Cell>
  DaubechiesInterval::model(const Cell cell) const
  {
    unsigned int lowest = 0;
    while (lowest < level && (1U << lowest) <= 2 * edge_width())
      ++lowest;
    const DaubechiesInterval result(order, lowest, are_translates);
    return {result,
            is_interior(cell)   ? edge_width() :
            cell < edge_width() ? cell :
                                  cell + result.n_cells - n_cells};
  }

  LongMatrix
  DaubechiesInterval::transition(const Cell cell, const unsigned int half) const
  {
    const DaubechiesInterval fine(order, level + 1, are_translates);
    const auto [first, end]           = functions_on(cell);
    const auto [fine_first, fine_end] = fine.functions_on(2 * cell + half);
    const Mask       &mask            = daubechies_mask(order);
    const SparseRows &left  = DaubechiesEdge::get(order, 0).scaling_functions;
    const SparseRows &right = DaubechiesEdge::get(order, 1).scaling_functions;

    LongMatrix result(end - first, fine_end - fine_first);
    for (Cell i = first; i < end; ++i)
      for (Cell j = fine_first; j < fine_end; ++j)
        result(i - first, j - fine_first) =
          i < order           ? left.el(i, j) :
          i + order >= size() ? right.el(size() - 1 - i, fine.size() - 1 - j) :
                                mask[static_cast<int>(j + 1 - 2 * i)];
    return result;
  }

  LongMatrix
  DaubechiesInterval::values(const Cell         cell,
                             const double       x,
                             const unsigned int derivative) const
  {
    if (is_interior(cell))
      {
        thread_local std::map<std::pair<unsigned int, unsigned int>,
                              CellTranslates>
          translates;
        // Each value costs a step for each binary digit, and few points recur.
        thread_local std::map<std::tuple<unsigned int, unsigned int, double>,
                              LongMatrix>
          known;
        if (known.size() > 4096)
          known.clear();
        const auto [entry, is_new] = known.try_emplace({order, derivative, x});
        if (is_new)
          entry->second = translates
                            .try_emplace({order, derivative},
                                         daubechies_mask(order),
                                         derivative)
                            .first->second.values(x);
        return entry->second;
      }

    const auto [first, end] = functions_on(cell);
    LongMatrix result(end - first, 1);
    if (const bool is_left = cell == 0 && x < std::ldexp(1., -max_halvings);
        is_left || (cell + 1 == n_cells && x >= 1))
      {
        Assert(derivative == 0, ExcInternalError());
        result(is_left ? 0 : result.m() - 1, 0) =
          DaubechiesEdge::get(order, is_left ? 0 : 1).end_value;
        return result;
      }
    const auto [coarse, own] = model(cell);
    const unsigned int half  = x >= 0.5 ? 1 : 0;
    result.add(1U << derivative,
               coarse.transition(own, half) *
                 DaubechiesInterval(order, coarse.level + 1, false)
                   .values(2 * own + half, 2 * x - half, derivative));
    return result;
  }

  void
  DaubechiesInterval::add_integrals(const Product           product,
                                    const ProductIntegrals &of_translates,
                                    const Cell              cell,
                                    LongMatrix              combinations,
                                    const int               depth,
                                    const long double       begin,
                                    const long double       end,
                                    LongMatrix             &sum) const
  {
    if (begin >= 1 || end <= 0 || depth > max_halvings)
      return;
    if (!is_interior(cell))
      {
        const auto [coarse, own] = model(cell);
        for (unsigned int half = 0; half < 2; ++half)
          DaubechiesInterval(order, coarse.level + 1, false)
            .add_integrals(product,
                           of_translates,
                           2 * own + half,
                           combinations * coarse.transition(own, half),
                           depth + 1,
                           2 * begin - half,
                           2 * end - half,
                           sum);
        return;
      }

    // A constant has no derivative, but would bring its rounding errors.
    for (unsigned int i = 0;
         product == Product::stiffness && i < combinations.m();
         ++i)
      for (unsigned int j = combinations.n(); j-- > 0;)
        combinations(i, j) -= combinations(i, 0);
    sum.add(std::ldexp(1.L, product == Product::stiffness ? depth : -depth),
            transform_factors(std::vector<const LongMatrix *>(
                                product == Product::values ? 1 : 2,
                                &combinations),
                              of_translates.over(begin, end, sum.n())));
  }

  LongMatrix
  DaubechiesInterval::integrals(const Product      product,
                                const Cell         cell,
                                const double       begin,
                                const double       end,
                                const unsigned int n_nodes) const
  {
    const auto [coarse, own] = model(cell);
    const auto compute       = [&, &coarse = coarse, own = own] {
      const auto [first, last] = coarse.functions_on(own);
      const unsigned int n     = last - first;
      LongMatrix         sum(product == Product::values ? n : n * n, n_nodes);
      const std::vector<ProductIntegrals::Factor> factors(
        product == Product::values ? 1 : 2,
        {daubechies_mask(order), product == Product::stiffness ? 1U : 0U});
      coarse.add_integrals(product,
                           ProductIntegrals::get(factors),
                           own,
                           LongMatrix::identity(n),
                           0,
                           begin,
                           end,
                           sum);
      return sum;
    };

    static std::map<std::tuple<Product,
                               unsigned int,
                               unsigned int,
                               Cell,
                               double,
                               double,
                               unsigned int>,
                    LongMatrix>
                          known;
    static std::mutex     mutex;
    const std::lock_guard lock(mutex);
    if (known.size() > 4096)
      known.clear();
    const auto [entry, is_new] = known.try_emplace(
      {product, order, coarse.level, own, begin, end, n_nodes});
    if (is_new)
      entry->second = compute();
    return entry->second;
  }

  SparseRows
  DaubechiesInterval::refinement_matrix() const
  {
    if (!are_translates)
      return TwoScale(DaubechiesBasis(order), n_cells)
        .scaling_functions()
        .transpose();

    const Mask &mask = daubechies_mask(order);
    SparseRows  matrix(size());
    for (unsigned int j = 0; j < size() + n_cells; ++j)
      {
        for (unsigned int i = j / 2; i < j / 2 + order; ++i)
          matrix.add(i, mask.values[j + 2 * order - 2 - 2 * i]);
        matrix.finish_row();
      }
    return matrix;
  }
} // namespace dealii::Wavelets::internal
