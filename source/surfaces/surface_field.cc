#include <numeric>

#include "parallel/threads.h"
#include "surfaces/surface_field.h"

namespace dealii::Wavelets::internal
{
  SurfaceField::SurfaceField(SurfaceSpace   space,
                             Vector<double> trace,
                             Vector<double> flux,
                             const double   wave_number)
    : space(std::move(space))
    , trace(std::move(trace))
    , flux(std::move(flux))
    , kernels(wave_number)
  {}

  Barycentric
  SurfaceField::corner_values(const Triangle    &cell,
                              const unsigned int part) const
  {
    Barycentric values{};
    for (unsigned int k = 0; k < 3; ++k)
      values[k] =
        trace[part * mesh.vertices.size() + cell.vertices[k]] -
        constants[mesh.outsides[mesh.surface_of_vertex[cell.vertices[k]]]];
    return values;
  }

  void
  SurfaceField::prepare() const
  {
    std::call_once(is_prepared, [this] {
      constants.resize(mesh.outsides.size());
      for (unsigned int v = 0; v < mesh.vertices.size() && n_parts == 1; ++v)
        constants[mesh.outsides[mesh.surface_of_vertex[v]]] = trace[v];

      // The tree keeps cells whole, but each point of the rule has its own
      // strength.
      const TriangleRule &rule      = triangle_rule(mesh.cells.size() < 1000);
      SourceFunctions<3>  points    = as_sources(mesh, rule, 6, false);
      ClusterTree<3>      of_points = tree.emplace(
        points, ClusterTree<3>::AdditionalData{32, 4, kernels.wave_number});
      of_points.order.clear();
      for (const unsigned int i : tree->order)
        for (unsigned int q = 0; q < rule.size(); ++q)
          of_points.order.push_back(i * rule.size() + q);
      for (auto &cluster : of_points.clusters)
        {
          cluster.begin *= rule.size();
          cluster.end *= rule.size();
        }
      points.strengths = SparseRows::identity(points.sources.size());

      Vector<double> charges(n_parts * points.sources.size());
      Vector<double> dipoles(charges.size());
      double         largest = 0;
      for (std::size_t i = 0, k = 0; i < flux.size(); ++i)
        for (const auto &[shapes, weight] : rule)
          {
            const Triangle   &cell = mesh.cells[i % mesh.cells.size()];
            const Barycentric values =
              corner_values(cell, i / mesh.cells.size());
            const double value = std::inner_product(shapes.begin(),
                                                    shapes.end(),
                                                    values.begin(),
                                                    0.);
            charges[k]         = -weight * cell.area * flux[i];
            dipoles[k++]       = weight * cell.area * value;
            largest            = std::max(largest, std::abs(value));
          }
      const FarZone zone = kernels.far_zone(1e-5);
      fields.clear();
      fields.emplace_back(of_points, points, charges, zone);
      if (largest <= 1e-12 * trace.linfty_norm())
        return;
      for (const Triangle &cell : mesh.cells)
        for (unsigned int d = 0; d < 3; ++d)
          points.sources.directions[d].insert(
            points.sources.directions[d].end(), rule.size(), cell.normal()[d]);
      fields.emplace_back(of_points, points, dipoles, zone);
    });
  }

  void
  SurfaceField::add_exactly(const unsigned int i,
                            const Point<3>    &point,
                            DenseMatrix       &sums) const
  {
    const Triangle          &cell = mesh.cells[i];
    const Point<3>           x    = cell.local(point);
    simd::TrianglePotentials at{};
    for (unsigned int d = 0; d < 3; ++d)
      at.points[d][0] = x[d];
    simd::triangle_potentials(cell.plane, 1, at);
    const Point<2> along(at.field[0][0], at.field[1][0]);
    const double   angle = at.field[2][0];

    // The gradients of the solid angle, and of the integrals of 1 / r on the
    // edges.
    Tensor<1, 3>                of_angle;
    std::array<Tensor<1, 3>, 3> of_edges;
    for (unsigned int k = 0; k < 3 && sums.n() == 3 && fields.size() > 1; ++k)
      {
        const Tensor<1, 3> a      = cell.corners[k] - point;
        const Tensor<1, 3> b      = cell.corners[(k + 1) % 3] - point;
        const Tensor<1, 3> across = cross_product_3d(a, b);
        const double       norms  = a.norm() * b.norm();
        const double       q =
          a * b < 0 ? across.norm_square() / (norms - a * b) : norms + a * b;
        of_angle -= (a.norm() + b.norm()) / (norms * q) * across;
        of_edges[k] = cell.plane.lengths[k] / q * (a / a.norm() + b / b.norm());
      }

    for (unsigned int part = 0; part < n_parts; ++part)
      {
        const Barycentric values =
          fields.size() > 1 ? corner_values(cell, part) : Barycentric();
        const Tensor<1, 2> slope = (values[1] - values[0]) * cell.slope(1) +
                                   (values[2] - values[0]) * cell.slope(2);
        const double at_foot = values[0] + slope[0] * x[0] + slope[1] * x[1];
        const double sigma   = flux[part * mesh.cells.size() + i];
        if (sums.n() == 1)
          {
            sums(part, 0) += (at_foot * angle - x[2] * (slope * along) -
                              sigma * at.potential[0]) /
                             (4 * numbers::PI);
            continue;
          }
        Tensor<1, 3> gradient =
          at_foot * of_angle + (sigma * angle - slope * along) * cell.normal();
        for (unsigned int d = 0; d < 2; ++d)
          gradient += (slope[d] * angle + sigma * along[d]) * cell.axes[d];
        for (unsigned int k = 0; k < 3; ++k)
          gradient -= x[2] *
                      (slope[0] * cell.plane.normals[k][0] +
                       slope[1] * cell.plane.normals[k][1]) *
                      of_edges[k];
        for (unsigned int d = 0; d < 3; ++d)
          sums(part, d) += gradient[d] / (4 * numbers::PI);
      }
  }

