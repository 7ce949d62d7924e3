#include <deal.II/lac/lapack_full_matrix.h>
#include <deal.II/lac/vector.h>

#include <boost/multiprecision/cpp_bin_float.hpp>

#include <map>
#include <mutex>

#include "basis/b_splines.h"
#include "basis/boundary_block.h"
#include "basis/product_integrals.h"
#include "basis/semiorthogonal.h"

namespace dealii::Wavelets::internal
{
  BoundaryCounts::BoundaryCounts(const Basis &basis, const End end)
    : first(end == End::zero ? 1 : 0)
  {
    const unsigned int d    = basis.order();
    const unsigned int dual = basis.dual_order();
    first_interior_dual     = std::max(d + dual - 2, dual + first);
    dual_extent             = 2 * first_interior_dual + dual - 1;
    // An interior wavelet k starts at term 2 k + 1 - dual. It must avoid the
    // boundary B-splines, and the terms that the duals of the second kind omit.
    const bool second_kind = first_interior_dual > dual + first;
    n_wavelets =
      (std::max(second_kind ? first_interior_dual : d - 1, first) + dual) / 2;
    if (is_semiorthogonal(basis))
      n_wavelets = d - 1;
  }

  namespace
  {
    using Number = boost::multiprecision::cpp_bin_float_quad;
    using Matrix = SmallMatrix<Number>;

    SparseRows
    columns_as_rows(const Matrix &matrix, const double factor = 1)
    {
      SparseRows rows(matrix.m());
      for (unsigned int j = 0; j < matrix.n(); ++j)
        {
          for (unsigned int i = 0; i < matrix.m(); ++i)
            if (const auto value = static_cast<double>(matrix(i, j));
                std::abs(value) > 1e-20)
              rows.add(i, factor * value);
          rows.finish_row();
        }
      return rows;
    }

    /**
     * A leading section of the half line. The columns of its matrices are
     * functions, and the rows their coefficients on the next level.
     */
    class HalfLine : public BoundaryCounts
    {
    public:
      HalfLine(const Basis &basis, const End end)
        : BoundaryCounts(basis, end)
        , basis(basis)
        , splines(basis.order(), Knots(128))
        , n_rows(std::max(dual_extent,
                          2 * n_wavelets + basis.order() + basis.dual_order()))
      {}

      /** The boundary duals, and the same in terms of cut translates. */
      std::pair<Matrix, Matrix>
      duals() const
      {
        const unsigned int n_powers = basis.dual_order();
        const Mask         mask     = basis.dual_scaling_mask();
        Matrix             raw(n_rows, first_interior_dual - first);

        // The first kind: t^p less its part in the interior duals.
        for (unsigned int m = first; m < dual_extent; ++m)
          {
            const auto moments = spline_moments(m);
            for (unsigned int p = 0; p < n_powers; ++p)
              raw(m, p) = moments[p] / (1U << p);
          }
        const Matrix interior =
          translates(mask, first_scaling_term(basis, mask));
        for (unsigned int k = first_interior_dual; k < n_rows; ++k)
          {
            const auto moments = spline_moments(k);
            for (unsigned int m = 0; m < dual_extent; ++m)
              for (unsigned int p = 0; interior(m, k) != 0 && p < n_powers; ++p)
                raw(m, p) -= moments[p] * interior(m, k);
          }
        // The second kind: translates without their terms near the boundary.
        for (unsigned int j = n_powers; j < raw.n(); ++j)
          for (unsigned int m = first_interior_dual; m < n_rows; ++m)
            raw(m, j) = interior(m, first + j);

        const unsigned int n_outside = n_powers - 1;
        Matrix             cut(n_outside + n_rows, raw.n());
        for (unsigned int m = 0; m < n_outside + first_interior_dual; ++m)
          {
            const auto line_moments =
              moments<Number>(basis.scaling_mask(),
                              static_cast<int>(m + 1 - n_outside -
                                               basis.order()),
                              n_powers);
            for (unsigned int p = 0; p < n_powers; ++p)
              cut(m, p) = line_moments[p] / (1U << p);
          }
        for (unsigned int m = first_interior_dual; m < n_rows; ++m)
          for (unsigned int j = 0; j < raw.n(); ++j)
            cut(n_outside + m, j) = raw(m, j);

        // Biorthogonalise. The next level's cells are half as long.
        Matrix twice_identity(raw.n(), raw.n());
        for (unsigned int j = 0; j < raw.n(); ++j)
          twice_identity(j, j) = 2;
        const Matrix change =
          (refinement(first_interior_dual).transpose() * raw)
            .solve(twice_identity);
        return {raw * change, cut * change};
      }

