#ifndef dealii_wavelets_problems_exterior_coupling_h
#define dealii_wavelets_problems_exterior_coupling_h

#include <dealii_wavelets/bem/boundary_operators.h>
#include <dealii_wavelets/bem/surface_operators.h>
#include <dealii_wavelets/bem/surface_solution.h>
#include <dealii_wavelets/forms/form.h>
#include <dealii_wavelets/problems/mortar_system.h>

#include <set>

namespace dealii::Wavelets
{
  namespace internal
  {
    template <int dim>
    class ExteriorState;
  }

  /**
   * What holds outside the curves, or in space the surfaces. There the solution
   * is \f$u = u_\text{inc} + u_s\f$, and the flux is \f$a\,\partial_n u\f$ with
   * n pointing out of the curves. The scattered field \f$u_s\f$ is harmonic. It
   * tends to \f$c - Q \log|x| / 2\pi a\f$ in the plane, and to zero in space.
   * If the operators have a wave number, it is an outgoing wave instead, and a
   * field may have a real and an imaginary part.
   *
   * Curves and surfaces are numbered from zero here. The fields are evaluated
   * anew for each load, so they may depend on time.
   */
  template <int dim>
  struct ExteriorEquation
  {
    /** The constant a, in the units of the subdomains' coefficient. */
    double coefficient = 1;

    /**
     * The applied field or incoming wave. It must solve the equation outside,
     * and be smooth across the curves. Its gradient is not needed.
     */
    std::optional<Field<dim>> incident_field = std::nullopt;

    /** The value outside less that in the subdomains, on the curves. */
    std::optional<Field<dim>> value_jump = std::nullopt;

    /** The same for the flux. A charge per length s gives the jump -s. */
    std::optional<Field<dim>> flux_jump = std::nullopt;

    /**
     * In the plane, the net charge or current Q of all bodies, beyond any that
     * the incident field has inside them. By default it is zero, unless all
     * curves are floating conductors.
     */
    std::optional<double> net_charge = std::nullopt;

    /** @name Obstacles
     * These curves bound no subdomain. Each may be named once.
     */
    /** @{ */

    /** The curves on which u is given: conductors, or sound-soft bodies. */
    std::map<unsigned int, Field<dim>> dirichlet_values = {};

    /** The curves on which u is an unknown constant, with their charges. A
     * hollow solid floats with the walls of its cavities, and their charges add
     * up. */
    std::map<unsigned int, double> floating_conductors = {};

    /** The curves without flux. They need a wave number. */
    std::set<unsigned int> sound_hard = {};

    /** @} */
  };

  /**
   * Joins subdomains to the unbounded region around them, where an
   * ExteriorEquation holds. This is Costabel's symmetric coupling, with
   * wavelet-compressed boundary elements on the subdomains' outermost boundary.
   * Holes in the subdomains keep their boundary conditions. In space, read
   * "surface" for "curve".
   *
   * As an operator it is the exterior's Dirichlet-to-Neumann map
   * \f$a(W + (1/2 - K')V^{-1}(1/2 - K))\f$: symmetric, positive semidefinite,
   * and in the plane zero on constants unless an obstacle has Dirichlet values.
   * Add it to a stiffness matrix that has no condition on that boundary:
   *
   * @code
   * const Wavelets::ExteriorCoupling<2> exterior(dof_handler);
   * exterior.add_load(rhs);
   * const auto system = linear_operator(matrix) + linear_operator(exterior);
   * SolverCG<>(control).solve(system, solution, rhs, preconditioner);
   * const Wavelets::ExteriorSolution outside = exterior.extend(solution);
   * @endcode
   *
   * Wavelets::solve() does without assembly. The subdomains must outlive the
   * coupling. Their boundary nodes may be of any number and spacing.
   *
   * With a wave number, the subdomains have two components for the real and
   * imaginary parts, as in deal.II's step-29, and the operator is not
   * symmetric.
   *
   * The subdomains may be distributed. The processes then divide the matrices
   * on surfaces, while each has those on curves whole. The functions that take
   * a vector or a point are collective.
   */
  template <int dim>
  class ExteriorCoupling : public internal::Observable
  {
  public:
    /** The class of the boundary elements. */
    using Operators =
      std::conditional_t<dim == 2, BoundaryOperators, SurfaceOperators>;

    /** The class of the solution outside. */
    using Solution =
      std::conditional_t<dim == 2, ExteriorSolution, SurfaceSolution>;

    /** The options of a coupling in the plane. Those in space follow the class.
     */
    struct AdditionalData
    {
      /**
       * The exact shape of the outermost boundary, whose vertices must lie on
       * these curves. If there are none, it is taken as it is.
       */
      std::vector<Curve> curves;

      /**
       * Each curve gets 2^level cells. Zero takes about one for each unknown on
       * the subdomains' boundary. With adaptive subdomains it takes four, and
       * makes them small where the subdomains' cells are.
       */
      unsigned int level = 0;

