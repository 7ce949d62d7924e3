#include <deal.II/lac/sparse_direct.h>

#include <numeric>
#include <random>

#include "base/checks.h"
#include "lac/sparse_inverse.h"
#include "unfitted/cut_inverse.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    class PenaltyFreeInverse
    {
    public:
      /**
       * `norm` is the matrix of the norm in which the form should be stable.
       */
      PenaltyFreeInverse(const SparseRows &matrix, const SparseRows &norm)
      {
        // Functions that barely meet the domain have tiny rows.
        for (unsigned int i = 0; i < norm.m(); ++i)
          {
            require_stable(norm.el(i, i) > 0 ? 1 : 0);
            scaling.push_back(1 / std::sqrt(norm.el(i, i)));
          }
        try
          {
            inverse.emplace(matrix.scale_rows(scaling).transpose().scale_rows(
                              scaling),
                            SparseInverse::factorisation);
          }
        catch (const SparseDirectUMFPACK::ExcUMFPACKError &)
          {
            require_stable(0);
          }
        require_stable(smallest_eigenvalue(norm));
      }

      void
      operator()(Vector<double> &dst, const Vector<double> &src) const
      {
        require_operands(dst, src, scaling.size());
        std::vector<double> values(src.begin(), src.end());
        solve(values);
        std::copy(values.begin(), values.end(), dst.begin());
      }

    private:
      void
      solve(std::vector<double> &values) const
      {
        simd::multiply(values.data(),
                       values.size(),
                       values.data(),
                       scaling.data());
        inverse->apply(values.data(), values.data());
        simd::multiply(values.data(),
                       values.size(),
                       values.data(),
                       scaling.data());
      }

      /** The least |mu| with A v = mu N v, by inverse iteration, from above. */
      double
      smallest_eigenvalue(const SparseRows &norm) const
      {
        std::minstd_rand    random;
        std::vector<double> v;
        for (const double scale : scaling)
          v.push_back(
            scale *
            (static_cast<double>(random()) / std::minstd_rand::max() - 0.5));
        std::vector<double> product(v.size());
        double              growth = 0;
        for (unsigned int step = 0; step < 8; ++step)
          {
            norm.vmult(product.data(), v.data());
            growth = std::sqrt(std::abs(
              std::inner_product(v.begin(), v.end(), product.begin(), 0.)));
            for (std::size_t i = 0; i < v.size(); ++i)
              v[i] = product[i] / growth;
            solve(v);
          }
        return std::isfinite(growth) ? 1 / growth : 0;
      }

      static void
      require_stable(const double eigenvalue)
      {
        // Ordinary positions give 1e-1 to 1e-4.
        constexpr double limit = 1e-5;
        AssertThrow(
          eigenvalue > limit,
          ExcInvalidInput(
            "The penalty-free system is singular or nearly singular at "
            "this position of the boundary: in the energy norm, its "
            "eigenvalue nearest to zero has the size ",
            eigenvalue,
            ". Use the ghost penalty, or move the box a little."));
      }

      std::vector<double>          scaling;
      std::optional<SparseInverse> inverse;
    };
  } // namespace

  template <int dim>
  VectorOperator
  make_penalty_free_inverse(const CutOperator<dim> &matrix)
  {
    const CutOperator<dim> norm(
      {matrix.form.cells, matrix.form.equation, FormKind::norm});
    return PenaltyFreeInverse(matrix.assemble(), norm.assemble());
  }

  template VectorOperator
  make_penalty_free_inverse(const CutOperator<1> &);
  template VectorOperator
  make_penalty_free_inverse(const CutOperator<2> &);
} // namespace dealii::Wavelets::internal
