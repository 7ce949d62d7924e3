#include "base/memory.h"
#include "problems/coupled_transfer.h"
#include "problems/diagonalisation.h"
#include "solvers/krylov.h"
#include "solvers/rounding.h"

namespace dealii::Wavelets::internal
{

  namespace
  {
    /**
     * For each side of the unit cube, about the mean factor of the boundary
     * terms. The functions sum to one.
     */
    template <int dim>
    std::array<double, 2UL * dim>
    mean_robin_factors(const ConstrainedSystem::Block &block,
                       const WaveletGrid<dim>         &grid)
    {
      std::array<double, 2UL * dim> sums{};
      const Index<dim>              extents = grid.whole().extents;
      for (const SparseRows::Triplet &term : block.boundary_terms)
        {
          const Index<dim> index =
            unflatten(grid.first_dof() + term.row - block.offset, extents);
          unsigned int n_sides = 0;
          unsigned int side    = 0;
          for (unsigned int d = 0; d < dim; ++d)
            if (index[d] == 0 || index[d] + 1 == extents[d])
              {
                ++n_sides;
                side = 2 * d + (index[d] == 0 ? 0 : 1);
              }
          sums[side] += n_sides == 1 ? term.value : 0;
        }
      return sums;
    }

    /** The largest eigenvalue of a smoother times a matrix, from below. */
    double
    largest_smoothed_eigenvalue(const ConstrainedSystem            &system,
                                const MultilevelCycle::CoarseSolve &matrix,
                                const MultilevelCycle::CoarseSolve &smoother,
                                const unsigned int                  n_steps = 8)
    {
      std::vector<double> load = system.diagonal();
      for (const auto &[index, position, length] : system.numbering->owned_runs)
        for (unsigned int i = 0; i < length; ++i)
          load[position + i] =
            scrambled_sign(index + i) * std::sqrt(std::abs(load[position + i]));
      system.condense(load.data());
      const auto on_vectors = [](const MultilevelCycle::CoarseSolve &apply) {
        return [&apply](Vector<double> &dst, const Vector<double> &src) {
          apply(dst.data(), src.data());
        };
      };
      return estimate_eigenvalues({on_vectors(matrix),
                                   on_vectors(smoother),
                                   system.numbering->communicator},
                                  std::move(load),
                                  n_steps)
        .second;
    }

    /**
     * Beyond this eigenvalue, an additive or balanced cycle takes fewer
     * operations than a damped one.
     */
    constexpr double largest_damped_eigenvalue = 12;

    /**
     * When each subdomain is treated, and with which other processes. Turn zero
     * is for those on one process. A process shares at most two subdomains,
     * which follow each other. So two more turns treat all of them without a
     * long chain of waiting.
     */
    struct Schedule
    {
      template <int dim>
      explicit Schedule(const Distribution<dim> &distribution)
        : turn_of(distribution.shares.size(), 0)
      {
        std::array<std::optional<unsigned int>, 2> shared;
        unsigned int                               n_shared = 0;
        for (unsigned int s = 0; s < turn_of.size(); ++s)
          if (distribution.shares[s].size() > 1)
            {
              turn_of[s] = 1 + n_shared++ % 2;
              if (distribution.own_share(s) != nullptr)
                shared[turn_of[s] - 1] = s;
            }
        for (unsigned int turn = 1; turn <= std::min(n_shared, 2U); ++turn)
          sharers[turn] = distribution.communicator.split(shared[turn - 1]);
      }

      std::vector<unsigned int>                          turn_of;
      std::array<std::shared_ptr<const Communicator>, 3> sharers;
    };

    std::vector<bool>
    fixed_or_slave(const ConstrainedSystem &system)
    {
      std::vector<bool> flags(system.size(), false);
      for (const unsigned int i : system.fixed)
        flags[i] = true;
      for (const SlaveRelation &relation : system.constraints.relations)
        for (const unsigned int i : relation.slaves)
          flags[i] = true;
      return flags;
    }

    /** The operator with constant coefficients that is nearest to a matrix. */
    template <int dim>
    typename BoxSolver<dim>::AdditionalData
    model_of(const WaveletOperator<dim>                &matrix,
             const std::shared_ptr<const Communicator> &sharers,
             const bool                                 eliminates)
    {
      auto weights = matrix.mean_weights;
      if (sharers)
        {
          sharers->sum(make_array_view(weights.begin(), weights.end()));
          for (double &weight : weights)
            weight /= sharers->size;
        }
      if (!eliminates)
        weights[dim] = std::max(weights[dim], 0.);
      std::vector<double> scaling = matrix.relative_stiffness(weights);
      for (double &factor : scaling)
        factor = 1 / std::sqrt(std::max(std::abs(factor), 1e-30));
      return {weights, std::move(scaling), sharers};
    }

