#include "base/format.h"
#include "exterior/boundary_trace.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  void
  BoundaryTrace<dim>::set_matrices(Terms              terms,
                                   const unsigned int flux_size,
                                   const unsigned int trace_size)
  {
    for (const SparseRows::Triplet &term : terms.on_cells)
      dofs.push_back(term.column);
    std::sort(dofs.begin(), dofs.end());
    dofs.erase(std::unique(dofs.begin(), dofs.end()), dofs.end());
    const auto make_matrix = [&](const unsigned int                n_rows,
                                 std::vector<SparseRows::Triplet> &entries) {
      for (SparseRows::Triplet &term : entries)
        term.column = std::lower_bound(dofs.begin(), dofs.end(), term.column) -
                      dofs.begin();
      return SparseRows(n_rows, dofs.size(), entries);
    };
    points    = std::move(terms.points);
    on_cells  = make_matrix(flux_size, terms.on_cells);
    on_hats   = make_matrix(trace_size, terms.on_hats);
    at_points = make_matrix(points.size(), terms.at_points);
  }

  template <int dim>
  TraceData
  BoundaryTrace<dim>::apply(const BoundaryElements<dim> &elements,
                            const Vector<double>        &values) const
  {
    TraceData data{apply_to_parts(on_hats, values),
                   apply_to_parts(on_cells, values)};
    elements.apply_inverse_mass(data.trace);
    return data;
  }

  template <int dim>
  Vector<double>
  BoundaryTrace<dim>::apply_transpose(const BoundaryElements<dim> &elements,
                                      TraceData functional) const
  {
    elements.apply_inverse_mass(functional.trace);
    Vector<double> result = apply_to_parts(on_hats, functional.trace, true);
    result += apply_to_parts(on_cells, functional.integrals, true);
    return result;
  }

  template <int dim>
  Vector<double>
  BoundaryTrace<dim>::integrate(const BoundaryFunction<dim> &function) const
  {
    Vector<double> result(dofs.size());
    for (unsigned int q = 0; q < points.size(); ++q)
      at_points.add_row_to(q,
                           function(points[q].first, points[q].second),
                           result.data());
    return result;
  }

  template <int dim>
  void
  BoundaryTrace<dim>::require_resolved(const double wave_number) const
  {
    const double per_wavelength =
      2 * numbers::PI / (wave_number * widest_spacing + 1e-300);
    AssertThrow(per_wavelength >= 4.5,
                ExcInvalidInput(sentence(
                  "The subdomains cannot resolve the wave: their boundary has ",
                  per_wavelength,
                  " nodes to a wavelength, and needs at least 4.5. Use smaller "
                  "cells, or lower the wave number.")));
  }

  template class BoundaryTrace<2>;
  template class BoundaryTrace<3>;
} // namespace dealii::Wavelets::internal
