#ifndef dealii_wavelets_problems_exterior_term_h
#define dealii_wavelets_problems_exterior_term_h

#include <deal.II/lac/vector.h>

#include <atomic>

#include "mortar/coupling_state.h"

namespace dealii::Wavelets::internal
{
  /**
   * An unbounded region, as the solvers of the subdomains see it in any
   * dimension. It has unknowns x of its own, and adds to the equations
   *   [A + W   -C^T] [u]   [f + load]
   *   [  B       V ] [x] = [   0    ],
   * where C = B unless there are waves. Eliminating x gives the
   * Dirichlet-to-Neumann map S = W + C^T V^-1 B. Vectors of u have the entries
   * of `dofs`, and every process has them whole.
   */
  class ExteriorTerm
  {
  public:
    virtual ~ExteriorTerm() = default;

    virtual unsigned int
    n_unknowns() const = 0;

    /** W u - C^T x, and B u + V x. An empty u stands for zero. */
    virtual std::pair<Vector<double>, Vector<double>>
    multiply(const Vector<double> &u, const Vector<double> &x) const = 0;

    /** An approximate inverse of V. Collective, as all products are. */
    virtual Vector<double>
    precondition(const Vector<double> &residual) const = 0;

    /** Without waves, a bound below the eigenvalues of precondition() times V.
     */
    virtual double
    lower_bound() const = 0;

    /** S u */
    virtual Vector<double>
    apply(const Vector<double> &u) const = 0;

    /** The load of the sources on the boundary, at their present time. */
    virtual Vector<double>
    sources() const = 0;

    /** The load of all other data outside. Its sum is minus the net charge. */
    virtual Vector<double>
    load() const = 0;

    /** For a potential in the plane, the constant at infinity is first * u +
     * second. */
    virtual std::pair<Vector<double>, double>
    constant_at_infinity() const = 0;

    /** The subdomains' unknowns on the boundary. */
    std::vector<unsigned int> dofs;
    /** For each, the size of its cells to the power dim - 2, as in a stiffness.
     */
    Vector<double> stiffness_scales;
    /** What the user is told about the boundary elements. */
    std::vector<std::string> notes;
    /** The time that solvers have spent in this term. */
    mutable std::atomic<std::int64_t> nanoseconds = 0;
  };

  /**
   * An unbounded region that is attached to the subdomains' outermost boundary.
   */
  template <int dim>
  class OpenBoundary : public Attachment<dim>
  {
  public:
    /** Null if the subdomains have none. */
    static const OpenBoundary *
    of(const CouplingState<dim> &state)
    {
      return dynamic_cast<const OpenBoundary *>(state.attachment.get());
    }

    /**
     * The term for the subdomains that have this attachment. It is null if the
     * user adds the term, and only preconditioners are to allow for it.
     * Collective.
     */
    virtual const ExteriorTerm *
    term(const CouplingState<dim> &state) const = 0;



    double coefficient = 1;
    double wave_number = 0;
    /** Whether the term gives constants an energy. */
    bool holds_constants = false;
  };
} // namespace dealii::Wavelets::internal

#endif
