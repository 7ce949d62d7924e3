#include <dealii_wavelets/problems/assembly.h>

#include <numeric>

#include "lac/matrix_export.h"
#include "problems/subsystem.h"
#include "problems/user_vectors.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    template <int dim>
    class Assembly
    {
    public:
      Assembly(const MortarCoupling<dim> &coupling, const Form<dim> &form)
        : problem(CouplingState<dim>::of(coupling),
                  checked(coupling, WeakForm<dim>(form)))
        , system(*problem.system)
        , lifting(problem.zero_vector())
        , indices(system.size())
      {
        problem.distribute(lifting, problem.boundary_values());
        for (const auto &[index, position, length] :
             system.numbering->owned_runs)
          std::iota(&indices[position], &indices[position] + length, index);
        system.numbering->exchange.update(indices.data());
      }

      /** The rows that this process owns, in the coupling's numbering. */
      SparseRows
      rows() const
      {
        const Subsystem           whole(system, index_range(0, system.size()));
        const Communicator       &communicator = problem.state->communicator;
        std::vector<unsigned int> free(whole.n_owned);
        double                    trace = 0;
        for (unsigned int
               k     = 0,
               first = communicator.offsets(whole.n_owned)[communicator.rank];
             k < whole.n_owned;
             ++k)
          {
            free[k] = index_at(whole.free[k]);
            trace += std::abs(whole.matrix.el(k, first + k));
          }
        const std::vector<unsigned int> all_free = communicator.gather(free);
        trace                                    = communicator.sum(trace);

        SparseRows   result(problem.state->n_dofs);
        unsigned int k = 0;
        for (const auto i : system.numbering->owned)
          {
            if (k < free.size() && free[k] == i)
              for (const auto &[column, value] : whole.matrix.row(k++))
                result.add(all_free[column], value);
            else
              result.add(i, trace > 0 ? trace / all_free.size() : 1);
            result.finish_row();
          }
        return result;
      }

      /** Fill in the right-hand side, which has its size already. */
      template <typename VectorType>
      void
      write_right_hand_side(VectorType &rhs) const
      {
        SystemVector values = problem.zero_vector();
        system.multiply(values.begin(), lifting.begin());
        values.sadd(-1, problem.loads());
        system.condense(values.begin());
        copy_to_user(*problem.state, values.begin(), rhs);
        rhs.compress(VectorOperation::insert);
      }

      /** Write a line for each constrained unknown that this process stores. */
      void
      write_constraints(AffineConstraints<double> &constraints) const
      {
        const CouplingState<dim>            &state = *problem.state;
        std::vector<types::global_dof_index> stored(indices.begin(),
                                                    indices.end());
        std::sort(stored.begin(), stored.end());
        IndexSet lines(state.n_dofs);
        lines.add_indices(stored.begin(), stored.end());
        constraints.clear();
        if (!state.communicator.is_serial())
          reinit_constraints(constraints, system.numbering->owned, lines);
        else
          constraints.reinit();

        std::vector<std::pair<types::global_dof_index, double>> entries;
        const auto [slaves, weights] = system.constraints.matrix(system.size());
        for (unsigned int k = 0; k < slaves.size(); ++k)
          {
            entries.clear();
            for (const auto &[position, weight] : weights.row(k))
              entries.emplace_back(index_at(position), weight);
            add_constraint(constraints, index_at(slaves[k]), entries, 0);
          }
        state.add_hanging_nodes(lines, constraints);

        std::vector<double> is_free(system.size(), 1.);
        system.zero_fixed(is_free.data());
        system.numbering->exchange.update(is_free.data());
        for (unsigned int i = 0; i < is_free.size(); ++i)
          if (is_free[i] == 0 && !constraints.is_constrained(index_at(i)))
            add_constraint(constraints,
                           index_at(i),
                           {},
                           lifting.local_element(i));
        constraints.close();
      }

    private:
      static const WeakForm<dim> &
      checked(const MortarCoupling<dim> &coupling, const WeakForm<dim> &form)
      {
        const auto state = CouplingState<dim>::of(coupling);
        require_fitting_form(*state, form);
        const auto *open = OpenBoundary<dim>::of(*state);
        AssertThrow(
          open == nullptr || open->term(*state) == nullptr,
          ExcInvalidInput(
            "The exterior would make the matrix dense. Assemble on "
            "get_interior(), and add the ExteriorCoupling as an operator."));
        AssertThrow(!form.mean_value,
                    ExcInvalidInput(
                      "A mean value would make the matrix dense. Leave it out, "
                      "or use solve() or a MortarSystem."));
        return form.require_linear("An assembled matrix");
      }

      unsigned int
      index_at(const unsigned int position) const
      {
        return static_cast<unsigned int>(indices[position]);
      }

      const DiscreteForm<dim>  problem;
      const ConstrainedSystem &system;
      SystemVector             lifting;
      /** The coupling's number of each stored unknown. */
      std::vector<double> indices;
    };
  } // namespace

  template <int dim>
  void
  assemble(const MortarCoupling<dim> &coupling,
           const Form<dim>           &form,
           AffineConstraints<double> &constraints,
           SparsityPattern           &pattern,
           SparseMatrix<double>      &matrix,
           Vector<double>            &rhs)
  {
    AssertThrow(CouplingState<dim>::of(coupling)->communicator.is_serial(),
                ExcInvalidInput(
                  "The coupling has several processes, but a SparseMatrix is "
                  "serial. Assemble into Trilinos's matrix."));
    const Assembly<dim> assembly(coupling, form);
    Vector<double>      values(coupling.n_dofs());
    assembly.write_right_hand_side(values);
    export_matrix(assembly.rows(), pattern, matrix);
    assembly.write_constraints(constraints);
    rhs.swap(values);
  }

  template <int dim>
  void
  assemble(const MortarCoupling<dim>      &coupling,
           const Form<dim>                &form,
           AffineConstraints<double>      &constraints,
           TrilinosWrappers::SparseMatrix &matrix,
           TrilinosWrappers::MPI::Vector  &rhs)
  {
    AssertThrow(Utilities::MPI::job_supports_mpi(),
                ExcInvalidInput(
                  "Trilinos needs MPI. Create a "
                  "Utilities::MPI::MPI_InitFinalize at the start of main()."));
    const Assembly<dim> assembly(coupling, form);
    const MPI_Comm      communicator =
      CouplingState<dim>::of(coupling)->communicator.original;
    TrilinosWrappers::MPI::Vector values(coupling.locally_owned_dofs(),
                                         communicator);
    assembly.write_right_hand_side(values);
    export_matrix(assembly.rows(),
                  coupling.locally_owned_dofs(),
                  communicator,
                  matrix);
    assembly.write_constraints(constraints);
    rhs.reinit(values);
    rhs = values;
  }

#define INSTANTIATE(dim)                                   \
  template void assemble(const MortarCoupling<dim> &,      \
                         const Form<dim> &,                \
                         AffineConstraints<double> &,      \
                         SparsityPattern &,                \
                         SparseMatrix<double> &,           \
                         Vector<double> &);                \
  template void assemble(const MortarCoupling<dim> &,      \
                         const Form<dim> &,                \
                         AffineConstraints<double> &,      \
                         TrilinosWrappers::SparseMatrix &, \
                         TrilinosWrappers::MPI::Vector &)
  INSTANTIATE(2);
  INSTANTIATE(3);
#undef INSTANTIATE
} // namespace dealii::Wavelets
