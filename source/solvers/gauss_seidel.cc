#include <set>

#include "solvers/gauss_seidel.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * For each rank, the first colour that none of its lower neighbours has.
     */
    std::vector<unsigned int>
    colour_ranks(const Communicator           &communicator,
                 const std::set<unsigned int> &neighbours)
    {
      std::vector<std::array<unsigned int, 2>> edges;
      edges.reserve(neighbours.size());
      for (const unsigned int other : neighbours)
        edges.push_back({{std::max(other, communicator.rank),
                          std::min(other, communicator.rank)}});
      std::vector<std::vector<unsigned int>> lower(communicator.size);
      for (const auto &[high, low] : communicator.gather(edges))
        lower[high].push_back(low);

      std::vector<unsigned int> colours(communicator.size, 0);
      for (unsigned int rank = 0; rank < colours.size(); ++rank)
        while (std::any_of(lower[rank].begin(),
                           lower[rank].end(),
                           [&](const unsigned int other) {
                             return colours[other] == colours[rank];
                           }))
          ++colours[rank];
      return colours;
    }
  } // namespace

  GaussSeidel::GaussSeidel(const SparseRows   &rows,
                           const Communicator &communicator,
                           const unsigned int  n_sweeps)
    : n_sweeps(n_sweeps)
  {
    const std::vector<unsigned int> offsets = communicator.offsets(rows.m());
    const unsigned int              first   = offsets[communicator.rank];
    const LocalColumns              columns(rows, first);
    for (unsigned int i = 0; i < rows.m(); ++i)
      {
        bool is_outer = false;
        for (const auto &entry : rows.row(i))
          is_outer |= !columns.is_owned(entry.column);
        (is_outer ? outer_rows : inner_rows).push_back(i);
        inverse_diagonal.push_back(1 / rows.el(i, first + i));
      }

    std::set<unsigned int> neighbours;
    const auto owner = [&](const unsigned int column) -> unsigned int {
      return std::upper_bound(offsets.begin(), offsets.end(), column) -
             offsets.begin() - 1;
    };
    for (const GhostExchange::Ghost &ghost : columns.ghosts)
      neighbours.insert(owner(ghost.original));
    exchange = GhostExchange(communicator, rows.m(), columns.ghosts);
    const std::vector<unsigned int> colours =
      colour_ranks(communicator, neighbours);
    colour    = colours[communicator.rank];
    n_colours = 1 + *std::max_element(colours.begin(), colours.end());

    // The inner rows have the first turn.
    std::vector<unsigned int> turns(columns.size(), 0);
    for (const unsigned int i : outer_rows)
      turns[i] = 1 + colour;
    for (const auto &[column, position] : columns.ghosts)
      turns[position] = 1 + colours[owner(column)];
    split(rows, columns, turns);
  }

  void
  GaussSeidel::split(const SparseRows                &rows,
                     const LocalColumns              &columns,
                     const std::vector<unsigned int> &turns)
  {
    lower = upper = SparseRows(turns.size());
    for (unsigned int i = 0; i < rows.m(); ++i)
      {
        for (const auto &[column, value] : rows.row(i))
          if (const unsigned int j = columns.position(column); j != i)
            (std::pair(turns[j], j) < std::pair(turns[i], i) ? lower : upper)
              .add(j, value);
        lower.finish_row();
        upper.finish_row();
      }
  }

  void
  GaussSeidel::apply(std::vector<double> &values) const
  {
    // One half of a row has not changed since the last sweep, in the other
    // direction, so its product is kept.
    std::vector<double> correction(lower.n(), 0.);
    std::vector<double> kept(lower.m(), 0.);
    const auto step = [&](const SparseRows &half, const unsigned int i) {
      const double product = half.row_times(i, correction.data());
      correction[i]        = inverse_diagonal[i] *
                      (values[i] - std::exchange(kept[i], product) - product);
    };
    const auto forward  = [&](const unsigned int i) { step(lower, i); };
    const auto backward = [&](const unsigned int i) { step(upper, i); };
    for (unsigned int sweep = 0; sweep < n_sweeps; ++sweep)
      {
        std::for_each(inner_rows.begin(), inner_rows.end(), forward);
        for (unsigned int turn = 0; turn < 2 * n_colours; ++turn)
          {
            if (turn == colour)
              std::for_each(outer_rows.begin(), outer_rows.end(), forward);
            if (turn + colour + 1 == 2 * n_colours)
              std::for_each(outer_rows.rbegin(), outer_rows.rend(), backward);
            // The first and the last colour have two turns in a row.
            if (turn + 1 != n_colours && turn + 1 != 2 * n_colours)
              exchange.update(correction.data());
          }
        std::for_each(inner_rows.rbegin(), inner_rows.rend(), backward);
      }
    std::copy_n(correction.begin(), lower.m(), values.begin());
  }
} // namespace dealii::Wavelets::internal
