#include "base/memory.h"
#include "problems/coarse_solver.h"
#include "problems/coupled_transfer.h"
#include "problems/multilevel.h"
#include "problems/skeleton_smoother.h"
#include "solvers/interior_smoother.h"
#include "solvers/wavelet_scaling.h"

namespace dealii::Wavelets::internal
{
  namespace
  {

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
      std::vector<double> lacks_model(system.n_subdomains * system.n_components,
                                      0.);
      system.for_each_block([&](const std::size_t b) {
        if (is_selected(b))
          models[b] = as_wavelets<dim>(blocks[b])->constant_model();
        lacks_model[system.number_of(blocks[b])] = models[b] ? 0 : 1;
      });
      system.numbering->communicator.max(lacks_model);
      for (std::size_t b = 0; b < blocks.size(); ++b)
        if (lacks_model[system.number_of(blocks[b])] != 0)
          models[b] = nullptr;
      return models;
    }

    /**
     * For each block of any process, how often its smoother corrects with a
     * damped model. That is zero for most forms.
     */
    template <int dim>
    std::vector<double>
    count_damped_corrections(const ConstrainedSystem &system)
    {
      std::vector<double> counts(system.n_subdomains * system.n_components, 0.);
      for (const ConstrainedSystem::Block &block : system.blocks)
        if (const auto matrix = as_wavelets<dim>(block);
            matrix && matrix->grid.has_splines())
          if (const Character found = matrix->form->find_character();
              found.peclet > 0.1 || found.wave_number > 0.15)
            counts[system.number_of(block)] = found.peclet > 0.3 ? 2 : 1;
      system.numbering->communicator.max(counts);
      return counts;
    }

    /**
     * The interiors of the wavelet subdomains are smoothed block by block, and
     * then their skeleton as a whole.
     */
    template <int dim>
    class CoupledLevel : public CoupledTransfer<dim>
    {
      using CoupledTransfer<dim>::system;
      using CoupledTransfer<dim>::coarse;

    public:
      /**
       * If `coarse` is `system` itself, the level helps a coarse solver that is
       * not exact. It then `smooths_meshes` if that solver leaves out their
       * higher degrees.
       */
      CoupledLevel(std::shared_ptr<const ConstrainedSystem> new_system,
                   std::shared_ptr<const ConstrainedSystem> coarse_system,
                   const ConstrainedSystem                 &coarsest,
                   const PreconditionerType                 type,
                   const bool                               is_finest,
                   const bool                               is_symmetric,
                   const bool                               smooths_meshes)
        : CoupledTransfer<dim>(std::move(new_system), std::move(coarse_system))
        , is_additive(type != PreconditionerType::v_cycle)
        , is_symmetric(is_symmetric)
        , parts(system->blocks.size())
        , skeleton(make_skeleton_smoother(coarsest))
      {

        for_each_wavelet_block(
          [&](Part &part, const auto &matrix, const std::size_t b) {
            part.is_smoothed = coarse == system || this->is_coarsened(b);
            if (type == PreconditionerType::wavelet_scaling && is_finest)
              part.scaling.emplace(*matrix);
            if (type == PreconditionerType::bpx && part.is_smoothed)
              part.inverse_diagonal =
                interior_inverse_diagonal(*matrix,
                                          unsmoothed_functions(matrix->grid));
          });
        if (!is_additive)
          set_up_smoothers();
        if (smooths_meshes)
          {
            std::vector<unsigned int> positions;
            for (const ConstrainedSystem::Block &block : system->blocks)
              for (unsigned int i = 0;
                   i < block.matrix->size() && !as_wavelets<dim>(block);
                   ++i)
                positions.push_back(block.offset + i);
            meshes.emplace(*system, positions, 2);
          }
      }

      void
      smooth_from_zero(double *u, const double *rhs) const override
      {
        if (is_additive)
          return scale(u, rhs);
        system->zero_tail(u);
        smooth_interiors(u, rhs, true);
        skeleton.smooth(u, rhs);
        if (meshes)
          meshes->smooth(u, rhs);
      }

      void
      smooth(double *u, const double *rhs) const override
      {
        if (meshes)
          meshes->smooth(u, rhs);
        skeleton.smooth(u, rhs);
        smooth_interiors(u, rhs, false);
      }

      const double *
      compute_residual(double *u, const double *rhs) const override
      {
        double *residual = scratch.data();
        system->zero_tail(residual);
        for_each_part([&](const Part &part, const auto &block, std::size_t) {
          double *dst = residual + block.offset;
          if (part.smoother || meshes || !is_symmetric ||
              !block.couplings.empty())
            {
              block.matrix->apply(dst,
                                  u + block.offset,
                                  {subtract_couplings(block, u, rhs, false)});
              block.zero_other_rows(residual);
              block.add_boundary_terms(residual, -1, u);
            }
          else
            {
              std::copy_n(rhs + block.offset, block.matrix->size(), dst);
              skeleton.subtract_product(block, residual, u);
            }
        });
        system->condense(residual);
        return residual;
      }

