// The mortar solver on several processes: the speed and the memory of two
// against one, the memory of 50 million unknowns in 3D, and what an iteration
// with the V-cycle sends. It starts itself with mpirun for each case.

#include <iomanip>

#include "../solids.h"
#include "measurement.h"

namespace
{
  /** What this process has sent. */
  struct Traffic
  {
    void
    add_message(const int count, const MPI_Datatype type)
    {
      int size = 0;
      PMPI_Type_size(type, &size);
      bytes += 1. * count * size;
      ++messages;
    }

    double bytes       = 0;
    double messages    = 0;
    double collectives = 0;
  } traffic;
} // namespace

// MPI's profiling interface sees the messages of deal.II and Trilinos alike.
// PETSc's headers wrap these names in macros.
#undef MPI_Allreduce
#undef MPI_Isend
#undef MPI_Send
#define COUNT_BLOCKING(name)                                   \
  extern "C" int MPI_##name(const void  *buf,                  \
                            int          count,                \
                            MPI_Datatype datatype,             \
                            int          dest,                 \
                            int          tag,                  \
                            MPI_Comm     comm)                 \
  {                                                            \
    traffic.add_message(count, datatype);                      \
    return PMPI_##name(buf, count, datatype, dest, tag, comm); \
  }
COUNT_BLOCKING(Send)
COUNT_BLOCKING(Rsend)

extern "C" int
MPI_Isend(const void  *buf,
          int          count,
          MPI_Datatype datatype,
          int          dest,
          int          tag,
          MPI_Comm     comm,
          MPI_Request *request)
{
  traffic.add_message(count, datatype);
  return PMPI_Isend(buf, count, datatype, dest, tag, comm, request);
}

extern "C" int
MPI_Allreduce(const void  *sendbuf,
              void        *recvbuf,
              int          count,
              MPI_Datatype datatype,
              MPI_Op       op,
              MPI_Comm     comm)
{
  traffic.add_message(count, datatype);
  --traffic.messages;
  ++traffic.collectives;
  return PMPI_Allreduce(sendbuf, recvbuf, count, datatype, op, comm);
}

extern "C" int
MPI_Barrier(MPI_Comm comm)
{
  ++traffic.collectives;
  return PMPI_Barrier(comm);
}

namespace
{
  /** Boxes in a chequerboard of two levels, two in each direction. */
  template <int dim>
  void
  add_chequerboard(Assembly<dim>                       &domain,
                   const std::array<unsigned int, dim> &fine_levels,
                   const unsigned int                   order = 3)
  {
    for (unsigned int v = 0; v < 1U << dim; ++v)
      {
        BoundingBox<dim> box(
          std::vector{GeometryInfo<dim>::unit_cell_vertex(v),
                      GeometryInfo<dim>::unit_cell_vertex((1U << dim) - 1) /
                        2});
        auto levels = fine_levels;
        for (unsigned int &level : levels)
          level -= (v + v / 2 + v / 4) % 2;
        domain.add_patch(box, SplineBasis(order), levels);
      }
  }

  void
  build(const std::string &name, Assembly<2> &domain)
  {
    const unsigned int order = name.back() == '8' ? 8 : 3;
    if (name.find("boxes") != std::string::npos)
      add_chequerboard<2>(domain, {{11, 10}}, order);
    else
      domain.add_box({0, 0}, {1, 1}, SplineBasis(order), 11);
  }

  void
  build(const std::string &name, Assembly<3> &domain)
  {
    if (name == "3D-boxes")
      add_chequerboard<3>(domain, {{7, 7, 6}});
    else if (name == "3D-small-boxes")
      add_chequerboard<3>(domain, {{6, 6, 6}});
    else if (name == "3D-small-box")
      domain.add_box({0, 0, 0}, {1, 1, 1}, SplineBasis(3), 7);
    else if (name == "3D-mesh-and-box")
      {
        domain.add_mesh({0, 0, 0}, {1, 1, 1}, Shape::cubes, 1, 2, 4);
        domain.add_box({1, 0, 0}, {2, 1, 1}, SplineBasis(2), 6);
      }
    else
      for (unsigned int b = 0; b < 4; ++b)
        domain.add_box({1. * b, 0, 0},
                       {b + 1., 1, 1},
                       SplineBasis(2),
                       b == 1 ? 7 : 8);
  }

  /** What a run reports. All but the first two are the largest of any rank. */
  struct Run
  {
    std::array<double *, 9>
    fields()
    {
      return {{&unknowns,
               &iterations,
               &seconds,
               &memory,
               &memory_at_start,
               &probe_error,
               &sent.bytes,
               &sent.messages,
               &sent.collectives}};
    }

    double unknowns   = 0;
    double iterations = 0;
    double seconds    = 0;
    double memory     = 0;
    /** That of the libraries. */
    double memory_at_start = 0;
    double probe_error     = 0;
    /** In one iteration. */
    Traffic sent;
  };

