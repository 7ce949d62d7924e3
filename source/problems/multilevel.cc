#include "base/memory.h"
#include "problems/multilevel.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    template <int dim>
    std::shared_ptr<const WaveletOperator<dim>>
    as_wavelets(const ConstrainedSystem::Block &block)
    {
      return std::dynamic_pointer_cast<const WaveletOperator<dim>>(
        block.matrix);
    }

    // AMG is made for meshes; with splines alone, factorising pays for longer.
    template <int dim>
    unsigned int
    largest_factorisation(const ConstrainedSystem &system)
    {
      double n_mesh_dofs = 0;
      for (const auto &block : system.blocks)
        if (!as_wavelets<dim>(block))
          for (unsigned int i = 0; i < block.matrix->size(); ++i)
            n_mesh_dofs += system.numbering->owns(block.offset + i) ? 1 : 0;
      n_mesh_dofs = system.numbering->communicator.sum(n_mesh_dofs);
      return n_mesh_dofs > (dim == 2 ? 5000 : 3000) ? 0 :
             dim == 2                               ? 100000 :
                                                      20000;
    }

    /** The skeleton, and the functions that reach beyond a slab. */
    template <int dim>
    std::vector<unsigned int>
    unsmoothed_functions(const WaveletGrid<dim> &grid)
    {
      std::vector<unsigned int> dofs  = skeleton_of(grid);
      const unsigned int        plane = product(grid.extents, dim - 1);
      for (unsigned int k = 0; k < grid.extents.back(); ++k)
        if (const auto [begin, end] =
              grid.functions(dim - 1).support(grid.first_function.back() + k);
            begin < grid.first_cell.back() ||
            end > grid.first_cell.back() + grid.cells.back())
          for (unsigned int i = 0; i < plane; ++i)
            dofs.push_back(k * plane + i);
      return dofs;
    }

    /** For each selected block its constant model, if all slabs have one. */
    template <int dim>
    std::vector<std::shared_ptr<const WaveletOperator<dim>>>
    constant_models(const ConstrainedSystem                &system,
                    const std::function<bool(std::size_t)> &is_selected)
    {
      const auto &blocks = system.blocks;
      std::vector<std::shared_ptr<const WaveletOperator<dim>>> models(
        blocks.size());
      std::vector<double> lacks_model(system.n_subdomains, 0.);
      system.for_each_block([&](const std::size_t b) {
        if (is_selected(b))
          models[b] = as_wavelets<dim>(blocks[b])->constant_model();
        lacks_model[blocks[b].subdomain] = models[b] ? 0 : 1;
      });
      system.numbering->communicator.max(lacks_model);
      for (std::size_t b = 0; b < blocks.size(); ++b)
        if (lacks_model[blocks[b].subdomain] != 0)
          models[b] = nullptr;
      return models;
    }
  } // namespace

  template <int dim>
  Multilevel<dim>::Multilevel(
    const std::vector<std::shared_ptr<const ConstrainedSystem>> &systems,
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
        Level &level           = levels[l];
        level.system           = systems[l];
        const bool is_coarsest = l + 1 == levels.size();
        level.parts.resize(systems[l]->blocks.size());
        reinit_large(level.rhs, l > 0 ? systems[l]->size() : 0);
        reinit_large(level.solution, level.rhs.size());
        if (is_coarsest && coarse_solver.is_exact())
          break;
        set_up_skeleton(level, *systems.back());
        set_up_parts(level, is_coarsest ? nullptr : systems[l + 1].get());
        if (type == PreconditionerType::v_cycle)
          {
            set_up_smoothers(level);
            reinit_large(level.scratch, systems[l]->size());
          }
      }
  }

  template <int dim>
  void
  Multilevel<dim>::set_up_skeleton(Level                   &level,
                                   const ConstrainedSystem &coarsest)
  {
    const ConstrainedSystem  &system = *level.system;
    std::vector<unsigned int> positions;
    bool                      factorise = false;
    unsigned int              n_sweeps  = 1;
    for (unsigned int b = 0; b < system.blocks.size(); ++b)
      if (const auto matrix = as_wavelets<dim>(system.blocks[b]))
        {
          // A thin block ties its neighbours together, so it joins.
          const bool is_thin =
            coarsest.blocks[b].is_thin && coarsest.blocks[b].matrix == matrix;
          factorise = factorise || is_thin || !matrix->grid.has_splines();
          // As in the interior, the range to be smoothed widens with the order.
          if (dim == 3)
            n_sweeps = std::max(n_sweeps, 1U << (matrix->grid.order - 2));
          for (const unsigned int i : is_thin ? index_range(0, matrix->size()) :
                                                skeleton_of(matrix->grid))
            positions.push_back(system.blocks[b].offset + i);
        }
    const Communicator &communicator = system.numbering->communicator;
    n_sweeps = static_cast<unsigned int>(communicator.max(n_sweeps));
    level.skeleton.emplace(system,
                           positions,
                           communicator.any(factorise) ? 0 : n_sweeps);
  }

  template <int dim>
  void
  Multilevel<dim>::set_up_parts(Level                   &level,
                                const ConstrainedSystem *coarse_system)
  {
    const auto &blocks = level.system->blocks;
    parallel_for(
      blocks.size(),
      100000,
      [&](const std::size_t begin, const std::size_t end) {
        for (std::size_t b = begin; b < end; ++b)
          if (const auto matrix = as_wavelets<dim>(blocks[b]))
            {
              Part &part = level.parts[b];
              if (const auto coarse =
                    coarse_system == nullptr ?
                      matrix :
                      as_wavelets<dim>(coarse_system->blocks[b]);
                  coarse != matrix)
                std::tie(part.prolongation, part.restriction) =
                  matrix->grid.prolongation_and_restriction(coarse->grid);
              part.is_smoothed = coarse_system == nullptr || part.prolongation;
              if (type == PreconditionerType::wavelet_scaling &&
                  &level == &levels.front())
                part.scaling.emplace(*matrix);
              if (type == PreconditionerType::bpx && part.is_smoothed)
                part.inverse_diagonal =
                  interior_inverse_diagonal(*matrix,
                                            unsmoothed_functions(matrix->grid));
            }
      });
  }

  template <int dim>
  void
  Multilevel<dim>::set_up_smoothers(Level &level)
  {
    const ConstrainedSystem &system = *level.system;
    const auto              &blocks = system.blocks;
    std::vector<double>      bounds(system.n_subdomains, 0.);
    const auto models = constant_models<dim>(system, [&](const std::size_t b) {
      return level.parts[b].is_smoothed;
    });
    parallel_for(blocks.size(),
                 100000,
                 [&](const std::size_t begin, const std::size_t end) {
                   for (std::size_t b = begin; b < end; ++b)
                     if (Part &part = level.parts[b]; part.is_smoothed)
                       {
                         const auto matrix = as_wavelets<dim>(blocks[b]);
                         part.smoother.emplace(matrix,
                                               models[b],
                                               unsmoothed_functions(
                                                 matrix->grid));
                         bounds[blocks[b].subdomain] =
                           part.smoother->eigenvalue_bound();
                       }
                 });

    const Communicator &communicator = system.numbering->communicator;
    if (communicator.is_serial())
      return;
    communicator.max(bounds);
    std::vector<bool> is_smoothed(system.size(), false);
    for (std::size_t b = 0; b < blocks.size(); ++b)
      if (auto &smoother = level.parts[b].smoother)
        {
          smoother->restrict_to(blocks[b].own_rows,
                                bounds[blocks[b].subdomain]);
          level.degree = std::max(level.degree, smoother->degree());
          std::fill_n(is_smoothed.begin() + blocks[b].offset,
                      blocks[b].matrix->size(),
                      true);
        }
    level.degree = static_cast<unsigned int>(communicator.max(level.degree));
    level.halo   = system.numbering->make_exchange(
      [&](const unsigned int i) { return is_smoothed[i]; });
  }

  template <int dim>
  template <typename Function>
  void
  Multilevel<dim>::for_each_part(const unsigned int l, const Function &f) const
  {
    const Level &level = levels[l];
    level.system->for_each_block([&](const std::size_t b) {
      f(level.parts[b], level.system->blocks[b], b);
    });
  }

  template <int dim>
  void
  Multilevel<dim>::smooth_interiors(const unsigned int l,
                                    double            *u,
                                    const double      *rhs,
                                    const bool         from_zero) const
  {
    // Slabs need their neighbours after each step. Otherwise a block takes all
    // its steps while it is in cache.
    const Level &level   = levels[l];
    double      *scratch = level.scratch.data();
    for (unsigned int k = 0; k < (level.halo.is_idle() ? 1 : level.degree); ++k)
      {
        for_each_part(l, [&](const Part &part, const auto &block, std::size_t) {
          const unsigned int first = block.offset;
          if (!part.smoother)
            std::fill_n(u + first,
                        from_zero && k == 0 ? block.matrix->size() : 0,
                        0.);
          else if (level.halo.is_idle())
            part.smoother->smooth(u + first,
                                  rhs + first,
                                  scratch + first,
                                  from_zero);
          else if (k < part.smoother->degree())
            part.smoother->step(
              k, u + first, rhs + first, scratch + first, from_zero);
        });
        level.halo.update(k % 2 == 0 ? scratch : u);
      }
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
        coarse.system->zero_tail(coarse.rhs.data());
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
    levels[l].system->distribute(u);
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

    level.system->zero_tail(u);
    smooth_interiors(l, u, rhs, true);
    level.skeleton->smooth(u, rhs);

    double *residual = level.scratch.data();
    level.system->zero_tail(residual);
    for_each_part(l, [&](const Part &part, const auto &block, std::size_t) {
      double *dst = residual + block.offset;
      if (part.smoother)
        {
          block.matrix->apply(dst, u + block.offset, {rhs + block.offset});
          block.zero_other_rows(residual);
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
    smooth_interiors(l, u, rhs, false);
  }

  template <int dim>
  void
  Multilevel<dim>::additive_cycle(const unsigned int l,
                                  double            *u,
                                  const double      *rhs) const
  {
    for_each_part(l, [&](const Part &part, const auto &block, std::size_t) {
      std::fill_n(u + block.offset, block.matrix->size(), 0.);
      if (const auto [first, end] = block.own_rows;
          !part.inverse_diagonal.empty())
        simd::multiply(u + block.offset + first,
                       end - first,
                       part.inverse_diagonal.data() + first,
                       rhs + block.offset + first);
      if (part.scaling)
        part.scaling->vmult_add(u + block.offset, rhs + block.offset);
    });
    if (levels[l].skeleton)
      levels[l].skeleton->add_correction(u, rhs);
    add_coarse_correction(l, u, rhs);
  }

  template class Multilevel<2>;
  template class Multilevel<3>;
} // namespace dealii::Wavelets::internal
