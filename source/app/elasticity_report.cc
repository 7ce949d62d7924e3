#include <dealii_wavelets/io/elasticity.h>

#include "adaptive/hat_numbering.h"
#include "app/elasticity_fields.h"
#include "app/elasticity_pictures.h"
#include "app/report_writer.h"
#include "base/format.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    /** The points of a line that are in the body. */
    struct LineInBody
    {
      LineInBody(const Parameter &line, const HatSpace &space, const Body &body)
      {
        const auto ends = line.split(':');
        if (ends.empty())
          return;
        AssertThrow(
          ends.size() == 2 && ends[0].as_point<2>() != ends[1].as_point<2>(),
          line.invalid(
            "Write a line as 'x, y : x, y', with two different ends."));
        constexpr unsigned int n_steps = 480;
        start                          = ends[0].as_point<2>();
        step = (ends[1].as_point<2>() - start) / n_steps;
        for (unsigned int i = 0; i <= n_steps; ++i)
          if (is_in_body(tree_of(space).grid, body, start + i * step))
            points.push_back(start + i * step);
        AssertThrow(!points.empty(),
                    line.invalid("This line misses the body. Move it inside."));
      }

      Point<2>              start;
      Tensor<1, 2>          step;
      std::vector<Point<2>> points;
    };

    SymmetricTensor<2, 2>
    exact_stress(const ElasticProblem &problem,
                 const Point<2>       &point,
                 const double          step)
    {
      Tensor<2, 2> gradients;
      for (unsigned int c = 0; c < 2; ++c)
        for (unsigned int d = 0; d < 2; ++d)
          {
            const Tensor<1, 2> offset = step * Point<2>::unit_vector(d);
            gradients[c][d] =
              problem.exact_solution == nullptr ?
                NAN :
                (problem.exact_solution->value(point + offset, c) -
                 problem.exact_solution->value(point - offset, c)) /
                  (2 * step);
          }
      const Function<2> *coefficient = problem.equation.coefficient;
      return (coefficient != nullptr ? coefficient->value(point) : 1) *
             (problem.equation.material.elasticity_tensor() *
              symmetrize(gradients));
    }

    /** ux, uy and the three stresses. */
    std::vector<double>
    probe_body(const HatResult      &result,
               const HatFunction    &displacement,
               const ElasticProblem &problem,
               const Point<2>       &point)
    {
      const HatTree      &tree = tree_of(result.space);
      std::vector<double> values(2);
      if (tree.cells[tree.find_cell(tree.grid.finest_cell(point, 3))]
            .is_own_leaf())
        values = {displacement.value(point, 0), displacement.value(point, 1)};
      tree.grid.processes.sum(values);
      const SymmetricTensor<2, 2> stress = compute_stresses(result.space,
                                                            result.coefficients,
                                                            problem.body,
                                                            problem.equation,
                                                            {point})[0];
      values.insert(values.end(), {stress[0][0], stress[1][1], stress[0][1]});
      return values;
    }

    void
    draw_elastic_body(const ReportWriter   &writer,
                      const HatResult      &result,
                      const ElasticProblem &problem,
                      const Parameter      &line)
    {
      const ElasticFields fields(result, problem);
      const auto          stress = fields.sample_stress();
      const std::array<ElasticFields::Picture, 2> levels = {
        {fields.sample_wavelets(0), fields.sample_wavelets(1)}};

      const LineInBody          path(line, result.space, problem.body);
      const auto                stresses = compute_stresses(result.space,
                                             result.coefficients,
                                             problem.body,
                                             problem.equation,
                                             path.points);
      std::vector<StressSample> samples;
      for (std::size_t i = 0; i < path.points.size(); ++i)
        samples.push_back(
          {path.points[i].distance(path.start),
           stresses[i],
           exact_stress(problem, path.points[i], 1e-3 * path.step.norm())});

      if (writer.writes_fields())
        writer.write_patches(fields.make_patches(), ElasticFields::names);
      writer.write("solution.svg",
                   [&](std::ostream &stream) { draw_stress(stress, stream); });
      writer.write("wavelets.svg", [&](std::ostream &stream) {
        draw_wavelet_levels(levels, stream);
      });
      if (!samples.empty())
        writer.write("line.svg", [&](std::ostream &stream) {
          draw_stress_line(samples,
                           1.5 * path.step.norm(),
                           "The stress from " + describe(path.start) + " on",
                           stream);
        });
    }
  } // namespace

  ElasticityReport::ElasticityReport(Program &program, std::ostream &out)
    : writer(std::make_unique<ReportWriter>(program, out))
    , line(program,
           "Output/Stress line",
           "",
           "'x, y : x, y'. The stresses between these points go to line.svg.")
  {}

  ElasticityReport::~ElasticityReport() = default;

  void
  ElasticityReport::check(const HatSpace       &space,
                          const ElasticProblem &problem) const
  {
    LineInBody(line, space, problem.body); // NOLINT(bugprone-unused-raii)
    writer->check(
      [&](const Parameter &probe) {
        return is_in_body(tree_of(space).grid,
                          problem.body,
                          probe.as_point<2>());
      },
      "This probe is outside the body. Move it inside.");
  }

  void
  ElasticityReport::add_cycle(const HatResult      &result,
                              const ElasticProblem &problem)
  {
    Cycle &cycle =
      writer->begin_cycle(result.space.n_dofs(), result.statistics);
    if (problem.exact_solution != nullptr)
      {
        const EnergyErrors errors = compute_errors(result.space,
                                                   result.coefficients,
                                                   problem.body,
                                                   problem.equation,
                                                   *problem.exact_solution);
        cycle.set_errors(errors);
        cycle.errors["energy"] = errors.relative_energy;
      }
    const HatTree &tree    = tree_of(result.space);
    cycle.values["solves"] = static_cast<double>(result.history.size());
    cycle.values["finest_level_in_use"] =
      tree.grid.coarsest_level + tree.n_depths() - 1;

    const HatFunction displacement(result.space, result.coefficients);
    writer->end_cycle(
      [&](const Parameter &probe) {
        return probe_body(result, displacement, problem, probe.as_point<2>());
      },
      [&] { draw_elastic_body(*writer, result, problem, line); });
  }
} // namespace dealii::Wavelets
