#ifndef dealii_wavelets_problems_assembly_h
#define dealii_wavelets_problems_assembly_h

#include <dealii_wavelets/forms/form.h>
#include <dealii_wavelets/mortar/mortar_coupling.h>

#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

namespace dealii::Wavelets
{
  /**
   * Assemble a linear form on coupled subdomains, for a solver of your own. All
   * arguments but the first two are resized and overwritten.
   *
   * @code
   * Wavelets::assemble(coupling, form, constraints, pattern, matrix, rhs);
   * SparseDirectUMFPACK inverse;
   * inverse.initialize(matrix);
   * inverse.vmult(solution, rhs);
   * constraints.distribute(solution);
   * @endcode
   *
   * The constraints are those of interfaces, hanging nodes and Dirichlet
   * values. They are eliminated as by `distribute_local_to_global()`: a
   * constrained unknown keeps only a diagonal entry. The solution is that of
   * solve(), but nothing checks here that the form is regular. Throws for a
   * form with a mean value or nonlinear terms, and on several processes.
   */
  template <int dim>
  void
  assemble(const MortarCoupling<dim> &coupling,
           const Form<dim>           &form,
           AffineConstraints<double> &constraints,
           SparsityPattern           &pattern,
           SparseMatrix<double>      &matrix,
           Vector<double>            &rhs);

  /**
   * Assemble into Trilinos's classes, on any number of processes. Each gets the
   * rows of its MortarCoupling::locally_owned_dofs(). MPI must be initialised.
   * Collective.
   */
  template <int dim>
  void
  assemble(const MortarCoupling<dim>      &coupling,
           const Form<dim>                &form,
           AffineConstraints<double>      &constraints,
           TrilinosWrappers::SparseMatrix &matrix,
           TrilinosWrappers::MPI::Vector  &rhs);
} // namespace dealii::Wavelets

#endif
