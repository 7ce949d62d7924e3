#ifndef dealii_wavelets_io_coupled_problem_h
#define dealii_wavelets_io_coupled_problem_h

#include <dealii_wavelets/io/program.h>

#include <iosfwd>

namespace dealii::Wavelets
{
  /**
   * The work of the ready-made programs `mortar` and `exterior`: any equation
   * that a parameter file describes, on meshes and boxes, with the results of a
   * Report. A program may declare further entries beside these.
   */
  class CoupledProblem
  {
  public:
    /** What lies beyond the subdomains' outermost boundary. */
    enum Domain
    {
      /** Nothing: the boundary has conditions. */
      bounded,
      /** The exterior of `subsection Boundary`. */
      open
    };

    /** Declare the entries. The table goes to `out`. */
    CoupledProblem(Program &program, std::ostream &out, Domain domain);

    /** The destructor. */
    ~CoupledProblem();

    /** Solve all cycles and write the results. Call it in Program::run(). */
    void
    run();

  private:
    struct Entries;
    template <int dim>
    class Cycle;

    std::unique_ptr<Entries> entries;
  };
} // namespace dealii::Wavelets

#endif
