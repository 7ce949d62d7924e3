#ifndef dealii_wavelets_tests_release_programs_h
#define dealii_wavelets_tests_release_programs_h

// Program, its sections and its reports, on the files in sections/. A process
// can initialise MPI only once, so the test starts itself again for each file.

#include <dealii_wavelets/io/elasticity.h>
#include <dealii_wavelets/io/flow.h>
#include <dealii_wavelets/io/report.h>

#include <deal.II/lac/la_parallel_block_vector.h>

#include <cstdlib>
#include <filesystem>
#include <iomanip>

#include "mortar.h"

namespace Release
{
  /** All files in sections/ name this output directory. */
  constexpr const char *results = "results";

  inline void
  run_file(Program                     &program,
           const std::string           &name,
           const std::function<void()> &work)
  {
    std::filesystem::remove_all(results);
    std::string           command = "interface";
    std::string           file    = text(SOURCE_DIR "/sections/", name, ".prm");
    std::array<char *, 3> arguments = {{command.data(), file.data(), nullptr}};
    bool                  is_done   = false;
    const int             status    = program.run(2, arguments.data(), [&] {
      work();
      is_done = true;
    });
    check(status == 0 && is_done, text(name, ".prm was run"));
  }

  /** parameter_files.py looks into the summaries. */
  inline void
  check_report(const std::ostringstream        &table,
               const std::vector<const char *> &further_files)
  {
    check(!table.str().empty(), "a table was printed");
    std::vector<const char *> files = {"summary.json", "convergence.svg"};
    files.insert(files.end(), further_files.begin(), further_files.end());
    for (const char *file : files)
      check(std::filesystem::exists(std::filesystem::path(results) / file),
            text(file, " was written"));
  }

  inline void
  parameters_program(const std::string &name)
  {
    Program         program("Converts parameters.");
    const Parameter count(program, "Count", "1", "A whole number.");
    const Parameter unset(program, "Unset", "pi/4", "The file leaves it out.");
    const Parameter flag(program, "Kinds/Flag", "false", "A truth value.");
    const Parameter choice(program, "Kinds/Choice", "one", "A word.");
    const Parameter points(program, "Kinds/Points", "", "In 1D, 2D and 3D.");
    const Parameter scalars(program, "Kinds/Scalars", "", "In 1D, 2D and 3D.");
    const Parameter vectors(program, "Kinds/Vectors", "", "In 2D and 3D.");
    const Parameter of_t(program, "Kinds/Function of t", "0", "An expression.");
    const Parameter path(program, "Kinds/Path", "", "An input file.");
    const auto      before = std::chrono::steady_clock::now();

    run_file(program, name, [&] {
      const Pin pin(name, ".prm");
      pin("program",
          program.dimension(),
          program.n_cycles(),
          Utilities::MPI::n_mpi_processes(program.get_communicator()));
      check(program.start_time() >= before, "the clock was started");

      pin("numbers",
          count.as_integer(1, 9),
          count.as_boundary_id(),
          unset.as_number());
      check(count.text() == "7" && flag.as_bool() &&
              choice.as_choice({"one", "two words"}) == 1 &&
              count.split(',', 3, "sides").at(2).text() == "7" &&
              std::filesystem::exists(path.as_input_path()),
            "the words are understood");
      const std::vector<Parameter> point_list = points.split(';');
      pin("points",
          point_list.at(0).as_point<1>(),
          point_list.at(1).as_point<2>(),
          point_list.at(2).as_point<3>());
      const std::vector<Parameter> scalar_list = scalars.split(',', 3, "cases");
      pin("scalars",
          scalar_list[0].as_function<1>()->value(probe<1>),
          scalar_list[1].as_function<2>()->value(probe<2>),
          scalar_list[2].as_function<3>()->value(probe<3>),
          of_t.as_function_of_t()(0.3));
      const auto plane = vectors.split('|').at(0).as_vector_function<2>(2);
      const auto solid = vectors.split('|').at(1).as_vector_function<3>(3);
      plane->set_time(0.5);
      pin("vectors", plane->value(probe<2>, 1), solid->value(probe<3>, 2));

      const ExcInvalidInput error = count.invalid("The reason.");
      check(error.message().find("The reason.") != std::string::npos &&
              count.use([] { return 3; }) == 3,
            "a reason and a result are passed on");
      check_refuses([&] { count.use([] { return SplineBasis(3, 4); }); },
                    "Count");
    });
  }

