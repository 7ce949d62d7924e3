#include <deal.II/base/quadrature_lib.h>

#include "base/checked_function.h"
#include "base/checks.h"
#include "surfaces/surface_field.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    std::shared_ptr<const SurfaceField>
    harmonic_field(const SurfaceSpace &space,
                   Vector<double>      trace,
                   Vector<double>      flux)
    {
      require_size(trace.size(), space.n_vertices());
      require_size(flux.size(), space.n_cells());
      return std::make_shared<SurfaceField>(space,
                                            std::move(trace),
                                            std::move(flux),
                                            0);
    }

    DenseMatrix
    checked_field(const SurfaceField &field,
                  const Point<3>     &point,
                  const unsigned int  component,
                  const bool          is_gradient)
    {
      require_component(component, field.n_parts);
      AssertThrow(
        std::isfinite(point.norm_square()),
        ExcInvalidInput(
          "The point ",
          describe(point),
          " is not finite. At infinity, the scattered field is zero."));
      return field.scattered(point, is_gradient);
    }
  } // namespace

  SurfaceSolution::SurfaceSolution(const SurfaceSpace &space,
                                   Vector<double>      trace,
                                   Vector<double>      flux)
    : SurfaceSolution(harmonic_field(space, std::move(trace), std::move(flux)))
  {}

  SurfaceSolution::SurfaceSolution(
    std::shared_ptr<const SurfaceField> new_field)
    : CompleteFunction<3>(new_field->n_parts)
    , field(std::move(new_field))
  {}

  double
  SurfaceSolution::value(const Point<3>    &point,
                         const unsigned int component) const
  {
    return checked_field(*field, point, component, false)(component, 0) +
           (field->incident ? field->incident->value(point, component) : 0);
  }

  Tensor<1, 3>
  SurfaceSolution::gradient(const Point<3>    &point,
                            const unsigned int component) const
  {
    const DenseMatrix all = checked_field(*field, point, component, true);
    const Point<3>    result(all(component, 0),
                          all(component, 1),
                          all(component, 2));
    return field->incident ?
             result + field->incident->gradient(point, component) :
             result;
  }

  const SurfaceSpace &
  SurfaceSolution::get_space() const
  {
    return field->space;
  }

  const Vector<double> &
  SurfaceSolution::get_trace() const
  {
    return field->total_trace;
  }

  const Vector<double> &
  SurfaceSolution::get_flux() const
  {
    return field->total_flux;
  }

  std::vector<double>
  SurfaceSolution::charges(const unsigned int component) const
  {
    require_component(component, n_components);
    const SurfaceMesh  &mesh = field->mesh;
    std::vector<double> result(mesh.outsides.size());
    for (std::size_t i = 0; i < mesh.cells.size(); ++i)
      result[mesh.surface_of_cell[i]] -=
        field->coefficient * mesh.cells[i].area *
        get_flux()[component * mesh.cells.size() + i];
    return result;
  }

  std::complex<double>
  SurfaceSolution::far_field(const Tensor<1, 3> &direction) const
  {
    AssertThrow(direction.norm() > 0 && std::isfinite(direction.norm()),
                ExcInvalidInput("The direction is ",
                                describe(Point<3>(direction)),
                                ". Give a finite vector other than zero."));
    return field->far_field({direction / direction.norm()})[0];
  }

  double
  SurfaceSolution::cross_section() const
  {
    // The squared pattern has harmonics up to about k times the diameter.
    double radius = 0;
    for (const Point<3> &vertex : field->mesh.vertices)
      radius = std::max(radius, vertex.distance(field->mesh.box.center()));
    const double size = field->kernels.wave_number * radius;
    AssertThrow(
      size < 1000 && size * size * get_space().n_cells() < 1e10,
      ExcInvalidInput(
        "The bodies are ",
        std::lround(size / numbers::PI),
        " wavelengths across, so the cross-section needs too many directions. "
        "Use the optical theorem, or integrate the far field yourself."));
    const QGauss<1>    heights(static_cast<unsigned int>(1.1 * size) + 8);
    const unsigned int n = 2 * heights.size();
    std::vector<Tensor<1, 3>> directions;
    for (const Point<1> &height : heights.get_points())
      for (unsigned int k = 0; k < n; ++k)
        {
          const double z = 2 * height[0] - 1;
          const auto   around =
            std::polar(std::sqrt(1 - z * z), 2 * numbers::PI * k / n);
          directions.push_back(Point<3>(around.real(), around.imag(), z));
        }
    double       sum = 0;
    unsigned int k   = 0;
    for (const std::complex<double> amplitude : field->far_field(directions))
      sum +=
        4 * numbers::PI / n * heights.weight(k++ / n) * std::norm(amplitude);
    return sum;
  }

  BoundaryErrors
  compute_errors(const SurfaceSolution &solution,
                 const Function<3>     &exact_solution)
  {
    const CheckedFunction<3> exact{&exact_solution, "Exact solution"};
    exact.require_components(solution.n_components);
    const SurfaceMesh &mesh = SurfaceMesh::of(solution.get_space());
    BoundaryErrors     errors;
    for (std::size_t i = 0; i < solution.get_flux().size(); ++i)
      {
        const unsigned int part = i / mesh.cells.size();
        const Triangle    &cell = mesh.cells[i % mesh.cells.size()];
        for (const auto &[shapes, weight] : triangle_rule(true))
          {
            // The gradient is along the cell's axes, by one-sided differences.
            const Point<3> point = cell.at(shapes);
            const double   step  = 1e-3 * cell.width();
            const double   value = exact(point, part);
            Tensor<1, 3>   gradient;
            for (unsigned int d = 0; d < 3; ++d)
              gradient[d] =
                (4 * exact(point + step * cell.axes[d], part) -
                 exact(point + 2 * step * cell.axes[d], part) - 3 * value) /
                (2 * step);
            const auto add = [&, weight = weight](const double        u,
                                                  const Tensor<1, 3> &slope,
                                                  Norms              &norms,
                                                  double             &flux) {
              norms.l2 += weight * cell.area * u * u;
              norms.h1 += weight * cell.area * (u * u + slope.norm_square());
              norms.max = std::max(norms.max, std::abs(u));
              flux += weight * cell.area * slope[2] * slope[2];
            };
            add(value, gradient, errors.function.exact, errors.exact_flux);
            double error = value;
            gradient[2] -= solution.get_flux()[i];
            for (unsigned int k = 0; k < 3; ++k)
              {
                const double at_corner =
                  solution.get_trace()[part * mesh.vertices.size() +
                                       cell.vertices[k]];
                error -= shapes[k] * at_corner;
                gradient -=
                  at_corner * Point<3>(cell.slope(k)[0], cell.slope(k)[1], 0);
              }
            add(error, gradient, errors.function.absolute, errors.flux);
          }
      }
    for (double *square : {&errors.function.absolute.l2,
                           &errors.function.absolute.h1,
                           &errors.function.exact.l2,
                           &errors.function.exact.h1,
                           &errors.flux,
                           &errors.exact_flux})
      *square = std::sqrt(*square);
    return errors;
  }
} // namespace dealii::Wavelets
