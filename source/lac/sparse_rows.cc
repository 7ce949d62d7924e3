#include <algorithm>
#include <functional>
#include <numeric>
#include <utility>

#include "lac/sparse_rows.h"

namespace dealii::Wavelets::internal
{
  SparseRows::SparseRows(const unsigned int n_columns)
    : n_columns(n_columns)
    , row_starts(1, 0)
  {}

  SparseRows::SparseRows(const unsigned int          n_rows,
                         const unsigned int          n_columns,
                         const std::vector<Triplet> &triplets)
    : SparseRows(n_columns)
  {
    std::vector<std::size_t> next(n_rows + 1, 0);
    for (const auto &triplet : triplets)
      ++next[triplet.row + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    std::vector<Entry> by_row(triplets.size());
    for (const auto &[row, column, value] : triplets)
      by_row[next[row]++] = {column, value};

    for (unsigned int i = 0; i < n_rows; ++i)
      {
        add(Row(by_row.data() + (i == 0 ? 0 : next[i - 1]),
                by_row.data() + next[i]));
        finish_row();
      }
  }

  SparseRows
  SparseRows::identity(const unsigned int size)
  {
    SparseRows result(size);
    for (unsigned int i = 0; i < size; ++i)
      {
        result.add(i, 1.);
        result.finish_row();
      }
    return result;
  }

  void
  SparseRows::add(const Row &row, const double factor, const unsigned int shift)
  {
    const std::size_t first = entries.size();
    entries.insert(entries.end(), row.begin(), row.end());
    for (std::size_t k = first; k < entries.size(); ++k)
      {
        entries[k].column += shift;
        entries[k].value *= factor;
      }
  }

  void
  SparseRows::finish_row()
  {
    const auto begin =
      entries.begin() + static_cast<std::ptrdiff_t>(row_starts.back());
    const auto by_column = [](const Entry &a, const Entry &b) {
      return a.column < b.column;
    };
    // Stable, so that rows that are translates stay equal to the last bit.
    if (!std::is_sorted(begin, entries.end(), by_column))
      std::stable_sort(begin, entries.end(), by_column);

    auto kept = begin;
    for (auto entry = begin; entry != entries.end();)
      {
        Entry sum = *entry;
        while (++entry != entries.end() && entry->column == sum.column)
          sum.value += entry->value;
        if (sum.value != 0)
          *kept++ = sum;
      }
    entries.erase(kept, entries.end());
    row_starts.push_back(entries.size());
  }

  void
  SparseRows::append(const SparseRows &other, const unsigned int shift)
  {
    if (entries.empty())
      entries.reserve(other.entries.size());
    for (unsigned int i = 0; i < other.m(); ++i)
      {
        add(other.row(i), 1, shift);
        row_starts.push_back(entries.size());
      }
  }

  double
  SparseRows::el(const unsigned int i, const unsigned int j) const
  {
    for (const auto &[column, value] : row(i))
      if (column == j)
        return value;
    return 0;
  }

  void
  SparseRows::vmult(double *dst, const double *src) const
  {
    for (unsigned int i = 0; i < m(); ++i)
      dst[i] = row_times(i, src);
  }

  void
  SparseRows::Tvmult(double *dst, const double *src) const
  {
    std::fill_n(dst, n(), 0.);
    for (unsigned int i = 0; i < m(); ++i)
      add_row_to(i, src[i], dst);
  }

  SparseRows
  SparseRows::transpose() const
  {
    SparseRows result(m());
    result.row_starts.assign(n() + 1, 0);
    for (const auto &entry : entries)
      ++result.row_starts[entry.column + 1];
    std::partial_sum(result.row_starts.begin(),
                     result.row_starts.end(),
                     result.row_starts.begin());

    result.entries.resize(entries.size());
    std::vector<std::size_t> next = result.row_starts;
    for (unsigned int i = 0; i < m(); ++i)
      for (const auto &[column, value] : row(i))
        result.entries[next[column]++] = {i, value};
    return result;
  }

  SparseRows
  SparseRows::operator*(const SparseRows &other) const
  {
    SparseRows     result(other.n());
    RowAccumulator sum(other.n());
    for (unsigned int i = 0; i < m(); ++i)
      if (const Row terms = row(i); terms.size() == 1 && terms[0].value == 1)
        {
          const Row copy = other.row(terms[0].column);
          result.entries.insert(result.entries.end(), copy.begin(), copy.end());
          result.row_starts.push_back(result.entries.size());
        }
      else
        {
          for (const auto &[k, factor] : terms)
            sum.add(other.row(k), factor);
          sum.finish_row(result);
        }
    return result;
  }

  SparseRows
  SparseRows::plus(const double factor, const SparseRows &other) const
  {
    SparseRows result(n());
    for (unsigned int i = 0; i < m(); ++i)
      {
        result.add(row(i));
        result.add(other.row(i), factor);
        result.finish_row();
      }
    return result;
  }

  SparseRows
  SparseRows::scale_rows(const std::vector<double> &factors) const
  {
    SparseRows result(n());
    for (unsigned int i = 0; i < m(); ++i)
      {
        result.add(row(i), factors[i]);
        result.finish_row();
      }
    return result;
  }

  std::vector<unsigned int>
  SparseRows::used_columns() const
  {
    if (entries.size() > n() / 16)
      {
        std::vector<bool> is_used(n(), false);
        for (const Entry &entry : entries)
          is_used[entry.column] = true;
        std::vector<unsigned int> used;
        for (unsigned int j = 0; j < n(); ++j)
          if (is_used[j])
            used.push_back(j);
        return used;
      }
    std::vector<unsigned int> columns(entries.size());
    std::transform(entries.begin(),
                   entries.end(),
                   columns.begin(),
                   std::mem_fn(&Entry::column));
    std::sort(columns.begin(), columns.end());
    return {columns.begin(), std::unique(columns.begin(), columns.end())};
  }

  SparseRows
  SparseRows::select_rows(const std::vector<unsigned int> &rows) const
  {
    SparseRows  result(n());
    std::size_t size = 0;
    for (const unsigned int i : rows)
      size += row(i).size();
    result.reserve(size);
    for (const unsigned int i : rows)
      {
        result.add(row(i));
        result.row_starts.push_back(result.entries.size());
      }
    return result;
  }

  SparseRows
  SparseRows::select_columns(const std::vector<unsigned int> &columns) const
  {
    SparseRows result(columns.size());
    const bool is_range =
      !columns.empty() &&
      columns.back() - columns.front() + 1 == columns.size();
    for (unsigned int i = 0; i < m(); ++i)
      {
        for (const auto &[column, value] : row(i))
          if (const auto j =
                is_range ?
                  columns.begin() +
                    std::min<std::size_t>(column - columns.front(),
                                          columns.size()) :
                  std::lower_bound(columns.begin(), columns.end(), column);
              j != columns.end() && *j == column)
            result.add(j - columns.begin(), value);
        result.row_starts.push_back(result.entries.size());
      }
    return result;
  }

  SparseRows
  SparseRows::trim(const unsigned int n_rows,
                   const unsigned int n_end_columns) const
  {
    return select_rows(index_range(n_rows, m() - n_rows))
      .select_columns(index_range(n_end_columns, n() - n_end_columns));
  }

  void
  RowAccumulator::finish_row(SparseRows &matrix)
  {
    const auto end =
      runs.begin() + static_cast<std::ptrdiff_t>(std::exchange(n_touched, 0));
    std::sort(runs.begin(), end);
    auto             &entries = matrix.entries;
    const std::size_t first   = entries.size();
    entries.resize(first + run_length * (end - runs.begin()));
    // Without a branch, which could not be predicted.
    SparseRows::Entry *next = entries.data() + first;
    for (auto run = runs.begin(); run != end; ++run)
      {
        is_touched[*run] = 0;
        for (unsigned int column = run_length * *run, i = 0; i < run_length;
             ++i, ++column)
          {
            next->column = column;
            next->value  = std::exchange(sums[column], 0.);
            next += next->value != 0 ? 1 : 0;
          }
      }
    entries.resize(next - entries.data());
    matrix.row_starts.push_back(matrix.entries.size());
  }

  std::vector<unsigned int>
  index_range(const unsigned int begin, const unsigned int end)
  {
    std::vector<unsigned int> indices(end - begin);
    std::iota(indices.begin(), indices.end(), begin);
    return indices;
  }
} // namespace dealii::Wavelets::internal
