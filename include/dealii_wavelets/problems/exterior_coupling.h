#ifndef dealii_wavelets_problems_exterior_coupling_h
#define dealii_wavelets_problems_exterior_coupling_h

#include <dealii_wavelets/bem/boundary_operators.h>
#include <dealii_wavelets/bem/exterior_solution.h>
#include <dealii_wavelets/problems/mortar_system.h>

namespace dealii::Wavelets
{
  namespace internal
  {
    class ExteriorState;
  }

  /**
   * Joins subdomains to the unbounded region around them, where the solution is
   * harmonic and bounded. This is Costabel's symmetric coupling, with
   * wavelet-compressed boundary elements on the subdomains' outermost boundary.
   * Holes in the subdomains are obstacles, and keep their boundary conditions.
   *
   * As an operator it is the exterior's Dirichlet-to-Neumann map
   * \f$W + (1/2 - K')V^{-1}(1/2 - K)\f$: symmetric, positive semidefinite, and
   * zero on constants. Add it to a stiffness matrix that has no condition on
   * that boundary:
   *
   * @code
   * const Wavelets::ExteriorCoupling<2> exterior(dof_handler);
   * const auto system = linear_operator(matrix) + linear_operator(exterior);
   * SolverCG<>(control).solve(system, solution, rhs, preconditioner);
   * const Wavelets::ExteriorSolution outside = exterior.extend(solution);
   * @endcode
   *
   * Wavelets::solve() does without assembly. The subdomains must outlive the
   * coupling. Their boundary nodes may be of any number and spacing.
   *
   * The subdomains may be distributed. Every process then has all boundary
   * elements, and the functions that take a vector or a point are collective.
   */
  template <int dim>
  class ExteriorCoupling : public internal::Observable
  {
  public:
    /** The options of a coupling. */
    struct AdditionalData
    {
      /**
       * The exact shape of the outermost boundary, whose vertices must lie on
       * these curves. If there are none, it is taken as it is.
       */
      std::vector<Curve> curves;

      /** That of the BoundarySpace. Zero follows the subdomains. */
      unsigned int level = 0;

      /** That of the BoundarySpace. */
      unsigned int dual_order = 3;

      /** The compression. */
      BoundaryOperators::AdditionalData operators = {};
    };

    /**
     * Throws if the curves do not match the subdomains. If there are no
     * subdomains, the curves themselves are the obstacles.
     */
    explicit ExteriorCoupling(const MortarCoupling<dim> &interior,
                              const AdditionalData &data = AdditionalData());

    /** The same for one mesh with straight cells. */
    explicit ExteriorCoupling(const DoFHandler<dim, dim> &dof_handler,
                              const AdditionalData &data = AdditionalData());

    /** The subdomains. Their outermost boundary takes no boundary values. */
    const MortarCoupling<dim> &
    get_interior() const;

    /** The boundary elements. */
    const BoundaryOperators &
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
      const Vector<double>             product = multiply(on_boundary(src));
      const std::vector<unsigned int> &dofs    = boundary_dofs(dst.size());
      const IndexSet &owned = get_interior().locally_owned_dofs();
      for (unsigned int i = 0; i < dofs.size(); ++i)
        if (owned.is_element(dofs[i]))
          dst[dofs[i]] += product[i];
      dst.compress(VectorOperation::add);
    }

    /** Multiply. The vectors must be different ones. */
    template <typename VectorType>
    void
    vmult(VectorType &dst, const VectorType &src) const
    {
      dst = 0.;
      vmult_add(dst, src);
    }

    /** The same, since the matrix is symmetric. */
    template <typename VectorType>
    void
    Tvmult(VectorType &dst, const VectorType &src) const
    {
      vmult(dst, src);
    }

    /** The bounded harmonic function that continues one on the subdomains. */
    template <typename VectorType>
    ExteriorSolution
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
    /** Throws unless a vector's size is m(). */
    const std::vector<unsigned int> &
    boundary_dofs(std::size_t vector_size) const;

    template <typename VectorType>
    Vector<double>
    on_boundary(const VectorType &vector) const
    {
      const std::vector<unsigned int> &dofs = boundary_dofs(vector.size());
      Vector<double>                   values(dofs.size());
      const IndexSet &owned = get_interior().locally_owned_dofs();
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
    value_outside(const ExteriorSolution &outside,
                  const Point<dim>       &point) const;

    Vector<double>
    multiply(const Vector<double> &values) const;

    ExteriorSolution
    extend_from_boundary(const Vector<double> &values) const;

    std::shared_ptr<const internal::ExteriorState> state;

    friend class internal::ExteriorState;

    template <int d, typename VectorType>
    friend double
    point_value(const ExteriorCoupling<d> &,
                const VectorType &,
                const ExteriorSolution &,
                const Point<d> &);
  };

  /** The value of a solution at a point that the coupling contains. */
  template <int dim, typename VectorType>
  double
  point_value(const ExteriorCoupling<dim> &coupling,
              const VectorType            &inside,
              const ExteriorSolution      &outside,
              const Point<dim>            &point)
  {
    const MortarCoupling<dim> &interior = coupling.get_interior();
    return interior.contains(point) ? point_value(interior, inside, point) :
                                      coupling.value_outside(outside, point);
  }

  /** The outermost boundaries of subdomains, one for each separate group. */
  std::vector<Curve>
  outer_boundary(const MortarCoupling<2> &subdomains);

  /** The methods for the indefinite system of subdomains and fluxes. */
  enum class KrylovMethod
  {
    /** Conjugate gradients after the transformation of Bramble and Pasciak. */
    bramble_pasciak,
    /** MINRES. Its tolerance refers to the norm of the preconditioner. */
    minres,
    /** GMRES. */
    gmres
  };

  /** What solve() returns for an ExteriorCoupling. */
  template <typename VectorType = Vector<double>>
  struct ExteriorResult
  {
    /** The solution on the subdomains. */
    VectorType inside;
    /** The solution outside the curves. */
    ExteriorSolution outside;
    /** The iterations and the times. */
    SolverStatistics statistics;
    /** How much of those times the boundary operators took. */
    double boundary_seconds;
  };

  /**
   * Solve an equation on the subdomains, and Laplace's outside. Without
   * subdomains, the equation's Dirichlet values are taken on the curves, and
   * conjugate gradients are used.
   *
   * If no obstacle or reaction term fixes the constant, the solution that
   * vanishes at infinity is returned. It exists only if the sources add up to
   * zero: up to 5% of their size is removed as a quadrature error, with a note
   * in the statistics, and more is refused.
   *
   * On several processes, call `solve<DistributedVector>()`.
   */
  template <typename VectorType = Vector<double>, int dim>
  ExteriorResult<VectorType>
  solve(const ExteriorCoupling<dim>  &coupling,
        const DiffusionEquation<dim> &equation,
        const SolverOptions          &options = SolverOptions(),
        KrylovMethod                  method  = KrylovMethod::bramble_pasciak);
} // namespace dealii::Wavelets

#endif
