#include <deal.II/base/quadrature_lib.h>

#include <numeric>

#include "base/memory.h"
#include "operators/sampled_form.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    // Every point stands for an interval as long as its weight. A coarse point
    // gets the mean over its interval.
    SparseRows
    averaging_matrix(const unsigned int n_points,
                     const unsigned int n_coarse_cells)
    {
      const QGauss<1>     gauss(n_points);
      std::vector<double> ends(n_points + 1, 0.);
      std::partial_sum(gauss.get_weights().begin(),
                       gauss.get_weights().end(),
                       ends.begin() + 1);

      SparseRows matrix(2 * n_points * n_coarse_cells);
      for (unsigned int q = 0; q < n_points; ++q)
        for (unsigned int cell = 0; cell < n_coarse_cells; ++cell)
          {
            for (unsigned int p = 0; p < n_points; ++p)
              for (unsigned int child = 0; child < 2; ++child)
                if (const double overlap =
                      std::min(ends[q + 1], (child + ends[p + 1]) / 2) -
                      std::max(ends[q], (child + ends[p]) / 2);
                    overlap > 1e-12)
                  matrix.add(2 * (p * n_coarse_cells + cell) + child,
                             overlap / gauss.weight(q));
            matrix.finish_row();
          }
      return matrix;
    }
  } // namespace

  template <int dim>
  void
  SampledForm<dim>::allocate(const WaveletGrid<dim> &grid)
  {
    fields.resize(terms.back().field + 1);
    require_memory(1.5 * sizeof(double) *
                     static_cast<double>(fields.size() *
                                         product(n_points(grid))),
                   "A variable coefficient on a wavelet subdomain");
    for (auto &field : fields)
      field = large_zeros(product(n_points(grid)));
  }

  template <int dim>
  typename WaveletOperator<dim>::Weights
  SampledForm<dim>::mean_weights() const
  {
    std::vector<double> means;
    means.reserve(fields.size());
    for (const auto &field : fields)
      means.push_back(std::reduce(field.begin(), field.end()) / field.size());
    typename WaveletOperator<dim>::Weights weights{};
    for (const auto &[test, trial, field, factor] : terms)
      if (test == trial)
        weights[test] = factor * means[field];
    return weights;
  }

  template <int dim>
  SampledForm<dim>
  SampledForm<dim>::coarsen(const WaveletGrid<dim> &fine,
                            const WaveletGrid<dim> &coarse) const
  {
    TensorProduct<dim> average;
    for (unsigned int d = 0; d < dim; ++d)
      average.factors[d] =
        StencilMatrix(coarse.levels[d] == fine.levels[d] ?
                        SparseRows::identity(n_points(fine)[d]) :
                        averaging_matrix(coarse.order, coarse.cells[d]));

    SampledForm result{terms, {}};
    result.allocate(coarse);
    for (std::size_t f = 0; f < fields.size(); ++f)
      average.vmult(result.fields[f].data(), fields[f].data());
    return result;
  }

  template struct SampledForm<1>;
  template struct SampledForm<2>;
  template struct SampledForm<3>;
} // namespace dealii::Wavelets::internal
