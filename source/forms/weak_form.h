#ifndef dealii_wavelets_forms_weak_form_h
#define dealii_wavelets_forms_weak_form_h

#include <dealii_wavelets/forms/form.h>

#include <set>

#include "base/checked_function.h"

namespace dealii::Wavelets::internal
{
  /**
   * One term of a bilinear form: factor * datum * (test derivative of v) *
   * (trial derivative of u).
   */
  struct FormTerm
  {
    Derivative test;
    Derivative trial;
    /** A position in the form's list of data. */
    unsigned int datum;
    double       factor = 1;
  };

  /** A function that acts in one material, or in all. */
  template <int dim>
  struct Datum
  {
    bool
    acts_in(const types::material_id id) const
    {
      return material.value_or(id) == id;
    }

    double
    operator()(const Point<dim> &point, const types::material_id id) const
    {
      return acts_in(id) ? function(point, component) : 0;
    }

    CheckedFunction<dim> function;
    /** The function's component that a FormTerm takes. */
    unsigned int                      component = 0;
    std::optional<types::material_id> material  = std::nullopt;
  };

  /**
   * A second-order system with its boundary conditions, as all methods
   * see it. It is data, not code, so that each discretisation can choose its
   * fastest way: convolutions where the data are constant, and exact integrals
   * for Daubechies's functions.
   */
  template <int dim>
  struct WeakForm
  {
    /**
     * On a part of the boundary, the fixed components have `values`, and the
     * others satisfy (normal flux) + robin u = flux - pressure n. All but the
     * pressure have a component for each of u.
     */
    struct Condition
    {
      bool
      fixes(const unsigned int component) const
      {
        return (fixed >> component) % 2 != 0;
      }

      /**
       * A bit for each component. Those that are not `given` take their
       * condition from `otherwise`.
       */
      std::uint32_t        fixed = 0;
      std::uint32_t        given = 0;
      CheckedFunction<dim> values{nullptr, "Dirichlet values"};
      CheckedFunction<dim> flux{nullptr, "Flux"};
      CheckedFunction<dim> pressure{nullptr, "Pressure"};
      CheckedFunction<dim> robin{nullptr,
                                 "Robin coefficient",
                                 CheckedFunction<dim>::not_negative};
    };

    struct NonlinearTerm
    {
      using State    = typename Form<dim>::State;
      using Response = typename Form<dim>::Response;

      std::function<void(const State &, Response &)> evaluate;
      /**
       * The derivative of `evaluate`. It is empty if differences take its
       * place.
       */
      std::function<void(const State &, const State &, Response &)> change;
    };

    explicit WeakForm(const unsigned int n_components)
      : n_components(n_components)
    {}

    /** Throws if a boundary load acts on no free component. */
    explicit WeakForm(const Form<dim> &form);

    /**
     * The form -div(a C grad u) + c u = f without conditions and with C = 0.
     * The data are a and then c.
     */
    WeakForm(unsigned int         n_components,
             const Function<dim> *a,
             const Function<dim> *c,
             const Function<dim> *f);

    explicit WeakForm(const DiffusionEquation<dim> &equation);

    /**
     * Throws unless the loads and conditions have the form's number of
     * components.
     */
    void
    require_components() const;

    /**
     * Throws if there are nonlinear terms. `what` is the subject of the
     * message.
     */
    const WeakForm &
    require_linear(const char *what) const
    {
      AssertThrow(
        nonlinear_terms.empty(),
        ExcInvalidInput(what,
                        " needs a linear form, but this one has nonlinear "
                        "terms. Use solve() or a TimeStepper."));
      return *this;
    }

    const Condition &
    condition(const types::boundary_id id) const
    {
      const auto named = conditions.find(id);
      return named == conditions.end() ? otherwise : named->second;
    }

    /**
     * The condition that says whether a component is fixed on a boundary id,
     * and how.
     */
    const Condition &
    condition(const types::boundary_id id, const unsigned int component) const
    {
      return (condition(id).given >> component) % 2 != 0 ? condition(id) :
                                                           otherwise;
    }

    /**
     * The form with a multiple of the mass added to its terms, or alone in
     * their place.
     */
    WeakForm
    with_mass(double factor, bool is_alone = false) const;

