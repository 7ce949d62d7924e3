#include "unfitted/ghost_penalty.h"
#include "unfitted/penalties.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** Of the basis's order, between the coefficients on two cells in a row. */
    template <int dim>
    SparseRows
    differences_of(const CutGrid<dim> &cells)
    {
      const unsigned int n           = cells.width + 1;
      SparseRows         differences = SparseRows::identity(n);
      for (unsigned int k = 0; k < cells.grid.order; ++k)
        differences =
          differences.select_rows(index_range(1, n - k))
            .plus(-1, differences.select_rows(index_range(0, n - k - 1)));
      return differences;
    }
  } // namespace

  template <int dim>
  std::vector<GhostFace<dim>>
  ghost_faces(const CutForm<dim> &form)
  {
    std::vector<GhostFace<dim>> faces;
    if (form.kind != FormKind::ghost_penalty)
      return faces;

    const CutGrid<dim> &cells = *form.cells;
    const double        scale = penalties_of(cells.grid.basis).ghost *
                         cells.box.volume() / cells.locations.size();
    for (std::size_t c = 0; c < form.terms.size(); ++c)
      {
        const std::size_t cell = cells.cut_cells[c];
        cells.for_each_neighbour(
          cell, [&](const std::size_t other, const unsigned int d) {
            if (!cells.is_inside[other] && other < cell)
              return;
            const double a =
              std::max(form.terms[c].highest,
                       cells.is_inside[other] ?
                         0 :
                         form.terms[cells.cut_number(other)].highest);
            faces.push_back(
              {unflatten(std::min(cell, other), cells.grid.cells),
               d,
               a * scale / cells.cell_size(d) / cells.cell_size(d)});
          });
      }
    return faces;
  }

  template <int dim>
  std::vector<double>
  ghost_matrix(const CutGrid<dim> &cells, const unsigned int normal)
  {
    const SparseRows differences = differences_of(cells);
    const SparseRows across      = differences.transpose() * differences;
    const SparseRows along =
      ScalingFunctions(cells.grid.basis, Knots(1), true).gram_matrix(0);

    std::vector<double> matrix = {1};
    for (unsigned int d = 0; d < dim; ++d)
      {
        const SparseRows   &factor = d == normal ? across : along;
        std::vector<double> extended;
        for (unsigned int pair = 0; pair < factor.m() * factor.m(); ++pair)
          for (const double entry : matrix)
            extended.push_back(entry *
                               factor.el(pair / factor.m(), pair % factor.m()));
        matrix = std::move(extended);
      }
    return matrix;
  }

  template <int dim>
  SparseRows
  ghost_factor(const CutForm<dim> &form)
  {
    const CutGrid<dim> &cells       = *form.cells;
    const SparseRows    differences = differences_of(cells);

    // By direction and first translate, since faces share their differences.
    // Along a face all translates count alike, also those that barely reach it.
    std::map<std::pair<unsigned int, std::size_t>, double> weights;
    for (const GhostFace<dim> &face : ghost_faces(form))
      {
        Index<dim> counts   = uniform_index<dim>(cells.width);
        counts[face.normal] = differences.m();
        for_each_index(counts, [&](const Index<dim> &k) {
          weights[{face.normal, cells.grid.dof(face.cell, k)}] +=
            face.weight / Utilities::pow(cells.width, dim - 1);
        });
      }

    SparseRows factor(cells.grid.size());
    for (const auto &[place, weight] : weights)
      {
        const auto [normal, first] = place;
        for (const auto &[step, value] : differences.row(0))
          factor.add(first + step * product(cells.grid.extents, normal),
                     std::sqrt(weight) * value);
        factor.finish_row();
      }
    return factor;
  }

#define INSTANTIATE_GHOST_PENALTY(dim)                                      \
  template std::vector<GhostFace<(dim)>> ghost_faces(const CutForm<dim> &); \
  template std::vector<double>           ghost_matrix(const CutGrid<dim> &, \
                                                      unsigned int);        \
  template SparseRows                    ghost_factor(const CutForm<dim> &)
  INSTANTIATE_GHOST_PENALTY(1);
  INSTANTIATE_GHOST_PENALTY(2);
#undef INSTANTIATE_GHOST_PENALTY
} // namespace dealii::Wavelets::internal