      /** The number of vanishing moments of the fluxes' wavelets. */
      unsigned int dual_order = 3;

      /** The compression, and the wave number. */
      BoundaryOperators::AdditionalData operators = {};

      /** The coefficient, the incident field and the other data outside. */
      ExteriorEquation<dim> equation = {};

      /** A level for each curve, in place of `level`. */
      std::vector<unsigned int> levels = {};

      /** How cells shrink towards corners, as in BoundarySpace. */
      double grading = 1;
    };

    /**
     * Throws if the curves do not match the subdomains, if the data contradict
     * each other, or if the cells cannot resolve a wave. If there are no
     * subdomains, the curves themselves are the obstacles.
     */
    explicit ExteriorCoupling(const MortarCoupling<dim> &interior,
                              const AdditionalData &data = AdditionalData());

    /** The same for one mesh with straight cells. */
    explicit ExteriorCoupling(const DoFHandler<dim, dim> &dof_handler,
                              const AdditionalData &data = AdditionalData());

    /** The coupling that get_whole() belongs to, also after adaptation. */
    static ExteriorCoupling
    of(const MortarCoupling<dim> &whole);

    /** A copy with other data outside. It shares the assembled operators. */
    ExteriorCoupling
    with_equation(const ExteriorEquation<dim> &equation) const;

    /**
     * The subdomains with the exterior attached. Whatever takes a
     * MortarCoupling and a Form then adds the exterior's operator and load:
     * solve_from(), TimeStepper, solve_adaptively(), MortarSystem and
     * compute_eigenpairs().
     */
    const MortarCoupling<dim> &
    get_whole() const;

    /** The subdomains alone. Their outermost boundary takes no conditions. */
    const MortarCoupling<dim> &
    get_interior() const;

    /** The boundary elements. */
    const Operators &
    get_operators() const;

    /** The number of rows, which is that of the subdomains' unknowns. */
    types::global_dof_index
    m() const;

    /** The number of columns. */
    types::global_dof_index
    n() const;

    /** Add the product to `dst`. Any of deal.II's vector types will do. */
    template <typename VectorType>
    void
    vmult_add(VectorType &dst, const VectorType &src) const
    {
      add_on_boundary(multiply(on_boundary(src)), dst);
    }

    /** Add what the ExteriorEquation's data give to a right-hand side. */
    template <typename VectorType>
    void
    add_load(VectorType &rhs) const
    {
      boundary_dofs(rhs.size());
      add_on_boundary(load(), rhs);
    }

    /** Multiply. The vectors must be different ones. */
    template <typename VectorType>
    void
    vmult(VectorType &dst, const VectorType &src) const
    {
      dst = 0.;
      vmult_add(dst, src);
    }

    /** The same, since the matrix is symmetric. Throws if there are waves. */
    template <typename VectorType>
    void
    Tvmult(VectorType &dst, const VectorType &src) const
    {
      require_symmetry();
      vmult(dst, src);
    }

    /**
     * The solution outside that continues one on the subdomains. Call it while
     * the data have the time of that solution.
     */
    template <typename VectorType>
    Solution
    extend(const VectorType &solution) const
    {
      return extend_from_boundary(on_boundary(solution));
    }

    /**
     * Whether a point lies in a subdomain or outside, and so in no obstacle.
     */
    bool
    contains(const Point<dim> &point) const;

  private:
    /** Take subdomains that have their attachment. */
    ExteriorCoupling(std::nullptr_t, const MortarCoupling<dim> &whole);

    void
    require_symmetry() const;

    template <typename VectorType>
    void
    add_on_boundary(const Vector<double> &values, VectorType &dst) const
    {
      const std::vector<unsigned int> &dofs  = boundary_dofs(dst.size());
      const IndexSet                  &owned = whole.locally_owned_dofs();
      for (unsigned int i = 0; i < dofs.size(); ++i)
        if (owned.is_element(dofs[i]))
          dst[dofs[i]] += values[i];
      dst.compress(VectorOperation::add);
    }

    /** Throws unless a vector's size is m(). */
    const std::vector<unsigned int> &
    boundary_dofs(std::size_t vector_size) const;

    template <typename VectorType>
    Vector<double>
    on_boundary(const VectorType &vector) const
    {
      const std::vector<unsigned int> &dofs = boundary_dofs(vector.size());
      Vector<double>                   values(dofs.size());
      const IndexSet                  &owned = whole.locally_owned_dofs();
      for (unsigned int i = 0; i < dofs.size(); ++i)
        if (owned.is_element(dofs[i]))
          values[i] = vector[dofs[i]];
      share(values);
      return values;
    }

    /** Add up what the processes have. */
    void
    share(Vector<double> &values) const;

    double
    value_outside(const Solution   &outside,
                  const Point<dim> &point,
                  unsigned int      component) const;

    Vector<double>
    load() const;

    Vector<double>
    multiply(const Vector<double> &values) const;

    Solution
    extend_from_boundary(const Vector<double> &values) const;