    /** The form with a further constant diffusion in each component. */
    WeakForm
    with_diffusion(double coefficient) const;

    WeakForm
    with_weighted_rules() const
    {
      WeakForm result              = *this;
      result.allows_weighted_rules = true;
      return result;
    }

    /** The form with zero loads and boundary values. */
    WeakForm
    without_data() const
    {
      WeakForm result = *this;
      result.loads.clear();
      result.point_loads.clear();
      const auto clear = [](Condition &condition) {
        for (auto *datum :
             {&condition.values, &condition.flux, &condition.pressure})
          *datum = {nullptr, datum->name};
      };
      clear(result.otherwise);
      for (auto &entry : result.conditions)
        clear(entry.second);
      return result;
    }

    /** The form with only its linear terms that have no derivative. */
    WeakForm
    reaction_terms() const;

    /**
     * The Jacobian of the nonlinear terms, added to the linear ones. It has one
     * more term and datum for each pair of Derivatives, which FormValues
     * evaluates. `sizes` has the typical size of the solution's Derivatives.
     */
    WeakForm
    linearised(std::vector<double> sizes) const;

    /** The position of a Derivative among all. */
    static unsigned int
    number_of(const Derivative &derivative)
    {
      return derivative.component * (dim + 1) + derivative.direction;
    }

    static Derivative
    derivative_with(const unsigned int number)
    {
      return {number / (dim + 1), number % (dim + 1)};
    }

    /** The number of data, including the entries of a Jacobian. */
    std::size_t
    n_data() const
    {
      return data.size() + typical_sizes.size() * typical_sizes.size();
    }

    /**
     * The mean factor of the squared first derivatives at a point, or one if
     * there are none.
     */
    double
    stiffness(const Point<dim> &point, types::material_id material) const;

    /**
     * Whether the first `dim` components are a displacement whose rotations
     * cause no flux.
     */
    bool
    ignores_rotations() const;

    /** Whether each term has its mirror image. */
    bool
    is_symmetric() const;

    /** Whether all loads are constants, and so cannot change in time. */
    bool
    has_constant_loads() const;

    /** Add the constant one to the data, and return its position. */
    unsigned int
    append_one();

    /** Note that the matrix depends on a function. */
    void
    add_dependency(const CheckedFunction<dim> &function);

    /**
     * The present times of the `dependencies`. When one changes, the matrix is
     * out of date.
     */
    std::vector<double>
    coefficient_times() const;

    unsigned int               n_components;
    std::vector<Datum<dim>>    data;
    std::vector<FormTerm>      terms;
    std::vector<FormTerm>      mass_terms;
    std::vector<NonlinearTerm> nonlinear_terms;
    /**
     * The typical size of each Derivative of the solution, which scales the
     * differences. It is empty unless the form is a Jacobian.
     */
    std::vector<double> typical_sizes;
    /** The loads in the domain. The right-hand side is their sum. */
    std::vector<Datum<dim>>                                  loads;
    std::vector<std::pair<Point<dim>, CheckedFunction<dim>>> point_loads;
    std::map<types::boundary_id, Condition>                  conditions;
    /** The condition on the boundary ids that `conditions` does not name. */
    Condition                           otherwise;
    std::optional<CheckedFunction<dim>> mean_value;
    /**
     * Whether smooth data may be integrated by LineRule::weighted(), which
     * leaves a symmetric form's matrix only nearly symmetric.
     */
    bool allows_weighted_rules = false;
    /**
     * Whether its operators serve only for a product or two, while the data and
     * the solution stay as they are. Then they need not be stored.
     */
    bool is_transient = false;
    /** Whether the solution is zero where the boundary has an attachment. */
    bool fixes_attached_boundary = false;

    /** The name and the materials of each field that was given by material. */
    std::vector<std::pair<const char *, std::set<types::material_id>>>
                                       material_lists;
    std::vector<const Function<dim> *> dependencies;
    /** The functions and names that nobody else keeps alive. */
    std::vector<std::shared_ptr<const void>> owned;
  };
} // namespace dealii::Wavelets::internal

#endif
