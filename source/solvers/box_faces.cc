#include "solvers/box_faces.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  BoxFaces<dim>::BoxFaces(Lines new_lines)
    : lines(std::move(new_lines))
    , extents(for_each_direction<dim>(
        [this](const unsigned int d) { return lines[d]->size(); }))
  {
    for (unsigned int d = 0; d < dim; ++d)
      {
        pair_extents[d]    = extents;
        pair_extents[d][d] = 2;
        offsets[d + 1]     = offsets[d] + product(pair_extents[d]);
        for_each_index(pair_extents[d], [&](const Index<dim> &index) {
          heights.push_back(lines[d]->end_values[index[d]]);
        });
      }
    for_each_entry([this](const std::size_t position, const Index<dim> &index) {
      if (original(index) != position)
        copies.emplace_back(position, original(index));
    });
  }

  template <int dim>
  void
  BoxFaces<dim>::unfold(double *function) const
  {
    for (const auto &[copy, source] : copies)
      function[copy] = function[source];
  }

  template <int dim>
  void
  BoxFaces<dim>::fold(double *residual) const
  {
    for (const auto &[copy, source] : copies)
      residual[source] += std::exchange(residual[copy], 0.);
  }

  template <int dim>
  void
  BoxFaces<dim>::apply(const LineModes::Operation operation,
                       double                    *values) const
  {
    for (unsigned int d = 0; d < dim; ++d)
      for (unsigned int e = 0; e < dim; ++e)
        if (e != d)
          lines[e]->apply(operation,
                          values + offsets[d],
                          values + offsets[d],
                          product(pair_extents[d], e),
                          product(pair_extents[d]) /
                            product(pair_extents[d], e + 1));
    if (operation == LineModes::synthesis ||
        operation == LineModes::transposed_synthesis)
      simd::multiply(values, size(), values, heights.data());
    else
      simd::divide(values, size(), values, heights.data(), 0);
  }

  template class BoxFaces<2>;
  template class BoxFaces<3>;
} // namespace dealii::Wavelets::internal
