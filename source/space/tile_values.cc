#include "base/format.h"
#include "space/tile_values.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  TileValues<dim>::TileValues(const Placement<dim> &placement)
    : placement(placement)
  {
    if (placement.space != nullptr)
      {
        this->n_components =
          placement.space->get_additional_data().n_components;
        this->material_id = placement.space->get_additional_data().material_id;
      }
  }

  template <int dim>
  void
  TileValues<dim>::reinit(const Tile &new_tile, const bool with_geometry)
  {
    tile = &new_tile;
    if (placement.box && !with_geometry)
      return;
    this->points.resize(tile->size);
    determinants.resize(tile->size);
    inverse_jacobians.resize(tile->size);
    if (!placement.box)
      return map_points();

    Tensor<2, dim> inverse;
    for (unsigned int d = 0; d < dim; ++d)
      inverse[d][d] = 1 / placement.box->side_length(d);
    std::fill(determinants.begin(),
              determinants.end(),
              placement.box->volume());
    std::fill(inverse_jacobians.begin(), inverse_jacobians.end(), inverse);
    auto point = this->points.begin();
    for_each_index(tile->extents, [&](const Index<dim> &index) {
      for (unsigned int d = 0; d < dim; ++d)
        (*point)[d] = coordinate(d, tile->first_point[d] + index[d]);
      ++point;
    });
  }

  template <int dim>
  void
  TileValues<dim>::map_points()
  {
    const auto control_point = [&](const Index<dim>  &index,
                                   const unsigned int i) {
      return placement.space->control_point(
        placement.first_dof + flatten(index, tile->rule.n_functions) + i);
    };
    // Relative to the first control point, which keeps digits in the Jacobian.
    const Point<dim> origin    = control_point(tile->first_function, 0);
    auto            &jacobians = inverse_jacobians;
    for (unsigned int d = 0; d < dim; ++d)
      {
        double *own = simd::room_in(arrays[dim], product(tile->n_functions));
        tile->for_each_line_of_functions(
          [&](const std::size_t position, const Index<dim> &index) {
            for (unsigned int i = 0; i < tile->n_functions[0]; ++i)
              own[position + i] = control_point(index, i)[d] - origin[d];
          });
        tile->evaluate(Rule::all_kinds, arrays);
        for (std::size_t q = 0; q < tile->size; ++q)
          {
            this->points[q][d] = origin[d] + arrays[dim][q];
            for (unsigned int e = 0; e < dim; ++e)
              jacobians[q][d][e] = arrays[e][q];
          }
      }
    for (std::size_t q = 0; q < tile->size; ++q)
      {
        determinants[q] = determinant(jacobians[q]);
        AssertThrow(determinants[q] > 0,
                    ExcInvalidInput("A mapped wavelet subdomain folds over at ",
                                    describe(this->points[q]),
                                    ". Raise its level, or check its map."));
        inverse_jacobians[q] = invert(jacobians[q]);
      }
  }

  template <int dim>
  void
  TileValues<dim>::compute_weights()
  {
    // The first line is the last to be scaled.
    std::vector<double> &weights = this->JxW;
    weights.resize(tile->size);
    weights[0] = placement.box ? placement.box->volume() : 1;
    for (unsigned int d = 0; d < dim; ++d)
      for (std::size_t i = tile->extents[d], n = product(tile->extents, d);
           i-- > 0;)
        {
          const simd::Term term{
            tile->rule.rules[d].nodes[tile->first_point[d] + i].weight,
            weights.data()};
          simd::combine(&weights[i * n], n, &term, 1);
        }
    if (!placement.box)
      simd::multiply(weights.data(),
                     tile->size,
                     weights.data(),
                     determinants.data());
    overwrite_masked(weights.data(), 0);
  }

  template <int dim>
  void
  TileValues<dim>::overwrite_masked(double      *values,
                                    const double elsewhere) const
  {
    if (placement.mask == nullptr)
      return;
    const LineRules<dim> &rules = tile->rule.rules;
    tile->for_each_line([&](const std::size_t first, const Index<dim> &index) {
      std::size_t first_cell = 0;
      for (unsigned int d = dim; d-- > 1;)
        first_cell = (first_cell + rules[d].nodes[index[d]].cell) *
                     rules[d - 1].functions.n_cells();
      for (unsigned int i = 0; i < tile->extents[0]; ++i)
        if (!(*placement.mask)[first_cell + rules[0].nodes[index[0] + i].cell])
          values[first + i] = elsewhere;
    });
  }

  template <int dim>
  void
  TileValues<dim>::sample(const Integrand<dim> &function,
                          simd::Buffer         &buffer,
                          const double          elsewhere)
  {
    double *values = simd::room_in(buffer, tile->size);
    if (!placement.box)
      {
        for (std::size_t q = 0; q < tile->size; ++q)
          values[q] = function(this->points[q]);
        return;
      }

    const unsigned int  length = tile->extents[0];
    std::vector<double> abscissae(length);
    for (unsigned int i = 0; i < length; ++i)
      abscissae[i] = coordinate(0, tile->first_point[0] + i);
    lines.resize(tile->rule.n_tiles[0]);
    auto &on_lines = lines[tile->number[0]];
    if (!on_lines)
      on_lines = function.on_lines(abscissae);
    std::vector<double> takes_part(placement.mask != nullptr ? tile->size : 0,
                                   1.);
    overwrite_masked(takes_part.data(), 0);

    tile->for_each_line([&](const std::size_t first, const Index<dim> &index) {
      Point<dim> point;
      for (unsigned int d = 1; d < dim; ++d)
        point[d] = coordinate(d, index[d]);
      double *line = values + first;
      if (on_lines)
        on_lines(point, line);
      if (on_lines && takes_part.empty() &&
          function.accepts(simd::range(line, length).first))
        return;
      for (unsigned int i = 0; i < length; ++i)
        if (!takes_part.empty() && takes_part[first + i] == 0)
          line[i] = elsewhere;
        else if (!on_lines || !function.accepts(line[i]))
          {
            point[0] = abscissae[i];
            line[i]  = function(point);
          }
    });
  }

  template <int dim>
  void
  TileValues<dim>::transform_derivatives(
    typename Rule::Arrays &derivatives) const
  {
    for (std::size_t q = 0; q < tile->size; ++q)
      {
        Tensor<1, dim> gradient;
        for (unsigned int d = 0; d < dim; ++d)
          gradient += derivatives[d][q] * inverse_jacobians[q][d];
        for (unsigned int d = 0; d < dim; ++d)
          derivatives[d][q] = gradient[d];
      }
  }

  template <int dim>
  void
  TileValues<dim>::evaluate(const double *coefficients,
                            Samples<dim> &u,
                            const bool    with_gradients)
  {
    u.reinit(this->n_components, tile->size, with_gradients);
    for (unsigned int c = 0; c < this->n_components; ++c)
      {
        tile->evaluate(coefficients + c * product(tile->rule.n_functions),
                       with_gradients ? Rule::all_kinds : Rule::only_values,
                       arrays);
        std::copy_n(arrays[dim].begin(), tile->size, u.values[c].begin());
        for (std::size_t q = 0; q < tile->size && with_gradients; ++q)
          for (unsigned int d = 0; d < dim; ++d)
            u.gradients[c][q] += arrays[d][q] * inverse_jacobians[q][d];
      }
  }

  template <int dim>
  void
  TileValues<dim>::integrate(const Samples<dim> &samples, double *load)
  {
    const auto kinds =
      samples.gradients.empty() ? Rule::only_values : Rule::all_kinds;
    for (unsigned int c = 0; c < this->n_components; ++c)
      {
        for (unsigned int d = 0; d <= dim; ++d)
          {
            double *values = simd::room_in(arrays[d], tile->size);
            for (std::size_t q = 0; q < tile->size && kinds[d]; ++q)
              values[q] =
                determinants[q] *
                (d == dim ? samples.values[c][q] :
                            samples.gradients[c][q] * inverse_jacobians[q][d]);
          }
        tile->integrate(kinds,
                        arrays,
                        load + c * product(tile->rule.n_functions));
      }
  }

  template class TileValues<1>;
  template class TileValues<2>;
  template class TileValues<3>;
} // namespace dealii::Wavelets::internal
