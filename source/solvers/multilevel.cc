#include "solvers/multilevel.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    template <int dim>
    std::shared_ptr<const SplineOperator<dim>>
    as_spline(const ConstrainedSystem::Block &block)
    {
      return std::dynamic_pointer_cast<const SplineOperator<dim>>(block.matrix);
    }

    // AMG is made for meshes; with splines alone, factorising pays for longer.
    template <int dim>
    unsigned int
    largest_factorisation(const ConstrainedSystem &system)
    {
      std::size_t n_mesh_dofs = 0;
      for (const auto &block : system.blocks)
        n_mesh_dofs += as_spline<dim>(block) ? 0 : block.matrix->size();
      return n_mesh_dofs > 5000 ? 0 : 100000;
    }
  } // namespace

  template <int dim>
  Multilevel<dim>::Multilevel(
    const std::vector<std::shared_ptr<const ConstrainedSystem>> &systems,
    const std::vector<SplineBasis>                              &bases,
    const PreconditionerType                                     type,
    const MeshLevels                                            &mesh_levels)
    : type(type)
    , levels(systems.size())
    , coarse_solver(*systems.back(),
                    largest_factorisation<dim>(*systems.back()),
                    mesh_levels)
  {
    for (unsigned int l = 0; l < levels.size(); ++l)
      {
        Level &level            = levels[l];
        level.system            = systems[l];
        const auto &blocks      = systems[l]->blocks;
        const bool  is_coarsest = l + 1 == levels.size();
        level.parts.resize(blocks.size());
        level.rhs.reinit(l > 0 ? systems[l]->size() : 0);
        level.solution.reinit(level.rhs.size());
        if (is_coarsest && coarse_solver.is_exact())
          break;
        if (type == PreconditionerType::v_cycle)
          level.scratch.reinit(systems[l]->size());

        std::vector<unsigned int> side_dofs;
        for (const auto &block : blocks)
          if (const auto matrix = as_spline<dim>(block))
            for (unsigned int side = 0; side < 2 * dim; ++side)
              for (const unsigned int i : matrix->grid.side_dofs(side))
                side_dofs.push_back(block.offset + i);
        std::vector<unsigned int> thin_blocks;
        for (unsigned int b = 0; b < blocks.size(); ++b)
          if (const auto &last = systems.back()->blocks[b];
              last.is_thin && last.matrix == blocks[b].matrix)
            thin_blocks.push_back(b);
        level.skeleton.emplace(*systems[l], side_dofs, thin_blocks);

        parallel_for(
          blocks.size(),
          100000,
          [&](const std::size_t begin, const std::size_t end) {
            for (std::size_t b = begin; b < end; ++b)
              if (const auto matrix = as_spline<dim>(blocks[b]))
                {
                  Part &part = level.parts[b];
                  if (const auto coarse =
                        is_coarsest ? matrix :
                                      as_spline<dim>(systems[l + 1]->blocks[b]);
                      coarse != matrix)
                    {
                      part.prolongation.emplace();
                      part.restriction.emplace();
                      for (unsigned int d = 0; d < dim; ++d)
                        {
                          const SparseRows refinement =
                            coarse->grid.levels[d] < matrix->grid.levels[d] ?
                              coarse->grid.splines(d).refinement_matrix() :
                              SparseRows::identity(matrix->grid.extents[d]);
                          part.prolongation->factors[d] =
                            StencilMatrix(refinement);
                          part.restriction->factors[d] =
                            StencilMatrix(refinement.transpose());
                        }
                    }
                  if (type == PreconditionerType::wavelet_scaling)
                    {
                      if (l == 0)
                        part.scaling.emplace(bases[b], *matrix);
                    }
                  else if (is_coarsest || part.prolongation)
                    part.smoother.emplace(matrix);
                }
          });
      }
  }

  template <int dim>
  template <typename Function>
  void
  Multilevel<dim>::for_each_part(const unsigned int l, const Function &f) const
  {
    const Level &level = levels[l];
    parallel_for(level.parts.size(),
                 2 * level.system->size() / level.parts.size(),
                 [&](const std::size_t begin, const std::size_t end) {
                   for (std::size_t b = begin; b < end; ++b)
                     f(level.parts[b], level.system->blocks[b], b);
                 });
  }

  template <int dim>
  void
  Multilevel<dim>::vmult(double *dst, const double *src) const
  {
    if (type == PreconditionerType::v_cycle)
      v_cycle(0, dst, src);
    else
      additive_cycle(0, dst, src);
  }

  template <int dim>
  void
  Multilevel<dim>::add_coarse_correction(const unsigned int l,
                                         double            *u,
                                         const double      *residual) const
  {
    if (l + 1 == levels.size())
      coarse_solver.add_solution(u, residual);
    else
      {
        const Level &coarse = levels[l + 1];
        for_each_part(
          l, [&](const Part &part, const auto &block, const std::size_t b) {
            double *dst = coarse.rhs.data() + coarse.system->blocks[b].offset;
            if (part.restriction)
              part.restriction->vmult(dst, residual + block.offset);
            else
              std::copy_n(residual + block.offset, block.matrix->size(), dst);
          });
        coarse.system->condense(coarse.rhs.data());

        if (type == PreconditionerType::v_cycle)
          v_cycle(l + 1, coarse.solution.data(), coarse.rhs.data());
        else
          additive_cycle(l + 1, coarse.solution.data(), coarse.rhs.data());

        for_each_part(
          l, [&](const Part &part, const auto &block, const std::size_t b) {
            const simd::Term correction{1.,
                                        coarse.solution.data() +
                                          coarse.system->blocks[b].offset};
            if (part.prolongation)
              part.prolongation->vmult(u + block.offset,
                                       correction.values,
                                       simd::Store::add);
            else
              simd::combine(u + block.offset,
                            block.matrix->size(),
                            &correction,
                            1,
                            simd::Store::add);
          });
        // Rounding in the geometry can leave a trace on a fixed unknown.
        levels[l].system->zero_fixed(u);
      }
    levels[l].system->constraints.distribute(u);
  }

  template <int dim>
  void
  Multilevel<dim>::v_cycle(const unsigned int l,
                           double            *u,
                           const double      *rhs) const
  {
    const Level &level = levels[l];
    if (!level.skeleton)
      return additive_cycle(l, u, rhs);

    double *scratch = level.scratch.data();
    for_each_part(l, [&](const Part &part, const auto &block, std::size_t) {
      if (part.smoother)
        part.smoother->smooth(u + block.offset,
                              rhs + block.offset,
                              scratch + block.offset,
                              true);
      else
        std::fill_n(u + block.offset, block.matrix->size(), 0.);
    });
    level.skeleton->smooth(u, rhs);

    double *residual = scratch;
    for_each_part(l, [&](const Part &part, const auto &block, std::size_t) {
      double *dst = residual + block.offset;
      if (part.smoother)
        {
          block.matrix->apply(
            dst,
            u + block.offset,
            [&](const std::size_t begin, const std::size_t end) {
              const std::array<simd::Term, 2> terms = {
                {{1., rhs + block.offset + begin}, {-1., dst + begin}}};
              simd::combine(dst + begin,
                            end - begin,
                            terms.data(),
                            terms.size());
            });
          block.add_boundary_terms(residual, -1, u);
        }
      else
        {
          std::copy_n(rhs + block.offset, block.matrix->size(), dst);
          level.skeleton->subtract_product(block, residual, u);
        }
    });
    level.system->condense(residual);
    add_coarse_correction(l, u, residual);

    level.skeleton->smooth(u, rhs);
    for_each_part(l, [&](const Part &part, const auto &block, std::size_t) {
      if (part.smoother)
        part.smoother->smooth(u + block.offset,
                              rhs + block.offset,
                              scratch + block.offset,
                              false);
    });
  }

  template <int dim>
  void
  Multilevel<dim>::additive_cycle(const unsigned int l,
                                  double            *u,
                                  const double      *rhs) const
  {
    for_each_part(l, [&](const Part &part, const auto &block, std::size_t) {
      std::fill_n(u + block.offset, block.matrix->size(), 0.);
      if (part.smoother)
        part.smoother->add_scaled(u + block.offset, rhs + block.offset);
      if (part.scaling)
        part.scaling->vmult_add(u + block.offset, rhs + block.offset);
    });
    if (levels[l].skeleton)
      levels[l].skeleton->add_correction(u, rhs);
    add_coarse_correction(l, u, rhs);
  }

  template class Multilevel<2>;
} // namespace dealii::Wavelets::internal
