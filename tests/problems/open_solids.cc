// ExteriorCoupling<3>: conductors, subdomains of all kinds, and waves.

#include <dealii_wavelets/problems/exterior_coupling.h>
#include <dealii_wavelets/problems/solve.h>

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/numerics/matrix_tools.h>

#include "../solids.h"
#include "../surfaces.h"

namespace
{
  using Options            = ExteriorCoupling<3>::AdditionalData;
  constexpr double four_pi = 4 * numbers::PI;

  double
  ramp(const Point<3> &p)
  {
    return 0.3 + p[0] - 2 * p[1] + 0.5 * p[2];
  }

  Form<3>
  diffusion(const double coefficient)
  {
    Form<3> form;
    form.add_diffusion(coefficient);
    return form;
  }

  void
  conductors()
  {
    // A ball of radius 1 in a shell between 2 and 3.
    const unsigned int n     = is_debug ? 5 : 8;
    const double       bound = 0.6 / (n * n);
    Options            data{SurfaceSpace::join({sketch_sphere(n, 3).space(),
                                                sketch_sphere(n, 1).space(),
                                                sketch_sphere(n, 2).space()})};
    data.equation.coefficient = 2;
    const ExteriorCoupling<3> device(MortarCoupling<3>(), data);
    const FullMatrix<double>  matrix = capacitance_matrix(device);
    for (const auto &[i, k, exact] :
         {std::tuple(0, 0, 5.), {0, 1, -2.}, {1, 0, -2.}, {1, 1, 2.}})
      check_at_most(std::abs(matrix(i, k) / (2 * four_pi * exact) - 1),
                    bound,
                    text("the capacitance ", i, k));

    // A neutral shell around the charge 2 (4 pi) has the potential 1/3.
    data.equation.floating_conductors = {{0, 0.}, {1, 2 * four_pi}};
    const auto result = solve(device.with_equation(data.equation), Form<3>());
    check_at_most(result.statistics.iterations, 60, "iterations");
    for (const auto &[r, exact] :
         {std::pair(0.5, 5 / 6.), {1.5, 0.5}, {2.5, 1 / 3.}, {6., 1 / 6.}})
      check_at_most(std::abs(result.outside.value({0, r, 0}) / exact - 1),
                    bound,
                    text("the potential at ", r));
    const std::vector<double> charges = result.outside.charges();
    check_at_most(std::abs(charges[0] + charges[2]) +
                    std::abs(charges[1] - 2 * four_pi),
                  1e-9,
                  "the given charges");
    check_at_most(std::abs(charges[2] / charges[1] + 1),
                  1e-3,
                  "the induced charge");

    // A neutral ball in a uniform field is a dipole.
    data                              = {sketch_sphere(n).space()};
    data.equation.floating_conductors = {{0, 0.}};
    data.equation.incident_field = [](const Point<3> &p) { return 1 + p[2]; };
    const SurfaceSolution dipole =
      solve(ExteriorCoupling<3>(MortarCoupling<3>(), data), Form<3>()).outside;
    check_at_most(std::abs(dipole.value({0, 0, 2}) - 2.75),
                  bound,
                  "a dipole's potential");
    check_at_most(std::abs(dipole.gradient({0, 0, 2})[2] - 1.25),
                  bound,
                  "its gradient");
  }

