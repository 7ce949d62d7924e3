#ifndef dealii_wavelets_io_sections_h
#define dealii_wavelets_io_sections_h

#include <dealii_wavelets/io/program.h>
#include <dealii_wavelets/problems/exterior_coupling.h>
#include <dealii_wavelets/unfitted/unfitted_system.h>

#include <memory>
#include <optional>

namespace dealii::Wavelets
{
  class CoupledProblem;

  namespace internal
  {
    class ExteriorEntries;
    struct FluxEntries;
  } // namespace internal
} // namespace dealii::Wavelets

/**
 * The subsections of the tutorials' parameter files. Each declares its entries
 * when it is constructed, and turns them into objects once Program::run() has
 * read the file.
 */
namespace dealii::Wavelets::Sections
{
  /** `subsection Wavelet subdomains` */
  class WaveletSubdomains
  {
  public:
    /** Declare the entries. */
    explicit WaveletSubdomains(Program &program);

    /**
     * The spaces of a cycle. Throws if the last cycle cannot fit in memory; by
     * default, for solve().
     */
    template <int dim = 2>
    std::vector<Space<dim>>
    make_spaces(unsigned int cycle, double bytes_per_unknown = 100) const;

    /**
     * The space of a cycle on the only box. Without a domain, that box is the
     * domain.
     */
    template <int dim>
    UnfittedSpace<dim>
    make_unfitted_space(const std::optional<Domain<dim>> &domain,
                        unsigned int                      cycle) const;

  private:
    /**
     * Make the spaces of a cycle. There is either a material id for each box,
     * or none at all.
     */
    template <int dim>
    std::vector<Space<dim>>
    make_spaces(unsigned int     cycle,
                double           bytes_per_unknown,
                unsigned int     n_components,
                const Parameter *material_ids) const;

    Basis
    get_basis() const;

    template <int dim>
    std::vector<std::array<unsigned int, dim>>
    get_levels(unsigned int cycle, double bytes_per_unknown) const;

    const Program &program;
    Parameter      boxes;
    Parameter      maps;
    Parameter      levels;
    Parameter      family;
    Parameter      order;
    Parameter      dual_order;
    Parameter      boundary_ids;
    Parameter      repetitions;
    Parameter      grading;

    friend class Wavelets::CoupledProblem;
  };

  /** `subsection Problem` */
  class Problem
  {
  public:
    /**
     * Declare the entries; those of flux conditions only if they are wanted.
     */
    explicit Problem(Program &program, bool with_flux_conditions = true);

    /** The equation. Its functions live as long as this object. */
    template <int dim = 2>
    const DiffusionEquation<dim> &
    get_equation();

    /** The exact solution, or null. */
    template <int dim = 2>
    const Function<dim> *
    get_exact_solution();

  private:
    template <int dim>
    const Function<dim> *
    keep(const Parameter &expression);

    Parameter coefficient;
    Parameter reaction;
    Parameter right_hand_side;
    Parameter dirichlet_values;
    Parameter exact_solution;

    /**
     * The entries of Neumann's and Robin's conditions, or null if the program
     * has none.
     */
    std::shared_ptr<const internal::FluxEntries> fluxes;

    /** Equations and functions, of any dimension. */
    std::vector<std::shared_ptr<const void>> kept;
  };

  /** `subsection Boundary`, and `Solver/Method` */
  class Boundary
  {
  public:
    /** Declare the entries. */
    explicit Boundary(Program &program);

    /** The curves; none if the subdomains' outer boundary is meant. */
    const std::vector<Curve> &
    get_curves();

    /** Whether the cells along them are curved. */
    bool
    has_curved_cells() const;

    /** The options of a cycle. Throws if the last cannot fit in memory. */
    ExteriorCoupling<2>::AdditionalData
    get_options(unsigned int cycle);

    /** The method for the coupled system. */
    KrylovMethod
    get_method() const;

  private:
    LayerOperators::AdditionalData
    get_compression() const;

    const Program &program;
    Parameter      curve;
    Parameter      level;
    Parameter      dual_order;
    Parameter      compression;
    Parameter      threshold_factor;
    Parameter      curved_cells;
    Parameter      method;

    std::vector<Curve> curves;

    friend class internal::ExteriorEntries;
  };

  /** `subsection Finite element subdomains` */
  class FiniteElementSubdomains
  {
  public:
    /** Declare the entries. */
    explicit FiniteElementSubdomains(Program &program);

    /**
     * Add the meshes of a cycle to a coupling. They are read in the first call
     * and refined in later ones, along a boundary's curves, so no other
     * coupling may still use them. They are distributed over the program's
     * processes. A face with several tags gets one that the equation names.
     */
    template <int dim>
    void
    add_meshes(unsigned int                  cycle,
               const DiffusionEquation<dim> &equation,
               MortarCoupling<dim>          &coupling,
               Boundary                     *boundary = nullptr);

  private:
    /** What an equation asks of the meshes. */
    struct Needs
    {
      std::set<types::boundary_id> named_ids;
      unsigned int                 n_components;
      bool                         keeps_curved_edges;
    };

    template <int dim>
    void
    add_for(const Needs         &needs,
            unsigned int         cycle,
            MortarCoupling<dim> &coupling,
            Boundary            *boundary);

    const Program &program;
    Parameter      files;
    Parameter      refinements;
    Parameter      degree;
    /** Of any dimension. */
    std::vector<std::shared_ptr<void>> meshes;

    friend class Wavelets::CoupledProblem;
  };

  /** `subsection Mortar` */
  class Mortar
  {
  public:
    /** Declare the entries. */
    explicit Mortar(Program &program);

    /** The options of the coupling. */
    template <int dim = 2>
    typename MortarCoupling<dim>::AdditionalData
    get_options() const;

  private:
    const Program &program;
    Parameter      master_side;
    Parameter      gap_ids;
  };

  /** `Domain/Method` and `Problem/Eigenvalues` */
  class Unfitted
  {
  public:
    /** Declare the entries. */
    explicit Unfitted(Program &program);

    /** How Dirichlet values are imposed. */
    UnfittedMethod
    get_method() const;

    /** Zero for the boundary value problem. */
    unsigned int
    n_eigenvalues() const;

  private:
    Parameter method;
    Parameter eigenvalues;
  };

  /** `subsection Solver` */
  class Solver
  {
  public:
    /** Declare the entries; the preconditioners only if there is a choice. */
    explicit Solver(Program &program, bool with_preconditioner = true);

    /** The options of solve(). */
    SolverOptions
    get_options() const;

  private:
    Parameter                tolerance;
    Parameter                max_iterations;
    std::optional<Parameter> preconditioner;
    std::optional<Parameter> mesh_preconditioner;
  };
} // namespace dealii::Wavelets::Sections

#endif
