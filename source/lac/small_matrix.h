#ifndef dealii_wavelets_lac_small_matrix_h
#define dealii_wavelets_lac_small_matrix_h

#include <dealii_wavelets/base/exceptions.h>

#include <deal.II/base/array_view.h>

#include <boost/core/noinit_adaptor.hpp>

#include <cmath>
#include <vector>

#include "base/simd_dense.h"

namespace dealii::Wavelets::internal
{
  template <typename Number>
  class SmallMatrix;

  /** The rows of b must be contiguous. */
  inline SmallMatrix<double>
  product(const simd::MatrixView &a, const simd::MatrixView &b);

  /**
   * A dense matrix of any number type. FullMatrix is compiled only for the
   * hardware's types, and bases are built in extended precision.
   */
  template <typename Number>
  class SmallMatrix
  {
  public:
    explicit SmallMatrix(const unsigned int m = 0, const unsigned int n = 0)
      : n_rows(m)
      , n_columns(n)
      , values(std::size_t(m) * n, Number(0))
    {}

    /** A matrix whose entries are yet to be written. */
    static SmallMatrix
    unset(const unsigned int m, const unsigned int n)
    {
      SmallMatrix result;
      result.n_rows    = m;
      result.n_columns = n;
      result.values.resize(std::size_t(m) * n);
      return result;
    }

    static SmallMatrix
    identity(const unsigned int size)
    {
      SmallMatrix result(size, size);
      for (unsigned int i = 0; i < size; ++i)
        result(i, i) = 1;
      return result;
    }

    unsigned int
    m() const
    {
      return n_rows;
    }

    unsigned int
    n() const
    {
      return n_columns;
    }

    Number &
    operator()(const unsigned int i, const unsigned int j)
    {
      AssertIndexRange(i, n_rows);
      AssertIndexRange(j, n_columns);
      return values[std::size_t(i) * n_columns + j];
    }

    const Number &
    operator()(const unsigned int i, const unsigned int j) const
    {
      return const_cast<SmallMatrix &>(*this)(i, j);
    }

    /** This matrix += factor * other. */
    void
    add(const Number &factor, const SmallMatrix &other)
    {
      AssertDimension(values.size(), other.values.size());
      for (std::size_t i = 0; i < values.size(); ++i)
        values[i] += factor * other.values[i];
    }

    /** The entries, row after row. */
    ArrayView<Number>
    entries()
    {
      return {values.data(), values.size()};
    }

    /** For doubles, the matrix as a factor of a product. */
    simd::MatrixView
    view() const
    {
      return {values.data(), m(), n(), n()};
    }

    /** The rows from `first` on, as the place for a product. */
    simd::Strided<Number>
    strided(const unsigned int first = 0)
    {
      return {values.data() + std::size_t(first) * n(), n()};
    }

    SmallMatrix
    rows(const unsigned int first, const unsigned int count) const
    {
      SmallMatrix result = unset(count, n());
      std::copy_n(values.begin() + std::size_t(first) * n(),
                  result.values.size(),
                  result.values.begin());
      return result;
    }

    SmallMatrix
    columns(const unsigned int first, const unsigned int count) const
    {
      SmallMatrix result = unset(m(), count);
      for (std::size_t i = 0; i < m(); ++i)
        std::copy_n(values.data() + i * n() + first,
                    count,
                    result.values.data() + i * count);
      return result;
    }

    /** Overwrite the entries from (row, column) on. */
    void
    set_block(const unsigned int row,
              const unsigned int column,
              const SmallMatrix &block)
    {
      AssertIndexRange(row + block.m(), m() + 1);
      AssertIndexRange(column + block.n(), n() + 1);
      for (std::size_t i = 0; i < block.m(); ++i)
        std::copy_n(block.values.data() + i * block.n(),
                    block.n(),
                    values.data() + (row + i) * n() + column);
    }

    /** The same entries, row after row, in rows of another length. */
    SmallMatrix
    reshape(const unsigned int length) &&
    {
      n_columns = length;
      n_rows    = values.size() / length;
      return std::move(*this);
    }

    SmallMatrix
    transpose() const
    {
      SmallMatrix result = unset(n(), m());
      if constexpr (std::is_same_v<Number, double>)
        simd::transpose(result.strided(), {values.data(), n()}, m(), n());
      else
        for (unsigned int i = 0; i < m(); ++i)
          for (unsigned int j = 0; j < n(); ++j)
            result(j, i) = (*this)(i, j);
      return result;
    }

    SmallMatrix
    operator*(const SmallMatrix &other) const
    {
      AssertDimension(n(), other.m());
      if constexpr (std::is_same_v<Number, double>)
        return product(view(), other.view());
      SmallMatrix result(m(), other.n());
      for (unsigned int i = 0; i < m(); ++i)
        for (unsigned int k = 0; k < n(); ++k)
          if (const Number &factor = (*this)(i, k); factor != 0)
            for (unsigned int j = 0; j < other.n(); ++j)
              result(i, j) += factor * other(k, j);
      return result;
    }

    /** The solution X of (*this) X = rhs, by elimination with row pivoting. */
    SmallMatrix
    solve(SmallMatrix rhs) const
    {
      using std::abs;
      AssertDimension(m(), n());
      SmallMatrix a = *this;
      for (unsigned int k = 0; k < n(); ++k)
        {
          unsigned int pivot = k;
          for (unsigned int i = k + 1; i < n(); ++i)
            if (abs(a(i, k)) > abs(a(pivot, k)))
              pivot = i;
          Assert(a(pivot, k) != 0, ExcInternalError());
          a.swap_rows(k, pivot);
          rhs.swap_rows(k, pivot);
          for (unsigned int i = k + 1; i < n(); ++i)
            if (a(i, k) != 0)
              {
                const Number factor = a(i, k) / a(k, k);
                a.subtract_row(i, factor, k, k);
                rhs.subtract_row(i, factor, k);
              }
        }
      for (unsigned int k = n(); k-- > 0;)
        {
          for (unsigned int j = 0; j < rhs.n(); ++j)
            rhs(k, j) /= a(k, k);
          for (unsigned int i = 0; i < k; ++i)
            rhs.subtract_row(i, a(i, k), k);
        }
      return rhs;
    }

  private:
    void
    swap_rows(const unsigned int i, const unsigned int k)
    {
      for (unsigned int j = 0; j < n(); ++j)
        std::swap((*this)(i, j), (*this)(k, j));
    }

    /** The columns before `first` are left as they are. */
    void
    subtract_row(const unsigned int i,
                 const Number      &factor,
                 const unsigned int k,
                 const unsigned int first = 0)
    {
      if constexpr (std::is_same_v<Number, double>)
        if (const simd::Term term{-factor,
                                  values.data() + std::size_t(k) * n() + first};
            first + 16 <= n())
          return simd::combine(
            &(*this)(i, first), n() - first, &term, 1, simd::Store::add);
      for (unsigned int j = first; j < n(); ++j)
        (*this)(i, j) -= factor * (*this)(k, j);
    }

    unsigned int n_rows;
    unsigned int n_columns;
    std::vector<Number, boost::noinit_adaptor<std::allocator<Number>>> values;
  };

  inline SmallMatrix<double>
  product(const simd::MatrixView &a, const simd::MatrixView &b)
  {
    AssertDimension(a.n, b.m);
    auto result = SmallMatrix<double>::unset(a.m, b.n);
    simd::multiply_dense(result.strided(), a, b);
    return result;
  }
} // namespace dealii::Wavelets::internal

#endif
