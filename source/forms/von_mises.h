#ifndef dealii_wavelets_forms_von_mises_h
#define dealii_wavelets_forms_von_mises_h

#include <dealii_wavelets/forms/material.h>

namespace dealii::Wavelets::internal
{
  /**
   * The equivalent stress sqrt(3/2 s : s) of the deviator s. In plane strain,
   * the stress across the plane counts too.
   */
  template <int dim>
  double
  von_mises(const SymmetricTensor<2, dim> &stress, const Material &material)
  {
    SymmetricTensor<2, 3> whole;
    for (unsigned int i = 0; i < dim; ++i)
      for (unsigned int j = 0; j <= i; ++j)
        whole[i][j] = stress[i][j];
    if (dim == 2 && material.model == Material::Model::plane_strain)
      whole[2][2] = material.poissons_ratio * trace(stress);
    return std::sqrt(1.5) * deviator(whole).norm();
  }
} // namespace dealii::Wavelets::internal

#endif
