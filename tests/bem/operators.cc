// The boundary integral operators against published entries, the circle's
// eigenvalues and Calderon's identities; what compression costs; Green's
// formula up to the curve; and the curves that must be refused.

#include <dealii_wavelets/space/wavelet_transform.h>

#include <deal.II/grid/manifold_lib.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/lapack_full_matrix.h>

#include "../curves.h"

using Complex  = std::complex<double>;
using Operator = LinearOperator<Vector<double>>;
constexpr BoundaryOperators::AdditionalData uncompressed{Compression::none};

Vector<double>
times(const Operator &op, const Vector<double> &src)
{
  Vector<double> dst(src.size());
  op.vmult(dst, src);
  return dst;
}

Vector<double>
unit_vector(const unsigned int size, const unsigned int i)
{
  Vector<double> vector(size);
  vector[i] = 1;
  return vector;
}

/** Of V with Jacobi's scaling in the wavelet basis. */
double
condition_number(const BoundaryOperators &operators,
                 const unsigned int       coarsest_level)
{
  const unsigned int          n = operators.get_space().n_dofs();
  const WaveletTransform<1>   transform(SplineBasis(1, 3),
                                      {{operators.get_space().get_level()}},
                                      {{{{{End::periodic, End::periodic}}}},
                                         coarsest_level});
  std::vector<Vector<double>> columns(n);
  for (unsigned int i = 0; i < n; ++i)
    {
      transform.inverse(columns[i], unit_vector(n, i));
      transform.inverse_transpose(columns[i],
                                  times(operators.single_layer(), columns[i]));
    }
  LAPACKFullMatrix<double> matrix(n);
  for (unsigned int i = 0; i < n; ++i)
    for (unsigned int k = 0; k < n; ++k)
      matrix(i, k) = columns[i][k] / std::sqrt(columns[i][i] * columns[k][k]);
  matrix.compute_svd();
  return matrix.singular_value(0) / matrix.singular_value(n - 1);
}

void
published_values()
{
  const BoundarySpace     space({thesis_ellipse()}, 6);
  const BoundaryOperators operators(space, uncompressed);
  FullMatrix<double>      V;
  FullMatrix<double>      K;
  assemble_dense(space, V, K);
  const Vector<double> V0 = times(operators.single_layer(), unit_vector(64, 0));
  const Vector<double> K0 = times(operators.double_layer(), unit_vector(64, 0));
  for (const auto &[value, reference] : {std::pair(V0[0], 2.02286189777e-4),
                                         {V(0, 0), 2.02286189777e-4},
                                         {V0[1], 1.48302428338e-4},
                                         {V(0, 1), 1.48302428338e-4},
                                         {K0[0], -1.70701512820e-4},
                                         {K(0, 0), -1.70701512820e-4}})
    check_at_most(std::abs(value - reference), 1e-15, "a published entry");

  for (const unsigned int level : {6, 8})
    for (const auto &[coarsest, reference] : {std::pair(3, 11.43), {0, 2.47}})
      check_at_most(
        std::abs(condition_number(
                   BoundaryOperators({{thesis_ellipse()}, level}), coarsest) /
                   reference -
                 1),
        0.005,
        text("condition number on level ", level, " down to ", coarsest));
}

void
circle()
{
  for (const double radius : {1e-3, 1., 40.})
    {
      constexpr int           n = 128;
      const BoundaryOperators operators({{ellipse(radius, radius, {radius, 0})},
                                         7},
                                        uncompressed);
      for (const int mode : {0, 1, 2, 17, 64})
        {
          // The eigenvalues 1 / (4 pi k) of all modes that the cells confuse.
          const double sine = std::sin(pi * mode / n);
          double eigenvalue = mode == 0 ? -std::log(radius) / (2 * pi * n) : 0;
          for (int alias = 1000000; mode > 0 && alias >= 0; --alias)
            for (const double k :
                 {1. * alias * n + mode, (alias + 1.) * n - mode})
              eigenvalue += std::pow(sine * n / (pi * k), 2) / (4 * pi * k * n);

          Vector<double> wave(n);
          for (int i = 0; i < n; ++i)
            wave[i] = std::cos(2 * pi * mode * i / n);
          for (const auto &[op, factor] :
               {std::pair(operators.single_layer(), eigenvalue),
                {operators.hypersingular(),
                 std::pow(2 * n * sine, 2) * eigenvalue},
                {operators.double_layer(), mode == 0 ? -0.5 / n : 0.}})
            {
              Vector<double> error = times(op, wave);
              error.add(-factor, wave);
              check_at_most(max_norm(error) / (std::abs(factor) + 1. / n),
                            1e-12,
                            text("radius ", radius, ", mode ", mode));
            }
        }
    }
}

