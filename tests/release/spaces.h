#ifndef dealii_wavelets_tests_release_spaces_h
#define dealii_wavelets_tests_release_spaces_h

// Bases, transforms, and single wavelet subdomains.

#include <dealii_wavelets/basis/refinable_function.h>
#include <dealii_wavelets/operators/diffusion_equation.h>
#include <dealii_wavelets/operators/diffusion_operator.h>
#include <dealii_wavelets/space/tools.h>
#include <dealii_wavelets/space/wavelet_transform.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/manifold_lib.h>
#include <deal.II/grid/tria.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/linear_operator.h>

#include "values.h"

namespace Release
{
  inline void
  exceptions()
  {
    const ExcInvalidInput error("level ", 3);
    const ExceptionBase  &base = error;
    std::ostringstream    info;
    error.print_info(info);
    check(error.message() == "level 3" &&
            info.str().find("level 3") != std::string::npos &&
            base.what() != nullptr,
          "an exception shows its parts");
    check_refuses([] { return SplineBasis(3, 4); }, "");
  }

  inline std::string
  name_of(const Basis &basis)
  {
    return basis.family() == Family::spline ?
             text("spline-", basis.order(), "-", basis.dual_order()) :
             text("daubechies-", basis.order());
  }

  inline void
  bases()
  {
    // Later releases may have higher orders.
    static_assert(SplineBasis::max_order >= 4);
    static_assert(DaubechiesBasis::max_order >= 8);
    check(SplineBasis() == SplineBasis(2, 2) &&
            SplineBasis(4) == SplineBasis(4, 6) &&
            DaubechiesBasis() == DaubechiesBasis(3) &&
            DaubechiesBasis().family() == Family::daubechies &&
            !(DaubechiesBasis(3) == SplineBasis(3, 3)),
          "the default orders");

    const Ends zero     = {{End::zero, End::zero}};
    const Ends periodic = {{End::periodic, End::periodic}};
    for (const Basis &basis : std::vector<Basis>{SplineBasis(1, 3),
                                                 SplineBasis(2),
                                                 SplineBasis(3, 5),
                                                 SplineBasis(4),
                                                 DaubechiesBasis(3),
                                                 DaubechiesBasis(6)})
      {
        const Pin pin(name_of(basis));
        pin("coarsest levels",
            basis.coarsest_level(),
            basis.coarsest_level(periodic));
        pin("sizes", basis.size(5), basis.size(5, periodic));
        if (basis.order() > 1)
          pin("zero ends", basis.coarsest_level(zero), basis.size(5, zero));
        for (const auto &[name, mask] :
             {std::pair("scaling mask", basis.scaling_mask()),
              std::pair("dual scaling mask", basis.dual_scaling_mask()),
              std::pair("wavelet mask", basis.wavelet_mask()),
              std::pair("dual wavelet mask", basis.dual_wavelet_mask())})
          pin(name,
              mask.first,
              mask.last(),
              Vector<double>(mask.values.begin(), mask.values.end()));

        const RefinableFunction phi(basis);
        pin("values", phi.value(0.625), phi.translate(-1).value(0.625));
        pin("integrals",
            integrate_product({phi}),
            integrate_product({phi, phi}, 0.25),
            integrate_product({phi, phi, phi.translate(1)}, 0.3, 1.7));
        if (basis.order() > 1)
          pin("derivatives",
              phi.derivative().value(0.625),
              integrate_product(
                {phi.derivative(), phi.translate(1).derivative()}));
      }
  }

  template <int dim>
  void
  pin_transform(const Pin &pin, const WaveletTransform<dim> &transform)
  {
    pin("shape",
        transform.size(),
        transform.n_steps(),
        transform.extents(),
        transform.extents(transform.n_steps()));
    const Vector<double> source = ripple(transform.size());
    Vector<double>       result;
    transform.forward(result, source);
    pin("forward", result);
    transform.inverse(result, source);
    pin("inverse", result);
    transform.forward_transpose(result, source);
    pin("forward transpose", result);
    transform.inverse_transpose(result, source);
    pin("inverse transpose", result);
  }

