// On any number of processes, the coupling gives the solution that one process
// finds alone, to 1e-9 and within 25% in iterations: matrix-free, assembled,
// and with the exterior. Bad input is refused on all processes alike.

#include <dealii_wavelets/problems/exterior_coupling.h>

#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>

#include "../solids.h"
#include "../surfaces.h"
#include "base/quadrature.h"

namespace
{
  using Communicator = Wavelets::internal::Communicator;

  template <int dim>
  using Builder = std::function<void(Assembly<dim> &)>;

  /** A function at scattered points, and its errors. */
  template <int dim, typename VectorType>
  std::vector<double>
  fingerprint(const MortarCoupling<dim> &coupling,
              const VectorType          &solution,
              const Function<dim>       &exact)
  {
    const Norms errors = compute_errors(coupling, solution, exact).relative();
    std::vector<double> values = {errors.l2,
                                  errors.h1,
                                  coupling.max_jump(solution)};
    for (unsigned int i = 1; i <= 24; ++i)
      {
        Point<dim> point;
        for (unsigned int d = 0; d < dim; ++d)
          point[d] =
            (d == 0 ? 2 : 1) * std::fmod(i * std::sqrt(2. + d * d), 1.);
        if (coupling.contains(point))
          values.push_back(point_value(coupling, solution, point));
      }
    return values;
  }

  /** `run` returns some values, and then the iterations. */
  void
  check_agreement(const std::string                                  &name,
                  const std::function<std::vector<double>(MPI_Comm)> &run)
  {
    const Communicator  world(MPI_COMM_WORLD);
    std::vector<double> alone = world.gather(
      world.rank == 0 ? run(MPI_COMM_SELF) : std::vector<double>());
    std::vector<double> together = run(MPI_COMM_WORLD);
    check_at_most(
      std::abs(together.back() / alone.back() - 1),
      0.25,
      text(name, ": ", together.back(), " for ", alone.back(), " iterations"));
    check(alone.size() == together.size() && alone.size() > 6,
          name + ": the same points are inside");
    check_at_most(max_difference(Vector<double>(alone.begin(), alone.end() - 1),
                                 Vector<double>(together.begin(),
                                                together.end() - 1)),
                  1e-9,
                  name + ", difference");
    check_at_most(together[0], 0.05, name + ", L2 error");
  }

  template <int dim>
  void
  check_solve(const std::string       &name,
              const PlaneWave<dim>    &problem,
              const Builder<dim>      &build,
              const PreconditionerType type = PreconditionerType::v_cycle)
  {
    check_agreement(name, [&](const MPI_Comm communicator) {
      Assembly<dim> domain(communicator);
      build(domain);
      const auto [solution, statistics] =
        solve<DistributedVector>(domain.coupling,
                                 problem.equation,
                                 {1e-12, 1000, type});
      auto values = fingerprint(domain.coupling, solution, *problem.exact);
      values.push_back(statistics.iterations);
      return values;
    });
  }

  Builder<2>
  staggered_boxes(const Basis &basis, const unsigned int level)
  {
    return [=](Assembly<2> &domain) {
      domain.add_box({0, 0}, {1, 0.6}, basis, level);
      domain.add_box({1, 0.1}, {2, 1}, basis, level + 1);
      domain.add_box({0.2, 0.6}, {1, 1}, basis, level);
    };
  }

  template <int dim>
  Builder<dim>
  mesh_and_box(const Shape        shape,
               const unsigned int degree,
               const unsigned int n,
               const unsigned int n_refinements,
               const unsigned int level)
  {
    return [=](Assembly<dim> &domain) {
      const Point<dim> ones =
        GeometryInfo<dim>::unit_cell_vertex((1U << dim) - 1);
      const Point<dim> step = Point<dim>::unit_vector(0);
      domain.add_mesh(Point<dim>(), ones, shape, degree, n, n_refinements);
      domain.add_box(step, ones + step, SplineBasis(degree + 1), level);
    };
  }

