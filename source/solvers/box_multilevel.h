#ifndef dealii_wavelets_solvers_box_multilevel_h
#define dealii_wavelets_solvers_box_multilevel_h

#include <dealii_wavelets/solvers/solver_options.h>

#include <optional>

#include "lac/sparse_inverse.h"
#include "space/box_splines.h"

namespace dealii::Wavelets::internal
{
  /**
   * A V-cycle, or BPX, for the Laplacian plus a multiple of the mass matrix on
   * BoxSplines. It serves one thread at a time.
   *
   * Each level applies the inverse of c (x)_d (M_d + K_d / c), with c a little
   * above the eigenvalues that the next level can represent. That product is
   * larger than the matrix, and close to it on the rest, whatever the order.
   */
  template <int dim>
  class BoxMultilevel
  {
  public:
    BoxMultilevel(BoxSplines<dim> box, double shift, PreconditionerType type);

    void
    vmult(double *dst, const double *src) const
    {
      cycle(0, dst, src);
    }

  private:
    struct Level
    {
      std::size_t           size;
      KroneckerSum<dim>     matrix;
      KroneckerInverse<dim> smoother;
      /** To and from the next level. */
      TensorProduct<dim> restriction;
      TensorProduct<dim> prolongation;

      /** The first two belong to the next level. */
      mutable std::vector<double> coarse_rhs;
      mutable std::vector<double> coarse_solution;
      mutable std::vector<double> scratch;
    };

    void
    cycle(unsigned int level, double *u, const double *rhs) const;

    bool               is_additive;
    std::vector<Level> levels;
    /** Missing if the mass matrix dominates on the last level. */
    std::optional<SparseInverse> coarse_inverse;
    std::size_t                  coarse_size = 0;
  };
} // namespace dealii::Wavelets::internal

#endif
