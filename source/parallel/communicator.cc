#include <dealii_wavelets/base/exceptions.h>

#include <limits>
#include <memory>
#include <numeric>

#include "base/memory.h"
#include "parallel/communicator.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    int
    free_duplicate(MPI_Comm, int, void *attribute, void *)
    {
      const std::unique_ptr<MPI_Comm> duplicate(
        static_cast<MPI_Comm *>(attribute));
      int has_ended = 0;
      MPI_Finalized(&has_ended);
      return duplicate && has_ended == 0 ? MPI_Comm_free(duplicate.get()) :
                                           MPI_SUCCESS;
    }

    /**
     * The library's duplicate of a communicator. It is made once and stored as
     * an attribute of the original, with which it ends. A duplicate's own
     * attribute is null.
     */
    MPI_Comm
    duplicate_of(const MPI_Comm original)
    {
      static const int key = [] {
        int result = MPI_KEYVAL_INVALID;
        MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN,
                               free_duplicate,
                               &result,
                               nullptr);
        return result;
      }();
      MPI_Comm *duplicate = nullptr;
      int       is_known  = 0;
      MPI_Comm_get_attr(original,
                        key,
                        static_cast<void *>(&duplicate),
                        &is_known);
      if (is_known == 0)
        {
          duplicate =
            new MPI_Comm(Utilities::MPI::duplicate_communicator(original));
          MPI_Comm_set_attr(original, key, duplicate);
          MPI_Comm_set_attr(*duplicate, key, nullptr);
        }
      return duplicate != nullptr ? *duplicate : original;
    }
  } // namespace

  Communicator::Communicator(const MPI_Comm original)
    : original(original)
    , handle(original)
  {
    if (original != MPI_COMM_SELF && Utilities::MPI::job_supports_mpi())
      {
        rank   = Utilities::MPI::this_mpi_process(original);
        size   = Utilities::MPI::n_mpi_processes(original);
        handle = duplicate_of(original);
      }
  }

  void
  Communicator::sum(const ArrayView<double> &values) const
  {
    if (!is_serial() && values.size() > 0)
      Utilities::MPI::sum(ArrayView<const double>(values), handle, values);
  }

  void
  Communicator::max(const ArrayView<double> &values) const
  {
    if (!is_serial() && values.size() > 0)
      Utilities::MPI::max(ArrayView<const double>(values), handle, values);
  }

  std::vector<unsigned int>
  Communicator::offsets(const unsigned int count) const
  {
    std::vector<unsigned int> sums = gather(std::vector{count});
    std::partial_sum(sums.begin(), sums.end(), sums.begin());
    sums.insert(sums.begin(), 0);
    return sums;
  }

  Communicator::Bytes
  Communicator::gather_bytes(const Bytes &own) const
  {
    AssertThrow(sum(static_cast<double>(own.size())) <
                  std::numeric_limits<int>::max(),
                ExcInvalidInput(
                  "The processes would have to share over 2 GB of "
                  "boundary data. Use fewer refinements."));
    const auto       count = static_cast<int>(own.size());
    std::vector<int> counts(size);
    int              status =
      MPI_Allgather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, handle);
    AssertThrowMPI(status);

    std::vector<int> starts(size + 1, 0);
    std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);
    Bytes all(starts.back());
    status = MPI_Allgatherv(own.data(),
                            count,
                            MPI_CHAR,
                            all.data(),
                            counts.data(),
                            starts.data(),
                            MPI_CHAR,
                            handle);
    AssertThrowMPI(status);
    return all;
  }

  Communicator::Bytes
  Communicator::send_bytes(const std::map<unsigned int, Bytes> &messages) const
  {
    Assert(messages.count(rank) == 0, ExcInternalError());
    Bytes all;
    if (!is_serial())
      for (const auto &[sender, bytes] :
           Utilities::MPI::some_to_some(handle, messages))
        all.insert(all.end(), bytes.begin(), bytes.end());
    return all;
  }

  void
  Communicator::exchange(double                 *received,
                         const std::vector<int> &received_sizes,
                         const double           *sent,
                         const std::vector<int> &sent_sizes) const
  {
    std::vector<int> received_starts(size);
    std::vector<int> sent_starts(size);
    std::exclusive_scan(received_sizes.begin(),
                        received_sizes.end(),
                        received_starts.begin(),
                        0);
    std::exclusive_scan(sent_sizes.begin(),
                        sent_sizes.end(),
                        sent_starts.begin(),
                        0);
    const int status = MPI_Alltoallv(sent,
                                     sent_sizes.data(),
                                     sent_starts.data(),
                                     MPI_DOUBLE,
                                     received,
                                     received_sizes.data(),
                                     received_starts.data(),
                                     MPI_DOUBLE,
                                     handle);
    AssertThrowMPI(status);
  }

  std::shared_ptr<const Communicator>
  Communicator::split(const std::optional<unsigned int> group) const
  {
    MPI_Comm  part   = MPI_COMM_NULL;
    const int status = MPI_Comm_split(
      handle, group ? static_cast<int>(*group) : MPI_UNDEFINED, 0, &part);
    AssertThrowMPI(status);
    if (!group)
      return nullptr;
    return {new Communicator(part), [](Communicator *communicator) {
              const std::unique_ptr<Communicator> owner(communicator);
              int                                 has_ended = 0;
              MPI_Finalized(&has_ended);
              if (has_ended == 0)
                MPI_Comm_free(&communicator->original);
            }};
  }

  void
  Communicator::together(const std::function<void()> &work) const
  {
    if (is_serial())
      return work();

    bool  has_failed = true;
    Bytes message;
    try
      {
        work();
        has_failed = false;
      }
    catch (const ExcInvalidInput &error)
      {
        message.assign(error.message().begin(), error.message().end());
      }
    catch (const std::bad_alloc &)
      {
        // No message stands for this.
      }

    const unsigned int first =
      Utilities::MPI::min(has_failed ? rank : size, handle);
    if (first == size)
      return;
    message = gather_bytes(rank == first ? message : Bytes());
    if (message.empty())
      throw std::bad_alloc();
    throw ExcInvalidInput(std::string(message.begin(), message.end()));
  }

  std::shared_ptr<const Utilities::MPI::Partitioner>
  Communicator::make_partitioner(const unsigned int n_entries) const
  {
    if (is_serial())
      return std::make_shared<Utilities::MPI::Partitioner>(n_entries);
    const std::vector<unsigned int> starts = offsets(n_entries);
    IndexSet                        own(starts.back());
    own.add_range(starts[rank], starts[rank + 1]);
    return std::make_shared<Utilities::MPI::Partitioner>(own, handle);
  }

  unsigned int
  Communicator::n_processes_on_machine() const
  {
    if (is_serial())
      return 1;
    MPI_Comm  machine = MPI_COMM_NULL;
    const int status  = MPI_Comm_split_type(
      handle, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    AssertThrowMPI(status);
    const double n_neighbours = Utilities::MPI::n_mpi_processes(machine);
    Utilities::MPI::free_communicator(machine);
    return static_cast<unsigned int>(max(n_neighbours));
  }

  void
  Communicator::require_memory(const double       bytes,
                               const std::string &what) const
  {
    const unsigned int n_processes = n_processes_on_machine();
    together(
      [&] { internal::require_memory(bytes / size, what, n_processes); });
  }
} // namespace dealii::Wavelets::internal