  template <int dim>
  void
  mortar_program(const std::string &name)
  {
    std::ostringstream table;
    Program            program("Couples.", {2, 3}, Program::parallel);
    const Sections::WaveletSubdomains boxes(program);
    Sections::FiniteElementSubdomains meshes(program);
    const Sections::Mortar            masters(program);
    Sections::Problem                 problem(program);
    const Sections::Solver            solver(program);
    Report                            report(program, table);

    run_file(program, name, [&] {
      const DiffusionEquation<dim> &equation = problem.get_equation<dim>();
      const Function<dim>          *exact   = problem.get_exact_solution<dim>();
      const SolverOptions           options = solver.get_options();
      check(options.tolerance < 2e-12 && options.max_iterations == 900 &&
              options.preconditioner == PreconditionerType::bpx &&
              options.mesh_preconditioner == mesh_preconditioner<dim>,
            "the solver's options are read");

      // Each of the two cycles takes another type of vector.
      for (unsigned int cycle = 0; cycle < 2; ++cycle)
        {
          const Pin           pin(name, ".prm, cycle ", cycle);
          const auto          spaces = boxes.make_spaces<dim>(cycle, 200);
          MortarCoupling<dim> coupling(masters.get_options<dim>());
          meshes.add_meshes(cycle, equation, coupling);
          coupling.add_subdomain(spaces.at(0));
          report.check(coupling);

          const auto add_cycle = [&](const auto &result) {
            report.add_cycle(coupling, result, exact);
            pin("value",
                point_value(coupling, result.coefficients, probe<dim>));
            pin("errors and jump",
                compute_errors(coupling, result.coefficients, *exact).absolute,
                coupling.max_jump(result.coefficients));
            return coupling.extract(spaces[0], result.coefficients);
          };
          if (cycle == 0)
            add_cycle(solve<Vector<double>>(coupling, equation, options));
          else
            {
              const Vector<double> in_box = add_cycle(
                solve<DistributedVector>(coupling, equation, options));
              check_close(
                coupling.extract(spaces[0],
                                 solve_step_by_step<DistributedVector>(
                                   pin, coupling, equation)),
                in_box,
                1e-8,
                "the system's solution");
              if constexpr (dim == 2)
                {
                  report.draw_wavelet_coefficients(spaces[0], in_box);
                  check_report(table,
                               {"coefficients.svg",
                                "solution.vtu",
                                "solution.svg"});
                }
            }
        }
      check_report(table, {});
    });
  }

  inline void
  exterior_program(const std::string &name)
  {
    std::ostringstream table;
    Program            program("Extends.", {2}, Program::parallel);
    const Sections::WaveletSubdomains boxes(program);
    Sections::FiniteElementSubdomains meshes(program);
    const Sections::Mortar            masters(program);
    Sections::Boundary                boundary(program);
    Sections::Problem                 problem(program, false);
    Report                            report(program, table);

    run_file(program, name, [&] {
      const DiffusionEquation<2> &equation = problem.get_equation();
      const KrylovMethod          method   = boundary.get_method();
      check(boundary.get_curves().size() == 1 && !boundary.has_curved_cells() &&
              method == KrylovMethod::minres && boxes.make_spaces(0).empty(),
            "the boundary's options are read");

      // Each of the two cycles takes another type of vector.
      for (unsigned int cycle = 0; cycle < 2; ++cycle)
        {
          const Pin         pin(name, ".prm, cycle ", cycle);
          MortarCoupling<2> interior(masters.get_options());
          meshes.add_meshes(cycle, equation, interior, &boundary);
          const ExteriorCoupling<2> coupling(interior,
                                             boundary.get_options(cycle));
          report.check(coupling);

          const auto add_cycle = [&](const auto &result) {
            report.add_cycle(coupling, result, problem.get_exact_solution());
            pin("values",
                point_value(
                  coupling, result.inside, result.outside, Point<2>(0.2, 0.07)),
                coupling.extend(result.inside).value(probe<2>));
            pin("product",
                symmetric_product(coupling, result.inside).l2_norm());
          };
          if (cycle == 0)
            add_cycle(
              solve<Vector<double>>(coupling, equation, accurate, method));
          else
            add_cycle(
              solve<DistributedVector>(coupling, equation, accurate, method));
        }
      check_report(table, {});
    });
  }

