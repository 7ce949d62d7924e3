#include <dealii_wavelets/io/sections.h>

#include "base/memory.h"
#include "problems/mortar_problem.h"

namespace dealii::Wavelets::Sections
{
  namespace
  {
    constexpr unsigned int highest_id = 1000000000;

    Patch<2>
    make_patch(const Parameter &box_text, const Parameter &map)
    {
      const auto corners = box_text.split(':');
      AssertThrow(
        corners.size() == 2,
        box_text.invalid(
          "Write a box as 'x0, y0 : x1, y1', with ';' between boxes."));
      // BoundingBox's constructor would assert on a reversed box.
      BoundingBox<2> bounds;
      bounds.get_boundary_points() = {corners[0].as_point<2>(),
                                      corners[1].as_point<2>()};
      Patch<2> box = box_text.use([&] { return Patch<2>(bounds); });
      if (map.text().empty() || map.text() == "none")
        return box;

      const auto images = map.split(',');
      AssertThrow(images.size() == 2 && !images[0].text().empty(),
                  map.invalid("Write a map as two expressions in x and y with "
                              "a comma between them, or 'none'."));
      const std::vector functions = {images[0].as_function<2>(),
                                     images[1].as_function<2>()};
      return map.use([&] {
        return Patch<2>([box, functions](const Point<2> &unit_point) {
          const Point<2> point = box.unit_to_real(unit_point);
          return Point<2>(functions[0]->value(point),
                          functions[1]->value(point));
        });
      });
    }
  } // namespace

  WaveletSubdomains::WaveletSubdomains(Program &program)
    : program(program)
    , boxes(program,
            "Wavelet subdomains/Boxes",
            "",
            "Boxes as 'lower corner : upper corner', separated by ';'.")
    , maps(program,
           "Wavelet subdomains/Maps",
           "",
           "For each box, 'none' or the image of its point (x, y), such as "
           "'x*cos(y), x*sin(y)'; separated by ';'.")
    , levels(
        program,
        "Wavelet subdomains/Levels",
        "4",
        "A box has 2^level cells in each direction; '7 x 4' gives each "
        "direction its own. One value, or one for each box, separated by ','.")
    , family(program,
             "Wavelet subdomains/Family",
             "spline",
             "The kind of wavelets: spline.")
    , order(program,
            "Wavelet subdomains/Order",
            "2",
            "2, 3 or 4. Polynomials of a lower degree are reproduced.")
    , dual_order(program,
                 "Wavelet subdomains/Dual order",
                 "0",
                 "The number of vanishing moments. 0 takes 2, 3 and 6 for the "
                 "orders 2, 3 and 4.")
    , boundary_ids(program,
                   "Wavelet subdomains/Boundary ids",
                   "0",
                   "The ids of the left, right, lower and upper side. One "
                   "list, or one for each box, separated by ';'.")
  {}

  std::vector<Space<2>>
  WaveletSubdomains::make_spaces(const unsigned int cycle,
                                 const bool         assembled) const
  {
    family.as_choice({"spline"});
    const unsigned int primal = order.as_integer(2, SplineBasis::max_order);
    const unsigned int dual   = dual_order.as_integer(0, 9);
    const SplineBasis  basis =
      dual_order.use([&] { return SplineBasis(primal, dual); });

    const auto box_list   = boxes.split(';');
    const auto level_list = levels.split(',', box_list.size(), "boxes");
    const auto id_list    = boundary_ids.split(';', box_list.size(), "boxes");
    const auto map_list   = maps.split(';', box_list.size(), "boxes");

    std::vector<std::array<unsigned int, 2>> first_levels;
    double                                   n_dofs = 0;
    for (const Parameter &entry : level_list)
      {
        const auto both = entry.split('x', 2, "directions");
        const auto &[x, y] =
          first_levels.emplace_back(std::array<unsigned int, 2>{
            {both[0].as_integer(0, 1000), both[1].as_integer(0, 1000)}});
        n_dofs +=
          std::ldexp(1.,
                     static_cast<int>(
                       std::min(x + y + 2 * (program.n_cycles() - 1), 1000U)));
      }
    levels.use([&] {
      internal::require_memory(
        internal::memory_to_solve(n_dofs, assembled ? n_dofs : 0),
        "Cycle " + std::to_string(program.n_cycles()) + " of 'Cycles'");
    });

    std::vector<Space<2>> spaces;
    for (std::size_t b = 0; b < box_list.size(); ++b)
      {
        Space<2>::AdditionalData data;
        const auto               ids = id_list[b].split(',', 4, "sides");
        for (unsigned int side = 0; side < 4; ++side)
          data.boundary_ids[side] = ids[side].as_integer(0, highest_id);
        const Patch<2> patch = make_patch(box_list[b], map_list[b]);
        spaces.push_back(level_list[b].use([&] {
          return Space<2>(patch,
                          basis,
                          {{first_levels[b][0] + cycle,
                            first_levels[b][1] + cycle}},
                          data);
        }));
      }
    return spaces;
  }