    private:
      /** What the level holds for one block. */
      struct Part
      {
        bool is_smoothed = false;
        /**
         * On a smoothed block the V-cycle has a smoother, and BPX the inverse
         * of the diagonal.
         */
        std::optional<InteriorSmoother> smoother;
        std::vector<double>             inverse_diagonal;

        std::optional<WaveletScaling<dim>> scaling;
      };

      template <typename Function>
      void
      for_each_part(const Function &f) const
      {
        system->for_each_block(
          [&](const std::size_t b) { f(parts[b], system->blocks[b], b); });
      }

      /**
       * Call `f(part, matrix, index)` for the blocks of wavelet subdomains.
       * This is for the set-up, which is worth a thread on even the smallest
       * blocks.
       */
      template <typename Function>
      void
      for_each_wavelet_block(const Function &f)
      {
        parallel_for(parts.size(),
                     100000,
                     [&](const std::size_t begin, const std::size_t end) {
                       for (std::size_t b = begin; b < end; ++b)
                         if (const auto matrix =
                               as_wavelets<dim>(system->blocks[b]))
                           f(parts[b], matrix, b);
                     });
      }

      SkeletonSmoother
      make_skeleton_smoother(const ConstrainedSystem &coarsest) const
      {
        std::vector<unsigned int> positions;
        bool                      factorise = false;
        unsigned int              n_sweeps  = 1;
        for (unsigned int b = 0; b < system->blocks.size(); ++b)
          if (const auto matrix = as_wavelets<dim>(system->blocks[b]))
            {
              // A thin block ties its neighbours together, so it joins.
              const bool is_thin = coarsest.blocks[b].is_thin &&
                                   coarsest.blocks[b].matrix == matrix;
              factorise = factorise || is_thin || !matrix->grid.has_splines();
              // As in the interior, the range to be smoothed widens with the
              // order.
              if (dim == 3)
                n_sweeps = std::max(n_sweeps, 1U << (matrix->grid.order - 2));
              for (const unsigned int i : is_thin ?
                                            index_range(0, matrix->size()) :
                                            skeleton_of(matrix->grid))
                positions.push_back(system->blocks[b].offset + i);
            }
          else
            {
              // The next level cannot correct a mesh's unknowns that become
              // slaves there.
              const ConstrainedSystem::Block &next = coarse->blocks[b];
              for (const SlaveRelation &relation :
                   coarse->constraints.relations)
                for (const unsigned int i : relation.slaves)
                  if (i - next.offset < next.matrix->size())
                    positions.push_back(system->blocks[b].offset + i -
                                        next.offset);
            }
        const Communicator &communicator = system->numbering->communicator;
        n_sweeps = static_cast<unsigned int>(communicator.max(n_sweeps));
        return {*system, positions, communicator.any(factorise) ? 0 : n_sweeps};
      }

      void
      set_up_smoothers()
      {
        reinit_large(scratch, system->size());
        reinit_large(coupled_rhs,
                     system->n_components > 1 ? system->size() : 0);
        const auto         &blocks = system->blocks;
        std::vector<double> bounds(system->n_subdomains * system->n_components,
                                   0.);
        const std::vector<double> corrections =
          count_damped_corrections<dim>(*system);
        const auto models =
          constant_models<dim>(*system, [&](const std::size_t b) {
            return parts[b].is_smoothed;
          });
        for_each_wavelet_block(
          [&](Part &part, const auto &matrix, const std::size_t b) {
            const auto n_damped = static_cast<unsigned int>(
              corrections[system->number_of(blocks[b])]);
            if (part.is_smoothed)
              bounds[system->number_of(blocks[b])] =
                part.smoother
                  .emplace(matrix,
                           n_damped > 0 ?
                             matrix->damped_model(blocks[b].component) :
                             models[b],
                           unsmoothed_functions(matrix->grid),
                           n_damped)
                  .eigenvalue_bound();
          });

        const Communicator &communicator = system->numbering->communicator;
        if (communicator.is_serial())
          return;
        communicator.max(bounds);
        std::vector<bool> is_smoothed(system->size(), false);
        for (std::size_t b = 0; b < blocks.size(); ++b)
          if (auto &smoother = parts[b].smoother)
            {
              smoother->restrict_to(blocks[b].own_rows,
                                    bounds[system->number_of(blocks[b])]);
              degree = std::max(degree, smoother->degree());
              std::fill_n(is_smoothed.begin() + blocks[b].offset,
                          blocks[b].matrix->size(),
                          true);
            }
        degree = static_cast<unsigned int>(communicator.max(degree));
        halo   = system->numbering->make_exchange(
          [&](const unsigned int i) { return is_smoothed[i]; });
      }

