#include "lac/sparse_inverse.h"
#include "solvers/box_multilevel.h"
#include "solvers/tensor_level.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    template <int dim>
    Index<dim>
    next_levels(const BoxSplines<dim> &box)
    {
      Tensor<1, dim> cell_sizes;
      for (unsigned int d = 0; d < dim; ++d)
        cell_sizes[d] = box.cell_size(d);
      return coarser_levels<dim>(box.levels, cell_sizes, 2);
    }

    template <int dim>
    SparseRows
    assemble_laplacian(const BoxSplines<dim> &box, const double shift)
    {
      const KroneckerSum<dim> sum = box.laplacian(shift);
      SparseRows              matrix(box.size());
      std::vector<double>     unit(box.size());
      std::vector<double>     column(box.size());
      for (unsigned int i = 0; i < unit.size(); ++i)
        {
          unit[i] = 1;
          sum.apply(column.data(), unit.data());
          unit[i] = 0;
          for (unsigned int k = 0; k < column.size(); ++k)
            matrix.add(k, column[k]);
          matrix.finish_row();
        }
      return matrix;
    }

    template <int dim>
    struct BoxLevel : TensorLevel<dim>
    {
      void
      smooth_from_zero(double *u, const double *rhs) const override
      {
        std::copy_n(rhs, size, u);
        smoother.apply(u);
      }

      void
      smooth(double *u, const double *rhs) const override
      {
        const simd::Term correction{1., compute_residual(u, rhs)};
        smoother.apply(scratch.data());
        simd::combine(u, size, &correction, 1, simd::Store::add);
      }

      const double *
      compute_residual(double *u, const double *rhs) const override
      {
        matrix.apply(scratch.data(), u, {rhs});
        return scratch.data();
      }

      std::size_t                 size = 0;
      KroneckerSum<dim>           matrix;
      KroneckerInverse<dim>       smoother;
      mutable std::vector<double> scratch;
    };
  } // namespace

  template <int dim>
  MultilevelCycle
  make_box_cycle(BoxSplines<dim>          box,
                 const double             shift,
                 const PreconditionerType type)
  {
    const bool is_additive = type != PreconditionerType::v_cycle;
    std::vector<std::shared_ptr<const Level>> levels;
    for (BoxSplines<dim> coarse = box;
         (coarse.levels = next_levels(box)) != box.levels;
         box = coarse)
      {
        // A double zero would cost accuracy on every level, so only the finest
        // has it.
        for (unsigned int &n : coarse.n_dropped)
          n = std::min(n, 1U);

        // The eigenvalues that are left to this level.
        double floor   = shift;
        double lowest  = std::numeric_limits<double>::max();
        double highest = 0;
        for (unsigned int d = 0; d < dim; ++d)
          {
            floor += box.n_dropped[d] > 0 ?
                       std::pow(numbers::PI / box.lengths[d], 2) :
                       0;
            highest = std::max(highest, 14 / std::pow(box.cell_size(d), 2));
            if (coarse.levels[d] < box.levels[d])
              lowest = std::min(lowest, 2.5 / std::pow(box.cell_size(d), 2));
          }
        const double c       = floor + dim * lowest;
        const double damping = ((floor + lowest) / (c + lowest) +
                                (floor + highest) / (c + highest)) /
                               2;

        const auto level = std::make_shared<BoxLevel<dim>>();
        level->size      = box.size();
        level->smoother  = KroneckerInverse<dim>(
          for_each_direction<dim>([&](const unsigned int d) {
            const SparseRows factor =
              box.gram_matrix(d, 0).plus(1 / c, box.gram_matrix(d, 1));
            return factor.scaled(d == 0 ? c * damping : 1);
          }));
        if (!is_additive)
          {
            level->matrix = box.laplacian(shift);
            level->scratch.resize(level->size);
          }
        // Where the mass matrix dominates, the smoother is all that it takes.
        if (shift > (is_additive ? 2 : 8) * lowest)
          return {levels,
                  [level, is_additive](double *u, const double *rhs) {
                    level->smooth_from_zero(u, rhs);
                    if (!is_additive)
                      level->smooth(u, rhs);
                  },
                  is_additive};

        const auto refinement =
          for_each_direction<dim>([&](const unsigned int d) {
            return (coarse.levels[d] < box.levels[d] ?
                      coarse.splines(d).refinement_matrix() :
                      SparseRows::identity(box.splines(d).size()))
              .trim(box.n_dropped[d], coarse.n_dropped[d]);
          });
        level->set_transfers({box.tensor_product([&](const unsigned int d) {
                                return refinement[d];
                              }),
                              box.tensor_product([&](const unsigned int d) {
                                return refinement[d].transpose();
                              })});
        levels.push_back(level);
      }
    const SparseInverse inverse(assemble_laplacian(box, shift),
                                SparseInverse::factorisation);
    return {levels,
            [inverse](double *u, const double *rhs) { inverse.apply(u, rhs); },
            is_additive};
  }

  template MultilevelCycle
  make_box_cycle(BoxSplines<2>, double, PreconditionerType);
  template MultilevelCycle
  make_box_cycle(BoxSplines<3>, double, PreconditionerType);
} // namespace dealii::Wavelets::internal
