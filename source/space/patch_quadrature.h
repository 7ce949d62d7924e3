#ifndef dealii_wavelets_space_patch_quadrature_h
#define dealii_wavelets_space_patch_quadrature_h

#include "space/box_splines.h"
#include "space/tile_values.h"

namespace dealii::Wavelets::internal
{
  /**
   * Loads and error norms on a box or a mapped patch. Coefficients are those
   * of a scalar function on the rules' cells.
   */
  template <int dim>
  class PatchQuadrature
  {
  public:
    using Integrand = internal::Integrand<dim>;

    PatchQuadrature(const Placement<dim> &placement, LineRules<dim> rules)
      : placement(placement)
      , rules(std::move(rules))
    {}

    /** With Gauss points. */
    PatchQuadrature(const Placement<dim>   &placement,
                    const WaveletGrid<dim> &grid,
                    const unsigned int      n_points)
      : PatchQuadrature(placement, rules_on(grid, LineRule::gauss, n_points))
    {}

    PatchQuadrature(const BoxSplines<dim> &box, unsigned int n_points);

    /**
     * Visit all tiles with their geometry, as TiledRule::for_each_tile() does.
     * This is for splines.
     */
    void
    for_each_tile(
      const std::function<void(TileValues<dim> &,
                               const typename TiledRule<dim>::Tile &)> &work)
      const;

    /** The same as cells, with all components of the space. */
    void
    for_each_cell(const CellWork<dim> &work) const;

    /**
     * Add the integrals of a function against the scaling functions. A
     * weighted rule gives way to Gauss's if the function is rough.
     */
    void
    add_load(const Integrand &function, double *load) const;

    /** The best approximation in L2, on a box. */
    void
    project(const Integrand &function, double *coefficients) const;

    /**
     * The exact gradient comes from the values in each cell or panel. Panels
     * give way to cells if the exact solution is rough. Without derivatives,
     * the points where the exact solution is not finite do not count.
     */
    Errors
    compute_errors(const double    *coefficients,
                   const Integrand &exact,
                   bool             with_derivatives = true) const;

  private:
    /** Whether the rules have fewer points than any data would need. */
    bool
    is_reduced() const;

    /** The same with so many Gauss points more than the order. */
    PatchQuadrature
    with_gauss_points(unsigned int n_more) const;

    /**
     * Return the largest detail of the function over its largest value, if the
     * rules are reduced.
     */
    double
    integrate(const Integrand &function, double *load) const;

    Placement<dim> placement;
    LineRules<dim> rules;
  };

  /** Add the integrals of a function over a slab's cells to its load. */
  template <int dim>
  void
  add_slab_load(const Space<dim>           &space,
                const WaveletGrid<dim>     &slab,
                const CheckedFunction<dim> &function,
                const LineRules<dim>       &rules,
                double                     *load);

  /** interpolate() on a whole grid, which may be coarser than the space's. */
  template <int dim>
  void
  interpolate_on_grid(const Space<dim>           &space,
                      const WaveletGrid<dim>     &grid,
                      const CheckedFunction<dim> &function,
                      Vector<double>             &coefficients);

  /** The error on a slab's cells. The components are `stride` apart. */
  template <int dim>
  Errors
  compute_slab_errors(const Space<dim>           &space,
                      const WaveletGrid<dim>     &slab,
                      const double               *coefficients,
                      std::size_t                 stride,
                      const CheckedFunction<dim> &exact_solution);
} // namespace dealii::Wavelets::internal

#endif
