// Adaptivity finds a narrow load, support or layer wherever it is.

#include "cases.h"

namespace
{
  constexpr unsigned int level       = is_debug ? 7 : 9;
  constexpr unsigned int n_positions = is_debug ? 3 : 100;

  /**
   * An interval of two to eight finest cells, which starts and ends anywhere.
   */
  struct Strip
  {
    bool
    contains(const double x) const
    {
      return std::abs(x - middle) < width / 2;
    }

    double middle = random_number(0.1, 0.9);
    double width  = random_number(2, 8) / (1U << level);
  };

  const Thresholds loose = {1e-2};

  double
  value_at(const HatResult   &result,
           const Point<2>    &point,
           const unsigned int component = 0)
  {
    return HatFunction(result.space, result.coefficients)
      .value(point, component);
  }

  /** The mean of the solution along the top. */
  double
  mean_on_top(const HatResult &result)
  {
    const HatFunction function(result.space, result.coefficients);
    double            sum = 0;
    for (unsigned int i = 0; i < 1U << level; ++i)
      sum += function.value({(i + 0.5) / (1U << level), 1});
    return sum / (1U << level);
  }

  /**
   * Heat leaves through the bottom alone, so that the mean on the top follows
   * from the sources' total and height.
   */
  struct Column
  {
    HatResult
    solve(const Body &body = {}) const
    {
      return solve_adaptively(HatSpace(unit_square,
                                       level,
                                       {1, 2, {{1, 1}}, {{1, 2, 3, 4}}}),
                              body,
                              equation,
                              loose);
    }

    DiffusionEquation<2> equation{nullptr,
                                  nullptr,
                                  nullptr,
                                  nullptr,
                                  {{1, {}}, {2, {}}, {4, {}}}};
  };

  /**
   * Two Gauss points in a finest cell place each end of a strip to within 0.3
   * of that cell. A strip that is missed has an error of two cells or more.
   */
  void
  check_share(const double       computed,
              const double       exact,
              const Strip       &strip,
              const std::string &what)
  {
    check_at_most(std::abs(computed / exact - 1) * strip.width * (1U << level),
                  0.6,
                  text(what, " at ", strip.middle, ", error in cells"));
  }

  void
  narrow_loads()
  {
    for (unsigned int k = 0; k < n_positions; ++k)
      {
        const Strip     strip;
        const Lambda<2> along_x([&](const Point<2> &p) {
          return strip.contains(p[0]) ? 1 / strip.width : 0;
        });
        const Lambda<2> along_y([&](const Point<2> &p) {
          return strip.contains(p[1]) ? 1 / strip.width : 0;
        });
        Column          column;
        column.equation.flux_conditions[4].values = &along_x;
        check_share(mean_on_top(column.solve()), 1, strip, "a flux");

        column                          = {};
        column.equation.right_hand_side = k % 2 == 0 ? &along_x : &along_y;
        check_share(mean_on_top(column.solve()),
                    k % 2 == 0 ? 0.5 : strip.middle,
                    strip,
                    "a line of sources");
      }
  }

  void
  narrow_layers()
  {
    const Functions::ConstantFunction<2> one(1);
    for (unsigned int k = 0; k < n_positions; ++k)
      {
        const Strip     strip;
        const Lambda<2> coefficient(
          [&](const Point<2> &p) { return strip.contains(p[1]) ? 1e-3 : 1; });
        Column column;
        column.equation.coefficient               = &coefficient;
        column.equation.flux_conditions[4].values = &one;
        check_share(mean_on_top(column.solve()) - 1,
                    999 * strip.width,
                    strip,
                    "a soft layer");
      }
  }

  void
  narrow_supports()
  {
    const Functions::ConstantFunction<2> one(1);
    for (unsigned int k = 0; k < n_positions; ++k)
      {
        // A disc with sources is cold on a wide arc and on a narrow one.
        const Strip strip;
        const auto  on_rim = [](const double share) {
          return Point<2>(0.5 + 0.4 * std::cos(2.5 * share),
                          0.5 + 0.4 * std::sin(2.5 * share));
        };
        const Body disc{Domain<2>(
          [](const Point<2> &p) {
            return p.distance({0.5, 0.5}) - 0.4;
          },
          [&](const Point<2> &p) {
            return p[1] < 0.15 ||
                       p.distance(on_rim(strip.middle)) < strip.width / 2 ?
                     5 :
                     6;
          })};
        Column     column;
        column.equation        = {&one, nullptr, nullptr, nullptr, {{6, {}}}};
        const HatResult result = column.solve(disc);
        check_at_most(std::abs(value_at(result, on_rim(strip.middle)) /
                               value_at(result, {0.5, 0.5})),
                      0.15,
                      text("the value on a support at ", strip.middle));
      }
  }
} // namespace

int
main()
{
  return run_checks({{"narrow loads", narrow_loads},
                     {"narrow layers", narrow_layers},
                     {"narrow supports", narrow_supports}});
}
