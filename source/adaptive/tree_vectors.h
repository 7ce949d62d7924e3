#ifndef dealii_wavelets_adaptive_tree_vectors_h
#define dealii_wavelets_adaptive_tree_vectors_h

#include <deal.II/base/symmetric_tensor.h>

#include "adaptive/hat_tree.h"
#include "lac/sparse_rows.h"

// Operations on the vectors of a HatTree, in place and in linear time.

namespace dealii::Wavelets::internal
{
  /** T: from coefficients to values. */
  void
  to_values(const HatTree &tree, Vector<double> &vector);

  /** Its inverse. Only the values at active nodes are read. */
  void
  to_coefficients(const HatTree &tree, Vector<double> &vector);

  /** Its transpose. Only the entries of active nodes are of use afterwards. */
  void
  to_wavelet_loads(const HatTree &tree, Vector<double> &vector);

  /** Interpolate the values at inactive nodes. */
  void
  distribute(const HatTree &tree, Vector<double> &values);

  /** The transpose of that. */
  void
  condense(const HatTree &tree, Vector<double> &loads);

  /** Interpolate the values at the nodes that are new at a depth. */
  void
  prolongate_values(const HatTree &tree, unsigned int depth, double *values);

  /** The transpose of that. It leaves the entries of those nodes of no use. */
  void
  restrict_loads(const HatTree &tree, unsigned int depth, double *loads);

  /** For T as a matrix: add half of a parent's row to the row being built. */
  void
  add_half_of_row(unsigned int row, SparseRows &matrix);

  /** Clear the nodes that another process owns. */
  void
  keep_owned(const HatTree &tree, Vector<double> &vector);

  /**
   * Give each node the mean of the values that the processes have summed up,
   * `counts[node]` of them here, and then distribute().
   */
  void
  average_over_processes(const HatTree      &tree,
                         std::vector<double> counts,
                         Vector<double>     &values);

  /** The value of a cell's bilinear function at a vertex of a child. */
  constexpr double
  child_weight(const unsigned int child,
               const unsigned int vertex,
               const unsigned int function)
  {
    const unsigned int x = child % 2 + vertex % 2;
    const unsigned int y = child / 2 + vertex / 2;
    return (function % 2 == 0 ? 2 - x : x) * (function / 2 == 0 ? 2 - y : y) /
           4.;
  }

  /** The four bilinear functions of a cell, at a point. */
  struct Bilinears
  {
    Bilinears(const BoundingBox<2> &box, const Point<2> &point)
    {
      const auto &[lower, upper] = box.get_boundary_points();
      const Tensor<1, 2> h       = upper - lower;
      // Distances to both ends keep their accuracy in a sliver.
      const double x[2] = {(upper[0] - point[0]) / h[0],
                           (point[0] - lower[0]) / h[0]};
      const double y[2] = {(upper[1] - point[1]) / h[1],
                           (point[1] - lower[1]) / h[1]};
      for (unsigned int v = 0; v < 4; ++v)
        {
          values[v]       = x[v % 2] * y[v / 2];
          gradients[v][0] = (v % 2 == 0 ? -1 : 1) * y[v / 2] / h[0];
          gradients[v][1] = (v / 2 == 0 ? -1 : 1) * x[v % 2] / h[1];
        }
    }

    /** The value and the gradient of a component of a vector of values. */
    std::pair<double, Tensor<1, 2>>
    evaluate(const HatTree        &tree,
             const HatTree::Cell  &cell,
             const Vector<double> &vector,
             const unsigned int    component) const
    {
      std::pair<double, Tensor<1, 2>> sums;
      for (unsigned int v = 0; v < 4; ++v)
        {
          const double entry =
            vector[cell.nodes[v] * tree.grid.n_components + component];
          sums.first += entry * values[v];
          sums.second += entry * gradients[v];
        }
      return sums;
    }

    SymmetricTensor<2, 2>
    strain(const HatTree        &tree,
           const HatTree::Cell  &cell,
           const Vector<double> &vector) const
    {
      Tensor<2, 2> rows;
      for (unsigned int c = 0; c < 2; ++c)
        rows[c] = evaluate(tree, cell, vector, c).second;
      return symmetrize(rows);
    }

    std::array<double, 4>       values;
    std::array<Tensor<1, 2>, 4> gradients;
  };
} // namespace dealii::Wavelets::internal

#endif
