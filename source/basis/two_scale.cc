#include <dealii_wavelets/base/exceptions.h>

#include <map>

#include "basis/b_splines.h"
#include "basis/boundary_block.h"
#include "basis/daubechies.h"
#include "basis/two_scale.h"

namespace dealii::Wavelets::internal
{
  unsigned int
  checked_cells(const Basis       &basis,
                const unsigned int level,
                const unsigned int repetitions,
                const Ends        &ends)
  {
    AssertThrow(repetitions > 0,
                ExcInvalidInput(
                  "The number of repetitions is 0. It must be at least 1."));
    const std::string with =
      repetitions > 1 ?
        " with " + std::to_string(repetitions) + " repetitions" :
        "";
    AssertThrow(
      std::ldexp(repetitions, std::min(level, 31U)) <= 1U << 30,
      ExcInvalidInput(
        "Level ", level, with, " cannot fit in memory. Choose a lower level."));
    unsigned int lowest = 0;
    while (repetitions << lowest < fewest_cells(basis, ends))
      ++lowest;
    AssertThrow(level >= lowest,
                ExcInvalidInput("Level ",
                                level,
                                with,
                                " is too coarse for order ",
                                basis.order(),
                                ", which needs ",
                                fewest_cells(basis, ends),
                                " cells. Use at least level ",
                                lowest,
                                "."));
    return repetitions << level;
  }

  TwoScale::TwoScale(const Basis       &basis,
                     const unsigned int n_cells,
                     const Ends        &ends)
    : basis(basis)
    , n_cells(n_cells)
    , ends(ends)
  {
    Assert(n_cells >= 1U << basis.coarsest_level(ends), ExcInternalError());
  }

  SparseRows
  TwoScale::scaling_functions() const
  {
    const Mask mask = basis.scaling_mask();
    if (ends[0] == End::periodic)
      return periodise(mask, 1);
    if (basis.family() == Family::daubechies)
      return daubechies_functions(false, 1);
    const unsigned int first = ends[0] == End::zero ? 1 : 0;
    return without_zero_ends(
      BSplines(basis.order(), Knots(n_cells))
        .refinement_matrix()
        .transpose()
        .select_rows(
          index_range(first, first + n_functions_on(basis, n_cells, ends))));
  }

  SparseRows
  TwoScale::dual_scaling_functions() const
  {
    const Mask mask = basis.dual_scaling_mask();
    if (ends[0] == End::periodic)
      return periodise(mask, 0.5);
    if (basis.family() == Family::daubechies)
      return daubechies_functions(false, 0.5);
    return without_zero_ends(
      join(BoundaryDuals::get(basis, ends[0]).coefficients,
           BoundaryDuals::get(basis, ends[1]).coefficients,
           n_functions_on(basis, n_cells, ends),
           mask,
           first_scaling_term(basis, mask) + (ends[0] == End::zero ? 2 : 0),
           0.5,
           n_functions_on(basis, 2 * n_cells)));
  }

  SparseRows
  TwoScale::wavelets(const bool dual) const
  {
    const Mask   mask = dual ? basis.dual_wavelet_mask() : basis.wavelet_mask();
    const double factor = dual ? 0.5 : 1;
    if (ends[0] == End::periodic)
      return periodise(mask, factor);
    if (basis.family() == Family::daubechies)
      return daubechies_functions(true, factor);
    const auto &left  = BoundaryWavelets::get(basis, ends[0]);
    const auto &right = BoundaryWavelets::get(basis, ends[1]);
    return without_zero_ends(join(dual ? left.dual : left.primal,
                                  dual ? right.dual : right.primal,
                                  n_cells,
                                  mask,
                                  first_wavelet_term(basis, mask),
                                  factor,
                                  n_functions_on(basis, 2 * n_cells)));
  }

  SparseRows
  TwoScale::daubechies_functions(const bool   of_wavelets,
                                 const double factor) const
  {
    const auto edge = [&](const unsigned int side) {
      const DaubechiesEdge &all   = DaubechiesEdge::get(basis.order(), side);
      const unsigned int    first = ends[side] == End::zero ? 1 : 0;
      return of_wavelets ? all.wavelets[first] :
                           all.scaling_functions.select_rows(
                             index_range(first, basis.order()));
    };
    // Scaling function k + 1 and wavelet k are the translates by k.
    const Mask mask = of_wavelets ? basis.wavelet_mask() : basis.scaling_mask();
    const SparseRows matrix = without_zero_ends(
      join(edge(0),
           edge(1),
           of_wavelets ? n_cells : n_functions_on(basis, n_cells, ends),
           mask,
           mask.first + (of_wavelets || ends[0] == End::zero ? 1 : -1),
           1,
           n_functions_on(basis, 2 * n_cells)));
    return matrix.scaled(factor);
  }

  SparseRows
  TwoScale::primal_functions() const
  {
    if (ends[0] == End::integrated)
      return integrated_functions(false);
    SparseRows matrix = scaling_functions();
    matrix.append(wavelets(false));
    return matrix;
  }

