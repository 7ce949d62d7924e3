#include "bem/laplace_matrices.h"
#include "potentials/definite_equation.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * The constant flux of a body that does not float comes with minus that of
     * the reference body. The unknowns of the other constants are zero.
     */
    class LaplaceEquation : public DefiniteEquation
    {
    public:
      LaplaceEquation(const CurveMatrices              &matrices,
                      const std::vector<BodyCondition> &conditions)
        : DefiniteEquation(matrices, matrices.flux_size)
        , space(matrices.space)
        , scaling(matrices.laplace().diagonal())
      {
        for (unsigned int c = 0; c < conditions.size(); ++c)
          if (conditions[c] == BodyCondition::values)
            constants.push_back(space.first_dof(c));
        if (constants.size() > 1)
          {
            Vector<double> first(m());
            first[constants[0]] = 1;
            first               = matrices.single_layer(first);
            for (const unsigned int i : constants)
              scaling[i] += first[constants[0]] - 2 * first[i];
          }
        for (unsigned int c = 0; c < conditions.size(); ++c)
          if (conditions[c] == BodyCondition::floating ||
              c == reference_body(conditions))
            scaling[space.first_dof(c)] = HUGE_VAL;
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
        Vector<double> result = matrices.first_identity(data);
        for (std::size_t k = constants.size(); k-- > 0;)
          result[constants[k]] -= result[constants[0]];
        result.scale(scaling);
        return result;
      }

    private:
      void
      shape_noise(Vector<double> &noise) const override
      {
        // The lowest modes may be few, so each level gets the same share.
        for (unsigned int i = 0; i < m(); ++i)
          noise[i] *= scaling[i] > 0 ?
                        1 / std::sqrt(1 + i - BoundaryCell(space, i).first) :
                        0;
      }

      const BoundarySpace &space;
      Vector<double>       scaling;
      /** The constant fluxes of the bodies that do not float. */
      std::vector<unsigned int> constants;
    };
  } // namespace

  std::unique_ptr<BoundaryEquation>
  make_laplace_equation(const CurveMatrices              &matrices,
                        const std::vector<BodyCondition> &conditions)
  {
    return std::make_unique<LaplaceEquation>(matrices, conditions);
  }
} // namespace dealii::Wavelets::internal
