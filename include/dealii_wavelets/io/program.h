#ifndef dealii_wavelets_io_program_h
#define dealii_wavelets_io_program_h

#include <dealii_wavelets/base/exceptions.h>

#include <deal.II/base/function.h>
#include <deal.II/base/mpi.h>

#include <chrono>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace dealii::Wavelets
{
  class Parameter;
  class Program;

  namespace internal
  {
    class ProgramNotes;

    /**
     * Return a copy of a parameter in which `text` takes the place of a
     * variable.
     */
    Parameter
    substitute(const Parameter   &parameter,
               const std::string &variable,
               const std::string &text);
  } // namespace internal

  /**
   * One entry of a Program's parameter file, or an item of a list in it. Each
   * conversion throws a message that names the entry, its value and the remedy.
   */
  class Parameter
  {
  public:
    /**
     * Declare an entry. `path` is `Name` or `Subsection/Name`. The value is
     * there once Program::run() has read the file.
     */
    Parameter(Program           &program,
              const std::string &path,
              const std::string &default_value,
              const std::string &description);

    /** The value as it was written. */
    std::string
    text() const;

    /** The items between separators outside parentheses. */
    std::vector<Parameter>
    split(char separator) const;

    /** The same for a list with `n` items, or with one that serves for all. */
    std::vector<Parameter>
    split(char separator, std::size_t n, const std::string &what_for) const;

    /** A whole number in a range. */
    unsigned int
    as_integer(unsigned int lowest, unsigned int highest) const;

    /** A whole number that can be a boundary id. */
    types::boundary_id
    as_boundary_id() const
    {
      return as_integer(0, 1000000000);
    }

    /** A finite number, or a constant expression. */
    double
    as_number() const;

    /** `true` or `false`, `yes` or `no`, `on` or `off`. */
    bool
    as_bool() const;

    /** The position among choices, in any letter case. */
    unsigned int
    as_choice(const std::vector<std::string> &choices) const;

    /** Coordinates with commas between them. */
    template <int dim>
    Point<dim>
    as_point() const;

    /**
     * An expression in the coordinates and pi, or null if the value is empty.
     */
    template <int dim>
    std::shared_ptr<const Function<dim>>
    as_function() const;

    /**
     * Expressions in the coordinates, the time t and pi, with ';' between them.
     * There are `n_components`, or a single 0 that serves for all.
     */
    template <int dim>
    std::shared_ptr<Function<dim>>
    as_vector_function(unsigned int n_components) const;

    /** An expression in t and pi. */
    std::function<double(double)>
    as_function_of_t() const;

    /**
     * The path of an input file, which starts at the parameter file's folder.
     */
    std::string
    as_input_path() const;

    /** The exception to throw if the value is of no use. */
    ExcInvalidInput
    invalid(const std::string &reason) const;

    /** Call `make`, and name this entry in what it throws. */
    template <typename Function>
    auto
    use(const Function &make) const
    {
      try
        {
          return make();
        }
      catch (const ExcInvalidInput &error)
        {
          throw invalid(error.message());
        }
    }

  private:
    const Program *program;
    std::string    path;
    /** Set for an item of a list. */
    std::shared_ptr<const std::string> item;

    friend Parameter
    internal::substitute(const Parameter &,
                         const std::string &,
                         const std::string &);
  };

  /**
   * The frame of a program that takes a parameter file: the command line, the
   * file, MPI, threads, and short error messages. The file may be in UTF-8,
   * UTF-16 or Latin-1, with any line ends.
   *
   * @code
   * Wavelets::Program program("What it does.");
   * const Wavelets::Parameter size(program, "Size", "1", "What it means.");
   * return program.run(argc, argv, [&] { work(size.as_number()); });
   * @endcode
   *
   * It declares `Dimension`, `Cycles` and `Solver/Threads` itself.
   */
  class Program
  {
  public:
    /** Whether a program can run on several processes. */
    enum Processes
    {
      /** It says so when it is started on several. */
      serial,
      /** All processes do the work, on get_communicator(). */
      parallel
    };

    /**
     * `description` is shown by `--help`. `Dimension` may be any of
     * `dimensions`, which include the default of 2.
     */
    explicit Program(const std::string               &description,
                     const std::vector<unsigned int> &dimensions = {2},
                     Processes                        processes  = serial);

    /** Parameters refer to their program. */
    Program(const Program &) = delete;

    /** Parameters refer to their program. */
    Program &
    operator=(const Program &) = delete;

    /** The destructor. */
    ~Program();

    /**
     * Read the file that the command line names and call `work`. Returns the
     * exit status: 1 after printing what was thrown, and otherwise 0. Whichever
     * processes throw, all end, with one message. If a signal ends the work, no
     * half-written results are left.
     */
    int
    run(int argc, char **argv, const std::function<void()> &work);

    /** The processes that run the work. */
    MPI_Comm
    get_communicator() const;

    /** The number of space dimensions. */
    unsigned int
    dimension() const;

    /** The number of refinement cycles. */
    unsigned int
    n_cycles() const;

    /** When run() called its work. */
    std::chrono::steady_clock::time_point
    start_time() const;

  private:
    struct Implementation;
    std::unique_ptr<Implementation> implementation;

    friend class Parameter;
    friend class internal::ProgramNotes;
  };
} // namespace dealii::Wavelets

#endif
