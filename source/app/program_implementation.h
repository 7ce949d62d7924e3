#ifndef dealii_wavelets_app_program_implementation_h
#define dealii_wavelets_app_program_implementation_h

#include <dealii_wavelets/io/program.h>

#include <optional>

#include "app/parameter_file.h"
#include "base/format.h"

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

  namespace internal
  {
    /**
     * What a Program has changed or ignored of its input. Its Report prints
     * that.
     */
    class ProgramNotes
    {
    public:
      explicit ProgramNotes(const Program &program)
        : file(program.implementation->file)
      {}

      void
      add(const std::string &note) const
      {
        file.add_note(note);
      }

      /**
       * Add a note for each of these entries that is declared and differs from
       * its default.
       */
      void
      ignore(const std::vector<std::string> &paths,
             const std::string              &reason) const
      {
        for (const std::string &path : paths)
          if (file.differs_from_default(path))
            add(sentence("'", path, "' is ignored, since ", reason, "."));
      }

      const std::vector<std::string> &
      list() const
      {
        return file.notes;
      }

    private:
      ParameterFile &file;
    };
  } // namespace internal
} // namespace dealii::Wavelets

#endif
