#ifndef dealii_wavelets_lac_sparse_rows_h
#define dealii_wavelets_lac_sparse_rows_h

#include <boost/range/iterator_range_core.hpp>

#include <vector>

namespace dealii::Wavelets::internal
{
  /**
   * A sparse matrix that grows row by row, for the many small rectangular
   * matrices of one-dimensional bases and interfaces. Unlike SparseMatrix it
   * is a value, needs no pattern in advance, and multiplies in linear time.
   */
  class SparseRows
  {
  public:
    struct Entry
    {
      unsigned int column;
      double       value;
    };
    using Row = boost::iterator_range<const Entry *>;

    struct Triplet
    {
      unsigned int row;
      unsigned int column;
      double       value;
    };

    SparseRows()
      : SparseRows(0)
    {}

    /** A matrix without rows. */
    explicit SparseRows(unsigned int n_columns);

    /** Triplets at the same position add up. */
    SparseRows(unsigned int                n_rows,
               unsigned int                n_columns,
               const std::vector<Triplet> &triplets);

    static SparseRows
    identity(unsigned int size);

    /** Add to an entry of the row that the next finish_row() completes. */
    void
    add(const unsigned int column, const double value)
    {
      // Member by member: reading back a whole temporary would stall.
      Entry &entry = entries.emplace_back();
      entry.column = column;
      entry.value  = value;
    }

    /** Make room for so many entries in all. */
    void
    reserve(const std::size_t n)
    {
      entries.reserve(n);
    }

    std::size_t
    n_entries() const
    {
      return entries.size();
    }

    /** The same for `factor` times a whole row, moved right by `shift`. */
    void
    add(const Row &row, double factor = 1, unsigned int shift = 0);

    void
    finish_row();

    /** Append all rows of `other`, moved right by `shift`. */
    void
    append(const SparseRows &other, unsigned int shift = 0);

    unsigned int
    m() const
    {
      return row_starts.size() - 1;
    }

    unsigned int
    n() const
    {
      return n_columns;
    }

    /** The nonzero entries, by ascending column. */
    Row
    row(const unsigned int i) const
    {
      return {entries.data() + row_starts[i],
              entries.data() + row_starts[i + 1]};
    }

    double
    el(unsigned int i, unsigned int j) const;

    double
    row_times(const unsigned int i, const double *src) const
    {
      double sum = 0;
      for (const auto &[column, value] : row(i))
        sum += value * src[column];
      return sum;
    }

    /** dst += factor * row i. */
    void
    add_row_to(const unsigned int i, const double factor, double *dst) const
    {
      for (const auto &[column, value] : row(i))
        dst[column] += factor * value;
    }

    void
    vmult(double *dst, const double *src) const;

    void
    Tvmult(double *dst, const double *src) const;

    SparseRows
    transpose() const;

    SparseRows
    operator*(const SparseRows &other) const;

    /** This matrix plus `factor` times the other. */
    SparseRows
    plus(double factor, const SparseRows &other) const;

    SparseRows
    scale_rows(const std::vector<double> &factors) const;

    SparseRows
    scaled(const double factor) const
    {
      return scale_rows(std::vector<double>(m(), factor));
    }

    /** The columns that have entries, ascending. */
    std::vector<unsigned int>
    used_columns() const;

    /** The given rows, in that order. */
    SparseRows
    select_rows(const std::vector<unsigned int> &rows) const;

    /** Without so many rows, and columns, at either end. */
    SparseRows
    trim(unsigned int n_rows, unsigned int n_end_columns) const;

    /** The given columns, which ascend, renumbered from zero. */
    SparseRows
    select_columns(const std::vector<unsigned int> &columns) const;

  private:
    unsigned int             n_columns;
    std::vector<std::size_t> row_starts;
    std::vector<Entry>       entries;

    friend class RowAccumulator;
  };

  /** Adds up multiples of rows, in time proportional to their entries. */
  class RowAccumulator
  {
  public:
    explicit RowAccumulator(const unsigned int n_columns)
      : sums((n_columns / run_length + 1UL) * run_length, 0.)
      , is_touched(sums.size() / run_length, 0)
      , runs(is_touched.size() + 1)
    {}

    /** Add `factor` times a row, moved right by `shift`. */
    void
    add(const SparseRows::Row &row,
        const double           factor,
        const unsigned int     shift = 0)
    {
      std::size_t         n      = n_touched;
      double *const       values = sums.data();
      unsigned int *const marks  = is_touched.data();
      unsigned int *const list   = runs.data();
      for (const auto &[column, value] : row)
        {
          const unsigned int run = (shift + column) / run_length;
          values[shift + column] += factor * value;
          if (marks[run] == 0)
            {
              marks[run] = 1;
              list[n++]  = run;
            }
        }
      n_touched = n;
    }

    /** Append the sum to a matrix, and start from zero. */
    void
    finish_row(SparseRows &matrix);

  private:
    /** Columns are noted in short runs, which leaves fewer numbers to sort. */
    static constexpr unsigned int run_length = 8;

    std::vector<double>       sums;
    std::vector<unsigned int> is_touched;
    std::vector<unsigned int> runs;
    std::size_t               n_touched = 0;
  };

  /** The numbers from `begin` up to, but without, `end`. */
  std::vector<unsigned int>
  index_range(unsigned int begin, unsigned int end);
} // namespace dealii::Wavelets::internal

#endif
