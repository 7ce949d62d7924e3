#include <dealii_wavelets/io/archive.h>

#include "app/adaptive_report.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * A short stroke for each active function, as long as they can be told
     * apart.
     */
    Outlines
    marks_of_functions(const CouplingState<2> &state)
    {
      const auto [lower, upper] =
        state.get_discretisation().bounding_box.get_boundary_points();
      const Tensor<1, 2> half = Point<2>(0.0015 * lower.distance(upper), 0);
      Outlines           marks;
      for (const Subdomain<2> &subdomain : state.subdomains)
        for (unsigned int l = 0;
             subdomain.tree && l < subdomain.tree->levels.size();
             ++l)
          if (const auto &level = subdomain.tree->levels[l];
              level.lines[0].n_cells <= 256)
            level.active.for_each([&](const Site<2> &site, unsigned int) {
              const Point<2> place = subdomain.tree->unit_to_real(
                {level.lines[0].greville_point(site[0]),
                 level.lines[1].greville_point(site[1])});
              marks.push_back({place - half, place + half});
            });
      return marks;
    }
  } // namespace

  template <int dim>
  void
  write_adaptive_spaces(const ReportWriter         &writer,
                        const CoupledFunction<dim> &solution)
  {
    const CouplingState<dim> &state = solution.state;
    if (std::none_of(state.subdomains.begin(),
                     state.subdomains.end(),
                     std::mem_fn(&Subdomain<dim>::tree)))
      return;

    const std::size_t n_meshes = state.get_distribution().hanging_nodes.size();
    for (unsigned int s = n_meshes;
         s < state.subdomains.size() && writer.writes_fields();
         ++s)
      if (const auto &tree = state.subdomains[s].tree)
        state.communicator.together([&, coefficients = solution.gather(s)] {
          if (state.communicator.rank == 0)
            save(writer.file(sentence("box-", s - n_meshes + 1, ".dat")),
                 SplineTree<dim>::as_space(tree),
                 Vector<double>(coefficients.begin(), coefficients.end()));
        });

    // The functions sum to one, so with their levels as coefficients they show
    // the mean level at each point.
    std::vector<double> levels(state.get_numbering().size(), 0.);
    for_each_part(
      state.get_distribution().parts,
      [&](const unsigned int s,
          const Part<dim>   &part,
          const std::size_t  offset) {
        const auto &tree = state.subdomains[s].tree;
        for (unsigned int l = 0; tree && l < tree->levels.size(); ++l)
          std::fill_n(&levels[offset + tree->levels[l].first_function],
                      tree->levels[l].functions.size(),
                      l);
        part.distribute(&levels[offset]);
      });
    const CoupledFunction<dim> function(state, levels.data());
    const auto        patches = sample_fields<dim>({{&function, "level"}}, 2);
    const std::string title   = "Levels of active wavelets";
    if constexpr (dim == 2)
      {
        const FieldImage image(patches, state.communicator);
        writer.write("wavelets.svg", [&](std::ostream &out) {
          draw_field(image, marks_of_functions(state), out, title, "white");
        });
      }
    else
      writer.draw(patches, title, {}, "wavelets.svg");
  }

  template decltype(write_adaptive_spaces<2>) write_adaptive_spaces<2>;
  template decltype(write_adaptive_spaces<3>) write_adaptive_spaces<3>;
} // namespace dealii::Wavelets::internal
