#ifndef dealii_wavelets_bem_panel_tree_h
#define dealii_wavelets_bem_panel_tree_h

#include <dealii_wavelets/bem/boundary_space.h>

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

    Panel
    parent() const
    {
      return {curve, level - 1, shift / 2};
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
    /**
     * `density` is that of a cell; if it is empty, the density is one. The
     * leaves of a curve are its cells or `n_coarser` levels above them. Their
     * arcs are integrated one by one, so the tree goes further down until a
     * leaf has at most `n_arcs` on average.
     */
    PanelTree(const BoundarySpace                        &space,
              unsigned int                                n_coarser,
              std::size_t                                 n_arcs,
              const std::function<Complex(unsigned int)> &density = {});

    bool
    is_leaf(const Panel &panel) const
    {
      return panel.level == leaf_levels[panel.curve];
    }

    /** Unique among all panels, and below size(). */
    std::size_t
    number(const Panel &panel) const
    {
      return first_panels[panel.curve] + (1U << panel.level) + panel.shift;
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
      return CurveShape::of(space.get_curves()[curve]);
    }

    /** Call `f(arc, cell)` for the arcs of a leaf. Each lies in one cell. */
    template <typename Function>
    void
    for_each_arc(const Panel &panel, const Function &f) const
    {
      const unsigned int cell_level = space.get_levels()[panel.curve];
      const unsigned int level      = std::max(panel.level, cell_level);
      const unsigned int n          = 1U << (level - panel.level);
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
                            space.first_dof(panel.curve) +
                              (part.shift >> (level - cell_level)));
                        });
    }

    /** A panel that lies within one straight piece. */
    struct Line
    {
      const CurvePiece      *piece = nullptr;
      std::array<Complex, 2> ends  = {};
    };

    /** Null for any other panel. */
    const Line *
    line_of(const Panel &panel) const
    {
      const Line &line = lines[number(panel)];
      return line.piece != nullptr ? &line : nullptr;
    }

    const BoundarySpace space;

  private:
    void
    build(const Panel                                &panel,
          const std::function<Complex(unsigned int)> &density);

    std::vector<unsigned int> leaf_levels;
    std::vector<std::size_t>  first_panels = {0};
    std::vector<Line>         lines;
    std::vector<Multipole>    multipoles;
  };
} // namespace dealii::Wavelets::internal

#endif
