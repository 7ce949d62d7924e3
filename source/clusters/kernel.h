#ifndef dealii_wavelets_clusters_kernel_h
#define dealii_wavelets_clusters_kernel_h

#include <deal.II/base/array_view.h>
#include <deal.II/base/point.h>

#include "lac/small_matrix.h"
#include "lac/sparse_rows.h"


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
    static PointSources
    charge_at(const Point<dim> &point)
    {
      PointSources result;
      result.add(point);
      return result;
    }

    /** A dipole along each axis. */
    static PointSources
    gradient_at(const Point<dim> &point)
    {
      PointSources result;
      for (unsigned int d = 0; d < dim; ++d)
        result.add(point, Point<dim>::unit_vector(d));
      return result;
    }

    unsigned int
    size() const
    {
      return points[0].size();
    }

    bool
    are_dipoles() const
    {
      return !directions[0].empty();
    }

    Point<dim>
    point(const unsigned int k) const
    {
      Point<dim> result;
      for (unsigned int d = 0; d < dim; ++d)
        result[d] = points[d][k];
      return result;
    }

    void
    add(const Point<dim> &point)
    {
      for (unsigned int d = 0; d < dim; ++d)
        points[d].push_back(point[d]);
    }

    void
    add(const Point<dim> &point, const Tensor<1, dim> &direction)
    {
      add(point);
      for (unsigned int d = 0; d < dim; ++d)
        directions[d].push_back(direction[d]);
    }

    /** Append some sources of another list. */
    void
    append(const PointSources &other, const std::vector<unsigned int> &chosen);

    /** An array for each coordinate. */
    std::array<std::vector<double>, dim> points;
    std::array<std::vector<double>, dim> directions;
  };

  /** Boundary elements as a quadrature rule sees them. */
  template <int dim>
  struct SourceFunctions
  {
    PointSources<dim> sources;
    /** A row for each function, with its strength in each source. */
    SparseRows strengths;
    /**
     * The norm of each function, in L2 or with a weight, and the measure of its
     * share of the boundary.
     */
    std::vector<double> norms;
    std::vector<double> measures;
    /**
     * For each source, the distance within which the rule is too coarse. This
     * is empty for a continuous kernel.
     */
    std::vector<double> clearances;
    /** For each function, the narrowest width of its cells, if they have one.
     */
    std::vector<double> widths;
    /** With those, the integral of the normal over its share of the boundary.
     */
    std::vector<Tensor<1, dim>> normals;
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
