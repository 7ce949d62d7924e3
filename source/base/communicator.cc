#include <dealii_wavelets/base/exceptions.h>

#include <limits>
#include <numeric>

#include "base/communicator.h"

namespace dealii::Wavelets::internal
{
  Communicator::Communicator(const MPI_Comm handle)
    : handle(handle)
  {
    if (handle != MPI_COMM_SELF && Utilities::MPI::job_supports_mpi())
      {
        rank = Utilities::MPI::this_mpi_process(handle);
        size = Utilities::MPI::n_mpi_processes(handle);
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

  double
  Communicator::share_of_machine() const
  {
    if (is_serial())
      return 1;
    MPI_Comm  machine = MPI_COMM_NULL;
    const int status  = MPI_Comm_split_type(
      handle, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    AssertThrowMPI(status);
    const double n_neighbours = Utilities::MPI::n_mpi_processes(machine);
    Utilities::MPI::free_communicator(machine);
    return max(n_neighbours) / size;
  }
} // namespace dealii::Wavelets::internal