  void
  plane_problems_agree()
  {
    const PlaneWave<2> plain;
    PlaneWave<2>       rich(0, 0.2, 1);
    rich.add_flux_condition(1);
    rich.add_flux_condition(3, 2);
    for (unsigned int order = 2; order <= 4; ++order)
      check_solve(text("boxes of order ", order),
                  order == 3 ? plain : rich,
                  staggered_boxes(SplineBasis(order), 5));
    check_solve("BPX",
                plain,
                staggered_boxes(SplineBasis(), 5),
                PreconditionerType::bpx);
    check_solve("Daubechies", rich, staggered_boxes(DaubechiesBasis(), 4));

    // Some slabs see a constant coefficient, and others another one. The larger
    // jump lies in the first slab, so only the others are smooth.
    PlaneWave<2> layered(1);
    for (const auto &[height, below] : {std::pair(0.5, 1.01), {0.125, 3.}})
      {
        layered.equation.coefficient =
          layered.keep([height = height, below = below](const Point<2> &p) {
            return p[1] < height ? below : 1;
          });
        check_solve<2>(text("layers with ", below), layered, [](auto &domain) {
          domain.add_box({0, 0}, {2, 1}, SplineBasis(3), 6);
        });
      }

    check_solve<2>("a mapped patch and a thin layer", plain, [](auto &domain) {
      domain.add_patch(Patch<2>([](const Point<2> &p) {
                         return Point<2>(p[0] + (1 - p[0]) * 0.2 *
                                                  std::sin(3 * p[1]),
                                         p[1]);
                       }),
                       SplineBasis(3),
                       {{5, 6}});
      domain.add_box({1, 0}, {1.01, 1}, SplineBasis(), 4);
      domain.add_box({1.01, 0}, {2, 1}, SplineBasis(), 5);
    });
    for (const Shape shape : {Shape::simplices, Shape::hanging_nodes})
      {
        check_solve(text("cells ", static_cast<int>(shape)),
                    rich,
                    mesh_and_box<2>(shape, 2, 3, 2, 5));
        check_solve(text("cells ", static_cast<int>(shape), " with AMG"),
                    plain,
                    mesh_and_box<2>(shape, 1, 5, 4, 6));
      }
    check_solve<2>("two meshes", rich, [](auto &domain) {
      domain.add_mesh({0, 0}, {1, 1}, Shape::cubes, 2, 2, 2);
      domain.add_mesh({1, 0}, {2, 1}, Shape::simplices, 1, 3, 2);
    });
  }

  void
  high_orders_agree()
  {
    const PlaneWave<2> plain;
    PlaneWave<2>       rich(0, 0.2, 1);
    rich.add_flux_condition(1);
    rich.add_flux_condition(3, 2);
    const auto automatic = PreconditionerType::automatic;
    for (const PlaneWave<2> *problem : {&plain, &std::as_const(rich)})
      {
        check_solve<2>(
          "one box of order 8",
          *problem,
          [](auto &domain) {
            domain.add_cells({0, 0}, {2, 1}, 8, 75);
          },
          automatic);
        check_solve<2>(
          "graded boxes of order 6",
          *problem,
          [](auto &domain) {
            domain.add_cells({0, 0}, {1, 1}, 6, 50, {{1, 1, 30, 1}});
            domain.add_cells({1, 0}, {2, 1}, 6, 57, {{1, 1, 20, 1}});
          },
          automatic);
        check_solve<2>("odd numbers of cells", *problem, [](auto &domain) {
          domain.add_cells({0, 0}, {1, 1}, 3, 67);
          domain.add_cells({1, 0}, {2, 1}, 3, 90);
        });
      }
    check_solve<2>(
      "order 5 beside a mesh",
      rich,
      [](auto &domain) {
        domain.add_mesh({0, 0}, {1, 1}, Shape::simplices, 2, 3, 2);
        domain.add_cells({1, 0}, {2, 1}, 5, 40);
      },
      automatic);
    check_solve<3>(
      "solids of order 5",
      PlaneWave<3>(),
      [](auto &domain) {
        domain.add_cells({0, 0, 0}, {1, 1, 1}, 5, 11);
        domain.add_cells({1, 0, 0}, {2, 1, 1}, 5, 18);
      },
      automatic);
  }

  void
  solid_problems_agree()
  {
    PlaneWave<3> rich(0, 0.1, 1);
    rich.add_flux_condition(1);
    rich.add_flux_condition(5, 2);
    const unsigned int level = is_debug ? 3 : 4;
    check_solve<3>("boxes", PlaneWave<3>(), [&](auto &domain) {
      for (unsigned int v = 0; v < 4; ++v)
        domain.add_box({v % 2 * 1., 0, v < 2 ? 0 : 0.5},
                       {v % 2 + 1., 1, v < 2 ? 0.5 : 1},
                       SplineBasis(is_debug ? 2 : 3),
                       v == 1 ? level + 1 : level);
    });
    for (const Shape shape : {Shape::simplices, Shape::hanging_nodes})
      check_solve(text("cells ", static_cast<int>(shape)),
                  rich,
                  mesh_and_box<3>(shape, 1, 3, level - 2, level));
    check_solve<3>("a mesh as a slave", rich, [](auto &domain) {
      domain.add_mesh({0, 0, 0}, {1, 1, 1}, Shape::hanging_nodes, 2, 1, 1);
      domain.add_mesh({1, 0, 0}, {2, 1, 1}, Shape::simplices, 2, 2);
    });
  }

