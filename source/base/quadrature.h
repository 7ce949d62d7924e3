#ifndef dealii_wavelets_base_quadrature_h
#define dealii_wavelets_base_quadrature_h

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/grid/reference_cell.h>

namespace dealii::Wavelets::internal
{
  /**
   * A rule of degree 2 n - 1 on a mesh's cells. QGaussSimplex would be empty
   * from n = 5 on.
   */
  template <int dim, typename Element>
  Quadrature<dim>
  gauss_quadrature(const Element &fe, const unsigned int n)
  {
    if (fe.reference_cell().is_hyper_cube())
      return QGauss<dim>(n);
    return QWitherdenVincentSimplex<dim>(n);
  }
} // namespace dealii::Wavelets::internal

#endif
