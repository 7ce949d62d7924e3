#ifndef dealii_wavelets_adaptive_hat_grid_h
#define dealii_wavelets_adaptive_hat_grid_h

#include <dealii_wavelets/adaptive/hat_space.h>

#include <cstdint>

#include "parallel/communicator.h"

namespace dealii::Wavelets::internal
{
  /** A bit for each component. */
  using Components = std::uint8_t;

  inline bool
  has(const Components components, const unsigned int component)
  {
    return ((components >> component) & 1U) != 0;
  }

  /** The nested grids of a HatSpace. A depth counts from the coarsest. */
  struct HatGrid : HatSpace::AdditionalData
  {
    /** A point of the finest grid. */
    using Position = std::array<unsigned int, 2>;

    /** A cell of any depth, whether or not a tree has it. */
    struct Square
    {
      /** Children are numbered as in deal.II. */
      Square
      child(const unsigned int which) const
      {
        return {{{corner[0] + which % 2 * width / 2,
                  corner[1] + which / 2 * width / 2}},
                width / 2};
      }

      /** Unique among the cells of all depths. */
      std::pair<std::uint64_t, unsigned int>
      name() const
      {
        return {key(corner), width};
      }

      Position corner;
      /** In cells of the finest grid. */
      unsigned int width;
    };

    /** Throws if the arguments make no grid. */
    HatGrid(const BoundingBox<2>           &box,
            unsigned int                    finest_level,
            const HatSpace::AdditionalData &data);

    unsigned int
    max_depth() const
    {
      return finest_level - coarsest_level;
    }

    unsigned int
    n_cells(const unsigned int depth, const unsigned int direction) const
    {
      return repetitions[direction] << (coarsest_level + depth);
    }

    Components
    all_components() const
    {
      return (1U << n_components) - 1;
    }

    /** Sides are numbered as deal.II's faces. */
    bool
    is_on_side(const Position &position, const unsigned int side) const
    {
      return position[side / 2] == side % 2 * n_cells(max_depth(), side / 2);
    }

    Point<2>
    point(const Position &position) const;

    BoundingBox<2>
    box_of(const Square &cell) const
    {
      return BoundingBox<2>(std::pair(point(cell.corner),
                                      point({{cell.corner[0] + cell.width,
                                              cell.corner[1] + cell.width}})));
    }

    bool
    is_on_side(const Square &cell, const unsigned int side) const
    {
      return cell.corner[side / 2] + side % 2 * cell.width ==
             side % 2 * n_cells(max_depth(), side / 2);
    }

    /**
     * The lower corner of a cell of the finest grid that holds a point. On an
     * edge, it is the cell towards the given vertex of the box.
     */
    Position
    finest_cell(const Point<2> &point, unsigned int corner) const;

    /** A name for a position, which a double holds too. They go row by row. */
    static std::uint64_t
    key(const Position &position)
    {
      return (std::uint64_t(position[1]) << 25U) + position[0];
    }

    static Position
    position(const std::uint64_t key)
    {
      return {{static_cast<unsigned int>(key % (1U << 25U)),
               static_cast<unsigned int>(key >> 25U)}};
    }

    /** Up to rounding. */
    bool
    contains(const Point<2> &point) const;

    BoundingBox<2> box;
    unsigned int   finest_level;
    Communicator   processes;
  };
} // namespace dealii::Wavelets::internal

#endif
