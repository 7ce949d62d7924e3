// Boundary elements in space: their integrals, operators and potentials,
// against exact values and identities.

#include <dealii_wavelets/bem/surface_operators.h>
#include <dealii_wavelets/bem/surface_solution.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/sparse_matrix.h>

#include "../surfaces.h"
#include "../tests.h"
#include "surfaces/pair_integrals.h"
#include "surfaces/surface_functions.h"

namespace
{
  using Wavelets::internal::SurfaceMesh;
  using Wavelets::internal::Triangle;
  using Operator = LinearOperator<Vector<double>>;

  Vector<double>
  times(const Operator &matrix, const Vector<double> &src)
  {
    Vector<double> dst;
    matrix.reinit_range_vector(dst, false);
    matrix.vmult(dst, src);
    return dst;
  }

  /** The mean of a function of the point and the normal on each cell. */
  Vector<double>
  cell_means(
    const SurfaceSpace                                                  &space,
    const std::function<double(const Point<3> &, const Tensor<1, 3> &)> &f)
  {
    Vector<double> means(space.n_cells());
    double        *next = means.begin();
    for (const Triangle &cell : SurfaceMesh::of(space).cells)
      {
        for (const auto &[shapes, weight] :
             Wavelets::internal::triangle_rule(true))
          *next += weight * f(cell.at(shapes), cell.normal());
        ++next;
      }
    return means;
  }

  /** The potential of a charge in the unit cube and in the unit ball. */
  struct InnerCharge : public Function<3>
  {
    double
    value(const Point<3> &p, unsigned int = 0) const override
    {
      return 1 / p.distance(position);
    }

    Tensor<1, 3>
    gradient(const Point<3> &p, unsigned int = 0) const override
    {
      return (position - p) * std::pow(value(p), 3);
    }

    Vector<double>
    flux(const SurfaceSpace &space) const
    {
      return cell_means(space, [&](const Point<3> &p, const Tensor<1, 3> &n) {
        return gradient(p) * n;
      });
    }

    Point<3> position{0.3, 0.4, 0.35};
  };

  /** The solution with some values, and the iterations to 1e-8. */
  std::pair<SurfaceSolution, unsigned int>
  solve_for_flux(const SurfaceOperators &operators, const Function<3> &values)
  {
    const Vector<double> trace = operators.get_space().project_trace(values);
    const Vector<double> rhs =
      times(operators.double_layer() - 0.5 * operators.mass(), trace);
    Vector<double> flux(rhs.size());
    SolverControl  control(1000, 1e-8 * rhs.l2_norm(), false, false);
    SolverCG<>(control).solve(operators.single_layer(),
                              flux,
                              rhs,
                              operators.single_layer_preconditioner());
    return {{operators.get_space(), trace, flux}, control.last_step()};
  }

