#include <dealii_wavelets/base/exceptions.h>
#include <dealii_wavelets/forms/field.h>

#include "base/callable_function.h"

namespace dealii::Wavelets
{
  namespace
  {
    template <int rank, int dim>
    std::shared_ptr<const Function<dim>>
    constant_tensor(const Tensor<rank, dim> &tensor)
    {
      std::vector<double> entries(tensor.n_independent_components);
      for (unsigned int k = 0; k < entries.size(); ++k)
        entries[k] = tensor[tensor.unrolled_to_component_indices(k)];
      return std::make_shared<Functions::ConstantFunction<dim>>(entries);
    }
  } // namespace

  template <int dim>
  Field<dim>::Field(const double value)
    : Field(std::make_shared<Functions::ConstantFunction<dim>>(value))
  {}

  template <int dim>
  Field<dim>::Field(const Tensor<1, dim> &value)
    : Field(constant_tensor(value))
  {}

  template <int dim>
  Field<dim>::Field(const Tensor<2, dim> &value)
    : Field(constant_tensor(value))
  {}

  template <int dim>
  Field<dim>::Field(const SymmetricTensor<2, dim> &value)
    : Field(Tensor<2, dim>(value))
  {}

  template <int dim>
  Field<dim>::Field(const Function<dim> &function)
    : Field(
        std::shared_ptr<const Function<dim>>(&function, [](const auto *) {}))
  {}

  template <int dim>
  Field<dim>::Field(std::shared_ptr<const Function<dim>> function)
  {
    AssertThrow(function,
                ExcInvalidInput(
                  "A field's function is null. Give one, or a constant."));
    functions[std::nullopt] = std::move(function);
  }

  template <int dim>
  Field<dim>::Field(
    const unsigned int                                      n_components,
    std::function<double(const Point<dim> &, unsigned int)> evaluate)
    : Field(
        std::make_shared<internal::CallableFunction<dim>>(n_components,
                                                          std::move(evaluate)))
  {}

  template <int dim>
  Field<dim>
  Field<dim>::positive(const std::string &new_name) const
  {
    Field result = *this;
    result.name  = std::make_shared<std::string>(new_name);
    return result;
  }

  template <int dim>
  double
  Field<dim>::value(const Point<dim>        &point,
                    const types::material_id material_id,
                    const unsigned int       component) const
  {
    const auto entry = functions.begin()->first ? functions.find(material_id) :
                                                  functions.begin();
    AssertThrow(entry != functions.end(),
                ExcInvalidInput("A field has no value for the material ",
                                material_id,
                                ". Add it to by_material()."));
    return entry->second->value(point, component);
  }

  template <int dim>
  Field<dim>
  by_material(const std::map<types::material_id, Field<dim>> &fields)
  {
    AssertThrow(
      !fields.empty(),
      ExcInvalidInput(
        "by_material() has an empty list. Give a value for each material."));
    Field<dim> result;
    for (const auto &[id, field] : fields)
      {
        AssertThrow(
          field.functions.count(std::nullopt) > 0,
          ExcInvalidInput("The value for the material ",
                          id,
                          " is a list of materials itself. Give one list."));
        result.functions[id] = field.functions.at(std::nullopt);
      }
    return result;
  }

  template class Field<2>;
  template class Field<3>;
  template Field<2>
  by_material(const std::map<types::material_id, Field<2>> &);
  template Field<3>
  by_material(const std::map<types::material_id, Field<3>> &);
} // namespace dealii::Wavelets
