// The mortar conditions as AffineConstraints: they agree with the operator and
// with the matrix-free solver, and pass the patch test of linear elasticity.

#include <dealii_wavelets/space/tools.h>

#include <deal.II/base/mpi.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>

#include "../patchwork.h"

/** `form` and `load` give one quadrature point's part of an entry. */
template <typename Form, typename Load>
Vector<double>
assemble_and_solve(const Patchwork                 &domain,
                   const AffineConstraints<double> &constraints,
                   const Form                      &form,
                   const Load                      &load,
                   Vector<double>                   rhs)
{
  const MortarCoupling<2> &coupling = domain.coupling;
  DynamicSparsityPattern   dynamic_pattern;
  coupling.make_sparsity_pattern(dynamic_pattern, constraints);
  SparsityPattern pattern;
  pattern.copy_from(dynamic_pattern);
  SparseMatrix<double>                 matrix(pattern);
  std::vector<types::global_dof_index> all(rhs.size());
  std::iota(all.begin(), all.end(), 0);
  const Vector<double> given = std::exchange(rhs, Vector<double>(all.size()));
  constraints.distribute_local_to_global(given, all, rhs);

  std::vector<types::global_dof_index> indices;
  const auto add_cell = [&](const FEValues<2> &values) {
    FullMatrix<double> cell_matrix(indices.size());
    Vector<double>     cell_rhs(indices.size());
    for (const unsigned int q : values.quadrature_point_indices())
      for (const unsigned int i : values.dof_indices())
        {
          cell_rhs[i] += load(values, i, q) * values.JxW(q);
          for (const unsigned int j : values.dof_indices())
            cell_matrix(i, j) += form(values, i, j, q) * values.JxW(q);
        }
    constraints.distribute_local_to_global(
      cell_matrix, cell_rhs, indices, matrix, rhs);
  };
  const UpdateFlags flags = update_values | update_gradients |
                            update_quadrature_points | update_JxW_values;
  for (const auto &dof_handler : domain.dof_handlers)
    {
      const auto &fe = dof_handler.get_fe();
      FEValues<2> values(get_default_linear_mapping(
                           dof_handler.get_triangulation()),
                         fe,
                         fe.reference_cell().is_hyper_cube() ?
                           Quadrature<2>(QGauss<2>(fe.degree + 1)) :
                           QWitherdenVincentSimplex<2>(fe.degree + 1),
                         flags);
      for (const auto &cell : dof_handler.active_cell_iterators())
        {
          values.reinit(cell);
          coupling.get_dof_indices(dof_handler, cell, indices);
          add_cell(values);
        }
    }
  for (const auto &space : domain.spaces)
    {
      FEValues<2> values(space.get_mapping(),
                         space.get_fe(),
                         QGauss<2>(space.get_basis().order()),
                         flags);
      for (const auto &cell : space.active_cell_iterators())
        {
          values.reinit(cell);
          coupling.get_dof_indices(space, cell, indices);
          add_cell(values);
        }
    }
  SparseDirectUMFPACK().solve(matrix, rhs);
  constraints.distribute(rhs);
  return rhs;
}

void
add_subdomains(Patchwork         &domain,
               const SplineBasis &basis,
               const unsigned int refinement = 0)
{
  const unsigned int level = basis.coarsest_level() + refinement;
  domain.add_space(box(0.5, 0, 1, 0.5), basis, level + 1);
  domain.add_mesh(
    box(0, 0, 0.5, 0.7), Cells::triangles, 2, 3 << refinement, 5 << refinement);
  domain.add_space(box(0.5, 0.5, 1, 1), basis, level);
  domain.add_mesh(box(0, 0.7, 0.5, 1),
                  Cells::hanging_nodes,
                  2,
                  3 << refinement,
                  4 << refinement);
}

