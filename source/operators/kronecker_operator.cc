#include <deal.II/base/quadrature_lib.h>

#include <boost/container/small_vector.hpp>

#include "operators/kronecker_operator.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    template <int dim>
    std::vector<FormTerm>
    diagonal_terms(const std::array<double, dim + 1> &weights)
    {
      std::vector<FormTerm> terms;
      for (unsigned int d = 0; d <= dim; ++d)
        terms.push_back(
          {{0, d}, {0, d}, SampledForm<dim>::constant, weights[d]});
      return terms;
    }

    /**
     * `factor` times the integrals along direction d of the unit cube that a
     * term asks for.
     */
    template <int dim>
    SparseRows
    line_matrix(const WaveletGrid<dim> &grid,
                const unsigned int      d,
                const bool              of_test,
                const bool              of_trial,
                const double            factor)
    {
      SparseRows matrix;
      if (of_test == of_trial)
        matrix =
          grid.functions(d).gram_matrix(of_test ? 1 : 0,
                                        of_test ? factor * grid.resolution(d) :
                                                  factor / grid.resolution(d));
      else
        {
          const BSplines  splines = grid.splines(d);
          const QGauss<1> gauss(grid.order);
          matrix = SparseRows(splines.size(), splines.size(), {});
          for (unsigned int q = 0; q < gauss.size(); ++q)
            matrix = matrix.plus(
              factor * gauss.weight(q),
              splines.evaluation_matrix(gauss.point(q)[0], of_test ? 1 : 0)
                  .transpose() *
                splines.evaluation_matrix(gauss.point(q)[0], of_trial ? 1 : 0));
        }
      return matrix.select_rows(grid.function_range(d))
        .select_columns(grid.function_range(d));
    }
  } // namespace

  template <int dim>
  KroneckerOperator<dim>::KroneckerOperator(const WaveletGrid<dim> &grid,
                                            const Weights          &weights)
    : KroneckerOperator(std::make_shared<SampledForm<dim>>(
                          SampledForm<dim>{grid, diagonal_terms<dim>(weights)}),
                        diagonal_terms<dim>(weights))
  {}

  template <int dim>
  KroneckerOperator<dim>::KroneckerOperator(
    std::shared_ptr<const SampledForm<dim>> form,
    std::vector<FormTerm>                   terms)
    : WaveletOperator<dim>(std::move(form), std::move(terms))
  {
    const WaveletGrid<dim> &grid    = this->grid;
    const Weights          &weights = this->mean_weights;
    std::map<std::pair<unsigned int, unsigned int>, double> others;
    for (const auto &[test, trial, datum, factor] : this->terms)
      if (test.direction != trial.direction)
        others[{test.direction, trial.direction}] += factor;
    const bool is_irregular =
      grid.has_splines() &&
      (grid.order > simd::max_radius || !grid.is_uniform());
    for (const auto &[directions, factor] : others)
      if (const auto [a, b] = directions; a < dim && b < dim)
        {
          const auto factors = for_each_direction<dim>(
            [&, a = a, b = b, factor = factor](const unsigned int d) {
              return line_matrix(grid, d, d == a, d == b, d == 0 ? factor : 1);
            });
          TensorProduct<dim> &product = mixed.emplace_back();
          for (unsigned int d = 0; d < dim; ++d)
            product.factors[d] = StencilMatrix(factors[d]);
          if (is_irregular)
            blocked_mixed.emplace_back(factors);
        }
    has_sum =
      mixed.empty() || mixed.size() < others.size() || weights != Weights{};

    for (unsigned int d = 0; d < dim; ++d)
      {
        const SparseRows values = line_matrix(grid, d, false, false, 1);
        SparseRows       derivatives =
          line_matrix(grid, d, true, true, has_sum ? weights[d] : 1);
        if (d == 0 && weights[dim] != 0)
          derivatives = derivatives.plus(weights[dim], values);
        for (const auto &[directions, factor] : others)
          if (const auto [a, b] = directions;
              std::min(a, b) == d && std::max(a, b) == dim)
            derivatives =
              derivatives.plus(factor, line_matrix(grid, d, d == a, d == b, 1));
        sum.mass[d]      = StencilMatrix(values);
        sum.stiffness[d] = StencilMatrix(derivatives);
        if (is_irregular)
          sum.blocked.push_back(
            {{BlockedMatrix(values), BlockedMatrix(derivatives)}});
      }
  }

  template <int dim>
  void
  KroneckerOperator<dim>::apply(double             *dst,
                                const double       *src,
                                const simd::Update &update) const
  {
    if (has_sum)
      sum.apply(dst, src, mixed.empty() ? update : simd::Update());
    apply_mixed(dst, src, has_sum ? simd::Store::add : simd::Store::overwrite);
    if (!mixed.empty())
      simd::update(dst, this->size(), update);
  }

  template <int dim>
  void
  KroneckerOperator<dim>::apply_and_add(double *dst, const double *src) const
  {
    if (has_sum)
      return LocalOperator::apply_and_add(dst, src);
    apply_mixed(dst, src, simd::Store::add);
  }

  template <int dim>
  void
  KroneckerOperator<dim>::apply_mixed(double       *dst,
                                      const double *src,
                                      simd::Store   store) const
  {
    for (std::size_t k = 0; k < mixed.size(); ++k, store = simd::Store::add)
      if (blocked_mixed.empty())
        mixed[k].vmult(dst, src, store);
      else
        blocked_mixed[k].vmult(dst, src, store);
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
        std::array<
          boost::container::small_vector<EntryPair, 2 * SplineBasis::max_order>,
          dim>
          factors;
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
          double value = has_sum ? entry.stiffness : 0;
          for (const TensorProduct<dim> &product : mixed)
            {
              double part = 1;
              for (unsigned int d = 0; d < dim; ++d)
                part *= product.factors[d].el(index[d], first[d] + local[d]);
              value += part;
            }
          result.add(grid.dof(first, local), value);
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
    // The diagonals of the factors: those of the sum, and of each mixed term.
    std::array<std::vector<EntryPair>, dim>           factors;
    std::vector<std::array<std::vector<double>, dim>> of_mixed(mixed.size());
    for (unsigned int d = 0; d < dim; ++d)
      for (unsigned int i = 0; i < sum.mass[d].m(); ++i)
        {
          factors[d].push_back(
            {sum.mass[d].el(i, i), has_sum ? sum.stiffness[d].el(i, i) : 0});
          for (std::size_t k = 0; k < mixed.size(); ++k)
            of_mixed[k][d].push_back(mixed[k].factors[d].el(i, i));
        }

    Index<dim>         lines  = this->grid.extents;
    const unsigned int length = std::exchange(lines[0], 1);
    for_each_index(lines, [&](const Index<dim> &line) {
      EntryPair outer;
      for (unsigned int d = 1; d < dim; ++d)
        outer = outer * factors[d][line[d]];
      for (const EntryPair &inner : factors[0])
        *diagonal++ = (outer * inner).stiffness;
      for (const auto &diagonals : of_mixed)
        {
          simd::Term term{1., diagonals[0].data()};
          for (unsigned int d = 1; d < dim; ++d)
            term.weight *= diagonals[d][line[d]];
          simd::combine(diagonal - length, length, &term, 1, simd::Store::add);
        }
    });
  }

  template <int dim>
  std::unique_ptr<const WaveletOperator<dim>>
  KroneckerOperator<dim>::spectral_model() const
  {
    // Fewer cells of the same shape.
    std::array<Knots, dim> knots;
    std::vector<FormTerm>  even = this->even_terms();
    for (unsigned int d = 0; d < dim; ++d)
      {
        knots[d]           = Knots(std::min(this->grid.resolution(d),
                                  this->grid.has_splines() ? 16U : 64U));
        const double ratio = 1. * this->grid.resolution(d) / knots[d].n_cells;
        for (auto &[test, trial, datum, factor] : even)
          factor *= (test.direction == d ? ratio : 1) *
                    (trial.direction == d ? ratio : 1);
      }
    return std::make_unique<KroneckerOperator>(
      std::make_shared<SampledForm<dim>>(
        SampledForm<dim>{this->grid.with_knots(knots), even}),
      even);
  }

  template class KroneckerOperator<1>;
  template class KroneckerOperator<2>;
  template class KroneckerOperator<3>;
} // namespace dealii::Wavelets::internal
