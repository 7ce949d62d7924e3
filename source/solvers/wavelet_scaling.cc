#include "basis/two_scale.h"
#include "solvers/wavelet_scaling.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    constexpr Ends zero_ends = {{End::zero, End::zero}};

    /**
     * The squared norms on [0, 1] of some functions, or of their derivatives.
     */
    std::vector<double>
    squared_norms(const SparseRows       &functions,
                  const ScalingFunctions &terms,
                  const unsigned int      derivative)
    {
      const auto       interior = index_range(1, terms.size() - 1);
      const SparseRows gram =
        terms.gram_matrix(derivative,
                          std::pow(terms.n_cells(), 2. * derivative - 1));
      const SparseRows products =
        functions * gram.select_rows(interior).select_columns(interior) *
        functions.transpose();
      std::vector<double> norms(products.m());
      for (unsigned int i = 0; i < norms.size(); ++i)
        norms[i] = products.el(i, i);
      return norms;
    }
  } // namespace

  template <int dim>
  WaveletScaling<dim>::WaveletScaling(const WaveletOperator<dim> &matrix)
    : grid(matrix.grid)
  {
    const Basis       &basis    = grid.basis;
    const unsigned int coarsest = basis.coarsest_level(zero_ends);
    if (*std::min_element(grid.levels.begin(), grid.levels.end()) >= coarsest)
      {
        typename WaveletTransform<dim>::AdditionalData data;
        data.ends.fill(zero_ends);
        transform.emplace(basis, grid.levels, data);
      }

    Index<dim> extents;
    for (unsigned int d = 0; d < dim; ++d)
      extents[d] = grid.extents[d] - 2;
    inverse_diagonal.reinit(product(extents));

    // Each step overwrites the block that the one before has left to it.
    for (unsigned int step = 0;
         step == 0 || (transform && step < transform->n_steps());
         ++step)
      {
        Index<dim>                                          block;
        std::array<std::array<std::vector<double>, 2>, dim> norms;
        for (unsigned int d = 0; d < dim; ++d)
          {
            const bool active = transform && grid.levels[d] > coarsest + step;
            const unsigned int level =
              active ?
                grid.levels[d] - step :
                std::min(grid.levels[d], transform ? coarsest : grid.levels[d]);
            block[d]             = basis.size(level, zero_ends);
            SparseRows functions = SparseRows::identity(block[d]);
            if (active)
              functions =
                TwoScale(basis, level - 1, zero_ends).primal_functions();
            for (unsigned int derivative = 0; derivative < 2; ++derivative)
              norms[d][derivative] =
                squared_norms(functions,
                              ScalingFunctions(basis, level),
                              derivative);
          }
        for_each_index(block, [&](const Index<dim> &index) {
          double entry = 0;
          for (unsigned int a = 0; a <= dim; ++a)
            {
              double term = matrix.mean_weights[a];
              for (unsigned int d = 0; d < dim; ++d)
                term *= norms[d][d == a ? 1 : 0][index[d]];
              entry += term;
            }
          inverse_diagonal[flatten(index, extents)] = 1 / entry;
        });
      }
  }

  template <int dim>
  void
  WaveletScaling<dim>::vmult_add(double *dst, const double *src) const
  {
    Index<dim> extents;
    for (unsigned int d = 0; d < dim; ++d)
      extents[d] = grid.extents[d] - 2;
    const std::size_t first = flatten(uniform_index<dim>(1), grid.extents);

    Vector<double> values(inverse_diagonal.size());
    copy_block<dim>(extents, values.data(), extents, src + first, grid.extents);
    if (transform)
      transform->inverse_transpose(values, values);
    values.scale(inverse_diagonal);
    if (transform)
      transform->inverse(values, values);
    const double *value = values.data();
    for_each_index(extents, [&](const Index<dim> &index) {
      dst[first + flatten(index, grid.extents)] += *value++;
    });
  }

  template class WaveletScaling<2>;
  template class WaveletScaling<3>;
} // namespace dealii::Wavelets::internal