  void
  idle_processes_agree()
  {
    const Communicator world(MPI_COMM_WORLD);
    for (const Shape shape : {Shape::simplices, Shape::cubes})
      {
        Assembly<2> domain(MPI_COMM_WORLD);
        mesh_and_box<2>(shape, 1, 1, 0, 2)(domain);
        check(world.any(domain.coupling.locally_owned_dofs().is_empty()) ||
                world.size < 4,
              "a process owns nothing");
        check_solve(text("one cell of kind ", static_cast<int>(shape)),
                    PlaneWave<2>(1),
                    mesh_and_box<2>(shape, 1, 1, 0, 2));
      }
    check_solve<3>("the smallest box", PlaneWave<3>(1), [](auto &domain) {
      domain.add_box({0, 0, 0}, {2, 1, 1}, SplineBasis(), 2);
    });
  }

  void
  work_is_divided()
  {
    const Communicator world(MPI_COMM_WORLD);
    Assembly<2>        domain(MPI_COMM_WORLD);
    domain.add_mesh({-1, 0}, {0, 1}, Shape::simplices, 1, 2, 5);
    domain.add_mesh({-2, 0}, {-1, 1}, Shape::cubes, 1, 2, 6);
    staggered_boxes(SplineBasis(), 7)(domain);
    const auto  &coupling = domain.coupling;
    const double n_owned  = coupling.locally_owned_dofs().n_elements();
    check(world.sum(n_owned) == coupling.n_dofs(),
          "each unknown has one owner");
    check_at_most(n_owned * world.size / coupling.n_dofs(),
                  1.05,
                  "owned share");
    check_at_most(1. * coupling.locally_relevant_dofs().n_elements() *
                    world.size / coupling.n_dofs(),
                  1.15,
                  "relevant share");
    for (const auto &mesh : domain.triangulations)
      check_at_most(1. * mesh->n_active_cells() * world.size /
                      mesh->n_global_active_cells(),
                    1.3,
                    "share of a mesh");
    double n_cells = 0;
    for (const auto &space : domain.spaces)
      for (const auto &cell :
           coupling.local_part(space).active_cell_iterators())
        n_cells += cell->is_active() ? 1 : 0;
    check(world.sum(n_cells) == 6 * 128 * 128, "each cell has one owner");
  }

  /** Poisson's equation for each component, as a user would assemble it. */
  template <int dim>
  struct AssembledSystem
  {
    AssembledSystem(const Assembly<dim>       &domain,
                    const MortarCoupling<dim> &coupling,
                    const Function<dim>       &source,
                    const Function<dim>       *boundary_values)
      : constraints(coupling.locally_relevant_dofs())
      , rhs(coupling.locally_owned_dofs(), domain.processes.handle)
    {
      const IndexSet &owned = coupling.locally_owned_dofs();
      coupling.make_constraints(constraints);
      if (boundary_values != nullptr)
        coupling.interpolate_boundary_values(*boundary_values, constraints);
      constraints.close();
      DynamicSparsityPattern pattern;
      coupling.make_sparsity_pattern(pattern, constraints);
      matrix.reinit(owned, owned, pattern, domain.processes.handle);

      const auto assemble = [&](const auto            &subdomain,
                                const Mapping<dim>    &mapping,
                                const Quadrature<dim> &quadrature) {
        const FiniteElement<dim>            &fe = subdomain.get_fe();
        FEValues<dim>                        values(mapping,
                             fe,
                             quadrature,
                             update_values | update_gradients |
                               update_quadrature_points | update_JxW_values);
        std::vector<types::global_dof_index> indices;
        for (const auto &cell : subdomain.active_cell_iterators())
          if (cell->is_locally_owned())
            {
              values.reinit(cell);
              FullMatrix<double> local(fe.n_dofs_per_cell());
              Vector<double>     load(local.m());
              for (const unsigned int i : values.dof_indices())
                for (const unsigned int q : values.quadrature_point_indices())
                  {
                    const unsigned int c =
                      fe.system_to_component_index(i).first;
                    load[i] += source.value(values.quadrature_point(q), c) *
                               values.shape_value(i, q) * values.JxW(q);
                    for (const unsigned int j : values.dof_indices())
                      if (fe.system_to_component_index(j).first == c)
                        local(i, j) += values.shape_grad(i, q) *
                                       values.shape_grad(j, q) * values.JxW(q);
                  }
              coupling.get_dof_indices(subdomain, cell, indices);
              constraints.distribute_local_to_global(
                local, load, indices, matrix, rhs);
            }
      };
      for (const auto &mesh : domain.dof_handlers)
        assemble(mesh,
                 get_default_linear_mapping(mesh.get_triangulation()),
                 Wavelets::internal::gauss_quadrature<dim>(
                   mesh.get_fe(), mesh.get_fe().degree + 1));
      for (const auto &space : domain.spaces)
        {
          const Space<dim> &part = coupling.local_part(space);
          assemble(part,
                   part.get_mapping(),
                   QGauss<dim>(space.get_basis().order()));
        }
      matrix.compress(VectorOperation::add);
      rhs.compress(VectorOperation::add);
    }

