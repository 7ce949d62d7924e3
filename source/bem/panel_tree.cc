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
    for (const auto &[t, weight] : gauss_points(2, begin, end))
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

  unsigned int
  PanelTree::level_with_few_arcs(const std::vector<Curve> &curves,
                                 unsigned int              level,
                                 const std::size_t         n_arcs)
  {
    for (const Curve &curve : curves)
      while (CurveShape::of(curve).breaks.size() > n_arcs << level)
        ++level;
    return level;
  }

  PanelTree::PanelTree(const std::vector<Curve>                   &curves,
                       const unsigned int                          leaf_level,
                       const unsigned int                          cell_level,
                       const std::function<Complex(unsigned int)> &density)
    : curves(curves)
    , leaf_level(leaf_level)
    , cell_level(cell_level)
  {
    const std::size_t n_panels = curves.size() << (leaf_level + 1);
    require_memory(2. * n_panels * sizeof(Multipole),
                   "A boundary of level " + std::to_string(cell_level));
    multipoles.resize(n_panels);

    const auto build = [&](const Panel &panel) {
      const bool is_leaf = panel.level == leaf_level;
      double     length  = 0;
      if (is_leaf)
        for_each_arc(panel, [&](const Arc &arc, unsigned int) {
          length += arc.length();
        });
      else
        length =
          2 * ((*this)[panel.child(0)].radius + (*this)[panel.child(1)].radius);
      Multipole &multipole = multipoles[number(panel)];
      multipole =
        Multipole(Disc::around(shape(panel.curve).point(panel.parameter(0)),
                               shape(panel.curve).point(panel.parameter(1)),
                               length));
      if (is_leaf)
        for_each_arc(panel, [&](const Arc &arc, const unsigned int cell) {
          const Complex value = density(cell);
          for (const auto &[t, weight] :
               gauss_points(Arc::n_gauss_points(
                              std::max(1.6, 0.8 * panel.width() / arc.width())),
                            arc.begin,
                            arc.end))
            multipole.add_charge(arc.piece->point(t), weight * value);
        });
      else
        for (unsigned int which = 0; which < 2; ++which)
          multipole.add((*this)[panel.child(which)]);
    };
    for (unsigned int level = leaf_level + 1; level-- > 0;)
      parallel_for(curves.size() << level,
                   2000,
                   [&](const unsigned int begin, const unsigned int end) {
                     for (unsigned int i = begin; i < end; ++i)
                       build({i >> level, level, i % (1U << level)});
                   });
  }
} // namespace dealii::Wavelets::internal
