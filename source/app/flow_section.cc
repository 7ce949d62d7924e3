#include <dealii_wavelets/io/flow.h>

#include "app/entries.h"
#include "stokes/stokes_system.h"

namespace dealii::Wavelets
{
  template <int dim>
  StokesEquation<dim>
  FlowData<dim>::at(const double time) const
  {
    for (const auto &function :
         {right_hand_side, dirichlet_values, exact_solution})
      if (function)
        function->set_time(time);
    return {right_hand_side.get(), dirichlet_values.get(), viscosity};
  }

  namespace Sections
  {
    Flow::Flow(Program &program)
      : boxes(program)
      , solver(program, false)
      , method(program,
               "Solver/Method",
               "Bramble-Pasciak",
               "'Bramble-Pasciak' or 'Uzawa'.")
      , viscosity(program,
                  "Problem/Coefficient",
                  "1",
                  "The viscosity, a positive number.")
      , right_hand_side(program,
                        "Problem/Right hand side",
                        "0",
                        "The force: expressions in x, y, z, t and pi, with ';' "
                        "between components.")
      , dirichlet_values(program,
                         "Problem/Dirichlet values",
                         "0",
                         "The velocity on the boundary, without a net flux.")
      , initial_values(program,
                       "Problem/Initial values",
                       "0",
                       "The velocity at time zero.")
      , exact_solution(program,
                       "Problem/Exact solution",
                       "",
                       "The velocity, and optionally the pressure. Used for "
                       "the error norms only.")
      , time(std::make_shared<internal::TimeEntries>(program))
    {}

    template <int dim>
    VelocitySpace<dim>
    Flow::make_space(const unsigned int cycle) const
    {
      const auto spaces =
        boxes.make_spaces<dim>(cycle, internal::memory_for_flow(dim, 1));
      AssertThrow(spaces.size() == 1,
                  ExcInvalidInput("'Wavelet subdomains/Boxes' has ",
                                  spaces.size(),
                                  " boxes. A flow takes exactly one."));
      return VelocitySpace<dim>(spaces[0]);
    }

    template <int dim>
    FlowData<dim>
    Flow::make_data() const
    {
      AssertThrow(viscosity.as_number() > 0,
                  viscosity.invalid("The viscosity must be positive."));
      const std::size_t n_exact = exact_solution.split(';').size();
      return {right_hand_side.as_vector_function<dim>(dim),
              dirichlet_values.as_vector_function<dim>(dim),
              viscosity.as_number(),
              initial_values.as_vector_function<dim>(dim),
              n_exact == 0 ? nullptr :
                             exact_solution.as_vector_function<dim>(
                               n_exact == dim + 1 ? dim + 1 : dim)};
    }

    unsigned int
    Flow::n_steps(const unsigned int cycle) const
    {
      return time->n_steps(cycle);
    }

    template <int dim>
    typename StokesStepper<dim>::AdditionalData
    Flow::get_options(const unsigned int cycle) const
    {
      return {time->time_step(cycle),
              time->get_scheme(),
              solver.get_options(),
              static_cast<StokesMethod>(
                method.as_choice({"Bramble-Pasciak", "Uzawa"}))};
    }

    template VelocitySpace<2>
    Flow::make_space(unsigned int) const;
    template VelocitySpace<3>
    Flow::make_space(unsigned int) const;
    template FlowData<2>
    Flow::make_data() const;
    template FlowData<3>
    Flow::make_data() const;
    template StokesStepper<2>::AdditionalData
    Flow::get_options<2>(unsigned int) const;
    template StokesStepper<3>::AdditionalData
    Flow::get_options<3>(unsigned int) const;
  } // namespace Sections

  template struct FlowData<2>;
  template struct FlowData<3>;
} // namespace dealii::Wavelets