  void
  singular_integrals()
  {
    // Two unit squares, each a corner and two edges, are cut into n strips.
    using Square = std::array<Point<3>, 3>;
    const auto integral =
      [](const Square &first, const Square &second, const unsigned int n) {
        SurfaceSketch sketch;
        for (const auto &[corner, a, b] : {first, second})
          for (unsigned int i = 0; i < n; ++i)
            {
              const Point<3> from = corner + std::pow(1. * i / n, 4) * a;
              const Point<3> to   = corner + std::pow((i + 1.) / n, 4) * a;
              sketch.add({from, to, to + b});
              sketch.add({from, to + b, from + b});
            }
        const auto cell = [&](const unsigned int i) {
          return Triangle(sketch.vertices,
                          {{sketch.polygons[i][0],
                            sketch.polygons[i][1],
                            sketch.polygons[i][2]}});
        };
        double sum = 0;
        for (unsigned int i = 0; i < 2 * n; ++i)
          for (unsigned int k = 0; k < 2 * n; ++k)
            sum += Wavelets::internal::integrate_pair(cell(i),
                                                      cell(2 * n + k),
                                                      false)[0];
        return 4 * numbers::PI * sum;
      };
    const Point<3> x(1, 0, 0), y(0, 1, 0), z(0, 0, 1), o;
    for (const unsigned int n : {1, 7})
      for (const auto &[other, exact] :
           {std::pair(Square{{o, x, y}}, 2.9732095982),
            {{{o, -x, y}}, 1.1121286898},
            {{{o, z, y}}, 1.3488902464},
            {{{o, -x, -y}}, 0.7489522185}})
        check_at_most(
          std::abs(integral({{o, x, y}}, other, n) - exact),
          5e-6,
          text("squares in ", n, " strips, with the integral ", exact));
    const Triangle right({o, x, y}, {{0, 1, 2}});
    check_at_most(
      std::abs(4 * numbers::PI *
                 Wavelets::internal::integrate_pair(right, right, false)[0] -
               1.003065885),
      1e-9,
      "a triangle with itself");

    // V alone has a cheaper rule than V with K, where the cells are apart.
    const SurfaceSpace graded     = sketch_cube(is_debug ? 3 : 5, 2).space();
    double             difference = 0;
    for (const Triangle &a : SurfaceMesh::of(graded).cells)
      for (const Triangle &b : SurfaceMesh::of(graded).cells)
        difference =
          worse_of(difference,
                   std::abs(
                     Wavelets::internal::integrate_pair(a, b, false)[0] /
                       Wavelets::internal::integrate_pair(a, b, true)[0] -
                     1));
    check_at_most(difference, 1e-4, "V's two rules");

    // A linear function is harmonic inside, so V du/dn = (M / 2 + K) u exactly.
    for (const double grading : {1., 5.})
      {
        const SurfaceSpace space =
          sketch_cube(is_debug ? 3 : 6, grading).space();
        FullMatrix<double> single, dual;
        assemble_dense(space, single, dual);
        const Point<3>       slope(1, -2, 0.5);
        const Vector<double> trace = space.project_trace(
          Lambda<3>([&](const Point<3> &p) { return 1 + slope * p; }));
        Vector<double> defect(space.n_cells());
        single.vmult(defect,
                     cell_means(space, [&](const auto &, const auto &n) {
                       return -(slope * n);
                     }));
        dual.vmult_add(defect, trace);
        for (unsigned int i = 0; i < defect.size(); ++i)
          {
            const Triangle &cell = SurfaceMesh::of(space).cells[i];
            defect[i] = defect[i] / cell.area + (1 + slope * cell.centre) / 2;
          }
        check_at_most(max_norm(defect),
                      1e-4,
                      text("Green's formula with the grading ", grading));
      }
  }

