#include "base/checks.h"
#include "forms/definite.h"
#include "forms/weak_form.h"

namespace dealii::Wavelets
{
  using namespace internal;

  /** Changes a copy of a form's description, which replaces it in commit(). */
  template <int dim>
  class Form<dim>::Editor
  {
  public:
    using Range = typename CheckedFunction<dim>::Range;

    explicit Editor(Form &form, const ComponentMask &mask = ComponentMask())
      : form(form)
      , weak(*form.description)
    {
      require_mask(mask, weak.n_components);
      for (unsigned int c = 0; c < weak.n_components; ++c)
        if (mask[c])
          selected.push_back(c);
      AssertThrow(!selected.empty(),
                  ExcInvalidInput("The component mask selects nothing. Select "
                                  "at least one component."));
    }

    void
    commit()
    {
      form.description = std::make_shared<WeakForm<dim>>(std::move(weak));
    }

    /** Keep a field alive, and return one datum for each of its materials. */
    std::vector<Datum<dim>>
    take(const Field<dim> &field, const char *name, Range range = Range::finite)
    {
      if (field.name)
        {
          weak.owned.push_back(field.name);
          name  = field.name->c_str();
          range = Range::positive;
        }
      std::vector<Datum<dim>>      data;
      std::set<types::material_id> materials;
      for (const auto &[material, function] : field.functions)
        {
          weak.owned.push_back(function);
          data.push_back({{function.get(), name, range}, 0, material});
          if (material)
            materials.insert(*material);
        }
      if (!materials.empty())
        weak.material_lists.emplace_back(name, materials);
      return data;
    }

    /**
     * Keep a field alive that must not depend on the material, and return its
     * function.
     */
    CheckedFunction<dim>
    take_whole(const Field<dim> &field,
               const char       *name,
               const Range       range = Range::finite)
    {
      const Datum<dim> datum = take(field, name, range)[0];
      AssertThrow(
        !datum.material,
        ExcInvalidInput("'",
                        name,
                        "' cannot be given by material. Use a function of the "
                        "point, or different boundary ids."));
      return datum.function;
    }

    /**
     * Append a term with its datum. Constants go into the term's factor, so
     * that their zeros and symmetries can be seen without evaluating anything.
     */
    void
    add_term(FormTerm term, Datum<dim> datum, std::vector<FormTerm> &terms)
    {
      if (datum.function.constant_value())
        {
          term.factor *= datum.function(Point<dim>(), datum.component);
          datum = {{nullptr, "One", Range::finite, 1.}, 0, datum.material};
        }
      if (term.factor == 0)
        return;
      const auto key = [](const Datum<dim> &d) {
        return std::tuple(d.function.function,
                          d.function.range,
                          d.function.default_value,
                          d.component,
                          d.material);
      };
      term.datum = std::find_if(weak.data.begin(),
                                weak.data.end(),
                                [&](const Datum<dim> &other) {
                                  return key(other) == key(datum);
                                }) -
                   weak.data.begin();
      if (term.datum == weak.data.size())
        {
          weak.data.push_back(datum);
          weak.add_dependency(datum.function);
        }
      terms.push_back(term);
    }

    /**
     * Append one term for each selected component, which couples it to itself.
     */
    void
    add_diagonal_terms(const unsigned int     test,
                       const unsigned int     trial,
                       Datum<dim>             datum,
                       const unsigned int     entry,
                       std::vector<FormTerm> &terms)
    {
      datum.component = entry;
      for (const unsigned int c : selected)
        add_term({{c, test}, {c, trial}, 0}, datum, terms);
    }

    /**
     * Add a function's components to the selected ones of `sum`. If it
     * `repeats`, it has one that serves for all.
     */
    void
    add_to(CheckedFunction<dim>       &sum,
           const CheckedFunction<dim> &part,
           const bool                  repeats = false)
    {
      const unsigned int n       = weak.n_components;
      const unsigned int n_given = part.function->n_components;
      if (n_given == 1 && part.is_zero())
        return;
      if (repeats || n_given != selected.size())
        part.require_components(repeats ? 1 : n);
      if (sum.function == nullptr && n_given == n && selected.size() == n)
        {
          sum = part;
          return;
        }
      std::vector<std::optional<unsigned int>> sources(n);
      for (unsigned int k = 0; k < selected.size(); ++k)
        sources[selected[k]] = repeats ? 0 : n_given == n ? selected[k] : k;
      const Field<dim> field(
        n, [sum, part, sources](const Point<dim> &point, const unsigned int c) {
          return sum(point, c) + (sources[c] ? part(point, *sources[c]) : 0);
        });
      sum = take_whole(field, part.name);
    }

    /**
     * The condition on a boundary id, for which the selected components are now
     * taken as given.
     */
    typename WeakForm<dim>::Condition &
    condition(const types::boundary_id id)
    {
      auto &result = weak.conditions[id];
      result.given |= bits();
      return result;
    }