    MortarCoupling<dim>                                 whole;
    std::shared_ptr<const internal::ExteriorState<dim>> state;
    MortarCoupling<dim>                                 interior;

    friend class internal::ExteriorState<dim>;

    template <int d, typename VectorType>
    friend double
    point_value(const ExteriorCoupling<d> &,
                const VectorType &,
                const typename ExteriorCoupling<d>::Solution &,
                const Point<d> &,
                unsigned int);
  };

  /**
   * The options of a coupling in space. The boundary elements on the subdomains
   * are their outer faces, cut into flat triangles with about one vertex for
   * each unknown.
   */
  template <>
  struct ExteriorCoupling<3>::AdditionalData
  {
    /**
     * The obstacles. A surface that follows the subdomains' boundary only gives
     * that its number. The rest of that boundary is numbered after these.
     */
    std::optional<SurfaceSpace> surfaces = std::nullopt;

    /** How often the triangles on the subdomains are cut into four. */
    unsigned int refinements = 0;

    /** The compression, and the wave number. */
    SurfaceOperators::AdditionalData operators = {};

    /** The coefficient, the incident field and the other data outside. */
    ExteriorEquation<3> equation = {};

    /** Whether the subdomains' closed holes hold the medium outside too. */
    bool open_cavities = false;

    /** What is told about long work, if anything. */
    SurfaceOperators::Progress progress = {};
  };

  /** A component of a solution at a point that the coupling contains. */
  template <int dim, typename VectorType>
  double
  point_value(const ExteriorCoupling<dim>                    &coupling,
              const VectorType                               &inside,
              const typename ExteriorCoupling<dim>::Solution &outside,
              const Point<dim>                               &point,
              const unsigned int                              component)
  {
    const MortarCoupling<dim> &interior = coupling.get_whole();
    return interior.contains(point) ?
             point_value(interior, inside, point, component) :
             coupling.value_outside(outside, point, component);
  }

  /** Its first component. */
  template <int dim, typename VectorType>
  double
  point_value(const ExteriorCoupling<dim>                    &coupling,
              const VectorType                               &inside,
              const typename ExteriorCoupling<dim>::Solution &outside,
              const Point<dim>                               &point)
  {
    return point_value(coupling, inside, outside, point, 0);
  }

  /** The outermost boundaries of subdomains, one for each separate group. */
  std::vector<Curve>
  outer_boundary(const MortarCoupling<2> &subdomains);

  /** The same in space. Collective. */
  SurfaceSpace
  outer_boundary(const MortarCoupling<3> &subdomains);

  /** What solve() returns for an ExteriorCoupling. */
  template <typename VectorType = Vector<double>, int dim = 2>
  struct ExteriorResult
  {
    /** The solution on the subdomains. */
    VectorType inside;
    /** The solution outside the curves. */
    typename ExteriorCoupling<dim>::Solution outside;
    /** The iterations and the times. */
    SolverStatistics statistics;
    /** How much of those times the boundary operators took. */
    double boundary_seconds;
  };

  /**
   * Solve a linear or nonlinear form on the subdomains, and the coupling's
   * equation outside. Without subdomains, the curves that have no condition
   * take the form's values from Form::set_dirichlet_elsewhere(), or zero.
   *
   * If in the plane no obstacle or reaction term fixes the constant, the
   * solution with c = 0 is returned. It exists only if the sources add up to
   * the net charge: up to 5% of their size is removed as a quadrature error,
   * with a note in the statistics, and more is refused.
   *
   * On several processes, call `solve<DistributedVector>()`.
   */
  template <typename VectorType = Vector<double>, int dim>
  ExteriorResult<VectorType, dim>
  solve(const ExteriorCoupling<dim> &coupling,
        const Form<dim>             &form,
        const SolverOptions         &options = SolverOptions());

  /**
   * The same for a DiffusionEquation. A `method` other than the default
   * replaces that of the options.
   */
  template <typename VectorType = Vector<double>, int dim>
  ExteriorResult<VectorType, dim>
  solve(const ExteriorCoupling<dim>  &coupling,
        const DiffusionEquation<dim> &equation,
        const SolverOptions          &options = SolverOptions(),
        KrylovMethod                  method  = KrylovMethod::bramble_pasciak);

  /**
   * Maxwell's capacitance matrix of the curves that bound no subdomain, in
   * their order. Entry (i, k) is the charge on conductor i if conductor k has
   * the potential one and the others zero. In the plane the net charge is zero,
   * so two wires have the capacitance of entry (0, 0) between them. In space,
   * infinity is grounded, and a solid with cavities is one conductor.
   *
   * Of the ExteriorEquation only the coefficient counts. The linear `form` is
   * that of any dielectric subdomains. Collective.
   */
  template <int dim>
  FullMatrix<double>
  capacitance_matrix(const ExteriorCoupling<dim> &coupling,
                     const Form<dim>             &form    = Form<dim>(),
                     const SolverOptions         &options = SolverOptions());
} // namespace dealii::Wavelets

#endif
