#ifndef dealii_wavelets_tests_release_exterior_h
#define dealii_wavelets_tests_release_exterior_h

// Boundary elements. Rounding can move an entry across a threshold, so values
// are pinned without compression, and the compressed ones must be near them.

#include <dealii_wavelets/bem/mesh_tools.h>
#include <dealii_wavelets/io/read_mesh.h>
#include <dealii_wavelets/problems/exterior_coupling.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/grid/manifold_lib.h>
#include <deal.II/grid/tria.h>
#include <deal.II/lac/full_matrix.h>

#include "values.h"

namespace Release
{
  inline const BoundaryOperators::AdditionalData uncompressed{Compression::none,
                                                              1};

  /** This is the outer boundary of obstacle.msh. */
  inline Curve
  make_ellipse()
  {
    const Curve::Parametrisation turn = [](const double t) {
      return Point<2>(0.35 * std::cos(2 * numbers::PI * t),
                      0.25 * std::sin(2 * numbers::PI * t));
    };
    return Curve(turn);
  }

  inline void
  curves()
  {
    const std::vector<Curve::Parametrisation> parts = {
      [](const double t) { return Point<2>(t, 0); },
      [](const double t) { return Point<2>(1 - t, 2 * t * (1 - t)); }};
    const std::vector<Point<2>> vertices = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    for (const auto &[name, curve] :
         {std::pair("ellipse", make_ellipse()),
          std::pair("arch", Curve(parts)),
          std::pair("polygon", Curve::polygon(vertices)),
          std::pair("circle",
                    Curve::on_manifold(vertices, PolarManifold<2>()))})
      {
        const Pin pin("curve, ", name);
        pin("point", curve.point(0.3));
        pin("derivative", curve.derivative(0.3));
        // The release's search converges only near the curve.
        pin("closest parameter",
            curve.closest_parameter(curve.point(0.7) + Point<2>(0.001, 0.002)));
        pin("length", curve.length());
        check(curve.encloses(Point<2>(0.2, 0.1)) &&
                !curve.encloses(Point<2>(2, 0)),
              "a curve has an inside");
      }
  }

  inline void
  boundary_operators()
  {
    const Pin           pin("boundary elements");
    const BoundarySpace space(
      {make_ellipse(), Curve::polygon({{0.5, 0}, {0.9, 0.1}, {0.6, 0.3}})}, 5);
    pin("sizes",
        space.get_curves().size(),
        space.get_level(),
        space.get_basis().dual_order(),
        BoundarySpace({make_ellipse()}, 3, 5).get_basis().dual_order(),
        space.n_cells(),
        space.n_dofs());
    const Vector<double> source = ripple(space.n_dofs());
    const Vector<double> trace  = space.project_trace(quadratic<2>());
    pin("trace", trace);
    pin("trace's wavelets", space.trace_to_wavelets(source));
    pin("flux's wavelets", space.flux_to_wavelets(source));

    const auto product = [&](const auto &matrix) {
      Vector<double> result(space.n_dofs());
      matrix.vmult(result, source);
      return result;
    };
    const BoundaryOperators operators(space, uncompressed);
    pin("V", product(operators.single_layer()));
    pin("K", product(operators.double_layer()));
    pin("adjoint K", product(operators.adjoint_double_layer()));
    pin("W", product(operators.hypersingular()));
    pin("M", product(operators.mass()));
    const Vector<double> rhs = product(operators.single_layer());
    check_close(conjugate_gradients(operators.single_layer(),
                                    rhs,
                                    operators.single_layer_preconditioner()),
                source,
                1e-8,
                "V's inverse");

    FullMatrix<double> single_layer;
    FullMatrix<double> double_layer;
    assemble_dense(operators.get_space(), single_layer, double_layer);
    pin("dense V", product(single_layer));
    pin("dense K", product(double_layer));

    for (const BoundaryOperators &compressed :
         {BoundaryOperators(space),
          BoundaryOperators(space, {Compression::first, 1}),
          BoundaryOperators(space, {Compression::second, 1}),
          BoundaryOperators(space, {Compression::a_posteriori, 0.1})})
      {
        check_close(product(compressed.single_layer()),
                    rhs,
                    0.01,
                    "compressed V");
        const std::pair<double, double> entries = compressed.entries_per_row();
        check(entries.first > 0 && entries.first <= space.n_dofs() &&
                entries.second > 0 && entries.second <= space.n_dofs(),
              "the entries per row are counted");
      }

    Vector<double> flux = source;
    flux.add(-flux.mean_value());
    const ExteriorSolution solution(space, trace, flux, 2);
    const Function<2>     &function = solution;
    check(solution.get_space().n_dofs() == space.n_dofs() &&
            solution.get_trace() == trace && solution.get_flux() == flux,
          "a solution returns its arguments");
    pin("Green's formula",
        solution.value(probe<2>),
        function.value(Point<2>(-3, 1), 0),
        solution.value_at_infinity());
    const BoundaryErrors errors = compute_errors(solution, linear<2>());
    // The points at which a maximum is sampled depend on rounding.
    pin("errors",
        errors.function.absolute.l2,
        errors.function.absolute.h1,
        errors.function.exact.l2,
        errors.function.exact.h1);
    pin("flux errors", errors.flux, errors.exact_flux);
  }

