#include "bem/curve_quadrature.h"
#include "bem/helmholtz_matrices.h"
#include "potentials/combined_equation.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    double
    kappa(const CurveMatrices &matrices, const BoundaryCell &cell)
    {
      return std::max(matrices.wave_number,
                      2 * numbers::PI / matrices.bodies[cell.curve].size);
    }

    /** CombinedEquation's `to_hats`, or its regulariser with a lumped mass. */
    SparseRows
    make_weights(const CurveMatrices       &matrices,
                 const std::vector<double> &lengths,
                 const bool                 of_regulariser)
    {
      const unsigned int               n = lengths.size();
      std::vector<SparseRows::Triplet> entries;
      for (unsigned int i = 0; i < n; ++i)
        {
          const BoundaryCell cell(matrices.space, i);
          const double       width = kappa(matrices, cell) * lengths[i];
          for (const auto &[a, b] :
               {std::pair(i, cell.next()), {cell.next(), i}})
            if (of_regulariser)
              entries.insert(entries.end(),
                             {{a, a, 1 / width + width / 2},
                              {a, b, -1 / width}});
            else
              entries.push_back({a, i, width * cell.n_cells / 2});
        }
      return {n, n, entries};
    }

    class HelmholtzEquation : public CombinedEquation
    {
    public:
      HelmholtzEquation(const CurveMatrices              &matrices,
                        const std::vector<BodyCondition> &conditions,
                        const std::vector<double>        &lengths)
        : CombinedEquation(matrices,
                           matrices.flux_size,
                           conditions,
                           make_weights(matrices, lengths, true),
                           make_weights(matrices, lengths, false))
        , n(lengths.size())
        , trace_wavelets(
            SplineBasis(2, matrices.space.get_basis().dual_order() - 1),
            matrices.space.get_levels())
        , on_fluxes(m())
        , on_traces(m())
      {
        const Vector<double> diagonal = matrices.laplace().positive_diagonal();
        const Vector<double> factors  = matrices.laplace().derivative_factors();
        for (unsigned int i = 0; i < n; ++i)
          {
            const BoundaryCell cell(matrices.space, i);
            const bool is_trace = conditions[cell.curve] == BodyCondition::flux;
            Vector<double> &scaling = is_trace ? on_traces : on_fluxes;
            scaling[i]              = scaling[n + i] =
              !is_trace       ? 1 / std::sqrt(diagonal[i]) :
                           i == cell.first ? 1 :
                                             1 / (factors[i] * std::sqrt(diagonal[i]));

            // For a wavelet that is wider than a wave, the other identity
            // leads, and turns the diagonal by a right angle. The constants
            // give the fewest iterations on a disc and a star.
            const unsigned int count = std::max(1., factors[i] / 4);
            const unsigned int width = cell.n_cells / count;
            const auto         start =
              lengths.begin() + cell.first + (i - cell.first) % count * width;
            const double phase =
              kappa(matrices, cell) * std::accumulate(start, start + width, 0.);
            corrections.push_back(is_trace ?
                                    1. / Complex(1, -phase / 3) :
                                    std::polar(std::hypot(1., phase / 8),
                                               -std::atan(phase * phase / 9)));
          }
      }

      void
      add_unknowns(const Vector<double> &unknowns,
                   CauchyData           &data) const override
      {
        Vector<double> part = unknowns;
        part.scale(on_fluxes);
        data.flux += part;
        if (!has_traces)
          return;
        (part = unknowns).scale(on_traces);
        add_trace(trace_wavelets.inverse(part), data);
      }

    private:
      Vector<double>
      scale(Vector<double>        result,
            const Vector<double> &for_traces) const override
      {
        result.scale(on_fluxes);
        if (has_traces)
          {
            Vector<double> second =
              trace_wavelets.inverse_transpose(for_traces);
            second.scale(on_traces);
            result += second;
          }
        for (unsigned int i = 0; i < n; ++i)
          {
            const Complex value =
              corrections[i] * Complex(result[i], result[n + i]);
            result[i]     = value.real();
            result[n + i] = value.imag();
          }
        return result;
      }

      const unsigned int   n;
      const CurveTransform trace_wavelets;
      /**
       * The scaling of the unknowns of each kind, which is zero for the others.
       */
      Vector<double> on_fluxes;
      Vector<double> on_traces;

      /** About the inverse of the scaled diagonal. */
      std::vector<Complex> corrections;
    };
  } // namespace

  std::unique_ptr<BoundaryEquation>
  make_helmholtz_equation(const CurveMatrices              &matrices,
                          const std::vector<BodyCondition> &conditions)
  {
    return std::make_unique<HelmholtzEquation>(matrices,
                                               conditions,
                                               cell_lengths(matrices.space));
  }
} // namespace dealii::Wavelets::internal