  template <int dim>
  void
  unfitted_program(const std::string &name)
  {
    std::ostringstream                table;
    Program                           program("Cuts.", {1, 2}, Program::serial);
    const Sections::WaveletSubdomains box(program);
    const Sections::Geometry          geometry(program);
    const Sections::Unfitted          unfitted(program);
    Sections::Problem                 problem(program);
    const Sections::Solver            solver(program, false);
    Report                            report(program, table);

    run_file(program, name, [&] {
      const Pin                        pin(name, ".prm");
      const std::optional<Domain<dim>> domain   = geometry.get_domain<dim>();
      const DiffusionEquation<dim>    &equation = problem.get_equation<dim>();
      const Function<dim> *exact  = problem.get_exact_solution<dim>();
      const UnfittedMethod method = unfitted.get_method();

      // The first cycle takes the load, and the second the eigenvalues.
      const UnfittedSpace<dim> coarse = box.make_unfitted_space(domain, 0);
      report.check(coarse);
      const Result<> result =
        solve(coarse, equation, solver.get_options(), method);
      report.add_cycle(coarse, result, exact);
      pin("value", point_value(coarse, result.coefficients, probe<dim>));

      const UnfittedSpace<dim>     fine = box.make_unfitted_space(domain, 1);
      const std::vector<Eigenpair> pairs =
        compute_eigenpairs(fine, equation, unfitted.n_eigenvalues(), method);
      report.add_cycle(fine, pairs, exact);
      pin("last eigenvalue", pairs.back().value);
      check_report(table, {});
    });
  }

  template <int dim>
  void
  flow_program(const std::string &name)
  {
    std::ostringstream   table;
    Program              program("Flows.", {2, 3});
    const Sections::Flow flow(program);
    FlowReport           report(program, table);

    run_file(program, name, [&] {
      const Pin                pin(name, ".prm");
      const VelocitySpace<dim> space   = flow.make_space<dim>(0);
      const FlowData<dim>      data    = flow.make_data<dim>();
      const auto               options = flow.get_options<dim>(0);
      const unsigned int       n_steps = flow.n_steps(0);
      pin("steps", n_steps, options.time_step);
      report.check(space);

      StokesResult result;
      project(space, *data.initial_values, result.velocity);
      StokesStepper<dim> stepper(space, result.velocity, options);
      for (unsigned int step = 1; step <= n_steps; ++step)
        {
          const double time = step * options.time_step;
          result            = stepper.advance(data.at(time));
          report.add_step(space, result, time, n_steps);
        }
      report.add_cycle(space, result, data.exact_solution.get());
      pin("velocity", result.velocity);
      check_report(table, {});
    });
  }

  inline void
  elasticity_program(const std::string &name)
  {
    std::ostringstream          table;
    Program                     program("Bends.", {2}, Program::parallel);
    const Sections::HatWavelets wavelets(program);
    const Sections::Elasticity  elasticity(program);
    ElasticityReport            report(program, table);

    run_file(program, name, [&] {
      const Pin            pin(name, ".prm");
      const ElasticProblem problem    = elasticity.make_problem();
      const HatSpace       start      = wavelets.make_space(0);
      const Thresholds     thresholds = wavelets.get_thresholds(0).value();
      pin("thresholds", thresholds.upper, thresholds.lower, thresholds.decay);
      report.check(start, problem);
      const HatResult result =
        solve(start.complete(), problem.body, problem.equation, accurate);
      report.add_cycle(result, problem);
      const HatFunction displacement(result.space, result.coefficients);
      pin("displacement",
          displacement.value(probe<2>, 0),
          displacement.value(probe<2>, 1));
      check_report(table, {"line.svg"});

      // A communicator brings in p4est, which needs MPI to be initialised.
      const HatSpace distributed(
        make_box<2>(0, 1),
        3,
        {1, 2, {{1, 1}}, {{0, 0, 0, 0}}, program.get_communicator()});
      pin("distributed size", distributed.complete().n_dofs());
    });
  }

  inline const std::map<std::string, void (*)(const std::string &)> children = {
    {"parameters", parameters_program},
    {"mortar-2d", mortar_program<2>},
    {"mortar-3d", mortar_program<3>},
    {"exterior", exterior_program},
    {"unfitted-1d", unfitted_program<1>},
    {"unfitted-2d", unfitted_program<2>},
    {"flow-2d", flow_program<2>},
    {"flow-3d", flow_program<3>},
    {"elasticity", elasticity_program}};

  /** The path of this test's executable, which main() sets. */
  inline std::string executable;

  inline void
  programs()
  {
    for (const auto &child : children)
      check(std::system(
              text(std::quoted(executable), ' ', child.first).c_str()) == 0,
            text("the program for ", child.first, ".prm succeeds"));
  }
} // namespace Release

#endif