    /** About the lowest eigenvalue of a model that a grid does not resolve. */
    template <int dim>
    double
    lowest_unresolved(const std::array<double, dim + 1> &weights,
                      const WaveletGrid<dim>            &coarse)
    {
      double lowest = HUGE_VAL;
      for (unsigned int d = 0; d < dim; ++d)
        lowest = std::min(lowest,
                          weights[d] *
                            Utilities::fixed_power<2>(0.7 * coarse.cells[d]));
      return lowest;
    }

  } // namespace

  template <int dim>
  Diagonalisation<dim>::Diagonalisation(
    std::shared_ptr<const ConstrainedSystem> new_system,
    const Distribution<dim>                 &distribution,
    const AdditionalData                    &data)
    : system(std::move(new_system))
    , boxes(system->blocks.size())
    , turns(boxes.size(), 0)
  {
    const Schedule    schedule(distribution);
    std::vector<bool> is_constrained;
    if (data.has_skeleton)
      {
        is_constrained = fixed_or_slave(*system);
        for (Vector<double> *vector :
             {&skeleton_rhs, &skeleton_solution, &residual})
          reinit_large(*vector, system->size());
      }

    std::map<std::tuple<unsigned int, unsigned int, Knots::Grading>,
             std::shared_ptr<const LineModes>>
      known_lines;
    for (unsigned int turn = 0; turn < 3; ++turn)
      for (std::size_t b = 0; b < boxes.size(); ++b)
        {
          const ConstrainedSystem::Block &block  = system->blocks[b];
          const auto                      matrix = as_wavelets<dim>(block);
          if (!matrix || !matrix->grid.has_splines() ||
              schedule.turn_of[block.subdomain] != turn)
            continue;
          turns[b]                     = turn;
          const WaveletGrid<dim> &grid = matrix->grid;
          const auto lines = for_each_direction<dim>([&](const unsigned int d) {
            auto &line = known_lines[{
              grid.order, grid.resolution(d), grid.knots[d].grading}];
            if (!line)
              line = std::make_shared<LineModes>(grid.splines(d),
                                                 1. * grid.whole().size() /
                                                   grid.splines(d).size());
            return line;
          });

          auto model =
            model_of(*matrix, schedule.sharers[turn], data.eliminates);
          double shift =
            data.coarse_grids.empty() ?
              0 :
              lowest_unresolved<dim>(model.weights,
                                     *data.coarse_grids[block.subdomain]);
          if (!data.eliminates)
            model.weights[dim] += std::exchange(shift, 0.);
          BoxSolver<dim> &box =
            boxes[b].emplace(grid, block.own_rows, lines, std::move(model));
          if (data.has_skeleton)
            box.set_up_skeleton(
              [&](const unsigned int i) {
                return !is_constrained[block.offset + i];
              },
              shift,
              mean_robin_factors(block, grid));
        }
    if (data.has_skeleton)
      find_weights(data.eliminates);
  }

  template <int dim>
  void
  Diagonalisation<dim>::find_weights(const bool eliminates)
  {
    // In 3D the edges widen the range that is left to the smoother. Beside the
    // cost of a model's two solves, a higher degree is cheap. The degree one
    // forgives an estimate that is almost half too low.
    const unsigned int degree = dim == 3 ? 5 : eliminates ? 1 : 3;
    const double       largest =
      1.1 * largest_smoothed_eigenvalue(
              *system,
              [this](double *dst, const double *src) { apply_schur(dst, src); },
              [this](double *u, const double *rhs) {
                std::fill_n(u, system->size(), 0.);
                add_jacobi(u, 1, rhs);
              },
              degree == 1 ? 4 : 8);
    if (largest < largest_damped_eigenvalue)
      weights = chebyshev_weights(largest, largest * (0.3 + degree), degree);
  }

  template <int dim>
  const double *
  Diagonalisation<dim>::skeleton_residual(const double *u,
                                          const double *rhs) const
  {
    apply_schur(residual.data(), u);
    simd::update(residual.data(), residual.size(), {rhs});
    return residual.data();
  }

  template <int dim>
  void
  Diagonalisation<dim>::smooth_skeleton(double       *u,
                                        const double *rhs,
                                        const bool    from_zero) const
  {
    if (from_zero)
      std::fill_n(u, system->size(), 0.);
    if (!is_convergent())
      add_jacobi(u, 0.5, rhs);
    for (std::size_t k = 0; k < weights.size(); ++k)
      add_jacobi(u,
                 weights[k],
                 from_zero && k == 0 ? rhs : skeleton_residual(u, rhs));
  }