  void
  uniform_field_passes()
  {
    // With the coefficient of the outside, any subdomains leave a ramp as it
    // is.
    std::map<std::string, Assembly<3>> cases;
    cases["tetrahedra"].add_mesh({0, 0, 0}, {1, 1, 1}, Shape::simplices, 2, 2);
    cases["hanging nodes"].add_mesh(
      {0, 0, 0}, {1, 1, 1}, Shape::hanging_nodes, 1, 3);
    cases["a box"].add_cells({0, 0, 0}, {1, 1, 1}, 4, 8);
    cases["a foil"].add_mesh({0, 0, 0}, {1, 1, 2e-4}, Shape::cubes, 1, 2);
    Assembly<3> &steps = cases["steps"];
    steps.add_cells({0, 0, 0}, {1, 1, 1}, 3, 7);
    steps.add_mesh({1, 0, 0}, {2, 1, 1}, Shape::simplices, 1, 3);
    steps.add_cells({0.13, 0.2, 1}, {0.9, 1, 1.6}, 2, 4);
    steps.add_cells({4, 0, 0}, {5, 1, 1}, 2, 4);
    Options data;
    data.equation.coefficient    = 3;
    data.equation.incident_field = ramp;
    data.equation.value_jump     = 2.;
    const Lambda<3> inside([](const Point<3> &p) { return ramp(p) - 2; });
    for (const auto &[name, domain] : cases)
      {
        const ExteriorCoupling<3> coupling(domain.coupling, data);
        const auto result = solve(coupling, diffusion(3), {1e-11});
        check_at_most(compute_errors(coupling.get_whole(),
                                     result.inside,
                                     inside)
                        .absolute.max,
                      1e-6,
                      name + ": inside");
        check_at_most(std::abs(result.outside.value({0.5, -0.01, 0.5}) -
                               ramp({0.5, -0.01, 0.5})),
                      1e-6,
                      name + ": outside");
        check_at_most(result.statistics.iterations, 80, name + ": iterations");
      }
    check(outer_boundary(steps.coupling).n_surfaces() == 2,
          "the number of outer surfaces");
  }

  void
  magnetised_ball()
  {
    Triangulation<3> ball;
    GridGenerator::hyper_ball_balanced(ball);
    std::vector<double> errors;
    for (const unsigned int level : {is_debug ? 0 : 2, is_debug ? 1 : 3})
      {
        Assembly<3> domain;
        domain.add_mesh(ball, Shape::cubes, 1, level);
        Options data;
        data.equation.flux_jump = [](const Point<3> &p) {
          return -p[2] / p.norm();
        };
        const ExteriorCoupling<3> coupling(domain.coupling, data);
        const auto                magnet = solve(coupling, diffusion(1));
        double                    error  = 0;
        for (const Point<3> &p :
             {Point<3>(0.1, 0.2, 0.5), Point<3>(0, 0.5, 1.5)})
          error =
            worse_of(error,
                     std::abs(
                       point_value(coupling, magnet.inside, magnet.outside, p) *
                         3 * std::pow(std::max(1., p.norm()), 3) / p[2] -
                       1));
        errors.push_back(error);

        // A permeable ball has the field 3 / (mu + 2) inside.
        ExteriorEquation<3> applied;
        applied.incident_field = [](const Point<3> &p) { return p[0]; };
        for (const double mu : {1e-3, 1000.})
          {
            const auto result =
              solve(coupling.with_equation(applied), diffusion(mu));
            check_at_most(std::abs(point_value(coupling.get_whole(),
                                               result.inside,
                                               Point<3>(0.4, 0, 0)) *
                                     (mu + 2) / 1.2 -
                                   1),
                          0.3 / std::pow(4, level),
                          text("the field inside with mu = ", mu));
            check_at_most(result.statistics.iterations, 80, "iterations");
          }
      }
    check_at_most(errors[1], is_debug ? 0.1 : 5e-3, "the potential");
    check_at_most(errors[1] / errors[0], is_debug ? 0.4 : 0.3, "its rate");
  }

