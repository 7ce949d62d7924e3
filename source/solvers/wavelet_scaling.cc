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
    const Basis       &basis  = grid.basis;
    const unsigned int fewest = 1U << basis.coarsest_level(zero_ends);
    if (*std::min_element(grid.cells.begin(), grid.cells.end()) >= fewest)
      {
        typename WaveletTransform<dim>::AdditionalData data;
        data.ends.fill(zero_ends);
        Index<dim> levels{};
        for (unsigned int d = 0; d < dim; ++d)
          for (data.repetitions[d] = grid.cells[d];
               data.repetitions[d] % 2 == 0;
               data.repetitions[d] /= 2)
            ++levels[d];
        transform.emplace(basis, levels, data);
      }

    Index<dim> extents;
    for (unsigned int d = 0; d < dim; ++d)
      extents[d] = grid.extents[d] - 2;
    inverse_diagonal.reinit(product(extents));

    // Each step overwrites the block that the one before has left to it.
    Index<dim> cells = grid.cells;
    for (unsigned int step = 0;
         step == 0 || (transform && step < transform->n_steps());
         ++step)
      {
        Index<dim>                                          block;
        std::array<std::array<std::vector<double>, 2>, dim> norms;
        for (unsigned int d = 0; d < dim; ++d)
          {
            const unsigned int n_cells = cells[d];
            block[d]             = n_functions_on(basis, n_cells, zero_ends);
            SparseRows functions = SparseRows::identity(block[d]);
            if (transform && n_cells % 2 == 0 && n_cells / 2 >= fewest)
              functions =
                TwoScale(basis, cells[d] /= 2, zero_ends).primal_functions();
            for (unsigned int derivative = 0; derivative < 2; ++derivative)
              norms[d][derivative] =
                squared_norms(functions,
                              ScalingFunctions(basis, Knots(n_cells)),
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
