#ifndef dealii_wavelets_tests_performance_surface_peer_h
#define dealii_wavelets_tests_performance_surface_peer_h

// Galerkin's V on a surface with hmat-oss. It gets the library's own entries: a
// row or a column at a time with SIMD, and closed forms for close cells. One
// triangle of the matrix is assembled by adaptive cross approximation.

#include "hmatrix.h"
#include "measurement.h"
#include "solvers/krylov.h"
#include "surfaces/pair_integrals.h"
#include "surfaces/surface_matrices.h"

template <typename Number>
class SurfacePeer
{
public:
  explicit SurfacePeer(const dealii::Wavelets::SurfaceSpace &space)
    : cells(dealii::Wavelets::internal::SurfaceMesh::of(space).cells)
  {}

  /**
   * Replace a right-hand side by the solution, with conjugate gradients and
   * Jacobi's preconditioner, or for a tolerance of zero with Cholesky's
   * factors. The error is left to the caller.
   */
  Measurement
  solve(dealii::Vector<double> &values,
        const HMatrixOptions   &options,
        const double            tolerance)
  {
    using namespace dealii;
    const Timer           timer;
    std::vector<Point<3>> positions;
    for (const auto &cell : cells)
      positions.push_back(cell.centre);
    HMatrix<Number> matrix(positions, options, [this](auto &assembly) {
      assembly.user_context = this;
      assembly.prepare      = [](const int row,
                            const int n_rows,
                            const int column,
                            const int n_columns,
                            int      *order,
                            int *,
                            int *,
                            int *,
                            void              *self,
                            hmat_block_info_t *info) {
        info->user_data = static_cast<SurfacePeer *>(self)->prepare(
          order, row, n_rows, column, n_columns);
        info->release_user_data = [](void *) {};
      };
      assembly.block_compute = [](void     *self,
                                  const int row,
                                  const int n_rows,
                                  const int column,
                                  const int n_columns,
                                  void     *block) {
        static_cast<SurfacePeer *>(self)->compute(
          row, n_rows, column, n_columns, static_cast<double *>(block));
      };
    });
    Measurement     measurement{cells.size(), 0, timer.wall_time(), 0, 0};

    if (tolerance == 0)
      {
        std::vector<Number> side(values.begin(), values.end());
        matrix.solve(side, 1);
        std::copy(side.begin(), side.end(), values.begin());
      }
    else
      {
        Vector<double> jacobi(cells.size());
        for (unsigned int i = 0; i < cells.size(); ++i)
          jacobi[i] =
            1 /
            Wavelets::internal::integrate_pair(cells[i], cells[i], false)[0];
        const auto product = [&](Vector<double>       &dst,
                                 const Vector<double> &src) {
          const auto y = matrix * std::vector<Number>(src.begin(), src.end());
          std::copy(y.begin(), y.end(), dst.begin());
        };
        measurement.iterations = Wavelets::internal::solve_iteratively(
          {product,
           [&](Vector<double> &dst, const Vector<double> &src) {
             (dst = src).scale(jacobi);
           }},
          make_array_view(values),
          {tolerance, 1000});
      }
    measurement.solve_seconds = timer.wall_time() - measurement.setup_seconds;

    return measurement;
  }

private:
  /** hmat-oss works on one block at a time. */
  SurfacePeer *
  prepare(const int *order,
          const int  row,
          const int  n_rows,
          const int  column,
          const int  n_columns)
  {
    for (std::size_t i = sorted.size(); i < cells.size(); ++i)
      {
        sorted.push_back(&cells[order[i]]);
        areas.push_back(sorted[i]->area);
        for (const auto &point :
             dealii::Wavelets::internal::triangle_rule(false))
          points.add(sorted[i]->at(point.first));
        reach = std::max(reach,
                         dealii::Wavelets::internal::coarse_clearance *
                           sorted[i]->radius);
        centres.push_back(sorted[i]->centre);
      }
    starts         = {row, column};
    const auto box = [&](const int first, const int n) {
      return dealii::BoundingBox<3>(
               dealii::ArrayView<const dealii::Point<3>>(&centres[first], n))
        .get_boundary_points();
    };
    const auto [a, b] = std::pair(box(row, n_rows), box(column, n_columns));
    double square     = 0;
    for (unsigned int d = 0; d < 3; ++d)
      square += std::pow(
        std::max({0., a.first[d] - b.second[d], b.first[d] - a.second[d]}), 2);
    has_close_cells = square <= reach * reach;
    return this;
  }

  /** The block is stored by columns, and has doubles in either precision. */
  void
  compute(const int row,
          const int n_rows,
          const int column,
          const int n_columns,
          double   *block)
  {
    using namespace dealii::Wavelets::internal;
    // The longer side gets the vectors.
    const auto [i0, m, k0, n] =
      n_rows == 1 ?
        std::tuple(starts.first + row, 1, starts.second + column, n_columns) :
        std::tuple(starts.second + column,
                   n_columns,
                   starts.first + row,
                   n_rows);
    const auto from = [&](const std::size_t cell) {
      return simd::Coordinates{{&points.points[0][3 * cell],
                                &points.points[1][3 * cell],
                                &points.points[2][3 * cell]}};
    };
    double *const values = simd::room_in(buffer, 9UL * n);
    for (std::ptrdiff_t i = i0; i < i0 + m; ++i, block += n)
      {
        simd::chord_products(values, from(i), 3, from(k0), 3UL * n, {});
        simd::inverse_powers(values,
                             9UL * n,
                             1,
                             areas[i] / (36 * dealii::numbers::PI));
        for (std::ptrdiff_t q = 0; q < 3L * n; ++q)
          values[q] += values[3L * n + q] + values[6L * n + q];
        for (std::ptrdiff_t k = 0; k < n; ++k)
          block[k] = areas[k0 + k] *
                     (values[3 * k] + values[3 * k + 1] + values[3 * k + 2]);
        for (int k = 0; k < n && has_close_cells; ++k)
          if (const double square = centres[i].distance_square(centres[k0 + k]);
              square <= reach * reach &&
              square <=
                std::pow(coarse_clearance *
                           std::max(sorted[i]->radius, sorted[k0 + k]->radius),
                         2))
            block[k] = integrate_pair(*sorted[i], *sorted[k0 + k], false)[0];
      }
  }

  const std::vector<dealii::Wavelets::internal::Triangle> &cells;
  /** The cells in the order of the cluster tree. */
  std::vector<const dealii::Wavelets::internal::Triangle *> sorted;
  std::vector<dealii::Point<3>>                             centres;
  std::vector<double>                                       areas;
  dealii::Wavelets::internal::PointSources<3>               points;
  double                                                    reach = 0;

  std::pair<int, int>                      starts;
  bool                                     has_close_cells = false;
  dealii::Wavelets::internal::simd::Buffer buffer;
};

#endif
