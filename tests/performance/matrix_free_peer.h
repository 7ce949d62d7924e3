#ifndef dealii_wavelets_tests_performance_matrix_free_peer_h
#define dealii_wavelets_tests_performance_matrix_free_peer_h

// deal.II's matrix-free methods as its experts run them: with SIMD, the degrees
// 2 to 8, and a V-cycle in single precision as in step-37. Loads and errors are
// not timed.

#include <deal.II/base/function.h>
#include <deal.II/grid/tria.h>

#include "measurement.h"

namespace MatrixFreePeer
{
  using namespace dealii;

  /**
   * With one component this is diffusion. With `dim` of them it is elasticity
   * with the shear modulus one.
   */
  template <int dim, int n_components = 1>
  struct Problem
  {
    using Values    = Tensor<1, n_components>;
    using Gradients = std::array<Tensor<1, dim>, n_components>;

    /** Its uniform refinements are the levels. */
    std::function<void(Triangulation<dim> &)> make_mesh;
    const Function<dim>                      *load = nullptr;
    /**
     * Gets the solution at each quadrature point with the weight, and returns
     * that point's part of the squared error. It may be empty.
     */
    std::function<
      double(const Point<dim> &, const Values &, const Gradients &, double)>
      squared_error = {};
    /** On the boundary with the id 0. Null stands for zero. */
    const Function<dim> *boundary_values = nullptr;
    /** On the boundary with the id 1. */
    const Function<dim> *traction = nullptr;
    /** Entry d of a diagonal tensor. An empty function stands for one. */
    std::function<double(const Point<dim> &, unsigned int)> diffusion = {};
    double                                                  lambda    = 0;
    double                                                  tolerance = 1e-10;
  };

  /** The number of doubles in a vector register. */
  unsigned int
  n_lanes();

  /** Whether a number of cells leaves a small coarsest level. */
  inline bool
  is_good_size(unsigned int /*degree*/, const unsigned int n_cells)
  {
    return without_factors(n_cells, {2}) <= 7;
  }

  template <int dim>
  std::function<void(Triangulation<dim> &)>
  unit_cube(unsigned int n_cells);

  /** By conjugate gradients. Cells on a manifold are isoparametric. */
  template <int dim, int n_components>
  Measurement
  solve(const Problem<dim, n_components> &problem, unsigned int degree);

  /**
   * Stokes flow in the unit square between walls, with a discontinuous pressure
   * of one degree less. The solver is FGMRES with the block-triangular
   * preconditioner of step-56. The error is that of the velocity in L2.
   */
  template <int dim>
  Measurement
  solve_stokes(const Function<dim> &force,
               const Function<dim> &velocity,
               unsigned int         degree,
               unsigned int         n_cells,
               double               tolerance);
} // namespace MatrixFreePeer

#endif