void
wavelet_derivatives()
{
  // The derivative of trace wavelet (j, k) is 4 2^j times flux wavelet (j, k).
  for (const unsigned int dual_order : {3, 5, 7, 9})
    {
      const BoundarySpace  space({thesis_ellipse()}, 6, dual_order);
      const Vector<double> trace = random_vector(64);
      Vector<double>       derivative(64);
      for (unsigned int i = 0; i < 64; ++i)
        derivative[i] = 64 * (trace[(i + 1) % 64] - trace[i]);
      Vector<double> expected = space.trace_to_wavelets(trace);
      for (unsigned int i = 0; i < 64; ++i)
        expected[i] *= i == 0 ? 0 : 4 * std::exp2(std::floor(std::log2(i)));
      check_at_most(max_difference(space.flux_to_wavelets(derivative),
                                   expected),
                    1e-11,
                    text("dual order ", dual_order));
    }
}

const std::vector<Point<2>> l_shape = {{-0.3, -0.3},
                                       {0.31, -0.3},
                                       {0.31, 0.07},
                                       {0.1, 0.07},
                                       {0.1, 0.29},
                                       {-0.3, 0.29}};

std::vector<std::pair<std::string, std::vector<Curve>>>
polygons()
{
  return {{"L-shape", {Curve::polygon(l_shape)}},
          {"clockwise wedge",
           {Curve::polygon({{-0.3, -0.02}, {-0.3, 0.03}, {0.7, 0}})}},
          {"spiral",
           {Curve::polygon({{0, 0},
                            {9, 0},
                            {9, 9},
                            {2, 9},
                            {2, 3},
                            {6, 3},
                            {6, 6},
                            {5, 6},
                            {5, 4},
                            {3, 4},
                            {3, 8},
                            {8, 8},
                            {8, 1},
                            {0, 1}})}},
          {"one in the other's bay",
           {Curve::polygon(l_shape),
            Curve::polygon({{0.11, 0.08}, {0.4, 0.1}, {0.2, 0.4}})}},
          {"a square by a formula", {Curve([](const double t) {
             const double s = 4 * std::fmod(t + 0.1, 1.);
             return Point<2>(std::clamp(1.5 - std::abs(s - 1.5), 0., 1.),
                             std::clamp(1.5 - std::abs(s - 2.5), 0., 1.));
           })}}};
}

std::vector<std::pair<std::string, std::vector<Curve>>>
smooth_curves()
{
  return {{"ellipse", {thesis_ellipse()}},
          {"star", {star()}},
          {"two curves", {star(), ellipse(0.1, -0.4, {0.8, 0.1})}},
          {"half disc",
           {Curve(std::vector<Curve::Parametrisation>{
             [](const double t) {
               return Point<2>(0.4 * std::cos(pi * t) - 0.05,
                               0.4 * std::sin(pi * t) - 0.2);
             },
             [](const double t) { return Point<2>(0.8 * t - 0.45, -0.2); }})}}};
}

