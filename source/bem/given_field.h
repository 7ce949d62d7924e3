#ifndef dealii_wavelets_bem_given_field_h
#define dealii_wavelets_bem_given_field_h

#include <dealii_wavelets/forms/field.h>

#include "bem/boundary_matrices.h"

namespace dealii::Wavelets::internal
{
  /**
   * A field that is given on and around the curves. If it is real, its
   * imaginary part is zero. A user need not give its derivatives.
   */
  class GivenField
  {
  public:
    /** Throws unless it has a component, or for waves one or two. */
    GivenField(Field<2>                field,
               std::string             name,
               const BoundaryMatrices &matrices);

    double
    value(const Point<2> &point, unsigned int part) const;

    /** The derivative along a vector, by differences of fourth order. */
    double
    derivative(const Point<2>     &point,
               const Tensor<1, 2> &direction,
               unsigned int        part) const;

    Tensor<1, 2>
    gradient(const Point<2> &point, unsigned int part) const;

    SymmetricTensor<2, 2>
    hessian(const Point<2> &point, unsigned int part) const;

    /** Throws unless it solves the operators' equation at the curves. */
    void
    require_solution(const BoundaryMatrices &matrices) const;

  private:
    Field<2>    field;
    std::string name;
    /** The distance within which it should be smooth. */
    double scale;
  };
} // namespace dealii::Wavelets::internal

#endif
