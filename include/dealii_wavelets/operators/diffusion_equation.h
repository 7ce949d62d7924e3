#ifndef dealii_wavelets_operators_diffusion_equation_h
#define dealii_wavelets_operators_diffusion_equation_h

#include <deal.II/base/function.h>

#include <array>
#include <map>

namespace dealii::Wavelets
{
  /**
   * The equation \f$-\nabla\cdot(a\nabla u) + c u = f\f$ with its boundary
   * conditions. A null pointer stands for zero, and for \f$a\f$ for one. The
   * functions must outlive what is made from the equation. They are called from
   * several threads.
   */
  template <int dim>
  struct DiffusionEquation
  {
    /** \f$a\,\partial_n u + r u = g\f$: Neumann's condition, or Robin's. */
    struct FluxCondition
    {
      /** \f$g\f$ */
      const Function<dim> *values = nullptr;
      /** \f$r \ge 0\f$ */
      const Function<dim> *robin_coefficient = nullptr;
    };

    /** \f$f\f$ */
    const Function<dim> *right_hand_side = nullptr;
    /** \f$u\f$ on the outer boundary, wherever there is no flux condition. */
    const Function<dim> *dirichlet_values = nullptr;
    /** \f$a > 0\f$ */
    const Function<dim> *coefficient = nullptr;
    /** \f$c \ge 0\f$ */
    const Function<dim> *reaction = nullptr;
    /** The flux conditions, by boundary id. */
    std::map<types::boundary_id, FluxCondition> flux_conditions;

    /**
     * \f$a\f$, \f$c\f$ and \f$f\f$ at a point. Throws if one is out of range.
     */
    std::array<double, 3>
    at(const Point<dim> &point) const;
  };
} // namespace dealii::Wavelets

#endif
