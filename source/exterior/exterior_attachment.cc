#include "bem/curve_nodes.h"
#include "exterior/exterior_attachment.h"
#include "exterior/outer_boundary.h"
#include "space/wavelet_grid.h"

namespace dealii::Wavelets::internal
{
  ExteriorAttachment::ExteriorAttachment(
    AdditionalData                       new_data,
    const bool                           acts,
    std::shared_ptr<const ExteriorState> state)
    : data(std::move(new_data))
    , acts(acts)
    , state(std::move(state))
  {
    require_valid(data.operators);
    coefficient = data.equation.coefficient;
    wave_number = data.operators.wave_number;
    holds_constants =
      wave_number > 0 || !data.equation.dirichlet_values.empty();
  }

  void
  ExteriorAttachment::claim(Layout &layout) const
  {
    for (const auto &loop : outermost_loops(layout))
      for (const auto &[side, part] : loop)
        layout.outer_parts[side][part].boundary_id = attached_id;
  }

  std::shared_ptr<const Attachment<2>>
  ExteriorAttachment::for_other_subdomains() const
  {
    AssertThrow(acts,
                ExcInvalidInput(
                  "These are the subdomains of an ExteriorCoupling without "
                  "their exterior. Adapt its get_whole() instead."));
    const auto other  = std::make_shared<ExteriorAttachment>(data, acts);
    other->is_adapted = true;
    return other;
  }

  BoundarySpace
  ExteriorAttachment::make_space(const CouplingState<2> &subdomains) const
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
    AssertThrow(!is_alone || std::count(levels.begin(), levels.end(), 0) == 0,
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
          while (std::exp2(levels[c]) < 2 * wave_number * curves[c].length() &&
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

  const std::shared_ptr<const ExteriorState> &
  ExteriorAttachment::get_state(const CouplingState<2> &subdomains) const
  {
    const std::lock_guard lock(mutex);
    if (state)
      return state;

    const unsigned int n_parts = wave_number > 0 ? 2 : 1;
    for (const Subdomain<2> &subdomain : subdomains.subdomains)
      {
        AssertThrow(subdomain.n_components == n_parts,
                    ExcInvalidInput(n_parts == 1 ?
                                      "The exterior problem is scalar" :
                                      "A wave has a real and an imaginary part",
                                    ", but the subdomains have ",
                                    subdomain.n_components,
                                    " components. Give them ",
                                    n_parts == 1 ? "one." : "two."));
        if (subdomain.space != nullptr)
          require_splines(subdomain.space->get_basis(),
                          "The coupling to the exterior");
      }
    const BoundarySpace                  space = make_space(subdomains);
    std::shared_ptr<const BoundaryTrace> trace;
    if (!subdomains.subdomains.empty())
      {
        std::vector<const SideDiscretisation *> parts;
        for (unsigned int part = 0; part < n_parts; ++part)
          parts.push_back(
            &SideDiscretisation::of(subdomains.get_discretisation(part)));
        trace = std::make_shared<BoundaryTrace>(
          parts, space, [&](const unsigned int curve) {
            return names_curve(data.equation, curve);
          });
      }
    state =
      std::make_shared<ExteriorState>(BoundaryOperators(space, data.operators),
                                      trace,
                                      data.equation);
    return state;
  }
} // namespace dealii::Wavelets::internal