    void
    fix(typename WeakForm<dim>::Condition &condition, const Field<dim> &values)
    {
      AssertThrow((condition.fixed & bits()) == 0,
                  ExcInvalidInput(
                    "A component gets Dirichlet values twice on the same part "
                    "of the boundary. Give them once."));
      condition.fixed |= bits();
      add_to(condition.values, take_whole(values, "Dirichlet values"));
    }

    Form                     &form;
    WeakForm<dim>             weak;
    std::vector<unsigned int> selected;

  private:
    std::uint32_t
    bits() const
    {
      std::uint32_t result = 0;
      for (const unsigned int c : selected)
        result |= 1U << c;
      return result;
    }
  };

  namespace
  {
    /**
     * The first entry of a tensor, once it is found to be positive definite at
     * the point.
     */
    template <int dim>
    double
    first_entry_if_definite(const CheckedFunction<dim> &tensor,
                            const Point<dim>           &point)
    {
      Tensor<2, dim> value;
      for (unsigned int k = 0; k < dim * dim; ++k)
        value[k / dim][k % dim] = tensor(point, k);
      AssertThrow(is_positive_definite(value),
                  ExcInvalidInput("'",
                                  tensor.name,
                                  "' is the tensor ",
                                  value,
                                  " at ",
                                  describe(point),
                                  ". It must be positive definite there."));
      return value[0][0];
    }
  } // namespace

  template <int dim>
  Form<dim>::Form(const unsigned int n_components)
    : description(std::make_shared<WeakForm<dim>>(n_components))
  {
    AssertThrow(n_components >= 1 && n_components <= 32,
                ExcInvalidInput("A form cannot have ",
                                n_components,
                                " components. Give 1 to 32."));
  }

  template <int dim>
  Form<dim>::Form(const DiffusionEquation<dim> &equation)
    : description(std::make_shared<WeakForm<dim>>(equation))
  {}

  template <int dim>
  unsigned int
  Form<dim>::n_components() const
  {
    return description->n_components;
  }

  template <int dim>
  void
  Form<dim>::add_diffusion(const Field<dim> &a, const ComponentMask &mask)
  {
    Editor editor(*this, mask);
    for (Datum<dim> datum :
         editor.take(a, "Coefficient", Editor::Range::positive))
      if (CheckedFunction<dim> &function = datum.function;
          function.function->n_components == dim * dim)
        {
          function.range   = Editor::Range::finite;
          Datum<dim> first = datum;
          if (function.constant_value())
            first_entry_if_definite(function, Point<dim>());
          else
            first.function = editor.take_whole(
              [function](const Point<dim> &point) {
                return first_entry_if_definite(function, point);
              },
              function.name);
          for (unsigned int k = 0; k < dim * dim; ++k)
            editor.add_diagonal_terms(
              k / dim, k % dim, k == 0 ? first : datum, k, editor.weak.terms);
        }
      else
        {
          AssertThrow(function.function->n_components == 1,
                      ExcInvalidInput(
                        "'Coefficient' has ",
                        function.function->n_components,
                        " components. It must be a number, or a tensor with ",
                        dim * dim,
                        "."));
          for (unsigned int d = 0; d < dim; ++d)
            editor.add_diagonal_terms(d, d, datum, 0, editor.weak.terms);
        }
    editor.commit();
  }

  template <int dim>
  void
  Form<dim>::add_convection(const Field<dim> &b, const ComponentMask &mask)
  {
    Editor editor(*this, mask);
    for (const Datum<dim> &datum : editor.take(b, "Convection"))
      for (unsigned int d = 0; d < dim && !datum.function.is_zero(); ++d)
        {
          datum.function.require_components(dim);
          editor.add_diagonal_terms(dim, d, datum, d, editor.weak.terms);
        }
    editor.commit();
  }

  template <int dim>
  void
  Form<dim>::add_reaction(const Field<dim> &c, const ComponentMask &mask)
  {
    Editor editor(*this, mask);
    for (const Datum<dim> &datum : editor.take(c, "Reaction"))
      {
        datum.function.require_components(1);
        editor.add_diagonal_terms(dim, dim, datum, 0, editor.weak.terms);
      }
    editor.commit();
  }

  template <int dim>
  void
  Form<dim>::add_mass(const Field<dim> &m, const ComponentMask &mask)
  {
    Editor editor(*this, mask);
    for (const Datum<dim> &datum :
         editor.take(m, "Mass", Editor::Range::positive))
      {
        datum.function.require_components(1);
        editor.add_diagonal_terms(dim, dim, datum, 0, editor.weak.mass_terms);
      }
    editor.commit();
  }

  template <int dim>
  void
  Form<dim>::add_load(const Field<dim> &f, const ComponentMask &mask)
  {
    Editor editor(*this, mask);
    for (const Datum<dim> &datum : editor.take(f, "Right hand side"))
      editor.add_to(editor.weak.loads
                      .emplace_back(Datum<dim>{{nullptr, "Right hand side"},
                                               0,
                                               datum.material})
                      .function,
                    datum.function);
    editor.commit();
  }

  template <int dim>
  void
  Form<dim>::add_point_load(const Point<dim>    &point,
                            const Field<dim>    &f,
                            const ComponentMask &mask)
  {
    Editor editor(*this, mask);
    editor.add_to(editor.weak.point_loads
                    .emplace_back(point,
                                  CheckedFunction<dim>{nullptr, "Point load"})
                    .second,
                  editor.take_whole(f, "Point load"));
    editor.commit();
  }