void
both_routes()
{
  for (unsigned int order = 2; order <= (is_debug ? 3 : 4); ++order)
    for (const MasterSide master :
         {MasterSide::automatic, MasterSide::first_listed})
      {
        Patchwork domain(master);
        add_subdomains(domain, SplineBasis(order));
        const MortarCoupling<2> &coupling = domain.coupling;
        const std::string        name =
          text(", order ", order, " master ", int(master));
        check(coupling.first_index(domain.dof_handlers.front()) == 0,
              "the first mesh keeps its numbers");

        const Manufactured problem(smooth, [](const Jet &x, const Jet &y) {
          return 1 + x * y;
        });
        AffineConstraints<double> constraints;
        coupling.interpolate_boundary_values(*problem.exact, constraints);
        coupling.make_constraints(constraints);
        check_refuses([&] { coupling.make_constraints(constraints); },
                      "already constrained");
        constraints.close();
        const Vector<double> assembled = assemble_and_solve(
          domain,
          constraints,
          [&](const auto &v, const auto i, const auto j, const auto q) {
            return (1 + v.quadrature_point(q)[0] * v.quadrature_point(q)[1]) *
                   (v.shape_grad(i, q) * v.shape_grad(j, q));
          },
          [&](const auto &v, const auto i, const auto q) {
            return problem.equation.right_hand_side->value(
                     v.quadrature_point(q)) *
                   v.shape_value(i, q);
          },
          Vector<double>(coupling.n_dofs()));
        check_at_most(max_difference(assembled, domain.solve(problem).solution),
                      1e-10,
                      "solutions" + name);

        Vector<double> by_constraints = random_vector(coupling.n_dofs());
        constraints.distribute(by_constraints);
        Vector<double> by_operator = by_constraints;
        coupling.distribute(by_operator);
        check_at_most(max_difference(by_constraints, by_operator),
                      1e-12,
                      "constraints" + name);

        const Vector<double> x = random_vector(coupling.n_dofs());
        const Vector<double> y = random_vector(coupling.n_dofs());
        Vector<double>       a = x;
        Vector<double>       b = y;
        coupling.distribute(a);
        coupling.condense(b);
        check(max_difference(a, x) > 0.1,
              "distribute() changes a random vector");
        check_at_most(std::abs(a * y - x * b),
                      1e-10,
                      "condense() is the transpose" + name);

        const MortarSystem<2> system(coupling, problem.equation);
        system.vmult(a, x);
        system.vmult(b, y);
        check_at_most(std::abs(a * y - x * b) / (a * x),
                      1e-13,
                      "symmetry of the system" + name);
        const MortarPreconditioner<2> preconditioner(system);
        Vector<double>                pa(a.size());
        Vector<double>                pb(a.size());
        preconditioner.vmult(pa, a);
        preconditioner.vmult(pb, b);
        check_at_most(std::abs(pa * b - a * pb) / (pa * a),
                      1e-12,
                      "symmetry of the preconditioner" + name);
      }
}

/**
 * A master cut in two is the same master, but is integrated, not transformed.
 */
void
transform_against_integrals()
{
  for (const auto &[order, dual] : spline_pairs)
    for (const unsigned int slave_level : {4, 7})
      {
        const SplineBasis        basis(order, dual);
        std::array<Patchwork, 2> domains = {
          {Patchwork(MasterSide::first_listed),
           Patchwork(MasterSide::first_listed)}};
        domains[0].add_space(box(0, 0, 1, 1), basis, 4, 6);
        domains[1].add_space(box(0, 0, 1, 0.5), basis, 4, 5);
        domains[1].add_space(box(0, 0.5, 1, 1), basis, 4, 5);
        domains[0].add_space(box(1, 0, 2, 1), basis, 4, slave_level);
        domains[1].add_space(box(1, 0, 2, 1), basis, 4, slave_level);

        const Vector<double> master =
          random_vector(domains[0].spaces.front().n_dofs());
        const Lambda<2>             function([&](const Point<2> &p) {
          return p[0] == 1 ? point_value(domains[0].spaces.front(), master, p) :
                                         0;
        });
        std::vector<Vector<double>> slaves;
        for (const Patchwork &domain : domains)
          {
            Vector<double> all(domain.coupling.n_dofs());
            for (auto space = domain.spaces.begin();
                 space != std::prev(domain.spaces.end());
                 ++space)
              {
                Vector<double> part;
                interpolate(*space, function, part);
                std::copy(part.begin(),
                          part.end(),
                          all.begin() + domain.coupling.first_index(*space));
              }
            domain.coupling.distribute(all);
            slaves.push_back(
              domain.coupling.extract(domain.spaces.back(), all));
          }
        check_at_most(
          max_difference(slaves[0], slaves[1]) / slaves[0].linfty_norm(),
          1e-11,
          text("(", order, ",", dual, ") slave level ", slave_level));
      }
}

