#include "potentials/combined_equation.h"
#include "potentials/definite_equation.h"
#include "surfaces/surface_matrices.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * The first identity. A floating solid has a given charge, so the flux of
     * the unknowns has its integral over that solid removed.
     */
    class SurfaceLaplaceEquation : public DefiniteEquation
    {
    public:
      SurfaceLaplaceEquation(const SurfaceMatrices            &matrices,
                             const std::vector<BodyCondition> &conditions)
        : DefiniteEquation(matrices, matrices.flux_size)
        , charges(matrices.charges)
        , scaling(*matrices.scaling)
        , unit_fluxes(matrices.unit_fluxes)
        , bodies(matrices.bodies)
      {
        std::vector<SparseRows::Triplet> areas;
        for (unsigned int i = 0; i < m(); ++i)
          if (const unsigned int solid =
                matrices.bodies[matrices.body_of_cell(i)].outside;
              conditions[solid] == BodyCondition::floating)
            areas.push_back({solid, i, matrices.mesh.cells[i].area});
        integrals = SparseRows(conditions.size(), m(), areas);
      }

      void
      add_unknowns(const Vector<double> &unknowns,
                   CauchyData           &data) const override
      {
        Vector<double> flux = charges.inverse(scaling.apply(unknowns));
        for (unsigned int s = 0; s < integrals.m(); ++s)
          unit_fluxes.add_row_to(s,
                                 -integrals.row_times(s, flux.data()),
                                 flux.data());
        data.flux += flux;
      }

      Vector<double>
      residual(const CauchyData &data, const Vector<double> *) const override
      {
        Vector<double> dual = matrices.first_identity(data);
        for (unsigned int s = 0; s < integrals.m(); ++s)
          integrals.add_row_to(s,
                               -unit_fluxes.row_times(s, dual.data()),
                               dual.data());
        return scaling.apply_transpose(charges.inverse_transpose(dual));
      }

      void
      add_regularisation(const Vector<double> &unknowns,
                         Vector<double>       &residual) const override
      {
        if (integrals.n_entries() == 0)
          return;
        // The removed integral is a charge. Its energy is taken as that on a
        // sphere, whose capacitance is twice its equator.
        const Vector<double> flux = charges.inverse(scaling.apply(unknowns));
        Vector<double>       dual(m());
        for (unsigned int s = 0; s < integrals.m(); ++s)
          integrals.add_row_to(s,
                               integrals.row_times(s, flux.data()) /
                                 (2 * bodies[s].size),
                               dual.data());
        residual += scaling.apply_transpose(charges.inverse_transpose(dual));
      }

    private:
      const ClusterBasis<3>                    &charges;
      const BlockScaling                       &scaling;
      const SparseRows                         &unit_fluxes;
      const std::vector<SurfaceMatrices::Body> &bodies;
      /** For each floating solid's outer surface, the areas of its cells. */
      SparseRows integrals;
    };

    double
    kappa_on(const SurfaceMatrices &matrices, const unsigned int cell)
    {
      return std::max(matrices.wave_number,
                      2 * numbers::PI /
                        matrices.bodies[matrices.body_of_cell(cell)].size);
    }

    /** CombinedEquation's `to_hats`, or its regulariser with a lumped mass. */
    SparseRows
    surface_weights(const SurfaceMatrices &matrices, const bool of_regulariser)
    {
      const SurfaceMesh               &mesh = matrices.mesh;
      std::vector<SparseRows::Triplet> entries;
      for (unsigned int i = 0; i < mesh.cells.size(); ++i)
        for (unsigned int a = 0; a < 3; ++a)
          {
            const Triangle &cell  = mesh.cells[i];
            const double    kappa = kappa_on(matrices, i);
            if (!of_regulariser)
              entries.push_back({cell.vertices[a], i, kappa / 3});
            for (unsigned int b = 0; b < 3 && of_regulariser; ++b)
              entries.push_back(
                {cell.vertices[a],
                 cell.vertices[b],
                 cell.area * (cell.slope(a) * cell.slope(b) / kappa +
                              (a == b ? kappa / 3 : 0))});
          }
      return SparseRows(mesh.vertices.size(),
                        of_regulariser ? mesh.vertices.size() :
                                         mesh.cells.size(),
                        entries);
    }

    /**
     * The unknowns are the wavelets of the fluxes, of the traces, or of both. A
     * wavelet may reach across bodies, and counts only on those of its kind.
     */
    class SurfaceHelmholtzEquation : public CombinedEquation
    {
    public:
      SurfaceHelmholtzEquation(const SurfaceMatrices            &matrices,
                               const std::vector<BodyCondition> &conditions)
        : CombinedEquation(
            matrices,
            (has(conditions, BodyCondition::values) ? matrices.flux_size : 0) +
              (has(conditions, BodyCondition::flux) ? matrices.trace_size : 0),
            conditions,
            surface_weights(matrices, true),
            surface_weights(matrices, false))
      {
        if (has(conditions, BodyCondition::values))
          {
            Kind &fluxes = kinds.emplace_back(
              Kind{&matrices.charges, matrices.diagonal, {}});
            for (unsigned int i = 0; i < fluxes.basis->size(); ++i)
              fluxes.is_unknown.push_back(
                conditions[matrices.body_of_cell(i)] == BodyCondition::values);
          }
        if (has_traces)
          {
            // W's diagonal is about one over a wavelet's width. The equation's
            // other term adds -i kappa.
            double kappa = HUGE_VAL;
            for (unsigned int i = 0; i < matrices.space.n_cells(); ++i)
              kappa = std::min(kappa, kappa_on(matrices, i));
            Kind &traces =
              kinds.emplace_back(Kind{&matrices.dipoles(), {}, {}});
            for (const auto &cluster : traces.basis->outputs)
              traces.diagonal.insert(traces.diagonal.end(),
                                     cluster.n_wavelets(),
                                     {1 / cluster.resolution, -kappa});
            for (unsigned int i = 0; i < traces.basis->size(); ++i)
              traces.is_unknown.push_back(
                conditions[matrices.body_of_node(i)] == BodyCondition::flux);
          }
      }

      void
      add_unknowns(const Vector<double> &unknowns,
                   CauchyData           &data) const override
      {
        const double *next = unknowns.begin();
        for (const Kind &kind : kinds)
          {
            const unsigned int n = kind.basis->size();
            Vector<double>     coefficients(2 * n);
            for (unsigned int i = 0; i < 2 * n; ++i)
              coefficients[i] =
                *next++ / std::sqrt(std::sqrt(std::norm(kind.diagonal[i % n])));
            const Vector<double> function =
              kind.masked(kind.basis->inverse(coefficients));
            if (kind.basis->has_dipoles)
              add_trace(function, data);
            else
              data.flux += function;
          }
      }

    private:
      struct Kind
      {
        Vector<double>
        masked(Vector<double> vector) const
        {
          for (std::size_t i = 0; i < vector.size(); ++i)
            if (!is_unknown[i % is_unknown.size()])
              vector[i] = 0;
          return vector;
        }

        const ClusterBasis<3>            *basis;
        std::vector<std::complex<double>> diagonal;
        std::vector<bool>                 is_unknown;
      };

      static bool
      has(const std::vector<BodyCondition> &conditions,
          const BodyCondition               condition)
      {
        return std::count(conditions.begin(), conditions.end(), condition) > 0;
      }

      Vector<double>
      scale(Vector<double>        for_fluxes,
            const Vector<double> &for_traces) const override
      {
        Vector<double> result(m());
        double        *next = result.begin();
        for (const Kind &kind : kinds)
          {
            const std::size_t    n    = kind.basis->size();
            const Vector<double> dual = kind.basis->inverse_transpose(
              kind.masked(kind.basis->has_dipoles ? for_traces : for_fluxes));
            for (std::size_t i = 0; i < n; ++i)
              {
                const auto value =
                  std::complex(dual[i], dual[n + i]) *
                  std::sqrt(std::sqrt(std::norm(kind.diagonal[i]))) /
                  kind.diagonal[i];
                next[i]     = value.real();
                next[n + i] = value.imag();
              }
            next += 2 * n;
          }
        return result;
      }

      std::vector<Kind> kinds;
    };
  } // namespace

  std::unique_ptr<BoundaryEquation>
  make_laplace_equation(const SurfaceMatrices            &matrices,
                        const std::vector<BodyCondition> &conditions)
  {
    return std::make_unique<SurfaceLaplaceEquation>(matrices, conditions);
  }

  std::unique_ptr<BoundaryEquation>
  make_helmholtz_equation(const SurfaceMatrices            &matrices,
                          const std::vector<BodyCondition> &conditions)
  {
    return std::make_unique<SurfaceHelmholtzEquation>(matrices, conditions);
  }
} // namespace dealii::Wavelets::internal
