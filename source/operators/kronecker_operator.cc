#include <boost/container/small_vector.hpp>

#include "operators/kronecker_operator.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  KroneckerOperator<dim>::KroneckerOperator(const WaveletGrid<dim> &grid,
                                            const Weights          &weights)
    : KroneckerOperator([&] {
      auto form =
        std::make_shared<SampledForm<dim>>(SampledForm<dim>{grid, {}});
      for (unsigned int d = 0; d <= dim; ++d)
        form->terms.push_back({{0, d}, {0, d}, form->constant, weights[d]});
      return form;
    }())
  {}

  template <int dim>
  KroneckerOperator<dim>::KroneckerOperator(
    std::shared_ptr<const SampledForm<dim>> form)
    : WaveletOperator<dim>(std::move(form))
  {
    const WaveletGrid<dim> &grid    = this->grid;
    const Weights          &weights = this->mean_weights;

    for (unsigned int d = 0; d < dim; ++d)
      {
        const auto gram_matrix =
          [&, range = grid.function_range(d)](const unsigned int derivative,
                                              const double       factor) {
            return grid.functions(d)
              .gram_matrix(derivative, factor)
              .select_rows(range)
              .select_columns(range);
          };
        const SparseRows values = gram_matrix(0, 1. / grid.resolution(d));
        const SparseRows derivatives =
          gram_matrix(1, weights[d] * grid.resolution(d));
        sum.mass[d]      = StencilMatrix(values);
        sum.stiffness[d] = StencilMatrix(
          d == 0 && weights[dim] > 0 ? derivatives.plus(weights[dim], values) :
                                       derivatives);
      }
  }

  template <int dim>
  void
  KroneckerOperator<dim>::apply(double             *dst,
                                const double       *src,
                                const simd::Update &update) const
  {
    sum.apply(dst, src, update);
  }

  namespace
  {
    /** An entry of the mass matrix and of the operator, for some directions. */
    struct EntryPair
    {
      /** Take in one more direction. */
      EntryPair
      operator*(const EntryPair &other) const
      {
        return {mass * other.mass,
                stiffness * other.mass + mass * other.stiffness};
      }

      double mass      = 1;
      double stiffness = 0;
    };
  } // namespace

  template <int dim>
  SparseRows
  KroneckerOperator<dim>::rows(const std::vector<unsigned int> &indices) const
  {
    const auto &grid = this->grid;
    SparseRows  result(grid.size());
    for (const unsigned int row : indices)
      {
        const Index<dim> index     = unflatten(row, grid.extents);
        const auto [first, widths] = grid.neighbours(index);
        std::array<boost::container::small_vector<EntryPair, 8>, dim> factors;
        for (unsigned int d = 0; d < dim; ++d)
          {
            factors[d].assign(widths[d], {0, 0});
            const unsigned int offset = first[d];
            sum.mass[d].for_each_entry(index[d],
                                       [&](const unsigned int j,
                                           const double       value) {
                                         factors[d][j - offset].mass = value;
                                       });
            sum.stiffness[d].for_each_entry(
              index[d], [&](const unsigned int j, const double value) {
                factors[d][j - offset].stiffness = value;
              });
          }
        for_each_index(widths, [&, first = first](const Index<dim> &local) {
          EntryPair entry;
          for (unsigned int d = 0; d < dim; ++d)
            entry = entry * factors[d][local[d]];
          result.add(grid.dof(first, local), entry.stiffness);
        });
        result.finish_row();
      }
    return result;
  }

  template <int dim>
  std::vector<unsigned int>
  KroneckerOperator<dim>::prototypes(std::vector<unsigned int> indices) const
  {
    const Index<dim> &extents = this->grid.extents;
    for (unsigned int d = 0; d < dim; ++d)
      {
        const auto [first, end]   = sum.convolution_rows(d);
        const unsigned int stride = product(extents, d);
        for (unsigned int &row : indices)
          if (const unsigned int i = row / stride % extents[d];
              i > first && i < end)
            row -= (i - first) * stride;
      }
    return indices;
  }

  template <int dim>
  void
  KroneckerOperator<dim>::compute_diagonal(double *diagonal) const
  {
    std::array<std::vector<EntryPair>, dim> factors;
    for (unsigned int d = 0; d < dim; ++d)
      for (unsigned int i = 0; i < sum.mass[d].m(); ++i)
        factors[d].push_back({sum.mass[d].el(i, i), sum.stiffness[d].el(i, i)});

    Index<dim> lines = this->grid.extents;
    lines[0]         = 1;
    for_each_index(lines, [&](const Index<dim> &line) {
      EntryPair outer;
      for (unsigned int d = 1; d < dim; ++d)
        outer = outer * factors[d][line[d]];
      for (const EntryPair &inner : factors[0])
        *diagonal++ = (outer * inner).stiffness;
    });
  }

  template <int dim>
  std::unique_ptr<const WaveletOperator<dim>>
  KroneckerOperator<dim>::spectral_model() const
  {
    // Fewer cells of the same shape.
    Index<dim> levels  = this->grid.levels;
    Weights    weights = this->mean_weights;
    for (unsigned int d = 0; d < dim; ++d)
      for (; levels[d] > (this->grid.has_splines() ? 4 : 6); --levels[d])
        weights[d] *= 4;
    return std::make_unique<KroneckerOperator>(this->grid.on_levels(levels),
                                               weights);
  }

  template class KroneckerOperator<1>;
  template class KroneckerOperator<2>;
  template class KroneckerOperator<3>;
} // namespace dealii::Wavelets::internal
