#include "adaptive/hat_grid.h"
#include "base/format.h"

namespace dealii::Wavelets::internal
{
  HatGrid::HatGrid(const BoundingBox<2>           &box,
                   const unsigned int              finest_level,
                   const HatSpace::AdditionalData &data)
    : HatSpace::AdditionalData(data)
    , box(box)
    , finest_level(finest_level)
    , processes(data.communicator)
  {
    coarsest_level = std::min(coarsest_level, finest_level);
    AssertThrow(communicator == MPI_COMM_SELF ||
                  Utilities::MPI::job_supports_mpi(),
                ExcInvalidInput(
                  "A communicator needs MPI. Create a "
                  "Utilities::MPI::MPI_InitFinalize at the start of main()."));
    AssertThrow(n_components >= 1 && n_components <= 8,
                ExcInvalidInput("A space of hat wavelets cannot have ",
                                n_components,
                                " components. Choose from 1 to 8."));
    const auto &[lower, upper] = box.get_boundary_points();
    for (unsigned int d = 0; d < 2; ++d)
      {
        const double length = upper[d] - lower[d];
        AssertThrow(std::isfinite(length) && length > 0,
                    ExcInvalidInput("The box ",
                                    describe(box.get_boundary_points()),
                                    " has no area. Give the lower corner "
                                    "first, and then the upper one."));
        const double n = repetitions[d] * std::exp2(finest_level);
        AssertThrow(n >= 1 && n <= std::exp2(24),
                    ExcInvalidInput("Level ",
                                    finest_level,
                                    " has ",
                                    n,
                                    " cells in a direction. Choose a level "
                                    "and repetitions that give 1 to 2^24."));
        AssertThrow(
          length / n > 1e-12 * std::abs(lower[d]),
          ExcInvalidInput("The cells of level ",
                          finest_level,
                          " in the box ",
                          describe(box.get_boundary_points()),
                          " are lost in rounding. Move it to the origin."));
      }
  }

  Point<2>
  HatGrid::point(const Position &position) const
  {
    const auto &[lower, upper] = box.get_boundary_points();
    Point<2> result            = upper;
    for (unsigned int d = 0; d < 2; ++d)
      if (const double n = n_cells(max_depth(), d); position[d] < n)
        result[d] = lower[d] + (upper[d] - lower[d]) * (position[d] / n);
    return result;
  }

  HatGrid::Position
  HatGrid::finest_cell(const Point<2> &point, const unsigned int corner) const
  {
    const Point<2> unit = box.real_to_unit(point);
    Position       result;
    for (unsigned int d = 0; d < 2; ++d)
      {
        const double n     = n_cells(max_depth(), d);
        const double nudge = (corner >> d) % 2 == 0 ? -1e-13 : 1e-13;
        result[d]          = static_cast<unsigned int>(
          std::clamp((unit[d] + nudge) * n, 0., n - 1));
      }
    return result;
  }

  bool
  HatGrid::contains(const Point<2> &point) const
  {
    const Point<2> unit = box.real_to_unit(point);
    return std::abs(unit[0] - 0.5) <= 0.5 + 1e-12 &&
           std::abs(unit[1] - 0.5) <= 0.5 + 1e-12;
  }
} // namespace dealii::Wavelets::internal