  DenseMatrix
  SurfaceField::scattered(const Point<3> &point, const bool is_gradient) const
  {
    DenseMatrix sums(n_parts, is_gradient ? 3 : 1);
    if (const std::optional<unsigned int> i = mesh.cell_beside(point))
      {
        const Triangle &cell = mesh.cells[*i];
        for (unsigned int part = 0; part < n_parts; ++part)
          {
            Tensor<1, 3> gradient =
              flux[part * mesh.cells.size() + *i] * cell.normal();
            const double *const values =
              trace.begin() + part * mesh.vertices.size();
            for (unsigned int k = 0; k < 3; ++k)
              gradient +=
                values[cell.vertices[k]] * (cell.slope(k)[0] * cell.axes[0] +
                                            cell.slope(k)[1] * cell.axes[1]);
            for (unsigned int d = 0; d < sums.n(); ++d)
              sums(part, d) =
                is_gradient ?
                  gradient[d] :
                  values[cell.vertices[0]] +
                    gradient * (cell.closest_point(point) - cell.corners[0]);
          }
        return sums;
      }

    prepare();
    const auto at = is_gradient ? PointSources<3>::gradient_at(point) :
                                  PointSources<3>::charge_at(point);
    std::vector<unsigned int> leaves;
    for (const ClusterField<3> &field : fields)
      sums.add(1, field.far_part(kernels.parts[0], at, leaves));
    // The square of the distance to the nearest cell, and that one's radius.
    std::pair nearest(HUGE_VAL, 0.);
    for (const unsigned int c : leaves)
      for (const unsigned int i : tree->functions_of(c))
        {
          add_exactly(i, point, sums);
          nearest = std::min(nearest,
                             {point.distance_square(mesh.cells[i].centre),
                              mesh.cells[i].radius});
        }
    if (n_parts == 1)
      return sums;

    // The rule must not see the weak singularities of the remainder's
    // derivatives.
    const SurfaceKernel remainder(kernels.wave_number,
                                  SurfaceKernel::remainder,
                                  0.2 * nearest.second);
    for (const ClusterField<3> &field : fields)
      {
        sums.add(1, field.near_part(remainder, at, leaves));
        const DenseMatrix imaginary =
          field.evaluate(SurfaceKernel(kernels.wave_number,
                                       SurfaceKernel::imaginary,
                                       1e-3 * nearest.second),
                         at);
        for (unsigned int d = 0; d < sums.n(); ++d)
          {
            sums(0, d) -= imaginary(1, d);
            sums(1, d) += imaginary(0, d);
          }
      }
    return sums;
  }

  std::vector<std::complex<double>>
  SurfaceField::far_field(const std::vector<Tensor<1, 3>> &directions) const
  {
    const double k = kernels.wave_number;
    AssertThrow(k > 0,
                ExcInvalidInput("Only a wave has a far field. Use charges()."));
    // Far along d, the fundamental solution is exp(i k r) / r times
    // exp(-i k d . y) / (4 pi).
    const TriangleRule &rule =
      triangle_rule(directions.size() * mesh.cells.size() < 10000000);
    std::vector<std::complex<double>> sums(directions.size());
    parallel_for(
      directions.size(),
      20 * mesh.cells.size(),
      [&](const std::size_t begin, const std::size_t end) {
        std::vector<double> angles(end - begin);
        std::vector<double> cosines    = angles;
        std::vector<double> sines      = angles;
        const std::size_t   n_vertices = mesh.vertices.size();
        for (std::size_t i = 0; i < mesh.cells.size(); ++i)
          for (const auto &[shapes, weight] : rule)
            {
              const Triangle &cell   = mesh.cells[i];
              const double    factor = -weight * cell.area / (4 * numbers::PI);
              const std::complex<double> charge =
                factor * std::complex(flux[i], flux[mesh.cells.size() + i]);
              std::complex<double> dipole;
              for (unsigned int v = 0; v < 3; ++v)
                dipole += factor * k * shapes[v] *
                          std::complex(-trace[n_vertices + cell.vertices[v]],
                                       trace[cell.vertices[v]]);
              const Point<3> point = cell.at(shapes);
              for (std::size_t j = 0; j < angles.size(); ++j)
                angles[j] = -k * (directions[begin + j] * point);
              unit_phasors(cosines.data(), sines.data(), angles);
              for (std::size_t j = 0; j < angles.size(); ++j)
                sums[begin + j] +=
                  std::complex(cosines[j], sines[j]) *
                  (charge + directions[begin + j] * cell.normal() * dipole);
            }
      });
    return sums;
  }
} // namespace dealii::Wavelets::internal
