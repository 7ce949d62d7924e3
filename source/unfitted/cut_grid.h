#ifndef dealii_wavelets_unfitted_cut_grid_h
#define dealii_wavelets_unfitted_cut_grid_h

#include <dealii_wavelets/unfitted/unfitted_space.h>

#include "space/wavelet_grid.h"
#include "unfitted/axis_parallel_shape.h"

namespace dealii::Wavelets::internal
{
  /**
   * Where the cells of a box lie in a domain, and which translates meet it.
   * Arrays of coefficients have an entry for every translate that meets the
   * box, so that they are tensor products; the inactive ones are zero.
   */
  template <int dim>
  class CutGrid
  {
  public:
    CutGrid(const Domain<dim>      &domain,
            const BoundingBox<dim> &box,
            const WaveletGrid<dim> &grid);

    /** On levels that are the same or one lower, without quadratures. */
    CutGrid(const CutGrid &fine, const Index<dim> &levels);

    static const std::shared_ptr<const CutGrid> &
    of(const UnfittedSpace<dim> &space)
    {
      return space.cut_grid;
    }

    double
    cell_size(const unsigned int d) const
    {
      return box.side_length(d) / grid.cells[d];
    }

    /** Neighbours get the same number for their common face. */
    double
    grid_line(const unsigned int d, const unsigned int i) const
    {
      return i == grid.cells[d] ? box.upper_bound(d) :
                                  box.lower_bound(d) + i * cell_size(d);
    }

    BoundingBox<dim>
    cell_box(const Index<dim> &cell, unsigned int n_cells = 1) const;

    /** The position of a cut cell in `cut_cells`. */
    std::size_t
    cut_number(const std::size_t cell) const
    {
      return std::lower_bound(cut_cells.begin(), cut_cells.end(), cell) -
             cut_cells.begin();
    }

    /** Call `f(neighbour, direction)` for active cells across the faces. */
    template <typename Function>
    void
    for_each_neighbour(const std::size_t cell, const Function &f) const
    {
      const Index<dim> index = unflatten(cell, grid.cells);
      for (unsigned int d = 0; d < dim; ++d)
        {
          const std::size_t stride = product(grid.cells, d);
          if (index[d] > 0 && locations[cell - stride] != Location::outside)
            f(cell - stride, d);
          if (index[d] + 1 < grid.cells[d] &&
              locations[cell + stride] != Location::outside)
            f(cell + stride, d);
        }
    }

    /** Call `f(cell)` for the active cells from `first` to below `end`. */
    template <typename Function>
    void
    for_each_cell_in(const Index<dim> &first,
                     Index<dim>        end,
                     const Function   &f) const
    {
      for (unsigned int d = 0; d < dim; ++d)
        end[d] = std::min(end[d], grid.cells[d]) - first[d];
      for_each_index(end, [&](Index<dim> index) {
        for (unsigned int d = 0; d < dim; ++d)
          index[d] += first[d];
        if (const std::size_t cell = flatten(index, grid.cells);
            locations[cell] != Location::outside)
          f(cell);
      });
    }

    /** From the users' numbering to an array. Throws if the size is wrong. */
    void
    expand(const Vector<double> &coefficients, Vector<double> &array) const;

    /** And back. */
    void
    compress(const Vector<double> &array, Vector<double> &coefficients) const;

    void
    clear_inactive(double *array) const;

    bool
    contains(const Point<dim> &point) const
    {
      return box.point_inside(point, 1e-9) && domain.contains(point);
    }

    /** The function with the coefficients `coefficient(translate)`. */
    template <typename Coefficients>
    double
    evaluate(const Coefficients &coefficient,
             const Point<dim>   &point,
             const unsigned int  derivative = dim) const
    {
      return grid.evaluate(coefficient, box.real_to_unit(point), derivative) /
             (derivative < dim ? box.side_length(derivative) : 1);
    }

    /** The users' number of a translate, or invalid_unsigned_int. */
    unsigned int
    active_number(std::size_t translate) const;

    std::vector<unsigned int>
    active_translates() const;

    const Domain<dim>      domain;
    const BoundingBox<dim> box;
    const WaveletGrid<dim> grid;
    /** The number of functions on a cell in one direction. */
    const unsigned int width;

    std::vector<Location> locations;
    std::vector<bool>     is_inside;
    /** Ascending. */
    std::vector<std::size_t>        cut_cells;
    std::vector<CutQuadrature<dim>> quadratures;
    /** For Daubechies's functions. */
    std::shared_ptr<const AxisParallelShape<dim>> rectangles;

    /**
     * The active translates that live on a cut cell, or on a neighbour of one.
     * The others see inside cells alone.
     */
    std::vector<unsigned int> band;
    unsigned int              n_active = 0;

  private:
    void
    classify_cells(const DomainShape<dim> &shape, unsigned int n_points);

    void
    require_domain_in_box() const;

    void
    classify_translates();

    /** Consecutive active translates. */
    struct Run
    {
      unsigned int begin;
      unsigned int end;
      unsigned int first_number;
    };
    std::vector<Run> runs;
  };
} // namespace dealii::Wavelets::internal

#endif