  void
  shells_and_obstacles()
  {
    Triangulation<3> shell;
    GridGenerator::hyper_shell(shell, {}, 0.5, 1, 6);
    Assembly<3>        domain;
    const unsigned int level = is_debug ? 1 : 3;
    domain.add_mesh(shell, Shape::cubes, 1, level);
    const double bound = 1.5 / std::pow(4, level);

    // The hole keeps its condition, which makes it a conductor in a dielectric.
    Form<3> coated = diffusion(2);
    coated.set_dirichlet_elsewhere(1.);
    const auto result = solve(ExteriorCoupling<3>(domain.coupling), coated);
    check_at_most(std::abs(result.outside.charges()[0] / four_pi * 1.5 - 1),
                  bound,
                  "a coated ball's charge");

    // An open cavity is shielded, and may hold a conductor.
    Options data;
    data.open_cavities           = true;
    data.equation.incident_field = [](const Point<3> &p) { return p[0]; };
    const SurfaceSolution shielded =
      solve(ExteriorCoupling<3>(domain.coupling, data), diffusion(10)).outside;
    check_at_most(std::abs(shielded.gradient({0, 0.1, 0})[0] *
                             (21 * 12 - 2 * 81 / 8.) / 90 -
                           1),
                  bound,
                  "the field in a shield");

    data.equation = {};
    data.surfaces = SurfaceSpace::join(
      {sketch_sphere(4).space(), sketch_sphere(1U << level, 0.25).space()});
    data.equation.dirichlet_values.emplace(1, 1.);
    const ExteriorCoupling<3> filled(domain.coupling, data);
    const auto                charged = solve(filled, diffusion(2));
    for (const auto &[surface, sign] : {std::pair(0, 1), {1, 1}, {2, -1}})
      check_at_most(
        std::abs(sign * charged.outside.charges()[surface] / four_pi * 3.5 - 1),
        bound,
        text("the charge of surface ", surface));
    check(filled.contains({0.3, 0, 0}) && filled.contains({0.7, 0, 0}) &&
            !filled.contains({0.1, 0, 0}),
          "the points of the domain");

    data.open_cavities = false;
    check_refuses([&] { ExteriorCoupling<3>(domain.coupling, data); },
                  "open their cavities");
    data.equation = {};
    check_refuses([&] { ExteriorCoupling<3>(domain.coupling, data); },
                  "does not match");
  }

  void
  added_to_a_matrix()
  {
    Assembly<3> domain;
    domain.add_mesh({0, 0, 0}, {1, 1, 1}, Shape::cubes, 1, 4);
    const DoFHandler<3>   &dof_handler = domain.dof_handlers.front();
    DynamicSparsityPattern entries(dof_handler.n_dofs());
    DoFTools::make_sparsity_pattern(dof_handler, entries);
    SparsityPattern pattern;
    pattern.copy_from(entries);
    SparseMatrix<double> matrix(pattern);
    MatrixCreator::create_laplace_matrix(dof_handler, QGauss<3>(3), matrix);
    matrix *= 5;

    Options data;
    data.equation.incident_field = ramp;
    const ExteriorCoupling<3> exterior(dof_handler, data);
    Vector<double>            rhs(dof_handler.n_dofs()), solution = rhs;
    exterior.add_load(rhs);
    SolverControl control(200, 1e-10, false, false);
    SolverCG<>(control).solve(linear_operator(matrix) +
                                linear_operator(exterior),
                              solution,
                              rhs,
                              PreconditionIdentity());
    for (const auto method : {KrylovMethod::bramble_pasciak,
                              KrylovMethod::minres,
                              KrylovMethod::gmres})
      {
        SolverOptions options;
        options.exterior_method = method;
        check_at_most(
          max_difference(solve(exterior, diffusion(5), options).inside,
                         solution),
          1e-4,
          "the same solution as solve()");
      }

    // The energy of the constant is the cube's capacitance, from below.
    solution = 1;
    exterior.vmult(rhs, solution);
    check_at_most(std::abs(solution * rhs / four_pi - 0.656),
                  0.0047,
                  "the constant's energy");
  }

  Options
  in_plane_wave(const double k)
  {
    Options data;
    data.operators.wave_number   = k;
    data.equation.incident_field = [k](const Point<3> &p) {
      return std::polar(1., k * p[2]);
    };
    return data;
  }

