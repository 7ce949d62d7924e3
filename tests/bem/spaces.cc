// The boundary elements as deal.II's objects: FEValues and DataOut on their
// spaces, and their matrices as sparse ones.

#include <deal.II/base/mpi.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/numerics/data_out.h>

#include "../curves.h"

using Kind = BoundaryOperators::Kind;

/** A smooth curve and a graded polygon, of different levels. */
BoundarySpace
two_curves()
{
  return {{thesis_ellipse(), Curve::polygon({{1, 0}, {2, 0}, {1.3, 0.8}})},
          {6, 7},
          3,
          2};
}

FEValues<1, 2>
make_values(const BoundarySpace &space, const DoFHandler<1, 2> &dof_handler)
{
  return {space.get_mapping(),
          dof_handler.get_fe(),
          QGauss<1>(5),
          update_values | update_JxW_values | update_normal_vectors |
            update_quadrature_points};
}

/** The integrals of the products of two spaces' functions. */
FullMatrix<double>
assemble_mass(const BoundarySpace    &space,
              const DoFHandler<1, 2> &rows,
              const DoFHandler<1, 2> &columns)
{
  FullMatrix<double> mass(space.n_dofs());
  FEValues<1, 2>     test  = make_values(space, rows);
  FEValues<1, 2>     trial = make_values(space, columns);
  auto               other = columns.begin_active();
  for (const auto &cell : rows.active_cell_iterators())
    {
      std::vector<types::global_dof_index> i(test.dofs_per_cell);
      std::vector<types::global_dof_index> j(trial.dofs_per_cell);
      test.reinit(cell);
      trial.reinit(other);
      cell->get_dof_indices(i);
      (other++)->get_dof_indices(j);
      for (const unsigned int q : test.quadrature_point_indices())
        for (const unsigned int a : test.dof_indices())
          for (const unsigned int b : trial.dof_indices())
            mass(i[a], j[b]) +=
              test.shape_value(a, q) * trial.shape_value(b, q) * test.JxW(q);
    }
  return mass;
}

void
mass_matrix()
{
  const BoundarySpace      space = two_curves();
  const FullMatrix<double> mass  = assemble_mass(space,
                                                space.get_flux_dof_handler(),
                                                space.get_trace_dof_handler());
  const Vector<double>     trace = random_vector(space.n_dofs());
  Vector<double>           ours(trace.size());
  Vector<double>           theirs(trace.size());
  BoundaryOperators(space).mass().vmult(ours, trace);
  mass.vmult(theirs, trace);
  check_at_most(max_difference(ours, theirs) / max_norm(ours), 1e-12, "M");

  // By Gauss's theorem, this needs the right curves and outward normals.
  std::array<double, 2> areas = {};
  FEValues<1, 2> values = make_values(space, space.get_trace_dof_handler());
  for (const auto &cell : space.get_trace_dof_handler().active_cell_iterators())
    {
      values.reinit(cell);
      for (const unsigned int q : values.quadrature_point_indices())
        areas.at(cell->material_id()) += values.quadrature_point(q) *
                                         values.normal_vector(q) *
                                         values.JxW(q) / 2;
    }
  check_at_most(std::abs(areas[0] - pi * 0.35 * 0.25), 1e-11, "the ellipse");
  check_at_most(std::abs(areas[1] - 0.4), 1e-11, "the triangle");
}

void
robin_problem()
{
  // The condition is du/dn - u = g, for a dipole that vanishes at infinity.
  const Formula dipole = [](const Jet &x, const Jet &y) {
    return (x + 0.05 + y) * inverse((x + 0.05) * (x + 0.05) + y * y);
  };
  std::vector<double> errors;
  for (const unsigned int level : {5, 7})
    {
      const BoundarySpace      space({thesis_ellipse()}, level);
      const DoFHandler<1, 2>  &traces = space.get_trace_dof_handler();
      const FullMatrix<double> robin  = assemble_mass(space, traces, traces);
      FEValues<1, 2>           values = make_values(space, traces);
      Vector<double>           load(space.n_dofs());
      for (const auto &cell : traces.active_cell_iterators())
        {
          values.reinit(cell);
          Vector<double> local(2);
          for (const unsigned int q : values.quadrature_point_indices())
            for (const unsigned int a : values.dof_indices())
              {
                const Jet u = evaluate(dipole, values.quadrature_point(q));
                local[a] -= (u.gradient * values.normal_vector(q) - u.value) *
                            values.shape_value(a, q) * values.JxW(q);
              }
          cell->distribute_local_to_global(local, load);
        }

      const BoundaryOperators operators(space);
      const auto first = 0.5 * operators.mass() - operators.double_layer();
      ReductionControl inner_control(200, 0, 1e-13);
      SolverCG<>       inner(inner_control);
      const auto       system =
        operators.hypersingular() + linear_operator(robin) +
        transpose_operator(first) *
          inverse_operator(operators.single_layer(),
                           inner,
                           operators.single_layer_preconditioner()) *
          first;
      ReductionControl control(200, 0, 1e-10);
      Vector<double>   trace(space.n_dofs());
      SolverCG<>(control).solve(system, trace, load, PreconditionIdentity());

      double error = 0;
      for (unsigned int k = 0; k < trace.size(); ++k)
        error =
          worse_of(error,
                   std::abs(trace[k] - evaluate(dipole,
                                                space.get_curves()[0].point(
                                                  1. * k / trace.size()))
                                         .value));
      errors.push_back(error);
    }
  check_at_most(2 - std::log2(errors[0] / errors[1]) / 2, 0.1, "missing rate");
  check_at_most(errors[1], 1e-2, "the error");
}

