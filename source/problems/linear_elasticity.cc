#include <dealii_wavelets/problems/linear_elasticity.h>

#include <deal.II/dofs/dof_accessor.h>

#include "base/checks.h"
#include "forms/von_mises.h"
#include "mortar/coupled_function.h"

namespace dealii::Wavelets
{
  namespace
  {
    template <int dim>
    SymmetricTensor<4, dim>
    tensor_of(const Material &material)
    {
      if constexpr (dim == 2)
        return material.elasticity_tensor();
      else
        return material.solid_elasticity_tensor();
    }
  } // namespace

  template <int dim>
  LinearElasticity<dim>::LinearElasticity(const Material   &material,
                                          const Field<dim> &coefficient)
    : materials{{std::nullopt, material}}
    , coefficient(coefficient.positive("Coefficient"))
  {
    tensor_of<dim>(material);
  }

  template <int dim>
  LinearElasticity<dim>::LinearElasticity(
    const std::map<types::material_id, Material> &materials)
    : materials(materials.begin(), materials.end())
    , coefficient(1.)
  {
    make_form();
  }

  template <int dim>
  Form<dim>
  LinearElasticity<dim>::make_form(const unsigned int n_components) const
  {
    // The weak form is the sum of C_ijkl d_j v_i d_l u_k.
    Form<dim> form(n_components);
    for (unsigned int index = 0; index < dim * dim * dim * dim; ++index)
      {
        const TableIndices<4> ijkl =
          Tensor<4, dim>::unrolled_to_component_indices(index);
        const Derivative test  = form.derivative(ijkl[0], ijkl[1]);
        const Derivative trial = form.derivative(ijkl[2], ijkl[3]);
        std::map<types::material_id, Field<dim>> moduli;
        for (const auto &[id, material] : materials)
          if (id)
            moduli.emplace(*id, tensor_of<dim>(material)(ijkl));
          else
            form.add_term(test,
                          trial,
                          coefficient,
                          tensor_of<dim>(material)(ijkl));
        if (materials.count(std::nullopt) == 0)
          form.add_term(test, trial, by_material(moduli));
      }
    return form;
  }

  template <int dim>
  const Material &
  LinearElasticity<dim>::material_of(const types::material_id id) const
  {
    const auto entry =
      materials.begin()->first ? materials.find(id) : materials.begin();
    AssertThrow(entry != materials.end(),
                ExcInvalidInput("There is no Material for the id ",
                                id,
                                ". Add one."));
    return entry->second;
  }

  template <int dim>
  SymmetricTensor<2, dim>
  LinearElasticity<dim>::stress_from(const Tensor<2, dim>    &gradient,
                                     const Point<dim>        &point,
                                     const types::material_id id) const
  {
    return coefficient.value(point, id) *
           (tensor_of<dim>(material_of(id)) * symmetrize(gradient));
  }

  template <int dim>
  SymmetricTensor<2, dim>
  LinearElasticity<dim>::stress(const SolutionFunction<dim> &displacement,
                                const Point<dim>            &point) const
  {
    internal::require_component(dim - 1, displacement.n_components);
    return stress(
      internal::CoupledFunction<dim>::of(displacement).state_at(point, true));
  }

  template <int dim>
  SymmetricTensor<2, dim>
  LinearElasticity<dim>::stress(
    const typename Form<dim>::State &displacement) const
  {
    Tensor<2, dim> gradient;
    for (unsigned int c = 0; c < dim; ++c)
      gradient[c] = displacement.gradients.at(c);
    return stress_from(gradient, displacement.point, displacement.material_id);
  }

  template <int dim>
  void
  LinearElasticity<dim>::evaluate_vector_field(
    const DataPostprocessorInputs::Vector<dim> &inputs,
    std::vector<Vector<double>>                &outputs) const
  {
    const types::material_id id =
      inputs.template get_cell<dim>()->material_id();
    for (std::size_t q = 0; q < outputs.size(); ++q)
      {
        Tensor<2, dim> gradient;
        for (unsigned int c = 0; c < dim; ++c)
          gradient[c] = inputs.solution_gradients[q].at(c);
        const SymmetricTensor<2, dim> sigma =
          stress_from(gradient, inputs.evaluation_points[q], id);
        for (unsigned int k = 0; k < sigma.n_independent_components; ++k)
          outputs[q][k] = sigma.access_raw_entry(k);
        outputs[q][sigma.n_independent_components] =
          internal::von_mises(sigma, material_of(id));
      }
  }

  template <int dim>
  std::vector<std::string>
  LinearElasticity<dim>::get_names() const
  {
    if (dim == 2)
      return {"stress_xx", "stress_yy", "stress_xy", "von_mises"};
    return {"stress_xx",
            "stress_yy",
            "stress_zz",
            "stress_xy",
            "stress_xz",
            "stress_yz",
            "von_mises"};
  }

  template <int dim>
  UpdateFlags
  LinearElasticity<dim>::get_needed_update_flags() const
  {
    return update_gradients | update_quadrature_points;
  }

  template class LinearElasticity<2>;
  template class LinearElasticity<3>;
} // namespace dealii::Wavelets
