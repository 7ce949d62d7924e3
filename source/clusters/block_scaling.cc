#include "clusters/block_scaling.h"

namespace dealii::Wavelets::internal
{
  BlockScaling::BlockScaling(const ClusterBasis<3>        &basis,
                             const SymmetricMatrix<float> &matrix,
                             const Communicator           &communicator)
  {
    for (const bool of_roots : {false, true})
      for (unsigned int c = 0; c < basis.outputs.size(); ++c)
        if (basis.clusters[c].is_root == of_roots)
          {
            for (unsigned int k = 0; k < basis.outputs[c].n_wavelets(); ++k)
              order.push_back(basis.outputs[c].first_wavelet + k);
            if (!of_roots || c == basis.roots.back())
              starts.push_back(order.size());
          }

    // Each wavelet's block, its place in that, and where its row begins.
    std::vector<std::tuple<unsigned int, unsigned int, std::size_t>> places(
      order.size());
    std::size_t n_entries = 0;
    for (unsigned int b = 0; b + 1 < starts.size(); ++b)
      for (unsigned int i = 0; starts[b] + i < starts[b + 1]; ++i)
        places[order[starts[b] + i]] = {
          b, i, std::exchange(n_entries, n_entries + i + 1)};
    factors.resize(n_entries);
    const auto copy =
      [&](const unsigned int i, const unsigned int k, const double value) {
        if (std::get<0>(places[i]) == std::get<0>(places[k]))
          factors[std::get<2>(places[std::max(i, k)]) +
                  std::get<1>(places[std::min(i, k)])] = value;
      };
    matrix.for_each_pair(copy);
    for (unsigned int i = 0; i < order.size(); ++i)
      copy(i, i, matrix.diagonal[i]);
    communicator.sum(factors);

    double *row = factors.data();
    for (unsigned int b = 0; b + 1 < starts.size(); ++b)
      {
        const double *const first = row;
        for (unsigned int i = 0; starts[b] + i < starts[b + 1]; row += ++i)
          {
            const double *above = first;
            for (unsigned int k = 0; k < i; above += ++k)
              row[k] = (row[k] - simd::dot(row, above, k)) / above[k];
            row[i] -= simd::dot(row, row, i);
            AssertThrow(
              row[i] > 0,
              ExcInvalidInput(
                "The compressed single layer is not positive definite, so some "
                "cells or gaps are too narrow for it. Lower the threshold "
                "factor, or use cells that are less stretched."));
            row[i] = std::sqrt(row[i]);
          }
      }
  }

  Vector<double>
  BlockScaling::apply(const Vector<double> &src) const
  {
    Vector<double>      result(src.size());
    std::vector<double> x;
    const double       *row = factors.data() + factors.size();
    for (std::size_t b = starts.size() - 1; b-- > 0;)
      {
        const unsigned int *const own = order.data() + starts[b];
        x.resize(starts[b + 1] - starts[b]);
        for (std::size_t i = 0; i < x.size(); ++i)
          x[i] = src[own[i]];
        for (std::size_t i = x.size(); i-- > 0;)
          {
            row -= i + 1;
            const double value = result[own[i]] = x[i] / row[i];
            for (std::size_t k = 0; k < i; ++k)
              x[k] -= value * row[k];
          }
      }
    return result;
  }

  Vector<double>
  BlockScaling::apply_transpose(const Vector<double> &src) const
  {
    Vector<double>      result(src.size());
    std::vector<double> x;
    const double       *row = factors.data();
    for (std::size_t b = 0; b + 1 < starts.size(); ++b)
      {
        const unsigned int *const own = order.data() + starts[b];
        x.resize(starts[b + 1] - starts[b]);
        for (std::size_t i = 0; i < x.size(); row += ++i)
          result[own[i]] = x[i] =
            (src[own[i]] - simd::dot(row, x.data(), i)) / row[i];
      }
    return result;
  }
} // namespace dealii::Wavelets::internal
