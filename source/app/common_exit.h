#ifndef dealii_wavelets_app_common_exit_h
#define dealii_wavelets_app_common_exit_h

#include <optional>
#include <string>

#include "parallel/communicator.h"

namespace dealii::Wavelets::internal
{
  /**
   * Ends all processes of a program with one status and at most one message.
   */
  class CommonExit
  {
  public:
    /** Collective. */
    explicit CommonExit(const Communicator &world);

    CommonExit(const CommonExit &) = delete;
    CommonExit &
    operator=(const CommonExit &) = delete;

    ~CommonExit();

    /**
     * Wait for the others, print the error of the lowest rank that has one, and
     * return the status. The others may never come, if they wait for a process
     * that has failed alone; that one then aborts the job after some seconds.
     */
    int
    status(const std::optional<std::string> &error) const;

  private:
    /** A duplicate, on which nothing else can be pending. */
    Communicator communicator;
  };
} // namespace dealii::Wavelets::internal

#endif