  template <int dim>
  template <typename Function>
  void
  Diagonalisation<dim>::for_each_box(const Function &f) const
  {
    const auto visit = [&](const std::size_t b, const unsigned int turn) {
      if (const auto &box = boxes[b]; box && turns[b] == turn)
        f(*box, system->blocks[b].offset);
    };
    system->for_each_block([&](const std::size_t b) { visit(b, 0); });
    for (unsigned int turn = 1; turn < 3; ++turn)
      for (std::size_t b = 0; b < boxes.size(); ++b)
        visit(b, turn);
  }

  template <int dim>
  void
  Diagonalisation<dim>::apply(
    double                             *u,
    const double                       *rhs,
    const MultilevelCycle::CoarseSolve &on_skeleton) const
  {
    const bool has_skeleton = skeleton_rhs.size() > 0;
    const auto copy_others  = [this](double *dst, const double *src) {
      for (std::size_t b = 0; b < boxes.size(); ++b)
        if (const auto &block = system->blocks[b]; !boxes[b])
          std::copy_n(src + block.offset,
                      block.matrix->size(),
                      dst + block.offset);
    };
    const auto part_of = [has_skeleton](Vector<double>    &vector,
                                        const unsigned int offset) {
      return has_skeleton ? vector.data() + offset : nullptr;
    };
    skeleton_rhs = 0;
    copy_others(skeleton_rhs.data(), rhs);
    for_each_box([&](const BoxSolver<dim> &box, const unsigned int offset) {
      box.eliminate(u + offset, part_of(skeleton_rhs, offset), rhs + offset);
    });
    if (has_skeleton)
      {
        system->condense(skeleton_rhs.data());
        on_skeleton(skeleton_solution.data(), skeleton_rhs.data());
      }
    for_each_box([&](const BoxSolver<dim> &box, const unsigned int offset) {
      box.substitute(u + offset, part_of(skeleton_solution, offset));
    });
    copy_others(u, skeleton_solution.data());
    system->zero_fixed(u);
    system->distribute(u);
  }

  template <int dim>
  void
  Diagonalisation<dim>::apply_schur(double *dst, const double *u) const
  {
    system->for_each_block([&](const std::size_t b) {
      const ConstrainedSystem::Block &block = system->blocks[b];
      if (boxes[b])
        std::fill_n(dst + block.offset, block.matrix->size(), 0.);
      else
        {
          block.matrix->apply(dst + block.offset, u + block.offset, {});
          block.zero_other_rows(dst);
        }
      block.add_boundary_terms(dst, 1, u);
    });
    system->zero_tail(dst);
    for_each_box([&](const BoxSolver<dim> &box, const unsigned int offset) {
      box.add_schur_product(dst + offset, u + offset);
    });
    system->condense(dst);
  }

  template <int dim>
  void
  Diagonalisation<dim>::add_jacobi(double       *u,
                                   const double  weight,
                                   const double *load) const
  {
    for_each_box([&](const BoxSolver<dim> &box, const unsigned int offset) {
      box.add_jacobi(u + offset, weight, load + offset);
    });
    system->zero_fixed(u);
    system->distribute(u);
  }

  namespace
  {
    /**
     * The finest level if the interiors are eliminated. Its matrix is the
     * Schur complement of the models.
     */
    template <int dim>
    struct SkeletonLevel : CoupledTransfer<dim>
    {
      using CoupledTransfer<dim>::CoupledTransfer;

      void
      smooth_from_zero(double *u, const double *rhs) const override
      {
        boxes->smooth_skeleton(u, rhs, true);
      }

      void
      smooth(double *u, const double *rhs) const override
      {
        boxes->smooth_skeleton(u, rhs, false);
      }

      const double *
      compute_residual(double *u, const double *rhs) const override
      {
        return boxes->skeleton_residual(u, rhs);
      }

      std::shared_ptr<const Diagonalisation<dim>> boxes;
    };

    /**
     * The preconditioner C + (1 - C S) J (1 - S C) for the Schur complement S,
     * as in Mandel's balancing. It is positive definite whatever the size of
     * Jacobi's step J. The coarse correction C extends that step into the
     * meshes, where it would otherwise end within one layer of cells.
     */
    template <int dim>
    struct BalancedSolve
    {
      void
      operator()(double *u, const double *rhs) const
      {
        const auto add_correction = [&](const double *residual) {
          level->restrict_residual(coarse_rhs.data(), residual);
          coarse_cycle.vmult(coarse_solution, coarse_rhs);
          level->add_prolongation(u, coarse_solution.data());
        };
        std::fill_n(u, step.size(), 0.);
        add_correction(rhs);
        level->smooth_from_zero(step.data(), level->compute_residual(u, rhs));
        const simd::Term term{1, step.data()};
        simd::combine(u, step.size(), &term, 1, simd::Store::add);
        add_correction(level->compute_residual(step.data(), zeros.data()));
      }