  template <int dim>
  void
  Form<dim>::add_term(const Derivative &test,
                      const Derivative &trial,
                      const Field<dim> &field,
                      const double      factor)
  {
    require_component(std::max(test.component, trial.component),
                      n_components());
    AssertThrow(std::max(test.direction, trial.direction) <= dim,
                ExcInvalidInput("A term has a derivative in a direction that "
                                "does not exist. They are numbered from 0 to ",
                                dim - 1,
                                "."));
    AssertThrow(std::isfinite(factor),
                ExcInvalidInput("A term has the factor ",
                                factor,
                                ". Give a finite number."));
    Editor editor(*this);
    for (const Datum<dim> &datum : editor.take(field, "The field of a term"))
      {
        datum.function.require_components(1);
        editor.add_term({test, trial, 0, factor}, datum, editor.weak.terms);
      }
    editor.commit();
  }

  template <int dim>
  void
  Form<dim>::set_dirichlet(const types::boundary_id boundary_id,
                           const Field<dim>        &values,
                           const ComponentMask     &mask)
  {
    Editor editor(*this, mask);
    editor.fix(editor.condition(boundary_id), values);
    editor.commit();
  }

  template <int dim>
  void
  Form<dim>::set_dirichlet_elsewhere(const Field<dim>    &values,
                                     const ComponentMask &mask)
  {
    Editor editor(*this, mask);
    editor.fix(editor.weak.otherwise, values);
    editor.commit();
  }

  template <int dim>
  void
  Form<dim>::add_boundary_load(const types::boundary_id boundary_id,
                               const Field<dim>        &g,
                               const ComponentMask     &mask)
  {
    Editor editor(*this, mask);
    editor.add_to(editor.condition(boundary_id).flux,
                  editor.take_whole(g,
                                    n_components() == 1 ? "Flux" : "Traction"));
    editor.commit();
  }

  template <int dim>
  void
  Form<dim>::add_robin(const types::boundary_id boundary_id,
                       const Field<dim>        &r,
                       const ComponentMask     &mask)
  {
    Editor     editor(*this, mask);
    const auto function =
      editor.take_whole(r, "Robin coefficient", Editor::Range::not_negative);
    editor.add_to(editor.condition(boundary_id).robin, function, true);
    editor.weak.add_dependency(function);
    editor.commit();
  }

  template <int dim>
  void
  Form<dim>::add_pressure(const types::boundary_id boundary_id,
                          const Field<dim>        &p)
  {
    AssertThrow(n_components() >= dim,
                ExcInvalidInput("A pressure acts on ",
                                dim,
                                " components, but the form has ",
                                n_components(),
                                ". Use add_boundary_load()."));
    Editor editor(*this);
    editor.selected.resize(dim);
    CheckedFunction<dim> &sum  = editor.condition(boundary_id).pressure;
    const auto            part = editor.take_whole(p, "Pressure");
    part.require_components(1);
    sum = editor.take_whole(
      [sum, part](const Point<dim> &point) { return sum(point) + part(point); },
      "Pressure");
    editor.commit();
  }

  template <int dim>
  void
  Form<dim>::set_mean_value(const Field<dim> &mean)
  {
    Editor editor(*this);
    editor.add_to(editor.weak.mean_value.emplace(
                    CheckedFunction<dim>{nullptr, "Mean value"}),
                  editor.take_whole(mean, "Mean value"));
    editor.commit();
  }

  template <int dim>
  void
  Form<dim>::add_nonlinear_flux(const ScalarTerm<Tensor<1, dim>> &flux)
  {
    AssertThrow(n_components() == 1 && flux,
                ExcInvalidInput(
                  "add_nonlinear_flux() needs a function and a scalar form. "
                  "For a system, use add_nonlinear_term()."));
    add_nonlinear_term([flux](const State &u, Response &response) {
      response.fluxes[0] = flux(u.point, u.values[0], u.gradients[0]);
    });
  }

  template <int dim>
  void
  Form<dim>::add_nonlinear_source(const ScalarTerm<double> &source)
  {
    AssertThrow(n_components() == 1 && source,
                ExcInvalidInput(
                  "add_nonlinear_source() needs a function and a scalar form. "
                  "For a system, use add_nonlinear_term()."));
    add_nonlinear_term([source](const State &u, Response &response) {
      response.sources[0] = source(u.point, u.values[0], u.gradients[0]);
    });
  }

  template <int dim>
  void
  Form<dim>::add_nonlinear_term(
    const std::function<void(const State &, Response &)>                &term,
    const std::function<void(const State &, const State &, Response &)> &change)
  {
    AssertThrow(term,
                ExcInvalidInput("A nonlinear term is empty. Give a function."));
    Editor editor(*this);
    editor.weak.nonlinear_terms.push_back({term, change});
    editor.commit();
  }

  template class Form<2>;
  template class Form<3>;
} // namespace dealii::Wavelets
