#include <dealii_wavelets/bem/mesh_tools.h>
#include <dealii_wavelets/io/read_mesh.h>
#include <dealii_wavelets/io/sections.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/grid/tria.h>

#include "base/memory.h"
#include "problems/mortar_problem.h"

namespace dealii::Wavelets::Sections
{
  struct FiniteElementSubdomains::Mesh
  {
    Triangulation<2>                  triangulation;
    std::optional<DoFHandler<2>>      dof_handler;
    std::shared_ptr<const Mapping<2>> curved_mapping;
  };

  FiniteElementSubdomains::FiniteElementSubdomains(Program &program)
    : program(program)
    , files(program,
            "Finite element subdomains/Meshes",
            "",
            "Mesh files, separated by ','. Relative paths start at this file's "
            "folder.")
    , refinements(
        program,
        "Finite element subdomains/Refinements",
        "0",
        "How often to halve all edges. One value, or one for each mesh.")
    , degree(program,
             "Finite element subdomains/Degree",
             "1",
             "1 or 2 on triangles, up to 5 on quadrilaterals. One value, or "
             "one for each mesh.")
  {}

  void
  FiniteElementSubdomains::add_meshes(const unsigned int          cycle,
                                      const DiffusionEquation<2> &equation,
                                      MortarCoupling<2>          &coupling,
                                      Boundary                   *boundary)
  {
    const auto file_list = files.split(',');
    const auto refinement_list =
      refinements.split(',', file_list.size(), "meshes");
    const auto degree_list = degree.split(',', file_list.size(), "meshes");
    std::set<types::boundary_id> named_ids;
    for (const auto &condition : equation.flux_conditions)
      named_ids.insert(condition.first);

    double                                         n_dofs = 0;
    std::vector<std::unique_ptr<FiniteElement<2>>> elements;
    for (std::size_t m = 0; m < file_list.size(); ++m)
      {
        if (m == meshes.size())
          read_mesh(
            file_list[m].as_input_path(),
            meshes.emplace_back(std::make_shared<Mesh>())->triangulation,
            named_ids);
        const Triangulation<2> &triangulation = meshes[m]->triangulation;
        const bool              quadrilaterals =
          triangulation.all_reference_cells_are_hyper_cube();
        AssertThrow(!triangulation.is_mixed_mesh(),
                    file_list[m].invalid(
                      "It mixes triangles and quadrilaterals. Use one kind, or "
                      "Gmsh's format."));
        if (quadrilaterals)
          elements.push_back(
            std::make_unique<FE_Q<2>>(degree_list[m].as_integer(1, 5)));
        else
          elements.push_back(
            std::make_unique<FE_SimplexP<2>>(degree_list[m].as_integer(1, 2)));
        n_dofs += triangulation.n_cells(0) * std::pow(elements[m]->degree, 2) /
                  (quadrilaterals ? 1 : 2) *
                  std::pow(4.,
                           refinement_list[m].as_integer(0, 100) +
                             program.n_cycles() - 1);
      }
    refinements.use([&] {
      internal::require_memory(internal::memory_to_solve(0, n_dofs),
                               "Cycle " + std::to_string(program.n_cycles()) +
                                 " of 'Cycles'");
    });

    const auto curves =
      boundary != nullptr ? boundary->get_curves() : std::vector<Curve>();
    for (std::size_t m = 0; m < meshes.size(); ++m)
      {
        auto &[triangulation, dof_handler, curved_mapping] = *meshes[m];
        curved_mapping.reset();
        dof_handler.reset();
        while (triangulation.n_levels() <=
               refinement_list[m].as_integer(0, 100) + cycle)
          refine_along(curves, triangulation);
        dof_handler.emplace(triangulation).distribute_dofs(*elements[m]);
        if (boundary != nullptr && boundary->has_curved_cells())
          {
            curved_mapping = make_curved_mapping(curves, triangulation);
            coupling.add_subdomain(*curved_mapping, *dof_handler);
          }
        else
          coupling.add_subdomain(*dof_handler);
      }
  }
} // namespace dealii::Wavelets::Sections
