#include "clusters/cluster_basis.h"
#include "parallel/threads.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * A row for each monomial up to the degree 2, with a column for each
     * source. A dipole takes the derivatives of those up to the degree 3. They
     * are scaled as the terms of a far field whose first term has the given
     * size.
     */
    template <int dim>
    DenseMatrix
    moments(const PointSources<dim>                  &sources,
            const typename ClusterTree<dim>::Cluster &cluster,
            const double                              size)
    {
      // Each monomial is an earlier one times a coordinate, which is not before
      // that one's last.
      const unsigned int degree = sources.are_dipoles() ? 3 : 2;
      std::vector<std::array<unsigned int, 3>> steps(1);
      for (unsigned int i = 0; steps[i][2] < degree; ++i)
        for (unsigned int d = steps[i][1]; d < dim; ++d)
          steps.push_back({{i, d, steps[i][2] + 1}});

      DenseMatrix values(steps.size(), sources.size());
      DenseMatrix derivatives = values;
      for (unsigned int k = 0; k < sources.size(); ++k)
        values(0, k) = size;
      for (unsigned int i = 1; i < steps.size(); ++i)
        for (unsigned int k = 0; k < sources.size(); ++k)
          {
            const unsigned int earlier = steps[i][0];
            const unsigned int d       = steps[i][1];
            const double       x =
              (sources.points[d][k] - cluster.centre[d]) / cluster.near_radius;
            values(i, k) = x * values(earlier, k);
            if (sources.are_dipoles())
              derivatives(i, k) = x * derivatives(earlier, k) +
                                  sources.directions[d][k] * values(earlier, k);
          }
      return sources.are_dipoles() ? derivatives : values;
    }

    /**
     * One on a single sheet. If a cluster has both sides of a thin plate or
     * gap, it is about their distance over its size. Fluxes then jump within
     * it, and their fields nearly cancel, so its entries matter more.
     */
    template <int dim>
    double
    flatness(const SourceFunctions<dim>               &functions,
             const std::vector<unsigned int>          &own,
             const typename ClusterTree<dim>::Cluster &cluster)
    {
      if (functions.normals.empty())
        return 1;
      double         measure = 0;
      double         volume  = 0;
      Tensor<1, dim> normal;
      for (const unsigned int i : own)
        {
          measure += functions.measures[i];
          normal += functions.normals[i];
          volume += functions.normals[i] *
                    (functions.sources.point(
                       functions.strengths.row(i).front().column) -
                     cluster.centre);
        }
      return std::clamp(std::max(std::pow(normal.norm() / measure, 4),
                                 std::abs(volume) / (measure * cluster.radius)),
                        1e-3,
                        1.);
    }
  } // namespace

  template <int dim>
  ClusterBasis<dim>::ClusterBasis(const SourceFunctions<dim> &functions,
                                  const AdditionalData       &data,
                                  const Communicator         &communicator)
    : ClusterTree<dim>(functions, data.tree)
    , outputs(this->clusters.size())
    , leaves(this->clusters.size())
    , has_dipoles(functions.sources.are_dipoles())
    , norms(functions.norms)
  {
    for (unsigned int c = 0; c < leaves.size(); ++c)
      if (Leaf &leaf = leaves[c]; this->clusters[c].is_leaf())
        {
          const std::vector<unsigned int> own = this->functions_of(c);
          std::vector<double>             factors(own.size());
          for (unsigned int i = 0; i < own.size(); ++i)
            {
              factors[i] = 1 / norms[own[i]];
              for (const auto &entry : functions.strengths.row(own[i]))
                leaf.numbers.push_back(entry.column);
            }
          std::sort(leaf.numbers.begin(), leaf.numbers.end());
          leaf.numbers.erase(std::unique(leaf.numbers.begin(),
                                         leaf.numbers.end()),
                             leaf.numbers.end());
          leaf.sources.append(functions.sources, leaf.numbers);
          leaf.strengths = functions.strengths.select_rows(own)
                             .select_columns(leaf.numbers)
                             .scale_rows(factors);
        }

    const auto [first, last] =
      this->share_of(communicator.rank, communicator.size);
    communicator.together([&, first = first, last = last] {
      parallel_for(last - first,
                   1000000,
                   [&](const unsigned int begin, const unsigned int end) {
                     for (unsigned int c = this->first_in_tree(first + begin);
                          c < this->first_in_tree(first + end);
                          ++c)
                       build(c, functions, data);
                   });
    });
    if (!communicator.is_serial())
      share(this->first_in_tree(first),
            this->first_in_tree(last),
            communicator);

    unsigned int n_wavelets = 0;
    for (Outputs &cluster : outputs)
      cluster.first_wavelet =
        std::exchange(n_wavelets, n_wavelets + cluster.n_wavelets());
    AssertDimension(n_wavelets, size());
  }

  template <int dim>
  void
  ClusterBasis<dim>::build(const unsigned int          c,
                           const SourceFunctions<dim> &functions,
                           const AdditionalData       &data)
  {
    // Find the candidates for the skeleton, and the inputs' strengths in them.
    const auto       &cluster    = this->clusters[c];
    PointSources<dim> candidates = leaves[c].sources;
    DenseMatrix       inputs(candidates.size(), leaves[c].strengths.m());
    for (unsigned int i = 0; i < inputs.n(); ++i)
      for (const auto &[k, strength] : leaves[c].strengths.row(i))
        inputs(k, i) = strength;
    if (!cluster.is_leaf())
      {
        const Outputs &first  = outputs[cluster.children[0]];
        const Outputs &second = outputs[cluster.children[1]];
        for (const Outputs *child : {&first, &second})
          candidates.append(child->skeleton,
                            index_range(0, child->skeleton.size()));
        inputs =
          DenseMatrix(candidates.size(), first.n_scaling + second.n_scaling);
        inputs.set_block(0, 0, first.on_skeleton.columns(0, first.n_scaling));
        inputs.set_block(first.skeleton.size(),
                         first.n_scaling,
                         second.on_skeleton.columns(0, second.n_scaling));
      }
    const Skeleton<dim> skeleton(candidates, cluster, data.zone);

    // The scaling functions span the inputs' largest moments and modes. The
    // reflections turn an identity beside those into the rotation.
    const auto weight = [&](const unsigned int n_scaling) {
      return std::pow(1. * n_scaling / cluster.size(), 2. / (dim - 1));
    };
    const DenseMatrix low =
      moments(candidates,
              cluster,
              std::abs(skeleton.modes(0, skeleton.chosen[0])));
    const unsigned int n_fields = low.m() + skeleton.modes.m();
    DenseMatrix        turned(inputs.n(), n_fields + inputs.n());
    turned.set_block(0, 0, (low * inputs).transpose());
    turned.set_block(0, low.m(), (skeleton.modes * inputs).transpose());
    turned.set_block(0, n_fields, DenseMatrix::identity(inputs.n()));
    const unsigned int rank =
      triangulate(turned, n_fields, [&](const unsigned int k) {
        return data.leakage * std::pow(weight(k), data.power);
      }).size();

    Outputs &own  = outputs[c];
    own.rotation  = turned.columns(n_fields, inputs.n()).transpose();
    own.n_scaling = cluster.is_root ? 0 : rank;
    own.weights.assign(own.n_wavelets(),
                       weight(rank) *
                         flatness(functions, this->functions_of(c), cluster));
    const auto far_field = [&](const unsigned int k) {
      return std::sqrt(simd::dot(&turned(k, 0), &turned(k, 0), n_fields));
    };
    for (unsigned int k = 0; k < own.size() && cluster.is_root; ++k)
      own.weights[k] /= std::max(1., 150 * far_field(k) / far_field(0));
    own.skeleton.append(candidates, skeleton.chosen);
    own.on_skeleton = skeleton.interpolation * (inputs * own.rotation);

    // Across narrow cells, wavelets resolve less than their measure says.
    double measure = 0;
    double width   = 0;
    for (const unsigned int i : this->functions_of(c))
      {
        measure += functions.measures[i];
        width += functions.widths.empty() ? HUGE_VAL : functions.widths[i];
      }
    own.resolution =
      std::min(std::pow(measure / rank, 1. / (dim - 1)), width / rank);
  }

  template <int dim>
  void
  ClusterBasis<dim>::share(const unsigned int  begin,
                           const unsigned int  end,
                           const Communicator &communicator)
  {
    const auto for_each_array = [&](Outputs &own, const auto &f) {
      f(own.rotation.entries());
      f(make_array_view(own.weights));
      f(own.on_skeleton.entries());
      for (unsigned int d = 0; d < dim; ++d)
        {
          f(make_array_view(own.skeleton.points[d]));
          f(make_array_view(own.skeleton.directions[d]));
        }
    };
    std::vector<double> numbers;
    for (unsigned int c = begin; c < end; ++c)
      {
        Outputs &own = outputs[c];
        numbers.insert(numbers.end(),
                       {1. * own.size(),
                        1. * own.skeleton.size(),
                        1. * own.n_scaling,
                        own.resolution});
        for_each_array(own, [&](const ArrayView<double> &array) {
          numbers.insert(numbers.end(), array.begin(), array.end());
        });
      }

    numbers            = communicator.gather(std::move(numbers));
    const double *next = numbers.data();
    for (Outputs &own : outputs)
      {
        const auto n_outputs = static_cast<unsigned int>(*next++);
        const auto n_sources = static_cast<unsigned int>(*next++);
        own.n_scaling        = static_cast<unsigned int>(*next++);
        own.resolution       = *next++;

        own.rotation    = DenseMatrix::unset(n_outputs, n_outputs);
        own.on_skeleton = DenseMatrix::unset(n_sources, n_outputs);
        own.weights.resize(own.n_wavelets());
        for (unsigned int d = 0; d < dim; ++d)
          {
            own.skeleton.points[d].resize(n_sources);
            own.skeleton.directions[d].resize(has_dipoles ? n_sources : 0);
          }
        for_each_array(own, [&](const ArrayView<double> &array) {
          std::copy_n(std::exchange(next, next + array.size()),
                      array.size(),
                      array.begin());
        });
      }
  }

  template <int dim>
  Vector<double>
  ClusterBasis<dim>::turn_up(const Vector<double> &src,
                             const bool            divides_by_norms) const
  {
    // Each cluster leaves its scaling coefficients at the start of its range.
    Vector<double>      result(src.size());
    std::vector<double> work(size());
    std::vector<double> turned;
    for (std::size_t first = 0; first < src.size(); first += size())
      {
        for (unsigned int k = 0; k < size(); ++k)
          {
            const unsigned int i = this->order[k];
            work[k] = divides_by_norms ? src[first + i] / norms[i] :
                                         src[first + i] * norms[i];
          }
        for (unsigned int c = 0; c < outputs.size(); ++c)
          {
            const auto    &cluster = this->clusters[c];
            const Outputs &own     = outputs[c];
            double *const  inputs  = &work[cluster.begin];
            if (const auto [a, b] = cluster.children; !cluster.is_leaf())
              std::memmove(inputs + outputs[a].n_scaling,
                           &work[this->clusters[b].begin],
                           outputs[b].n_scaling * sizeof(double));
            turned.resize(own.size());
            simd::multiply_dense({turned.data(), 0},
                                 {inputs, 1, own.size(), 0},
                                 own.rotation.view());
            std::copy_n(turned.begin(), own.n_scaling, inputs);
            std::copy(turned.begin() + own.n_scaling,
                      turned.end(),
                      result.begin() + first + own.first_wavelet);
          }
      }
    return result;
  }

  template <int dim>
  Vector<double>
  ClusterBasis<dim>::turn_down(const Vector<double> &src,
                               const bool            divides_by_norms) const
  {
    Vector<double>      result(src.size());
    std::vector<double> work(size());
    std::vector<double> turned;
    for (std::size_t first = 0; first < src.size(); first += size())
      {
        for (unsigned int c = outputs.size(); c-- > 0;)
          {
            const auto    &cluster = this->clusters[c];
            const Outputs &own     = outputs[c];
            double *const  inputs  = &work[cluster.begin];
            turned.assign(inputs, inputs + own.size());
            std::copy_n(src.begin() + first + own.first_wavelet,
                        own.n_wavelets(),
                        turned.begin() + own.n_scaling);
            for (unsigned int i = 0; i < own.size(); ++i)
              inputs[i] =
                simd::dot(&own.rotation(i, 0), turned.data(), own.size());
            if (const auto [a, b] = cluster.children; !cluster.is_leaf())
              std::memmove(&work[this->clusters[b].begin],
                           inputs + outputs[a].n_scaling,
                           outputs[b].n_scaling * sizeof(double));
          }
        for (unsigned int k = 0; k < size(); ++k)
          {
            const unsigned int i = this->order[k];
            result[first + i] =
              divides_by_norms ? work[k] / norms[i] : work[k] * norms[i];
          }
      }
    return result;
  }

  template class ClusterBasis<2>;
  template class ClusterBasis<3>;
} // namespace dealii::Wavelets::internal
