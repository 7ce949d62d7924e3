#ifndef dealii_wavelets_tests_performance_elastic_block_h
#define dealii_wavelets_tests_performance_elastic_block_h

// The cube [-1/2, 1/2]^3 with a spherical hole: an exact displacement, and
// meshes of the whole or of its middle.

#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/manifold_lib.h>

#include "../tests.h"
#include "measurement.h"

namespace Block
{
  constexpr double             radius  = 0.025;
  constexpr double             middle  = 0.0625;
  constexpr types::boundary_id hole_id = 1;
  /** Lamé's constants for E = 2.6 and nu = 0.3. */
  constexpr double lambda = 1.5;
  constexpr double mu     = 1;

  /** The amplitudes a and wave vectors k of the terms a sin(k . x + 1). */
  const std::array<std::array<Tensor<1, 3>, 2>, 2> waves = {
    {{{Tensor<1, 3>({0.025, 0.01, -0.015}), Tensor<1, 3>({24., 18., 12.})}},
     {{Tensor<1, 3>({-0.01, 0.025, 0.015}), Tensor<1, 3>({-14., 16., 24.})}}}};

  /**
   * The waves, and the field radius^3 x / |x|^3 of a pressure in the hole,
   * whose strain there is about twice that of a wave.
   */
  inline Tensor<1, 3>
  displacement(const Point<3> &x)
  {
    Tensor<1, 3> u = std::pow(radius / x.norm(), 3) * x;
    for (const auto &[a, k] : waves)
      u += a * std::sin(k * x + 1);
    return u;
  }

  inline SymmetricTensor<2, 3>
  stress_of(const Tensor<2, 3> &gradient)
  {
    return 2 * mu * symmetrize(gradient) +
           lambda * trace(gradient) * unit_symmetric_tensor<3>();
  }

  inline SymmetricTensor<2, 3>
  stress(const Point<3> &x)
  {
    Tensor<2, 3> gradient = std::pow(radius / x.norm(), 3) *
                            (Tensor<2, 3>(unit_symmetric_tensor<3>()) -
                             3 / x.square() * outer_product(x, x));
    for (const auto &[a, k] : waves)
      gradient += outer_product(a, k) * std::cos(k * x + 1);
    return stress_of(gradient);
  }

  inline Tensor<1, 3>
  load(const Point<3> &x)
  {
    Tensor<1, 3> f;
    for (const auto &[a, k] : waves)
      f +=
        (mu * (k * k) * a + (lambda + mu) * (a * k) * k) * std::sin(k * x + 1);
    return f;
  }

  inline Tensor<1, 3>
  traction(const Point<3> &x)
  {
    return stress(x) * Tensor<1, 3>(-x / x.norm());
  }

  /** The energy density of a stress's error, times 4 mu. */
  inline double
  squared_error(const Point<3> &x, const SymmetricTensor<2, 3> &computed)
  {
    const SymmetricTensor<2, 3> error = computed - stress(x);
    return error * error -
           lambda / (3 * lambda + 2 * mu) * trace(error) * trace(error);
  }

  /**
   * A side of the middle cube has n x n hexahedra, which shrink towards the
   * hole. Between it and each outer side are `n_outer` layers, or nothing.
   */
  inline void
  make_hexahedra(Triangulation<3>  &mesh,
                 const unsigned int n,
                 const unsigned int n_outer)
  {
    std::vector<Point<3>>    vertices;
    std::vector<CellData<3>> cells;
    const auto               add_cell = [&](const auto &corner) {
      CellData<3> &cell = cells.emplace_back();
      for (unsigned int v = 0; v < 8; ++v)
        {
          cell.vertices[v] = vertices.size();
          vertices.push_back(corner(v % 2, v / 2 % 2, v / 4));
        }
    };

    const auto n_layers = static_cast<unsigned int>(std::lround(0.8 * n));
    for (unsigned int side = 0; side < 6; ++side)
      for (unsigned int c = 0; c < n * n * n_layers; ++c)
        add_cell([&](const unsigned int i,
                     const unsigned int j,
                     const unsigned int k) {
          const double       sign  = side < 3 ? 1 : -1;
          const unsigned int row   = c / n % n + j;
          const unsigned int layer = c / (n * n) + k;
          Point<3>           end;
          end[side % 3]       = sign * middle * (2. * (c % n + i) / n - 1);
          end[(side + 1) % 3] = middle * (2. * row / n - 1);
          end[(side + 2) % 3] = sign * middle;
          return end * std::pow(radius / end.norm(), 1 - 1. * layer / n_layers);
        });

    std::vector<double> lines;
    for (unsigned int i = 0; i < n_outer; ++i)
      lines.push_back(-0.5 + (0.5 - middle) * i / n_outer);
    for (unsigned int i = 0; i <= n; ++i)
      lines.push_back(middle * (2. * i / n - 1));
    for (unsigned int i = n_outer; i-- > 0;)
      lines.push_back(-lines[i]);
    const unsigned int m = lines.size() - 1;
    for (unsigned int c = 0; c < m * m * m; ++c)
      if (const unsigned int x = c % m, y = c / m % m, z = c / (m * m);
          std::min({x, y, z}) < n_outer || std::max({x, y, z}) >= n_outer + n)
        add_cell([&](const unsigned int i,
                     const unsigned int j,
                     const unsigned int k) {
          return Point<3>(lines[x + i], lines[y + j], lines[z + k]);
        });

    SubCellData               no_faces;
    std::vector<unsigned int> all;
    GridTools::delete_duplicated_vertices(vertices, cells, no_faces, all, 1e-9);
    GridTools::consistently_order_cells(cells);
    mesh.create_triangulation(vertices, cells, no_faces);
    for (const auto &face : mesh.active_face_iterators())
      if (face->at_boundary() && face->center().norm() < radius)
        {
          face->set_boundary_id(hole_id);
          face->set_all_manifold_ids(hole_id);
        }
    mesh.set_manifold(hole_id, SphericalManifold<3>());
  }

} // namespace Block

#endif
