#include "operators/kronecker_operator.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  KroneckerOperator<dim>::KroneckerOperator(const SplineGrid<dim> &grid,
                                            const Weights         &weights)
    : SplineOperator<dim>(grid)
  {
    this->mean_weights = weights;
    this->has_reaction = weights[dim] > 0;
    for (unsigned int d = 0; d < dim; ++d)
      {
        const SparseRows values =
          grid.splines(d).gram_matrix(0, 1. / grid.cells[d]);
        const SparseRows derivatives =
          grid.splines(d).gram_matrix(1, weights[d] * grid.cells[d]);
        mass[d]      = StencilMatrix(values);
        stiffness[d] = StencilMatrix(d == 0 && this->has_reaction ?
                                       derivatives.plus(weights[dim], values) :
                                       derivatives);
      }
  }

  template <int dim>
  void
  KroneckerOperator<dim>::apply(double              *dst,
                                const double        *src,
                                const RangeFunction &finish) const
  {
    // Going down from the last direction, `m` has had only mass matrices
    // applied to it, and `k` is the sum of the terms with one stiffness matrix.
    const auto       &extents = this->grid.extents;
    const std::size_t width   = extents[0];
    const std::size_t slice   = product(extents, dim - 1);
    parallel_for(
      dim == 1 ? 1 : extents[dim - 1],
      slice,
      [&](const std::size_t begin, const std::size_t end) {
        simd::Buffer m_line(width);
        simd::Buffer k_line(width);
        const auto   apply_line = [&](const std::size_t  line,
                                    const unsigned int j,
                                    const double      *m,
                                    const double      *k) {
          double *out = dst + line * width;
          if constexpr (dim == 1)
            stiffness[0].vmult(out, m);
          else
            {
              mass[1].combine_slices(j, m_line.data(), m, width, width);
              stiffness[1].combine_slices(j, k_line.data(), m, width, width);
              if (k != nullptr)
                mass[1].combine_slices(
                  j, k_line.data(), k, width, width, simd::Store::add);
              stiffness[0].vmult(out, m_line.data());
              mass[0].vmult(out, k_line.data(), simd::Store::add);
            }
          if (finish)
            finish(line * width, (line + 1) * width);
        };

        simd::Buffer m_plane(dim == 3 ? slice : 0);
        simd::Buffer k_plane(m_plane.size());
        for (std::size_t i = begin; i < end; ++i)
          if constexpr (dim < 3)
            apply_line(i, i, src, nullptr);
          else
            {
              mass[2].combine_slices(i, m_plane.data(), src, slice, slice);
              stiffness[2].combine_slices(i, k_plane.data(), src, slice, slice);
              for (unsigned int j = 0; j < extents[1]; ++j)
                apply_line(i * extents[1] + j,
                           j,
                           m_plane.data(),
                           k_plane.data());
            }
      });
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
        std::array<std::array<EntryPair, 2UL * SplineBasis::max_order>, dim>
          factors;
        for (unsigned int d = 0; d < dim; ++d)
          {
            const unsigned int offset = first[d];
            mass[d].for_each_entry(index[d],
                                   [&](const unsigned int j,
                                       const double       value) {
                                     factors[d][j - offset].mass = value;
                                   });
            stiffness[d].for_each_entry(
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
  void
  KroneckerOperator<dim>::compute_diagonal(double *diagonal) const
  {
    std::array<std::vector<EntryPair>, dim> factors;
    for (unsigned int d = 0; d < dim; ++d)
      for (unsigned int i = 0; i < mass[d].m(); ++i)
        factors[d].push_back({mass[d].el(i, i), stiffness[d].el(i, i)});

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
  std::shared_ptr<const SplineOperator<dim>>
  KroneckerOperator<dim>::coarsen(const Index<dim> &levels) const
  {
    return std::make_shared<KroneckerOperator>(SplineGrid<dim>(this->grid.order,
                                                               levels),
                                               this->mean_weights);
  }

  template <int dim>
  std::unique_ptr<const SplineOperator<dim>>
  KroneckerOperator<dim>::spectral_model() const
  {
    // Fewer cells of the same shape.
    Index<dim> levels  = this->grid.levels;
    Weights    weights = this->mean_weights;
    for (unsigned int d = 0; d < dim; ++d)
      for (; levels[d] > 4; --levels[d])
        weights[d] *= 4;
    return std::make_unique<KroneckerOperator>(SplineGrid<dim>(this->grid.order,
                                                               levels),
                                               weights);
  }

  template class KroneckerOperator<1>;
  template class KroneckerOperator<2>;
  template class KroneckerOperator<3>;
} // namespace dealii::Wavelets::internal
