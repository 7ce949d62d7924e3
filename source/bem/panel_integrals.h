#ifndef dealii_wavelets_bem_panel_integrals_h
#define dealii_wavelets_bem_panel_integrals_h

#include <dealii_wavelets/bem/boundary_space.h>

#include <unordered_map>

#include "bem/panel_tree.h"

namespace dealii::Wavelets::internal
{
  /**
   * The integrals of LogMatrix's kernel over two panels that are equal or do
   * not overlap.
   */
  class PanelIntegrals
  {
  public:
    /** `accuracy` is the error allowed in the kernel's mean over two panels. */
    explicit PanelIntegrals(const BoundarySpace &space,
                            double               accuracy = 1e-13);

    Complex
    compute(const Panel &a, const Panel &b);

    /** The same, computed only once. */
    Complex
    operator()(Panel a, Panel b);

    /** Free what is known of the pairs whose finer panel has this level. */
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

    Complex
    on_one_line(const CurvePiece &line, const Panel &a, const Panel &b);

    /** Close panels of one level are kept in arrays, and the others in maps. */
    static constexpr unsigned int band_width = 12;

    /** The means of log|s - t| over two unit intervals, by their offset. */
    std::array<double, band_width> line_means = {};
    /** What on_one_line() has found for its latest line and level. */
    const CurvePiece *latest_line  = nullptr;
    unsigned int      latest_level = 0;
    Complex           line_constant;

    double                                                accuracy;
    std::vector<std::unordered_map<std::size_t, Complex>> known;
    std::vector<std::vector<Complex>>                     bands;
  };
} // namespace dealii::Wavelets::internal

#endif
