#ifndef dealii_wavelets_parallel_ghost_exchange_h
#define dealii_wavelets_parallel_ghost_exchange_h

#include <memory>

#include "parallel/communicator.h"

namespace dealii::Wavelets::internal
{
  /**
   * Ties some entries of each process's array, its ghosts, to entries of the
   * others'. Unlike those of deal.II's vectors they may be anywhere in it, so
   * that a slab and its ghost layers form one tensor. It serves one thread at a
   * time.
   */
  class GhostExchange
  {
  public:
    struct Ghost
    {
      /** The original's position if the arrays of all ranks are joined. */
      unsigned int original;
      unsigned int position;
    };

    GhostExchange() = default;

    /** The originals are among the first `size` entries of their arrays. */
    GhostExchange(const Communicator &communicator,
                  unsigned int        size,
                  std::vector<Ghost>  ghosts);

    /** Copy the originals to the ghosts. */
    void
    update(double *values) const;

    /** The transpose: add the ghosts to the originals, and zero them. */
    void
    add_to_originals(double *values) const;

    /** Whether this process neither sends nor receives. */
    bool
    is_idle() const
    {
      return implementation == nullptr;
    }

  private:
    struct Implementation;
    std::shared_ptr<Implementation> implementation;
  };
} // namespace dealii::Wavelets::internal

#endif
