

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/grid/grid_generator.h>

#include "io/fields.h"
#include "space/wavelet_grid.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    template <int dim>
    unsigned int
    n_rows_of(const OutputField<dim> &field)
    {
      return field.postprocessor != nullptr ?
               field.postprocessor->get_names().size() :
               field.function->state.n_components();
    }

    /** Runs a DataPostprocessor on the cells of a subdomain. */
    template <int dim>
    class Postprocessing
    {
    public:
      Postprocessing(const DataPostprocessor<dim> &postprocessor,
                     const Subdomain<dim>         &subdomain)
        : postprocessor(postprocessor)
        , dof_handler(subdomain.dof_handler)
      {
        AssertThrow((postprocessor.get_needed_update_flags() &
                     (update_hessians | update_normal_vectors)) == 0,
                    ExcInvalidInput(
                      "A postprocessor asks for second derivatives or normals. "
                      "It can have values, gradients and points."));
        if (dof_handler != nullptr)
          return;
        GridGenerator::hyper_cube(stand_in);
        stand_in.begin()->set_material_id(
          subdomain.space->get_additional_data().material_id);
        dof_handler = &stand_in_dofs.emplace(stand_in);
      }

      const std::vector<Vector<double>> &
      operator()(const SampledCell<dim> &cell)
      {
        const auto &[values, gradients] = cell.samples;
        const std::size_t n_points      = cell.points.size();
        outputs.resize(n_points,
                       Vector<double>(postprocessor.get_names().size()));
        const auto describe_cell = [&](auto &inputs) {
          const auto [level, index] = cell.cell.value_or(std::pair(0, 0));
          inputs.evaluation_points  = cell.points;
          inputs.template set_cell<dim>(typename DoFHandler<dim>::cell_iterator(
            &dof_handler->get_triangulation(), level, index, dof_handler));
        };
        if (values.size() == 1)
          {
            DataPostprocessorInputs::Scalar<dim> inputs;
            describe_cell(inputs);
            inputs.solution_values    = values[0];
            inputs.solution_gradients = gradients[0];
            postprocessor.evaluate_scalar_field(inputs, outputs);
            return outputs;
          }
        describe_cell(vector_inputs);
        vector_inputs.solution_values.resize(n_points,
                                             Vector<double>(values.size()));
        vector_inputs.solution_gradients.resize(
          n_points, std::vector<Tensor<1, dim>>(values.size()));
        for (std::size_t q = 0; q < n_points; ++q)
          for (std::size_t c = 0; c < values.size(); ++c)
            {
              vector_inputs.solution_values[q][c]    = values[c][q];
              vector_inputs.solution_gradients[q][c] = gradients[c][q];
            }
        postprocessor.evaluate_vector_field(vector_inputs, outputs);
        return outputs;
      }

    private:
      const DataPostprocessor<dim>        &postprocessor;
      const DoFHandler<dim>               *dof_handler;
      Triangulation<dim>                   stand_in;
      std::optional<DoFHandler<dim>>       stand_in_dofs;
      DataPostprocessorInputs::Vector<dim> vector_inputs;
      std::vector<Vector<double>>          outputs;
    };
  } // namespace

  template <int dim>
  FieldNames
  names_of(const std::vector<OutputField<dim>> &fields)
  {
    FieldNames names;
    for (const OutputField<dim> &field : fields)
      if (const unsigned int n = n_rows_of(field);
          field.postprocessor != nullptr)
        {
          const auto kinds =
            field.postprocessor->get_data_component_interpretation();
          for (unsigned int k = 0; k < n; k += names.back().second)
            names.emplace_back(
              field.postprocessor->get_names()[k],
              kinds.at(k) == DataComponentInterpretation::component_is_scalar ?
                1 :
              kinds[k] ==
                  DataComponentInterpretation::component_is_part_of_vector ?
                dim :
                dim * dim);
        }
      else if (n == 1 || n == dim)
        names.emplace_back(field.name, n);
      else
        for (unsigned int c = 0; c < n; ++c)
          names.emplace_back(field.name + "_" + std::to_string(c), 1);
    names.emplace_back("subdomain", 1);

    std::set<std::string> seen;
    for (const auto &[name, n_components] : names)
      AssertThrow(
        !name.empty() && name.find_first_of("\"<>&") == std::string::npos &&
          seen.insert(name).second,
        ExcInvalidInput(
          "A field is called '",
          name,
          "'. Give each a name of its own, without quotes, <, > or &."));
    return names;
  }

  template <int dim>
  FieldPatches<dim>
  sample_fields(const std::vector<OutputField<dim>> &fields,
                const unsigned int                   max_level,
                FieldPatches<dim>                    patches)
  {
    unsigned int n_rows = 0;
    for (const OutputField<dim> &field : fields)
      n_rows += n_rows_of(field);

    // The first field makes the patches, and the others fill in their rows.
    const std::size_t first_patch = patches.size();
    unsigned int      first_row   = 0;
    for (const OutputField<dim> &field : fields)
      {
        const unsigned int n    = n_rows_of(field);
        std::size_t        next = first_patch;
        field.function->for_each_part([&](const unsigned int s,
                                          const Part<dim>   &part,
                                          const double      *coefficients) {
          std::optional<Postprocessing<dim>> postprocess;
          if (field.postprocessor != nullptr)
            postprocess.emplace(*field.postprocessor,
                                field.function->state.subdomains[s]);
          part.sample(coefficients,
                      max_level,
                      postprocess.has_value(),
                      [&](const SampledCell<dim> &cell) {
                        if (next == patches.size())
                          patches.emplace_back(cell.is_simplex,
                                               cell.n_subdivisions,
                                               n_rows + 1);
                        Table<2, double> &data = patches[next++].data;
                        const auto       *outputs =
                          postprocess ? &(*postprocess)(cell) : nullptr;
                        for (std::size_t q = 0; q < cell.points.size(); ++q)
                          {
                            for (unsigned int k = 0; k < n; ++k)
                              data(first_row + k, q) =
                                postprocess ? (*outputs)[q][k] :
                                              cell.samples.values[k][q];
                            data(n_rows, q) = s + 1;
                            for (unsigned int d = 0; d < dim; ++d)
                              data(n_rows + 1 + d, q) = cell.points[q][d];
                          }
                      });
        });
        first_row += n;
      }
    return patches;
  }

  template <int dim>
  std::pair<Point<dim>, Point<dim>>
  bounds_of(const FieldPatches<dim> &patches, const Communicator &communicator)
  {
    std::vector<double> largest(2 * dim, std::numeric_limits<double>::lowest());
    for (const auto &patch : patches)
      for (unsigned int k = 0; k < 2 * dim; ++k)
        for (unsigned int i = 0; i < patch.data.n_cols(); ++i)
          largest[k] =
            std::max(largest[k],
                     (k < dim ? -1. : 1.) * patch.data(2 + k % dim, i));
    communicator.max(largest);
    std::pair<Point<dim>, Point<dim>> corners;
    for (unsigned int d = 0; d < dim; ++d)
      std::tie(corners.first[d], corners.second[d]) =
        std::pair(-largest[d], largest[dim + d]);
    return corners;
  }

#define INSTANTIATE(dim)                                                        \
  template FieldNames        names_of(const std::vector<OutputField<(dim)>> &); \
  template FieldPatches<dim> sample_fields(                                     \
    const std::vector<OutputField<(dim)>> &, unsigned int, FieldPatches<dim>);  \
  template std::pair<Point<(dim)>, Point<(dim)>> bounds_of(                     \
    const FieldPatches<dim> &, const Communicator &)
  INSTANTIATE(2);
  INSTANTIATE(3);
#undef INSTANTIATE
} // namespace dealii::Wavelets::internal
