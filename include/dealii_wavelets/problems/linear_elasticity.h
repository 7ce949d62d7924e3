#ifndef dealii_wavelets_problems_linear_elasticity_h
#define dealii_wavelets_problems_linear_elasticity_h

#include <dealii_wavelets/forms/form.h>
#include <dealii_wavelets/forms/material.h>
#include <dealii_wavelets/problems/solution_function.h>

#include <deal.II/numerics/data_postprocessor.h>

namespace dealii::Wavelets
{
  /**
   * The equation \f$-\nabla\cdot\sigma = f\f$ with \f$\sigma =
   * \lambda\,\mathrm{tr}\,\varepsilon\,I + 2\mu\,\varepsilon\f$ and the strain
   * \f$\varepsilon = (\nabla u + \nabla u^T)/2\f$: plane stress, plane strain,
   * or a solid. It makes the Form, and turns a displacement into stresses.
   *
   * @code
   * const Wavelets::LinearElasticity<2> steel(Wavelets::Material{210e9, 0.3});
   * Wavelets::Form<2> form = steel.make_form();
   * form.set_dirichlet(1, 0.);
   * form.add_boundary_load(2, Tensor<1, 2>({0., -1e6}));
   * const auto result = Wavelets::solve(coupling, form);
   *
   * Wavelets::DataOut<2> out(coupling);
   * out.add_data_vector(result.coefficients, steel);
   * @endcode
   *
   * The subdomains need `dim` components. As a DataPostprocessor it gives
   * `stress_xx`, `stress_yy`, `stress_xy` and so on, and `von_mises`. The
   * iterations grow as Poisson's ratio nears 1/2 in plane strain and in 3D, and
   * low orders then lock.
   */
  template <int dim>
  class LinearElasticity : public DataPostprocessor<dim>
  {
  public:
    /**
     * One material, whose stiffness is multiplied by a positive field. Throws
     * if its constants are out of range.
     */
    explicit LinearElasticity(const Material   &material,
                              const Field<dim> &coefficient = 1.);

    /** A material for each material id. */
    explicit LinearElasticity(
      const std::map<types::material_id, Material> &materials);

    /**
     * The form without loads or conditions. The displacement is its first `dim`
     * components; further ones are yours to couple to it.
     */
    Form<dim>
    make_form(unsigned int n_components = dim) const;

    /** The stress of a displacement at a point. */
    SymmetricTensor<2, dim>
    stress(const SolutionFunction<dim> &displacement,
           const Point<dim>            &point) const;

    /**
     * The stress from the displacement's gradient at a point, for use inside a
     * nonlinear term.
     */
    SymmetricTensor<2, dim>
    stress(const typename Form<dim>::State &displacement) const;

    /** Compute the stresses at the points that a DataOut asks for. */
    void
    evaluate_vector_field(const DataPostprocessorInputs::Vector<dim> &inputs,
                          std::vector<Vector<double>> &outputs) const override;

    /** The names of the stresses in the output. */
    std::vector<std::string>
    get_names() const override;

    /** The stresses need the displacement's gradients, and the points. */
    UpdateFlags
    get_needed_update_flags() const override;

  private:
    const Material &
    material_of(types::material_id id) const;

    SymmetricTensor<2, dim>
    stress_from(const Tensor<2, dim> &gradient,
                const Point<dim>     &point,
                types::material_id    id) const;

    /** There is one material without an id, or one for each id. */
    std::map<std::optional<types::material_id>, Material> materials;
    Field<dim>                                            coefficient;
  };
} // namespace dealii::Wavelets

#endif
