#ifndef dealii_wavelets_operators_diffusion_operator_h
#define dealii_wavelets_operators_diffusion_operator_h

#include <dealii_wavelets/space/space.h>

#include <deal.II/base/function.h>
#include <deal.II/lac/vector.h>

namespace dealii::Wavelets
{
  namespace internal
  {
    class LocalOperator;
  }

  /**
   * The Galerkin matrix of \f$-\nabla\cdot(a\nabla u) + c u\f$ on a scalar
   * wavelet subdomain with natural boundary conditions, applied without a mesh
   * or a matrix.
   *
   * On a box with constant coefficients it is a few one-dimensional
   * convolutions. Otherwise it uses sum factorisation with `order` Gauss points
   * per cell and direction. It works in SolverCG and `linear_operator()`.
   * MortarSystem adds boundary conditions and further subdomains.
   */
  template <int dim>
  class DiffusionOperator : public internal::Observable
  {
  public:
    /** The coefficients. They are used only during construction. */
    struct AdditionalData
    {
      /** \f$a > 0\f$; null stands for one. */
      const Function<dim> *coefficient = nullptr;
      /** \f$c \ge 0\f$; null stands for zero. */
      const Function<dim> *reaction = nullptr;
    };

    /** Throws if a coefficient has the wrong sign somewhere. */
    explicit DiffusionOperator(const Space<dim>     &space,
                               const AdditionalData &data = AdditionalData());

    /** The number of rows. */
    types::global_dof_index
    m() const;

    /** The number of columns. */
    types::global_dof_index
    n() const;

    /** Multiply. The vectors must be different ones, of size m(). */
    void
    vmult(Vector<double> &dst, const Vector<double> &src) const;

    /** The same, since the matrix is symmetric. */
    void
    Tvmult(Vector<double> &dst, const Vector<double> &src) const;

  private:
    std::shared_ptr<const internal::LocalOperator> implementation;
  };
} // namespace dealii::Wavelets

#endif
