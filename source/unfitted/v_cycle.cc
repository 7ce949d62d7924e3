#include "lac/sparse_inverse.h"
#include "solvers/interior_smoother.h"
#include "solvers/tensor_level.h"
#include "unfitted/cut_inverse.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** The inverse of the rows and columns of some translates. */
    class PartialInverse
    {
    public:
      PartialInverse(const SparseRows         &matrix,
                     std::vector<unsigned int> translates)
        : translates(std::move(translates))
        , inverse(with_raised_diagonal(matrix), SparseInverse::factorisation)
      {}

      /**
       * Add the solution for the residual rhs - product. A null product stands
       * for zero.
       */
      void
      add_solution(double *u, const double *rhs, const double *product) const
      {
        std::vector<double> values(translates.size());
        for (unsigned int k = 0; k < values.size(); ++k)
          values[k] = rhs[translates[k]] -
                      (product != nullptr ? product[translates[k]] : 0);
        inverse.apply(values.data(), values.data());
        for (unsigned int k = 0; k < values.size(); ++k)
          u[translates[k]] += values[k];
      }

    private:
      /**
       * Where the domain is much thinner than a cell, the translates are
       * dependent up to rounding.
       */
      static SparseRows
      with_raised_diagonal(const SparseRows &matrix)
      {
        std::vector<double> diagonal(matrix.m());
        for (unsigned int i = 0; i < matrix.m(); ++i)
          diagonal[i] = matrix.el(i, i);
        return matrix.plus(
          1e-14, SparseRows::identity(matrix.m()).scale_rows(diagonal));
      }

      std::vector<unsigned int> translates;
      SparseInverse             inverse;
    };

    /**
     * Each level has its own penalties. The band is solved for exactly, since
     * no pointwise smoother treats cut functions, and the rest gets Chebyshev's
     * iteration.
     */
    template <int dim>
    class CutLevel : public TensorLevel<dim>
    {
    public:
      explicit CutLevel(const std::shared_ptr<const CutOperator<dim>> &matrix)
        : matrix(matrix)
        , band(matrix->assemble_band(), matrix->cells.band)
        , smoother(matrix->interior,
                   matrix->interior->constant_model(),
                   all_but_interior(matrix->cells))
        , scratch(matrix->cells.grid.size())
      {}

      void
      smooth_from_zero(double *u, const double *rhs) const override
      {
        smoother.smooth(u, rhs, scratch.data(), true);
        correct_band(u, rhs);
      }

      void
      smooth(double *u, const double *rhs) const override
      {
        // The prolongation has reached beyond the domain.
        matrix->cells.clear_inactive(u);
        correct_band(u, rhs);
        smoother.smooth(u, rhs, scratch.data(), false);
      }

      const double *
      compute_residual(double *u, const double *rhs) const override
      {
        matrix->apply(scratch.data(), u);
        simd::update(scratch.data(), scratch.size(), {rhs});
        return scratch.data();
      }

    private:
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

      void
      correct_band(double *u, const double *rhs) const
      {
        matrix->apply_on_band(scratch.data(), u);
        band.add_solution(u, rhs, scratch.data());
      }

      std::shared_ptr<const CutOperator<dim>> matrix;
      PartialInverse                          band;
      InteriorSmoother                        smoother;
      mutable std::vector<double>             scratch;
    };
  } // namespace

  template <int dim>
  VectorOperator
  make_v_cycle(const std::shared_ptr<const CutOperator<dim>> &finest)
  {
    std::vector<std::shared_ptr<const Level>> levels;
    std::shared_ptr<const CutOperator<dim>>   matrix = finest;
    while (matrix->cells.n_active >= 1.5 * matrix->cells.band.size())
      {
        const WaveletGrid<dim> &grid = matrix->cells.grid;
        Tensor<1, dim>          cell_sizes;
        for (unsigned int d = 0; d < dim; ++d)
          cell_sizes[d] = matrix->cells.cell_size(d);
        const Index<dim> coarser =
          coarser_levels<dim>(grid.levels(), cell_sizes, 0);
        if (coarser == grid.levels())
          break;
        const auto level = std::make_shared<CutLevel<dim>>(matrix);
        matrix           = std::make_shared<CutOperator<dim>>(
          CutForm<dim>(matrix->form, coarser));
        level->set_transfers(
          grid.prolongation_and_restriction(matrix->cells.grid));
        levels.push_back(level);
      }
    const auto coarse_solve =
      [size = matrix->cells.grid.size(),
       inverse =
         PartialInverse(matrix->assemble(),
                        matrix->cells.active_translates())](double       *u,
                                                            const double *rhs) {
        std::fill_n(u, size, 0.);
        inverse.add_solution(u, rhs, nullptr);
      };
    return [cells = finest->form.cells,
            cycle = std::make_shared<MultilevelCycle>(levels, coarse_solve)](
             Vector<double> &dst, const Vector<double> &src) {
      apply_to_arrays(
        *cells,
        [&](double *u, const double *rhs) { cycle->apply(u, rhs); },
        dst,
        src);
    };
  }

  template VectorOperator
  make_v_cycle(const std::shared_ptr<const CutOperator<1>> &);
  template VectorOperator
  make_v_cycle(const std::shared_ptr<const CutOperator<2>> &);
} // namespace dealii::Wavelets::internal
