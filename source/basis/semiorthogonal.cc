#include "basis/b_splines.h"
#include "basis/semiorthogonal.h"
#include "lac/banded_solver.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** The integrals of a B-spline against its translates. */
    Mask
    autocorrelation(const unsigned int order)
    {
      const SparseRows gram = BSplines(order, Knots(4 * order)).gram_matrix(0);
      Mask             mask{1 - static_cast<int>(order), {}};
      for (const auto &entry : gram.row(2 * order))
        mask.values.push_back(entry.value);
      return mask;
    }

    /** The same integral for the function with a mask, and one translate. */
    double
    correlation(const Basis &basis, const Mask &mask, const int shift)
    {
      const Mask moments = convolve(mask, autocorrelation(basis.order()));
      double     sum     = 0;
      for (int m = mask.first; m <= mask.last(); ++m)
        sum += mask[m] * moments[m + 2 * shift] / 2;
      return sum;
    }
  } // namespace

  Mask
  convolve(const Mask &a, const Mask &b)
  {
    Mask product{a.first + b.first,
                 std::vector<double>(a.values.size() + b.values.size() - 1)};
    for (unsigned int i = 0; i < a.values.size(); ++i)
      for (unsigned int j = 0; j < b.values.size(); ++j)
        product.values[i + j] += a.values[i] * b.values[j];
    return product;
  }

  Mask
  alternating_flip(const Mask &h)
  {
    Mask g{1 - h.last(), {}};
    for (int m = g.first; m <= 1 - h.first; ++m)
      g.values.push_back(m % 2 == 0 ? h[1 - m] : -h[1 - m]);
    return g;
  }

  Mask
  semiorthogonal_wavelet(const Basis &basis)
  {
    Mask mask = alternating_flip(
      convolve(basis.scaling_mask(), autocorrelation(basis.order())));
    const double norm = std::sqrt(correlation(basis, mask, 0));
    for (double &value : mask.values)
      value /= norm;
    return mask;
  }

  Mask
  semiorthogonal_dual(const Basis &basis, const Mask &mask)
  {
    // The dual combines the translates with a row of the inverse of their Gram
    // matrix. The dual's mask is in terms of the next level's duals.
    const int reach = 12 * static_cast<int>(basis.order());
    std::vector<SparseRows::Triplet> gram;
    for (unsigned int shift = 0; shift < 2 * basis.order(); ++shift)
      {
        const double value = correlation(basis, mask, static_cast<int>(shift));
        for (unsigned int i = shift; i <= 2U * reach; ++i)
          {
            gram.push_back({i, i - shift, value});
            gram.push_back({i - shift, i, shift > 0 ? value : 0});
          }
      }
    Mask                inverse{-2 * reach, std::vector<double>(4 * reach + 1)};
    std::vector<double> row(2 * reach + 1);
    row[reach] = 1;
    BandedSolver(SparseRows(row.size(), row.size(), gram))
      .solve(row.data(), 1, row.size());
    for (std::size_t i = 0; i < row.size(); ++i)
      inverse.values[2 * i] = row[i];
    return convolve(inverse, convolve(mask, autocorrelation(basis.order())));
  }
} // namespace dealii::Wavelets::internal
