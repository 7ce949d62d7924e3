#ifndef dealii_wavelets_io_elasticity_h
#define dealii_wavelets_io_elasticity_h

#include <dealii_wavelets/adaptive/adaptive_solver.h>
#include <dealii_wavelets/io/geometry.h>
#include <dealii_wavelets/io/sections.h>

#include <iosfwd>

/**
 * @file
 * The parameters and the results of a Program that computes an elastic body.
 */

namespace dealii::Wavelets
{
  namespace internal
  {
    class ReportWriter;
    struct ElasticEntries;
  } // namespace internal

  /** An elastic body with its loads. */
  struct ElasticProblem
  {
    /** The body. */
    Body body;
    /** The equation. */
    ElasticityEquation equation;
    /** The displacement, or null. */
    const Function<2> *exact_solution = nullptr;
    /** What the pointers refer to. */
    std::vector<std::shared_ptr<const Function<2>>> functions;
  };

  namespace Sections
  {
    /** The box in `Wavelet subdomains`, and `subsection Adaptivity` */
    class HatWavelets
    {
    public:
      /** Declare the entries. */
      explicit HatWavelets(Program &program);

      /**
       * The space that a cycle starts from; without adaptivity, all wavelets.
       */
      HatSpace
      make_space(unsigned int cycle) const;

      /** Each cycle halves them. Without adaptivity there are none. */
      std::optional<Thresholds>
      get_thresholds(unsigned int cycle) const;

    private:
      unsigned int
      finest_level(unsigned int cycle) const;

      const Program &program;
      Parameter      box;
      Parameter      levels;
      Parameter      coarsest_level;
      Parameter      repetitions;
      Parameter      family;
      Parameter      order;
      Parameter      dual_order;
      Parameter      boundary_ids;
      Parameter      is_enabled;
      Parameter      upper_threshold;
      Parameter      lower_threshold;
      Parameter      decay;
    };

    /**
     * The subsections `Domain`, `Material`, `Problem`, `Supports` and `Loads`
     */
    class Elasticity
    {
    public:
      /** Declare the entries. */
      explicit Elasticity(Program &program);

      /** The problem. */
      ElasticProblem
      make_problem() const;

    private:
      Geometry  geometry;
      Parameter softness;
      Parameter coefficient;
      Parameter right_hand_side;
      Parameter dirichlet_values;
      Parameter exact_solution;

      std::shared_ptr<const internal::ElasticEntries> entries;
    };
  } // namespace Sections

  /**
   * As Report, for an elastic body. `solution.svg` shows von Mises's stress,
   * `wavelets.svg` where the wavelets are, and `line.svg` the stresses along
   * `Output/Stress line`, beside those of an exact solution.
   */
  class ElasticityReport
  {
  public:
    /** Declare the entries. The table goes to `out`. */
    ElasticityReport(Program &program, std::ostream &out);

    /** The destructor. */
    ~ElasticityReport();

    /**
     * Throws if a probe or the line misses the body, or no file can be written.
     */
    void
    check(const HatSpace &space, const ElasticProblem &problem) const;

    /**
     * Measure a solution, and print a row. After the last cycle, write the
     * files.
     */
    void
    add_cycle(const HatResult &result, const ElasticProblem &problem);

  private:
    std::unique_ptr<internal::ReportWriter> writer;
    Parameter                               line;
  };
} // namespace dealii::Wavelets

#endif
