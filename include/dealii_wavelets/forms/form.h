#ifndef dealii_wavelets_forms_form_h
#define dealii_wavelets_forms_form_h

#include <dealii_wavelets/forms/field.h>
#include <dealii_wavelets/operators/diffusion_equation.h>

#include <deal.II/fe/component_mask.h>

namespace dealii::Wavelets
{
  namespace internal
  {
    template <int dim>
    struct WeakForm;
  }

  /**
   * A first derivative of one component of a function, or its value.
   * Form::derivative() and Form::value() make one.
   */
  struct Derivative
  {
    /** Return whether two derivatives agree in component and direction. */
    bool
    operator==(const Derivative &other) const
    {
      return component == other.component && direction == other.direction;
    }

    /** The component of the function, from zero. */
    unsigned int component;
    /**
     * The coordinate along which the derivative is taken, from zero. The number
     * `dim` stands for the value itself.
     */
    unsigned int direction;
  };

  /**
   * A second-order equation, or a system of them, with its boundary conditions.
   * It starts empty, and each call adds a term to \f[ m\,\partial_t u -
   * \nabla\cdot(a\nabla u) + b\cdot\nabla u + c\,u = f. \f] add_term() couples
   * components in any linear way, and the `add_nonlinear` functions add what
   * depends on the solution.
   *
   * @code
   * Wavelets::Form<2> form;
   * form.add_diffusion(Wavelets::by_material<2>({{0, 1.}, {1, tensor}}));
   * form.add_convection(wind);
   * form.add_load([](const Point<2> &p) { return std::sin(p[0]); });
   * form.set_dirichlet(1, 0.);
   * const auto result = Wavelets::solve(coupling, form);
   * @endcode
   *
   * The <em>flux</em> of a component is what its equation takes the negative
   * divergence of: \f$a\nabla u\f$ above, and a row of the stress in
   * elasticity. Where the boundary has no condition, the normal flux is zero.
   *
   * A `mask` selects the components that a call is for; by default all. Loads
   * and boundary data have a component for each selected one, or for each of
   * the form. All functions throw if a field has the wrong number of
   * components, and then leave the form as it was.
   *
   * A form is a description and holds no discretisation. On a box with constant
   * fields it is applied by one-dimensional convolutions, on other wavelet
   * subdomains by sum factorisation, and on meshes as an assembled matrix. With
   * a DaubechiesBasis, only diagonal diffusion tensors, reaction and mass are
   * possible.
   */
  template <int dim>
  class Form
  {
  public:
    /** An empty form with up to 32 components. */
    explicit Form(unsigned int n_components = 1);

    /** A scalar form with the terms and conditions of a DiffusionEquation. */
    explicit Form(const DiffusionEquation<dim> &equation);

    /** The number of components. */
    unsigned int
    n_components() const;

    /** @name Linear terms */
    /** @{ */

    /**
     * Add \f$-\nabla\cdot(a\nabla u)\f$, with a positive number or a positive
     * definite tensor.
     */
    void
    add_diffusion(const Field<dim>    &a,
                  const ComponentMask &mask = ComponentMask());

    /**
     * Add \f$b\cdot\nabla u\f$, with a vector. There is no stabilisation, so
     * cells should be narrower than \f$2a/|b|\f$.
     */
    void
    add_convection(const Field<dim>    &b,
                   const ComponentMask &mask = ComponentMask());

    /** Add \f$c\,u\f$, with a number of either sign. */
    void
    add_reaction(const Field<dim>    &c,
                 const ComponentMask &mask = ComponentMask());

    /**
     * Add a positive number to \f$m\f$, which only time steps, eigenvalues and
     * MassOperator use. A component that never gets one has \f$m = 1\f$.
     */
    void
    add_mass(const Field<dim> &m, const ComponentMask &mask = ComponentMask());

    /** Add a load \f$f\f$ to the right-hand side. */
    void
    add_load(const Field<dim> &f, const ComponentMask &mask = ComponentMask());

    /**
     * Add a load that is concentrated at a point, such as a force. The solution
     * is unbounded there, and converges more slowly around it.
     */
    void
    add_point_load(const Point<dim>    &point,
                   const Field<dim>    &f,
                   const ComponentMask &mask = ComponentMask());

    /** The value of a component, for add_term(). */
    static Derivative
    value(const unsigned int component)
    {
      return {component, dim};
    }

    /** A derivative of a component, for add_term(). */
    static Derivative
    derivative(const unsigned int component, const unsigned int direction)
    {
      return {component,
              direction < dim ? direction : numbers::invalid_unsigned_int};
    }

