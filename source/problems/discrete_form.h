#ifndef dealii_wavelets_problems_discrete_form_h
#define dealii_wavelets_problems_discrete_form_h

#include <deal.II/lac/la_parallel_vector.h>

#include "problems/constrained_system.h"
#include "problems/exterior_term.h"

namespace dealii::Wavelets::internal
{
  /**
   * A vector of a ConstrainedSystem. To deal.II, a process owns all that it
   * stores, which gives Krylov methods the products that they need.
   */
  using SystemVector = LinearAlgebra::distributed::Vector<double>;

  /**
   * Whether a component has Dirichlet values on the outer boundary with this
   * id.
   */
  template <int dim>
  bool
  is_dirichlet(const WeakForm<dim>     &form,
               const types::boundary_id id,
               const unsigned int       component)
  {
    return id == attached_id ? form.fixes_attached_boundary :
                               form.condition(id, component).fixes(component);
  }

  /**
   * Throws if a form does not fit the subdomains or the memory. It does little
   * work.
   */
  template <int dim>
  void
  require_fitting_form(const CouplingState<dim> &state,
                       const WeakForm<dim>      &form);

  /** The memory that solve() needs, roughly. */
  double
  memory_to_solve(unsigned int dim, double n_wavelet_dofs, double n_mesh_dofs);

  /**
   * The further memory for a scalar unknown of an adaptive space. Its row of
   * the matrix is assembled, and copied a few times on the way to the
   * preconditioner.
   */
  double
  memory_for_row(unsigned int dim, unsigned int order);

  /**
   * The matrix and the loads of a form on coupled subdomains. The matrix may be
   * singular. All functions are collective.
   */
  template <int dim>
  class DiscreteForm
  {
  public:
    /** The values of the owned unknowns on the Dirichlet boundary. */
    using BoundaryValues = std::map<unsigned int, double>;

    /**
     * Without `slaves`, they are chosen as the coupling says. `solution` is
     * where a Jacobian is taken.
     */
    DiscreteForm(std::shared_ptr<const CouplingState<dim>> coupling,
                 const WeakForm<dim>                      &form,
                 const std::optional<SlaveChoice> &slaves   = std::nullopt,
                 const double                     *solution = nullptr);

    SystemVector
    zero_vector() const
    {
      return SystemVector(partitioner);
    }

    /** Whether the time of a coefficient has changed. */
    bool
    is_out_of_date() const
    {
      return form.coefficient_times() != times;
    }

    /** The Dirichlet values as they are now. */
    BoundaryValues
    boundary_values() const;

    /**
     * The loads in the domain, on its boundary and from an exterior, at their
     * present time. They are not condensed.
     */
    SystemVector
    loads() const;

    /** The whole matrix times a distributed function. It is not condensed. */
    void
    multiply(double *dst, const double *src) const;

    /** The entries of a function that the exterior sees. */
    Vector<double>
    on_exterior(const double *function) const;

    /**
     * Add a multiple of a load from the exterior to the rows that are owned.
     */
    void
    add_from_exterior(double                factor,
                      const Vector<double> &load,
                      double               *dst) const;

    /** Add the integrals of a source against the basis to a vector of loads. */
    void
    add_volume_load(const Datum<dim> &source, double *load) const;

    /** Add what the nonlinear terms give for a distributed function. */
    void
    add_nonlinear_load(const double *solution, double *load) const;

    /** The coefficients of a function on all parts, without any constraint. */
    SystemVector
    interpolate(const CheckedFunction<dim> &function) const;

    /** Fill in all constrained entries. */
    void
    distribute(SystemVector         &solution,
               const BoundaryValues &dirichlet_values) const;

    /**
     * The matrix of another form's volume terms, with this one's constraints.
     */
    ConstrainedSystem
    other_matrix(const WeakForm<dim> &other) const;

    /**
     * The constrained system of these operators, which may belong to coarser
     * levels. `with_exterior` adds a Robin term that stands in for the
     * exterior.
     */
    std::shared_ptr<ConstrainedSystem>
    make_system(const Discretisation<dim> &first_component,
                const SlaveChoice         &slaves,
                const SubdomainOperators  &parts,
                bool                       with_exterior) const;

    const std::shared_ptr<const CouplingState<dim>> state;
    const WeakForm<dim>                             form;
    const SlaveChoice                               choice;
    const SubdomainOperators                        operators;
    /** The matrix without the exterior's term, which may be null. */
    std::shared_ptr<const ConstrainedSystem> system;
    const OpenBoundary<dim> *const           open_boundary =
      OpenBoundary<dim>::of(*state);
    const ExteriorTerm *const exterior =
      open_boundary != nullptr ? open_boundary->term(*state) : nullptr;

  private:
    typename Discretisation<dim>::IdFilter
    dirichlet_ids(unsigned int component) const;

    /**
     * Call `integrate(part, offset)`, which adds to the load, and then keep
     * what counts on this process.
     */
    template <typename Integrate>
    void
    integrate_on_parts(const Integrate &integrate, double *load) const;

    const std::vector<double> times = form.coefficient_times();
    /** A Robin coefficient of the size of the exterior's lowest modes. */
    double exterior_weight = 0;
    /** The layout of the vectors. */
    std::shared_ptr<const Utilities::MPI::Partitioner> partitioner;
  };
} // namespace dealii::Wavelets::internal

#endif
