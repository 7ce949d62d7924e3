// What hat wavelets must reproduce: deal.II's Q1 elements, and patch tests.

#include <dealii_wavelets/adaptive/multiscale_system.h>

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>

#include "uniform_plate.h"

namespace
{
  Vector<double>
  solve_directly(const SparseMatrix<double> &matrix, Vector<double> rhs)
  {
    SparseDirectUMFPACK().solve(matrix, rhs);
    return rhs;
  }

  /** With hanging nodes, and other wavelets for each component. */
  HatSpace
  scatter_wavelets(HatSpace space)
  {
    for (unsigned int step = 0; step < 3; ++step)
      space = space.adapt(random_vector(space.n_dofs()), {0.85, 0.8});
    return space;
  }

  void
  check_single_scale()
  {
    const unsigned int     level = is_debug ? 4 : 5;
    const UniformPlate     peer(level);
    DynamicSparsityPattern couplings(peer.dof_handler.n_dofs());
    DoFTools::make_sparsity_pattern(peer.dof_handler, couplings);
    SparsityPattern pattern;
    pattern.copy_from(couplings);
    SparseMatrix<double> matrix(pattern);
    Vector<double>       rhs(matrix.m());
    Plate                plate;
    // So stiff a filling shows whether cut cells are right on both sides.
    plate.body.softness = 1e-2;
    peer.assemble(plate.body.softness, matrix, rhs);
    const Vector<double> expected = solve_directly(matrix, rhs);

    const auto compare = [&](const HatSpace       &space,
                             const Vector<double> &coefficients,
                             const std::string    &what) {
      const HatFunction function(space, coefficients);
      double            difference = 0;
      peer.for_each_unknown(
        [&](const Point<2> &point, const unsigned int c, const auto i) {
          difference =
            worse_of(difference,
                     std::abs(function.value(point, c) - expected[i]));
        });
      check_at_most(difference, 1e-9, what);
    };
    for (const auto &[nx, ny, coarsest] : {std::tuple(1U, 1U, 1U),
                                           {2, 2, 2},
                                           {4, 4, 3},
                                           {8, 8, 4},
                                           {3, 1, 0},
                                           {5, 7, 1},
                                           {100, 100, 2}})
      {
        const HatSpace         space = Plate::space(level, coarsest).complete();
        const MultiscaleSystem system(space,
                                      plate.body,
                                      plate.equation,
                                      {{nx, ny}});
        compare(space,
                solve_directly(system.get_matrix(),
                               system.get_right_hand_side()),
                text(nx, " by ", ny, " subdomains"));
        compare(space,
                solve(space, plate.body, plate.equation, {1e-12}).coefficients,
                text("no matrix, from level ", coarsest));
      }

    // On a sparse tree, with values that are interpolated and Nitsche's method.
    const HatSpace space = scatter_wavelets(Plate::space(5, 2));
    plate.equation.supports[0] =
      plate.equation.supports[1] = {{}, &plate.on_top};
    const Vector<double> iterated =
      solve(space, plate.body, plate.equation, {1e-12}).coefficients;
    for (const unsigned int n : {1, 3})
      {
        const MultiscaleSystem system(space,
                                      plate.body,
                                      plate.equation,
                                      {{n, n}});
        check_at_most(
          max_difference(solve_directly(system.get_matrix(),
                                        system.get_right_hand_side()),
                         iterated),
          1e-8,
          "a sparse tree");
      }
  }

  /** Ids 1 and 2 alternate along their boundaries. */
  std::vector<std::pair<const char *, Body>>
  make_bodies()
  {
    const auto by_side = [](const Point<2> &p) { return p[0] < 0.5 ? 1U : 2U; };
    return {
      {"the box", {}},
      {"a polygon with a hole",
       {Domain<2>({{{0.1, 0.07}, {0.93, 0.2}, {0.8, 0.9}, {0.15, 0.77}},
                   {{0.4, 0.4}, {0.6, 0.45}, {0.5, 0.6}}},
                  {1, 2, 1, 2, 2, 1, 2})}},
      {"slivers",
       {Domain<2>(rectangle({0.25 - 1e-13, 0.125}, {0.75 + 1e-7, 0.5 + 1e-3}),
                  {1, 2, 1, 2})}},
      {"edges on the box",
       {Domain<2>(
         {{{0, 0}, {0.37, 0}, {0.8, 0}, {0.9, -0.3}, {1.4, 0.6}, {0, 0.83}}},
         {1, 2, 2, 2, 2, 1})}},
      {"a disc that touches the box",
       {Domain<2>(
         [](const Point<2> &p) {
           return p.distance_square({0.5, 0.5}) - 0.25;
         },
         by_side)}},
      {"a slanted strip",
       {Domain<2>([](const Point<2> &
                       p) { return std::abs(p[1] - 0.3 - 0.41 * p[0]) - 0.17; },
                  by_side)}}};
  }