  void
  scattering()
  {
    check_at_most(std::abs(ball_cross_section(1, false) - 10.6262419) +
                    std::abs(ball_cross_section(5, false) - 8.1756066),
                  2e-7,
                  "the series");
    // pi and 2.0816 are the lowest eigenvalues inside, for either condition.
    for (const auto &[k, is_hard] : {std::pair(1., false),
                                     {numbers::PI, false},
                                     {2.0815759778, true},
                                     {5., false}})
      if (!is_debug || k < 3)
        {
          const unsigned int n    = is_debug ? 3 : 10;
          Options            data = in_plane_wave(k);
          data.surfaces           = sketch_sphere(n).space();
          if (is_hard)
            data.equation.sound_hard = {0};
          const auto result =
            solve(ExteriorCoupling<3>(MortarCoupling<3>(), data),
                  Form<3>(2),
                  {1e-8});
          const SurfaceSolution &wave = result.outside;
          const std::string name = text(is_hard ? "hard" : "soft", ", k = ", k);
          check_at_most(
            std::abs(wave.cross_section() / ball_cross_section(k, is_hard) - 1),
            1. / (n * n),
            name + ": the cross-section");
          check_at_most(std::abs(four_pi / k *
                                   wave.far_field(Point<3>(0, 0, 1)).imag() /
                                   wave.cross_section() -
                                 1),
                        1. / (n * n),
                        name + ": the optical theorem");
          check_at_most(result.statistics.iterations,
                        80,
                        name + ": iterations");

          // Green's formula tends to the far field, and has the trace as its
          // limit.
          const Point<3> far(0, 3e4, 4e4);
          const auto     at = [&](const Point<3> &p) {
            return std::complex(wave.value(p, 0), wave.value(p, 1));
          };
          check_at_most(std::abs((at(far) - std::polar(1., k * far[2])) *
                                   std::polar(5e4, -5e4 * k) -
                                 wave.far_field(far)),
                        1e-3,
                        name + ": far away");
          const auto cell = wave.get_space().get_triangulation().begin_active();
          const Point<3> centre = cell->center();
          check_at_most(std::abs(at(1.000001 * centre) - at(centre)),
                        2 * k * k / (n * n) / 10,
                        name + ": at the surface");
          const Point<3> p = 1.2 * centre;
          const Point<3> step(1e-3, 0, 0);
          check_at_most(std::abs(wave.gradient(p, 1)[0] -
                                 (wave.value(p + step, 1) -
                                  wave.value(Point<3>(p - step), 1)) /
                                   2e-3),
                        1e-2,
                        name + ": the gradient");
        }
  }

  void
  soft_and_hard_bodies()
  {
    // Close bodies share wavelets, and far ones scatter as each does alone.
    const unsigned int n = is_debug ? 3 : 6;
    for (const double distance : {2.2, 1000.})
      {
        const Point<3> centre(distance, 0, 0);
        Options        data = in_plane_wave(1);
        data.surfaces       = SurfaceSpace::join(
          {sketch_sphere(n).space(), sketch_sphere(n + 1, 1, centre).space()});
        data.equation.sound_hard = {1};
        const auto result =
          solve(ExteriorCoupling<3>(MortarCoupling<3>(), data),
                Form<3>(2),
                {1e-8});
        const SurfaceSolution &wave = result.outside;
        const std::string      name = text("at the distance ", distance, ": ");
        check_at_most(result.statistics.iterations, 80, name + "iterations");
        check_at_most(std::abs(
                        four_pi * wave.far_field(Point<3>(0, 0, 1)).imag() /
                          (distance < 3 ? wave.cross_section() :
                                          ball_cross_section(1, false) +
                                            ball_cross_section(1, true)) -
                        1),
                      1. / (n * n),
                      name + "the optical theorem");
        for (const unsigned int part : {0, 1})
          {
            check_at_most(std::abs(wave.value({1, 0, 0}, part)),
                          1. / (n * n),
                          name + "the value on the soft ball");
            check_at_most(std::abs(wave.gradient({distance, 0, 1.02}, part)[2]),
                          0.5 / n,
                          name + "the slope on the hard ball");
          }
      }
  }

