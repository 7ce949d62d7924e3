#include <deal.II/lac/lapack_full_matrix.h>

#include <boost/pending/disjoint_sets.hpp>

#include "problems/anchors.h"
#include "solvers/rounding.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * Collects where a connected group of subdomains is held, and finds the
     * rigid motions that vanish at all those places.
     */
    template <int dim>
    class Grip
    {
    public:
      explicit Grip(const std::vector<RigidMotion<dim>> &basis)
        : basis(basis)
        , gram(basis.size())
      {}

      /**
       * Hold a component at a point, or its difference to that at another
       * point.
       */
      void
      hold(const unsigned int               component,
           const Point<dim>                &point,
           const std::optional<Point<dim>> &other = std::nullopt)
      {
        std::vector<double> values;
        for (const RigidMotion<dim> &motion : basis)
          values.push_back(motion.value(point, component) -
                           (other ? motion.value(*other, component) : 0));
        for (unsigned int i = 0; i < values.size(); ++i)
          for (unsigned int j = 0; j < values.size(); ++j)
            gram(i, j) += values[i] * values[j];
      }

      /** Hold a component everywhere, as a reaction term does. */
      void
      hold(const unsigned int component)
      {
        const RigidMotion<dim> &last = basis.back();
        hold(component, last.centre);
        for (unsigned int d = 0; d < dim && last.spin.norm() > 0; ++d)
          hold(component,
               last.centre + Point<dim>::unit_vector(d) / last.spin.norm());
      }

      std::vector<RigidMotion<dim>>
      free_motions()
      {
        gram.compute_svd();
        std::vector<RigidMotion<dim>> motions;
        for (unsigned int k = 0; k < basis.size(); ++k)
          if (gram.singular_value(k) <= 1e-13 * gram.singular_value(0))
            {
              RigidMotion<dim> &motion = motions.emplace_back(basis[0]);
              motion.shift[0]          = 0;
              for (unsigned int i = 0; i < basis.size(); ++i)
                {
                  const double weight = gram.get_svd_vt()(k, i);
                  motion.spin += weight * basis[i].spin;
                  if (i < motion.shift.size())
                    motion.shift[i] = weight;
                }
            }
        return motions;
      }

    private:
      const std::vector<RigidMotion<dim>> &basis;
      LAPACKFullMatrix<double>             gram;
    };

    /**
     * Hold a component where a piece's boundary has Dirichlet values or a Robin
     * term.
     */
    template <int dim>
    void
    hold_on_boundary(const CouplingState<dim> &state,
                     const WeakForm<dim>      &form,
                     const unsigned int        piece,
                     const unsigned int        c,
                     Grip<dim>                &grip)
    {
      const Discretisation<dim> &discretisation = state.get_discretisation();
      const Subdomain<dim>      &subdomain =
        state.subdomains[discretisation.pieces[piece].subdomain];
      IndexSet dofs(state.n_dofs);
      dofs.add_range(subdomain.first_index,
                     subdomain.first_index + subdomain.n_dofs);
      for (const types::boundary_id id :
           discretisation.pieces[piece].boundary_ids)
        if (const bool is_fixed = is_dirichlet(form, id, c);
            is_fixed || !form.condition(id).robin.is_zero())
          discretisation.for_each_boundary_cell(
            id, dofs, [&](const auto &cell) {
              for (const Point<dim> &point : cell.points)
                if (cell.piece == piece &&
                    (is_fixed || form.condition(id).robin(point, c) > 0))
                  grip.hold(c, point);
            });
    }

    /**
     * For each piece and component, the energy of the constant one on the
     * boundary.
     */
    template <int dim>
    std::vector<double>
    boundary_energies(const CouplingState<dim> &state,
                      const WeakForm<dim>      &form)
    {
      const auto         &pieces = state.get_discretisation().pieces;
      const unsigned int  n      = form.n_components;
      std::vector<double> energies(pieces.size() * n);
      for (unsigned int k = 0; k < energies.size(); ++k)
        for (const types::boundary_id id : pieces[k / n].boundary_ids)
          if (is_dirichlet(form, id, k % n))
            energies[k] = std::numeric_limits<double>::infinity();
      const IndexSet owned =
        state.get_distribution().collect_dofs(state.subdomains,
                                              &Part<dim>::owned);
      const bool needs_robin =
        std::count(energies.begin(), energies.end(), 0.) > 0;
      state.communicator.together([&] {
        for (unsigned int c = 0; c < n && needs_robin; ++c)
          for (const auto &[id, condition] : form.conditions)
            for (const auto &[piece, terms] :
                 state.get_discretisation(c).boundary_mass(id,
                                                           condition.robin,
                                                           owned))
              for (const auto &term : terms)
                energies[piece * n + c] +=
                  term.row == term.column ? term.value : 0;
      });
      state.communicator.sum(energies);
      return energies;
    }

    /** What a motion does, for a message. */
    template <int dim>
    std::string
    describe_freedom(const std::vector<RigidMotion<dim>> &motions,
                     const bool                           is_solid)
    {
      if (motions[0].n_components == 1)
        return "any constant could be added";
      for (unsigned int c = 0; c < motions[0].n_components; ++c)
        {
          // The motions are orthonormal, so this is one if they span the
          // translation.
          double share = 0;
          for (const RigidMotion<dim> &motion : motions)
            share += motion.shift[c] * motion.shift[c];
          if (share > 1 - 1e-9)
            return is_solid && c < dim ?
                     sentence("it can move along ", "xyz"[c]) :
                     sentence("any constant could be added to component ", c);
        }
      return "it can rotate";
    }
  } // namespace

  template <int dim>
  std::vector<RigidMotion<dim>>
  RigidMotion<dim>::basis(const CouplingState<dim> &state,
                          const WeakForm<dim>      &form)
  {
    const BoundingBox<dim> &box = state.get_discretisation().bounding_box;
    RigidMotion             none(form.n_components);
    none.centre = box.center();
    std::vector<RigidMotion> motions(form.n_components, none);
    for (unsigned int c = 0; c < form.n_components; ++c)
      motions[c].shift[c] = 1;
    for (unsigned int i = 0; i < dim && form.ignores_rotations(); ++i)
      for (unsigned int j = 0; j < i; ++j)
        {
          Tensor<2, dim> &spin = motions.emplace_back(none).spin;
          spin[i][j]           = 1 / box.center().distance(box.vertex(0));
          spin[j][i]           = -spin[i][j];
        }
    return motions;
  }

  template <int dim>
  Anchors<dim>
  find_anchors(const CouplingState<dim>  &state,
               const WeakForm<dim>       &form,
               const std::vector<double> &reactions)
  {
    const Discretisation<dim> &discretisation = state.get_discretisation();
    const auto                &pieces         = discretisation.pieces;
    const unsigned int         n              = form.n_components;
    const unsigned int         exterior       = pieces.size();
    boost::disjoint_sets_with_storage<> connected(exterior + 1);
    for (const auto &sides : discretisation.interfaces)
      connected.union_set(sides[0].piece, sides[1].piece);
    std::vector<unsigned int> n_pieces(state.subdomains.size());
    for (unsigned int p = 0; p < pieces.size(); ++p)
      {
        ++n_pieces[pieces[p].subdomain];
        if (pieces[p].boundary_ids.count(attached_id) > 0)
          connected.union_set(p, exterior);
      }
    std::map<std::size_t, std::vector<unsigned int>> groups;
    for (unsigned int p = 0; p < pieces.size(); ++p)
      groups[connected.find_set(p)].push_back(p);

    const std::vector<double> energies = boundary_energies(state, form);
    const std::vector<RigidMotion<dim>> basis =
      RigidMotion<dim>::basis(state, form);
    const bool   is_solid = basis.size() > n;
    Anchors<dim> anchors;
    for (const auto &[group, members] : groups)
      {
        Grip<dim>           grip(basis);
        std::vector<double> known(n);
        for (const unsigned int p : members)
          for (unsigned int c = 0, s = pieces[p].subdomain; c < n; ++c)
            {
              // How the reaction is shared between the pieces of one mesh is
              // not known.
              known[c] += energies[p * n + c] +
                          (n_pieces[s] == 1 ? reactions[s * n + c] : 0);
              const auto clamps = [&](const types::boundary_id id) {
                return is_dirichlet(form, id, 0) && is_dirichlet(form, id, 1) &&
                       is_dirichlet(form, id, dim - 1);
              };
              if (reactions[s * n + c] > 0 ||
                  (energies[p * n + c] > 0 &&
                   (!is_solid || c >= dim ||
                    std::any_of(pieces[p].boundary_ids.begin(),
                                pieces[p].boundary_ids.end(),
                                clamps))))
                grip.hold(c);
              else if (energies[p * n + c] > 0)
                hold_on_boundary(state, form, p, c, grip);
              for (const auto &[piece, period] : discretisation.periods)
                if (piece == p)
                  grip.hold(c, pieces[p].position, pieces[p].position + period);
            }

        anchors.free_motions = grip.free_motions();
        if (anchors.free_motions.empty())
          anchors.weakest =
            std::min(anchors.weakest,
                     *std::min_element(known.begin(), known.end()));
        else if (group == connected.find_set(exterior))
          {
            anchors.is_floating =
              !OpenBoundary<dim>::of(state)->holds_constants;
            anchors.free_motions.clear();
          }
        else
          AssertThrow(form.mean_value && groups.size() == 1,
                      ExcInvalidInput(
                        "Nothing fixes the solution on ",
                        state.subdomains[pieces[members[0]].subdomain].name,
                        " near ",
                        describe(pieces[members[0]].position),
                        ": ",
                        describe_freedom(anchors.free_motions, is_solid),
                        ". Give it, or a subdomain that it touches, ",
                        is_solid ?
                          "supports that hold it" :
                          "a Dirichlet or Robin part or a reaction term",
                        groups.size() == 1 ? ", or give a mean value." : "."));
      }
    AssertThrow(
      !form.mean_value || !anchors.free_motions.empty(),
      ExcInvalidInput("A mean value is given, but ",
                      anchors.is_floating ?
                        "the value zero at infinity fixes" :
                        "Dirichlet values, a Robin term or a reaction fix",
                      " the solution already. Leave the mean value out."));
    return anchors;
  }

  double
  guess_rounding_error(const ConstrainedSystem  &system,
                       const SubdomainOperators &operators,
                       const double              weakest_anchor,
                       const double              exterior_coefficient)
  {
    // Each row adds a spurious reaction of epsilon times its diagonal. In the
    // worst case all of that flows through the weakest link.
    const std::vector<double> diagonal = system.diagonal();
    double                    trace    = 0;
    double                    n_rows   = 0;
    double                    weakest  = exterior_coefficient > 0 ?
                                           std::min(weakest_anchor, exterior_coefficient) :
                                           weakest_anchor;
    for (const ConstrainedSystem::Block &block : system.blocks)
      if (const auto [first, end] = block.own_rows; first < end)
        {
          double sum   = 0;
          double least = std::numeric_limits<double>::max();
          for (unsigned int i = block.offset + first; i < block.offset + end;
               ++i)
            {
              sum += diagonal[i];
              // A hanging node has an empty row.
              least = std::min(least, diagonal[i] > 0 ? diagonal[i] : least);
            }
          // Corners have smaller entries than the mean too, but much smaller
          // ones show a soft part.
          weakest = std::min(weakest,
                             operators[block.subdomain].character.conductance *
                               std::min(1., 30 * least * (end - first) / sum));
          trace += sum + exterior_coefficient * std::sqrt(end - first);
          n_rows += end - first;
          for (const auto &term : block.boundary_terms)
            trace += std::abs(term.value);
        }

    const Communicator &communicator = system.numbering->communicator;
    const double        ratio =
      communicator.sum(trace) * communicator.max(1 / weakest);
    return ratio > 1e3 * communicator.sum(n_rows) ? machine_epsilon * ratio : 0;
  }

  template class RigidMotion<2>;
  template class RigidMotion<3>;
  template Anchors<2>
  find_anchors(const CouplingState<2> &,
               const WeakForm<2> &,
               const std::vector<double> &);
  template Anchors<3>
  find_anchors(const CouplingState<3> &,
               const WeakForm<3> &,
               const std::vector<double> &);
} // namespace dealii::Wavelets::internal
