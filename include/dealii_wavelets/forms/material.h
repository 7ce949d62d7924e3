#ifndef dealii_wavelets_forms_material_h
#define dealii_wavelets_forms_material_h

#include <deal.II/base/symmetric_tensor.h>

namespace dealii::Wavelets
{
  /** An isotropic, linearly elastic material. */
  struct Material
  {
    /**
     * What vanishes across the plane of a 2D model. A solid has no use for it.
     */
    enum class Model
    {
      /** The stress, as in a thin plate. */
      plane_stress,
      /** The strain, as in a long prism. */
      plane_strain
    };

    /**
     * Hooke's law in the plane. Throws unless \f$E > 0\f$ and \f$-1 < \nu <
     * 1/2\f$; plane stress also allows \f$\nu = 1/2\f$.
     */
    SymmetricTensor<4, 2>
    elasticity_tensor() const;

    /** Hooke's law in three dimensions, which throws likewise. */
    SymmetricTensor<4, 3>
    solid_elasticity_tensor() const;

    /** \f$E\f$ */
    double youngs_modulus = 1;
    /** \f$\nu\f$ */
    double poissons_ratio = 0.3;
    /** The model. */
    Model model = Model::plane_stress;
  };
} // namespace dealii::Wavelets

#endif
