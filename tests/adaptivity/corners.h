#ifndef dealii_wavelets_tests_adaptivity_corners_h
#define dealii_wavelets_tests_adaptivity_corners_h

// The L-shape and Fichera's corner: (-1, 1)^dim without the quadrant or octant
// in which x alone is positive.

#include <dealii_wavelets/mortar/mortar_coupling.h>

/** The smallest space of an order on a box, refined `n_more` times. */
template <int dim>
dealii::Wavelets::Space<dim>
coarse_space(const dealii::Wavelets::Patch<dim>                   &patch,
             const unsigned int                                    order,
             typename dealii::Wavelets::Space<dim>::AdditionalData data   = {},
             const unsigned int                                    n_more = 0)
{
  const dealii::Wavelets::SplineBasis basis(order);
  unsigned int                        level = basis.coarsest_level();
  if (1U << level > 2 * order)
    {
      data.repetitions.fill(order);
      level = 1;
    }
  return {patch, basis, level + n_more, data};
}

template <int dim>
dealii::Wavelets::MortarCoupling<dim>
corner_of_boxes(const unsigned int order,
                const MPI_Comm     communicator = MPI_COMM_SELF)
{
  typename dealii::Wavelets::MortarCoupling<dim>::AdditionalData data;
  data.communicator = communicator;
  dealii::Wavelets::MortarCoupling<dim> coupling(data);
  for (unsigned int box = 0; box < 1U << dim; ++box)
    if (box != 1)
      {
        std::pair<dealii::Point<dim>, dealii::Point<dim>> corners;
        for (unsigned int d = 0; d < dim; ++d)
          corners.first[d] = (corners.second[d] = (box >> d) % 2) - 1;
        coupling.add_subdomain(dealii::Wavelets::AdaptiveSpace<dim>(
          coarse_space<dim>(dealii::BoundingBox<dim>(corners), order)));
      }
  return coupling;
}

/** The harmonic r^(2/3) sin(2 theta / 3), or in 3D the root of r. */
template <int dim>
class CornerSingularity : public dealii::Function<dim>
{
public:
  double
  value(const dealii::Point<dim> &p, unsigned int = 0) const override
  {
    return dim == 2 ? std::cbrt(p.norm_square()) * std::sin(2 * angle(p) / 3) :
                      std::sqrt(p.norm());
  }

  dealii::Tensor<1, dim>
  gradient(const dealii::Point<dim> &p, unsigned int = 0) const override
  {
    if constexpr (dim == 2)
      return 2 / (3 * std::cbrt(p.norm())) *
             dealii::Point<2>(-std::sin(angle(p) / 3), std::cos(angle(p) / 3));
    else
      return 0.5 * std::pow(p.norm(), -1.5) * p;
  }

  /** Minus its Laplacian. */
  static double
  load(const dealii::Point<dim> &p)
  {
    return dim == 2 ? 0 : -0.75 / (p.norm() * std::sqrt(p.norm()));
  }

private:
  static double
  angle(const dealii::Point<dim> &p)
  {
    const double theta = std::atan2(p[1], p[0]);
    return theta < -M_PI / 4 ? theta + 2 * M_PI : theta;
  }
};

#endif