      /** The boundary wavelets and their halved duals. */
      std::pair<Matrix, Matrix>
      wavelets() const
      {
        // What the scaling functions and the interior wavelets leave of the
        // identity is the projector onto the boundary wavelets.
        Matrix projector(n_rows, n_rows);
        for (unsigned int m = first; m < n_rows; ++m)
          projector(m, m) = 1;
        const auto remove = [&](const Matrix      &a,
                                const unsigned int i,
                                const Matrix      &b,
                                const unsigned int j,
                                const Number      &factor) {
          for (unsigned int m = 0; m < n_rows; ++m)
            for (unsigned int n = 0; a(m, i) != 0 && n < n_rows; ++n)
              if (b(n, j) != 0)
                projector(m, n) -= factor * a(m, i) * b(n, j);
        };

        const Mask   dual_mask      = basis.dual_scaling_mask();
        const Mask   wavelet        = basis.wavelet_mask();
        const Mask   dual_wavelet   = basis.dual_wavelet_mask();
        const Matrix scaling        = refinement(n_rows);
        const Matrix boundary_duals = duals().first;
        const Matrix interior_duals =
          translates(dual_mask, first_scaling_term(basis, dual_mask));
        const Matrix interior =
          translates(wavelet, first_wavelet_term(basis, wavelet));
        const Matrix interior_dual_wavelets =
          translates(dual_wavelet, first_wavelet_term(basis, dual_wavelet));
        for (unsigned int k = first; k < n_rows; ++k)
          if (k < first_interior_dual)
            remove(scaling, k - first, boundary_duals, k - first, 0.5);
          else
            remove(scaling, k - first, interior_duals, k, 0.5);
        for (unsigned int k = n_wavelets; k < n_rows; ++k)
          remove(interior, k, interior_dual_wavelets, k, 0.5);

        // Any factorisation of a projector has biorthogonal factors.
        Matrix primal(n_rows, n_wavelets);
        Matrix dual(n_rows, n_wavelets);
        for (unsigned int k = 0; k < n_wavelets; ++k)
          {
            unsigned int pivot = 0;
            for (unsigned int m = 0; m < n_rows; ++m)
              if (abs(projector(m, m)) > abs(projector(pivot, pivot)))
                pivot = m;
            for (unsigned int m = 0; m < n_rows; ++m)
              {
                primal(m, k) = projector(m, pivot);
                dual(m, k)   = projector(pivot, m) / projector(pivot, pivot);
              }
            remove(primal, k, dual, k, 1);
          }

        const Matrix change = orthogonalising_change(primal);
        return {primal * change, change.solve(dual.transpose()).transpose()};
      }

      /**
       * The boundary wavelets of a semi-orthogonal basis: the functions on the
       * first 2 order - 2 cells that are orthogonal to the level below.
       */
      Matrix
      orthogonal_wavelets() const
      {
        const unsigned int d = basis.order();
        Matrix             mass(n_rows, n_rows);
        for (unsigned int cell = 0; cell < 4 * d - 4; ++cell)
          {
            const auto gram = splines.cell_gram<Number>(cell, 0);
            for (unsigned int i = 0; i < d; ++i)
              for (unsigned int j = 0; j < d; ++j)
                mass(cell + i, cell + j) += gram[i][j];
          }

        // A unit value among the first coefficients determines the others.
        const Matrix moments    = refinement(3 * d - 3).transpose() * mass;
        Matrix       conditions = Matrix::identity(n_rows);
        Matrix       units(n_rows, n_wavelets);
        for (unsigned int i = 0; i < moments.m(); ++i)
          for (unsigned int j = 0; j < n_rows; ++j)
            conditions(first + n_wavelets + i, j) = moments(i, j);
        for (unsigned int k = 0; k < n_wavelets; ++k)
          units(first + k, k) = 1;
        Matrix functions = conditions.solve(units);

        // Gram and Schmidt's method keeps the digits that the last step would
        // lose.
        for (unsigned int k = 0; k < n_wavelets; ++k)
          {
            const Matrix gram   = functions.transpose() * mass * functions;
            Matrix       change = Matrix::identity(n_wavelets);
            for (unsigned int j = k + 1; j < n_wavelets; ++j)
              change(k, j) = -gram(k, j) / gram(k, k);
            change(k, k) = 1 / sqrt(gram(k, k));
            functions    = functions * change;
          }
        return functions * orthogonalising_change(functions);
      }

    private:
      /** The integrals of t^p against B-spline k. */
      std::vector<Number>
      spline_moments(const unsigned int k) const
      {
        // They are the complete symmetric polynomials of its knots, scaled.
        const unsigned int  d = basis.order();
        std::vector<Number> sums(basis.dual_order(), Number(0));
        sums[0] = splines.knot(k + d) - splines.knot(k);
        for (unsigned int i = 0; i <= d; ++i)
          for (unsigned int p = 1; p < sums.size(); ++p)
            sums[p] += splines.knot(k + i) * sums[p - 1];
        for (unsigned int p = 0; p < sums.size(); ++p)
          sums[p] /= d * boost::math::binomial_coefficient<double>(p + d, p);
        return sums;
      }