/** The trace and the mean flux of a linear function. */
std::pair<Vector<double>, Vector<double>>
linear_data(const BoundarySpace &space)
{
  const unsigned int n = space.n_cells();
  Vector<double>     trace(space.n_dofs());
  Vector<double>     flux(space.n_dofs());
  for (unsigned int i = 0; i < space.n_dofs(); ++i)
    {
      const Curve   &curve = space.get_curves()[i / n];
      const Point<2> start = curve.point(1. * i / n);
      const Jet      u     = evaluate(linear, start);
      trace[i]             = u.value;
      flux[i] =
        n * u.gradient * cross_product_2d(curve.point((i + 1.) / n) - start);
    }
  return {trace, flux};
}

/** The residuals of both of Calderon's identities, per cell. */
double
calderon_residual(const BoundaryOperators &operators)
{
  const auto [trace, flux] = linear_data(operators.get_space());
  const Operator half      = 0.5 * operators.mass();
  return trace.size() / flux.linfty_norm() *
         worse_of(max_difference(times(operators.single_layer(), flux),
                                 times(half + operators.double_layer(), trace)),
                  max_difference(times(operators.hypersingular(), trace),
                                 times(transpose_operator(half) -
                                         operators.adjoint_double_layer(),
                                       flux)));
}

void
calderon_identities()
{
  // On a polygon, a linear function's trace and flux are in the spaces.
  for (const auto &[name, curves] : polygons())
    for (const unsigned int dual_order : {3, 7})
      check_at_most(calderon_residual(
                      BoundaryOperators({curves, 7, dual_order}, uncompressed)),
                    1e-10,
                    name);
  for (const auto &[name, curves] : smooth_curves())
    if (name != "half disc")
      check_at_most(
        calderon_residual(BoundaryOperators({curves, 9}, uncompressed)) /
          calderon_residual(BoundaryOperators({curves, 8}, uncompressed)),
        0.27,
        name);
}

void
dense_reference()
{
  auto cases = smooth_curves();
  cases.push_back(polygons()[3]);
  cases.push_back(
    {"on a manifold",
     {Curve::on_manifold({{1, 0}, {0, 1}, {-0.6, -0.8}}, PolarManifold<2>())}});
  for (const auto &[name, curves] : cases)
    for (const auto &[level, dual_order] :
         {std::pair(2U, 3U), {7, 3}, {6, 5}, {6, 9}})
      {
        const BoundarySpace     space(curves, level, dual_order);
        const BoundaryOperators operators(space, uncompressed);
        FullMatrix<double>      V;
        FullMatrix<double>      K;
        assemble_dense(space, V, K);
        const Vector<double> x = random_vector(space.n_dofs());
        check_at_most(
          space.n_cells() *
            worse_of(max_difference(times(operators.single_layer(), x),
                                    times(linear_operator(V), x)),
                     max_difference(times(operators.double_layer(), x),
                                    times(linear_operator(K), x))),
          1e-12,
          text(name, ", level ", level, ", dual order ", dual_order));
        check(operators.entries_per_row().first >= space.n_dofs() - 1,
              "nothing is compressed");
      }
  check_at_most(std::abs(cases.back().second[0].length() - 2 * pi),
                1e-12,
                "the length of a circle");
}

struct Accuracy
{
  double flux;
  double potential;
  double entries_per_row;
};

Accuracy
measure(const std::vector<Curve>                &curves,
        const unsigned int                       level,
        const BoundaryOperators::AdditionalData &data,
        const unsigned int                       dual_order = 3)
{
  // With two curves, each has a net flux.
  const Lambda<2>           exact([&](const Point<2> &p) {
    const Point<2> second = (curves.back().point(0) + curves.back().point(0.3) +
                             curves.back().point(0.7)) /
                            3;
    return dipole(p) + (curves.size() > 1 ?
                                    0.1 * std::log(p.norm() / p.distance(second)) :
                                    0);
  });
  const ExteriorCoupling<2> coupling(MortarCoupling<2>(),
                                     {curves, level, dual_order, data});
  const ExteriorSolution    solution = solve_dirichlet(coupling, exact).outside;
  double potential = std::abs(solution.value_at_infinity() - 2);
  for (unsigned int i = 0; i < 8; ++i)
    {
      const Point<2> point(1.3 * std::cos(i), 0.8 * std::sin(i));
      potential =
        worse_of(potential,
                 std::abs(solution.value(point) - exact.value(point)));
    }
  return {compute_errors(solution, exact).flux,
          potential,
          coupling.get_operators().entries_per_row().first};
}

