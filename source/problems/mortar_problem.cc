#include <dealii_wavelets/space/tools.h>

#include <deal.II/base/quadrature_lib.h>

#include <boost/pending/disjoint_sets.hpp>

#include "base/memory.h"
#include "operators/mesh_operator.h"
#include "problems/coarsening.h"
#include "problems/mortar_problem.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    template <int dim>
    CheckedFunction<dim>
    robin_coefficient(
      const typename DiffusionEquation<dim>::FluxCondition &condition)
    {
      return {condition.robin_coefficient,
              "Robin coefficient",
              CheckedFunction<dim>::not_negative};
    }

    /** Find most faults in the data before any memory is spent on them. */
    template <int dim>
    void
    sample_data(const Space<dim> &space, const DiffusionEquation<dim> &equation)
    {
      // Where the quadrature will be, so that nothing valid is refused.
      const SplineGrid<dim>  grid(space);
      const double           gauss_point = QGauss<1>(grid.order).point(0)[0];
      constexpr unsigned int n_samples   = 8;
      for_each_index(uniform_index<dim>(n_samples + 1), [&](Index<dim> cell) {
        Point<dim> local;
        for (unsigned int d = 0; d < dim; ++d)
          {
            cell[d]  = std::size_t(cell[d]) * (grid.cells[d] - 1) / n_samples;
            local[d] = gauss_point;
          }
        equation.at(unit_to_real(space, grid.unit_point(cell, local)));
      });
    }
  } // namespace

  double
  memory_to_solve(const double n_wavelet_dofs, const double n_mesh_dofs)
  {
    return 100 * n_wavelet_dofs + 1500 * n_mesh_dofs;
  }

  template <int dim>
  MortarProblem<dim>::MortarProblem(const MortarCoupling<dim>    &coupling,
                                    const DiffusionEquation<dim> &equation)
    : state(CouplingState<dim>::of(coupling))
    , equation(equation)
  {
    const Layout &layout     = state->get_layout();
    const auto   &subdomains = state->subdomains;
    AssertThrow(subdomains[0].n_components == 1,
                ExcInvalidInput(
                  "The diffusion equation is scalar, but the subdomains have ",
                  subdomains[0].n_components,
                  " components. Assemble vector-valued problems with "
                  "make_constraints()."));
    const Coefficients<dim> coefficients(equation.coefficient,
                                         equation.reaction);
    for (const auto &condition : equation.flux_conditions)
      require_boundary_id(layout, condition.first);

    std::array<double, 2> sizes{};
    for (const auto &subdomain : subdomains)
      {
        sizes[subdomain.space != nullptr ? 0 : 1] += subdomain.n_dofs;
        if (subdomain.space != nullptr)
          sample_data(*subdomain.space, equation);
      }
    require_memory(memory_to_solve(sizes[0], sizes[1]),
                   "A system with " + std::to_string(state->n_dofs) +
                     " unknowns");
    require_unique_solution(
      std::vector<bool>(subdomains.size(),
                        coefficients.reaction.constant_value() != 0.));

    const Discretisation &discretisation = state->get_discretisation();
    dirichlet_values                     = discretisation.boundary_values(
      [this](const auto id) { return is_dirichlet(id); },
      {equation.dirichlet_values, "Dirichlet values"});
    choice = state->slave_choice(equation.coefficient);

    std::vector<std::shared_ptr<const LocalOperator>> operators;
    std::vector<bool>                                 has_reaction;
    for (const auto &subdomain : subdomains)
      {
        hanging_nodes.push_back(state->hanging_node_constraints(subdomain));
        if (subdomain.space != nullptr)
          operators.push_back(make_operator(*subdomain.space, coefficients));
        else
          operators.push_back(assemble_operator(*subdomain.mapping,
                                                *subdomain.dof_handler,
                                                hanging_nodes.back(),
                                                coefficients));
        has_reaction.push_back(operators.back()->has_reaction);
      }
    require_unique_solution(has_reaction);
    system = make_system(discretisation, choice, operators);
  }

  template <int dim>
  bool
  MortarProblem<dim>::is_dirichlet(const types::boundary_id id) const
  {
    return id != Layout::exterior_id && equation.flux_conditions.count(id) == 0;
  }

  template <int dim>
  void
  MortarProblem<dim>::require_unique_solution(
    const std::vector<bool> &has_reaction)
  {
    const Layout                       &layout   = state->get_layout();
    const unsigned int                  ground   = layout.sides.size();
    const unsigned int                  exterior = ground + 1;
    boost::disjoint_sets_with_storage<> connected(exterior + 1);
    std::map<std::pair<unsigned int, unsigned int>, unsigned int>
      first_side_of_piece;
    for (unsigned int s = 0; s < ground; ++s)
      {
        const Side &side = layout.sides[s];
        connected.union_set(s,
                            first_side_of_piece
                              .try_emplace({side.subdomain, side.piece}, s)
                              .first->second);
        bool is_held = has_reaction[side.subdomain];
        for (const auto &part : layout.outer_parts[s])
          if (part.boundary_id == Layout::exterior_id)
            connected.union_set(s, exterior);
          else
            is_held = is_held || is_dirichlet(part.boundary_id) ||
                      !state->get_discretisation()
                         .boundary_mass(s,
                                        part.boundary_id,
                                        robin_coefficient<dim>(
                                          equation.flux_conditions.at(
                                            part.boundary_id)))
                         .empty();
        if (is_held)
          connected.union_set(s, ground);
      }
    for (const auto &interface : layout.interfaces)
      connected.union_set(interface.sides[0], interface.sides[1]);
    is_floating = connected.find_set(exterior) != connected.find_set(ground);
    connected.union_set(exterior, ground);

    for (unsigned int s = 0; s < ground; ++s)
      AssertThrow(
        connected.find_set(s) == connected.find_set(ground),
        ExcInvalidInput(
          "Nothing fixes the solution on ",
          state->subdomains[layout.sides[s].subdomain].name,
          " near ",
          describe(layout.sides[s].position(0)),
          ": any constant could be added. Give it, or a subdomain that it "
          "touches, a Dirichlet or Robin part or a reaction term."));
  }

  template <int dim>
  std::shared_ptr<const ConstrainedSystem>
  MortarProblem<dim>::make_system(
    const Discretisation                                    &discretisation,
    const SlaveChoice                                       &slaves,
    const std::vector<std::shared_ptr<const LocalOperator>> &operators,
    const double exterior_weight) const
  {
    const Functions::ConstantFunction<dim> exterior(exterior_weight);
    const auto result   = std::make_shared<ConstrainedSystem>();
    result->constraints = make_mortar_constraints(discretisation, slaves);
    for (unsigned int s = 0; s < operators.size(); ++s)
      {
        const unsigned int offset = discretisation.subdomains[s].first_index;
        result->blocks.push_back({offset, operators[s], {}});
        for (const auto &line : hanging_nodes[s].get_lines())
          result->fixed.push_back(offset + line.index);
      }

    for (unsigned int s = 0; s < discretisation.traces.size(); ++s)
      {
        const Trace &trace = *discretisation.traces[s];
        for (const auto &[interval, id] : discretisation.layout.outer_parts[s])
          if (const auto [first, end] = trace.functions_in(interval);
              is_dirichlet(id))
            result->fixed.insert(result->fixed.end(),
                                 trace.dofs.begin() + first,
                                 trace.dofs.begin() + end);
        auto &terms = result->blocks[trace.side->subdomain].boundary_terms;
        for (const auto &[id, condition] : equation.flux_conditions)
          for (const auto &term : discretisation.boundary_mass(
                 s, id, robin_coefficient<dim>(condition)))
            terms.push_back(term);
        for (const auto &term : discretisation.boundary_mass(
               s, Layout::exterior_id, {&exterior, "Exterior"}))
          terms.push_back(term);
      }
    std::sort(result->fixed.begin(), result->fixed.end());
    result->fixed.erase(std::unique(result->fixed.begin(), result->fixed.end()),
                        result->fixed.end());
    return result;
  }

  template <int dim>
  Vector<double>
  MortarProblem<dim>::load() const
  {
    Vector<double> result(state->n_dofs);
    for (unsigned int s = 0;
         equation.right_hand_side != nullptr && s < state->subdomains.size();
         ++s)
      {
        const Subdomain<dim> &subdomain = state->subdomains[s];
        Vector<double>        part;
        if (subdomain.space != nullptr)
          create_right_hand_side(*subdomain.space,
                                 *equation.right_hand_side,
                                 part);
        else
          part =
            assemble_load<dim>(*subdomain.mapping,
                               *subdomain.dof_handler,
                               hanging_nodes[s],
                               {equation.right_hand_side, "Right hand side"});
        std::copy(part.begin(),
                  part.end(),
                  result.begin() + subdomain.first_index);
      }
    for (const auto &[id, condition] : equation.flux_conditions)
      state->get_discretisation().add_boundary_load(id,
                                                    {condition.values, "Flux"},
                                                    result.data());
    return result;
  }

  template <int dim>
  double
  MortarProblem<dim>::exterior_weight() const
  {
    // Outside a circle, mode n has the weight 2 pi n over the perimeter.
    Vector<double> integrals(state->n_dofs);
    state->get_discretisation().add_boundary_load(
      Layout::exterior_id,
      {nullptr, "One", CheckedFunction<dim>::finite, 1.},
      integrals.data());
    const double perimeter = integrals.l1_norm();
    return numbers::PI / perimeter;
  }

  template <int dim>
  std::vector<std::shared_ptr<const ConstrainedSystem>>
  MortarProblem<dim>::hierarchy() const
  {
    std::vector<std::shared_ptr<const ConstrainedSystem>> systems = {system};
    const double weight = state->is_open ? exterior_weight() : 0;
    if (state->is_open)
      {
        std::vector<std::shared_ptr<const LocalOperator>> operators;
        for (const auto &block : system->blocks)
          operators.push_back(block.matrix);
        systems[0] =
          make_system(state->get_discretisation(), choice, operators, weight);
      }
    Coarsening coarsening(
      state->get_discretisation(),
      choice,
      coefficient_ratios(
        state->get_discretisation(),
        Coefficients<dim>(equation.coefficient, nullptr).diffusion));
    while (coarsening.step())
      {
        std::vector<std::shared_ptr<const LocalOperator>> operators;
        for (const auto &block : systems.back()->blocks)
          {
            const Space<dim> *space =
              coarsening.discretisation().subdomains[operators.size()].space;
            const auto *fine =
              dynamic_cast<const SplineOperator<dim> *>(block.matrix.get());
            if (fine != nullptr && fine->grid.levels != space->get_levels())
              operators.push_back(fine->coarsen(space->get_levels()));
            else
              operators.push_back(block.matrix);
          }
        systems.push_back(make_system(coarsening.discretisation(),
                                      coarsening.slave_choice(),
                                      operators,
                                      weight));
      }
    if (systems.size() > 1)
      {
        const auto coarsest =
          std::make_shared<ConstrainedSystem>(*systems.back());
        for (unsigned int s = 0; s < coarsest->blocks.size(); ++s)
          coarsest->blocks[s].is_thin = coarsening.is_thin(s);
        systems.back() = coarsest;
      }
    return systems;
  }

  template class MortarProblem<2>;
} // namespace dealii::Wavelets::internal
