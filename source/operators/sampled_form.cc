#include <deal.II/base/quadrature_lib.h>

#include <numeric>

#include "base/memory.h"
#include "forms/form_values.h"
#include "operators/sampled_form.h"
#include "space/box_quadrature.h"
#include "space/cell_evaluator.h"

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

    template <int dim>
    void
    sample_on_box(const BoxQuadrature<dim> &quadrature,
                  const WaveletGrid<dim>   &grid,
                  const Datum<dim>         &datum,
                  std::vector<double>      &field)
    {
      const unsigned int n_layers = grid.cells.back();
      const std::size_t  slice    = field.size() / (n_layers * grid.order);
      parallel_for(n_layers,
                   10 * slice,
                   [&](const std::size_t begin, const std::size_t end) {
                     typename BoxQuadrature<dim>::Sampler sample(
                       quadrature, {datum.function, datum.component});
                     for (std::size_t layer = begin; layer < end; ++layer)
                       {
                         const std::vector<double> &values =
                           sample(grid.first_cell.back() + layer);
                         for (unsigned int q = 0; q < grid.order; ++q)
                           std::copy_n(&values[q * slice],
                                       slice,
                                       &field[(q * n_layers + layer) * slice]);
                       }
                   });
    }
  } // namespace

  template <int dim>
  std::optional<double>
  SampledForm<dim>::uniform_value(const WaveletGrid<dim> &grid,
                                  const BoundingBox<dim> &box,
                                  const Datum<dim>       &datum,
                                  const CellMask         *mask)
  {
    require_derivatives(grid.basis, 1);
    if (datum.function.constant_value())
      return datum.function(Point<dim>(), datum.component);
    std::optional<double>    first;
    const BoxQuadrature<dim> quadrature(grid, box, grid.order, mask);
    typename BoxQuadrature<dim>::Sampler sample(
      quadrature, {datum.function, datum.component}, HUGE_VAL);
    for (unsigned int layer = 0; layer < grid.cells.back(); ++layer)
      for (const double value : sample(grid.first_cell.back() + layer))
        if (value != HUGE_VAL && value != first.emplace(first.value_or(value)))
          return std::nullopt;
    return first.value_or(datum.function.default_value);
  }

  template <int dim>
  auto
  SampledForm<dim>::find_uniform_values(const WaveletGrid<dim> &grid,
                                        const BoundingBox<dim> &box,
                                        const WeakForm<dim>    &form,
                                        const CellMask *mask) -> UniformValues
  {
    UniformValues values;
    for (const Datum<dim> &datum : form.data)
      values.push_back(uniform_value(grid, box, datum, mask));
    return values;
  }

  template <int dim>
  SampledForm<dim>
  SampledForm<dim>::on_box(const WaveletGrid<dim> &grid,
                           const BoundingBox<dim> &box,
                           const WeakForm<dim>    &form,
                           const UniformValues    &uniform,
                           const CellMask         *mask)
  {
    SampledForm result{grid, {}, {}, form.n_components};
    std::map<unsigned int, unsigned int> field_of_datum;
    for (FormTerm term : form.terms)
      {
        term.factor *= box.volume() * uniform[term.datum].value_or(1);
        for (const unsigned int d : {term.test.direction, term.trial.direction})
          term.factor /= d < dim ? box.side_length(d) : 1;
        term.datum =
          uniform[term.datum] ?
            constant :
            field_of_datum.try_emplace(term.datum, field_of_datum.size())
              .first->second;
        if (term.factor != 0)
          result.terms.push_back(term);
      }
    result.allocate(field_of_datum.size());
    for (const auto &[datum, field] : field_of_datum)
      sample_on_box({grid, box, grid.order, mask},
                    grid,
                    form.data[datum],
                    result.fields[field]);
    return result;
  }

  template <int dim>
  SampledForm<dim>
  SampledForm<dim>::on_cells(const Space<dim>       &space,
                             const WaveletGrid<dim> &grid,
                             const WeakForm<dim>    &form,
                             const double           *solution)
  {
    // By the chain rule, a derivative in space is a sum of those in all
    // directions of the unit cube. Each pair of those has a field, which its
    // mirror image shares if the form is symmetric.
    SampledForm result{grid, {}, {}, form.n_components};
    const auto number = [](const Derivative &derivative, const unsigned int d) {
      return derivative.component * (dim + 1) +
             (derivative.direction == dim ? dim : d);
    };
    std::map<std::pair<unsigned int, unsigned int>, unsigned int> field_of_pair;
    // What a field gets from a term of the form, with two directions of the
    // unit cube.
    std::vector<std::tuple<unsigned int, FormTerm, unsigned int, unsigned int>>
               parts;
    const bool is_symmetric = form.is_symmetric();
    const auto takes_part = [is_box = space.get_patch().get_box().has_value()](
                              const Derivative  &derivative,
                              const unsigned int d) {
      return derivative.direction == dim ? d == 0 :
                                           !is_box || d == derivative.direction;
    };
    for (const FormTerm &term : form.terms)
      for (unsigned int a = 0; a < dim; ++a)
        for (unsigned int b = 0; b < dim; ++b)
          if (const std::pair pair(number(term.test, a), number(term.trial, b));
              takes_part(term.test, a) && takes_part(term.trial, b) &&
              (!is_symmetric || pair.first <= pair.second))
            parts.emplace_back(field_of_pair
                                 .try_emplace(pair, field_of_pair.size())
                                 .first->second,
                               term,
                               a,
                               b);
    for (const auto &[pair, field] : field_of_pair)
      {
        const Derivative test  = form.derivative_with(pair.first);
        const Derivative trial = form.derivative_with(pair.second);
        result.terms.push_back({test, trial, field});
        if (is_symmetric && pair.first != pair.second)
          result.terms.push_back({trial, test, field});
      }
    result.allocate(field_of_pair.size());

    const QGauss<dim> gauss(grid.order);
    const auto n_cells = static_cast<double>(product(grid.cells, dim - 1) *
                                             grid.resolution(dim - 1));
    CellEvaluator<dim>(space, grid, QGauss<1>(grid.order))
      .for_each_cell([&, values = FormValues<dim>(form, solution)](
                       CellEvaluator<dim> &cell) mutable {
        values.reinit(cell);
        unsigned int q = 0;
        for_each_index(uniform_index<dim>(grid.order), [&](Index<dim> point) {
          for (unsigned int d = 0; d < dim; ++d)
            point[d] = point[d] * grid.cells[d] + cell.cell[d];
          const std::size_t position = flatten(point, result.n_points());
          const double      density  = cell.JxW[q] / gauss.weight(q) * n_cells;
          const auto        chain    = [&](const Derivative  &derivative,
                                 const unsigned int d) {
            return derivative.direction == dim ?
                               1 :
                               cell.inverse_jacobians[q][d][derivative.direction] /
                       grid.resolution(d);
          };
          const std::vector<double> &data = values.data_at(q);
          for (const auto &[field, term, a, b] : parts)
            result.fields[field][position] +=
              density * term.factor * data[term.datum] * chain(term.test, a) *
              chain(term.trial, b);
          ++q;
        });
      });
    return result;
  }

  template <int dim>
  void
  SampledForm<dim>::allocate(const std::size_t n_fields)
  {
    require_memory(1.5 * sizeof(double) *
                     static_cast<double>(n_fields * product(n_points())),
                   "A variable coefficient on a wavelet subdomain");
    fields.resize(n_fields);
    for (auto &field : fields)
      field = large_zeros(product(n_points()));
  }

  template <int dim>
  SampledForm<dim>
  SampledForm<dim>::coarsen(const WaveletGrid<dim> &coarse) const
  {
    SampledForm result{coarse, terms, {}, n_components};
    if (fields.empty())
      return result;
    TensorProduct<dim> average;
    for (unsigned int d = 0; d < dim; ++d)
      average.factors[d] =
        StencilMatrix(coarse.levels[d] == grid.levels[d] ?
                        SparseRows::identity(n_points()[d]) :
                        averaging_matrix(coarse.order, coarse.cells[d]));
    result.allocate(fields.size());
    for (std::size_t f = 0; f < fields.size(); ++f)
      average.vmult(result.fields[f].data(), fields[f].data());
    return result;
  }

  template <int dim>
  std::vector<double>
  SampledForm<dim>::sum_of_terms(const unsigned int component,
                                 const unsigned int test,
                                 const unsigned int trial) const
  {
    std::vector<double> sum(fields.empty() ? 1 : fields[0].size(), 0.);
    const double        scale = 1. * (test < dim ? grid.resolution(test) : 1) *
                         (trial < dim ? grid.resolution(trial) : 1);
    for (const FormTerm &term : terms)
      if (term.test == Derivative{component, test} &&
          term.trial == Derivative{component, trial})
        for (std::size_t i = 0; i < sum.size(); ++i)
          sum[i] += scale * term.factor *
                    (term.datum == constant ? 1 : fields[term.datum][i]);
    return sum;
  }

  template <int dim>
  std::vector<double>
  SampledForm<dim>::wind(const unsigned int component,
                         const unsigned int d) const
  {
    // By parts, a derivative of the test function is minus one of the solution.
    std::vector<double> sum = sum_of_terms(component, dim, d);
    std::transform(sum.begin(),
                   sum.end(),
                   sum_of_terms(component, d, dim).begin(),
                   sum.begin(),
                   std::minus<>());
    return sum;
  }

  template <int dim>
  Character
  SampledForm<dim>::find_character() const
  {
    Character character;
    character.reactions.resize(n_components);
    bool is_plain = true;
    for (const auto &[test, trial, datum, factor] : terms)
      if (test.direction == dim && trial.direction == dim)
        {
          const std::vector<double>  one = {1.};
          const std::vector<double> &field =
            datum == constant ? one : fields[datum];
          for (const double value : field)
            {
              character.reactions[trial.component] +=
                std::abs(factor * value) / field.size();
              is_plain = is_plain && factor * value >= 0;
            }
        }
      else if (test.direction == dim || trial.direction == dim)
        is_plain = false;

    for (unsigned int c = 0; c < n_components && !is_plain; ++c)
      {
        const std::vector<double> reaction = sum_of_terms(c, dim, dim);
        for (unsigned int d = 0; d < dim; ++d)
          {
            const std::vector<double> diffusion  = sum_of_terms(c, d, d);
            const std::vector<double> convection = wind(c, d);
            for (std::size_t i = 0; i < reaction.size(); ++i)
              character.add_point(diffusion[i],
                                  convection[i],
                                  reaction[i],
                                  grid.order - 1);
          }
      }
    return character;
  }

  template <int dim>
  void
  SampledForm<dim>::stabilise()
  {
    for (unsigned int c = 0; c < n_components && grid.has_splines(); ++c)
      {
        std::vector<double> speed(fields.empty() ? 1 : fields[0].size(), 0.);
        for (unsigned int d = 0; d < dim; ++d)
          std::transform(speed.begin(),
                         speed.end(),
                         wind(c, d).begin(),
                         speed.begin(),
                         [](const double a, const double b) {
                           return std::hypot(a, b);
                         });
        for (unsigned int d = 0; d < dim; ++d)
          {
            std::vector<double> extra = sum_of_terms(c, d, d);
            for (std::size_t i = 0; i < extra.size(); ++i)
              extra[i] = std::max(0., speed[i] / 2 - extra[i]) /
                         grid.resolution(d) / grid.resolution(d);
            if (fields.empty())
              terms.push_back({{c, d}, {c, d}, constant, extra[0]});
            else
              {
                terms.push_back(
                  {{c, d}, {c, d}, static_cast<unsigned int>(fields.size())});
                fields.push_back(std::move(extra));
              }
          }
      }
  }

  template <int dim>
  SampledForm<dim>
  SampledForm<dim>::damped(const unsigned int    component,
                           std::vector<FormTerm> even_terms) const
  {
    std::vector<double> shift = sum_of_terms(component, dim, dim);
    for (double &value : shift)
      value = 2 * std::max(-value, 0.);
    for (unsigned int d = 0; d < dim; ++d)
      {
        const std::vector<double> a = sum_of_terms(component, d, d);
        const std::vector<double> b = wind(component, d);
        for (std::size_t i = 0; i < shift.size(); ++i)
          shift[i] += b[i] == 0 ? 0 : 0.7 * b[i] * b[i] / a[i];
      }

    SampledForm result{grid, std::move(even_terms), fields};
    for (FormTerm &term : result.terms)
      term.test.component = term.trial.component = 0;
    if (fields.empty())
      result.terms.push_back({{0, dim}, {0, dim}, constant, shift[0]});
    else
      {
        result.terms.push_back(
          {{0, dim}, {0, dim}, static_cast<unsigned int>(fields.size())});
        result.fields.push_back(std::move(shift));
      }
    return result;
  }

  template struct SampledForm<1>;
  template struct SampledForm<2>;
  template struct SampledForm<3>;
} // namespace dealii::Wavelets::internal
