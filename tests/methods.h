#ifndef dealii_wavelets_tests_methods_h
#define dealii_wavelets_tests_methods_h

// One diffusion problem on the unit square, by each method that can solve it.

#include <dealii_wavelets/adaptive/adaptive_solver.h>
#include <dealii_wavelets/unfitted/unfitted_system.h>

#include "patchwork.h"

/** The value of a solution at some points, and the notes on it. */
struct Answer
{
  std::vector<double>      values;
  std::vector<std::string> notes;
};

/**
 * The grids have lines at x = 1/4 and x = 3/4, and about 2^level cells in each
 * direction. The sides have the ids 0 to 3.
 */
using Method = std::function<Answer(const DiffusionEquation<2> &,
                                    unsigned int level,
                                    const std::vector<Point<2>> &)>;

template <typename Discretisation, typename Result>
Answer
answer_of(const Discretisation        &discretisation,
          const Result                &result,
          const std::vector<Point<2>> &points)
{
  Answer answer{{}, result.statistics.notes};
  for (const Point<2> &point : points)
    if constexpr (std::is_same_v<Result, HatResult>)
      answer.values.push_back(
        HatFunction(result.space, result.coefficients).value(point));
    else
      answer.values.push_back(
        point_value(discretisation, result.coefficients, point));
  return answer;
}

/** Three strips, of which the middle one may be a mesh. */
inline Method
on_strips(const Basis &basis, const bool has_mesh)
{
  return [=](const auto        &equation,
             const unsigned int level,
             const auto        &points) {
    Patchwork domain;
    domain.add_space(box(0, 0, 0.25, 1), basis, level - 1, level);
    if (has_mesh)
      domain.add_mesh(box(0.25, 0, 0.75, 1),
                      Cells::triangles,
                      1,
                      3U << (level - 3),
                      7U << (level - 3));
    else
      domain.add_space(box(0.25, 0, 0.75, 1), basis, level, level + 1);
    domain.add_space(box(0.75, 0, 1, 1), basis, level - 1, level);
    return answer_of(domain.coupling, solve(domain.coupling, equation), points);
  };
}

inline std::vector<std::pair<std::string, Method>>
all_methods()
{
  return {
    {"splines", on_strips(SplineBasis(3), false)},
    {"splines and a mesh", on_strips(SplineBasis(2), true)},
    {"Daubechies's functions", on_strips(DaubechiesBasis(3), false)},
    {"an unfitted domain",
     [](const auto &equation, const unsigned int level, const auto &points) {
       const UnfittedSpace<2> space(Domain<2>(box(0, 0, 1, 1), {0, 1, 2, 3}),
                                    box(-0.5, -0.43, 1.5, 1.57),
                                    SplineBasis(2),
                                    level + 1);
       return answer_of(space, solve(space, equation), points);
     }},
    {"adaptive hats",
     [](const auto &equation, const unsigned int level, const auto &points) {
       const HatSpace space(box(0, 0, 1, 1),
                            level,
                            {1, 2, {{1, 1}}, {{0, 1, 2, 3}}});
       return answer_of(space, solve_adaptively(space, {}, equation), points);
     }}};
}

#endif
