#ifndef dealii_wavelets_bem_panel_tree_h
#define dealii_wavelets_bem_panel_tree_h

#include "bem/curve_shape.h"
#include "bem/multipole.h"

namespace dealii::Wavelets::internal
{
  /** The part of a curve between k / 2^level and (k + 1) / 2^level. */
  struct Panel
  {
    double
    width() const
    {
      return 1. / (1U << level);
    }

    double
    parameter(const double x) const
    {
      return (shift + x) * width();
    }

    Panel
    child(const unsigned int which) const
    {
      return {curve, level + 1, 2 * shift + which};
    }

    unsigned int curve;
    unsigned int level;
    unsigned int shift;
  };

  /** A nearly straight part of a curve. */
  struct Arc
  {
    double
    width() const
    {
      return end - begin;
    }

    double
    middle() const
    {
      return (begin + end) / 2;
    }

    Arc
    half(const unsigned int which) const
    {
      return {piece,
              which == 0 ? begin : middle(),
              which == 0 ? middle() : end};
    }

    double
    length() const;

    Disc
    disc() const
    {
      return Disc::around(piece->point(begin), piece->point(end), length());
    }

    /**
     * The Gauss points for a logarithm whose pole is so far from the centre.
     */
    static unsigned int
    n_gauss_points(double distance_in_radii);

    const CurvePiece *piece;
    double            begin;
    double            end;
  };

  /** The multipoles of a piecewise constant density on all panels. */
  class PanelTree
  {
  public:
    /** `density` is that of a cell, numbered through all curves. */
    PanelTree(const std::vector<Curve>                   &curves,
              unsigned int                                leaf_level,
              unsigned int                                cell_level,
              const std::function<Complex(unsigned int)> &density);

    /**
     * The lowest level from `level` on whose panels have `n_arcs` arcs or fewer
     * on average. The arcs of a leaf are integrated one by one, so where a cell
     * has many, a tree should go on below the cells.
     */
    static unsigned int
    level_with_few_arcs(const std::vector<Curve> &curves,
                        unsigned int              level,
                        std::size_t               n_arcs);

    /** Unique among all panels, and below size(). */
    std::size_t
    number(const Panel &panel) const
    {
      return (std::size_t(panel.curve) << (leaf_level + 1)) +
             (1U << panel.level) + panel.shift;
    }

    std::size_t
    size() const
    {
      return multipoles.size();
    }

    const Multipole &
    operator[](const Panel &panel) const
    {
      return multipoles[number(panel)];
    }

    const CurveShape &
    shape(const unsigned int curve) const
    {
      return CurveShape::of(curves[curve]);
    }

    /** Call `f(arc, cell)` for the arcs of a leaf. Each lies in one cell. */
    template <typename Function>
    void
    for_each_arc(const Panel &panel, const Function &f) const
    {
      const unsigned int level = std::max(panel.level, cell_level);
      const unsigned int n     = 1U << (level - panel.level);
      for (Panel part{panel.curve, level, panel.shift * n};
           part.shift < (panel.shift + 1) * n;
           ++part.shift)
        shape(panel.curve)
          .for_each_arc(part.parameter(0),
                        part.parameter(1),
                        [&](const CurvePiece &piece,
                            const double      begin,
                            const double      end) {
                          f(Arc{&piece, begin, end},
                            (panel.curve << cell_level) +
                              (part.shift >> (level - cell_level)));
                        });
    }

    const std::vector<Curve> curves;
    const unsigned int       leaf_level;
    const unsigned int       cell_level;

  private:
    std::vector<Multipole> multipoles;
  };
} // namespace dealii::Wavelets::internal

#endif
