#include "operators/wavelet_operator.h"
#include "problems/hierarchy.h"
#include "problems/mortar_problem.h"
#include "solvers/notes.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * Without a reaction term, a problem that nothing holds is refused before
     * any work is done.
     */
    template <int dim>
    const WeakForm<dim> &
    checked_early(const CouplingState<dim> &state, const WeakForm<dim> &form)
    {
      require_fitting_form(state, form);
      if (form.reaction_terms().terms.empty() && form.typical_sizes.empty())
        find_anchors(state,
                     form,
                     std::vector<double>(state.subdomains.size() *
                                         form.n_components));
      return form;
    }

    template <int dim>
    bool
    has_waves_outside(const DiscreteForm<dim> &problem)
    {
      return problem.open_boundary != nullptr &&
             problem.open_boundary->wave_number > 0;
    }

    /**
     * Compare x^T A y with y^T A x for two rough functions, scaled so that
     * stiff and soft parts count alike.
     */
    template <int dim>
    bool
    is_symmetric_on_samples(const DiscreteForm<dim> &problem)
    {
      const ConstrainedSystem    &system    = *problem.system;
      const std::vector<double>   diagonal  = system.diagonal();
      std::array<SystemVector, 2> functions = {
        {problem.zero_vector(), problem.zero_vector()}};
      std::array<SystemVector, 2> images = functions;
      for (unsigned int k = 0; k < 2; ++k)
        {
          for (const auto &[index, position, length] :
               system.numbering->owned_runs)
            for (unsigned int i = 0; i < length; ++i)
              if (const double entry = std::abs(diagonal[position + i]);
                  entry > 0)
                functions[k].local_element(position + i) =
                  scrambled_sign(2UL * (index + i) + k) / std::sqrt(entry);
          system.zero_fixed(functions[k].begin());
          system.distribute(functions[k].begin());
          system.apply(images[k].begin(), functions[k].begin());
        }
      return std::abs(functions[0] * images[1] - functions[1] * images[0]) <=
             1e-9 * std::sqrt(problem.state->n_dofs);
    }
  } // namespace

  template <int dim>
  MortarProblem<dim>::MortarProblem(
    const std::shared_ptr<const CouplingState<dim>> &coupling,
    const WeakForm<dim>                             &form,
    const std::optional<SlaveChoice>                &slaves,
    const double                                    *solution)
    : DiscreteForm<dim>(coupling,
                        checked_early(*coupling, form),
                        slaves,
                        solution)
    , is_symmetric((form.is_symmetric() || is_symmetric_on_samples(*this)) &&
                   !has_waves_outside(*this))
    , character(extremes_of(this->operators, coupling->communicator))
  {
    const unsigned int  n = form.n_components;
    std::vector<double> reactions(this->operators.size() * n, 0.);
    for (unsigned int s = 0; s < this->operators.size(); ++s)
      std::copy(this->operators[s].character.reactions.begin(),
                this->operators[s].character.reactions.end(),
                &reactions[s * n]);
    coupling->communicator.max(reactions);
    const Anchors<dim> anchors = find_anchors(*coupling, form, reactions);
    is_floating                = anchors.is_floating;

    AssertThrow(
      !has_waves_outside(*this) || character.phase_error < 0.1,
      ExcInvalidInput(sentence(
        "The subdomains cannot resolve the wave: a wavelength has only ",
        2 * numbers::PI / character.wave_number,
        " cells. Use smaller cells, or a higher order.")));

    const auto substitute = [&](const WeakForm<dim> &other) {
      substitutes.push_back(std::make_shared<DiscreteForm<dim>>(
        coupling, other, this->choice, solution));
    };
    if (is_floating && this->exterior != nullptr)
      mean_value.emplace(*this);
    if (has_soft_boundary())
      {
        // By the trace theorem, a diffusion inside can stand for that outside.
        // It is too stiff for the functions that vanish on the boundary, so
        // those get a cycle of their own.
        substitute(form.with_diffusion(this->open_boundary->coefficient));
        WeakForm<dim> clamped           = form;
        clamped.fixes_attached_boundary = true;
        substitute(clamped);
      }
    if (!anchors.free_motions.empty())
      {
        AssertThrow(character.conductance > 0, singular_form());
        mean_value.emplace(*this, anchors.free_motions, character.conductance);
        WeakForm<dim> with_unit_mass = form;
        with_unit_mass.mass_terms.clear();
        substitute(with_unit_mass.with_mass(mean_value->sigma));
      }
    if (character.conductance > 0)
      rounding_error = guess_rounding_error(*this->system,
                                            this->operators,
                                            anchors.weakest,
                                            this->open_boundary != nullptr ?
                                              this->open_boundary->coefficient :
                                              0);
    if (rounding_error > 1e-8 && has_difference_form())
      difference_form = make_difference_form();
  }

  template <int dim>
  void
  MortarProblem<dim>::apply(double *dst, const double *src) const
  {
    apply_inside(dst, src);
    if (this->exterior == nullptr)
      return;
    this->add_from_exterior(1,
                            this->exterior->apply(this->on_exterior(src)),
                            dst);
    this->system->zero_fixed(dst);
  }

  template <int dim>
  bool
  MortarProblem<dim>::has_soft_boundary() const
  {
    if (this->exterior == nullptr || character.wave_number > 0 ||
        has_waves_outside(*this))
      return false;
    // A diagonal entry is above the coefficient times its scale, except at
    // corners.
    std::vector<double> diagonal = this->system->diagonal();
    this->system->numbering->exchange.add_to_originals(diagonal.data());
    const Vector<double> entries = this->on_exterior(diagonal.data());
    std::size_t          n_soft  = 0;
    for (std::size_t i = 0; i < entries.size(); ++i)
      if (entries[i] < 0.3 * this->open_boundary->coefficient *
                         this->exterior->stiffness_scales[i])
        ++n_soft;
    return 20 * n_soft > entries.size();
  }

  template <int dim>
  void
  MortarProblem<dim>::apply_inside(double *dst, const double *src) const
  {
    if (difference_form)
      difference_form->apply(dst, src);
    else
      this->system->apply(dst, src);
    if (mean_value)
      mean_value->add_product(dst, src);
  }

  template <int dim>
  std::vector<std::string>
  MortarProblem<dim>::make_notes() const
  {
    const Discretisation<dim> &discretisation =
      this->state->get_discretisation();
    const WeakForm<dim>     &form         = this->form;
    std::vector<std::string> notes        = discretisation.get_openings().notes;
    bool                     uses_default = false;
    for (const auto &piece : discretisation.pieces)
      for (const types::boundary_id id : piece.boundary_ids)
        for (unsigned int c = 0; c < form.n_components; ++c)
          uses_default =
            uses_default || (is_dirichlet(form, id, c) &&
                             &form.condition(id, c) == &form.otherwise);
    if (this->exterior != nullptr)
      notes.insert(notes.end(),
                   this->exterior->notes.begin(),
                   this->exterior->notes.end());
    if (has_waves_outside(*this) && character.wave_number == 0)
      notes.emplace_back(
        "The wave number holds only outside, and the subdomains have no waves. "
        "For those, give them the reaction -a k^2.");
    if (!uses_default)
      note_unused_dirichlet_values(form.otherwise.values.function, notes);
    if (character.peclet > 1.01)
      notes.push_back(
        sentence("The cell Peclet number, |b| h / 2a, reaches ",
                 character.peclet,
                 ". Above 1 the solution oscillates wherever it has a layer "
                 "that the cells cannot resolve. Use smaller cells."));
    return notes;
  }

  template <int dim>
  bool
  MortarProblem<dim>::has_difference_form() const
  {
    const WeakForm<dim> &form = this->form;
    return form.n_components == 1 && form.typical_sizes.empty() &&
           character.wave_number == 0 &&
           std::none_of(form.terms.begin(),
                        form.terms.end(),
                        [](const FormTerm &term) {
                          return term.trial.direction == dim &&
                                 term.test.direction < dim;
                        });
  }

  template <int dim>
  DifferenceForm
  MortarProblem<dim>::make_difference_form() const
  {
    // B-splines and finite elements sum to one. Daubechies's functions do not.
    const ConstrainedSystem &system = *this->system;
    std::vector<double>      one(system.size(), 1.);
    double                   n_entries = 0;
    for (const auto &block : system.blocks)
      if (const auto *matrix =
            dynamic_cast<const WaveletOperator<dim> *>(block.matrix.get()))
        {
          if (!matrix->form->fields.empty())
            n_entries +=
              matrix->size() * std::pow(2 * matrix->grid.order - 1, dim);
          if (!matrix->grid.has_splines())
            this->state->get_distribution().parts[block.subdomain]->interpolate(
              {nullptr, "One", CheckedFunction<dim>::finite, 1.},
              &one[block.offset]);
        }
    system.numbering->exchange.update(one.data());
    const Communicator &communicator = this->state->communicator;
    communicator.require_memory(
      3 * sizeof(SparseRows::Entry) * communicator.sum(n_entries),
      "The accurate product that this contrast of stiffness takes");

    const WeakForm<dim> reaction = this->form.reaction_terms();
    std::vector<double> image(system.size(), 0.);
    if (!reaction.terms.empty())
      this->other_matrix(reaction).multiply(image.data(), one.data());
    return {this->system, std::move(one), std::move(image)};
  }

  template <int dim>
  SystemVector
  MortarProblem<dim>::right_hand_side(const BoundaryValues &dirichlet_values,
                                      SystemVector          loads) const
  {
    this->system->condense(loads.begin());
    if (this->state->communicator.any(
          std::any_of(dirichlet_values.begin(),
                      dirichlet_values.end(),
                      [](const auto &entry) { return entry.second != 0; })))
      {
        SystemVector lifting = this->zero_vector();
        SystemVector image   = this->zero_vector();
        this->distribute(lifting, dirichlet_values);
        vmult(image, lifting);
        loads -= image;
      }
    return loads;
  }

  template <int dim>
  MultilevelCycle
  MortarProblem<dim>::make_preconditioner(
    const PreconditionerType type,
    const MeshPreconditioner on_meshes) const
  {
    if (substitutes.empty())
      return make_hierarchy(*this, character, is_symmetric, type, on_meshes);
    std::vector<MultilevelCycle> cycles;
    for (const auto &problem : substitutes)
      cycles.push_back(make_hierarchy(*problem,
                                      extremes_of(problem->operators,
                                                  this->state->communicator),
                                      is_symmetric,
                                      type,
                                      on_meshes));
    if (cycles.size() == 1)
      return cycles[0];

    return {{},
            [cycles,
             problems = substitutes,
             second   = std::vector<double>(
               this->system->size())](double *u, const double *rhs) mutable {
              cycles[0].apply(u, rhs);
              std::vector<double> inner(rhs, rhs + second.size());
              problems[1]->system->zero_fixed(inner.data());
              cycles[1].apply(second.data(), inner.data());
              std::transform(second.begin(), second.end(), u, u, std::plus<>());
            }};
  }

  template class MortarProblem<2>;
  template class MortarProblem<3>;
} // namespace dealii::Wavelets::internal