  Problem::Problem(Program &program, const bool with_flux_conditions)
    : coefficient(
        program,
        "Problem/Coefficient",
        "1",
        "a > 0 in -div(a grad u) + c u = f. Expressions may use x, y and pi.")
    , reaction(program, "Problem/Reaction", "0", "c >= 0.")
    , right_hand_side(program, "Problem/Right hand side", "0", "f.")
    , dirichlet_values(
        program,
        "Problem/Dirichlet values",
        "0",
        "u on the boundary, wherever no other condition is given.")
    , exact_solution(program,
                     "Problem/Exact solution",
                     "",
                     "Used for the error norms only.")
  {
    if (with_flux_conditions)
      fluxes.emplace(Fluxes{
        {program,
         "Problem/Neumann boundary ids",
         "",
         "Where a du/dn = g; separated by ','."},
        {program,
         "Problem/Neumann values",
         "0",
         "g: one expression, or one for each id, separated by ';'."},
        {program,
         "Problem/Robin boundary ids",
         "",
         "Where a du/dn + r u = g; separated by ','."},
        {program,
         "Problem/Robin coefficient",
         "1",
         "r >= 0: one expression, or one for each id, separated by ';'."},
        {program,
         "Problem/Robin values",
         "0",
         "g: one expression, or one for each id, separated by ';'."}});
  }

  const Function<2> *
  Problem::keep(const Parameter &expression)
  {
    return functions.emplace_back(expression.as_function<2>()).get();
  }

  const DiffusionEquation<2> &
  Problem::get_equation()
  {
    if (equation)
      return *equation;

    DiffusionEquation<2> result{keep(right_hand_side),
                                keep(dirichlet_values),
                                keep(coefficient),
                                keep(reaction),
                                {}};
    AssertThrow(result.dirichlet_values != nullptr,
                dirichlet_values.invalid(
                  "Give an expression, or leave the line out for zero."));
    const auto add_conditions = [&](const Parameter &ids,
                                    const Parameter &values,
                                    const Parameter *weights) {
      const auto list = ids.split(',');
      for (std::size_t i = 0; i < list.size(); ++i)
        {
          const auto expression = [&](const Parameter &parameter) {
            return keep(parameter.split(';', list.size(), "boundary ids")[i]);
          };
          const bool is_new =
            result.flux_conditions
              .insert({list[i].as_integer(0, highest_id),
                       {expression(values),
                        weights != nullptr ? expression(*weights) : nullptr}})
              .second;
          AssertThrow(is_new,
                      list[i].invalid(
                        "This id has two conditions. Name it once."));
        }
    };
    if (fluxes)
      {
        add_conditions(fluxes->neumann_ids, fluxes->neumann_values, nullptr);
        add_conditions(fluxes->robin_ids,
                       fluxes->robin_values,
                       &fluxes->robin_coefficient);
      }
    return equation.emplace(result);
  }

  const Function<2> *
  Problem::get_exact_solution()
  {
    return keep(exact_solution);
  }

  Mortar::Mortar(Program &program)
    : master_side(program,
                  "Mortar/Master side",
                  "automatic",
                  "'automatic', or 'first listed': meshes, then boxes, in the "
                  "order given.")
  {}

  MortarCoupling<2>::AdditionalData
  Mortar::get_options() const
  {
    return {static_cast<MasterSide>(
              master_side.as_choice({"automatic", "first listed"})),
            nullptr};
  }

  Solver::Solver(Program &program, const bool with_preconditioner)
    : tolerance(program,
                "Solver/Tolerance",
                "1e-10",
                "The residual to reach, relative to the right-hand side.")
    , max_iterations(program,
                     "Solver/Maximum iterations",
                     "1000",
                     "The program fails if it needs more.")
  {
    if (with_preconditioner)
      {
        preconditioner.emplace(
          program,
          "Solver/Preconditioner",
          "V-cycle",
          "On wavelet subdomains: 'V-cycle', 'BPX' or 'wavelet scaling'.");
        mesh_preconditioner.emplace(
          program,
          "Solver/Mesh preconditioner",
          "AMG",
          "On meshes: 'AMG', or 'BPX' on their refinements.");
      }
  }

  SolverOptions
  Solver::get_options() const
  {
    SolverOptions options{tolerance.as_number(),
                          max_iterations.as_integer(1, 1000000)};
    AssertThrow(options.tolerance > 0 && options.tolerance < 1,
                tolerance.invalid(
                  "Give a number between 0 and 1, such as 1e-10."));
    if (preconditioner)
      options.preconditioner = static_cast<PreconditionerType>(
        preconditioner->as_choice({"V-cycle", "BPX", "wavelet scaling"}));
    if (mesh_preconditioner)
      options.mesh_preconditioner = static_cast<MeshPreconditioner>(
        mesh_preconditioner->as_choice({"AMG", "BPX"}));
    return options;
  }
} // namespace dealii::Wavelets::Sections