      /** The B-splines from `first` up to `end`. */
      Matrix
      refinement(const unsigned int end) const
      {
        Matrix matrix(n_rows, end - first);
        for (unsigned int m = first; m < n_rows; ++m)
          {
            const auto [cell, weights] = splines.refinement_row<Number>(m);
            for (unsigned int k = std::max(cell, first);
                 k < std::min(cell + basis.order(), end);
                 ++k)
              matrix(m, k - first) = weights[k - cell];
          }
        return matrix;
      }

      Matrix
      translates(const Mask &mask, const int first_term) const
      {
        Matrix matrix(n_rows, n_rows);
        for (unsigned int m = 0; m < n_rows; ++m)
          for (unsigned int k = 0; k < n_rows; ++k)
            matrix(m, k) =
              mask[mask.first + static_cast<int>(m - 2 * k) - first_term];
        return matrix;
      }

      /**
       * The combinations of the given functions that are orthogonal both in L2
       * and in H1, which is what diagonal scaling wants. They have the L2 norm
       * of the interior wavelet, and the roughest comes first.
       */
      Matrix
      orthogonalising_change(const Matrix &functions) const
      {
        const unsigned int n = functions.n();
        Matrix             change(n, n);
        if (n == 0)
          return change;

        const auto gram = [&](const SparseRows  &rows,
                              const unsigned int derivative) {
          SparseRows padded(splines.size());
          padded.append(rows);
          return padded * splines.gram_matrix(derivative) * padded.transpose();
        };
        const SparseRows         rows = columns_as_rows(functions);
        LAPACKFullMatrix<double> forms[2];
        for (unsigned int derivative = 0; derivative < 2; ++derivative)
          {
            const SparseRows form = gram(rows, derivative);
            forms[derivative].reinit(n);
            for (unsigned int i = 0; i < n; ++i)
              for (unsigned int j = 0; j < n; ++j)
                forms[derivative](i, j) = form.el(i, j);
          }
        // Piecewise constants have no derivative; they are ordered by position.
        if (basis.order() == 1)
          for (unsigned int i = 0; i < n; ++i)
            forms[1](i, i) = i + 1;
        std::vector<Vector<double>> eigenvectors(n, Vector<double>(n));
        forms[1].compute_generalized_eigenvalues_symmetric(forms[0],
                                                           eigenvectors);

        SparseRows interior(splines.size());
        const Mask mask = basis.wavelet_mask();
        for (unsigned int i = 0; i < mask.values.size(); ++i)
          interior.add(basis.order() + i, mask.values[i]);
        interior.finish_row();
        const double norm = std::sqrt(gram(interior, 0).el(0, 0));

        for (unsigned int j = 0; j < n; ++j)
          {
            // LAPACK leaves the sign open; stored coefficients depend on it.
            const Vector<double> &vector  = eigenvectors[n - 1 - j];
            Number                leading = 0;
            for (unsigned int i = 0; i < n; ++i)
              leading += functions(first, i) * vector[i];
            for (unsigned int i = 0; i < n; ++i)
              change(i, j) = (leading < 0 ? -norm : norm) * vector[i];
          }
        return change;
      }

      Basis        basis;
      BSplines     splines;
      unsigned int n_rows;
    };

    template <typename Block, typename Function>
    const Block &
    cached(const Basis &basis, const End end, const Function &compute)
    {
      static std::mutex mutex;
      static std::map<std::tuple<unsigned int, unsigned int, End>, Block>
                                        blocks;
      const std::lock_guard<std::mutex> lock(mutex);
      const std::tuple key(basis.order(), basis.dual_order(), end);
      if (blocks.count(key) == 0)
        blocks.emplace(key, compute(HalfLine(basis, end)));
      return blocks.at(key);
    }
  } // namespace

  const BoundaryDuals &
  BoundaryDuals::get(const Basis &basis, const End end)
  {
    return cached<BoundaryDuals>(basis, end, [](const HalfLine &half_line) {
      const auto [coefficients, translates] = half_line.duals();
      return BoundaryDuals{columns_as_rows(coefficients, 0.5),
                           columns_as_rows(translates)};
    });
  }

  const BoundaryWavelets &
  BoundaryWavelets::get(const Basis &basis, const End end)
  {
    return cached<BoundaryWavelets>(basis, end, [&](const HalfLine &half_line) {
      if (is_semiorthogonal(basis))
        return BoundaryWavelets{
          columns_as_rows(half_line.orthogonal_wavelets()), SparseRows()};
      const auto [primal, dual] = half_line.wavelets();
      return BoundaryWavelets{columns_as_rows(primal), columns_as_rows(dual)};
    });
  }
} // namespace dealii::Wavelets::internal
