#ifndef dealii_wavelets_parallel_local_numbering_h
#define dealii_wavelets_parallel_local_numbering_h

#include <deal.II/base/index_set.h>

#include "parallel/ghost_exchange.h"

namespace dealii::Wavelets::internal
{
  /**
   * Where a process stores the unknowns of a coupled system: first those on its
   * cells, in their order, and then the few others that it reads. Whatever it
   * stores but does not own is a ghost. A single process changes no number.
   */
  class LocalNumbering
  {
  public:
    /** Owned unknowns that follow each other. */
    struct Run
    {
      unsigned int index;
      unsigned int position;
      unsigned int length;
    };

    /** `on_cells` includes `owned`. `also_read` may hold anything. */
    LocalNumbering(const Communicator       &communicator,
                   const IndexSet           &owned,
                   const IndexSet           &on_cells,
                   std::vector<unsigned int> also_read);

    unsigned int
    size() const
    {
      return n_on_cells + others.size();
    }

    /** That of a stored unknown. */
    unsigned int
    position(unsigned int index) const;

    bool
    owns(unsigned int position) const;

    /** An exchange for the ghosts at some positions only. Collective. */
    GhostExchange
    make_exchange(const std::function<bool(unsigned int)> &is_wanted) const;

    /** The values of some unknowns, on all processes. */
    std::vector<double>
    collect(const std::vector<unsigned int> &indices,
            const double                    *values) const;

    Communicator     communicator;
    IndexSet         owned;
    std::vector<Run> owned_runs;
    unsigned int     n_on_cells;
    /** For all ghosts. */
    GhostExchange exchange;

  private:
    IndexSet                          on_cells;
    std::vector<unsigned int>         others;
    std::vector<GhostExchange::Ghost> ghosts;
  };
} // namespace dealii::Wavelets::internal

#endif