  void
  check_patch_tests()
  {
    const VectorField rigid([](const Point<2> &p) {
      return Point<2>(1 - 0.3 * p[1], 2 + 0.3 * p[0]);
    });
    const VectorField stretch([](const Point<2> &p) {
      return Point<2>(p[0] + 0.2 * p[1], p[1] - 0.2 * p[0]);
    });
    const VectorField general([](const Point<2> &p) {
      return Point<2>(0.3 * p[0] + 0.9 * p[1], 0.2 * p[0] - 0.5 * p[1]);
    });
    const Lambda<2>   linear(
      [](const Point<2> &p) { return 1 + 2 * p[0] - 3 * p[1]; });
    const double nu = 0.3;

    for (auto &[name, body] : make_bodies())
      {
        body.softness = 1e-12;
        // A sliver may be as weak as the filling, and then have an error of the
        // order of one in a share of the body that is the softness.
        const bool     has_slivers = std::string(name) == "slivers";
        const double   bound = has_slivers ? std::sqrt(body.softness) : 1e-8;
        const HatSpace start(unit_square, 5, {2, 2, {{1, 1}}, {{1, 2, 1, 2}}});
        const HatSpace space = scatter_wavelets(start);
        const auto     error = [&, &body = body](const HatSpace    &used,
                                             const auto        &equation,
                                             const Function<2> &exact) {
          const Vector<double> u =
            solve(used, body, equation, {1e-12}).coefficients;
          const EnergyErrors errors =
            compute_errors(used, u, body, equation, exact);
          return worse_of(errors.relative().h1, errors.relative_energy);
        };

        ElasticityEquation equation;
        equation.supports[1] = {{}, &rigid};
        check_at_most(error(space, equation, rigid),
                      bound,
                      text("a rigid motion of ", name));
        check(has_slivers ||
                solve_adaptively(start, body, equation).space.n_dofs() <=
                  start.n_dofs(),
              "it gains no wavelets");

        for (const auto model :
             {Material::Model::plane_stress, Material::Model::plane_strain})
          {
            const Functions::ConstantFunction<2> pressure(
              model == Material::Model::plane_stress ?
                -5 / (1 - nu) :
                -5 / (1 + nu) / (1 - 2 * nu));
            equation.material    = {5, nu, model};
            equation.supports[1] = {{}, &stretch};
            equation.pressures   = {{2, &pressure}};
            check_at_most(error(space, equation, stretch),
                          bound,
                          text("a pressure on ", name));
            equation.supports[2] = {std::vector<bool>{false, true}, &stretch};
            check_at_most(error(space, equation, stretch),
                          bound,
                          "with one component fixed");
            equation.supports.erase(2);
          }

        equation                  = {};
        equation.dirichlet_values = &general;
        check_at_most(error(space, equation, general),
                      bound,
                      text("a constant stress in ", name));
        check_at_most(
          error(scatter_wavelets(HatSpace(unit_square, 5, {1, 1, {{2, 3}}})),
                DiffusionEquation<2>{nullptr, &linear, nullptr, nullptr, {}},
                linear),
          bound,
          text("Poisson's equation on ", name));
      }

    // Tractions on slanted edges, and forces that are their resultants.
    const Body wedge{Domain<2>({{{0, 0}, {0.9, 0}, {0, 0.6}}}, {1, 2, 3})};
    const Functions::ConstantFunction<2> traction(
      std::vector<double>{0.6 / std::hypot(0.9, 0.6), 0});
    ElasticityEquation equation;
    equation.supports  = {{1, {std::vector<bool>{false, true}}},
                          {3, {std::vector<bool>{true, false}}}};
    equation.tractions = {{2, &traction}};
    const HatResult result =
      solve(scatter_wavelets(HatSpace(unit_square, 5, {2, 2})),
            wedge,
            equation);
    for (const auto &stress :
         compute_stresses(result.space,
                          result.coefficients,
                          wedge,
                          equation,
                          {{0, 0}, {0.25, 0.25}, {0.45, 0.3}}))
      check_at_most((stress - SymmetricTensor<2, 2>({1, 0, 0})).norm(),
                    1e-7,
                    "the stress in a wedge");
  }
} // namespace

int
main()
{
  return run_checks({{"the single-scale solution", check_single_scale},
                     {"patch tests", check_patch_tests}});
}
