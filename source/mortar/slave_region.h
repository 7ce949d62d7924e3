#ifndef dealii_wavelets_mortar_slave_region_h
#define dealii_wavelets_mortar_slave_region_h

#include <unordered_map>

#include "mortar/constraint_operator.h"
#include "mortar/convex_polygon.h"
#include "mortar/trace.h"

namespace dealii::Wavelets::internal
{
  /**
   * The cells of a side or face that lie on masters, and the functions on them.
   * The slaves are those that vanish outside the region. The cells have
   * coordinates in a plane; a line has only the first.
   */
  class SlaveRegion
  {
  public:
    struct Cell
    {
      /** Positions in `functions`. */
      std::vector<unsigned int> functions;
    };

    struct Function
    {
      unsigned int              dof;
      std::vector<unsigned int> cells;
      bool                      is_slave = false;
    };

    /** A cell's own coordinates are (x - centre) / scale. */
    struct Frame
    {
      Point<2>     centre;
      Tensor<1, 2> scale;
      double       area;
    };

    /** A quadrature rule on the part of a cell that lies on one of a master. */
    struct Overlap
    {
      ShapeTerms master_terms;
      /** In the cell's own coordinates. */
      std::vector<Point<2>> points  = {};
      std::vector<double>   weights = {};
      /** For each point, the shape functions of both cells. */
      std::vector<double> values        = {};
      std::vector<double> master_values = {};
    };

    SlaveRegion(const unsigned int order, const bool is_line)
      : order(order)
      , is_line(is_line)
    {}

    virtual ~SlaveRegion() = default;

    virtual ShapeTerms
    terms(unsigned int cell) const = 0;

    virtual Frame
    frame(unsigned int cell) const = 0;

    virtual void
    for_each_overlap(
      unsigned int                                cell,
      const std::function<void(const Overlap &)> &visit) const = 0;

    /** The map from the coordinates around a cell to those around a nearby one.
     */
    virtual PlaneMap
    transition(unsigned int /*from*/, unsigned int /*to*/) const
    {
      return {unit_symmetric_tensor<2>(), {}};
    }

    /** Add the cells that share a function with any of these, which ascend. */
    void
    widen(std::vector<unsigned int> &some_cells) const
    {
      for (const unsigned int c : std::exchange(some_cells, {}))
        for (const unsigned int k : cells[c].functions)
          some_cells.insert(some_cells.end(),
                            functions[k].cells.begin(),
                            functions[k].cells.end());
      std::sort(some_cells.begin(), some_cells.end());
      some_cells.erase(std::unique(some_cells.begin(), some_cells.end()),
                       some_cells.end());
    }

    const unsigned int        order;
    const bool                is_line;
    std::vector<Cell>         cells;
    std::vector<Function>     functions;
    std::vector<unsigned int> slaves;

  protected:
    /** Append a cell, and those of its functions that are new. */
    void
    add_cell(const ShapeTerms &cell_terms)
    {
      const unsigned int c = cells.size();
      cells.emplace_back();
      for (const ShapeTerm &term : cell_terms)
        {
          const unsigned int k =
            positions.try_emplace(term.dof, functions.size()).first->second;
          if (k == functions.size())
            functions.push_back({term.dof, {}});
          else if (functions[k].cells.back() == c)
            continue;
          functions[k].cells.push_back(c);
          cells[c].functions.push_back(k);
        }
    }

    void
    add_slave(const unsigned int dof)
    {
      slaves.push_back(positions.at(dof));
      functions[slaves.back()].is_slave = true;
    }

  private:
    /** Where each unknown is among the `functions`. */
    std::unordered_map<unsigned int, unsigned int> positions;
  };

  /**
   * The mortar condition with multipliers that are polynomials on each cell,
   * biorthogonal to the slaves, and reproduce the degree order - 2.
   */
  SlaveRelation
  project_onto_slaves(const SlaveRegion &region, const IndexSet &wanted);
} // namespace dealii::Wavelets::internal

#endif