    template <typename Operator>
    TrilinosWrappers::MPI::Vector
    solve(const Operator &op) const
    {
      TrilinosWrappers::PreconditionJacobi jacobi;
      jacobi.initialize(matrix);
      TrilinosWrappers::MPI::Vector solution(rhs);
      solution = 0;
      SolverControl control(5000, 1e-13 * rhs.l2_norm(), false, false);
      SolverCG<TrilinosWrappers::MPI::Vector>(control).solve(op,
                                                             solution,
                                                             rhs,
                                                             jacobi);
      constraints.distribute(solution);
      return solution;
    }

    AffineConstraints<double>      constraints;
    TrilinosWrappers::SparseMatrix matrix;
    TrilinosWrappers::MPI::Vector  rhs;
  };

  template <typename First, typename Second>
  double
  owned_difference(const IndexSet &owned, const First &a, const Second &b)
  {
    double largest = 0;
    for (const auto i : owned)
      largest = worse_of(largest, std::abs(a[i] - b[i]));
    return largest;
  }

  template <int dim>
  void
  check_assembly(const std::string &name, const Builder<dim> &build)
  {
    Assembly<dim> domain(MPI_COMM_WORLD);
    build(domain);
    const auto                &coupling = domain.coupling;
    PlaneWave<dim>             problem;
    const AssembledSystem<dim> assembled(domain,
                                         coupling,
                                         *problem.equation.right_hand_side,
                                         problem.exact);

    const MortarSystem<dim> system(coupling, problem.equation);
    DistributedVector       rhs;
    system.compute_right_hand_side(rhs);
    DistributedVector solution;
    solution.reinit(rhs);
    SolverControl control(100, 1e-13 * rhs.l2_norm(), false, false);
    SolverCG<DistributedVector>(control).solve(
      system, solution, rhs, MortarPreconditioner<dim>(system));
    system.distribute(solution);
    check_at_most(owned_difference(coupling.locally_owned_dofs(),
                                   assembled.solve(assembled.matrix),
                                   solution),
                  1e-9,
                  name + ", assembled against matrix-free");

    // The patch test, with a component for each coordinate.
    Assembly<dim> vectors(MPI_COMM_WORLD, MasterSide::automatic, dim);
    build(vectors);
    const Functions::IdentityFunction<dim> identity;
    const AssembledSystem<dim>             elastic(vectors,
                                       vectors.coupling,
                                       Functions::ZeroFunction<dim>(dim),
                                       &identity);
    check_at_most(compute_errors(vectors.coupling,
                                 elastic.solve(elastic.matrix),
                                 identity)
                    .relative()
                    .max,
                  1e-9,
                  name + ", vector-valued patch test");
  }