  inline void
  transforms()
  {
    const Ends mixed      = {{End::free, End::zero}};
    const Ends periodic   = {{End::periodic, End::periodic}};
    const Ends integrated = {{End::integrated, End::integrated}};
    pin_transform(Pin("transform 1D"),
                  WaveletTransform<1>(SplineBasis(4), {{6}}));
    pin_transform(Pin("transform 1D, integrated"),
                  WaveletTransform<1>(SplineBasis(3),
                                      {{6}},
                                      {{{integrated}}, 4}));
    pin_transform(Pin("transform 2D"),
                  WaveletTransform<2>(SplineBasis(3, 5),
                                      {{5, 4}},
                                      {{{mixed, periodic}}, 2}));
    pin_transform(Pin("transform 2D, Daubechies"),
                  WaveletTransform<2>(DaubechiesBasis(3),
                                      {{4, 5}},
                                      {{{periodic, mixed}}, 0}));
    pin_transform(Pin("transform 3D"),
                  WaveletTransform<3>(SplineBasis(2), {{3, 4, 2}}));
  }

  /** A curved patch that holds the probe. */
  template <int dim>
  Patch<dim>
  bent_patch()
  {
    const typename Patch<dim>::Map map = [](const Point<dim> &unit_point) {
      Point<dim> image = unit_point;
      image[0] += 0.25 * unit_point.square();
      return image;
    };
    return Patch<dim>(map);
  }

  template <int dim>
  void
  patches()
  {
    const Pin        pin("patch ", dim, "D");
    const Patch<dim> box  = make_box<dim>(0, 2);
    const Patch<dim> bent = bent_patch<dim>();
    pin("box", box.get_box().value().volume(), box.unit_to_real(probe<dim>));
    pin("bent",
        bent.unit_to_real(probe<dim>),
        bent.real_to_unit(probe<dim>).value());
    check(!bent.get_box() && !box.real_to_unit(make_point<dim>(3, 0, 0)),
          "a patch has no answer where there is none");

    std::array<Point<dim>, 1U << dim> vertices;
    for (unsigned int v = 0; v < vertices.size(); ++v)
      vertices[v] =
        bent.unit_to_real(make_point<dim>(v & 1U, (v >> 1U) & 1U, v >> 2U));
    pin("flat",
        Patch<dim>(vertices, FlatManifold<dim>()).unit_to_real(probe<dim>));
    if constexpr (dim == 2)
      pin("polar",
          Patch<2>({{{1, 0}, {2, 0}, {0, 1}, {0, 2}}}, PolarManifold<2>())
            .unit_to_real(probe<2>));
  }

  /** What needs no finite element works with both families. */
  template <int dim>
  void
  matrix_free_tools(const Pin &pin, const Space<dim> &space)
  {
    const Field<dim> function    = quadratic<dim>();
    const Field<dim> coefficient = linear<dim>();
    Vector<double>   vector;
    create_right_hand_side(space, function, vector);
    pin("load", vector);
    project(space, function, vector);
    pin("projection", vector);
    interpolate(space, function, vector);
    pin("interpolant", vector);
    pin("value", point_value(space, vector, probe<dim>));

    Errors errors = compute_errors(space, vector, coefficient);
    pin("errors", errors.absolute, errors.exact);
    errors += Errors{{1, 2, 3}, {4, 5, 6}};
    errors.absolute += errors.exact;
    pin("sum of errors", errors.relative());

    const DiffusionOperator<dim> laplace(space);
    const DiffusionOperator<dim> general(space, {&coefficient, &function});
    pin("sizes", space.n_dofs(), laplace.m(), laplace.n());
    const Vector<double> source = ripple(space.n_dofs());
    pin("Laplace", symmetric_product(laplace, source));
    linear_operator<Vector<double>>(general).vmult(vector, source);
    pin("diffusion", vector);
  }