  void
  sphere_eigenvalues()
  {
    const std::complex<double> i(0, 1);
    const unsigned int         n = is_debug ? 3 : 6;
    for (const double k : {0., 1.5})
      {
        std::map<std::string, std::vector<double>> errors;
        for (const unsigned int frequency : {n, 2 * n})
          {
            const SurfaceSpace     space = sketch_sphere(frequency).space();
            const SurfaceOperators operators(space,
                                             {Compression::a_posteriori, 1, k});
            for (const unsigned int l : {1, 2})
              {
                const auto harmonic = [l](const Point<3> &p, const auto &...) {
                  return l == 1 ? p[2] : p[0] * p[1];
                };
                Vector<double> u     = space.project_trace(Lambda<3>(harmonic));
                Vector<double> sigma = cell_means(space, harmonic);
                u.grow_or_shrink((k > 0 ? 2 : 1) * space.n_vertices());
                sigma.grow_or_shrink((k > 0 ? 2 : 1) * space.n_cells());
                std::fill(u.begin() + space.n_vertices(), u.end(), 0.);
                std::fill(sigma.begin() + space.n_cells(), sigma.end(), 0.);
                const double mass     = sigma * times(operators.mass(), u);
                const auto   quotient = [&](const Operator       &matrix,
                                          const Vector<double> &test,
                                          const Vector<double> &trial) {
                  const Vector<double> image = times(matrix, trial);
                  const std::size_t    half =
                    k > 0 ? image.size() / 2 : image.size();
                  return std::complex(test * image,
                                      std::inner_product(image.begin() + half,
                                                         image.end(),
                                                         test.begin(),
                                                         0.)) /
                         mass;
                };

                std::array<std::complex<double>, 3> exact = {
                  {1. / (2 * l + 1),
                   -1. / (4 * l + 2),
                   l * (l + 1.) / (2 * l + 1)}};
                if (k > 0)
                  {
                    const auto hankel = [k](const unsigned int m) {
                      return std::complex(std::sph_bessel(m, k),
                                          std::sph_neumann(m, k));
                    };
                    const std::complex<double> h  = hankel(l),
                                               dh = l / k * h - hankel(l + 1);
                    exact                         = {{i * k * h.real() * h,
                                                      0.5 + i * k * k * h.real() * dh,
                                                      -i * k * k * k * dh.real() * dh}};
                  }
                errors[text("V, l = ", l)].push_back(std::abs(
                  quotient(operators.single_layer(), sigma, sigma) - exact[0]));
                errors[text("K, l = ", l)].push_back(std::abs(
                  quotient(operators.double_layer(), sigma, u) - exact[1]));
                errors[text("K', l = ", l)].push_back(std::abs(
                  quotient(operators.adjoint_double_layer(), u, sigma) -
                  exact[1]));
                errors[text("W, l = ", l)].push_back(std::abs(
                  quotient(operators.hypersingular(), u, u) - exact[2]));
              }
          }
        for (const auto &[name, pair] : errors)
          {
            check_at_most(pair[1], 0.5 / (n * n), text(name, ", k = ", k));
            // Without waves, K is at the compression's error on both meshes.
            if (k > 0 || name[0] != 'K')
              check_at_most(pair[1] / pair[0],
                            0.3,
                            text("the rate 2 of ", name, ", k = ", k));
            else
              check_at_most(pair[1], is_debug ? 1e-4 : 1e-5, name);
          }
      }
  }

  void
  calderon_identities()
  {
    // The data of an outer solution satisfy both, so their projections nearly
    // do.
    const InnerCharge                  charge;
    std::vector<std::array<double, 2>> defects;
    for (const unsigned int n : {is_debug ? 5 : 10, is_debug ? 10 : 20})
      {
        const SurfaceOperators operators(sketch_cube(n).space());
        const Vector<double>   u = operators.get_space().project_trace(charge);
        const Vector<double>   sigma  = charge.flux(operators.get_space());
        const auto             defect = [](const Vector<double> &first,
                               Vector<double>        rest) {
          return (rest += first).l2_norm() / first.l2_norm();
        };
        defects.push_back(
          {{defect(times(operators.single_layer(), sigma),
                   times(0.5 * operators.mass() - operators.double_layer(), u)),
            defect(times(operators.hypersingular(), u),
                   times(0.5 * transpose_operator(operators.mass()) +
                           operators.adjoint_double_layer(),
                         sigma))}});

        const Vector<double> a = random_vector(sigma.size()),
                             b = random_vector(u.size());
        check_at_most(std::abs(a * times(operators.double_layer(), b) -
                               b * times(operators.adjoint_double_layer(), a)),
                      1e-14,
                      "K' is K's transpose");
      }
    for (unsigned int k = 0; k < 2; ++k)
      {
        check_at_most(defects[1][k],
                      is_debug ? 4e-2 : 1e-2,
                      text("identity ", k + 1));
        check_at_most(defects[1][k] / defects[0][k],
                      0.36,
                      text("the rate of identity ", k + 1));
      }
  }

