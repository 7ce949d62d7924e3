// The residuals r1 and r2 of the two identities are the trace and the flux of a
// wave inside the bodies. Either alone can vanish at an eigenvalue of a body.
// An absorbing condition has no eigenvalues, so the equation is
//   r1 + i R r2 = 0, with R = 2 kappa (kappa^2 - d^2/ds^2)^-1,
// where the flux is unknown, and Burton and Miller's r2 - i kappa r1 = 0 where
// the trace is. kappa is the wave number, but at least 2 pi over the perimeter.

#include <mutex>

#include "bem/boundary_equation.h"
#include "bem/curve_quadrature.h"
#include "bem/helmholtz_matrices.h"
#include "lac/sparse_inverse.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    class HelmholtzEquation : public BoundaryEquation
    {
    public:
      HelmholtzEquation(std::shared_ptr<const BoundaryMatrices> new_matrices,
                        const std::vector<BodyCondition>       &conditions)
        : BoundaryEquation(std::move(new_matrices))
        , space(matrices->space)
        , n(space.n_dofs())
        , lengths(cell_lengths(space))
        , trace_wavelets(SplineBasis(2, space.get_basis().dual_order() - 1),
                         space.get_levels())
        , regulariser(make_regulariser(), SparseInverse::factorisation)
        , on_fluxes(m())
        , on_traces(m())
        , has_traces(std::count(conditions.begin(),
                                conditions.end(),
                                BodyCondition::flux) > 0)
      {
        const Vector<double> diagonal = matrices->laplace().positive_diagonal();
        const Vector<double> factors = matrices->laplace().derivative_factors();
        std::vector<SparseRows::Triplet> entries;
        for (unsigned int i = 0; i < n; ++i)
          {
            const BoundaryCell cell(space, i);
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
              kappa(cell) * std::accumulate(start, start + width, 0.);
            corrections.push_back(is_trace ?
                                    1. / Complex(1, -phase / 3) :
                                    std::polar(std::hypot(1., phase / 8),
                                               -std::atan(phase * phase / 9)));

            for (const unsigned int node : {i, cell.next()})
              entries.push_back(
                {node, i, kappa(cell) * lengths[i] * cell.n_cells / 2});
          }
        to_hats = SparseRows(n, n, entries);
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
        const Vector<double> trace = trace_wavelets.inverse(part);
        if (data.values.trace.size() == 0)
          data.values = {Vector<double>(m()), Vector<double>(m())};
        data.values.add(1, {trace, matrices->mass.apply(trace)});
      }

      Vector<double>
      residual(const CauchyData     &data,
               const Vector<double> *known) const override
      {
        const Vector<double> first = matrices->first_identity(data);
        Vector<double>       second =
          known != nullptr ? *known : matrices->second_identity(data);
        Vector<double> smoothed(m());
        {
          const std::lock_guard lock(mutex);
          for (const unsigned int offset : {0U, n})
            regulariser.apply(smoothed.data() + offset, second.data() + offset);
        }
        Vector<double> result = matrices->transform.inverse_transpose(
          matrices->mass.apply(complex_times({0, 2}, smoothed)));
        result += first;
        result.scale(on_fluxes);
        if (has_traces)
          {
            second += complex_times(
              {0, -1},
              apply_to_parts(to_hats,
                             matrices->transform.forward_transpose(first)));
            second = trace_wavelets.inverse_transpose(second);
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

    private:
      double
      kappa(const BoundaryCell &cell) const
      {
        return std::max(matrices->wave_number,
                        2 * numbers::PI /
                          space.get_curves()[cell.curve].length());
      }

      /** The matrix of twice R's inverse, with a lumped mass. */
      SparseRows
      make_regulariser() const
      {
        std::vector<SparseRows::Triplet> entries;
        for (unsigned int i = 0; i < n; ++i)
          {
            const BoundaryCell cell(space, i);
            const double       width = kappa(cell) * lengths[i];
            for (const auto &[a, b] :
                 {std::pair(i, cell.next()), {cell.next(), i}})
              {
                entries.push_back({a, a, 1 / width + width / 2});
                entries.push_back({a, b, -1 / width});
              }
          }
        return {n, n, entries};
      }

      const BoundarySpace      &space;
      const unsigned int        n;
      const std::vector<double> lengths;
      const CurveTransform      trace_wavelets;
      const SparseInverse       regulariser;
      mutable std::mutex        mutex;
      /**
       * The scaling of the unknowns of each kind, which is zero for the others.
       */
      Vector<double> on_fluxes;
      Vector<double> on_traces;
      const bool     has_traces;
      /** About the inverse of the scaled diagonal. */
      std::vector<Complex> corrections;
      /**
       * From a function's integrals against fluxes to kappa times those against
       * hats.
       */
      SparseRows to_hats;
    };
  } // namespace

  std::unique_ptr<BoundaryEquation>
  make_helmholtz_equation(std::shared_ptr<const BoundaryMatrices> matrices,
                          const std::vector<BodyCondition>       &conditions)
  {
    return std::make_unique<HelmholtzEquation>(std::move(matrices), conditions);
  }
} // namespace dealii::Wavelets::internal
