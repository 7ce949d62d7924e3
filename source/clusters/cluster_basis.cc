#include <deal.II/base/bounding_box.h>

#include <numeric>

#include "clusters/cluster_basis.h"
#include "parallel/threads.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * Householder's reflections with pivoting. All rows are turned alike, so
     * that pivot k ends in column k. The pivots are chosen among the first `n`
     * rows, until what is left of each of those is below `tolerance(k)` times
     * the longest.
     */
    std::vector<unsigned int>
    triangulate(DenseMatrix                               &rows,
                const unsigned int                         n,
                const std::function<double(unsigned int)> &tolerance)
    {
      std::vector<unsigned int> pivots;
      std::vector<double>       normal;
      double                    longest = 0;
      for (unsigned int k = 0; k < std::min(n, rows.n()); ++k)
        {
          const unsigned int length = rows.n() - k;
          unsigned int       pivot  = 0;
          double             norm   = 0;
          for (unsigned int i = 0; i < n; ++i)
            if (const double square =
                  simd::dot(&rows(i, k), &rows(i, k), length);
                square > norm)
              std::tie(pivot, norm) = std::pair(i, square);
          norm    = std::sqrt(norm);
          longest = std::max(longest, norm);
          if (norm <= tolerance(k) * longest)
            break;

          pivots.push_back(pivot);
          normal.assign(&rows(pivot, k), &rows(pivot, k) + length);
          normal[0] += std::copysign(norm, normal[0]);
          const double factor = -1 / (norm * std::abs(normal[0]));
          for (unsigned int i = 0; i < rows.m(); ++i)
            {
              const simd::Term term{factor * simd::dot(&rows(i, k),
                                                       normal.data(),
                                                       length),
                                    normal.data()};
              simd::combine(&rows(i, k), length, &term, 1, simd::Store::add);
            }
          std::fill_n(&rows(pivot, k) + 1, length - 1, 0.);
        }
      return pivots;
    }

    /**
     * A row for each source, with its fields where a cluster's far zone begins.
     */
    DenseMatrix
    probe_fields(const PointSources<2>                 &sources,
                 const ClusterBasis<2>::Cluster        &cluster,
                 const ClusterBasis<2>::AdditionalData &data)
    {
      // Beyond the waves that the cluster holds, each mode falls by `reach`.
      constexpr double reach = ClusterBasis<2>::reach;
      const auto       n     = static_cast<unsigned int>(
        2 * (data.wave_number * cluster.radius -
             std::log(data.accuracy) / std::log(reach)));
      PointSources<2> circle;
      for (unsigned int k = 0; k < n; ++k)
        circle.points.push_back(cluster.centre +
                                reach * cluster.radius *
                                  Point<2>(std::cos(2 * numbers::PI * k / n),
                                           std::sin(2 * numbers::PI * k / n)));

      DenseMatrix fields(sources.size(), data.probes.size() * n + 1);
      for (unsigned int p = 0; p < data.probes.size(); ++p)
        fields.set_block(0,
                         p * n,
                         interactions(*data.probes[p], sources, circle));
      for (unsigned int i = 0; i < sources.size() && sources.directions.empty();
           ++i)
        fields(i, fields.n() - 1) = 1;
      return fields;
    }
  } // namespace

  template <int dim>
  ClusterBasis<dim>::ClusterBasis(const SourceFunctions<dim> &functions,
                                  const AdditionalData       &data)
    : depth(data.depth)
    , clusters(2U << depth)
    , order(index_range(0, functions.strengths.m()))
    , norms(functions.norms)
    , interpolations(clusters.size())
  {
    std::vector<Point<dim>> positions;
    for (const unsigned int i : order)
      positions.push_back(
        functions.sources.points[functions.strengths.row(i).front().column]);
    divide(positions);

    for (unsigned int level = depth + 1; level-- > 0;)
      parallel_for(1U << level,
                   100000,
                   [&](const unsigned int begin, const unsigned int end) {
                     for (unsigned int k = begin; k < end; ++k)
                       build((1U << level) + k, functions, data);
                   });
    unsigned int n_wavelets = 0;
    for (Cluster &cluster : clusters)
      cluster.first_wavelet =
        std::exchange(n_wavelets, n_wavelets + cluster.n_wavelets());
    AssertDimension(n_wavelets, size());
  }

  template <int dim>
  void
  ClusterBasis<dim>::divide(const std::vector<Point<dim>> &positions)
  {
    clusters[1].end = size();
    for (unsigned int c = 1; !is_leaf(c); ++c)
      {
        const unsigned int      begin = clusters[c].begin;
        const unsigned int      end   = clusters[c].end;
        std::vector<Point<dim>> own;
        for (unsigned int k = begin; k < end; ++k)
          own.push_back(positions[order[k]]);
        const BoundingBox<dim> box(own);
        unsigned int           axis = 0;
        for (unsigned int d = 1; d < dim; ++d)
          axis = box.side_length(d) > box.side_length(axis) ? d : axis;

        const unsigned int middle = (begin + end) / 2;
        std::nth_element(order.begin() + begin,
                         order.begin() + middle,
                         order.begin() + end,
                         [&](const unsigned int a, const unsigned int b) {
                           return std::pair(positions[a][axis], a) <
                                  std::pair(positions[b][axis], b);
                         });
        clusters[2 * c].begin = begin;
        clusters[2 * c].end = clusters[2 * c + 1].begin = middle;
        clusters[2 * c + 1].end                         = end;
      }
  }

  template <int dim>
  void
  ClusterBasis<dim>::build(const unsigned int          c,
                           const SourceFunctions<dim> &functions,
                           const AdditionalData       &data)
  {
    // Find the candidates for the skeleton, and the inputs' strengths in them.
    Cluster          &cluster = clusters[c];
    PointSources<dim> candidates;
    DenseMatrix       inputs;
    if (is_leaf(c))
      {
        const SparseRows rows = functions.strengths.select_rows(
          {order.begin() + cluster.begin, order.begin() + cluster.end});
        const std::vector<unsigned int> used = rows.used_columns();
        inputs = DenseMatrix(rows.m(), used.size());
        for (const unsigned int k : used)
          candidates.append(functions.sources, k);
        for (unsigned int i = 0; i < rows.m(); ++i)
          {
            cluster.measure += functions.measures[order[cluster.begin + i]];
            for (unsigned int k = 0; k < used.size(); ++k)
              inputs(i, k) =
                rows.el(i, used[k]) / norms[order[cluster.begin + i]];
          }
        cluster.centre = BoundingBox<dim>(candidates.points).center();
        for (const Point<dim> &point : candidates.points)
          cluster.radius =
            std::max(cluster.radius, cluster.centre.distance(point));
      }
    else
      {
        const Cluster &first  = clusters[2 * c];
        const Cluster &second = clusters[2 * c + 1];
        inputs                = DenseMatrix(first.n_scaling + second.n_scaling,
                             first.skeleton.size() + second.skeleton.size());
        inputs.set_block(0, 0, first.on_skeleton.rows(0, first.n_scaling));
        inputs.set_block(first.n_scaling,
                         first.skeleton.size(),
                         second.on_skeleton.rows(0, second.n_scaling));
        for (const Cluster *child : {&first, &second})
          for (unsigned int k = 0; k < child->skeleton.size(); ++k)
            candidates.append(child->skeleton, k);

        const double distance = first.centre.distance(second.centre);
        cluster.measure       = first.measure + second.measure;
        cluster.radius =
          std::max({first.radius,
                    second.radius,
                    (first.radius + second.radius + distance) / 2});
        cluster.centre =
          first.centre +
          (distance > 0 ? (cluster.radius - first.radius) / distance : 0) *
            (second.centre - first.centre);
      }

    // The field of each candidate is a combination of the pivots' fields.
    DenseMatrix fields = probe_fields(candidates, cluster, data);
    const std::vector<unsigned int> pivots =
      triangulate(fields, fields.m(), [&](unsigned int) {
        return data.accuracy;
      });
    const DenseMatrix modes = fields.transpose().rows(0, pivots.size());
    DenseMatrix       of_pivots(pivots.size(), pivots.size());
    for (unsigned int k = 0; k < pivots.size(); ++k)
      {
        cluster.skeleton.append(candidates, pivots[k]);
        for (unsigned int i = 0; i <= k; ++i)
          of_pivots(i, k) = modes(i, pivots[k]);
      }
    interpolations[c] = of_pivots.solve(modes).transpose();

    // The scaling functions span the strongest modes of the inputs' fields. The
    // reflections turn an identity below those into the rotation.
    const auto weight = [&](const unsigned int n_scaling) {
      return std::pow(1. * n_scaling / (cluster.end - cluster.begin),
                      2. / (dim - 1));
    };
    DenseMatrix turned(modes.m() + inputs.m(), inputs.m());
    turned.set_block(0, 0, modes * inputs.transpose());
    turned.set_block(modes.m(), 0, DenseMatrix::identity(inputs.m()));
    const unsigned int rank =
      triangulate(turned, modes.m(), [&](const unsigned int k) {
        return data.leakage * weight(k);
      }).size();
    cluster.rotation   = turned.rows(modes.m(), inputs.m()).transpose();
    cluster.n_scaling  = c == 1 ? 0 : rank;
    cluster.weight     = weight(rank);
    cluster.resolution = std::pow(cluster.measure / rank, 1. / (dim - 1));

    const DenseMatrix outputs = cluster.rotation * inputs;
    cluster.on_skeleton       = outputs * interpolations[c];
    if (is_leaf(c))
      {
        cluster.sources    = std::move(candidates);
        cluster.on_sources = outputs;
      }
  }

  template <int dim>
  void
  ClusterBasis<dim>::forward(double *coefficients, const double *function) const
  {
    // Each cluster leaves its scaling coefficients at the start of its range.
    std::vector<double> work(size());
    std::vector<double> inputs;
    for (unsigned int k = 0; k < size(); ++k)
      work[k] = function[order[k]] * norms[order[k]];
    for (unsigned int c = clusters.size() - 1; c > 0; --c)
      {
        const Cluster     &cluster = clusters[c];
        const unsigned int n       = cluster.rotation.m();
        inputs.assign(&work[cluster.begin], &work[cluster.begin] + n);
        if (!is_leaf(c))
          std::copy_n(&work[clusters[2 * c + 1].begin],
                      clusters[2 * c + 1].n_scaling,
                      &inputs[clusters[2 * c].n_scaling]);
        for (unsigned int i = 0; i < n; ++i)
          (i < cluster.n_scaling ?
             work[cluster.begin + i] :
             coefficients[cluster.first_wavelet + i - cluster.n_scaling]) =
            simd::dot(&cluster.rotation(i, 0), inputs.data(), n);
      }
  }

  template <int dim>
  void
  ClusterBasis<dim>::forward_transpose(double       *dual,
                                       const double *coefficients) const
  {
    std::vector<double> work(size());
    std::vector<double> inputs;
    for (unsigned int c = 1; c < clusters.size(); ++c)
      {
        const Cluster     &cluster = clusters[c];
        const unsigned int n       = cluster.rotation.m();
        inputs.assign(n, 0.);
        for (unsigned int i = 0; i < n; ++i)
          {
            const simd::Term term{
              i < cluster.n_scaling ?
                work[cluster.begin + i] :
                coefficients[cluster.first_wavelet + i - cluster.n_scaling],
              &cluster.rotation(i, 0)};
            simd::combine(inputs.data(), n, &term, 1, simd::Store::add);
          }
        std::copy(inputs.begin(), inputs.end(), &work[cluster.begin]);
        if (!is_leaf(c))
          std::copy(inputs.begin() + clusters[2 * c].n_scaling,
                    inputs.end(),
                    &work[clusters[2 * c + 1].begin]);
      }
    for (unsigned int k = 0; k < size(); ++k)
      dual[order[k]] = work[k] * norms[order[k]];
  }

  template <int dim>
  typename ClusterBasis<dim>::Strengths
  ClusterBasis<dim>::expand(const Vector<double> &functions) const
  {
    const unsigned int n = functions.size() / size();
    Strengths          result{std::vector<DenseMatrix>(clusters.size()),
                     std::vector<DenseMatrix>(clusters.size())};
    for (unsigned int c = clusters.size() - 1; c > 0; --c)
      {
        const Cluster &cluster = clusters[c];
        DenseMatrix    candidates(n, interpolations[c].m());
        if (is_leaf(c))
          {
            DenseMatrix inputs(n, cluster.end - cluster.begin);
            for (unsigned int f = 0; f < n; ++f)
              for (unsigned int k = cluster.begin; k < cluster.end; ++k)
                inputs(f, k - cluster.begin) =
                  functions[f * size() + order[k]] * norms[order[k]];
            result.on_sources[c] = candidates =
              inputs * cluster.rotation.transpose() * cluster.on_sources;
          }
        else
          {
            candidates.set_block(0, 0, result.on_skeleton[2 * c]);
            candidates.set_block(0,
                                 result.on_skeleton[2 * c].n(),
                                 result.on_skeleton[2 * c + 1]);
          }
        result.on_skeleton[c] = candidates * interpolations[c];
      }
    return result;
  }

  template <int dim>
  DenseMatrix
  ClusterBasis<dim>::field(const RadialKernel      &kernel,
                           const Strengths         &strengths,
                           const PointSources<dim> &at,
                           const unsigned int       c) const
  {
    if (clusters[c].is_far_from(at.points[0]))
      return strengths.on_skeleton[c] *
             interactions(kernel, clusters[c].skeleton, at);
    if (is_leaf(c))
      return strengths.on_sources[c] *
             interactions(kernel, clusters[c].sources, at);
    DenseMatrix sum = field(kernel, strengths, at, 2 * c);
    sum.add(1, field(kernel, strengths, at, 2 * c + 1));
    return sum;
  }

  template class ClusterBasis<2>;
} // namespace dealii::Wavelets::internal
