#ifndef dealii_wavelets_basis_knots_h
#define dealii_wavelets_basis_knots_h

#include <algorithm>
#include <array>
#include <memory>
#include <vector>

namespace dealii::Wavelets::internal
{
  /**
   * The ends of the cells of an interval. They are measured in mean cells, so
   * that the interval is [0, n_cells] and uniform knots are integers.
   */
  class Knots
  {
  public:
    /** See Space::AdditionalData::grading. */
    using Grading = std::array<double, 2>;

    explicit Knots(unsigned int n_cells = 1, const Grading &grading = {{1, 1}});

    static Knots
    on_level(const unsigned int level)
    {
      return Knots(1U << level);
    }

    bool
    is_uniform() const
    {
      return graded == nullptr;
    }

    bool
    operator==(const Knots &other) const
    {
      return n_cells == other.n_cells && grading == other.grading;
    }

    /** The left end of cell i, or for i = n_cells the end of the interval. */
    double
    operator[](const unsigned int i) const
    {
      return graded ? (*graded)[i] : i;
    }

    double
    width(const unsigned int cell) const
    {
      return (*this)[cell + 1] - (*this)[cell];
    }

    /** The cell that holds t, or the nearest one. */
    unsigned int
    cell_of(const double t) const
    {
      return graded ?
               std::upper_bound(graded->begin() + 1, graded->end() - 1, t) -
                 graded->begin() - 1 :
               static_cast<unsigned int>(std::clamp(t, 0., n_cells - 0.5));
    }

    /** The point of the unit interval at x in [0, 1] of a cell. */
    double
    unit_point(const unsigned int cell, const double x) const
    {
      return ((*this)[cell] + x * width(cell)) / n_cells;
    }

    /** The inverse of unit_point() for one cell. */
    double
    in_cell(const unsigned int cell, const double unit_point) const
    {
      return (unit_point * n_cells - (*this)[cell]) / width(cell);
    }

    /** The point of the unit interval at a cell's number plus a fraction. */
    double
    to_unit(const double cells) const
    {
      const auto cell =
        static_cast<unsigned int>(std::clamp(cells, 0., n_cells - 0.5));
      return unit_point(cell, cells - cell);
    }

    /** The inverse of to_unit(). */
    double
    to_cells(const double unit_point) const
    {
      const unsigned int cell = cell_of(unit_point * n_cells);
      return cell + in_cell(cell, unit_point);
    }

    unsigned int n_cells;
    Grading      grading;

  private:
    std::shared_ptr<const std::vector<double>> graded;
  };

  /** Whether one number of cells is the other times a power of two. */
  inline bool
  differ_by_levels(const unsigned int a, const unsigned int b)
  {
    unsigned int n = std::min(a, b);
    while (n < std::max(a, b))
      n *= 2;
    return n == std::max(a, b);
  }
} // namespace dealii::Wavelets::internal

#endif