void
data_out()
{
  // On a circle of radius 2, the flux 4 pi is the normal derivative 1.
  const BoundarySpace space({ellipse(2, 2)}, 4);
  Vector<double>      flux(space.n_dofs());
  flux = 4 * pi;
  DataOut<1, 2> out;
  out.add_data_vector(space.get_flux_dof_handler(), flux, "flux");
  out.build_patches(space.get_mapping(), 3, DataOut<1, 2>::curved_inner_cells);
  std::stringstream file;
  out.write_gnuplot(file);
  unsigned int n_points = 0;
  for (std::string line; std::getline(file, line);)
    if (Point<3> row; std::istringstream(line) >> row)
      {
        ++n_points;
        check(std::abs(std::hypot(row[0], row[1]) - 2) < 1e-4 &&
                std::abs(row[2] - 1) < 1e-4,
              "the line " + line);
      }
  check(n_points >= 64, "four points for each cell");
}

void
sparse_matrices()
{
  const BoundarySpace     space = two_curves();
  const BoundaryOperators operators(space);
  const auto              traces = space.trace_transform();
  const auto              fluxes = space.flux_transform();
  const Vector<double>    x      = random_vector(space.n_dofs());
  const auto apply = [](const auto &matrix, const Vector<double> &src) {
    Vector<double> dst(src.size());
    matrix.vmult(dst, src);
    return dst;
  };
  for (const auto &transform : {traces, fluxes})
    check_at_most(
      max_difference(apply(transform.inverse * transform.forward, x), x) +
        max_difference(apply(transpose_operator(transform.inverse) *
                               transpose_operator(transform.forward),
                             x),
                       x),
      1e-11,
      "a transform and its inverse");

  for (const auto &[kind, whole, rows, columns] :
       {std::tuple(
          Kind::single_layer, operators.single_layer(), fluxes, fluxes),
        {Kind::double_layer, operators.double_layer(), fluxes, traces},
        {Kind::hypersingular, operators.hypersingular(), traces, traces}})
    {
      SparsityPattern                pattern;
      SparseMatrix<double>           matrix;
      TrilinosWrappers::SparseMatrix trilinos;
      operators.copy_to(kind, pattern, matrix);
      operators.copy_to(kind, trilinos);
      const Vector<double> expected     = apply(whole, x);
      const Vector<double> coefficients = apply(columns.forward, x);
      for (const Vector<double> &product :
           {apply(matrix, coefficients), apply(trilinos, coefficients)})
        check_at_most(max_difference(apply(transpose_operator(rows.forward),
                                           product),
                                     expected) /
                        max_norm(expected),
                      1e-11,
                      text("operator ", static_cast<int>(kind)));
      check(pattern.n_nonzero_elements() < 0.6 * x.size() * x.size(),
            "the matrix is sparse");
    }
}

void
bad_input()
{
  const Curve circle = ellipse(1, 1);
  check_refuses([&] { BoundarySpace({circle}, {4, 5}, 3); }, "levels");
  for (const double grading : {0.5, 6., double(NAN)})
    check_refuses([&] { BoundarySpace({circle}, {4}, 3, grading); }, "grading");
  for (const double k : {-1., double(NAN), double(INFINITY)})
    check_refuses(
      [&] {
        BoundaryOperators({{circle}, 5}, {{}, 1, k});
      },
      "wave number");
  check_refuses(
    [&] {
      TrilinosWrappers::SparseMatrix matrix;
      BoundaryOperators({{circle}, 5}, {{}, 1, 1})
        .copy_to(Kind::single_layer, matrix);
    },
    "wave");
}

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv);
  return run_checks({{"mass matrix", mass_matrix},
                     {"Robin problem", robin_problem},
                     {"DataOut", data_out},
                     {"sparse matrices", sparse_matrices},
                     {"bad input", bad_input}});
}