  SparseRows
  TwoScale::dual_functions() const
  {
    if (ends[0] == End::integrated)
      return integrated_functions(true);
    SparseRows matrix = dual_scaling_functions();
    matrix.append(wavelets(true));
    return matrix;
  }

  std::pair<SparseRows, SparseRows>
  TwoScale::moments_and_gram_matrix() const
  {
    if (ends[0] == End::periodic)
      return {dual_functions(), SparseRows::identity(2 * n_cells)};
    const SparseRows mass = without_zero_ends(
      without_zero_ends(
        BSplines(basis.order(), Knots(2 * n_cells)).gram_matrix(0))
        .transpose());
    std::pair result(SparseRows(mass.n()), SparseRows(mass.n()));
    for (const SparseRows &functions : {scaling_functions(), wavelets(false)})
      {
        const SparseRows moments = functions * mass;
        result.second.append(moments * functions.transpose(), result.first.m());
        result.first.append(moments);
      }
    return result;
  }

  SparseRows
  TwoScale::integrated_functions(const bool dual) const
  {
    // Integration is a running sum. It ends at zero, because the wavelets have
    // a vanishing moment and the duals reproduce constants.
    const TwoScale   source(basis, n_cells, {{End::zero, End::zero}});
    const BSplines   coarse(basis.order(), Knots(n_cells));
    const BSplines   fine(basis.order(), Knots(2 * n_cells));
    const SparseRows difference = fine.difference_matrix().trim(1, 2);
    SparseRows       matrix(difference.n());
    if (!dual)
      {
        matrix.append(BSplines(basis.order() + 1, Knots(n_cells))
                        .refinement_matrix()
                        .trim(2, 2)
                        .transpose());
        const SparseRows derivatives = source.wavelets(false);
        for (unsigned int k = 0; k < derivatives.m(); ++k)
          {
            double sum = 0;
            for (unsigned int i = derivatives.row(k).front().column;
                 i < derivatives.row(k).back().column;
                 ++i)
              matrix.add(i,
                         sum +=
                         2 * fine.integral(i + 1) * derivatives.el(k, i));
            matrix.finish_row();
          }
        return matrix;
      }

    const SparseRows slopes = source.dual_scaling_functions() * difference;
    std::map<unsigned int, double> sum;
    for (unsigned int k = 0; k + 1 < slopes.m(); ++k)
      {
        for (const auto &[column, value] : slopes.row(k))
          sum[column] += 2 * coarse.integral(k + 1) * value;
        for (auto entry = sum.begin(); entry != sum.end();)
          if (std::abs(entry->second) < 1e-11)
            entry = sum.erase(entry);
          else
            {
              matrix.add(entry->first, entry->second);
              ++entry;
            }
        matrix.finish_row();
      }
    matrix.append((source.wavelets(true) * difference).scaled(0.5));
    return matrix;
  }

  SparseRows
  TwoScale::duals_from_translates() const
  {
    Assert(ends[0] == End::free && ends[1] == End::free, ExcInternalError());
    const Mask        mask = basis.dual_scaling_mask();
    const SparseRows &boundary =
      BoundaryDuals::get(basis, End::free).translates;
    const unsigned int n_outside = basis.dual_order() - 1;
    return join(boundary,
                boundary,
                n_functions_on(basis, n_cells),
                mask,
                first_scaling_term(basis, mask) + static_cast<int>(n_outside),
                1,
                n_functions_on(basis, 2 * n_cells) + 2 * n_outside);
  }

  SparseRows
  TwoScale::join(const SparseRows  &left,
                 const SparseRows  &right,
                 const unsigned int n_functions,
                 const Mask        &mask,
                 const int          first_term,
                 const double       factor,
                 const unsigned int n_terms)
  {
    SparseRows matrix(n_terms);
    matrix.append(left);
    for (unsigned int k = left.m(); k < n_functions - right.m(); ++k)
      {
        for (unsigned int i = 0; i < mask.values.size(); ++i)
          matrix.add(2 * k + i + first_term, factor * mask.values[i]);
        matrix.finish_row();
      }
    for (unsigned int k = right.m(); k-- > 0;)
      {
        for (const auto &[column, value] : right.row(k))
          matrix.add(n_terms - 1 - column, value);
        matrix.finish_row();
      }
    return matrix;
  }

  SparseRows
  TwoScale::without_zero_ends(const SparseRows &matrix) const
  {
    const unsigned int first = ends[0] == End::zero ? 1 : 0;
    return matrix.select_columns(
      index_range(first, first + n_functions_on(basis, 2 * n_cells, ends)));
  }

  SparseRows
  TwoScale::periodise(const Mask &mask, const double factor) const
  {
    const unsigned int n_terms = 2 * n_cells;
    SparseRows         matrix(n_terms);
    for (unsigned int k = 0; k < n_terms / 2; ++k)
      {
        // The column is 2 k + m modulo n_terms, also for a negative m.
        for (int m = mask.first; m <= mask.last(); ++m)
          matrix.add((2 * k + n_terms + m % static_cast<int>(n_terms)) %
                       n_terms,
                     factor * mask[m]);
        matrix.finish_row();
      }
    return matrix;
  }
} // namespace dealii::Wavelets::internal
