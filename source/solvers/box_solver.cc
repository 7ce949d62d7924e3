#include "base/memory.h"
#include "solvers/box_solver.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  BoxSolver<dim>::BoxSolver(
    const WaveletGrid<dim>                      &slab,
    const std::pair<unsigned int, unsigned int> &own_rows,
    typename BoxFaces<dim>::Lines                lines,
    AdditionalData                               new_data)
    : faces(std::move(lines))
    , data(std::move(new_data))
    , own_rows(own_rows)
    , n_modes(faces.extents)
    , first_dof(slab.first_dof())
  {
    for (unsigned int d = 0; d < dim; ++d)
      {
        const auto weigh = [&](std::vector<double> values) {
          for (double &value : values)
            value *= data.weights[d];
          return values;
        };
        stiffness[d] = weigh(faces.lines[d]->stiffness);
        couplings[d] = {{weigh(faces.lines[d]->couplings[0]),
                         weigh(faces.lines[d]->couplings[1])}};
      }
    if (const auto &sharers = data.sharers)
      {
        plane_starts = sharers->offsets((own_rows.second - own_rows.first) /
                                        product(faces.extents, dim - 1));
        for (std::size_t rank = 0; rank <= sharers->size; ++rank)
          pencil_starts.push_back(rank * faces.extents[dim - 2] /
                                  sharers->size);
        first_mode[dim - 2] = pencil_starts[sharers->rank];
        n_modes[dim - 2] =
          pencil_starts[sharers->rank + 1] - first_mode[dim - 2];
        pencil = large_zeros(product(n_modes));
        packed = large_zeros(own_rows.second - own_rows.first);
      }
  }

  template <int dim>
  void
  BoxSolver<dim>::set_up_skeleton(
    const std::function<bool(unsigned int)> &is_free,
    const double                             shift,
    std::array<double, 2UL * dim>            robin)
  {
    const auto part_of = [this](const Index<dim> &index) {
      unsigned int part = 0;
      for (unsigned int d = 0; d < dim; ++d)
        part = 3 * part + (index[d] == 0             ? 0 :
                           faces.is_end(d, index[d]) ? 2 :
                                                       1);
      return part;
    };
    std::array<double, Utilities::pow(3U, dim)> n_free{};
    faces.for_each_entry(
      [&](const std::size_t position, const Index<dim> &index) {
        if (const std::size_t i = flatten(index, faces.extents) - first_dof;
            i >= own_rows.first && i < own_rows.second &&
            faces.original(index) == position)
          {
            places.emplace_back(position, i);
            n_free[part_of(index)] += is_free(i) ? 1 : 0;
          }
      });
    sum_over_sharers(make_array_view(n_free.begin(), n_free.end()));
    sum_over_sharers(make_array_view(robin.begin(), robin.end()));

    auto squares = couplings;
    for (auto &pair : squares)
      for (std::vector<double> &values : pair)
        simd::multiply(values.data(),
                       values.size(),
                       values.data(),
                       values.data());
    const std::vector<double> ones(n_modes[0], 1.);
    inverse_diagonal = for_each_line(
      true,
      [&](const Index<dim> &index, std::size_t, double *line, Faces &sums) {
        for (unsigned int d = 1; d < dim; ++d)
          if (faces.is_end(d, index[d]))
            return;
        simd::divide(line,
                     n_modes[0],
                     ones.data(),
                     &stiffness[0][index[0]],
                     diagonal_across(index) + shift);
        for (const unsigned int i : {0U, n_modes[0] - 1})
          if (faces.is_end(0, index[0] + i))
            line[i] = 0;
        project_to_faces(index, line, squares, sums);
      });
    faces.for_each_entry([&](const std::size_t position,
                             const Index<dim> &index) {
      double entry = stiffness[0][index[0]] + diagonal_across(index) + shift;
      // Rounding must not leave it negative.
      entry = std::max(entry + inverse_diagonal[position], 1e-14 * entry);
      for (unsigned int d = 0; d < dim; ++d)
        if (const unsigned int end = index[d] == 0 ? 0 : 1;
            faces.is_end(d, index[d]))
          entry += robin[2 * d + end] *
                   Utilities::fixed_power<2>(faces.lines[d]->end_values[end]);
      // Several boxes meet in an edge or a vertex, and each has a mode of its
      // own there.
      unsigned int n_ends = 0;
      for (unsigned int d = 0; d < dim; ++d)
        n_ends += faces.is_end(d, index[d]) ? 1 : 0;
      const double share = n_ends == 1 ? 1 : 1. / (1U << (n_ends + dim - 3));
      inverse_diagonal[position] =
        n_free[part_of(index)] > 0 && entry != 0 ? share / std::abs(entry) : 0;
    });
  }

  template <int dim>
  auto
  BoxSolver<dim>::gather(const double *values, const int power) const -> Faces
  {
    Faces result(faces.size(), 0.);
    for (const auto &[position, i] : places)
      result[position] = data.scaling.empty() ? values[i] :
                         power > 0            ? values[i] * data.scaling[i] :
                                                values[i] / data.scaling[i];
    sum_over_sharers(result);
    return result;
  }

  template <int dim>
  void
  BoxSolver<dim>::scatter_add(double      *values,
                              const Faces &on_faces,
                              const int    power,
                              const double factor) const
  {
    for (const auto &[position, i] : places)
      values[i] += factor * on_faces[position] *
                   (data.scaling.empty() ? 1 :
                    power > 0            ? data.scaling[i] :
                                           1 / data.scaling[i]);
  }

  template <int dim>
  void
  BoxSolver<dim>::transform_planes(const LineModes::Operation operation,
                                   double                    *dst,
                                   const double              *src) const
  {
    for (unsigned int d = 0; d + 1 < dim; ++d)
      faces.lines[d]->apply(operation,
                            dst,
                            d == 0 ? src : dst,
                            product(faces.extents, d),
                            (own_rows.second - own_rows.first) /
                              product(faces.extents, d + 1));
  }

  template <int dim>
  void
  BoxSolver<dim>::redistribute(double *planes, const bool to_pencil) const
  {
    const std::size_t stride   = product(faces.extents, dim - 2);
    const std::size_t plane    = product(faces.extents, dim - 1);
    const std::size_t n_planes = packed.size() / plane;
    std::vector<int>  in_planes;
    std::vector<int>  in_pencil;
    for (unsigned int rank = 0; rank < data.sharers->size; ++rank)
      {
        in_planes.push_back(static_cast<int>(
          n_planes * stride * (pencil_starts[rank + 1] - pencil_starts[rank])));
        in_pencil.push_back(
          static_cast<int>(product(n_modes, dim - 1) *
                           (plane_starts[rank + 1] - plane_starts[rank])));
      }
    if (!to_pencil)
      data.sharers->exchange(packed.data(),
                             in_planes,
                             pencil.data(),
                             in_pencil);
    double *next = packed.data();
    for (unsigned int rank = 0; rank < data.sharers->size; ++rank)
      for (std::size_t k = 0, n = in_planes[rank] / n_planes; k < n_planes;
           ++k, next += n)
        {
          double *own = planes + k * plane + stride * pencil_starts[rank];
          std::copy_n(to_pencil ? own : next, n, to_pencil ? next : own);
        }
    if (to_pencil)
      data.sharers->exchange(pencil.data(),
                             in_pencil,
                             packed.data(),
                             in_planes);
  }

  template <int dim>
  double
  BoxSolver<dim>::diagonal_across(const Index<dim> &index) const
  {
    double sum = data.weights[dim];
    for (unsigned int d = 1; d < dim; ++d)
      sum += stiffness[d][index[d]];
    return sum;
  }

  template <int dim>
  template <typename Function>
  auto
  BoxSolver<dim>::for_each_line(const bool      has_residual,
                                const Function &f) const -> Faces
  {
    // Each chunk has its own sums, so that threads do not change the result.
    std::vector<Faces> sums(
      product(n_modes) == 0 ?
        1 :
        std::clamp<std::size_t>(product(n_modes) / faces.size() / 16, 1, 16));
    parallel_for(sums.size(),
                 product(n_modes) / sums.size(),
                 [&](const std::size_t begin, const std::size_t end) {
                   simd::Buffer scratch(2UL * n_modes[0]);
                   for (std::size_t chunk = begin; chunk < end; ++chunk)
                     {
                       sums[chunk].assign(has_residual ? faces.size() : 0, 0.);
                       const unsigned int first =
                         chunk * n_modes.back() / sums.size();
                       Index<dim> lines = n_modes;
                       lines[0]         = std::min(n_modes[0], 1U);
                       lines.back() =
                         (chunk + 1) * n_modes.back() / sums.size() - first;
                       for_each_index(lines, [&](Index<dim> index) {
                         index.back() += first;
                         const std::size_t position = flatten(index, n_modes);
                         index[dim - 2] += first_mode[dim - 2];
                         f(index, position, scratch.data(), sums[chunk]);
                       });
                     }
                 });
    for (std::size_t chunk = 1; chunk < sums.size(); ++chunk)
      {
        const simd::Term term{1., sums[chunk].data()};
        simd::combine(
          sums[0].data(), sums[0].size(), &term, 1, simd::Store::add);
      }
    sum_over_sharers(sums[0]);
    return std::move(sums[0]);
  }

  template <int dim>
  void
  BoxSolver<dim>::project_to_faces(
    const Index<dim>                                          &index,
    const double                                              *line,
    const std::array<std::array<std::vector<double>, 2>, dim> &factors,
    Faces                                                     &residual) const
  {
    const unsigned int first = std::max(index[0], 1U);
    const unsigned int n_inner =
      std::max(std::min(index[0] + n_modes[0], faces.extents[0] - 1), first) -
      first;
    for (unsigned int end = 0; end < 2; ++end)
      {
        residual[faces.position(0, end, index)] -=
          simd::dot(&factors[0][end][first], line + first - index[0], n_inner);
        for (unsigned int d = 1; d < dim; ++d)
          if (const simd::Term term{-factors[d][end][index[d]], line};
              !faces.is_end(d, index[d]))
            simd::combine(&residual[faces.position(d, end, index)],
                          n_modes[0],
                          &term,
                          1,
                          simd::Store::add);
      }
  }

  template <int dim>
  auto
  BoxSolver<dim>::sweep(const double *rhs,
                        const Faces  &skeleton,
                        double       *solution) const -> Faces
  {
    const unsigned int n = n_modes[0];
    return for_each_line(
      solution == nullptr,
      [&](const Index<dim> &index,
          const std::size_t position,
          double           *scratch,
          Faces            &residual) {
        double           *load = scratch + n;
        simd::Combination sum(load, n);
        if (rhs != nullptr)
          sum.add(1, rhs + position);
        for (unsigned int end = 0; end < 2 && !skeleton.empty(); ++end)
          {
            sum.add(-skeleton[faces.position(0, end, index)],
                    &couplings[0][end][index[0]]);
            for (unsigned int d = 1; d < dim; ++d)
              sum.add(-couplings[d][end][index[d]],
                      &skeleton[faces.position(d, end, index)]);
          }
        sum.finish();

        double      *line = solution != nullptr ? solution + position : scratch;
        const double across      = diagonal_across(index);
        const auto   on_skeleton = [&](const unsigned int i,
                                     const std::size_t  place) {
          line[i] = skeleton.empty() ? 0 : skeleton[place];
          if (solution == nullptr)
            residual[place] +=
              load[i] - (stiffness[0][index[0] + i] + across) * line[i];
        };
        if (faces.is_end(1, index[1]) || faces.is_end(dim - 1, index.back()))
          for (std::size_t i = 0, first = faces.original(index); i < n; ++i)
            on_skeleton(i, first + i);
        else
          {
            simd::divide(line, n, load, &stiffness[0][index[0]], across);
            if (index[0] == 0)
              on_skeleton(0, faces.position(0, 0, index));
            if (index[0] + n == faces.extents[0])
              on_skeleton(n - 1, faces.position(0, 1, index));
          }
        if (solution == nullptr)
          project_to_faces(index, line, couplings, residual);
      });
  }

  template <int dim>
  void
  BoxSolver<dim>::eliminate(double       *modes,
                            double       *skeleton_rhs,
                            const double *rhs) const
  {
    const auto [first, end] = own_rows;
    if (!data.scaling.empty())
      simd::multiply(modes + first,
                     end - first,
                     &data.scaling[first],
                     std::exchange(rhs, modes) + first);
    transform_planes(LineModes::transposed_synthesis,
                     modes + first,
                     rhs + first);
    if (data.sharers)
      redistribute(std::exchange(modes, pencil.data()) + first, true);
    faces.lines.back()->apply(LineModes::transposed_synthesis,
                              modes,
                              modes,
                              product(n_modes, dim - 1),
                              1);
    if (inverse_diagonal.empty())
      return;

    Faces residual = sweep(modes, {}, nullptr);
    faces.apply(LineModes::transposed_analysis, residual.data());
    faces.fold(residual.data());
    scatter_add(skeleton_rhs, residual, -1);
  }

  template <int dim>
  void
  BoxSolver<dim>::substitute(double *modes, const double *u) const
  {
    Faces skeleton;
    if (!inverse_diagonal.empty())
      {
        skeleton = gather(u, -1);
        faces.unfold(skeleton.data());
        faces.apply(LineModes::analysis, skeleton.data());
      }
    double *own_modes = data.sharers ? pencil.data() : modes;
    sweep(own_modes, skeleton, own_modes);
    faces.lines.back()->apply(
      LineModes::synthesis, own_modes, own_modes, product(n_modes, dim - 1), 1);
    const auto [first, end] = own_rows;
    if (data.sharers)
      redistribute(modes + first, false);
    transform_planes(LineModes::synthesis, modes + first, modes + first);
    if (!data.scaling.empty())
      simd::multiply(modes + first,
                     end - first,
                     &data.scaling[first],
                     modes + first);
  }

  template <int dim>
  void
  BoxSolver<dim>::add_schur_product(double *dst, const double *u) const
  {
    Faces skeleton = gather(u, -1);
    faces.unfold(skeleton.data());
    faces.apply(LineModes::analysis, skeleton.data());
    Faces residual = sweep(nullptr, skeleton, nullptr);
    faces.apply(LineModes::transposed_analysis, residual.data());
    faces.fold(residual.data());
    scatter_add(dst, residual, -1, -1);
  }

  template <int dim>
  void
  BoxSolver<dim>::add_jacobi(double       *u,
                             const double  weight,
                             const double *residual) const
  {
    Faces values = gather(residual, 1);
    faces.apply(LineModes::transposed_synthesis, values.data());
    faces.fold(values.data());
    simd::multiply(values.data(),
                   values.size(),
                   values.data(),
                   inverse_diagonal.data());
    faces.unfold(values.data());
    faces.apply(LineModes::synthesis, values.data());
    scatter_add(u, values, 1, weight);
  }

  template class BoxSolver<2>;
  template class BoxSolver<3>;
} // namespace dealii::Wavelets::internal
