#include <deal.II/distributed/tria_base.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/mapping.h>

#include "mortar/coupling_state.h"
#include "mortar/face_discretisation.h"
#include "mortar/side_discretisation.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    template <int dim>
    Communicator
    communicator_of(const DoFHandler<dim> &dof_handler)
    {
      const auto *distributed =
        dynamic_cast<const parallel::TriangulationBase<dim> *>(
          &dof_handler.get_triangulation());
      return Communicator(distributed != nullptr ?
                            get_communicator(*distributed) :
                            MPI_COMM_SELF);
    }

    bool
    have_same_ranks(const Communicator &a, const Communicator &b)
    {
      if (a.is_serial() || b.is_serial())
        return a.size == b.size;
      int       result = MPI_UNEQUAL;
      const int status = MPI_Comm_compare(a.handle, b.handle, &result);
      AssertThrowMPI(status);
      return result == MPI_IDENT || result == MPI_CONGRUENT;
    }

    template <int dim>
    std::unique_ptr<Discretisation<dim>>
    discretise(const CouplingState<dim>               &state,
               std::vector<std::vector<MeshFace<dim>>> boundaries)
    {
      const auto layout =
        std::make_shared<std::conditional_t<dim == 2, Layout, FaceLayout>>(
          state.subdomains, std::move(boundaries), state.data);
      if (state.attachment)
        state.attachment->claim(*layout);
      return std::make_unique<
        std::conditional_t<dim == 2, SideDiscretisation, FaceDiscretisation>>(
        layout, state.subdomains);
    }
  } // namespace


  template <int dim>
  CouplingState<dim>::CouplingState(const AdditionalData       &data,
                                    std::vector<Subdomain<dim>> unnumbered)
    : data(data)
    , communicator(data.communicator)
    , subdomains(std::move(unnumbered))
  {
    const auto spaces =
      std::stable_partition(subdomains.begin(),
                            subdomains.end(),
                            [](const auto &subdomain) {
                              return subdomain.space == nullptr;
                            });
    for (auto subdomain = subdomains.begin(); subdomain != subdomains.end();
         ++subdomain)
      {
        subdomain->first_index = n_dofs;
        AssertThrow(subdomain->n_dofs < numbers::invalid_unsigned_int - n_dofs,
                    ExcInvalidInput(
                      "The subdomains have more unknowns than 32-bit indices "
                      "can number. Use lower levels."));
        n_dofs += subdomain->n_dofs;
        if (subdomain < spaces)
          {
            subdomain->name =
              "mesh " + std::to_string(subdomain - subdomains.begin() + 1);
            observers.emplace_back(subdomain->dof_handler);
            observers.emplace_back(subdomain->mapping);
            const Communicator own = communicator_of(*subdomain->dof_handler);
            if (subdomain == subdomains.begin() &&
                data.communicator == MPI_COMM_SELF)
              communicator = own;
            AssertThrow(have_same_ranks(own, communicator),
                        ExcInvalidInput(
                          "The coupling has ",
                          communicator.size,
                          " processes, but ",
                          subdomain->name,
                          " is distributed over ",
                          own.size,
                          ", or in another order. Give all meshes a parallel "
                          "triangulation with the coupling's communicator."));
          }
        else
          {
            const auto &box = subdomain->space->get_patch().get_box();
            subdomain->name =
              (box ? "box " : "patch ") +
              std::to_string(subdomain - spaces + 1) +
              (box ? " (" + describe(box->get_boundary_points()) + ")" : "");
            if (!subdomain->tree)
              {
                subdomain->grid =
                  std::make_shared<WaveletGrid<dim>>(*subdomain->space);
                observers.emplace_back(subdomain->space);
              }
          }
        AssertThrow(subdomain->n_components == subdomains[0].n_components,
                    ExcInvalidInput("There are ",
                                    subdomain->n_components,
                                    " components on ",
                                    subdomain->name,
                                    ", but ",
                                    subdomains[0].n_components,
                                    " on ",
                                    subdomains[0].name,
                                    ". Give all subdomains the same number."));
      }
  }

  template <int dim>
  MortarCoupling<dim>
  CouplingState<dim>::with_subdomains(std::vector<Subdomain<dim>> others) const
  {
    MortarCoupling<dim> coupling;
    const auto state = std::make_shared<CouplingState>(data, std::move(others));
    coupling.state   = state;
    if (attachment)
      state->attachment = attachment->for_other_subdomains();
    if (std::equal(subdomains.begin(),
                   subdomains.end(),
                   state->subdomains.begin(),
                   [](const auto &a, const auto &b) {
                     return a.space == b.space &&
                            a.dof_handler == b.dof_handler;
                   }))
      state->discretisations.emplace(
        0, get_discretisation().variant(state->subdomains, 0));
    return coupling;
  }

  template <int dim>
  MortarCoupling<dim>
  CouplingState<dim>::with_attachment(
    std::shared_ptr<const Attachment<dim>> other) const
  {
    MortarCoupling<dim> coupling;
    const auto state  = std::make_shared<CouplingState>(data, subdomains);
    coupling.state    = state;
    state->attachment = std::move(other);
    if (attachment && !subdomains.empty())
      state->discretisations.emplace(
        0, get_discretisation().variant(state->subdomains, 0));
    return coupling;
  }

  template <int dim>
  void
  CouplingState<dim>::hide_ids(MortarCoupling<dim>                &coupling,
                               const DoFHandler<dim, dim>         &mesh,
                               const std::set<types::boundary_id> &ids)
  {
    std::vector<Subdomain<dim>> subdomains = coupling.state->subdomains;
    for (Subdomain<dim> &subdomain : subdomains)
      if (subdomain.dof_handler == &mesh)
        subdomain.hidden_ids = ids;
    coupling.state = std::make_shared<CouplingState>(coupling.state->data,
                                                     std::move(subdomains));
  }

  template <int dim>
  const Distribution<dim> &
  CouplingState<dim>::get_distribution() const
  {
    AssertThrow(!subdomains.empty(),
                ExcInvalidInput(
                  "There is no subdomain. Give at least one box or mesh."));
    for (const auto &subdomain : subdomains)
      AssertThrow(
        subdomain.tree ||
          subdomain.n_dofs == (subdomain.space != nullptr ?
                                 subdomain.space->n_dofs() :
                                 subdomain.dof_handler->n_dofs()),
        ExcInvalidInput(
          "The unknowns of ",
          subdomain.name,
          " have changed since it was added. Make a new MortarCoupling."));
    const std::lock_guard lock(mutex);
    if (!distribution)
      distribution.emplace(communicator, subdomains);
    return *distribution;
  }

  template <int dim>
  const Discretisation<dim> &
  CouplingState<dim>::get_discretisation(const unsigned int component) const
  {
    const auto           &hanging_nodes = get_distribution().hanging_nodes;
    const std::lock_guard lock(mutex);
    if (discretisations.empty())
      {
        std::vector<std::vector<MeshFace<dim>>> boundaries;
        for (unsigned int s = 0; s < hanging_nodes.size(); ++s)
          boundaries.push_back(
            gather_boundary(subdomains[s], hanging_nodes[s], communicator));
        discretisations.emplace(0, discretise(*this, std::move(boundaries)));
      }
    if (discretisations.count(component) == 0)
      discretisations.emplace(component,
                              discretisations[0]->variant(subdomains,
                                                          component));
    return *discretisations[component];
  }

  template <int dim>
  const LocalNumbering &
  CouplingState<dim>::get_numbering() const
  {
    const Distribution<dim> &parts = get_distribution();
    const std::lock_guard    lock(mutex);
    if (!numbering)
      numbering.emplace(communicator,
                        parts.collect_dofs(subdomains, &Part<dim>::owned),
                        parts.collect_dofs(subdomains, &Part<dim>::stored),
                        std::vector<unsigned int>());
    return *numbering;
  }

  template <int dim>
  SlaveChoice
  CouplingState<dim>::slave_choice(const WeakForm<dim> &form) const
  {
    if (data.master_side == MasterSide::first_listed)
      return SlaveChoice(get_discretisation().interfaces.size(), 1);
    return choose_slaves(
      get_discretisation(),
      coefficient_ratios(
        get_discretisation(),
        data.coefficient != nullptr ?
          WeakForm<dim>({nullptr, nullptr, data.coefficient, nullptr, {}}) :
          form));
  }

  template <int dim>
  const ConstraintOperator &
  CouplingState<dim>::get_constraints() const
  {
    get_discretisation();
    const std::lock_guard lock(mutex);
    if (constraints)
      return *constraints;

    IndexSet dofs = distribution->collect_dofs(subdomains, &Part<dim>::stored);
    for (const auto &subdomain : subdomains)
      if (subdomain.space == nullptr && !communicator.is_serial())
        dofs.add_indices(DoFTools::extract_locally_relevant_dofs(
                           *subdomain.dof_handler),
                         subdomain.first_index);
    ConstraintOperator                all;
    std::set<types::global_dof_index> inputs;
    const SlaveChoice                 choice = slave_choice(WeakForm<dim>(1));
    communicator.together([&] {
      for (unsigned int c = 0; c < subdomains[0].n_components; ++c)
        for (SlaveRelation &relation :
             get_discretisation(c).make_constraints(choice, dofs).relations)
          {
            for (const unsigned int input : relation.inputs)
              if (!dofs.is_element(input))
                inputs.insert(input);
            all.relations.push_back(std::move(relation));
          }
    });
    dofs.add_indices(inputs.begin(), inputs.end());
    dofs.compress();
    relevant_dofs = dofs;
    return constraints.emplace(std::move(all));
  }

  template <int dim>
  const IndexSet &
  CouplingState<dim>::get_relevant_dofs() const
  {
    if (communicator.is_serial())
      return get_numbering().owned;
    get_constraints();
    return relevant_dofs;
  }

  template <int dim>
  std::vector<typename Part<dim>::Shape>
  CouplingState<dim>::shapes_at(const Point<dim> &point,
                                const bool        with_gradients) const
  {
    const Parts<dim>                      &parts = get_distribution().parts;
    std::vector<typename Part<dim>::Shape> shapes;
    double                                 precedence = -HUGE_VAL;
    for (unsigned int s = 0; s < parts.size() && shapes.empty(); ++s)
      if (parts[s] && std::isfinite(point.norm_square()))
        for (auto &shape : shapes = parts[s]->shapes_at(point, with_gradients))
          {
            shape.dof += subdomains[s].first_index;
            precedence = -1. * s * communicator.size - communicator.rank;
          }
    // Several processes may have found a cell. Of the first subdomain, that of
    // the lowest rank counts.
    if (communicator.max(precedence) != precedence)
      shapes.clear();
    return communicator.gather(std::move(shapes));
  }

  template <int dim>
  void
  CouplingState<dim>::add_hanging_nodes(const IndexSet            &wanted,
                                        AffineConstraints<double> &lines) const
  {
    const auto &hanging_nodes = get_distribution().hanging_nodes;
    for (unsigned int s = 0; s < hanging_nodes.size(); ++s)
      for (const auto &line : hanging_nodes[s].get_lines())
        if (const unsigned int first = subdomains[s].first_index;
            wanted.is_element(first + line.index) &&
            !lines.is_constrained(first + line.index))
          {
            std::vector<std::pair<types::global_dof_index, double>> entries;
            for (const auto &[column, value] : line.entries)
              entries.emplace_back(first + column, value);
            add_constraint(lines, first + line.index, entries, 0);
          }
    for (const Subdomain<dim> &subdomain : subdomains)
      if (subdomain.tree)
        subdomain.tree->add_constraints(subdomain.first_index, wanted, lines);
  }

  template class CouplingState<2>;
  template class CouplingState<3>;
} // namespace dealii::Wavelets::internal
