#include "app/expressions.h"
#include "base/expression_function.h"
#include "mortar/coupling_state.h"
#include "space/wavelet_grid.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    Parameter
    in_material(const Parameter &expression, const types::material_id id)
    {
      return substitute(expression, "material", std::to_string(id));
    }

    /** A function for each material. */
    template <int dim>
    class PiecewiseFunction : public CompleteFunction<dim>
    {
    public:
      using Pieces =
        std::map<types::material_id, std::shared_ptr<const Function<dim>>>;

      PiecewiseFunction(const Parameter                          &expression,
                        Pieces                                    pieces,
                        std::shared_ptr<const CouplingState<dim>> state)
        : CompleteFunction<dim>(pieces.begin()->second->n_components)
        , expression(expression)
        , pieces(std::move(pieces))
        , state(std::move(state))
      {}

      double
      value(const Point<dim>  &point,
            const unsigned int component = 0) const override
      {
        return piece_at(point).value(point, component);
      }

      Tensor<1, dim>
      gradient(const Point<dim>  &point,
               const unsigned int component = 0) const override
      {
        return piece_at(point).gradient(point, component);
      }

    private:
      const Function<dim> &
      piece_at(const Point<dim> &point) const
      {
        AssertThrow(!state->subdomains.empty(),
                    expression.invalid(
                      "Without a mesh or box there is no material."));
        const Parts<dim> &parts = state->get_distribution().parts;
        for (const bool extrapolates : {false, true})
          for (unsigned int s = 0; s < parts.size(); ++s)
            if (const Space<dim> *space = state->subdomains[s].space)
              {
                if (locate(*space, point))
                  return *pieces.at(space->get_additional_data().material_id);
              }
            else if (parts[s])
              if (const auto shapes = parts[s]->shapes_at(
                    point, false, {std::nullopt, extrapolates});
                  !shapes.empty())
                return *pieces.at(shapes[0].material_id);
        throw expression.invalid(
          "The material at " + describe(point) +
          " is not known to the process that needs it. Tell the parts apart by "
          "their coordinates or boundary ids.");
      }

      const Parameter                                 expression;
      const Pieces                                    pieces;
      const std::shared_ptr<const CouplingState<dim>> state;
    };
  } // namespace

  template <int dim>
  Expressions<dim>::Expressions(std::shared_ptr<const CouplingState<dim>> state)
    : materials(state->subdomains.empty() ?
                  std::set<types::material_id>{0} :
                  state->get_distribution().material_ids())
    , state(std::move(state))
  {}

  template <int dim>
  std::shared_ptr<const Function<dim>>
  Expressions<dim>::parse(const Parameter &expression, const unsigned int n)
  {
    AssertThrow(!mentions(expression, "u"),
                expression.invalid(
                  "This entry cannot depend on the solution u. Only the "
                  "coefficients and the right-hand side of diffusion can."));
    if (mentions(expression, "t"))
      return functions_of_time.emplace_back(
        expression.as_vector_function<dim>(n));
    if (n > 1 || expression.text().empty())
      return expression.as_vector_function<dim>(n);
    return expression.as_function<dim>();
  }

  template <int dim>
  Field<dim>
  Expressions<dim>::field(const Parameter &expression, const unsigned int n)
  {
    if (!mentions(expression, "material"))
      return Field<dim>(parse(expression, n));
    std::map<types::material_id, Field<dim>> fields;
    for (const types::material_id id : materials)
      fields.emplace(id, Field<dim>(parse(in_material(expression, id), n)));
    return by_material(fields);
  }

  template <int dim>
  std::shared_ptr<const Function<dim>>
  Expressions<dim>::function(const Parameter &expression, const unsigned int n)
  {
    if (!mentions(expression, "material"))
      return parse(expression, n);
    typename PiecewiseFunction<dim>::Pieces pieces;
    for (const types::material_id id : materials)
      pieces[id] = parse(in_material(expression, id), n);
    return std::make_shared<PiecewiseFunction<dim>>(expression, pieces, state);
  }

  template <int dim>
  auto
  Expressions<dim>::nonlinear(const Parameter &expression, const unsigned int n)
    -> std::function<double(const State &, unsigned int)>
  {
    std::map<types::material_id, std::shared_ptr<const ExpressionFunction<dim>>>
      pieces;
    for (const types::material_id id : materials)
      {
        // FunctionParser judges the text, but has no room for another variable.
        const Parameter own       = in_material(expression, id);
        const Parameter without_u = substitute(own, "u", "x");
        without_u.as_vector_function<dim>(n);

        std::vector<std::string> texts;
        for (const Parameter &component : own.split(';', n, "components"))
          texts.push_back(component.text());
        const auto parsed = ExpressionFunction<dim>::parse(texts);
        AssertThrow(parsed,
                    expression.invalid(
                      "With u, an expression must be shorter, or use only "
                      "common functions such as exp, sqrt, tanh, max and if."));
        if (mentions(own, "t"))
          functions_of_time.push_back(parsed);
        pieces[id] =
          std::static_pointer_cast<const ExpressionFunction<dim>>(parsed);
      }
    return [pieces](const State &u, const unsigned int component) {
      const ExpressionFunction<dim> &piece     = *pieces.at(u.material_id);
      Expression::Arguments          arguments = piece.arguments(u.point);
      arguments.back()                         = u.values[0];
      return piece.components[component].value(arguments);
    };
  }

  template class Expressions<2>;
  template class Expressions<3>;
} // namespace dealii::Wavelets::internal
