#ifndef dealii_wavelets_potentials_given_field_h
#define dealii_wavelets_potentials_given_field_h

#include <dealii_wavelets/forms/field.h>

#include "potentials/boundary_elements.h"

namespace dealii::Wavelets::internal
{
  /**
   * A field that is given on and around the boundary. If it is real, its
   * imaginary part is zero. A user need not give its derivatives.
   */
  template <int dim>
  class GivenField
  {
  public:
    /** Throws unless it has a component, or for waves one or two. */
    GivenField(Field<dim>                   field,
               std::string                  name,
               const BoundaryElements<dim> &matrices);

    double
    value(const Point<dim> &point, unsigned int part) const;

    /** The derivative along a vector, by differences of fourth order. */
    double
    derivative(const Point<dim>     &point,
               const Tensor<1, dim> &direction,
               unsigned int          part) const;

    Tensor<1, dim>
    gradient(const Point<dim> &point, unsigned int part) const;

    SymmetricTensor<2, dim>
    hessian(const Point<dim> &point, unsigned int part) const;

    /** Throws unless it solves the operators' equation at the boundary. */
    void
    require_solution(const BoundaryElements<dim> &matrices) const;

  private:
    Field<dim>  field;
    std::string name;
    /** The distance within which it should be smooth. */
    double scale;
  };
} // namespace dealii::Wavelets::internal

#endif