  template <int dim>
  void
  finite_element_tools()
  {
    const Pin                           pin("space ", dim, "D, assembled");
    typename Space<dim>::AdditionalData data{2, {{1, 2}}};
    std::array<unsigned int, dim>       levels = {};
    levels.fill(2);
    levels[0] = 3;
    const Space<dim> space(bent_patch<dim>(), SplineBasis(2), levels, data);
    check(space.get_basis() == SplineBasis(2) && space.get_levels() == levels &&
            space.get_additional_data().boundary_ids == data.boundary_ids &&
            !space.get_patch().get_box(),
          "a space returns its arguments");
    pin("sizes",
        space.n_dofs(),
        space.get_triangulation().n_active_cells(),
        Space<dim>().n_dofs());
    pin("control point", space.control_point(7));

    const Field<dim> function = quadratic<dim>(2);
    Vector<double>   coefficients;
    interpolate(space, function, coefficients);
    pin("second component", point_value(space, coefficients, probe<dim>, 1));

    FEValues<dim>                        fe_values(space.get_mapping(),
                            space.get_fe(),
                            QGauss<dim>(2),
                            update_values | update_gradients |
                              update_JxW_values);
    std::vector<types::global_dof_index> indices(fe_values.dofs_per_cell);
    Vector<double>                       integrals(space.n_dofs());
    for (const auto &cell : space.active_cell_iterators())
      {
        fe_values.reinit(cell);
        space.get_dof_indices(cell, indices);
        for (const unsigned int q : fe_values.quadrature_point_indices())
          for (const unsigned int i : fe_values.dof_indices())
            integrals[indices[i]] +=
              (fe_values.shape_value(i, q) + fe_values.shape_grad(i, q)[0]) *
              fe_values.JxW(q);
      }
    pin("integrals", integrals);

    AffineConstraints<double> constraints;
    interpolate_boundary_values(space, 1, function, constraints);
    interpolate_boundary_values(space,
                                2,
                                function,
                                constraints,
                                ComponentMask(std::vector<bool>{false, true}));
    constraints.close();
    Vector<double> boundary_values(space.n_dofs());
    constraints.distribute(boundary_values);
    pin("boundary values", boundary_values);

    DynamicSparsityPattern pattern(space.n_dofs());
    make_sparsity_pattern(space, pattern, constraints);
    DynamicSparsityPattern shifted(space.n_dofs() + 3);
    make_sparsity_pattern(space, shifted, AffineConstraints<double>(), 3);
    pin("patterns",
        pattern.n_nonzero_elements(),
        shifted.n_nonzero_elements(),
        shifted.row_length(2));

    DoFHandler<dim> dof_handler(space.get_triangulation());
    dof_handler.distribute_dofs(FESystem<dim>(FE_Q<dim>(1), 2));
    Vector<double> embedded;
    embed(space, coefficients, dof_handler, embedded);
    pin("embedded", embedded.l2_norm());
    // The release measures errors on meshes only in 2D and 3D.
    if constexpr (dim > 1)
      {
        const Errors errors = compute_errors(space.get_mapping(),
                                             dof_handler,
                                             embedded,
                                             linear<dim>(2));
        pin("errors", errors.absolute, errors.exact);
      }
  }

  template <int dim>
  void
  spaces_in()
  {
    patches<dim>();
    matrix_free_tools(Pin("space ", dim, "D, box"),
                      Space<dim>(make_box<dim>(0, 2),
                                 SplineBasis(5 - dim),
                                 5 - dim));
    matrix_free_tools(Pin("space ", dim, "D, bent"),
                      Space<dim>(bent_patch<dim>(), SplineBasis(2), 2));
    matrix_free_tools(Pin("space ", dim, "D, Daubechies"),
                      Space<dim>(make_box<dim>(0, 2), DaubechiesBasis(3), 3));
    finite_element_tools<dim>();

    const Field<dim>             f = linear<dim>();
    const Field<dim>             g = quadratic<dim>();
    const DiffusionEquation<dim> equation{&f, nullptr, &g, nullptr, {}};
    const Pin                    pin("equation ", dim, "D");
    pin("at", equation.at(probe<dim>));
  }

  inline void
  spaces()
  {
    spaces_in<1>();
    spaces_in<2>();
    spaces_in<3>();
  }
} // namespace Release

#endif