  void
  assembled_systems_agree()
  {
    check_assembly("hanging nodes",
                   mesh_and_box<2>(Shape::hanging_nodes, 2, 2, 2, 4));
    check_assembly("one cell", mesh_and_box<2>(Shape::cubes, 1, 1, 0, 2));
    check_assembly("boxes", staggered_boxes(SplineBasis(), 3));
    check_assembly<2>("a mesh as a slave", [](auto &domain) {
      domain.add_mesh({0, 0}, {1, 1}, Shape::hanging_nodes, 1, 3, 2);
      domain.add_mesh({1, 0}, {2, 1}, Shape::simplices, 1, 3, 1);
    });
    check_assembly("tetrahedra", mesh_and_box<3>(Shape::simplices, 1, 2, 1, 3));
    check_assembly<3>("hexahedra as slaves", [](auto &domain) {
      domain.add_mesh({0, 0, 0}, {1, 1, 1}, Shape::hanging_nodes, 1, 2, 1);
      domain.add_mesh({1, 0, 0}, {2, 1, 1}, Shape::cubes, 1, 3);
    });
  }

  void
  surface_problems_agree()
  {
    // A permeable mesh and box in a field, beside a floating conductor.
    const Lambda<3> applied([](const Point<3> &p) { return 1 + p[0]; });
    ExteriorCoupling<3>::AdditionalData data{
      sketch_sphere(is_debug ? 1 : 5, 0.5, {0, -2, 0}).space()};
    data.equation.incident_field      = applied;
    data.equation.floating_conductors = {{0, 0.01}};
    Form<3> form;
    form.add_diffusion(1.05);
    check_agreement("surfaces", [&](const MPI_Comm communicator) {
      Assembly<3> domain(communicator);
      domain.add_mesh({0, 0, 0}, {1, 1, 1}, Shape::cubes, 1, 2, 1);
      domain.add_cells({1, 0, 0}, {2, 1, 1}, 2, is_debug ? 4 : 8);
      const ExteriorCoupling<3> coupling(domain.coupling, data);
      const auto result = solve<DistributedVector>(coupling, form, {1e-12});
      auto       values = fingerprint(domain.coupling, result.inside, applied);
      values.insert(
        values.end(),
        {point_value(coupling, result.inside, result.outside, {3, 2, 1}),
         coupling.get_operators().entries_per_row().first,
         1. * result.statistics.iterations});
      return values;
    });
  }

  void
  exterior_problems_agree()
  {
    // A dipole, smoothed within a circle, on a mesh beside a box.
    const Point<2>   centre(1, 0.5);
    constexpr double radius = 0.45;
    const auto       inside = [=](const Point<2> &p) {
      return std::max(0., 1 - p.distance_square(centre) / (radius * radius));
    };
    const Lambda<2>      exact([=](const Point<2> &p) {
      return (p[0] - 1) * (1 - std::pow(inside(p), 4)) /
             p.distance_square(centre);
    });
    const Lambda<2>      source([=](const Point<2> &p) {
      return 48 * (p[0] - 1) * std::pow(inside(p) / (radius * radius), 2);
    });
    DiffusionEquation<2> equation;
    equation.right_hand_side = &source;
    const Lambda<2> safe_exact(
      [&](const Point<2> &p) { return p == centre ? 0 : exact.value(p); });

    for (const auto method : {KrylovMethod::bramble_pasciak,
                              KrylovMethod::minres,
                              KrylovMethod::gmres})
      check_agreement(
        text("exterior, method ", static_cast<int>(method)),
        [&](const MPI_Comm communicator) {
          Assembly<2> domain(communicator);
          mesh_and_box<2>(method == KrylovMethod::minres ? Shape::cubes :
                                                           Shape::simplices,
                          2,
                          3,
                          2,
                          4)(domain);
          const ExteriorCoupling<2> coupling(domain.coupling);
          const auto                result =
            solve<DistributedVector>(coupling, equation, {1e-12}, method);
          auto values = fingerprint(domain.coupling, result.inside, safe_exact);
          values.insert(
            values.end(),
            {point_value(coupling, result.inside, result.outside, {3, 2}),
             1. * result.statistics.iterations});
          return values;
        });

    // The operator, added to a user's matrix, with a hole to fix the constant.
    Assembly<2>      domain(MPI_COMM_WORLD);
    Triangulation<2> ring;
    GridGenerator::hyper_shell(ring, centre, 0.2, 1, 8);
    ring.reset_all_manifolds();
    domain.add_mesh(ring, Shape::cubes, 1, 3);
    equation.dirichlet_values = &exact;
    const ExteriorCoupling<2> coupling(domain.coupling);
    const AssembledSystem<2>  assembled(domain,
                                       coupling.get_interior(),
                                       source,
                                       &exact);
    struct Sum
    {
      void
      vmult(TrilinosWrappers::MPI::Vector       &dst,
            const TrilinosWrappers::MPI::Vector &src) const
      {
        matrix.vmult(dst, src);
        exterior.vmult_add(dst, src);
      }
      const TrilinosWrappers::SparseMatrix &matrix;
      const ExteriorCoupling<2>            &exterior;
    };
    const auto solution = assembled.solve(Sum{assembled.matrix, coupling});
    const auto result   = solve<DistributedVector>(coupling, equation, {1e-13});
    check_at_most(owned_difference(domain.coupling.locally_owned_dofs(),
                                   solution,
                                   result.inside),
                  1e-9,
                  "exterior, assembled against matrix-free");
    check_at_most(std::abs(coupling.extend(solution).value({4, 1}) -
                           exact.value({4, 1})),
                  0.01,
                  "exterior, far away");
  }

