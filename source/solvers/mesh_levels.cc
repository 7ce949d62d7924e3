#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe.h>

#include "base/simd.h"
#include "solvers/mesh_levels.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  void
  add_mesh_levels(const DoFHandler<dim> &dof_handler,
                  const unsigned int     first_index,
                  MeshLevels            &levels)
  {
    const Triangulation<dim> &triangulation = dof_handler.get_triangulation();
    const FiniteElement<dim> &fe            = dof_handler.get_fe();
    levels.resize(
      std::max<std::size_t>(levels.size(), triangulation.n_levels()));
    std::vector<bool> is_removed(dof_handler.n_dofs(), false);
    const auto        remove = [&](const unsigned int dof) {
      const bool is_new = !is_removed[dof];
      is_removed[dof]   = true;
      return is_new;
    };

    // The first step goes down to linear elements.
    std::vector<unsigned int>            on_vertex(triangulation.n_vertices());
    std::vector<types::global_dof_index> dofs(fe.n_dofs_per_cell());
    for (const auto &cell : dof_handler.active_cell_iterators())
      {
        cell->get_dof_indices(dofs);
        for (const unsigned int v : cell->vertex_indices())
          on_vertex[cell->vertex_index(v)] = dofs[v];
        for (unsigned int i = cell->n_vertices(); i < dofs.size(); ++i)
          if (remove(dofs[i]))
            for (const unsigned int v : cell->vertex_indices())
              levels[0].push_back(
                {first_index + static_cast<unsigned int>(dofs[i]),
                 first_index + static_cast<unsigned int>(dofs[v]),
                 fe.reference_cell().d_linear_shape_function(
                   fe.unit_support_point(i), v)});
      }

    const auto add_mean =
      [&](const unsigned int vertex, const auto &parent, auto &step) {
        if (remove(on_vertex[vertex]))
          for (const unsigned int v : parent->vertex_indices())
            step.push_back({first_index + on_vertex[vertex],
                            first_index + on_vertex[parent->vertex_index(v)],
                            1. / parent->n_vertices()});
      };
    for (const auto &cell : triangulation.cell_iterators())
      if (cell->has_children())
        {
          auto &step = levels[triangulation.n_levels() - 1 - cell->level()];
          for (const auto &face : cell->face_iterators())
            if (face->has_children())
              add_mean(face->child(0)->vertex_index(1), face, step);
          if (cell->reference_cell().is_hyper_cube() && cell->n_children() == 4)
            add_mean(cell->child(0)->vertex_index(3), cell, step);
        }
  }

  namespace
  {
    struct MeshLevel : Level
    {
      void
      smooth_from_zero(double *u, const double *rhs) const override
      {
        simd::multiply(u,
                       inverse_diagonal.size(),
                       inverse_diagonal.data(),
                       rhs);
      }

      void
      restrict_residual(double       *coarse_rhs,
                        const double *residual) const override
      {
        prolongation.Tvmult(coarse_rhs, residual);
      }

      void
      add_prolongation(double *u, const double *coarse_solution) const override
      {
        for (unsigned int i = 0; i < prolongation.m(); ++i)
          u[i] += prolongation.row_times(i, coarse_solution);
      }

      SparseRows prolongation;
      /** Zero for the unknowns that this step does not touch. */
      std::vector<double> inverse_diagonal;
    };
  } // namespace

  std::vector<std::shared_ptr<const Level>>
  make_bpx_levels(const MeshLevels         &mesh_levels,
                  std::vector<unsigned int> unknowns,
                  SparseRows               &matrix)
  {
    std::vector<std::shared_ptr<const Level>> levels;
    for (const auto &step : mesh_levels)
      {
        unsigned int size = unknowns.empty() ? 0 : unknowns.back() + 1;
        for (const auto &[row, column, weight] : step)
          size = std::max({size, row + 1, column + 1});
        const SparseRows          weights(size, size, step);
        SparseRows                interpolation(size);
        std::vector<unsigned int> remaining;
        for (const unsigned int i : unknowns)
          {
            interpolation.add(weights.row(i));
            if (weights.row(i).empty())
              interpolation.add(remaining.emplace_back(i), 1.);
            interpolation.finish_row();
          }
        if (remaining.size() == unknowns.size())
          continue;

        MeshLevel level;
        level.coarse_size  = remaining.size();
        level.prolongation = interpolation.select_columns(remaining);
        std::vector<bool> is_touched(size, false);
        for (const auto &[row, column, weight] : step)
          is_touched[row] = is_touched[column] = true;
        for (unsigned int i = 0; i < unknowns.size(); ++i)
          level.inverse_diagonal.push_back(
            is_touched[unknowns[i]] ? 1 / matrix.el(i, i) : 0);
        matrix = level.prolongation.transpose() * (matrix * level.prolongation);
        unknowns = std::move(remaining);
        levels.push_back(std::make_shared<MeshLevel>(std::move(level)));
      }
    return levels;
  }

  template void
  add_mesh_levels(const DoFHandler<2> &, unsigned int, MeshLevels &);
} // namespace dealii::Wavelets::internal
