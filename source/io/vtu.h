#ifndef dealii_wavelets_io_vtu_h
#define dealii_wavelets_io_vtu_h

#include <deal.II/base/table.h>
#include <deal.II/base/utilities.h>

#include <filesystem>
#include <list>
#include <string>
#include <vector>

#include "io/files.h"
#include "parallel/communicator.h"

// DataOutBase::write_vtu() rounds the points to single precision, in which the
// cells of a domain far from the origin collapse. This writer keeps doubles.

namespace dealii::Wavelets::internal
{
  /** A cell with values at its points, like a DataOutBase::Patch. */
  template <int dim>
  struct FieldPatch
  {
    /** A simplex with two subdivisions is a quadratic one. */
    FieldPatch(const bool         is_simplex,
               const unsigned int n_subdivisions,
               const unsigned int n_values)
      : is_simplex(is_simplex)
      , n_subdivisions(n_subdivisions)
      , data(n_values + dim,
             !is_simplex ? Utilities::fixed_power<dim>(n_subdivisions + 1) :
             n_subdivisions == 1 ? dim + 1 :
                                   (dim + 1) * (dim + 2) / 2)
    {}

    /** A flat triangle, also in space. */
    static FieldPatch
    triangle(const unsigned int n_values)
    {
      FieldPatch patch(true, 1, n_values);
      patch.data.reinit(n_values + dim, 3);
      return patch;
    }

    bool         is_simplex;
    unsigned int n_subdivisions;
    /**
     * A row for each value and then for each coordinate, and a column for each
     * point. In a cube, x runs fastest.
     */
    Table<2, double> data;
  };

  template <int dim>
  using FieldPatches = std::vector<FieldPatch<dim>>;

  /**
   * The names of the values in a patch's rows, each with its number of
   * components: 1, dim for a vector, or dim * dim for a tensor by rows.
   */
  using FieldNames = std::vector<std::pair<std::string, unsigned int>>;

  /** The same data always give the same bytes. */
  template <int dim>
  void
  write_vtu(const FieldPatches<dim> &patches,
            const FieldNames        &names,
            std::ostream            &out);

  /**
   * Write NAME.vtu, or on several processes NAME.RANK.vtu for each that has
   * cells, and NAME.pvtu. Returns the path of the file to open. If there is a
   * list `aside`, the files wait in it for their names. Collective.
   */
  template <int dim>
  std::filesystem::path
  write_vtu_files(const std::filesystem::path &path,
                  const FieldPatches<dim>     &patches,
                  const FieldNames            &names,
                  const Communicator          &processes,
                  std::list<PendingFile>      *aside = nullptr);
} // namespace dealii::Wavelets::internal

#endif
