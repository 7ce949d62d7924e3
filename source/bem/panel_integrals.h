#ifndef dealii_wavelets_bem_panel_integrals_h
#define dealii_wavelets_bem_panel_integrals_h

#include <dealii_wavelets/bem/boundary_space.h>

#include <unordered_map>

#include "bem/panel_tree.h"

namespace dealii::Wavelets::internal
{
  /** The integrals of LogMatrix's kernel over two panels of one level. */
  class PanelIntegrals
  {
  public:
    explicit PanelIntegrals(const BoundarySpace &space);

    Complex
    compute(const Panel &a, const Panel &b);

    /** The same, computed only once. */
    Complex
    operator()(Panel a, Panel b);

    /** Free what is known of a level. */
    void
    forget(unsigned int level);

    /** Of the density one. */
    const PanelTree tree;

  private:
    struct Place
    {
      unsigned int curve;
      double       t;
    };

    /**
     * The kernel, and the chord of which it is a logarithm up to a constant.
     */
    std::pair<Complex, Complex>
    kernel(const Place &a, const Place &b) const;

    Complex
    over_arcs(unsigned int curve_a,
              const Arc   &a,
              unsigned int curve_b,
              const Arc   &b) const;

    Complex
    over_one_arc(unsigned int curve, const Arc &arc) const;

    std::vector<std::unordered_map<std::size_t, Complex>> known;
  };
} // namespace dealii::Wavelets::internal

#endif
