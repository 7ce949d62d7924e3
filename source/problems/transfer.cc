#include <dealii_wavelets/problems/solution_function.h>

#include "base/callable_function.h"
#include "problems/transfer.h"
#include "problems/user_vectors.h"
#include "space/mesh_cell.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** Complete the coefficients that the parts have set. Collective. */
    template <int dim>
    void
    fill_in_ghosts_and_hanging_nodes(const CouplingState<dim> &state,
                                     std::vector<double>      &values)
    {
      state.get_numbering().exchange.update(values.data());
      for_each_part(state.get_distribution().parts,
                    [&](unsigned int,
                        const Part<dim>  &part,
                        const std::size_t offset) {
                      part.distribute(&values[offset]);
                    });
    }

    /**
     * A function's values at the nodes of this process's part of a mesh of
     * another coupling. Collective.
     */
    template <int dim>
    std::vector<double>
    values_for_mesh(const CoupledFunction<dim> &function,
                    const CouplingState<dim>   &target,
                    const unsigned int          s)
    {
      const auto             &part = target.get_distribution().parts[s];
      const std::size_t       n    = part ? part->stored.n_elements() : 0;
      std::vector<Point<dim>> points;
      std::vector<Point<dim>> beside;
      // For each unknown that lies on a cell, its point and its component.
      std::vector<std::optional<std::pair<unsigned int, unsigned int>>> nodes(
        n);
      if (part)
        {
          const Subdomain<dim>     &mesh = target.subdomains[s];
          const FiniteElement<dim> &fe   = mesh.dof_handler->get_fe();
          MeshCell<dim>             cell(*mesh.mapping,
                             *mesh.dof_handler,
                             part->stored,
                             {fe.get_unit_support_points(),
                                          std::vector<double>(fe.n_dofs_per_cell(), 1.)});
          cell.for_each_cell([&](CellValues<dim> &) {
            for (unsigned int i = 0; i < cell.positions.size(); ++i)
              if (auto &node = nodes[cell.positions[i]]; !node)
                {
                  if (const Point<dim> &point = cell.points[i];
                      points.empty() || point != points.back() ||
                      cell.component_of(i) == 0)
                    {
                      points.push_back(point);
                      beside.push_back(point +
                                       1e-4 * (cell.cell->center() - point));
                    }
                  node.emplace(points.size() - 1, cell.component_of(i));
                }
          });
        }

      const Communicator &communicator = target.communicator;
      const unsigned int  first =
        communicator.offsets(points.size())[communicator.rank];
      points            = communicator.gather(std::move(points));
      const auto states = function.evaluate_together(
        points, false, s, communicator.gather(std::move(beside)));
      for (std::size_t i = 0; i < points.size(); ++i)
        AssertThrow(states[i],
                    ExcInvalidInput("The point ",
                                    describe(points[i]),
                                    " of the new ",
                                    target.subdomains[s].name,
                                    " is outside the old one. Transfer only "
                                    "between meshes of one shape."));
      std::vector<double> values(n);
      for (std::size_t i = 0; i < n; ++i)
        if (const auto &node = nodes[i])
          values[i] = states[first + node->first]->values[node->second];
      return values;
    }

    /** One component on a finer or coarser grid of the same patch. */
    template <int dim>
    void
    transfer_between_grids(const WaveletGrid<dim> &from,
                           const double           *old,
                           const WaveletGrid<dim> &to,
                           double                 *values)
    {
      to.prolongation_and_restriction(from).first.vmult(values, old);
      // Where there is no two-scale relation, those are values at the Greville
      // points.
      for (unsigned int d = 0; d < dim; ++d)
        if (!to.keeps_or_halves(from, d))
          BandedSolver(to.splines(d).collocation_matrix())
            .solve(values, product(to.extents, d), to.size());
    }

    /**
     * Set the coefficients of a part of a wavelet subdomain, from all those of
     * another one.
     */
    template <int dim>
    void
    transfer_splines(const Subdomain<dim>      &from,
                     const std::vector<double> &old,
                     const Subdomain<dim>      &to,
                     const Part<dim>           &part,
                     const bool                 has_same_map,
                     double                    *values)
    {
      const auto &box      = from.space->get_patch().get_box();
      const bool  is_alike = (has_same_map || from.space == to.space ||
                             (box && box == to.space->get_patch().get_box())) &&
                            from.space->get_basis() == to.space->get_basis();
      const unsigned int n = from.n_components;
      if (is_alike && from.tree && to.tree &&
          from.tree->levels[0].extents() == to.tree->levels[0].extents())
        {
          for (std::size_t c = 0; c < n; ++c)
            to.tree->transfer_from(*from.tree,
                                   &old[c * from.tree->size()],
                                   values + c * to.tree->size());
          return;
        }

      bool has_matrices = is_alike && from.grid && to.grid;
      for (unsigned int d = 0; d < dim && has_matrices; ++d)
        has_matrices =
          to.grid->has_splines() || to.grid->keeps_or_halves(*from.grid, d);
      if (has_matrices)
        {
          std::vector<double> whole(to.n_dofs);
          for (std::size_t c = 0; c < n; ++c)
            transfer_between_grids(*from.grid,
                                   &old[c * from.grid->size()],
                                   *to.grid,
                                   &whole[c * to.grid->size()]);
          for (const auto i : part.stored)
            *values++ = whole[i];
          return;
        }

      const auto                  source = from.tree ?
                                             make_tree_part(from) :
                                             make_slab_part(from,
                                           {*from.grid,
                                                             {0, from.grid->cells.back()},
                                                             {0, from.grid->size()}});
      const CallableFunction<dim> function(
        n, [&](const Point<dim> &point, const unsigned int c) {
          const auto shapes = source->shapes_at(point, false);
          AssertThrow(!shapes.empty(),
                      ExcInvalidInput("The point ",
                                      describe(point),
                                      " of the new ",
                                      to.name,
                                      " is outside the old one. Transfer only "
                                      "between subdomains of one shape."));
          double sum = 0;
          for (const auto &shape : shapes)
            sum += shape.component == c ? shape.value * old[shape.dof] : 0;
          return sum;
        });
      part.interpolate({&function, "The interpolated function"}, values);
    }
  } // namespace

  template <int dim>
  std::vector<double>
  transfer_function(const CoupledFunction<dim> &function,
                    const CouplingState<dim>   &target,
                    const bool                  has_same_maps)
  {
    const CouplingState<dim> &source = function.state;
    AssertThrow(source.n_components() == target.n_components() &&
                  source.subdomains.size() == target.subdomains.size() &&
                  source.get_distribution().hanging_nodes.size() ==
                    target.get_distribution().hanging_nodes.size() &&
                  source.communicator.size == target.communicator.size,
                ExcInvalidInput(
                  "A transfer needs as many meshes, wavelet subdomains, "
                  "components and processes in both couplings. For others, "
                  "interpolate a SolutionFunction."));

    // Every process gets a whole spline, since interpolation is not local.
    std::vector<std::vector<double>> known(source.subdomains.size());
    for (unsigned int s = 0; s < known.size(); ++s)
      known[s] = source.subdomains[s].space != nullptr ?
                   function.gather(s) :
                   values_for_mesh(function, target, s);

    std::vector<double> values(target.get_numbering().size());
    target.communicator.together([&] {
      for_each_part(target.get_distribution().parts,
                    [&](const unsigned int s,
                        const Part<dim>   &part,
                        const std::size_t  offset) {
                      if (source.subdomains[s].space != nullptr)
                        transfer_splines(source.subdomains[s],
                                         known[s],
                                         target.subdomains[s],
                                         part,
                                         has_same_maps,
                                         &values[offset]);
                      else
                        std::copy(known[s].begin(),
                                  known[s].end(),
                                  &values[offset]);
                    });
    });
    fill_in_ghosts_and_hanging_nodes(target, values);
    return values;
  }

  template decltype(transfer_function<2>) transfer_function<2>;
  template decltype(transfer_function<3>) transfer_function<3>;
} // namespace dealii::Wavelets::internal

