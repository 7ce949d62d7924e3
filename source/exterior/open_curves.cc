#include "bem/curve_nodes.h"
#include "bem/curve_shape.h"
#include "exterior/curve_trace.h"
#include "exterior/open_boundary.h"
#include "exterior/outer_boundary.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    BoundarySpace
    make_curve_space(const CouplingState<2>                    &subdomains,
                     const ExteriorCoupling<2>::AdditionalData &data,
                     const bool                                 is_adapted)
    {
      AssertThrow(data.level == 0 || data.levels.empty(),
                  ExcInvalidInput("There is a level for all curves, and a list "
                                  "of levels too. Give one of the two."));
      const bool is_alone = subdomains.subdomains.empty();
      AssertThrow(
        !is_alone || !data.curves.empty(),
        ExcInvalidInput(
          "There is neither a subdomain nor a curve. Give at least one."));
      const SideDiscretisation *sides =
        is_alone ? nullptr :
                   &SideDiscretisation::of(subdomains.get_discretisation());
      std::vector<Curve> curves =
        data.curves.empty() ? outermost_curves(*sides->layout) : data.curves;
      std::vector<unsigned int> levels =
        data.levels.empty() ?
          std::vector<unsigned int>(curves.size(), data.level) :
          data.levels;
      AssertThrow(
        !is_alone || std::count(levels.begin(), levels.end(), 0) == 0,
        ExcInvalidInput(
          "The boundary's 'Level' is 0, but there is no mesh for it to "
          "follow. Give a level of at least 2."));
      if (is_alone || levels.size() != curves.size())
        return {curves, levels, data.dual_order, data.grading};

      const bool follows_cells =
        is_adapted || std::any_of(subdomains.subdomains.begin(),
                                  subdomains.subdomains.end(),
                                  [](const auto &subdomain) {
                                    return subdomain.tree != nullptr;
                                  });
      const std::vector<std::vector<double>> vertices =
        follows_cells ? vertices_on_curves(*sides, curves) :
                        std::vector<std::vector<double>>(curves.size());
      // Adaptivity favours high orders, for which linear elements must be
      // smaller.
      const unsigned int matching =
        matching_level(*sides) + (follows_cells ? 2 : 0);
      for (unsigned int c = 0; c < curves.size(); ++c)
        if (levels[c] == 0)
          {
            levels[c] = matching;
            // A wave gets twice the cells that it needs.
            while (std::exp2(levels[c]) <
                     2 * data.operators.wave_number * curves[c].length() &&
                   levels[c] < 20)
              ++levels[c];
            require_valid_cells(1, {levels[c]}, data.grading);
            if (follows_cells)
              curves[c] = place_nodes(curves[c],
                                      1U << levels[c],
                                      data.grading,
                                      vertices[c]);
          }
        else
          AssertThrow(
            !is_adapted || vertices[c].empty(),
            ExcInvalidInput("Curve ",
                            c + 1,
                            " has the level ",
                            levels[c],
                            ", but with adaptivity the boundary elements must "
                            "follow the subdomains. Give the level 0."));
      return {curves, levels, data.dual_order, data.grading};
    }
  } // namespace

  void
  claim_boundary(Layout &layout, const ExteriorCoupling<2>::AdditionalData &)
  {
    for (const auto &loop : outermost_loops(layout))
      for (const auto &[side, part] : loop)
        layout.outer_parts[side][part].boundary_id = attached_id;
  }

  BoundaryOperators
  make_boundary(const CouplingState<2>                    &subdomains,
                const ExteriorCoupling<2>::AdditionalData &data,
                const bool                                 is_adapted,
                BoundaryTrace<2>                          &trace)
  {
    const BoundarySpace space = make_curve_space(subdomains, data, is_adapted);
    trace.is_coupled.resize(space.get_curves().size());
    if (!subdomains.subdomains.empty())
      {
        std::vector<const SideDiscretisation *> parts(
          subdomains.n_components());
        for (unsigned int part = 0; part < parts.size(); ++part)
          parts[part] =
            &SideDiscretisation::of(subdomains.get_discretisation(part));
        trace = trace_on_curves(parts, space, [&](const unsigned int curve) {
          return names_body(data.equation, curve);
        });
      }
    for (std::size_t c = 0; c < space.get_curves().size(); ++c)
      if (const double turn =
            CurveShape::of(space.get_curves()[c]).total_turning() /
            (1U << space.get_levels()[c]);
          turn > numbers::PI)
        trace.notes.push_back(sentence(
          "Curve ",
          c + 1,
          " turns by ",
          turn * 180 / numbers::PI,
          " degrees within each boundary element, which cannot follow such "
          "detail. For an accurate result, raise the level."));
    BoundaryOperators operators(space, data.operators);
    trace.require_resolved(data.operators.wave_number);
    return operators;
  }
} // namespace dealii::Wavelets::internal

namespace dealii::Wavelets
{
  std::vector<Curve>
  outer_boundary(const MortarCoupling<2> &subdomains)
  {
    using namespace internal;
    return outermost_curves(
      *SideDiscretisation::of(
         CouplingState<2>::of(subdomains)->get_discretisation())
         .layout);
  }
} // namespace dealii::Wavelets
