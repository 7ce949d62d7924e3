#include <chrono>
#include <iostream>
#include <thread>

#include "app/common_exit.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    bool
    completes_within(const std::chrono::seconds time, MPI_Request &request)
    {
      const auto deadline = std::chrono::steady_clock::now() + time;
      int        is_done  = 0;
      while (MPI_Test(&request, &is_done, MPI_STATUS_IGNORE) == MPI_SUCCESS &&
             is_done == 0 && std::chrono::steady_clock::now() < deadline)
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
      return is_done != 0;
    }
  } // namespace

  CommonExit::CommonExit(const Communicator &world)
    : communicator(world)
  {
    communicator.handle = Utilities::MPI::duplicate_communicator(world.handle);
  }

  CommonExit::~CommonExit()
  {
    MPI_Comm_free(&communicator.handle);
  }

  int
  CommonExit::status(const std::optional<std::string> &error) const
  {
    const auto &[original, handle, rank, size] = communicator;
    unsigned int first                         = error ? rank : size;
    MPI_Request  request                       = MPI_REQUEST_NULL;
    MPI_Iallreduce(
      MPI_IN_PLACE, &first, 1, MPI_UNSIGNED, MPI_MIN, handle, &request);

    constexpr std::chrono::seconds patience(3);
    if (error && !completes_within(patience, request))
      {
        // An empty message tells the higher ranks to keep quiet.
        for (unsigned int other = rank + 1; other < size; ++other)
          {
            MPI_Request note = MPI_REQUEST_NULL;
            MPI_Isend(nullptr, 0, MPI_CHAR, other, 0, handle, &note);
            MPI_Request_free(&note);
          }
        int has_note = 0;
        if (!completes_within(patience, request) &&
            MPI_Iprobe(
              MPI_ANY_SOURCE, 0, handle, &has_note, MPI_STATUS_IGNORE) ==
              MPI_SUCCESS &&
            has_note == 0)
          {
            std::cerr << "Error: " << *error << std::endl;
            MPI_Abort(handle, 1);
          }
      }
    MPI_Wait(&request, MPI_STATUS_IGNORE);

    if (first == rank)
      std::cerr << "Error: " << *error << std::endl;
    // The launcher ends the job as soon as one process has failed.
    MPI_Barrier(handle);
    return first < size ? 1 : 0;
  }
} // namespace dealii::Wavelets::internal
