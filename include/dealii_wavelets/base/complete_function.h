#ifndef dealii_wavelets_base_complete_function_h
#define dealii_wavelets_base_complete_function_h

#include <dealii_wavelets/base/exceptions.h>

#include <deal.II/base/function.h>
#include <deal.II/base/symmetric_tensor.h>
#include <deal.II/lac/vector.h>

namespace dealii::Wavelets::internal
{
  /**
   * The base of the Functions that the library hands out. In a Release build,
   * deal.II returns zero for a derivative that a Function lacks. Here the
   * Laplacians follow from hessian(), which throws unless it is overridden.
   * `Base` or the derived class must provide gradient().
   */
  template <int dim, typename Base = Function<dim>>
  class CompleteFunction : public Base
  {
  public:
    using Base::Base;

    /** Throws. */
    SymmetricTensor<2, dim>
    hessian(const Point<dim> &, unsigned int = 0) const override
    {
      throw ExcInvalidInput("This function has no second derivatives. Take "
                            "differences of its values.");
    }

    /** The trace of hessian(). */
    double
    laplacian(const Point<dim>  &point,
              const unsigned int component = 0) const override
    {
      return trace(this->hessian(point, component));
    }

    /** The Laplacian of each component. */
    void
    vector_laplacian(const Point<dim> &point,
                     Vector<double>   &values) const override
    {
      for (unsigned int c = 0; c < this->n_components; ++c)
        values[c] = laplacian(point, c);
    }
  };
} // namespace dealii::Wavelets::internal

#endif
