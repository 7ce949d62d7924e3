#include <deal.II/lac/sparse_direct.h>

#include "lac/sparse_inverse.h"
#include "problems/coarse_solver.h"
#include "problems/subsystem.h"
#include "solvers/rounding.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * The interpolation without the rows of unknowns that must stay free: the
     * unknowns that any process uses in a constraint, or interpolates from.
     */
    SparseRows
    usable_interpolation(const ConstrainedSystem                &system,
                         const std::vector<SparseRows::Triplet> &weights)
    {
      std::vector<double> is_kept(system.size(), 1.);
      for (const SparseRows::Triplet &weight : weights)
        is_kept[weight.row] = 0;
      for (const SparseRows::Triplet &weight : weights)
        is_kept[weight.column] = 1;
      const auto [slaves, slave_rows] =
        system.constraints.matrix(system.size());
      for (const auto *list : {&system.fixed, &slaves})
        for (const unsigned int i : *list)
          is_kept[i] = 1;
      for (unsigned int k = 0; k < slave_rows.m(); ++k)
        for (const auto &entry : slave_rows.row(k))
          is_kept[entry.column] = 1;
      system.numbering->exchange.add_to_originals(is_kept.data());
      system.numbering->exchange.update(is_kept.data());

      std::vector<SparseRows::Triplet> usable;
      for (const SparseRows::Triplet &weight : weights)
        if (is_kept[weight.row] == 0)
          usable.push_back(weight);
      return {system.size(), system.size(), usable};
    }

    SparseInverse::Method
    amg_for(const CoarseSolver::AdditionalData &data)
    {
      if (data.has_smooth_splines)
        return data.is_symmetric ? SparseInverse::spline_amg :
                                   SparseInverse::nonsymmetric_spline_amg;
      return data.is_symmetric ? SparseInverse::amg :
                                 SparseInverse::nonsymmetric_amg;
    }
  } // namespace

  CoarseSolver::CoarseSolver(
    std::shared_ptr<const ConstrainedSystem> new_system,
    const AdditionalData                    &data)
    : system(std::move(new_system))
    , reduced(
        system->numbering->communicator.any(!data.linear_interpolation.empty()))
  {
    if (reduced)
      interpolation = usable_interpolation(*system, data.linear_interpolation);
    SparseRows matrix;
    {
      Subsystem whole(*system, index_range(0, system->size()), interpolation);
      free.assign(whole.free.begin(), whole.free.begin() + whole.n_owned);
      matrix = std::move(whole.matrix);
    }
    const auto levels = make_bpx_levels(data.mesh_levels, free, matrix);
    const bool is_small =
      matrix.n() <=
      (data.mesh_levels.empty() ? data.largest_factorisation : 100000);
    exact                  = is_small && !reduced && matrix.m() == free.size();
    const auto select_free = [&](const auto &all) {
      std::decay_t<decltype(all)> selected;
      for (std::size_t k = 0; k < free.size() && !all.empty(); ++k)
        selected.push_back(all[free[k]]);
      return selected;
    };
    SparseInverse::Components components{
      data.components.count, select_free(data.components.node_numbers), {}};
    for (const std::vector<double> &mode : data.components.modes)
      components.modes.push_back(select_free(mode));
    try
      {
        const SparseInverse coarsest(matrix,
                                     is_small ? SparseInverse::factorisation :
                                                amg_for(data),
                                     system->numbering->communicator,
                                     components);
        inverse = MultilevelCycle(
          levels,
          [coarsest](double *u, const double *rhs) { coarsest.apply(u, rhs); },
          true);
      }
    catch (const SparseDirectUMFPACK::ExcUMFPACKError &)
      {
        throw singular_form();
      }
  }

  void
  CoarseSolver::operator()(double *u, const double *residual) const
  {
    std::vector<double> rhs(free.size());
    std::vector<double> solution(free.size());
    if (reduced)
      {
        std::copy_n(residual, system->size(), u);
        for (unsigned int i = 0; i < interpolation.m(); ++i)
          interpolation.add_row_to(i, residual[i], u);
        system->condense(u);
        residual = u;
      }
    for (unsigned int i = 0; i < free.size(); ++i)
      rhs[i] = residual[free[i]];
    inverse.apply(solution.data(), rhs.data());
    std::fill_n(u, system->size(), 0.);
    for (unsigned int i = 0; i < free.size(); ++i)
      u[free[i]] = solution[i];
    system->distribute(u);
    for (unsigned int i = 0; i < interpolation.m(); ++i)
      if (!interpolation.row(i).empty())
        u[i] = interpolation.row_times(i, u);
  }
} // namespace dealii::Wavelets::internal
