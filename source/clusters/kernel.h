#ifndef dealii_wavelets_clusters_kernel_h
#define dealii_wavelets_clusters_kernel_h

#include <deal.II/base/array_view.h>
#include <deal.II/base/point.h>

#include "lac/small_matrix.h"

namespace dealii::Wavelets::internal
{
  using DenseMatrix = SmallMatrix<double>;

  /** A real function g of the distance r between two points. */
  class RadialKernel
  {
  public:
    virtual ~RadialKernel() = default;

    /**
     * Replace each squared distance by (1/r d/dr)^order g. The order is at most
     * 2.
     */
    virtual void
    evaluate(unsigned int order, const ArrayView<double> &values) const = 0;
  };

  /** Unit charges at points, or if there are directions, unit dipoles. */
  template <int dim>
  struct PointSources
  {
    unsigned int
    size() const
    {
      return points.size();
    }

    /** Append source k of another list. */
    void
    append(const PointSources &other, const unsigned int k)
    {
      points.push_back(other.points[k]);
      if (!other.directions.empty())
        directions.push_back(other.directions[k]);
    }

    std::vector<Point<dim>>     points;
    std::vector<Tensor<1, dim>> directions = {};
  };

  /**
   * The kernel between all pairs of two lists. For a dipole, it is
   * differentiated along the direction.
   */
  template <int dim>
  DenseMatrix
  interactions(const RadialKernel      &kernel,
               const PointSources<dim> &rows,
               const PointSources<dim> &columns);
} // namespace dealii::Wavelets::internal

#endif
