#include <dealii_wavelets/base/exceptions.h>
#include <dealii_wavelets/forms/material.h>

namespace dealii::Wavelets
{
  namespace
  {
    template <int dim>
    SymmetricTensor<4, dim>
    hookes_law(const Material &material, const bool is_plate)
    {
      const double nu = material.poissons_ratio;
      AssertThrow(material.youngs_modulus > 0 &&
                    std::isfinite(material.youngs_modulus),
                  ExcInvalidInput("Young's modulus is ",
                                  material.youngs_modulus,
                                  ". It must be a positive number."));
      AssertThrow(nu > -1 && (nu < 0.5 || (is_plate && nu == 0.5)),
                  ExcInvalidInput("Poisson's ratio is ",
                                  nu,
                                  ". It must be above -1 and ",
                                  is_plate ? "at most 0.5." :
                                  dim == 2 ? "below 0.5 for plane strain." :
                                             "below 0.5."));
      const double twice_mu = material.youngs_modulus / (1 + nu);
      const double lambda   = twice_mu * nu / (is_plate ? 1 - nu : 1 - 2 * nu);
      return twice_mu * identity_tensor<dim>() +
             lambda * outer_product(unit_symmetric_tensor<dim>(),
                                    unit_symmetric_tensor<dim>());
    }
  } // namespace

  SymmetricTensor<4, 2>
  Material::elasticity_tensor() const
  {
    return hookes_law<2>(*this, model == Model::plane_stress);
  }

  SymmetricTensor<4, 3>
  Material::solid_elasticity_tensor() const
  {
    return hookes_law<3>(*this, false);
  }
} // namespace dealii::Wavelets
