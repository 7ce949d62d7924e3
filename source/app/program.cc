#include <deal.II/base/mpi.h>
#include <deal.II/base/multithread_info.h>
#include <deal.II/lac/solver_control.h>

#include <csignal>
#include <cstdlib>
#include <iostream>
#include <thread>

#include "app/common_exit.h"
#include "app/program_implementation.h"
#include "io/files.h"

namespace dealii::Wavelets
{
  namespace
  {
    // Started without mpirun, Open MPI would launch a daemon and probe the
    // network, which takes longer than most solves.
    void
    keep_single_process_local()
    {
      for (const char *launcher :
           {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "PMIX_RANK"})
        if (std::getenv(launcher) != nullptr)
          return;
      setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
      setenv("OMPI_MCA_pml", "ob1", 0);
      setenv("OMPI_MCA_btl", "self", 0);
    }

    void
    end_without_pending_files(const int signal)
    {
      internal::PendingFile::remove_all();
      std::signal(signal, SIG_DFL);
      std::raise(signal);
    }

    void
    handle_signals()
    {
      // A signal that is ignored, as under nohup, or handled by the user stays
      // so.
      for (const int signal : {SIGINT, SIGTERM, SIGHUP})
        if (const auto previous =
              std::signal(signal, end_without_pending_files);
            previous != SIG_DFL)
          std::signal(signal, previous);
    }

    std::string
    explain(const std::exception &exception)
    {
      if (const auto *failure =
            dynamic_cast<const SolverControl::NoConvergence *>(&exception))
        return "The solver did not converge in " +
               std::to_string(failure->last_step) +
               " iterations, so there is no result. Raise 'Solver/Maximum "
               "iterations' or 'Solver/Tolerance'.";
      if (dynamic_cast<const std::bad_alloc *>(&exception) != nullptr)
        return "The memory ran out. Use lower levels or fewer refinements.";
      return internal::brief_message(exception);
    }
  } // namespace

  Program::Program(const std::string               &description,
                   const std::vector<unsigned int> &dimensions,
                   const Processes                  processes)
    : implementation(std::make_unique<Implementation>())
  {
    implementation->description = description;
    implementation->dimensions  = dimensions;
    implementation->processes   = processes;
    implementation->dimension.emplace(*this,
                                      "Dimension",
                                      "2",
                                      "The number of space dimensions.");
    implementation->cycles.emplace(
      *this,
      "Cycles",
      "1",
      "Each cycle after the first raises all levels and refinements by one.");
    implementation->threads.emplace(
      *this,
      "Solver/Threads",
      "0",
      "The number of threads of each process; 0 takes all its cores.");
  }

  Program::~Program() = default;

  unsigned int
  Program::dimension() const
  {
    const unsigned int value   = implementation->dimension->as_integer(1, 3);
    const auto        &allowed = implementation->dimensions;
    std::string        list;
    for (const unsigned int n : allowed)
      list += (list.empty() ? "" : " and ") + std::string(n == 1 ? "one" :
                                                          n == 2 ? "two" :
                                                                   "three");
    AssertThrow(std::count(allowed.begin(), allowed.end(), value) > 0,
                implementation->dimension->invalid("This program works in " +
                                                   list + " dimensions."));
    return value;
  }

  MPI_Comm
  Program::get_communicator() const
  {
    return implementation->communicator;
  }

  unsigned int
  Program::n_cycles() const
  {
    return implementation->cycles->as_integer(1, 30);
  }

  std::chrono::steady_clock::time_point
  Program::start_time() const
  {
    return implementation->start_time;
  }

  int
  Program::run(int argc, char **argv, const std::function<void()> &work)
  {
    const std::string name     = std::filesystem::path(argv[0]).filename();
    const std::string argument = argc == 2 ? argv[1] : "";
    const std::string usage = "Usage: " + name + " FILE.prm\n       " + name +
                              " --print-parameters   list all parameters, as a "
                              "parameter file\n       " +
                              name + " --help";

    // With this signal ignored, a write beyond the limit on file sizes fails
    // and gives a message. MPI may already reach the limit when it starts.
    std::signal(SIGXFSZ, SIG_IGN);

    // The arguments are ours alone: PETSc would answer -h itself.
    keep_single_process_local();
    int n_arguments = 1;
    implementation->mpi.emplace(n_arguments, argv, 1);
    const internal::Communicator world(MPI_COMM_WORLD);
    const internal::CommonExit   common_exit(world);
    if (argument == "--help" || argument == "-h" ||
        argument == "--print-parameters")
      {
        if (world.rank == 0 && argument == "--print-parameters")
          implementation->file.print(std::cout);
        else if (world.rank == 0)
          std::cout << implementation->description << "\n\n" << usage << '\n';
        return 0;
      }
    if (argument.empty() || argument[0] == '-')
      return common_exit.status((argument.empty() ?
                                   "Give exactly one parameter file." :
                                   "There is no option " + argument + ".") +
                                '\n' + usage);

    std::optional<std::string> error;
    try
      {
        AssertThrow(
          world.is_serial() || implementation->processes == parallel,
          ExcInvalidInput(name,
                          " is serial, but was started on ",
                          world.size,
                          " processes. Run it on one; it uses threads."));
        implementation->communicator = world.original;
        handle_signals();
        world.together([&] { implementation->file.read(argument); });
        dimension();
        unsigned int n_threads = implementation->threads->as_integer(0, 1024);
        if (n_threads == 0 && !world.is_serial())
          n_threads = std::max(1U,
                               std::thread::hardware_concurrency() /
                                 world.n_processes_on_machine());
        MultithreadInfo::set_thread_limit(
          n_threads == 0 ? numbers::invalid_unsigned_int : n_threads);
        implementation->start_time = std::chrono::steady_clock::now();
        work();
      }
    catch (const std::exception &exception)
      {
        error = explain(exception);
      }
    return common_exit.status(error);
  }
} // namespace dealii::Wavelets
