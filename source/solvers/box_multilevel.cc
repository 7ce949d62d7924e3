#include "solvers/box_multilevel.h"
#include "solvers/coarser_levels.h"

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
  } // namespace

  template <int dim>
  BoxMultilevel<dim>::BoxMultilevel(BoxSplines<dim>          box,
                                    const double             shift,
                                    const PreconditionerType type)
    : is_additive(type != PreconditionerType::v_cycle)
  {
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

        Level &level   = levels.emplace_back();
        level.size     = box.size();
        level.smoother = KroneckerInverse<dim>(
          box.for_each_direction([&](const unsigned int d) {
            const SparseRows factor =
              box.gram_matrix(d, 0).plus(1 / c, box.gram_matrix(d, 1));
            return factor.scale_rows(
              std::vector<double>(factor.m(), d == 0 ? c * damping : 1));
          }));
        if (!is_additive)
          {
            level.matrix = box.laplacian(shift);
            level.scratch.resize(level.size);
          }
        if (shift > (is_additive ? 2 : 8) * lowest)
          return;

        const auto refinement =
          box.for_each_direction([&](const unsigned int d) {
            return (coarse.levels[d] < box.levels[d] ?
                      coarse.splines(d).refinement_matrix() :
                      SparseRows::identity(box.splines(d).size()))
              .trim(box.n_dropped[d], coarse.n_dropped[d]);
          });
        level.prolongation = box.tensor_product(
          [&](const unsigned int d) { return refinement[d]; });
        level.restriction = box.tensor_product(
          [&](const unsigned int d) { return refinement[d].transpose(); });
        level.coarse_rhs.resize(coarse.size());
        level.coarse_solution.resize(coarse.size());
      }
    coarse_inverse.emplace(assemble_laplacian(box, shift),
                           SparseInverse::factorisation);
    coarse_size = box.size();
  }

  template <int dim>
  void
  BoxMultilevel<dim>::cycle(const unsigned int l,
                            double            *u,
                            const double      *rhs) const
  {
    if (l == levels.size())
      {
        std::vector<double> values(rhs, rhs + coarse_size);
        coarse_inverse->apply(values);
        std::copy(values.begin(), values.end(), u);
        return;
      }

    const Level &level    = levels[l];
    double      *scratch  = level.scratch.data();
    const auto   residual = [&] {
      level.matrix.apply(scratch, u, {rhs});
      return scratch;
    };

    std::copy_n(rhs, level.size, u);
    level.smoother.apply(u);
    if (!level.coarse_rhs.empty())
      {
        level.restriction.vmult(level.coarse_rhs.data(),
                                is_additive ? rhs : residual());
        cycle(l + 1, level.coarse_solution.data(), level.coarse_rhs.data());
        level.prolongation.vmult(u,
                                 level.coarse_solution.data(),
                                 simd::Store::add);
      }
    if (!is_additive)
      {
        level.smoother.apply(residual());
        const simd::Term correction{1., scratch};
        simd::combine(u, level.size, &correction, 1, simd::Store::add);
      }
  }

  template class BoxMultilevel<2>;
  template class BoxMultilevel<3>;
} // namespace dealii::Wavelets::internal
