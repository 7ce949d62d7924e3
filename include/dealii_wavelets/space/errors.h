#ifndef dealii_wavelets_space_errors_h
#define dealii_wavelets_space_errors_h

#include <dealii_wavelets/base/compatibility.h>
#include <dealii_wavelets/space/space.h>

#include <deal.II/base/function.h>
#include <deal.II/lac/vector.h>

namespace dealii::Wavelets
{
  /** The norms of a function. On several subdomains, H1 is the broken norm. */
  struct Norms
  {
    /** The L2 norm. */
    double l2 = 0;
    /** The full H1 norm. */
    double h1 = 0;
    /** The largest absolute value at the points that were sampled. */
    double max = 0;

    /** Extend the norms to a further subdomain. */
    Norms &
    operator+=(const Norms &other);
  };

  /** The norms of an error, and of the exact solution to relate them to. */
  struct Errors
  {
    /** The norms of the difference. */
    Norms absolute;
    /** The norms of the exact solution. */
    Norms exact;

    /** Their quotients, or the absolute norms if the exact solution is zero. */
    Norms
    relative() const;

    /** Extend the errors to a further subdomain. */
    Errors &
    operator+=(const Errors &other);
  };

  /**
   * The error on a wavelet subdomain. The gradient of the exact solution is
   * obtained from its values, cell by cell, so it need not be implemented. The
   * error of Daubechies functions is rough, so its norms are right to a few per
   * cent only.
   */
  template <int dim>
  Errors
  compute_errors(const Space<dim>     &space,
                 const Vector<double> &coefficients,
                 const Function<dim>  &exact_solution);

  /** The same for a finite element function on a mesh. */
  template <int dim>
  Errors
  compute_errors(const Mapping<dim, dim>    &mapping,
                 const DoFHandler<dim, dim> &dof_handler,
                 const Vector<double>       &solution,
                 const Function<dim>        &exact_solution);
} // namespace dealii::Wavelets

#endif
