#include <dealii_wavelets/base/exceptions.h>
#include <dealii_wavelets/space/space.h>

#include "base/memory.h"
#include "basis/two_scale.h"
#include "space/wavelet_grid.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    /**
     * Version 2 appends the material id. Version 3 also appends the repetitions
     * to the integers, and the grading to the coordinates. A space is written
     * in the lowest version that can hold it.
     */
    constexpr unsigned int record_version = 3;

    template <int dim>
    std::vector<Point<dim>>
    interpolate_map(const Patch<dim> &patch, const WaveletGrid<dim> &grid)
    {
      std::vector<Point<dim>> points(grid.size());
      for (std::size_t i = 0; i < points.size(); ++i)
        points[i] = patch.unit_to_real(grid.greville_point(i));

      std::vector<double> coordinate(grid.size());
      for (unsigned int d = 0; d < dim; ++d)
        {
          for (std::size_t i = 0; i < points.size(); ++i)
            coordinate[i] = points[i][d];
          grid.interpolate(coordinate.data());
          for (std::size_t i = 0; i < points.size(); ++i)
            points[i][d] = coordinate[i];
        }
      return points;
    }

    template <int dim>
    BoundingBox<dim>
    unit_box()
    {
      Point<dim> upper;
      for (unsigned int d = 0; d < dim; ++d)
        upper[d] = 1;
      return BoundingBox<dim>(std::pair(Point<dim>(), upper));
    }
  } // namespace

  template <int dim>
  Space<dim>::Space(const Patch<dim>     &patch,
                    const Basis          &basis,
                    const unsigned int    level,
                    const AdditionalData &data)
    : Space(patch, basis, uniform_index<dim>(level), data)
  {}

  template <int dim>
  Space<dim>::Space()
    : Space(unit_box<dim>(), SplineBasis(), SplineBasis().coarsest_level())
  {}

  template <int dim>
  Space<dim>::Space(const Patch<dim>                    &patch,
                    const Basis                         &basis,
                    const std::array<unsigned int, dim> &levels,
                    const AdditionalData                &data)
    : patch(patch)
    , basis(basis)
    , levels(levels)
    , data(data)
  {
    AssertThrow(basis.order() >= 2,
                ExcInvalidInput("Splines of order 1 are discontinuous. A "
                                "wavelet subdomain needs an order from 2 to ",
                                SplineBasis::max_order,
                                "."));
    AssertThrow(
      data.n_components > 0,
      ExcInvalidInput(
        "A wavelet subdomain has 0 components. It needs at least one."));

    if (!patch.get_box())
      require_splines(basis, "A mapped patch");

    const AdditionalData plain;
    if (data.repetitions != plain.repetitions)
      require_splines(basis, "A number of repetitions");
    if (data.grading != plain.grading)
      require_splines(basis, "A grading");
    for (const double ratio : data.grading)
      AssertThrow(
        ratio >= 1 && ratio <= 1e6,
        ExcInvalidInput("A side has the grading ",
                        ratio,
                        ". Give a number from 1, for equal cells, to 1e6."));

    Index<dim> n_cells;
    double     size = data.n_components;
    for (unsigned int d = 0; d < dim; ++d)
      {
        n_cells[d] = checked_cells(basis, levels[d], data.repetitions[d]);
        size *= n_functions_on(basis, n_cells[d]);
      }
    const std::string name =
      "A wavelet subdomain of level " +
      std::to_string(*std::max_element(levels.begin(), levels.end()));
    require_memory(size * sizeof(double) * (patch.get_box() ? 1 : dim + 2),
                   name);
    AssertThrow(size < std::numeric_limits<unsigned int>::max(),
                ExcInvalidInput(name,
                                " has more unknowns than 32-bit indices can "
                                "number. Use a lower level."));

    std::array<Knots, dim> knots;
    for (unsigned int d = 0; d < dim; ++d)
      knots[d] =
        Knots(n_cells[d], {{data.grading[2 * d], data.grading[2 * d + 1]}});
    wavelet_grid  = std::make_shared<const WaveletGrid<dim>>(basis, knots);
    meshed_layers = {0, n_cells.back()};
    if (!patch.get_box())
      control_points = std::make_shared<const std::vector<Point<dim>>>(
        interpolate_map(patch, *wavelet_grid));
  }

  template <int dim>
  types::global_dof_index
  Space<dim>::n_dofs() const
  {
    return wavelet_grid->size() * data.n_components;
  }

  template <int dim>
  Point<dim>
  Space<dim>::control_point(const types::global_dof_index index) const
  {
    require_splines(basis, "A control point");
    AssertIndexRange(index, wavelet_grid->size());
    return control_points ?
             (*control_points)[index] :
             patch.unit_to_real(wavelet_grid->greville_point(index));
  }

  template <int dim>
  typename Space<dim>::Record
  Space<dim>::to_record() const
  {
    const AdditionalData plain;
    const unsigned int   version =
      data.repetitions != plain.repetitions || data.grading != plain.grading ?
          3 :
        data.material_id != 0 ? 2 :
                                1;
    Record record{{version,
                   dim,
                   basis.order(),
                   basis.family() == Family::spline ? basis.dual_order() : 0,
                   data.n_components},
                  {}};
    record.integers.insert(record.integers.end(), levels.begin(), levels.end());
    record.integers.insert(record.integers.end(),
                           data.boundary_ids.begin(),
                           data.boundary_ids.end());
    if (version >= 2)
      record.integers.push_back(data.material_id);
    const auto add = [&](const Point<dim> &point) {
      for (unsigned int d = 0; d < dim; ++d)
        record.coordinates.push_back(point[d]);
    };
    if (control_points)
      std::for_each(control_points->begin(), control_points->end(), add);
    else
      {
        add(patch.get_box()->get_boundary_points().first);
        add(patch.get_box()->get_boundary_points().second);
      }
    if (version >= 3)
      {
        record.integers.insert(record.integers.end(),
                               data.repetitions.begin(),
                               data.repetitions.end());
        record.coordinates.insert(record.coordinates.end(),
                                  data.grading.begin(),
                                  data.grading.end());
      }
    return record;
  }

  template <int dim>
  void
  Space<dim>::from_record(const Record &record)
  {
    const auto           &integers = record.integers;
    const ExcInvalidInput damaged(
      "A stored wavelet subdomain is damaged. Restore it from a copy.");
    AssertThrow(integers.size() >= 2, damaged);
    AssertThrow(integers[0] <= record_version,
                ExcInvalidInput("A stored wavelet subdomain has format ",
                                integers[0],
                                ", but this library reads only up to ",
                                record_version,
                                ". Use a newer release."));
    AssertThrow(integers[1] == dim,
                ExcInvalidInput("The stored wavelet subdomain has dimension ",
                                integers[1],
                                ". Load it into a Space<",
                                integers[1],
                                ">."));
    const std::size_t n_ratios = integers[0] < 3 ? 0 : 2 * dim;
    AssertThrow(integers.size() ==
                    (integers[0] < 2 ? 5 : 6) + 3 * dim + n_ratios / 2 &&
                  record.coordinates.size() > n_ratios,
                damaged);

    std::array<unsigned int, dim> stored_levels{};
    AdditionalData                stored_data;
    stored_data.n_components = integers[4];
    stored_data.material_id  = integers[0] < 2 ? 0 : integers[5 + 3 * dim];
    std::copy(integers.end() - n_ratios / 2,
              integers.end(),
              stored_data.repetitions.begin());
    std::copy(record.coordinates.end() - n_ratios,
              record.coordinates.end(),
              stored_data.grading.begin());
    std::copy_n(&integers[5], dim, stored_levels.begin());
    std::copy_n(&integers[5 + dim], 2 * dim, stored_data.boundary_ids.begin());
    Space result(unit_box<dim>(),
                 integers[3] > 0 ?
                   Basis(SplineBasis(integers[2], integers[3])) :
                   DaubechiesBasis(integers[2]),
                 stored_levels,
                 stored_data);

    const WaveletGrid<dim> grid(result);
    const auto             points = std::make_shared<std::vector<Point<dim>>>(
      (record.coordinates.size() - n_ratios) / dim);
    AssertThrow(points->size() == 2 || points->size() == grid.size(), damaged);
    for (std::size_t i = 0; i < points->size() * dim; ++i)
      (*points)[i / dim][i % dim] = record.coordinates[i];
    if (points->size() == 2)
      result.patch =
        BoundingBox<dim>(std::pair(points->front(), points->back()));
    else
      {
        AssertThrow(grid.has_splines(), damaged);
        result.control_points = points;
        result.patch = Patch<dim>([grid, points](const Point<dim> &unit_point) {
          return grid.evaluate(
            [&](const std::size_t i) { return (*points)[i]; }, unit_point);
        });
      }
    *this = result;
  }

  template class Space<1>;
  template class Space<2>;
  template class Space<3>;
} // namespace dealii::Wavelets
