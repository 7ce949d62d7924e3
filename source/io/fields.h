#ifndef dealii_wavelets_io_fields_h
#define dealii_wavelets_io_fields_h



#include <deal.II/lac/vector.h>
#include <deal.II/numerics/data_postprocessor.h>

#include "io/vtu.h"
#include "mortar/coupled_function.h"

namespace dealii::Wavelets::internal
{
  using Patches = FieldPatches<2>;

  /** The values in the patches of a scalar function. */
  inline const FieldNames scalar_field_names = {{"solution", 1},
                                                {"subdomain", 1}};

  /**
   * Append a patch of a scalar function. `sample(i)` gives point i and the
   * value there.
   */
  template <int dim, typename Sampler>
  void
  add_patch(const bool         is_simplex,
            const unsigned int n_subdivisions,
            const unsigned int subdomain,
            const Sampler     &sample,
            FieldPatches<dim> &patches)
  {
    auto &patch = patches.emplace_back(is_simplex, n_subdivisions, 2);
    for (unsigned int i = 0; i < patch.data.n_cols(); ++i)
      {
        const auto [point, value] = sample(i);
        patch.data(0, i)          = value;
        patch.data(1, i)          = subdomain;
        for (unsigned int d = 0; d < dim; ++d)
          patch.data(2 + d, i) = point[d];
      }
  }

  /** A function on a coupling, under a name or through a postprocessor. */
  template <int dim>
  struct OutputField
  {
    const CoupledFunction<dim>   *function;
    std::string                   name;
    const DataPostprocessor<dim> *postprocessor = nullptr;
  };

  /**
   * The names of the rows that sample_fields() gives, of which the last is the
   * subdomain. Throws if a name is there twice.
   */
  template <int dim>
  FieldNames
  names_of(const std::vector<OutputField<dim>> &fields);

  /**
   * Append this process's cells to `patches`. Wavelet subdomains get at most
   * 2^max_level intervals in a direction.
   */
  template <int dim>
  FieldPatches<dim>
  sample_fields(const std::vector<OutputField<dim>> &fields,
                unsigned int                         max_level,
                FieldPatches<dim>                    patches = {});

  /** The corners of the box around the patches of all processes. */
  template <int dim>
  std::pair<Point<dim>, Point<dim>>
  bounds_of(const FieldPatches<dim> &patches, const Communicator &communicator);


} // namespace dealii::Wavelets::internal

#endif