void
elasticity()
{
  constexpr double lambda = 2;
  constexpr double mu     = 0.7;
  const auto       stress = [](const Tensor<2, 2> &gradient) {
    return 2 * mu * symmetrize(gradient) +
           lambda * trace(gradient) * unit_symmetric_tensor<2>();
  };
  const FEValuesExtractors::Vector u(0);
  const auto                       form =
    [&](const FEValues<2> &v, const auto i, const auto j, const auto q) {
      return stress(v[u].gradient(i, q)) * v[u].symmetric_gradient(j, q);
    };

  const Tensor<2, 2>                   gradient({{0.3, -1}, {0.5, 0.2}});
  const FunctionFromFunctionObjects<2> displacement(
    {[&](const Point<2> &p) { return 1 + gradient[0] * p; },
     [&](const Point<2> &p) { return gradient[1] * p; }});
  for (unsigned int order = 2; order <= (is_debug ? 2 : 4); ++order)
    {
      Patchwork domain(MasterSide::automatic, 2);
      add_subdomains(domain, SplineBasis(order));

      // Held on the left, and vertically at the bottom; tractions elsewhere.
      AffineConstraints<double> constraints;
      domain.coupling.make_constraints(constraints);
      domain.coupling.interpolate_boundary_values(0, displacement, constraints);
      domain.coupling.interpolate_boundary_values(
        2,
        displacement,
        constraints,
        ComponentMask(std::vector<bool>{false, true}));
      constraints.close();
      Vector<double> load(domain.coupling.n_dofs());
      for (unsigned int id = 1; id < 4; ++id)
        {
          const Tensor<1, 2> traction =
            (id % 2 == 0 ? -1. : 1.) *
            (stress(gradient) * Point<2>::unit_vector(id / 2));
          domain.coupling.add_boundary_load(id,
                                            Functions::ConstantFunction<2>(
                                              std::vector{traction[0],
                                                          traction[1]}),
                                            load);
        }
      const Vector<double> solution = assemble_and_solve(
        domain,
        constraints,
        form,
        [](const auto &, auto, auto) { return 0.; },
        load);
      const Point<2> probe(0.2, 0.3);
      check_at_most(
        worse_of({compute_errors(domain.coupling, solution, displacement)
                    .relative()
                    .max,
                  domain.coupling.max_jump(solution),
                  std::abs(point_value(domain.coupling, solution, probe, 1) -
                           displacement.value(probe, 1))}),
        1e-9,
        text("patch test, order ", order));
    }

  // The gradient of a harmonic function needs no load.
  const FunctionFromFunctionObjects<2> harmonic(
    {[](const Point<2> &p) { return std::exp(p[0]) * std::sin(p[1]); },
     [](const Point<2> &p) { return std::exp(p[0]) * std::cos(p[1]); }});
  std::vector<double> errors;
  for (unsigned int refinement = 0; refinement < 2 && !is_debug; ++refinement)
    {
      Patchwork domain(MasterSide::automatic, 2);
      add_subdomains(domain, SplineBasis(3), refinement);
      AffineConstraints<double> constraints;
      domain.coupling.make_constraints(constraints);
      domain.coupling.interpolate_boundary_values(harmonic, constraints);
      constraints.close();
      errors.push_back(
        compute_errors(domain.coupling,
                       assemble_and_solve(
                         domain,
                         constraints,
                         form,
                         [](const auto &, auto, auto) { return 0.; },
                         Vector<double>(domain.coupling.n_dofs())),
                       harmonic)
          .absolute.l2);
    }
  if (!is_debug)
    check_at_most(3 - std::log2(errors[0] / errors[1]), 0.2, "missing rate");
}

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv);
  return run_checks(
    {{"both routes", both_routes},
     {"transform against integrals", transform_against_integrals},
     {"elasticity", elasticity}});
}
