

#include "mortar/coupled_function.h"


namespace dealii::Wavelets::internal
{


  template <int dim>
  CoupledFunction<dim>::CoupledFunction(const CouplingState<dim> &state,
                                        Vector<double>            owned)
    : state(state)
    , numbering(state.get_numbering())
  {
    if (state.communicator.is_serial())
      {
        values.swap(owned);
        return;
      }
    values.reinit(numbering.size());
    const double *next = owned.data();
    for (const auto &[index, position, length] : numbering.owned_runs)
      std::copy_n(std::exchange(next, next + length),
                  length,
                  values.data() + position);
    numbering.exchange.update(values.data());
  }



  template <int dim>
  double
  CoupledFunction<dim>::max_jump() const
  {
    double jump = 0;
    for (unsigned int c = 0; c < state.subdomains[0].n_components; ++c)
      {
        const Discretisation<dim> &discretisation = state.get_discretisation(c);
        if (state.communicator.is_serial())
          {
            jump =
              std::max(jump, discretisation.max_jump([&](const unsigned int i) {
                return values[i];
              }));
            continue;
          }

        // A dry run finds the unknowns on the interfaces.
        std::set<unsigned int> needed;
        discretisation.max_jump([&](const unsigned int i) {
          needed.insert(i);
          return 0.;
        });
        const std::vector<unsigned int> dofs(needed.begin(), needed.end());
        const std::vector<double>       shared =
          numbering.collect(dofs, values.data());
        jump =
          std::max(jump, discretisation.max_jump([&](const unsigned int i) {
            return shared[std::lower_bound(dofs.begin(), dofs.end(), i) -
                          dofs.begin()];
          }));
      }
    return jump;
  }

  template <int dim>
  Errors
  CoupledFunction<dim>::compute_errors(
    const Function<dim> &exact_solution) const
  {
    Errors own;
    state.communicator.together([&] {
      for_each_part(
        [&](unsigned int, const Part<dim> &part, const double *coefficients) {
          own += part.compute_errors(coefficients,
                                     {&exact_solution, "Exact solution"});
        });
    });
    Errors errors;
    for (const Errors &part : state.communicator.gather(std::vector{own}))
      errors += part;
    return errors;
  }



  template class CoupledFunction<2>;
  template class CoupledFunction<3>;
} // namespace dealii::Wavelets::internal