  template <int dim>
  Run
  measure(const std::string &name, const bool counts_traffic)
  {
    // Without a source, whose quadrature would scale perfectly.
    const Lambda<dim>      exact([](const Point<dim> &p) {
      return std::exp(p[0] / 2) * std::sin(p[dim - 1] / 2);
    });
    DiffusionEquation<dim> equation;
    equation.dirichlet_values = &exact;
    Assembly<dim>                            domain(MPI_COMM_WORLD);
    std::optional<Result<DistributedVector>> result;
    const auto solve_to = [&](const double tolerance) {
      traffic = {};
      SolverOptions options{tolerance};
      if (counts_traffic)
        options.preconditioner = PreconditionerType::v_cycle;
      result.emplace(
        solve<DistributedVector>(domain.coupling, equation, options));
      return result->statistics.iterations;
    };

    Run run;
    run.memory_at_start = peak_memory();
    MPI_Barrier(MPI_COMM_WORLD);
    Timer timer;
    build(name, domain);
    run.iterations = solve_to(counts_traffic ? 1e-2 : 1e-10);
    run.seconds    = timer.wall_time();
    run.memory     = peak_memory();
    run.unknowns   = domain.coupling.n_dofs();
    if (counts_traffic)
      {
        // Two solves differ only in their iterations, once the layout is known.
        const double  few    = solve_to(1e-2);
        const Traffic before = traffic;
        run.iterations       = solve_to(1e-10);
        const double extra   = run.iterations - few;
        run.sent             = {(traffic.bytes - before.bytes) / extra,
                                (traffic.messages - before.messages) / extra,
                                (traffic.collectives - before.collectives) / extra};
      }
    const Point<dim> probe =
      0.37 * GeometryInfo<dim>::unit_cell_vertex((1U << dim) - 1);
    run.probe_error =
      std::abs(point_value(domain.coupling, result->coefficients, probe) -
               exact.value(probe));
    for (double *field : run.fields())
      *field = domain.processes.max(*field);
    return run;
  }

  Run
  launch(const std::string &program,
         const unsigned int n_ranks,
         const std::string &arguments)
  {
    std::istringstream output(output_of(text(
      "mpirun --oversubscribe -np ", n_ranks, " '", program, "' ", arguments)));
    Run                run;
    for (double *field : run.fields())
      output >> *field;
    AssertThrow(!output.fail(),
                ExcMessage("The run of " + arguments + " has failed."));
    check(run.probe_error < 1e-3, "the solution of " + arguments);
    return run;
  }

  void
  print_run(const std::string &name, const unsigned int n_ranks, const Run &run)
  {
    std::cout << boost::format("%-16s %5d %9.0f %5.0f %8.2f %8.0f") % name %
                   n_ranks % run.unknowns % run.iterations % run.seconds %
                   (run.memory / 1e6)
              << std::endl;
  }
} // namespace

int
main(int argc, char **argv)
{
  if (argc > 1)
    {
      const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
      const std::string                      name = argv[1];
      Run run = name[0] == '2' ? measure<2>(name, argc > 2) :
                                 measure<3>(name, argc > 2);
      if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
        for (const double *field : run.fields())
          std::cout << std::setprecision(12) << *field << '\n';
      return 0;
    }

  std::cout << "case             ranks  unknowns  iter  seconds  MB/rank\n";
  for (const char *name :
       {"2D-boxes-order-8", "2D-box-order-8", "2D-boxes", "2D-box", "3D-boxes"})
    {
      std::array<Run, 2> best;
      for (unsigned int i = 0; i < (name[0] == '2' ? 6 : 2); ++i)
        if (const Run run = launch(argv[0], i % 2 + 1, name);
            i < 2 || run.seconds < best[i % 2].seconds)
          best[i % 2] = run;
      print_run(name, 1, best[0]);
      print_run(name, 2, best[1]);
      const double gain      = best[0].seconds / best[1].seconds;
      const double share     = best[1].memory / best[0].memory;
      const double own_share = (best[1].memory - best[1].memory_at_start) /
                               (best[0].memory - best[0].memory_at_start);
      std::cout << boost::format(
                     "  %.2f times as fast, with %.0f%% of the memory, or "
                     "%.0f%% without that of the libraries\n") %
                     gain % (100 * share) % (100 * own_share);
    }

  const Run large = launch(argv[0], 2, "3D-large");
  print_run("3D-large", 2, large);

  std::cout << "\nThe most that a rank sends in one iteration:\n"
               "case             ranks  unknowns  iter       kB  messages  "
               "collectives\n";
  for (const char *name :
       {"2D-box", "3D-small-box", "3D-small-boxes", "3D-mesh-and-box"})
    for (const unsigned int n_ranks : {2, 4, 8})
      {
        const Run run = launch(argv[0], n_ranks, text(name, " traffic"));
        std::cout << boost::format("%-16s %5d %9.0f %5.0f %8.0f %9.0f %12.0f") %
                       name % n_ranks % run.unknowns % run.iterations %
                       (run.sent.bytes / 1e3) % run.sent.messages %
                       run.sent.collectives
                  << std::endl;
      }
  return n_failures == 0 ? 0 : 1;
}
