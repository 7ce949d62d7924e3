#ifndef dealii_wavelets_forms_weak_form_h
#define dealii_wavelets_forms_weak_form_h

#include <dealii_wavelets/operators/diffusion_equation.h>

#include <memory>

#include "base/checked_function.h"

namespace dealii::Wavelets::internal
{
  /** The derivative of one component in a direction. The direction `dim` stands
   * for the value itself. */
  struct Derivative
  {
    bool
    operator==(const Derivative &other) const
    {
      return component == other.component && direction == other.direction;
    }

    unsigned int component;
    unsigned int direction;
  };

  /** One term of a bilinear form: factor * datum * (test derivative of v) *
   * (trial derivative of u). */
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

    CheckedFunction<dim> function;
    /** The function's component that a FormTerm takes. */
    unsigned int                      component = 0;
    std::optional<types::material_id> material  = std::nullopt;
  };

  /**
   * A linear second-order system with its boundary conditions, as all methods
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

      /** A bit for each component. */
      std::uint32_t        fixed = 0;
      CheckedFunction<dim> values{nullptr, "Dirichlet values"};
      CheckedFunction<dim> flux{nullptr, "Flux"};
      CheckedFunction<dim> pressure{nullptr, "Pressure"};
      CheckedFunction<dim> robin{nullptr,
                                 "Robin coefficient",
                                 CheckedFunction<dim>::not_negative};
    };

    /** The form -div(a C grad u) + c u = f without conditions and with C = 0.
     * The data are a and then c. */
    WeakForm(unsigned int         n_components,
             const Function<dim> *a,
             const Function<dim> *c,
             const Function<dim> *f);

    explicit WeakForm(const DiffusionEquation<dim> &equation);

    /** Throws unless the loads and conditions have the form's number of
     * components. */
    void
    require_components() const;

    const Condition &
    condition(const types::boundary_id id) const
    {
      const auto named = conditions.find(id);
      return named == conditions.end() ? otherwise : named->second;
    }

    /** The values of all data at a point. */
    void
    evaluate(const Point<dim>    &point,
             types::material_id   material,
             std::vector<double> &values) const;

    /** Whether each term has its mirror image. */
    bool
    is_symmetric() const;

    /** The times of the functions that the matrix depends on. When one changes,
     * the matrix is out of date. */
    std::vector<double>
    coefficient_times() const;

    unsigned int            n_components;
    std::vector<Datum<dim>> data;
    std::vector<FormTerm>   terms;
    /** The right-hand side is their sum. */
    std::vector<Datum<dim>>                 loads;
    std::map<types::boundary_id, Condition> conditions;
    /** For the boundary ids that `conditions` does not name. */
    Condition otherwise;
  };
} // namespace dealii::Wavelets::internal

#endif
