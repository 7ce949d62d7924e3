#ifndef dealii_wavelets_adaptive_elasticity_equation_h
#define dealii_wavelets_adaptive_elasticity_equation_h

#include <dealii_wavelets/forms/material.h>

#include <deal.II/base/function.h>
#include <deal.II/fe/component_mask.h>

#include <map>

namespace dealii::Wavelets
{
  /**
   * \f$-\nabla\cdot\sigma(u) = f\f$ for a body of unit thickness. A null
   * pointer stands for zero, unless said otherwise. The functions are called
   * from several threads. All but the pressures and the coefficient have two
   * components.
   */
  struct ElasticityEquation
  {
    /** A displacement that is given on a part of the boundary. */
    struct Support
    {
      /** The fixed components; by default both. Loads act on the others. */
      ComponentMask components = {};
      /** Their values. */
      const Function<2> *values = nullptr;
    };

    /** A force at a point in the body or on its boundary. */
    struct PointLoad
    {
      /** Where it acts. */
      Point<2> point;
      /** The force. */
      Tensor<1, 2> force;
    };

    /** The material. */
    Material material;
    /** A positive factor for its stiffness. Null stands for one. */
    const Function<2> *coefficient = nullptr;
    /** \f$f\f$ */
    const Function<2> *right_hand_side = nullptr;
    /** \f$u\f$ where no other condition is given. Null leaves it free. */
    const Function<2> *dirichlet_values = nullptr;
    /** The supports, by boundary id. */
    std::map<types::boundary_id, Support> supports;
    /** \f$\sigma n\f$, by boundary id. */
    std::map<types::boundary_id, const Function<2> *> tractions;
    /** \f$p\f$, by boundary id. It adds \f$-pn\f$ to the traction. */
    std::map<types::boundary_id, const Function<2> *> pressures;
    /** The forces at points. */
    std::vector<PointLoad> point_loads;
  };
} // namespace dealii::Wavelets

#endif
