#include <deal.II/lac/precondition.h>

#include <mutex>
#include <random>

#include "bem/boundary_equation.h"
#include "bem/laplace_matrices.h"
#include "solvers/krylov.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * The constant flux of a body that does not float comes with minus that of
     * the reference body. The unknowns of the other constants are zero.
     */
    class LaplaceEquation : public BoundaryEquation
    {
    public:
      LaplaceEquation(std::shared_ptr<const BoundaryMatrices> new_matrices,
                      const std::vector<BodyCondition>       &conditions)
        : BoundaryEquation(std::move(new_matrices))
        , scaling(matrices->laplace().diagonal())
      {
        for (unsigned int c = 0; c < conditions.size(); ++c)
          if (conditions[c] == BodyCondition::values)
            constants.push_back(matrices->space.first_dof(c));
        if (constants.size() > 1)
          {
            Vector<double> first(m());
            first[constants[0]] = 1;
            first               = matrices->single_layer(first);
            for (const unsigned int i : constants)
              scaling[i] += first[constants[0]] - 2 * first[i];
          }
        for (unsigned int c = 0; c < conditions.size(); ++c)
          if (conditions[c] == BodyCondition::floating ||
              c == reference_body(conditions))
            scaling[matrices->space.first_dof(c)] = HUGE_VAL;
        for (double &entry : scaling)
          entry = 1 / std::sqrt(entry);
      }

      void
      add_unknowns(const Vector<double> &unknowns,
                   CauchyData           &data) const override
      {
        for (unsigned int i = 0; i < m(); ++i)
          data.flux[i] += scaling[i] * unknowns[i];
        for (const unsigned int i : constants)
          data.flux[constants[0]] -= scaling[i] * unknowns[i];
      }

      Vector<double>
      residual(const CauchyData &data, const Vector<double> *) const override
      {
        Vector<double> result = matrices->first_identity(data);
        for (std::size_t k = constants.size(); k-- > 0;)
          result[constants[k]] -= result[constants[0]];
        result.scale(scaling);
        return result;
      }

      void
      precondition(Vector<double>       &dst,
                   const Vector<double> &src) const override
      {
        std::call_once(is_prepared, [this] { prepare(); });
        chebyshev.vmult(dst, src);
      }

      double
      lower_bound() const override
      {
        std::call_once(is_prepared, [this] { prepare(); });
        return bound;
      }

    private:
      using Chebyshev = PreconditionChebyshev<BoundaryEquation,
                                              Vector<double>,
                                              PreconditionIdentity>;

      /**
       * Find a polynomial in the scaled V that inverts it to within a factor of
       * three. On a round curve that is a constant. Narrow shapes need a higher
       * degree, which costs less than iterations of the whole system.
       */
      void
      prepare() const
      {
        // The lowest modes may be few, so each level gets the same share.
        std::minstd_rand    generator;
        std::vector<double> rhs(m());
        for (unsigned int i = 0; i < m(); ++i)
          if (scaling[i] > 0)
            rhs[i] = (2. * generator() / std::minstd_rand::max() - 1) /
                     std::sqrt(1 + i - BoundaryCell(matrices->space, i).first);
        const auto range =
          estimate_eigenvalues({operator_of(*this)}, std::move(rhs), 300);
        const double smallest = 0.95 * std::min(range.first, 1.);
        const double largest  = 1.05 * std::max(range.second, 1.);
        const double growth =
          std::acosh((largest + smallest) / (largest - smallest));

        Chebyshev::AdditionalData data;
        data.degree =
          static_cast<unsigned int>(std::ceil(std::acosh(2.) / growth));
        data.max_eigenvalue      = largest;
        data.smoothing_range     = largest / smallest;
        data.eig_cg_n_iterations = 0;
        data.preconditioner      = std::make_shared<PreconditionIdentity>();
        chebyshev.initialize(*this, data);
        bound = 0.95 * (1 - 1 / std::cosh(data.degree * growth));
      }

      Vector<double> scaling;
      /** The constant fluxes of the bodies that do not float. */
      std::vector<unsigned int> constants;

      mutable std::once_flag is_prepared;
      mutable Chebyshev      chebyshev;
      mutable double         bound = 0;
    };
  } // namespace

  std::unique_ptr<BoundaryEquation>
  make_laplace_equation(std::shared_ptr<const BoundaryMatrices> matrices,
                        const std::vector<BodyCondition>       &conditions)
  {
    return std::make_unique<LaplaceEquation>(std::move(matrices), conditions);
  }
} // namespace dealii::Wavelets::internal