      /**
       * A block's right-hand side, less what the other components contribute,
       * or only the earlier ones.
       */
      const double *
      subtract_couplings(const ConstrainedSystem::Block &block,
                         const double                   *u,
                         const double                   *rhs,
                         const bool                      only_earlier) const
      {
        if (block.couplings.empty() ||
            (only_earlier && block.couplings[0].first > block.offset))
          return rhs + block.offset;
        double *result = coupled_rhs.data() + block.offset;
        std::fill_n(result, block.matrix->size(), 0.);
        block.add_couplings(result, u, only_earlier);
        simd::update(result, block.matrix->size(), {rhs + block.offset});
        return result;
      }

      /**
       * Gauss-Seidel over the components, forwards from zero and otherwise
       * backwards. Each is smoothed with its own diagonal block, which has the
       * fast kernels of a scalar equation. The ghosts of u are up to date
       * afterwards, as before.
       */
      void
      smooth_interiors(double *u, const double *rhs, const bool from_zero) const
      {
        const unsigned int          n = system->n_components;
        std::vector<const double *> own_rhs(parts.size());
        // Slabs need their neighbours after each step. Otherwise a block takes
        // all its steps while it is in cache.
        for (unsigned int turn = 0; turn < n; ++turn)
          for (unsigned int k = 0; k < (halo.is_idle() ? 1 : degree); ++k)
            {
              for_each_part(
                [&](const Part &part, const auto &block, const std::size_t b) {
                  if (block.component != (from_zero ? turn : n - 1 - turn))
                    return;
                  const unsigned int first = block.offset;
                  if (part.smoother && k == 0)
                    own_rhs[b] = subtract_couplings(block, u, rhs, from_zero);
                  if (!part.smoother)
                    std::fill_n(u + first,
                                from_zero && k == 0 ? block.matrix->size() : 0,
                                0.);
                  else if (halo.is_idle())
                    part.smoother->smooth(u + first,
                                          own_rhs[b],
                                          scratch.data() + first,
                                          from_zero);
                  else if (k < part.smoother->degree())
                    part.smoother->step(k,
                                        u + first,
                                        own_rhs[b],
                                        scratch.data() + first,
                                        from_zero);
                });
              halo.update(k % 2 == 0 ? scratch.data() : u);
            }
      }

      /** This level's term of an additive cycle. */
      void
      scale(double *u, const double *rhs) const
      {
        for_each_part([&](const Part &part, const auto &block, std::size_t) {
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
        skeleton.add_correction(u, rhs);
        if (meshes)
          meshes->add_correction(u, rhs);
      }

      bool                            is_additive;
      bool                            is_symmetric;
      std::vector<Part>               parts;
      SkeletonSmoother                skeleton;
      std::optional<SkeletonSmoother> meshes;
      /** For the ghost layers of the slabs that are smoothed. */
      GhostExchange          halo;
      unsigned int           degree = 0;
      mutable Vector<double> scratch;
      mutable Vector<double> coupled_rhs;
    };
  } // namespace

  template <int dim>
  MultilevelCycle
  make_coupled_cycle(
    const std::vector<std::shared_ptr<const ConstrainedSystem>> &systems,
    const PreconditionerType                                     type,
    const CoarseSolver::AdditionalData                          &data)
  {
    CoarseSolver coarse_solver(systems.back(), data);
    std::vector<std::shared_ptr<const Level>> levels(
      systems.size() - (coarse_solver.is_exact() ? 1 : 0));
    for (std::size_t l = 0; l < levels.size(); ++l)
      levels[l] = std::make_shared<CoupledLevel<dim>>(
        systems[l],
        systems[std::min(l + 1, systems.size() - 1)],
        *systems.back(),
        type,
        l == 0,
        data.is_symmetric,
        l + 1 == systems.size() && coarse_solver.is_reduced());
    return {levels,
            std::move(coarse_solver),
            type != PreconditionerType::v_cycle};
  }

  template MultilevelCycle
  make_coupled_cycle<2>(
    const std::vector<std::shared_ptr<const ConstrainedSystem>> &,
    PreconditionerType,
    const CoarseSolver::AdditionalData &);
  template MultilevelCycle
  make_coupled_cycle<3>(
    const std::vector<std::shared_ptr<const ConstrainedSystem>> &,
    PreconditionerType,
    const CoarseSolver::AdditionalData &);
} // namespace dealii::Wavelets::internal