void
compression()
{
  auto cases = smooth_curves();
  cases.push_back(polygons()[0]);
  cases.push_back(polygons()[3]);
  std::vector<Point<2>> vertices;
  for (unsigned int i = 0; i < 75; ++i)
    vertices.push_back(
      thesis_ellipse().point((i + random_number(0, 0.5)) / 75));
  cases.push_back({"75 corners", {Curve::polygon(vertices)}});

  const unsigned int level = is_debug ? 7 : 10;
  for (const auto &[name, curves] : cases)
    {
      const Accuracy dense = measure(curves, level, uncompressed);
      for (const auto kind :
           {Compression::first, Compression::second, Compression::a_posteriori})
        check_at_most(measure(curves, level, {kind}).flux / dense.flux,
                      1.01,
                      text("flux: ", name, ", compression ", int(kind)));
      check_at_most(measure(curves, level, {}, 5).flux / dense.flux,
                    1.01,
                    "flux: " + name + ", dual order 5");
      if (is_debug)
        continue;

      // Corners lower the potential's rate without compression too.
      const Accuracy fine = measure(curves, 12, {});
      const Accuracy tight =
        measure(curves, 12, {Compression::a_posteriori, 1e-3});
      check_at_most(fine.flux / tight.flux, 1.01, "flux on level 12: " + name);
      check_at_most(fine.potential / tight.potential,
                    2,
                    "potential on level 12: " + name);
      if (name == "ellipse" || name == "star")
        check_at_most(
          3 - std::log2(measure(curves, 8, {}).potential / fine.potential) / 4,
          0.2,
          "missing rate of the potential: " + name);
      check_at_most(fine.entries_per_row,
                    name == "ellipse" ? 70 : 200,
                    "entries per row: " + name);
    }

  // The counts of an independent program.
  for (const auto &[count_level, first, second] :
       {std::tuple(8U, 59., 59.), {11, 91, 89}, {12, 102, 98}})
    for (const auto &[kind, count] :
         {std::pair(Compression::first, first), {Compression::second, second}})
      check_at_most(
        std::abs(BoundaryOperators({{thesis_ellipse()}, count_level}, {kind})
                     .entries_per_row()
                     .first /
                   count -
                 1),
        0.05,
        text("deviation of the count on level ", count_level));

  // The best approximation has the error 0.7576 / N.
  for (const unsigned int large : {12, is_debug ? 13 : 18})
    check_at_most(std::abs(measure({thesis_ellipse()}, large, {}).flux *
                             std::exp2(large) / 0.7576 -
                           1),
                  0.01,
                  text("flux on level ", large));
}

void
potentials()
{
  // The data of a function that is harmonic inside give zero outside.
  for (const auto &[name, curves] : polygons())
    {
      const BoundarySpace space(curves, 7);
      const auto [trace, flux] = linear_data(space);
      const ExteriorSolution solution(space, trace, flux, 0);
      double                 largest = 0;
      for (const Curve &curve : space.get_curves())
        for (const double distance : {1e-4, 1e-7, 1e-11})
          for (unsigned int i = 0; i < 128; i += 3)
            {
              const double t = (i + random_number(0.01, 0.99)) / 128;
              largest =
                worse_of(largest,
                         std::abs(solution.value(
                           curve.point(t) +
                           distance * cross_product_2d(curve.derivative(t)))));
            }
      check_at_most(largest / trace.linfty_norm(), 1e-11, name);
    }

  // On the curve and close to it, the error is that of the trace.
  const Lambda<2>        exact(dipole);
  const ExteriorSolution solution =
    solve_dirichlet(ExteriorCoupling<2>(MortarCoupling<2>(), {{star()}, 11}),
                    exact)
      .outside;
  const Curve &curve = solution.get_space().get_curves()[0];
  for (const double distance : {1e8, 1., 1e-2, 1e-4, 1e-8, 1e-13, 0., -1e-13})
    {
      double largest = 0;
      for (unsigned int i = 0; i < 100; ++i)
        {
          const Point<2> point = curve.point(i / 100.) * (1 + distance);
          largest =
            worse_of(largest, std::abs(solution.value(point) - dipole(point)));
          check(std::abs(distance) < 1e-9 ||
                  (!curve.encloses(point) &&
                   curve.encloses(curve.point(i / 100.) / (1 + distance))),
                "the sides of a curve");
        }
      check_at_most(largest /
                      compute_errors(solution, exact).function.absolute.max,
                    distance < 1e-2 ? 4 : 0.1,
                    text("distance ", distance));
    }
}

