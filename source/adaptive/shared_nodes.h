#ifndef dealii_wavelets_adaptive_shared_nodes_h
#define dealii_wavelets_adaptive_shared_nodes_h

#include <cstdint>

#include "parallel/communicator.h"

namespace dealii::Wavelets::internal
{
  /**
   * The nodes that several processes hold. Each of them has a part of a node's
   * entries before an exchange, and the same bits after it. An exchange takes
   * one message to each neighbour.
   */
  class SharedNodes
  {
  public:
    /** Each key with its local number. */
    using Keys = std::vector<std::pair<std::uint64_t, unsigned int>>;

    SharedNodes() = default;

    /** All nodes that another process might hold must be candidates. */
    SharedNodes(const Communicator &processes, Keys candidates);

    /** Those with a valid new number. All holders must agree on which. */
    SharedNodes
    renumber(const std::vector<unsigned int> &new_numbers) const;

    /** Those that a process of a lower rank holds, which then owns them. */
    std::vector<unsigned int>
    owned_elsewhere() const;

    /** A node has `width` entries. */
    void
    sum(double *entries, unsigned int width) const;

    /** Entries must not be negative. */
    template <typename Number>
    void
    max(Number *entries, unsigned int width) const;

    /** The union of sets of bits. */
    void
    unite(std::uint8_t *entries, unsigned int width) const;

  private:
    template <typename Number, typename Operation>
    void
    combine(Number          *entries,
            unsigned int     width,
            const Operation &operation) const;

    struct Holder
    {
      unsigned int rank;
      /** By their keys. */
      std::vector<unsigned int> nodes;
    };

    MPI_Comm     communicator = MPI_COMM_SELF;
    unsigned int own_rank     = 0;
    /** By rank. This process is one of them, with all its shared nodes. */
    std::vector<Holder> holders;
  };
} // namespace dealii::Wavelets::internal

#endif
