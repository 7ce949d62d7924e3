#include "lac/sparse_inverse.h"
#include "solvers/coarser_levels.h"
#include "solvers/interior_smoother.h"
#include "unfitted/cut_inverse.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * Each level has its own penalties. The band is solved for exactly, since
     * no pointwise smoother treats cut functions, and the rest gets Chebyshev's
     * iteration.
     */
    template <int dim>
    class CutVCycle : public CutInverse
    {
    public:
      explicit CutVCycle(std::shared_ptr<const CutOperator<dim>> matrix)
      {
        while (true)
          {
            const CutGrid<dim>     &cells = matrix->cells;
            const WaveletGrid<dim> &grid  = cells.grid;
            Tensor<1, dim>          cell_sizes;
            for (unsigned int d = 0; d < dim; ++d)
              cell_sizes[d] = cells.cell_size(d);
            const Index<dim> coarser =
              coarser_levels<dim>(grid.levels, cell_sizes, 0);

            Level &level = levels.emplace_back();
            level.matrix = matrix;
            if (cells.n_active < 1.5 * cells.band.size() ||
                coarser == grid.levels)
              {
                level.factorised = cells.active_translates();
                level.inverse    = factorise(matrix->assemble());
                return;
              }
            level.factorised = cells.band;
            level.inverse    = factorise(matrix->assemble_band());
            level.smoother.emplace(matrix->interior,
                                   matrix->interior->constant_model(),
                                   all_but_interior(cells));

            matrix = std::make_shared<CutOperator<dim>>(
              CutForm<dim>(matrix->form, coarser));
            std::tie(level.prolongation, level.restriction) =
              grid.prolongation_and_restriction(matrix->cells.grid);
            level.scratch.resize(grid.size());
            level.coarse_rhs.resize(matrix->cells.grid.size());
            level.coarse_solution.resize(matrix->cells.grid.size());
          }
      }

      void
      vmult(Vector<double> &dst, const Vector<double> &src) const override
      {
        apply_to_arrays(
          levels[0].matrix->cells,
          [this](double *u, const double *rhs) { cycle(0, u, rhs); },
          dst,
          src);
      }

    private:
      struct Level
      {
        std::shared_ptr<const CutOperator<dim>> matrix;
        /** The band, or on the last level all active translates. */
        std::vector<unsigned int>       factorised;
        std::optional<SparseInverse>    inverse;
        std::optional<InteriorSmoother> smoother;
        TensorProduct<dim>              prolongation;
        TensorProduct<dim>              restriction;

        mutable std::vector<double> values;
        mutable std::vector<double> scratch;
        mutable std::vector<double> coarse_rhs;
        mutable std::vector<double> coarse_solution;
      };

      /**
       * Where the domain is much thinner than a cell, the translates are
       * dependent up to rounding, so the diagonal is raised a little.
       */
      static SparseInverse
      factorise(const SparseRows &matrix)
      {
        std::vector<double> diagonal;
        for (unsigned int i = 0; i < matrix.m(); ++i)
          diagonal.push_back(matrix.el(i, i));
        return {matrix.plus(
                  1e-14, SparseRows::identity(matrix.m()).scale_rows(diagonal)),
                SparseInverse::factorisation};
      }

      static std::vector<unsigned int>
      all_but_interior(const CutGrid<dim> &cells)
      {
        std::vector<double> is_active(cells.grid.size(), 1.);
        cells.clear_inactive(is_active.data());
        std::vector<unsigned int> left_out = cells.band;
        for (unsigned int i = 0; i < is_active.size(); ++i)
          if (is_active[i] == 0)
            left_out.push_back(i);
        return left_out;
      }

      static void
      correct(const Level &level, double *u, const double *rhs)
      {
        const std::vector<unsigned int> &indices = level.factorised;
        if (level.smoother)
          level.matrix->apply_on_band(level.scratch.data(), u);
        level.values.resize(indices.size());
        for (unsigned int k = 0; k < indices.size(); ++k)
          level.values[k] =
            rhs[indices[k]] - (level.smoother ? level.scratch[indices[k]] : 0);
        level.inverse->apply(level.values);
        for (unsigned int k = 0; k < indices.size(); ++k)
          u[indices[k]] += level.values[k];
      }

      void
      cycle(const unsigned int l, double *u, const double *rhs) const
      {
        const Level        &level = levels[l];
        const CutGrid<dim> &cells = level.matrix->cells;
        if (!level.smoother)
          {
            std::fill_n(u, cells.grid.size(), 0.);
            return correct(level, u, rhs);
          }

        double *scratch = level.scratch.data();
        level.smoother->smooth(u, rhs, scratch, true);
        correct(level, u, rhs);

        level.matrix->apply(scratch, u);
        simd::update(scratch, cells.grid.size(), {rhs});
        level.restriction.vmult(level.coarse_rhs.data(), scratch);
        cycle(l + 1, level.coarse_solution.data(), level.coarse_rhs.data());
        level.prolongation.vmult(u,
                                 level.coarse_solution.data(),
                                 simd::Store::add);
        cells.clear_inactive(u);

        correct(level, u, rhs);
        level.smoother->smooth(u, rhs, scratch, false);
      }

      std::vector<Level> levels;
    };
  } // namespace

  template <int dim>
  std::shared_ptr<const CutInverse>
  make_v_cycle(std::shared_ptr<const CutOperator<dim>> matrix)
  {
    return std::make_shared<CutVCycle<dim>>(std::move(matrix));
  }

  template std::shared_ptr<const CutInverse>
    make_v_cycle(std::shared_ptr<const CutOperator<1>>);
  template std::shared_ptr<const CutInverse>
    make_v_cycle(std::shared_ptr<const CutOperator<2>>);
} // namespace dealii::Wavelets::internal
