#ifndef dealii_wavelets_tests_release_adaptive_h
#define dealii_wavelets_tests_release_adaptive_h

// Hat wavelets. The adaptive problems have smooth data, and solutions are
// pinned only within the body, since the soft material hardly fixes the rest.

#include <dealii_wavelets/adaptive/multiscale_system.h>

#include <deal.II/grid/tria.h>

#include "values.h"

namespace Release
{
  inline void
  hat_spaces()
  {
    const Pin      pin("hats");
    const HatSpace start(make_box<2>(0, 2),
                         4,
                         {2, 1, {{2, 1}}, {{1, 2, 3, 4}}, MPI_COMM_SELF});
    pin("sizes",
        start.n_dofs(),
        start.n_local_dofs(),
        start.complete().n_dofs(),
        start.get_triangulation().n_active_cells(),
        HatSpace(make_box<2>(0, 2), 6).n_dofs());
    check(start.is_local(probe<2>), "one process owns all cells");

    const Field<2> bump(
      [](const Point<2> &p, const unsigned int c) {
        return std::exp(-(2. + c) * p.distance_square(probe<2>));
      },
      2);
    Vector<double> coefficients;
    interpolate(start, bump, coefficients);
    pin("interpolant", coefficients);
    const Vector<double> sizes = coefficients;
    const HatSpace space = start.adapt(sizes, {0.05, 0.001, 1}, &coefficients);
    pin("adapted sizes", space.n_dofs(), start.adapt(sizes, {0.2}).n_dofs());
    pin("adapted coefficients", coefficients);

    const std::map<HatSpace::Kind, double> weights = {
      {HatSpace::Kind::scaling, 1},
      {HatSpace::Kind::horizontal, 2},
      {HatSpace::Kind::vertical, 3},
      {HatSpace::Kind::diagonal, 4}};
    Vector<double> descriptions(space.n_local_dofs());
    for (unsigned int i = 0; i < space.n_local_dofs(); ++i)
      {
        const HatSpace::Wavelet wavelet = space.get_wavelet(i);
        descriptions[i] = weights.at(wavelet.kind) + 0.3 * wavelet.level +
                          wavelet.node * probe<2> + 0.7 * wavelet.component;
      }
    pin("wavelets", descriptions);

    const HatTransform   transform(space);
    const Vector<double> source = ripple(space.n_local_dofs());
    Vector<double>       result;
    transform.forward(result, source);
    pin("forward", result);
    transform.inverse(result, source);
    pin("inverse", result);
    transform.inverse_transpose(result, source);
    pin("inverse transpose", result);

    const HatFunction  hats(space, coefficients);
    const Function<2> &function = hats;
    pin("values", hats.value(probe<2>), function.value(probe<2>, 1));
    pin("gradients", hats.gradient(probe<2>), function.gradient(probe<2>, 1));
  }

  template <typename Equation>
  HatResult
  hat_problem(const Pin      &pin,
              const HatSpace &start,
              const Body     &body,
              const Equation &equation)
  {
    const auto value_of = [](const HatResult &result) {
      return HatFunction(result.space, result.coefficients).value(probe<2>);
    };

    const auto [space, coefficients, statistics, history] =
      solve_adaptively(start, body, equation, {0.01, 0.0001, 1}, accurate);
    check_statistics(statistics);
    check(!history.empty() && history.back() == space.n_dofs(),
          "the history ends with the last space");
    const HatFunction solution(space, coefficients);
    pin("adaptive value", solution.value(probe<2>));
    check_close(value_of(solve_adaptively(start, body, equation)),
                solution.value(probe<2>),
                0.05,
                "the default thresholds");

    HatResult uniform = solve(start.complete(), body, equation, accurate);
    pin("uniform value", value_of(uniform));
    check_close(value_of(solve(uniform.space, body, equation)),
                value_of(uniform),
                1e-7,
                "the default options");
    const EnergyErrors errors =
      compute_errors(uniform.space,
                     uniform.coefficients,
                     body,
                     equation,
                     quadratic<2>(solution.n_components));
    pin("errors", errors.absolute, errors.exact, errors.relative_energy);

    const MultiscaleSystem system(start, body, equation, {{2, 2}});
    Vector<double>         product(start.n_dofs());
    system.get_matrix().vmult(product, ripple(start.n_dofs()));
    pin("multiscale matrix", product);
    pin("multiscale load", system.get_right_hand_side());
    return uniform;
  }

  inline void
  adaptive()
  {
    hat_spaces();

    const Field<2> f  = linear<2>();
    const Field<2> g  = quadratic<2>();
    const Field<2> f2 = linear<2>(2);
    const Field<2> g2 = quadratic<2>(2);
    const Body     holed{Domain<2>(
                       [](const Point<2> &p) {
                         return 0.05 - p.distance_square(Point<2>(0.68, 0.41));
                       },
                       [](const Point<2> &) { return 5U; }),
                     1e-6};
    const auto     make_start = [](const unsigned int n_components) {
      return HatSpace(make_box<2>(0, 1),
                      4,
                      {n_components, 2, {{1, 1}}, {{1, 2, 3, 4}}});
    };

    hat_problem(Pin("hats, diffusion"),
                make_start(1),
                Body(),
                DiffusionEquation<2>{&g, &g, &f, &f, {{2, {&g, &f}}}});

    const Material           material{2, 0.25, Material::Model::plane_strain};
    const ComponentMask      only_y(std::vector<bool>{false, true});
    const ElasticityEquation equation{material,
                                      &f,
                                      &g2,
                                      nullptr,
                                      {{1, {{}, &f2}}, {3, {only_y, &f2}}},
                                      {{2, &g2}},
                                      {{5, &g}},
                                      {}};
    const Pin                pin("hats, elasticity");
    const HatResult result = hat_problem(pin, make_start(2), holed, equation);
    const SymmetricTensor<2, 2> stress = compute_stresses(result.space,
                                                          result.coefficients,
                                                          holed,
                                                          equation,
                                                          {probe<2>})
                                           .at(0);
    pin("stress", stress[0][0], stress[1][1], stress[0][1]);

    // A point load is singular, so it gets a fixed space.
    ElasticityEquation pulled;
    pulled.dirichlet_values = &f2;
    pulled.point_loads.push_back({Point<2>(0.6, 0.3), Point<2>(1, -2)});
    pin("point load", solve(make_start(2), {}, pulled, accurate).coefficients);

    for (const auto &[name, model] :
         {std::pair("plane stress", Material::Model::plane_stress),
          std::pair("plane strain", Material::Model::plane_strain)})
      {
        const auto tensor = Material{2, 0.3, model}.elasticity_tensor();
        pin(name, tensor[0][0][0][0], tensor[0][0][1][1], tensor[0][1][0][1]);
      }
  }
} // namespace Release

#endif
