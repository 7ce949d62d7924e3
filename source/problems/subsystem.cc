#include <algorithm>

#include "problems/subsystem.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** Add up the processes' matrices, each row on its owner. */
    SparseRows
    add_on_owners(const Communicator              &communicator,
                  const SparseRows                &local,
                  const std::vector<unsigned int> &numbers,
                  const std::vector<unsigned int> &offsets)
    {
      const unsigned int first   = offsets[communicator.rank];
      const unsigned int n_owned = offsets[communicator.rank + 1] - first;
      std::map<unsigned int, std::vector<SparseRows::Triplet>> messages;
      for (unsigned int i = n_owned; i < local.m(); ++i)
        {
          const unsigned int owner =
            std::upper_bound(offsets.begin(), offsets.end(), numbers[i]) -
            offsets.begin() - 1;
          for (const auto &[column, value] : local.row(i))
            messages[owner].push_back(
              {numbers[i] - offsets[owner], numbers[column], value});
        }
      const SparseRows received(n_owned,
                                offsets.back(),
                                communicator.send(messages));

      SparseRows sum(offsets.back());
      for (unsigned int i = 0; i < n_owned; ++i)
        {
          for (const auto &[column, value] : local.row(i))
            sum.add(numbers[column], value);
          sum.add(received.row(i));
          sum.finish_row();
        }
      return sum;
    }
  } // namespace

  Subsystem::Subsystem(const ConstrainedSystem         &system,
                       const std::vector<unsigned int> &candidates,
                       const SparseRows                &interpolation)
  {
    const LocalNumbering &numbering    = *system.numbering;
    const Communicator   &communicator = numbering.communicator;
    const auto [slaves, slave_rows] = system.constraints.matrix(system.size());

    std::vector<unsigned int> interpolated;
    for (unsigned int i = 0; i < interpolation.m(); ++i)
      if (!interpolation.row(i).empty())
        interpolated.push_back(i);

    std::vector<bool> is_taken(system.size(), false);
    for (const auto *list :
         {&candidates, &system.fixed, &slaves, &std::as_const(interpolated)})
      for (const unsigned int i : *list)
        is_taken[i] = list == &candidates;
    for (const auto &[index, position, length] : numbering.owned_runs)
      for (unsigned int i = position; i < position + length; ++i)
        if (is_taken[i])
          free.push_back(i);
    n_owned = free.size();

    const std::vector<unsigned int> offsets = communicator.offsets(n_owned);
    std::vector<unsigned int>       numbers =
      index_range(offsets[communicator.rank], offsets[communicator.rank + 1]);
    if (!numbering.exchange.is_idle())
      {
        std::vector<double> marks(system.size(), -1.);
        for (unsigned int k = 0; k < n_owned; ++k)
          marks[free[k]] = numbers[k];
        numbering.exchange.update(marks.data());
        for (unsigned int i = 0; i < marks.size(); ++i)
          if (marks[i] >= 0 && !numbering.owns(i))
            {
              numbers.push_back(static_cast<unsigned int>(marks[i]));
              ghosts.push_back(
                {numbers.back(), static_cast<unsigned int>(free.size())});
              free.push_back(i);
            }
      }

    unknowns = free;
    unknowns.insert(unknowns.end(), slaves.begin(), slaves.end());
    unknowns.insert(unknowns.end(), interpolated.begin(), interpolated.end());
    std::sort(unknowns.begin(), unknowns.end());
    rows = system.rows(unknowns);

    std::vector<unsigned int> column_of(system.size(),
                                        dealii::numbers::invalid_unsigned_int);
    for (unsigned int k = 0; k < free.size(); ++k)
      column_of[free[k]] = k;
    distribution = SparseRows(free.size());
    const auto add_unknown =
      [&, &slaves = slaves, &slave_rows = slave_rows](const unsigned int i,
                                                      const double factor) {
        if (column_of[i] < free.size())
          distribution.add(column_of[i], factor);
        else if (const auto slave =
                   std::lower_bound(slaves.begin(), slaves.end(), i);
                 slave != slaves.end() && *slave == i)
          for (const auto &[input, weight] :
               slave_rows.row(slave - slaves.begin()))
            if (column_of[input] < free.size())
              distribution.add(column_of[input], factor * weight);
      };
    for (const unsigned int i : unknowns)
      {
        add_unknown(i, 1);
        if (i < interpolation.m())
          for (const auto &[parent, weight] : interpolation.row(i))
            add_unknown(parent, weight);
        distribution.finish_row();
      }

    // A C is formed row by row, so A is never stored whole.
    for (unsigned int k = 0; k < unknowns.size(); ++k)
      column_of[unknowns[k]] = k;
    SparseRows     product(free.size());
    RowAccumulator sum(free.size());
    for (unsigned int k = 0; k < unknowns.size(); ++k)
      {
        rows.for_each_entry(k,
                            [&](const unsigned int column, const double value) {
                              if (column_of[column] < unknowns.size())
                                sum.add(distribution.row(column_of[column]),
                                        value);
                            });
        sum.finish_row(product);
      }
    matrix = distribution.transpose() * product;
    if (!communicator.is_serial())
      matrix = add_on_owners(communicator, matrix, numbers, offsets);
  }
} // namespace dealii::Wavelets::internal
