#include <numeric>

#include "solvers/krylov.h"
#include "surfaces/surface_functions.h"

namespace dealii::Wavelets::internal
{
  SurfaceProjection::SurfaceProjection(const SurfaceMesh &mesh)
    : cell_mass(on_corners(mesh,
                           [](const Triangle &cell, unsigned int) {
                             return cell.area / 3;
                           }))
    , mesh(mesh)
    , scaling(mesh.vertices.size())
  {
    for (const Triangle &cell : mesh.cells)
      for (const unsigned int v : cell.vertices)
        scaling[v] += cell.area / 6;
    for (double &entry : scaling)
      entry = 1 / std::sqrt(entry);
    std::vector<SparseRows::Triplet> entries;
    entries.reserve(9 * mesh.cells.size());
    for (const Triangle &cell : mesh.cells)
      for (const unsigned int a : cell.vertices)
        for (const unsigned int b : cell.vertices)
          entries.push_back(
            {a, b, scaling[a] * scaling[b] * cell.area / (a == b ? 6 : 12)});
    matrix = SparseRows(scaling.size(), scaling.size(), entries);
  }

  void
  SurfaceProjection::apply_inverse_mass(Vector<double> &values) const
  {
    // On any mesh, the eigenvalues lie between 1/2 and 2.
    const LinearSystem system{
      [&](Vector<double> &dst, const Vector<double> &src) {
        matrix.vmult(dst.data(), src.data());
      }};
    const std::size_t n = scaling.size();
    for (double *part = values.begin(); part != values.end(); part += n)
      {
        simd::multiply(part, n, part, scaling.data());
        solve_iteratively(system, {part, n}, {1e-16, 100});
        simd::multiply(part, n, part, scaling.data());
      }
  }

  TraceData
  SurfaceProjection::project(const unsigned int         n_parts,
                             const BoundaryFunction<3> &function) const
  {
    TraceData data{Vector<double>(n_parts * mesh.vertices.size()),
                   Vector<double>(n_parts * mesh.cells.size())};
    for (unsigned int part = 0; part < n_parts; ++part)
      for (unsigned int i = 0; i < mesh.cells.size(); ++i)
        for (const auto &[shapes, weight] : triangle_rule(true))
          {
            const Triangle &cell  = mesh.cells[i];
            const double    value = weight * cell.area *
                                 function({mesh.surface_of_cell[i],
                                           cell.at(shapes),
                                           cell.normal()},
                                          part);
            data.integrals[part * mesh.cells.size() + i] += value;
            for (unsigned int k = 0; k < 3; ++k)
              data.trace[part * mesh.vertices.size() + cell.vertices[k]] +=
                shapes[k] * value;
          }
    apply_inverse_mass(data.trace);
    return data;
  }

  SparseRows
  on_corners(const SurfaceMesh                                           &mesh,
             const std::function<double(const Triangle &, unsigned int)> &entry)
  {
    std::vector<SparseRows::Triplet> entries;
    entries.reserve(3 * mesh.cells.size());
    for (unsigned int i = 0; i < mesh.cells.size(); ++i)
      for (unsigned int k = 0; k < 3; ++k)
        entries.push_back(
          {i, mesh.cells[i].vertices[k], entry(mesh.cells[i], k)});
    return SparseRows(mesh.cells.size(), mesh.vertices.size(), entries);
  }

  SparseRows
  times_normal(const SurfaceMesh &mesh, const unsigned int direction)
  {
    // What a linear function has beyond its mean on a cell acts as charges at
    // the corners. Each vertex spreads those over its cells.
    const unsigned int  n = mesh.vertices.size();
    std::vector<double> areas(n);
    for (const Triangle &cell : mesh.cells)
      for (const unsigned int v : cell.vertices)
        areas[v] += cell.area;
    std::vector<SparseRows::Triplet> charges;
    for (const Triangle &cell : mesh.cells)
      for (const unsigned int a : cell.vertices)
        for (const unsigned int b : cell.vertices)
          charges.push_back({a,
                             b,
                             cell.normal()[direction] * cell.area *
                               (a == b ? 2 : -1) / (36 * areas[a])});
    return on_corners(mesh,
                      [&](const Triangle &cell, unsigned int) {
                        return cell.normal()[direction] / 3;
                      })
      .plus(1,
            on_corners(mesh,
                       [](const Triangle &, unsigned int) { return 1.; }) *
              SparseRows(n, n, charges));
  }

  SourceFunctions<3>
  as_sources(const SurfaceMesh  &mesh,
             const TriangleRule &rule,
             const double        clearance,
             const bool          of_traces)
  {
    const std::size_t  n = of_traces ? mesh.vertices.size() : mesh.cells.size();
    SourceFunctions<3> functions;
    functions.measures.resize(n);
    functions.normals.resize(n);
    functions.widths.resize(n, HUGE_VAL);
    std::vector<SparseRows::Triplet> strengths;
    for (unsigned int i = 0; i < mesh.cells.size(); ++i)
      {
        const Triangle &cell = mesh.cells[i];
        for (unsigned int k = 0; k < (of_traces ? 3 : 1); ++k)
          {
            const unsigned int f = of_traces ? cell.vertices[k] : i;
            functions.measures[f] += cell.area / (of_traces ? 3 : 1);
            functions.normals[f] +=
              cell.area / (of_traces ? 3 : 1) * cell.normal();
            functions.widths[f] = std::min(functions.widths[f], cell.width());
            unsigned int source = functions.sources.size();
            for (const auto &[shapes, weight] : rule)
              strengths.push_back(
                {f,
                 source++,
                 weight * cell.area * (of_traces ? shapes[k] : 1)});
          }
        for (const auto &point : rule)
          {
            if (of_traces)
              functions.sources.add(cell.at(point.first), cell.normal());
            else
              functions.sources.add(cell.at(point.first));
            functions.clearances.push_back(clearance * cell.radius);
          }
      }
    // Fluxes are large on narrow cells, as beside an edge, so those cost less.
    const double mean_width =
      simd::dot(functions.measures.data(), functions.widths.data(), n) /
      std::accumulate(functions.measures.begin(), functions.measures.end(), 0.);
    for (std::size_t f = 0; f < n; ++f)
      functions.norms.push_back(std::sqrt(
        functions.measures[f] *
        (of_traces ?
           1 :
           std::sqrt(std::min(1., 1.5 * functions.widths[f] / mean_width)))));
    functions.strengths = SparseRows(n, functions.sources.size(), strengths);
    return functions;
  }
} // namespace dealii::Wavelets::internal