void
bad_input()
{
  const auto refuses_curve = [](const std::function<Complex(double)> &z,
                                const std::string                    &part) {
    check_refuses(
      [&] {
        Curve([&](const double t) {
          return Point<2>(z(2 * pi * t).real(), z(2 * pi * t).imag());
        });
      },
      part);
  };
  refuses_curve([](const double a) { return std::polar(1., 0.99 * a); },
                "open");
  refuses_curve(
    [](const double a) { return std::polar(a > 1 && a < 2 ? 1.1 : 1., a); },
    "jumps");
  refuses_curve(
    [](const double a) { return Complex(std::cos(a), std::sin(2 * a)); },
    "crosses");
  refuses_curve([](const double a) { return std::polar(1., 2 * a); },
                "crosses");
  refuses_curve(
    [](const double a) { return std::polar(1., a) * (1 + 2 * std::cos(a)); },
    "crosses");
  refuses_curve(
    [](const double a) {
      return std::polar(1., a + 1) * (1 + std::cos(a + 1));
    },
    "degenerate");
  refuses_curve([](const double a) { return Complex(std::cos(a), 0); },
                "degenerate");
  refuses_curve([](double) { return Complex(1, 2); }, "degenerate");
  refuses_curve(
    [](const double a) { return Complex(std::sqrt(std::cos(a)), a); },
    "finite");
  check_refuses(
    [] {
      Curve::polygon({{0, 0}, {1, 1}, {1, 0}, {0, 1}});
    },
    "crosses");
  check_refuses([] { Curve::polygon({{0, 0}, {1, 1}}); }, "degenerate");
  check_refuses([] { Curve::polygon({{0, 0}}); }, "degenerate");
  check_refuses([] { Curve::polygon({}); }, "empty");
  Curve::polygon({{0, 0}, {1, 0}, {1, 0}, {0, 1}, {0, 0}});

  for (const Curve &other :
       {ellipse(0.1, 0.1), ellipse(1, 1), ellipse(1, 0.1), thesis_ellipse()})
    check_refuses(
      [&] {
        BoundarySpace({thesis_ellipse(), other}, 5);
      },
      "outside each other");
  check_refuses([] { BoundarySpace({}, 5); }, "no curve");
  check_refuses([] { BoundarySpace({star()}, 1); }, "Level 1");
  check_refuses([] { BoundarySpace({star()}, 40); }, "memory");
  check_refuses([] { BoundarySpace({star()}, 5, 4); }, "dual order 4");
  check_refuses(
    [] {
      BoundaryOperators({{star()}, 22}, uncompressed);
    },
    "memory");
  check_refuses(
    [] {
      times(BoundaryOperators({{thesis_ellipse()}, 4}).single_layer(),
            Vector<double>(3));
    },
    "3 entries");
}

int
main()
{
  return run_checks({{"published values", published_values},
                     {"circle", circle},
                     {"wavelet derivatives", wavelet_derivatives},
                     {"Calderon identities", calderon_identities},
                     {"dense reference", dense_reference},
                     {"compression", compression},
                     {"potentials", potentials},
                     {"bad input", bad_input}});
}
