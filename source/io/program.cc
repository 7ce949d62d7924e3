#include <deal.II/base/mpi.h>
#include <deal.II/base/multithread_info.h>
#include <deal.II/lac/solver_control.h>

#include <cstdlib>
#include <iostream>

#include "io/files.h"
#include "io/program_implementation.h"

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

  Program::Program(const std::string &description,
                   const unsigned int highest_dimension)
    : implementation(std::make_unique<Implementation>())
  {
    implementation->description       = description;
    implementation->highest_dimension = highest_dimension;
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
      "The number of threads; 0 takes all cores.");
  }

  Program::~Program() = default;

  unsigned int
  Program::dimension() const
  {
    const unsigned int value = implementation->dimension->as_integer(1, 3);
    AssertThrow(value >= 2 && value <= implementation->highest_dimension,
                implementation->dimension->invalid(
                  implementation->highest_dimension == 2 ?
                    "This program works in two dimensions." :
                    "This program works in two and three dimensions."));
    return value;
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
                              name + " --help\n";
    if (argument == "--help" || argument == "-h")
      {
        std::cout << implementation->description << "\n\n" << usage;
        return 0;
      }
    if (argument == "--print-parameters")
      {
        implementation->file.print(std::cout);
        return 0;
      }
    if (argument.empty() || argument[0] == '-')
      {
        std::cerr << "Error: "
                  << (argument.empty() ? "Give exactly one parameter file." :
                                         "There is no option " + argument + ".")
                  << '\n'
                  << usage;
        return 1;
      }

    keep_single_process_local();
    const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
    try
      {
        const unsigned int n_processes =
          Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD);
        AssertThrow(
          n_processes == 1,
          ExcInvalidInput(name,
                          " is serial, but was started on ",
                          n_processes,
                          " processes. Run it on one; it uses threads."));
        implementation->file.read(argument);
        dimension();
        const unsigned int n_threads =
          implementation->threads->as_integer(0, 1024);
        MultithreadInfo::set_thread_limit(
          n_threads == 0 ? numbers::invalid_unsigned_int : n_threads);
        implementation->start_time = std::chrono::steady_clock::now();
        work();
        return 0;
      }
    catch (const std::exception &exception)
      {
        if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
          std::cerr << "Error: " << explain(exception) << std::endl;
        return 1;
      }
  }
} // namespace dealii::Wavelets
