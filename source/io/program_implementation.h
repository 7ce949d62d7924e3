#ifndef dealii_wavelets_io_program_implementation_h
#define dealii_wavelets_io_program_implementation_h

#include <dealii_wavelets/io/program.h>

#include <optional>

#include "io/parameter_file.h"

namespace dealii::Wavelets
{
  struct Program::Implementation
  {
    /** It ends with the program, after the sections and their meshes. */
    std::optional<Utilities::MPI::MPI_InitFinalize> mpi;
    std::string                                     description;
    std::vector<unsigned int>                       dimensions;
    Processes                                       processes;
    MPI_Comm                              communicator = MPI_COMM_SELF;
    internal::ParameterFile               file;
    std::optional<Parameter>              dimension;
    std::optional<Parameter>              cycles;
    std::optional<Parameter>              threads;
    std::chrono::steady_clock::time_point start_time;
  };
} // namespace dealii::Wavelets

#endif
