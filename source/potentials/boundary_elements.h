#ifndef dealii_wavelets_potentials_boundary_elements_h
#define dealii_wavelets_potentials_boundary_elements_h

#include <deal.II/base/point.h>

#include "potentials/boundary_equation.h"

namespace dealii::Wavelets::internal
{
  /** What messages call a closed part of the boundary. */
  template <int dim>
  constexpr const char *body_name = dim == 2 ? "curve" : "surface";
  template <int dim>
  constexpr const char *capital_body_name = dim == 2 ? "Curve " : "Surface ";

  /** A quadrature point on a closed curve or surface, which is called a body.
   */
  template <int dim>
  struct BoundaryPoint
  {
    unsigned int body;
    Point<dim>   point;
    /** The outer normal, times the measure that the weight leaves out. */
    Tensor<1, dim> normal;
  };

  /** A function of such a point, and of a part. */
  template <int dim>
  using BoundaryFunction =
    std::function<double(const BoundaryPoint<dim> &, unsigned int)>;

  /** The matrices, with what data need to know of the boundary. */
  template <int dim>
  class BoundaryElements : public BoundaryMatrices
  {
  public:
    struct Body
    {
      /** A few points all over it. */
      std::vector<BoundaryPoint<dim>> samples;
      /** About the length of a way around it. */
      double size;
      /** For the wall of a cavity, the outside of its solid. Otherwise itself.
       */
      unsigned int outside;
    };

    /** The body of an entry in the first part of a trace. */
    virtual unsigned int
    body_of_node(unsigned int node) const = 0;

    virtual unsigned int
    body_of_cell(unsigned int cell) const = 0;

    virtual TraceData
    project(const BoundaryFunction<dim> &function) const = 0;

    /** Turn the integrals of a function against the hats into its projection.
     */
    virtual void
    apply_inverse_mass(Vector<double> &values) const = 0;

    /** The values on the cells of the flux that has these integrals. */
    virtual Vector<double>
    cell_means(const Vector<double> &integrals) const = 0;

    /** The flux that best stands for a given one. */
    virtual Vector<double>
    project_flux(const BoundaryFunction<dim> &function) const
    {
      return from_cells(cell_means(project(function).integrals));
    }

    /** The matrices must outlive the equation. */
    virtual std::unique_ptr<BoundaryEquation>
    make_equation(const std::vector<BodyCondition> &conditions) const = 0;

    std::vector<Body> bodies;
    /** A row for each body, with a flux on it that has the integral one. */
    SparseRows unit_fluxes;

  protected:
    using BoundaryMatrices::BoundaryMatrices;
  };
} // namespace dealii::Wavelets::internal

#endif
