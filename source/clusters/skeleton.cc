#include "clusters/skeleton.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** Point k of n that are spread evenly over the unit circle or sphere. */
    template <int dim>
    Point<dim>
    spread_point(const unsigned int k, const unsigned int n)
    {
      if constexpr (dim == 2)
        return {std::cos(2 * numbers::PI * k / n),
                std::sin(2 * numbers::PI * k / n)};
      else
        {
          // Fibonacci's spiral turns by the golden angle.
          const double angle  = numbers::PI * (3 - std::sqrt(5.)) * k;
          const double z      = (2. * k + 1) / n - 1;
          const double radius = std::sqrt(1 - z * z);
          return {radius * std::cos(angle), radius * std::sin(angle), z};
        }
    }

    /** A column for each source, with its fields at n points of the rim. */
    template <int dim>
    DenseMatrix
    probe_fields(const PointSources<dim>                  &sources,
                 const typename ClusterTree<dim>::Cluster &cluster,
                 const FarZone                            &zone,
                 const unsigned int                        n)
    {
      PointSources<dim> rim;
      for (unsigned int k = 0; k < n; ++k)
        rim.add(cluster.centre + cluster.near_radius * spread_point<dim>(k, n));

      // In the plane, a charge's field can vanish on the rim and not beyond.
      const unsigned int n_constants =
        dim == 2 && !sources.are_dipoles() ? 1 : 0;
      DenseMatrix fields(zone.probes.size() * n + n_constants, sources.size());
      for (unsigned int p = 0; p < zone.probes.size(); ++p)
        fields.set_block(p * n, 0, interactions(*zone.probes[p], rim, sources));
      for (unsigned int k = 0; k < n_constants * sources.size(); ++k)
        fields(fields.m() - 1, k) = 1;
      return fields;
    }
  } // namespace

  std::vector<unsigned int>
  triangulate(DenseMatrix                               &columns,
              const unsigned int                         n,
              const std::function<double(unsigned int)> &tolerance)
  {
    const unsigned int m = columns.m();
    DenseMatrix        padded(m,
                       (columns.n() + simd::whole_vectors - 1) /
                         simd::whole_vectors * simd::whole_vectors);
    padded.set_block(0, 0, columns);
    std::vector<double> squares(padded.n());
    for (unsigned int i = 0; i < m && n > 0; ++i)
      simd::multiply(
        squares.data(), n, &padded(i, 0), &padded(i, 0), 1, simd::Store::add);

    std::vector<unsigned int> pivots;
    std::vector<double>       normal(m);
    double                    longest = 0;
    for (unsigned int k = 0; k < std::min(n, m); ++k)
      {
        const unsigned int pivot =
          std::max_element(squares.begin(), squares.begin() + n) -
          squares.begin();
        const double norm = std::sqrt(squares[pivot]);
        longest           = std::max(longest, norm);
        if (norm <= std::max(tolerance(k), 1e-15) * longest)
          break;

        pivots.push_back(pivot);
        const double first =
          padded(k, pivot) + std::copysign(norm, padded(k, pivot));
        const double scale = 1 / std::sqrt(norm * std::abs(first));
        for (unsigned int i = k; i < m; ++i)
          normal[i] = scale * (i == k ? first : padded(i, pivot));
        simd::reflect({&padded(k, 0), padded.n()},
                      m - k,
                      &normal[k],
                      squares.data());
        for (unsigned int i = k + 1; i < m; ++i)
          padded(i, pivot) = 0;
        squares[pivot] = 0;
      }
    columns = padded.columns(0, columns.n());
    return pivots;
  }

  template <int dim>
  Skeleton<dim>::Skeleton(const PointSources<dim>                  &candidates,
                          const typename ClusterTree<dim>::Cluster &cluster,
                          const FarZone                            &zone)
  {
    // The errors of large clusters are smooth, and so do not average out.
    const double accuracy =
      zone.accuracy * std::sqrt(std::min(1., 40. / cluster.size()));
    // Beyond the waves that the cluster holds, each mode is half the last. A
    // surface excites only some of the modes in space, so few probes are tried
    // first.
    const double degree = zone.wave_number * cluster.radius -
                          (dim == 2 ? 1 : 0.6) * std::log2(accuracy);
    for (auto n =
           static_cast<unsigned int>(dim == 2 ? 2 * degree : degree * degree);
         ;
         n += n / 2)
      {
        modes = probe_fields(candidates, cluster, zone, n);
        chosen =
          triangulate(modes, modes.n(), [&](unsigned int) { return accuracy; });
        if (dim == 2 || chosen.size() < 0.7 * n)
          break;
      }

    // The field of each candidate is a combination of the pivots' fields.
    modes = modes.rows(0, chosen.size());
    DenseMatrix of_pivots(chosen.size(), chosen.size());
    for (unsigned int k = 0; k < chosen.size(); ++k)
      for (unsigned int i = 0; i <= k; ++i)
        of_pivots(i, k) = modes(i, chosen[k]);
    interpolation = of_pivots.solve(modes);
  }

  template struct Skeleton<2>;
  template struct Skeleton<3>;
} // namespace dealii::Wavelets::internal