  inline void
  exterior_of_a_mesh()
  {
    const Pin        pin("exterior of a mesh");
    Triangulation<2> mesh;
    read_mesh(SOURCE_DIR "/files/tutorials/exterior/obstacle.msh", mesh);
    refine_along({make_ellipse()}, mesh);
    {
      // A centroid is the same point for any order of a cell's vertices.
      const auto mapping = make_curved_mapping({make_ellipse()}, mesh);
      double     area    = 0;
      double     moment  = 0;
      for (const auto &cell : mesh.active_cell_iterators())
        {
          area += cell->measure();
          moment +=
            mapping->transform_unit_to_real_cell(cell, Point<2>(1. / 3, 1. / 3))
              .square();
        }
      pin("area", area);
      pin("curved centroids", moment);
    }

    DoFHandler<2> dof_handler(mesh);
    dof_handler.distribute_dofs(FE_SimplexP<2>(1));
    const ExteriorCoupling<2> coupling(dof_handler,
                                       {{make_ellipse()}, 5, 3, uncompressed});
    pin("sizes",
        coupling.m(),
        coupling.n(),
        coupling.get_interior().n_dofs(),
        coupling.get_operators().get_space().n_dofs(),
        ExteriorCoupling<2>(dof_handler).get_operators().get_space().n_dofs());
    check(coupling.contains(probe<2>) &&
            !coupling.contains(Point<2>(-0.05, -0.05)),
          "all but the obstacle is contained");

    const Field<2>             f = linear<2>();
    const DiffusionEquation<2> equation{nullptr, &f, nullptr, nullptr, {}};
    const auto [inside, outside, statistics, boundary_seconds] =
      solve(coupling, equation, accurate);
    check_statistics(statistics);
    check(boundary_seconds >= 0, "the time is sensible");
    pin("values",
        point_value(coupling, inside, outside, Point<2>(0.2, 0.07)),
        point_value(coupling, inside, outside, probe<2>),
        outside.value_at_infinity());
    pin("extension", coupling.extend(inside).value(probe<2>));

    Vector<double> product = symmetric_product(coupling, inside);
    pin("Dirichlet to Neumann", product.l2_norm(), product * inside);
    Vector<double> sum = product;
    coupling.vmult_add(sum, inside);
    linear_operator<Vector<double>>(coupling).vmult_add(product, inside);
    check_close(sum, product, 1e-10, "the linear operator");
    pin("twice that", sum.l2_norm());

    for (const KrylovMethod method : {KrylovMethod::bramble_pasciak,
                                      KrylovMethod::minres,
                                      KrylovMethod::gmres})
      check_close(solve(coupling, equation, SolverOptions(), method).inside,
                  inside,
                  1e-6,
                  "another Krylov method");
  }

  inline void
  exterior_of_a_box()
  {
    const Pin         pin("exterior of a box");
    const Space<2>    space(make_box<2>(0, 1), SplineBasis(3), 3);
    MortarCoupling<2> interior;
    interior.add_subdomain(space);
    pin("perimeter", outer_boundary(interior).at(0).length());

    const Field<2>             f = linear<2>();
    const Field<2>             g = quadratic<2>();
    const DiffusionEquation<2> equation{&g, nullptr, nullptr, &f, {}};
    const ExteriorResult<>     result =
      solve(ExteriorCoupling<2>(interior, {{}, 5, 5, uncompressed}),
            equation,
            accurate);
    pin("inside", result.inside);
    pin("outside", result.outside.value(Point<2>(2, 0.3)));
    check_close(solve(ExteriorCoupling<2>(interior), equation).inside,
                result.inside,
                1e-3,
                "the default options");

    const MortarCoupling<2>   nothing;
    const ExteriorCoupling<2> alone(nothing,
                                    {{make_ellipse()}, 4, 3, uncompressed});
    pin("flux without subdomains",
        solve(alone, {nullptr, &g, nullptr, nullptr, {}}, accurate)
          .outside.get_flux());
  }

  inline void
  exterior()
  {
    curves();
    boundary_operators();
    exterior_of_a_mesh();
    exterior_of_a_box();
  }
} // namespace Release

#endif
