#ifndef dealii_wavelets_io_fields_h
#define dealii_wavelets_io_fields_h

#include <dealii_wavelets/bem/exterior_solution.h>

#include <deal.II/base/data_out_base.h>
#include <deal.II/lac/vector.h>

#include "mortar/coupled_function.h"

namespace dealii::Wavelets::internal
{
  /**
   * A function sampled for output. The rows of a patch's data are the value,
   * the number of the subdomain, and the coordinates.
   */
  template <int dim>
  using FieldPatches = std::vector<DataOutBase::Patch<dim, dim>>;
  using Patches      = FieldPatches<2>;

  /**
   * `sample(i)` gives point i of the patch and the value there. A simplex with
   * two subdivisions is a quadratic one.
   */
  template <int dim, typename Sampler>
  void
  add_patch(const bool         is_simplex,
            const unsigned int n_subdivisions,
            const unsigned int subdomain,
            const Sampler     &sample,
            FieldPatches<dim> &patches)
  {
    auto &patch          = patches.emplace_back();
    patch.patch_index    = patches.size() - 1;
    patch.reference_cell = is_simplex ? ReferenceCells::get_simplex<dim>() :
                                        ReferenceCells::get_hypercube<dim>();
    patch.n_subdivisions = n_subdivisions;
    patch.points_are_available = true;
    patch.data.reinit(dim + 2,
                      !is_simplex ? Utilities::pow(n_subdivisions + 1, dim) :
                      n_subdivisions == 1 ? dim + 1 :
                                            (dim + 1) * (dim + 2) / 2);
    for (unsigned int i = 0; i < patch.data.n_cols(); ++i)
      {
        const auto [point, value] = sample(i);
        patch.data(0, i)          = static_cast<float>(value);
        patch.data(1, i)          = static_cast<float>(subdomain);
        for (unsigned int d = 0; d < dim; ++d)
          patch.data(2 + d, i) = static_cast<float>(point[d]);
      }
  }

  /**
   * Append this process's cells to `patches`. Wavelet subdomains get at most
   * 2^max_level intervals in a direction.
   */
  template <int dim>
  FieldPatches<dim>
  sample_field(const CoupledFunction<dim> &function,
               unsigned int                max_level,
               FieldPatches<dim>           patches = {});

  /** The corners of the box around the patches of all processes. */
  template <int dim>
  std::pair<Point<dim>, Point<dim>>
  bounds_of(const FieldPatches<dim> &patches, const Communicator &communicator);

  /** On a grid around the curves, and fitted to them, as subdomain zero. */
  Patches
  sample_exterior(const ExteriorSolution &solution);

  /** Fast, and the same bytes for the same data. */
  DataOutBase::VtkFlags
  vtk_flags();

  template <int dim>
  void
  write_vtu(const FieldPatches<dim> &patches, std::ostream &out);

  /** The file that names those of all processes. */
  void
  write_pvtu(const std::vector<std::string> &pieces, std::ostream &out);
} // namespace dealii::Wavelets::internal

#endif