namespace dealii::Wavelets
{
  using namespace internal;

  template <int dim, typename VectorType>
  void
  interpolate(const MortarCoupling<dim> &coupling,
              const Function<dim>       &function,
              VectorType                &coefficients)
  {
    const auto state = CouplingState<dim>::of(coupling);
    require_kind(*state, coefficients);
    std::vector<double> values(state->get_numbering().size());
    state->communicator.together([&] {
      for_each_part(state->get_distribution().parts,
                    [&](unsigned int,
                        const Part<dim>  &part,
                        const std::size_t offset) {
                      part.interpolate({&function, "The interpolated function"},
                                       &values[offset]);
                    });
    });
    fill_in_ghosts_and_hanging_nodes(*state, values);
    assign_to_user(*state, values.data(), coefficients);
  }

  template <int dim, typename VectorType>
  void
  transfer(const MortarCoupling<dim> &from,
           const VectorType          &coefficients,
           const MortarCoupling<dim> &to,
           VectorType                &result)
  {
    const auto target = CouplingState<dim>::of(to);
    require_kind(*target, result);
    assign_to_user(
      *target,
      transfer_function<dim>({from, coefficients}, *target, false).data(),
      result);
  }

  // NOLINTBEGIN(bugprone-macro-parentheses)
#define INSTANTIATE(dim, VectorType)                     \
  template void interpolate(const MortarCoupling<dim> &, \
                            const Function<dim> &,       \
                            VectorType &);               \
  template void transfer(const MortarCoupling<dim> &,    \
                         const VectorType &,             \
                         const MortarCoupling<dim> &,    \
                         VectorType &)
  // NOLINTEND(bugprone-macro-parentheses)
  INSTANTIATE(2, Vector<double>);
  INSTANTIATE(3, Vector<double>);
  INSTANTIATE(2, DistributedVector);
  INSTANTIATE(3, DistributedVector);
#undef INSTANTIATE
} // namespace dealii::Wavelets
