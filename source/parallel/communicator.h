#ifndef dealii_wavelets_parallel_communicator_h
#define dealii_wavelets_parallel_communicator_h

#include <deal.II/base/mpi.h>
#include <deal.II/base/partitioner.h>

#include <algorithm>
#include <functional>
#include <map>
#include <optional>
#include <vector>

namespace dealii::Wavelets::internal
{
  /**
   * The processes that share a problem. All its functions are collective. A
   * single process never calls MPI, which then need not be initialised.
   */
  class Communicator
  {
  public:
    /** The first call for an MPI communicator is collective. */
    explicit Communicator(MPI_Comm original = MPI_COMM_SELF);

    bool
    is_serial() const
    {
      return size == 1;
    }

    /** Replace each value by the sum over all processes. */
    void
    sum(const ArrayView<double> &values) const;

    double
    sum(double value) const
    {
      sum(ArrayView<double>(value));
      return value;
    }

    /** The same with the maximum. */
    void
    max(const ArrayView<double> &values) const;

    double
    max(double value) const
    {
      max(ArrayView<double>(value));
      return value;
    }

    bool
    any(const bool condition) const
    {
      return max(condition ? 1. : 0.) > 0;
    }

    /** The sums of `count` over the ranks below 0, 1, ..., size. */
    std::vector<unsigned int>
    offsets(unsigned int count) const;

    /** The items of all processes, in the order of their ranks. */
    template <typename T>
    std::vector<T>
    gather(std::vector<T> items) const
    {
      return is_serial() ? std::move(items) :
                           from_bytes<T>(gather_bytes(to_bytes(items)));
    }

    /** Send items to other ranks, and return theirs in the order of ranks. */
    template <typename T>
    std::vector<T>
    send(const std::map<unsigned int, std::vector<T>> &items) const
    {
      std::map<unsigned int, Bytes> messages;
      for (const auto &[receiver, list] : items)
        messages[receiver] = to_bytes(list);
      return from_bytes<T>(send_bytes(messages));
    }

    /**
     * Send each rank its part of an array, and receive one from each. The
     * parts follow each other, and have these sizes.
     */
    void
    exchange(double                 *received,
             const std::vector<int> &received_sizes,
             const double           *sent,
             const std::vector<int> &sent_sizes) const;

    /**
     * The processes that give the same number, in the order of their ranks.
     * Those that give none get null.
     */
    std::shared_ptr<const Communicator>
    split(std::optional<unsigned int> group) const;

    /**
     * Call `work`, which must not communicate. If it refuses its input or runs
     * out of memory on any process, all throw the same exception.
     */
    void
    together(const std::function<void()> &work) const;

    /** The layout of deal.II's vectors with `n_entries` on this process. */
    std::shared_ptr<const Utilities::MPI::Partitioner>
    make_partitioner(unsigned int n_entries) const;

    /** The largest number of the processes that run on one machine. */
    unsigned int
    n_processes_on_machine() const;

    /** Throw unless the processes can hold so many bytes between them. */
    void
    require_memory(double bytes, const std::string &what) const;

    /** The user's communicator, for the vectors that the user gets. */
    MPI_Comm original;
    /**
     * A duplicate, on which a receive that the user has posted cannot take our
     * messages.
     */
    MPI_Comm     handle;
    unsigned int rank = 0;
    unsigned int size = 1;

  private:
    using Bytes = std::vector<char>;

    template <typename T>
    static Bytes
    to_bytes(const std::vector<T> &items)
    {
      static_assert(std::is_trivially_copyable_v<T>);
      const auto *first = reinterpret_cast<const char *>(items.data());
      return {first, first + items.size() * sizeof(T)};
    }

    template <typename T>
    static std::vector<T>
    from_bytes(const Bytes &bytes)
    {
      std::vector<T> items(bytes.size() / sizeof(T));
      std::copy(bytes.begin(),
                bytes.end(),
                reinterpret_cast<char *>(items.data()));
      return items;
    }

    Bytes
    gather_bytes(const Bytes &own) const;

    Bytes
    send_bytes(const std::map<unsigned int, Bytes> &messages) const;
  };
} // namespace dealii::Wavelets::internal

#endif