  void
  few_cells_and_many_bodies()
  {
    // Far from each other, tetrahedra have the charges that they have alone.
    const auto tetrahedra = [](const unsigned int n) {
      SurfaceSketch sketch;
      for (unsigned int i = 0; i < n; ++i)
        {
          const unsigned int layer = i / 25;
          const Point<3>     o     = 1e5 * Point<3>(i % 5, i / 5 % 5, layer);
          const std::array<Point<3>, 4> p = {{o,
                                              o + Point<3>(1, 1, 0),
                                              o + Point<3>(1, 0, 1),
                                              o + Point<3>(0, 1, 1)}};
          for (unsigned int k = 0; k < 4; ++k)
            sketch.add({p[k], p[(k + 1) % 4], p[(k + 2) % 4]});
        }
      return sketch.space();
    };
    const auto capacitances = [&](const unsigned int n) {
      return capacitance_matrix(
        ExteriorCoupling<3>(MortarCoupling<3>(), {tetrahedra(n)}));
    };
    const double alone = capacitances(1)(0, 0);
    // By symmetry, one has the same flux on its four faces.
    FullMatrix<double> single, dual;
    assemble_dense(tetrahedra(1), single, dual);
    check_at_most(std::abs(alone * (single(0, 0) + 3 * single(0, 1)) / 3 - 1),
                  1e-6,
                  "one tetrahedron");
    const unsigned int       n      = is_debug ? 10 : 70;
    const FullMatrix<double> matrix = capacitances(n);
    double                   error  = 0;
    for (unsigned int i = 0; i < n; ++i)
      error = worse_of(error, std::abs(matrix(i, i) / alone - 1));
    check_at_most(error, 1e-4, "many tetrahedra");
  }

  void
  progress()
  {
    std::vector<std::string> lines;
    Options                  data{sketch_sphere(6).space()};
    data.progress = [&](const std::string &line) { lines.push_back(line); };
    capacitance_matrix(ExteriorCoupling<3>(MortarCoupling<3>(), data));
    const auto done = std::find(lines.begin(),
                                lines.end(),
                                "Assembling V on 720 triangles: 100%");
    check(done != lines.begin() && done != lines.end(), "the assembly's lines");
    check(lines.back().rfind("Solving: ", 0) == 0, "the solver's lines");
  }

  void
  penetrable_ball()
  {
    Triangulation<3> ball;
    GridGenerator::hyper_ball_balanced(ball);
    Assembly<3> domain(MPI_COMM_SELF, MasterSide::automatic, 2);
    domain.add_mesh(ball, Shape::cubes, 1, is_debug ? 1 : 2);
    Form<3> form(2);
    form.add_diffusion(1.);
    form.add_reaction(-2.25);
    const auto result =
      solve(ExteriorCoupling<3>(domain.coupling, in_plane_wave(1)),
            form,
            {1e-8});
    check_at_most(std::abs(result.outside.cross_section() /
                             ball_cross_section(1, false, 1.5) -
                           1),
                  is_debug ? 0.35 : 0.05,
                  "the cross-section");
    check_at_most(result.statistics.iterations, 150, "iterations");
  }

  void
  contradictions()
  {
    check_refuses([] { ExteriorCoupling<3>{MortarCoupling<3>()}; },
                  "neither a subdomain nor a surface");
    const Options hollow{SurfaceSpace::join(
      {sketch_sphere(1, 2).space(), sketch_sphere(1).space()})};
    const auto    refuses = [&](const std::function<void(Options &)> &change,
                             const std::string                    &part) {
      Options data = hollow;
      change(data);
      check_refuses([&] { ExteriorCoupling<3>(MortarCoupling<3>(), data); },
                    part);
    };
    refuses([](Options &data) { data.equation.net_charge = 1; },
            "vanishes at infinity");
    refuses(
      [](Options &data) {
        data.equation.floating_conductors = {{1, 0.}};
      },
      "floats as a whole");
    refuses(
      [](Options &data) {
        data.equation.floating_conductors = {{2, 0.}};
      },
      "the last is surface 2");
    refuses([](Options &data) { data.refinements = 1; }, "no subdomain");
    refuses(
      [](Options &data) {
        data.equation.incident_field = [](const Point<3> &p) {
          return p[2] * p[2];
        };
      },
      "does not solve");
  }
} // namespace

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv);
  return run_checks({{"conductors", conductors},
                     {"uniform field", uniform_field_passes},
                     {"magnetised ball", magnetised_ball},
                     {"shells and obstacles", shells_and_obstacles},
                     {"added to a matrix", added_to_a_matrix},
                     {"scattering", scattering},
                     {"soft and hard bodies", soft_and_hard_bodies},
                     {"few cells, many bodies", few_cells_and_many_bodies},
                     {"progress", progress},
                     {"penetrable ball", penetrable_ball},
                     {"bad input", contradictions}});
}
