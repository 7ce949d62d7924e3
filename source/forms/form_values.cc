#include "forms/form_values.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    template <int dim>
    double &
    entry_of(typename Form<dim>::State &state, const Derivative &derivative)
    {
      return derivative.direction == dim ?
               state.values[derivative.component] :
               state.gradients[derivative.component][derivative.direction];
    }

    /**
     * What multiplies a Derivative of the test function on the left-hand side.
     */
    template <int dim>
    double
    entry_of(const typename Form<dim>::Response &response,
             const Derivative                   &test)
    {
      return test.direction == dim ?
               -response.sources[test.component] :
               response.fluxes[test.component][test.direction];
    }

    template <typename Response>
    bool
    is_finite_response(const Response &response)
    {
      double sum = 0;
      for (std::size_t c = 0; c < response.sources.size(); ++c)
        sum += response.sources[c] + response.fluxes[c].norm_square();
      return std::isfinite(sum);
    }
  } // namespace

  template <int dim>
  FormValues<dim>::FormValues(const WeakForm<dim> &form, const double *solution)
    : form(&form)
    , solution(solution)
    , zero{std::vector<double>(form.n_components),
           std::vector<Tensor<1, dim>>(form.n_components)}
  {
    state = direction = {{}, 0, zero.sources, zero.fluxes};
  }

  template <int dim>
  void
  FormValues<dim>::reinit(CellValues<dim> &new_cell)
  {
    cell = &new_cell;
    if (solution != nullptr)
      cell->evaluate(solution, samples, true);
  }

  template <int dim>
  void
  FormValues<dim>::move_to(const unsigned int q)
  {
    state.point = direction.point = cell->points[q];
    state.material_id = direction.material_id = cell->material_id;
    for (unsigned int c = 0; c < form->n_components; ++c)
      {
        state.values[c]    = samples.values[c][q];
        state.gradients[c] = samples.gradients[c][q];
      }
  }

  template <int dim>
  const std::vector<double> &
  FormValues<dim>::data_at(const unsigned int q)
  {
    data.assign(form->n_data(), 0.);
    for (std::size_t k = 0; k < form->data.size(); ++k)
      data[k] = form->data[k](cell->points[q], cell->material_id);
    if (!form->typical_sizes.empty())
      move_to(q);
    for (unsigned int column = 0; column < form->typical_sizes.size(); ++column)
      for (const auto &term : form->nonlinear_terms)
        add_column(term, column);
    return data;
  }

  template <int dim>
  void
  FormValues<dim>::add_column(const typename WeakForm<dim>::NonlinearTerm &term,
                              const unsigned int column)
  {
    const Derivative trial = form->derivative_with(column);
    double           width = 1;
    responses.fill(zero);
    if (term.change)
      {
        entry_of<dim>(direction, trial) = 1;
        term.change(state, direction, responses[1]);
        entry_of<dim>(direction, trial) = 0;
      }
    else
      {
        // This step balances the errors of truncation and rounding, at about
        // 1e-10. At the end of a term's domain, as for a root at zero, the
        // difference is one-sided.
        double      &variable = entry_of<dim>(state, trial);
        const double centre   = variable;
        const double step =
          6e-6 * std::max(std::abs(centre), form->typical_sizes[column]);
        std::array<double, 2> ends = {{centre - step, centre + step}};
        for (unsigned int side = 0; side < 2; ++side)
          {
            variable = ends[side];
            term.evaluate(state, responses[side]);
            variable = centre;
            if (!is_finite_response(responses[side]))
              {
                ends[side] = centre;
                term.evaluate(state, responses[side] = zero);
              }
          }
        width = ends[1] - ends[0];
      }
    for (unsigned int row = 0, n = form->typical_sizes.size(); row < n; ++row)
      {
        const Derivative test = form->derivative_with(row);
        double &entry = data[form->data.size() + std::size_t(row) * n + column];
        entry += (entry_of<dim>(responses[1], test) -
                  entry_of<dim>(responses[0], test)) /
                 width;
        AssertThrow(
          std::isfinite(entry),
          ExcInvalidInput("A nonlinear term has no finite derivative at ",
                          describe(state.point),
                          ", where the solution is ",
                          state.values[0],
                          "."));
      }
  }

  template <int dim>
  auto
  FormValues<dim>::respond_to(const State &any) -> const Response &
  {
    auto &[sum, part] = responses;
    sum               = zero;
    for (const auto &term : form->nonlinear_terms)
      {
        term.evaluate(any, part = zero);
        for (unsigned int c = 0; c < form->n_components; ++c)
          {
            sum.sources[c] += part.sources[c];
            sum.fluxes[c] += part.fluxes[c];
          }
      }
    return sum;
  }

  template <int dim>
  void
  FormValues<dim>::add_nonlinear_load(double *load)
  {
    integrands.reinit(form->n_components, cell->points.size(), true);
    for (unsigned int q = 0; q < cell->points.size(); ++q)
      {
        move_to(q);
        const Response &response = respond_to(state);
        for (unsigned int c = 0; c < form->n_components; ++c)
          {
            integrands.values[c][q]    = response.sources[c];
            integrands.gradients[c][q] = -response.fluxes[c];
          }
      }
    cell->integrate(integrands, load);
  }

  template class FormValues<1>;
  template class FormValues<2>;
  template class FormValues<3>;
} // namespace dealii::Wavelets::internal
