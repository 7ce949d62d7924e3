#include "app/equation_entries.h"
#include "forms/definite.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * The flux a(u) grad u. Where a is not positive, it is not a number, so
     * that the line search of Newton's method stays away from there.
     */
    template <int dim>
    void
    add_nonlinear_diffusion(
      const std::function<double(const typename Form<dim>::State &,
                                 unsigned int)> &a,
      const bool                                 is_tensor,
      Form<dim>                                 &form)
    {
      form.add_nonlinear_term([a, is_tensor](const auto &u, auto &response) {
        Tensor<2, dim> tensor;
        for (unsigned int k = 0; k < dim * dim; ++k)
          tensor[k / dim][k % dim] = is_tensor || k == 0 ? a(u, k) :
                                     k % (dim + 1) == 0  ? tensor[0][0] :
                                                           0;
        response.fluxes[0] = tensor * u.gradients[0];
        if (!is_positive_definite(tensor))
          response.fluxes[0][0] = NAN;
      });
    }
  } // namespace

  EquationEntries::EquationEntries(Program &program)
    : notes(program)
    , equation(program,
               "Problem/Equation",
               "diffusion",
               "'diffusion', which is -div(a grad u) + b . grad u + c u = f, "
               "or 'elasticity', which is -div(a stress) + c u = f.")
    , coefficient(program,
                  "Problem/Coefficient",
                  "1",
                  "a > 0, or for diffusion a tensor by rows, with ';' between "
                  "its entries. Expressions may use x, y, z, t, material and "
                  "pi; in diffusion, a, b, c and f may also use u.")
    , convection(program,
                 "Problem/Convection",
                 "0",
                 "b, with ';' between its components.")
    , reaction(program,
               "Problem/Reaction",
               "0",
               "c, of either sign. With waves it may be 'real; imaginary'.")
    , right_hand_side(program, "Problem/Right hand side", "0", "f.")
    , dirichlet_values(
        program,
        "Problem/Dirichlet values",
        "automatic",
        "u on the boundary, wherever no other condition is given. 'automatic' "
        "is 0 for diffusion, and leaves an elastic body free.")
    , mean_value(program,
                 "Problem/Mean value",
                 "",
                 "The mean of a solution that nothing else fixes.")
    , initial_values(program,
                     "Problem/Initial values",
                     "0",
                     "u at time zero, or the start of Newton's method.")
    , exact_solution(program,
                     "Problem/Exact solution",
                     "",
                     "Used for the error norms only.")
    , fluxes(program)
    , elastic(program)
  {}

  bool
  EquationEntries::is_elastic() const
  {
    return equation.as_choice({"diffusion", "elasticity"}) == 1;
  }

  bool
  EquationEntries::is_nonlinear() const
  {
    return mentions(coefficient, "u") || mentions(convection, "u") ||
           mentions(reaction, "u") || mentions(right_hand_side, "u");
  }

  std::set<types::boundary_id>
  EquationEntries::named_ids(const unsigned int dimension) const
  {
    std::set<types::boundary_id> ids;
    const auto                   add = [&](const auto &by_id) {
      for (const auto &entry : by_id)
        ids.insert(entry.first);
    };
    add(fluxes.get_values());
    add(elastic.get_supports(dimension));
    add(elastic.get_tractions());
    add(elastic.get_pressures());
    return ids;
  }

  template <int dim>
  ProblemData<dim>
  EquationEntries::make_diffusion(Expressions<dim>  &expressions,
                                  const unsigned int n) const
  {
    for (const Parameter *entry : {&elastic.support_ids,
                                   &elastic.traction_ids,
                                   &elastic.pressure_ids,
                                   &elastic.point_loads})
      AssertThrow(entry->text().empty(),
                  entry->invalid(
                    "This is for elasticity. Set 'Problem/Equation' to "
                    "'elasticity', or leave the line out."));
    notes.ignore({"Material/Model",
                  "Material/Young modulus",
                  "Material/Poisson ratio",
                  "Supports/Components"},
                 "the equation is diffusion");
    AssertThrow(!dirichlet_values.text().empty(),
                dirichlet_values.invalid(
                  "Give an expression, or leave the line out for zero."));

    Form<dim>         form(n);
    const std::size_t n_entries = coefficient.split(';').size();
    AssertThrow(n_entries <= 1 || n_entries == dim * dim,
                coefficient.invalid(sentence(
                  "Give one expression, or the ",
                  dim * dim,
                  " entries of a tensor by rows, with ';' between them.")));
    if (mentions(coefficient, "u"))
      add_nonlinear_diffusion<dim>(
        expressions.nonlinear(coefficient, n_entries), n_entries > 1, form);
    else
      form.add_diffusion(
        n_entries == 0 ? 1. : expressions.field(coefficient, n_entries));

    if (mentions(convection, "u"))
      form.add_nonlinear_term(
        [b = expressions.nonlinear(convection, dim)](const auto &u,
                                                     auto       &response) {
          for (unsigned int d = 0; d < dim; ++d)
            response.sources[0] -= b(u, d) * u.gradients[0][d];
        });
    else if (!convection.text().empty())
      form.add_convection(expressions.field(convection, dim));

    if (mentions(reaction, "u"))
      form.add_nonlinear_term(
        [c = expressions.nonlinear(reaction, 1)](const auto &u,
                                                 auto       &response) {
          response.sources[0] = -c(u, 0) * u.values[0];
        });
    else if (const auto parts = reaction.split(';');
             n == 2 && parts.size() == 2)
      {
        form.add_reaction(expressions.field(parts[0], 1));
        const Field<dim> imaginary = expressions.field(parts[1], 1);
        form.add_term(form.value(0), form.value(1), imaginary, -1);
        form.add_term(form.value(1), form.value(0), imaginary);
      }
    else if (!reaction.text().empty())
      form.add_reaction(expressions.field(reaction, 1));

    if (mentions(right_hand_side, "u"))
      form.add_nonlinear_term(
        [f = expressions.nonlinear(right_hand_side, 1)](const auto &u,
                                                        auto       &response) {
          response.sources[0] = f(u, 0);
        });
    else if (!right_hand_side.text().empty())
      form.add_load(expressions.field(right_hand_side, n));

    const auto on_boundary = [&](const Parameter   &values,
                                 const unsigned int n_parts) {
      return values.text().empty() ?
               0. :
               Field<dim>(expressions.function(values, n_parts));
    };
    const Field<dim> elsewhere = dirichlet_values.text() == "automatic" ?
                                   0. :
                                   on_boundary(dirichlet_values, n);
    form.set_dirichlet_elsewhere(elsewhere);
    for (const auto &[id, values] : fluxes.get_values())
      form.add_boundary_load(id, on_boundary(values, n));
    for (const auto &[id, weight] : fluxes.get_robin_coefficients())
      form.add_robin(id, on_boundary(weight, 1));
    return {form, std::nullopt, elsewhere};
  }

  template <int dim>
  ProblemData<dim>
  EquationEntries::make_elasticity(Expressions<dim> &expressions) const
  {
    for (const Parameter *entry : {&fluxes.neumann_ids, &fluxes.robin_ids})
      AssertThrow(
        entry->text().empty(),
        entry->invalid(
          "This is for diffusion. Elasticity takes 'Supports' and 'Loads'."));
    AssertThrow(convection.text().empty() || convection.text() == "0",
                convection.invalid(
                  "Elasticity has no convection. Leave the line out."));
    if (dim == 3)
      notes.ignore({"Material/Model"}, "the body is a solid");

    const LinearElasticity<dim> elasticity = [&] {
      if (!mentions(elastic.youngs_modulus, "material") &&
          !mentions(elastic.poissons_ratio, "material"))
        return LinearElasticity<dim>(elastic.get_material(dim),
                                     expressions.field(coefficient, 1));
      AssertThrow(coefficient.text() == "1",
                  coefficient.invalid("The 'Material' depends on the material "
                                      "id already. Use only one of the two."));
      std::map<types::material_id, Material> materials;
      for (const types::material_id id : expressions.materials)
        materials[id] = elastic.get_material(dim, id);
      return LinearElasticity<dim>(materials);
    }();

    Form<dim> form = elasticity.make_form();
    form.add_reaction(expressions.field(reaction, 1));
    form.add_load(expressions.field(right_hand_side, dim));
    const auto on_boundary = [&](const Parameter   &values,
                                 const unsigned int n) {
      return Field<dim>(expressions.function(values, n));
    };
    if (!dirichlet_values.text().empty() &&
        dirichlet_values.text() != "automatic")
      form.set_dirichlet_elsewhere(on_boundary(dirichlet_values, dim));
    for (const auto &[id, support] : elastic.get_supports(dim))
      {
        form.set_dirichlet(id, on_boundary(support.second, dim), support.first);
        // The other components are free, whatever holds elsewhere.
        form.add_boundary_load(id, 0.);
      }
    for (const auto &[id, traction] : elastic.get_tractions())
      form.add_boundary_load(id, on_boundary(traction, dim));
    for (const auto &[id, pressure] : elastic.get_pressures())
      form.add_pressure(id, on_boundary(pressure, 1));
    for (const auto &[point, force] : elastic.get_point_loads<dim>())
      form.add_point_load(point, force);
    return {form, elasticity};
  }

  template <int dim>
  ProblemData<dim>
  EquationEntries::make_data(Expressions<dim> &expressions,
                             const bool        is_complex) const
  {
    ProblemData<dim>   data = is_elastic() ?
                                make_elasticity(expressions) :
                                make_diffusion(expressions, is_complex ? 2 : 1);
    const unsigned int n    = data.form.n_components();
    if (!mean_value.text().empty())
      {
        std::vector<double> means;
        for (const Parameter &mean : mean_value.split(';', n, "components"))
          means.push_back(mean.as_number());
        data.form.set_mean_value(Field<dim>(
          std::make_shared<Functions::ConstantFunction<dim>>(means)));
      }
    data.initial_values = expressions.function(initial_values, n);
    if (!exact_solution.text().empty())
      data.exact_solution = expressions.function(exact_solution, n);

    return data;
  }

  template ProblemData<2>
  EquationEntries::make_data(Expressions<2> &, bool) const;
  template ProblemData<3>
  EquationEntries::make_data(Expressions<3> &, bool) const;
} // namespace dealii::Wavelets::internal