      std::shared_ptr<const SkeletonLevel<dim>> level;
      MultilevelCycle                           coarse_cycle;
      mutable Vector<double>                    step;
      Vector<double>                            zeros = step;
      mutable Vector<double>                    coarse_rhs =
        Vector<double>(level->coarse_size.value_or(0));
      mutable Vector<double> coarse_solution = coarse_rhs;
    };

    /**
     * The finest level if the damped solution of the models is the smoother.
     */
    template <int dim>
    struct ModelLevel : CoupledTransfer<dim>
    {
      using CoupledTransfer<dim>::CoupledTransfer;

      void
      solve_model(double *u, const double *rhs) const
      {
        boxes->apply(u, rhs, [this](double *sides, const double *load) {
          boxes->smooth_skeleton(sides, load, true);
        });
      }

      void
      smooth_from_zero(double *u, const double *rhs) const override
      {
        solve_model(u, rhs);
        const simd::Term term{damping, u};
        simd::combine(u, residual.size(), &term, 1);
      }

      void
      smooth(double *u, const double *rhs) const override
      {
        solve_model(correction.data(), compute_residual(u, rhs));
        const simd::Term term{damping, correction.data()};
        simd::combine(u, correction.size(), &term, 1, simd::Store::add);
      }

      const double *
      compute_residual(double *u, const double *rhs) const override
      {
        this->system->apply(residual.data(), u);
        simd::update(residual.data(), residual.size(), {rhs});
        return residual.data();
      }

      std::shared_ptr<const Diagonalisation<dim>> boxes;
      double                                      damping = 0.8;
      mutable Vector<double>                      residual;
      mutable Vector<double>                      correction;
    };
  } // namespace

  template <int dim>
  MultilevelCycle
  make_diagonalised_cycle(
    const std::shared_ptr<const ConstrainedSystem>      &system,
    const Distribution<dim>                             &distribution,
    const typename Diagonalisation<dim>::AdditionalData &data,
    const std::shared_ptr<const ConstrainedSystem>      &coarse,
    const MultilevelCycle                               &coarse_cycle,
    bool                                                 is_additive,
    const bool                                           suits_cg)
  {
    const auto boxes =
      std::make_shared<const Diagonalisation<dim>>(system, distribution, data);
    if (!coarse)
      return {{}, [boxes](double *u, const double *rhs) {
                boxes->apply(u, rhs, {});
              }};

    const bool is_convergent = !data.has_skeleton || boxes->is_convergent();
    const auto on_coarse     = [coarse_cycle](double *u, const double *rhs) {
      coarse_cycle.apply(u, rhs);
    };
    if (data.eliminates)
      {
        const auto level = std::make_shared<SkeletonLevel<dim>>(system, coarse);
        level->boxes     = boxes;
        MultilevelCycle::CoarseSolve on_skeleton;
        if (is_additive || is_convergent)
          on_skeleton =
            [cycle = MultilevelCycle({level}, on_coarse, is_additive)](
              double *u, const double *rhs) { cycle.apply(u, rhs); };
        else
          on_skeleton = BalancedSolve<dim>{level,
                                           coarse_cycle,
                                           Vector<double>(system->size())};
        return {{}, [boxes, on_skeleton](double *u, const double *rhs) {
                  boxes->apply(u, rhs, on_skeleton);
                }};
      }

    const auto level = std::make_shared<ModelLevel<dim>>(system, coarse);
    level->boxes     = boxes;
    reinit_large(level->residual, system->size());
    reinit_large(level->correction, system->size());

    is_additive = is_additive || !is_convergent;
    if (suits_cg && !is_additive)
      {
        const double largest = largest_smoothed_eigenvalue(
          *system,
          [&](double *dst, const double *src) { system->apply(dst, src); },
          [&](double *u, const double *rhs) { level->solve_model(u, rhs); });
        is_additive = !(largest < largest_damped_eigenvalue);
        if (!is_additive)
          level->damping = std::min(1., 1.5 / largest);
      }
    return {{level}, on_coarse, is_additive};
  }

  template class Diagonalisation<2>;
  template class Diagonalisation<3>;
  template decltype(make_diagonalised_cycle<2>) make_diagonalised_cycle<2>;
  template decltype(make_diagonalised_cycle<3>) make_diagonalised_cycle<3>;
} // namespace dealii::Wavelets::internal
