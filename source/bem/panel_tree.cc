#include "base/gauss_points.h"
#include "base/memory.h"
#include "bem/panel_tree.h"
#include "parallel/threads.h"

namespace dealii::Wavelets::internal
{
  double
  Arc::length() const
  {
    double sum = 0;
    for (const auto &[t, weight] :
         gauss_points(piece->is_straight() ? 1 : 2, begin, end))
      sum += weight * modulus(piece->derivative(t));
    return sum;
  }

  unsigned int
  Arc::n_gauss_points(const double distance_in_radii)
  {
    // The error falls like (2 distance)^(-2 n).
    return static_cast<unsigned int>(
      std::clamp(std::ceil(15 / std::log(2 * distance_in_radii)), 3., 14.));
  }

  PanelTree::PanelTree(const BoundarySpace                        &space,
                       const unsigned int                          n_coarser,
                       const std::size_t                           n_arcs,
                       const std::function<Complex(unsigned int)> &density)
    : space(space)
  {
    for (unsigned int c = 0; c < space.get_curves().size(); ++c)
      {
        unsigned int level =
          std::max(space.get_levels()[c], n_coarser + 2) - n_coarser;
        while (shape(c).breaks.size() > n_arcs << level)
          ++level;
        leaf_levels.push_back(level);
        first_panels.push_back(first_panels.back() + (2UL << level));
      }
    require_memory(2. * first_panels.back() * sizeof(Multipole),
                   "A boundary of level " + std::to_string(space.get_level()));
    multipoles.resize(first_panels.back());
    lines.resize(first_panels.back());

    for (unsigned int c = 0; c < leaf_levels.size(); ++c)
      for (unsigned int level = leaf_levels[c] + 1; level-- > 0;)
        parallel_for(1U << level,
                     2000,
                     [&](const unsigned int begin, const unsigned int end) {
                       for (unsigned int shift = begin; shift < end; ++shift)
                         build({c, level, shift}, density);
                     });
  }

  void
  PanelTree::build(const Panel                                &panel,
                   const std::function<Complex(unsigned int)> &density)
  {
    const CurveShape &curve = shape(panel.curve);
    const Complex     start = curve.point(panel.parameter(0));
    const Complex     end   = curve.point(panel.parameter(1));
    if (const CurvePiece &piece = curve.piece_at(panel.parameter(0.5));
        piece.is_straight() && piece.begin <= panel.parameter(0) &&
        piece.end >= panel.parameter(1))
      lines[number(panel)] = {&piece, {{start, end}}};

    double length = 0;
    if (is_leaf(panel))
      for_each_arc(panel, [&](const Arc &arc, unsigned int) {
        length += arc.length();
      });
    else
      length =
        2 * ((*this)[panel.child(0)].radius + (*this)[panel.child(1)].radius);
    Multipole &multipole = multipoles[number(panel)];
    multipole            = Multipole(Disc::around(start, end, length));

    if (!density && line_of(panel) != nullptr)
      multipole.add_line(start, end, panel.width());
    else if (!is_leaf(panel))
      for (unsigned int which = 0; which < 2; ++which)
        multipole.add((*this)[panel.child(which)]);
    else
      for_each_arc(panel, [&](const Arc &arc, const unsigned int cell) {
        const Complex value = density ? density(cell) : 1;
        if (arc.piece->is_straight())
          return multipole.add_line(arc.piece->point(arc.begin),
                                    arc.piece->point(arc.end),
                                    arc.width() * value);
        for (const auto &[t, weight] :
             gauss_points(Arc::n_gauss_points(
                            std::max(1.6, 0.8 * panel.width() / arc.width())),
                          arc.begin,
                          arc.end))
          multipole.add_charge(arc.piece->point(t), weight * value);
      });
  }
} // namespace dealii::Wavelets::internal