    /**
     * Add the integral of `factor * field * (test of v) * (trial of u)` to the
     * weak form, where v is the test function and the field is a number.
     * Thermal expansion of a solid whose temperature is component 2 is
     * `add_term(derivative(d, d), value(2), beta, -1)` for d = 0, 1.
     */
    void
    add_term(const Derivative &test,
             const Derivative &trial,
             const Field<dim> &field,
             double            factor = 1);

    /** @} */
    /** @name Boundary conditions
     * The ids are those of the outer boundary; interfaces take no conditions.
     */
    /** @{ */

    /**
     * Prescribe the solution on one part of the boundary. Throws if a selected
     * component has Dirichlet values there already.
     */
    void
    set_dirichlet(types::boundary_id   boundary_id,
                  const Field<dim>    &values,
                  const ComponentMask &mask = ComponentMask());

    /**
     * Prescribe the solution on all parts of the boundary where a component has
     * no other condition.
     */
    void
    set_dirichlet_elsewhere(const Field<dim>    &values,
                            const ComponentMask &mask = ComponentMask());

    /**
     * Add \f$g\f$ to the normal flux: Neumann's condition \f$a\,\partial_n u =
     * g\f$, or in elasticity a traction. It acts on the components that have no
     * Dirichlet values there.
     */
    void
    add_boundary_load(types::boundary_id   boundary_id,
                      const Field<dim>    &g,
                      const ComponentMask &mask = ComponentMask());

    /**
     * Add \f$-r u\f$ to the normal flux, with a number \f$r \ge 0\f$: Robin's
     * condition \f$a\,\partial_n u + r u = g\f$.
     */
    void
    add_robin(types::boundary_id   boundary_id,
              const Field<dim>    &r,
              const ComponentMask &mask = ComponentMask());

    /**
     * Add \f$-p n\f$ to the normal fluxes of the first `dim` components, where
     * n is the outer normal.
     */
    void
    add_pressure(types::boundary_id boundary_id, const Field<dim> &p);

    /**
     * Choose, among the solutions of a problem that nothing else fixes, the one
     * with this mean in each free component. A free elastic body also gets the
     * mean rotation zero. The loads must then cancel; solve() reports a small
     * imbalance in a note, and refuses a large one.
     */
    void
    set_mean_value(const Field<dim> &mean);

    /** @} */
    /** @name Nonlinear terms
     * These add \f$-\nabla\cdot F(x, u, \nabla u)\f$ to the left-hand side, and
     * \f$s(x, u, \nabla u)\f$ to the right. The functions are called from
     * several threads. Newton's method needs their derivatives, which it takes
     * from central differences unless you give them. */
    /** @{ */

    /** A term of a scalar equation, as a function of \f$(x, u, \nabla u)\f$. */
    template <typename Value>
    using ScalarTerm =
      std::function<Value(const Point<dim> &, double, const Tensor<1, dim> &)>;

    /** Add a flux to a scalar equation, such as \f$k(u)\nabla u\f$. */
    void
    add_nonlinear_flux(const ScalarTerm<Tensor<1, dim>> &flux);

    /** Add a source to a scalar equation, such as \f$\lambda e^u\f$. */
    void
    add_nonlinear_source(const ScalarTerm<double> &source);

    /**
     * The solution and its gradient at a point, as a nonlinear term gets them.
     */
    struct State
    {
      /** The point \f$x\f$. */
      Point<dim> point;
      /** The material id of the cell around the point. */
      types::material_id material_id = 0;
      /** The value of each component. */
      std::vector<double> values;
      /** The gradient of each component. */
      std::vector<Tensor<1, dim>> gradients;
    };

    /** What a nonlinear term gives at a point. It arrives filled with zeros. */
    struct Response
    {
      /** \f$s\f$ of each component. */
      std::vector<double> sources;
      /** \f$F\f$ of each component. */
      std::vector<Tensor<1, dim>> fluxes;
    };

    /**
     * Add fluxes and sources to any system. `term(u, response)` computes them.
     * If given, `change(u, du, response)` computes their derivatives at u in
     * the direction du.
     */
    void
    add_nonlinear_term(
      const std::function<void(const State &, Response &)> &term,
      const std::function<void(const State &, const State &, Response &)>
        &change = {});

    /** @} */

  private:
    class Editor;

    /**
     * Each call replaces the description instead of changing it, so that copies
     * of a form can share it.
     */
    std::shared_ptr<const internal::WeakForm<dim>> description;

    friend struct internal::WeakForm<dim>;
  };
} // namespace dealii::Wavelets

#endif