  void
  all_processes_refuse()
  {
    Assembly<2> domain(MPI_COMM_WORLD);
    mesh_and_box<2>(Shape::cubes, 1, 4, 2, 6)(domain);

    // Each fault lies on the cells of one process only.
    for (const Point<2> &spot : {Point<2>(0.9, 0.97), Point<2>(1.57, 0.97)})
      for (const auto &[member, name] :
           {std::pair(&DiffusionEquation<2>::coefficient, "Coefficient"),
            {&DiffusionEquation<2>::right_hand_side, "Right hand side"},
            {&DiffusionEquation<2>::dirichlet_values, "Dirichlet values"}})
        {
          PlaneWave<2> problem;
          problem.equation.*member = problem.keep([spot](const Point<2> &p) {
            return p.distance(spot) < 0.045 ? std::nan("") : 1;
          });
          check_refuses([&] { domain.solve(problem); }, name);
        }
    PlaneWave<2> problem;
    problem.exact = problem.keep(
      [](const Point<2> &p) { return p[1] > 0.99 ? std::nan("") : 1; });
    check_refuses([&] { domain.solve(problem); }, "Exact solution");
    for (unsigned int side = 0; side < 4; ++side)
      problem.add_flux_condition(side);
    check_refuses([&] { domain.solve(problem); }, "Nothing fixes");

    IndexSet too_few(domain.coupling.n_dofs());
    too_few.add_index(0);
    AffineConstraints<double> constraints;
    Wavelets::internal::reinit_constraints(constraints, too_few, too_few);
    check_refuses([&] { domain.coupling.make_constraints(constraints); },
                  "locally_relevant_dofs");
    if (domain.processes.is_serial())
      return;

    check_refuses([&] { solve(domain.coupling, problem.equation); },
                  "DistributedVector");
    check_refuses(
      [&] {
        domain.solve(PlaneWave<2>(),
                     {1e-10, 100, PreconditionerType::wavelet_scaling});
      },
      "V-cycle");
    Assembly<2> alone;
    alone.add_mesh({2, 0}, {3, 1}, Shape::cubes, 1, 2);
    check_refuses(
      [&] { domain.coupling.add_subdomain(alone.dof_handlers.back()); },
      "parallel triangulation");
  }

  /**
   * A message of the library's would be taken by the user's pending receive.
   */
  void
  messages_stay_apart()
  {
    int         received = 0;
    MPI_Request request  = MPI_REQUEST_NULL;
    MPI_Irecv(&received,
              1,
              MPI_INT,
              MPI_ANY_SOURCE,
              MPI_ANY_TAG,
              MPI_COMM_WORLD,
              &request);
    Assembly<2> domain(MPI_COMM_WORLD);
    domain.add_box({0, 0}, {1, 1}, SplineBasis(2), 6);
    domain.add_box({1, 0}, {2, 1}, SplineBasis(3), 5);
    check_at_most(domain.solve(PlaneWave<2>(1)).errors.max,
                  1e-9,
                  "patch test beside a pending receive");
    const int sent = 42;
    MPI_Send(&sent,
             1,
             MPI_INT,
             static_cast<int>(domain.processes.rank),
             0,
             MPI_COMM_WORLD);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    check(received == sent, "the user's message arrives");
  }
} // namespace

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  return run_checks({{"plane problems", plane_problems_agree},
                     {"solid problems", solid_problems_agree},
                     {"high orders", high_orders_agree},
                     {"idle processes", idle_processes_agree},
                     {"division of the work", work_is_divided},
                     {"assembled systems", assembled_systems_agree},
                     {"exterior problems", exterior_problems_agree},
                     {"surfaces", surface_problems_agree},
                     {"messages", messages_stay_apart},
                     {"bad input", all_processes_refuse}});
}
