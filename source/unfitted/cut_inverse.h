#ifndef dealii_wavelets_unfitted_cut_inverse_h
#define dealii_wavelets_unfitted_cut_inverse_h

#include "solvers/krylov.h"
#include "unfitted/cut_operator.h"

namespace dealii::Wavelets::internal
{
  /**
   * An exact or approximate inverse, in the users' numbering. It serves one
   * thread at a time.
   */
  class CutInverse
  {
  public:
    VectorOperator vmult;
  };

  /** A V-cycle for the stabilised form. */
  template <int dim>
  VectorOperator
  make_v_cycle(const std::shared_ptr<const CutOperator<dim>> &finest);

  /**
   * The inverse of the penalty-free form. Throws if that is nearly singular.
   */
  template <int dim>
  VectorOperator
  make_penalty_free_inverse(const CutOperator<dim> &matrix);

  /**
   * The one of these two that suits the form. Throws if the form's solutions
   * would be lost in rounding.
   */
  template <int dim>
  std::shared_ptr<const CutInverse>
  make_cut_inverse(const std::shared_ptr<const CutOperator<dim>> &matrix,
                   std::vector<std::string>                      &notes);

  /** Solve with that inverse, and return the most iterations of any solve. */
  template <int dim>
  unsigned int
  solve_cut_system(const CutOperator<dim>   &matrix,
                   const CutInverse         &inverse,
                   Vector<double>           &solution,
                   const Vector<double>     &rhs,
                   const SolverOptions      &options,
                   std::vector<std::string> &notes);
} // namespace dealii::Wavelets::internal

#endif