  void
  dense_reference()
  {
    const SurfaceSpace space = SurfaceSpace::join(
      {sketch_sphere(is_debug ? 2 : 5, 0.6, {2, 0, 0}).space(),
       sketch_cube(is_debug ? 3 : 7, 1.5).space()});
    for (const double k : {0., 2.})
      {
        std::array<FullMatrix<double>, 2> dense;
        assemble_dense(space, dense[0], dense[1], k);
        for (const auto &[compression, bound] :
             {std::pair(Compression::none, 1e-5),
              {Compression::first, 1e-4},
              {Compression::a_posteriori, 1e-2}})
          {
            const SurfaceOperators operators(space, {compression, 1, k});
            for (const unsigned int which : {0, 1})
              {
                const Vector<double> x = random_vector(dense[which].n());
                Vector<double>       exact(dense[which].m());
                dense[which].vmult(exact, x);
                Vector<double> padded((k > 0 ? 2 : 1) * x.size());
                std::copy(x.begin(), x.end(), padded.begin());
                check_at_most(max_difference(times(which == 0 ?
                                                     operators.single_layer() :
                                                     operators.double_layer(),
                                                   padded),
                                             exact) /
                                max_norm(exact),
                              bound,
                              text(which == 0 ? "V" : "K",
                                   " with k = ",
                                   k,
                                   " and the compression ",
                                   static_cast<int>(compression)));
              }
          }
      }

    const SurfaceOperators operators(space);
    const auto             fluxes = operators.flux_transform();
    const Vector<double>   sigma  = random_vector(space.n_cells());
    check_at_most(max_difference(times(fluxes.inverse * fluxes.forward, sigma),
                                 sigma),
                  1e-12,
                  "the inverse transform");
    for (const auto kind : {SurfaceOperators::Kind::single_layer,
                            SurfaceOperators::Kind::double_layer})
      {
        const bool is_single = kind == SurfaceOperators::Kind::single_layer;
        SparsityPattern      pattern;
        SparseMatrix<double> matrix;
        operators.copy_to(kind, pattern, matrix);
        const Vector<double> x = random_vector(matrix.n());
        const Vector<double> exact =
          times(is_single ? operators.single_layer() : operators.double_layer(),
                x);
        check_at_most(
          max_difference(
            times(transpose_operator(fluxes.forward) * linear_operator(matrix) *
                    (is_single ? fluxes : operators.trace_transform()).forward,
                  x),
            exact) /
            max_norm(exact),
          is_single ? 1e-12 : 1e-3,
          "a sparse matrix");
      }
  }

  void
  compression()
  {
    const InnerCharge  charge;
    const unsigned int n = is_debug ? 3 : 6;
    for (const bool is_cube : {false, true})
      {
        std::vector<double> errors;
        for (const unsigned int size : {n, 2 * n})
          {
            const SurfaceSpace space =
              (is_cube ? sketch_cube(4 * size / 3) : sketch_sphere(size))
                .space();
            const auto [solution, iterations] =
              solve_for_flux(SurfaceOperators(space), charge);
            check_at_most(iterations, 30, "iterations");
            double error = 0;
            for (const Point<3> &p : {Point<3>(2, 0, 0),
                                      Point<3>(-1, 1, 1),
                                      Point<3>(0.5, 0.5, -1.7)})
              error =
                worse_of(error, std::abs(solution.value(p) - charge.value(p)));
            errors.push_back(error);
            if (size != (is_debug ? n : 2 * n))
              continue;
            const SurfaceSolution whole =
              solve_for_flux(SurfaceOperators(space, {Compression::first}),
                             charge)
                .first;
            check_at_most(compute_errors(solution, charge).flux /
                            compute_errors(whole, charge).flux,
                          1.05,
                          "the flux's error with thresholds and without");
          }
        check_at_most(errors[1] / errors[0],
                      std::exp2(-2.7),
                      text("the potential's rate 3 on the ",
                           is_cube ? "cube" : "sphere"));
      }
  }

  void
  cube_capacitance()
  {
    const auto [solution, iterations] =
      solve_for_flux(SurfaceOperators(
                       sketch_cube(is_debug ? 6 : 16, 3).space()),
                     Functions::ConstantFunction<3>(1.));
    check_at_most(std::abs(solution.charges()[0] / (4 * numbers::PI) -
                           0.66067815409957),
                  is_debug ? 1e-3 : 3e-5,
                  "the capacitance");
    check_at_most(iterations, 60, "iterations");
  }

