#include <deal.II/lac/vector_memory.h>

#include "base/checks.h"
#include "base/memory.h"
#include "unfitted/cut_operator.h"
#include "unfitted/ghost_penalty.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** Collects the rows of the band, each as a dense stencil. */
    template <int dim>
    class BandAssembler
    {
    public:
      explicit BandAssembler(const CutGrid<dim> &cells)
        : cells(cells)
        , stencil(uniform_index<dim>(2 * cells.width + 1))
        , row_numbers(cells.grid.size(), numbers::invalid_unsigned_int)
      {
        const std::size_t size = cells.band.size() * product(stencil);
        require_memory(8. * sizeof(double) * size,
                       "The boundary of the domain");
        entries.resize(size);
        for (unsigned int k = 0; k < cells.band.size(); ++k)
          row_numbers[cells.band[k]] = k;
      }

      /**
       * Add a matrix for `counts` functions from `first` on, with an index for
       * the pairs of each direction.
       */
      void
      add(const Index<dim>          &first,
          const Index<dim>          &counts,
          const std::vector<double> &matrix,
          const double               factor = 1)
      {
        if (matrix.empty())
          return;
        const std::size_t  n_pairs = std::size_t(counts[0]) * counts[0];
        const unsigned int n_lines = dim == 1 ? 1 : counts[dim - 1];
        for_each_index(counts, [&](const Index<dim> &row) {
          const unsigned int number = row_numbers[cells.grid.dof(first, row)];
          if (number == numbers::invalid_unsigned_int)
            return;
          Index<dim> offset;
          for (unsigned int d = 0; d < dim; ++d)
            offset[d] = cells.width - row[d];
          double *dst =
            &entries[number * product(stencil) + flatten(offset, stencil)];
          const double *src =
            &matrix[(dim == 1 ? 0 : row[dim - 1] * n_lines * n_pairs) +
                    std::size_t(row[0]) * counts[0]];
          for (unsigned int j = 0; j < n_lines; ++j)
            for (unsigned int i = 0; i < counts[0]; ++i)
              dst[j * stencil[0] + i] += factor * src[j * n_pairs + i];
        });
      }

      SparseRows
      finish() const
      {
        SparseRows        rows(cells.grid.size());
        const double     *entry = entries.data();
        const std::size_t centre =
          flatten(uniform_index<dim>(cells.width), cells.grid.extents);
        for (const unsigned int row : cells.band)
          {
            for_each_index(stencil, [&](const Index<dim> &offset) {
              if (*entry != 0)
                rows.add(row + flatten(offset, cells.grid.extents) - centre,
                         *entry);
              ++entry;
            });
            rows.finish_row();
          }
        return rows;
      }

    private:
      const CutGrid<dim>       &cells;
      const Index<dim>          stencil;
      std::vector<unsigned int> row_numbers;
      std::vector<double>       entries;
    };

    template <int dim>
    SparseRows
    assemble_cells(const CutForm<dim> &form)
    {
      const CutGrid<dim> &cells   = *form.cells;
      const Index<dim>    on_cell = uniform_index<dim>(cells.width);
      BandAssembler<dim>  assembler(cells);

      typename CutForm<dim>::InsideTerms inside(form);
      std::vector<bool>                  is_missing = cells.is_inside;
      for (const unsigned int row : cells.band)
        {
          Index<dim> first = unflatten(row, cells.grid.extents);
          Index<dim> end   = first;
          for (unsigned int d = 0; d < dim; ++d)
            first[d] = std::max(++end[d], cells.width) - cells.width;
          cells.for_each_cell_in(first, end, [&](const std::size_t cell) {
            if (is_missing[cell])
              assembler.add(unflatten(cell, cells.grid.cells),
                            on_cell,
                            inside(cell).matrix);
            is_missing[cell] = false;
          });
        }

      for (std::size_t c = 0; c < form.terms.size(); ++c)
        {
          const auto      &terms = form.terms[c];
          const Index<dim> first =
            unflatten(cells.cut_cells[c], cells.grid.cells);
          assembler.add(first, on_cell, terms.matrix);
          assembler.add(first, on_cell, terms.boundary_mass, terms.penalty);
        }

      if (cells.grid.has_splines())
        {
          std::array<std::vector<double>, dim> ghost;
          for (unsigned int d = 0; d < dim; ++d)
            ghost[d] = ghost_matrix(cells, d);
          for (const GhostFace<dim> &face : ghost_faces(form))
            {
              Index<dim> on_both = on_cell;
              ++on_both[face.normal];
              assembler.add(face.cell,
                            on_both,
                            ghost[face.normal],
                            face.weight);
            }
        }
      return assembler.finish();
    }
  } // namespace

  template <int dim>
  CutOperator<dim>::CutOperator(CutForm<dim> new_form)
    : form(std::move(new_form))
    , cells(*form.cells)
    , interior(form.make_interior())
    , band_rows(assemble_cells(form))
    , differences(cells.grid.has_splines() ? SparseRows(cells.grid.size()) :
                                             ghost_factor(form))
  {}

  template <int dim>
  void
  CutOperator<dim>::apply(double *dst, const double *src) const
  {
    interior->apply(dst, src, {});
    cells.clear_inactive(dst);
    apply_on_band(dst, src);
  }

  template <int dim>
  void
  CutOperator<dim>::apply_on_band(double *dst, const double *src) const
  {
    parallel_for(cells.band.size(),
                 40,
                 [&](const std::size_t begin, const std::size_t end) {
                   for (std::size_t k = begin; k < end; ++k)
                     dst[cells.band[k]] = band_rows.row_times(k, src);
                 });
    for (unsigned int i = 0; i < differences.m(); ++i)
      differences.add_row_to(i, differences.row_times(i, src), dst);
  }

  template <int dim>
  void
  CutOperator<dim>::vmult(Vector<double> &dst, const Vector<double> &src) const
  {
    apply_to_arrays(
      cells,
      [this](double *to, const double *from) { apply(to, from); },
      dst,
      src);
  }

  template <int dim>
  SparseRows
  CutOperator<dim>::with_ghost_penalty(
    SparseRows                       matrix,
    const std::vector<unsigned int> &translates) const
  {
    if (differences.m() == 0)
      return matrix;
    const SparseRows factor = differences.select_columns(translates);
    return matrix.plus(1, factor.transpose() * factor);
  }

  template <int dim>
  SparseRows
  CutOperator<dim>::assemble_band() const
  {
    return with_ghost_penalty(band_rows.select_columns(cells.band), cells.band);
  }

  template <int dim>
  SparseRows
  CutOperator<dim>::assemble() const
  {
    require_memory(250. * Utilities::pow(2 * cells.width - 1, dim) *
                     cells.n_active,
                   "The factorisation of an unfitted system");
    const std::vector<unsigned int> active = cells.active_translates();
    SparseRows                      rows(cells.grid.size());
    unsigned int                    k = 0;
    for (const unsigned int i : active)
      {
        if (k < cells.band.size() && cells.band[k] == i)
          rows.add(band_rows.row(k++));
        else
          rows.add(interior->rows({i}).row(0));
        rows.finish_row();
      }
    return with_ghost_penalty(rows.select_columns(active), active);
  }

  template <int dim>
  void
  apply_to_arrays(const CutGrid<dim>                                  &cells,
                  const std::function<void(double *, const double *)> &apply,
                  Vector<double>                                      &dst,
                  const Vector<double>                                &src)
  {
    require_operands(dst, src, cells.n_active);
    GrowingVectorMemory<Vector<double>>   memory;
    VectorMemory<Vector<double>>::Pointer from(memory);
    VectorMemory<Vector<double>>::Pointer to(memory);
    cells.expand(src, *from);
    to->reinit(*from, true);
    apply(to->data(), from->data());
    cells.compress(*to, dst);
  }

#define INSTANTIATE_CUT_OPERATOR(dim)                      \
  template class CutOperator<dim>;                         \
  template void apply_to_arrays(                           \
    const CutGrid<dim> &,                                  \
    const std::function<void(double *, const double *)> &, \
    Vector<double> &,                                      \
    const Vector<double> &)
  INSTANTIATE_CUT_OPERATOR(1);
  INSTANTIATE_CUT_OPERATOR(2);
#undef INSTANTIATE_CUT_OPERATOR
} // namespace dealii::Wavelets::internal
