#include <random>

#include "potentials/definite_equation.h"
#include "solvers/krylov.h"

namespace dealii::Wavelets::internal
{
  void
  DefiniteEquation::precondition(Vector<double>       &dst,
                                 const Vector<double> &src) const
  {
    std::call_once(is_prepared, [this] { prepare(); });
    chebyshev.vmult(dst, src);
  }

  double
  DefiniteEquation::lower_bound() const
  {
    std::call_once(is_prepared, [this] { prepare(); });
    return bound;
  }

  void
  DefiniteEquation::prepare() const
  {
    std::minstd_rand generator;
    Vector<double>   rhs(m());
    for (double &entry : rhs)
      entry = 2. * generator() / std::minstd_rand::max() - 1;
    shape_noise(rhs);
    const auto range =
      estimate_eigenvalues({operator_of(*this)}, {rhs.begin(), rhs.end()}, 300);
    const double smallest = 0.95 * std::min(range.first, 1.);
    const double largest  = 1.05 * std::max(range.second, 1.);
    const double growth =
      std::acosh((largest + smallest) / (largest - smallest));

    Chebyshev::AdditionalData data;
    data.degree = static_cast<unsigned int>(std::ceil(std::acosh(2.) / growth));
    data.max_eigenvalue      = largest;
    data.smoothing_range     = largest / smallest;
    data.eig_cg_n_iterations = 0;
    data.preconditioner      = std::make_shared<PreconditionIdentity>();
    chebyshev.initialize(*this, data);
    bound = 0.95 * (1 - 1 / std::cosh(data.degree * growth));
  }

} // namespace dealii::Wavelets::internal