  void
  narrow_gaps()
  {
    // Compression must add little to the error of a plate capacitor's charge.
    for (const double gap : {0.1, 1e-3})
      {
        const auto charge = [&](const unsigned int n,
                                const Compression  compression) {
          std::vector<SurfaceSpace> plates;
          for (const double bottom : {-0.1, gap})
            {
              SurfaceSketch plate = sketch_cube(n, 1.5);
              for (Point<3> &p : plate.vertices)
                p[2] = bottom + 0.1 * p[2];
              plates.push_back(plate.space());
            }
          const Lambda<3> values(
            [&](const Point<3> &p) { return p[2] > gap / 2 ? 1 : 0; });
          return solve_for_flux(SurfaceOperators(SurfaceSpace::join(plates),
                                                 {compression}),
                                values)
            .first.charges()[1];
        };
        const unsigned int n = is_debug ? 4 : 12;
        check_at_most(std::abs(charge(n, Compression::a_posteriori) /
                                 charge(n, Compression::first) -
                               1),
                      1e-4,
                      text("the charge across the gap ", gap));
      }
  }

  void
  potentials_near_the_surface()
  {
    // Green's formula for a linear function is exact, and zero outside.
    const SurfaceSpace    space = sketch_cube(is_debug ? 3 : 10, 2).space();
    const Point<3>        slope(1, -2, 0.5);
    const SurfaceSolution nothing(
      space,
      space.project_trace(
        Lambda<3>([&](const Point<3> &p) { return slope * p; })),
      cell_means(space,
                 [&](const auto &, const auto &n) { return slope * n; }));
    const InnerCharge     charge;
    const SurfaceSolution field(space,
                                space.project_trace(charge),
                                charge.flux(space));
    for (const double distance : {1e-8, 1e-4, 1e-2, 0.3, 5.})
      for (const Point<3> &p : {Point<3>(0.31, 0.62, 1 + distance),
                                Point<3>(0.5, 0.5, -distance),
                                Point<3>(1 + distance, 0.3, 1 + distance),
                                Point<3>(-distance, -distance, -distance)})
        {
          check_at_most(std::abs(nothing.value(p)),
                        1e-4,
                        text("the value at ", p));
          check_at_most(nothing.gradient(p).norm(),
                        2e-3,
                        text("the gradient at ", p));
          check_at_most(std::abs(field.value(p) / charge.value(p) - 1),
                        is_debug ? 0.2 : 0.03,
                        text("a charge's potential at ", p));
        }
    for (const Point<3> &p :
         {Point<3>(0.31, 0.62, 1), Point<3>(0.31, 0.62, 0.9)})
      {
        check_at_most(std::abs(nothing.value(p) -
                               slope * Point<3>(p[0], p[1], 1)),
                      1e-12,
                      "the value on and below the surface");
        check_at_most((nothing.gradient(p) - slope).norm(),
                      1e-10,
                      "the gradient there");
      }
  }

  void
  deal_ii_spaces()
  {
    // Curved quadrilaterals with hanging nodes, around a cavity with a body in
    // it.
    Triangulation<2, 3> sphere;
    GridGenerator::hyper_sphere(sphere, {}, 4);
    sphere.refine_global(2);
    for (const auto &cell : sphere.active_cell_iterators())
      if (cell->center()[0] > 2)
        cell->set_refine_flag();
    sphere.execute_coarsening_and_refinement();
    const SurfaceSpace space =
      SurfaceSpace::join({sketch_sphere(3, 2.5).space(),
                          SurfaceSpace(sphere),
                          sketch_cube(1).space().refined(1)});
    check(space.n_surfaces() == 3 && space.encloses({3, 0, 0}) &&
            space.encloses({0.5, 0.5, 0.5}) && !space.encloses({-1, 0, 0}) &&
            !space.encloses({3.5, 3.5, 0}) && !space.encloses({1, 0.5, 0.5}),
          "the solids");

    const DoFHandler<2, 3>              &traces = space.get_trace_dof_handler();
    FEValues<2, 3>                       values(space.get_mapping(),
                          traces.get_fe(),
                          QWitherdenVincentSimplex<2>(2),
                          update_values | update_JxW_values |
                            update_normal_vectors | update_quadrature_points);
    const Vector<double>                 u = random_vector(space.n_vertices());
    Vector<double>                       integrals(space.n_cells());
    std::array<double, 3>                volumes{};
    std::vector<double>                  at_points(values.n_quadrature_points);
    std::vector<types::global_dof_index> dof(1);
    auto flux_cell = space.get_flux_dof_handler().begin_active();
    for (const auto &cell : traces.active_cell_iterators())
      {
        values.reinit(cell);
        values.get_function_values(u, at_points);
        (flux_cell++)->get_dof_indices(dof);
        for (const unsigned int q : values.quadrature_point_indices())
          {
            integrals[dof[0]] += at_points[q] * values.JxW(q);
            volumes[cell->material_id()] += values.quadrature_point(q) *
                                            values.normal_vector(q) *
                                            values.JxW(q) / 3;
          }
      }
    check_at_most(max_difference(times(SurfaceOperators(space).mass(), u),
                                 integrals),
                  1e-12,
                  "the mass matrix");
    check(volumes[0] < 0 && volumes[1] > 0,
          "the normals point out of the solid");
    check_at_most(std::abs(volumes[2] - 1), 1e-12, "the cube's volume");
  }

