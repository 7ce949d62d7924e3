#include <dealii_wavelets/io/elasticity.h>

#include "adaptive/refinement.h"
#include "adaptive/selection.h"
#include "app/program_implementation.h"

namespace dealii::Wavelets::Sections
{
  HatWavelets::HatWavelets(Program &program)
    : program(program)
    , box(program,
          "Wavelet subdomains/Boxes",
          "",
          "One box around the body, as 'lower corner : upper corner'.")
    , levels(program,
             "Wavelet subdomains/Levels",
             "4",
             "The finest level. Its grid has 2^level cells in each direction.")
    , coarsest_level(
        program,
        "Wavelet subdomains/Coarsest level",
        "4",
        "That of the scaling functions, whose system is factorised.")
    , repetitions(program,
                  "Wavelet subdomains/Repetitions",
                  "1",
                  "With '3 x 1', all grids have three times the cells along x.")
    , family(program,
             "Wavelet subdomains/Family",
             "spline",
             "Hats are splines.")
    , order(program, "Wavelet subdomains/Order", "2", "Hats have the order 2.")
    , dual_order(program,
                 "Wavelet subdomains/Dual order",
                 "0",
                 "Hat interpolation wavelets have no vanishing moments.")
    , boundary_ids(program,
                   "Wavelet subdomains/Boundary ids",
                   "0",
                   "The ids of the box's left, right, lower and upper side.")
    , is_enabled(program,
                 "Adaptivity/Enabled",
                 "true",
                 "If not, all wavelets are active.")
    , upper_threshold(
        program,
        "Adaptivity/Upper threshold",
        "0",
        "A wavelet with a larger part of the solution's energy norm gains "
        "children. Each further cycle halves it. 0 follows the level.")
    , lower_threshold(program,
                      "Adaptivity/Lower threshold",
                      "0",
                      "A smaller wavelet is dropped. 0 takes a hundredth of "
                      "the upper threshold.")
    , decay(program,
            "Adaptivity/Decay",
            "1",
            "From 1 to 4. Each level divides the thresholds by it.")
  {}

  unsigned int
  HatWavelets::finest_level(const unsigned int cycle) const
  {
    const unsigned int first = levels.as_integer(0, 24);
    AssertThrow(
      first + program.n_cycles() <= 25,
      levels.invalid(
        "The last of the 'Cycles' would be beyond level 24. Give fewer."));
    return first + cycle;
  }

  HatSpace
  HatWavelets::make_space(const unsigned int cycle) const
  {
    family.as_choice({"spline"});
    order.as_choice({"2"});
    dual_order.as_choice({"0"});
    const auto list = box.split(';');
    const auto corners =
      list.size() == 1 ? list[0].split(':') : std::vector<Parameter>();
    AssertThrow(corners.size() == 2,
                box.invalid(
                  "Give exactly one box, as 'lower corner : upper corner'."));
    // BoundingBox's constructor would assert on a reversed box.
    BoundingBox<2> bounds;
    bounds.get_boundary_points() = {corners[0].as_point<2>(),
                                    corners[1].as_point<2>()};

    HatSpace::AdditionalData data{2, coarsest_level.as_integer(0, 9)};
    for (unsigned int d = 0; d < 2; ++d)
      data.repetitions[d] =
        repetitions.split('x', 2, "directions")[d].as_integer(1, 1000);
    for (unsigned int side = 0; side < 4; ++side)
      data.boundary_ids[side] =
        boundary_ids.split(',', 4, "sides")[side].as_boundary_id();
    // One process is faster without p4est.
    if (!internal::Communicator(program.get_communicator()).is_serial())
      data.communicator = program.get_communicator();

    box.use([&] { return internal::HatGrid(bounds, 0, data); });
    const bool         is_adaptive = get_thresholds(cycle).has_value();
    const unsigned int last_level  = finest_level(program.n_cycles() - 1);
    return levels.use([&] {
      const internal::HatGrid last(bounds, last_level, data);
      if (!is_adaptive)
        internal::require_memory_for_leaves(
          last,
          1. * last.n_cells(last.max_depth(), 0) *
            last.n_cells(last.max_depth(), 1));
      const HatSpace start(bounds,
                           last_level + 1 + cycle - program.n_cycles(),
                           data);
      return is_adaptive ? start : start.complete();
    });
  }

  std::optional<Thresholds>
  HatWavelets::get_thresholds(const unsigned int cycle) const
  {
    const unsigned int level = finest_level(cycle);
    // One at a time, so that a message names the entry at fault.
    Thresholds thresholds;
    for (const auto &[value, entry] :
         {std::pair(&thresholds.upper, &upper_threshold),
          {&thresholds.lower, &lower_threshold},
          {&thresholds.decay, &decay}})
      {
        *value = entry->as_number();
        entry->use(
          [&] { return internal::resolve(thresholds, level - cycle); });
      }
    thresholds.upper /= std::exp2(cycle);
    thresholds.lower /= std::exp2(cycle);
    if (!is_enabled.as_bool())
      internal::ProgramNotes(program).ignore({"Adaptivity/Upper threshold",
                                              "Adaptivity/Lower threshold",
                                              "Adaptivity/Decay"},
                                             "adaptivity is not enabled");
    return is_enabled.as_bool() ? std::optional(thresholds) : std::nullopt;
  }
} // namespace dealii::Wavelets::Sections