  void
  bad_surfaces()
  {
    const auto refuses = [](const std::function<void(SurfaceSketch &)> &change,
                            const std::string                          &part) {
      SurfaceSketch sketch = sketch_cube(2);
      change(sketch);
      check_refuses([&] { sketch.space(); }, part);
    };
    const auto add_cube = [](const Point<3> &shift) {
      return [shift](SurfaceSketch &sketch) {
        const SurfaceSketch other = sketch_cube(2);
        for (const auto &v : other.polygons)
          sketch.add({other.vertices[v[0]] + shift,
                      other.vertices[v[1]] + shift,
                      other.vertices[v[2]] + shift,
                      other.vertices[v[3]] + shift});
      };
    };
    refuses([](SurfaceSketch &s) { s.polygons.pop_back(); }, "is open");
    refuses([](SurfaceSketch &s) { s.polygons.clear(); }, "no cells");
    refuses([](SurfaceSketch &s) { s.polygons[0][0] = 1000; }, "numbers below");
    refuses([](SurfaceSketch &s) { s.vertices[3][0] = std::nan(""); },
            "coordinates");
    refuses([](SurfaceSketch &s) { s.polygons.push_back(s.polygons[0]); },
            "not a manifold");
    refuses([](SurfaceSketch &s) { s.vertices[1] = s.vertices[0]; },
            "degenerate");
    refuses([](SurfaceSketch &s) { s.vertices[2][0] = 1.5; }, "crosses");
    refuses(add_cube({1, 1, 0}), "not a manifold");
    refuses(add_cube({1, 1, 1}), "touch in the vertex");
    refuses(add_cube({0.3, 0.2, 0.1}), "crosses");
    refuses(add_cube({1, 0.2, 0.1}), "touches");
    check_refuses(
      [] {
        SurfaceSpace({{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}, {{0, 1, 2}, {0, 2, 1}});
      },
      "crosses");

    const SurfaceSpace cube = sketch_cube(2).space();
    check_refuses([&] { cube.refined(14); }, "memory");
    check_refuses(
      [&] {
        SurfaceOperators(cube, {Compression::a_posteriori, 1, 3});
      },
      "cannot resolve");
    check_refuses([&] { SurfaceOperators(cube, {Compression::second}); },
                  "curves only");
    check_refuses(
      [&] { SurfaceSolution(cube, Vector<double>(3), Vector<double>(48)); },
      "entries");
  }
} // namespace

int
main()
{
  return run_checks(
    {{"singular integrals", singular_integrals},
     {"eigenvalues on the sphere", sphere_eigenvalues},
     {"Calderon identities", calderon_identities},
     {"dense reference", dense_reference},
     {"compression", compression},
     {"capacitance of the cube", cube_capacitance},
     {"narrow gaps", narrow_gaps},
     {"potentials near the surface", potentials_near_the_surface},
     {"deal.II spaces", deal_ii_spaces},
     {"bad input", bad_surfaces}});
}
