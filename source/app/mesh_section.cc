#include <dealii_wavelets/bem/mesh_tools.h>
#include <dealii_wavelets/io/sections.h>

#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/grid/tria.h>

#include "app/program_implementation.h"
#include "io/mesh_file.h"
#include "io/simplex_mesh.h"
#include "problems/discrete_form.h"

namespace dealii::Wavelets::Sections
{
  namespace
  {
    template <int dim>
    struct FileMesh
    {
      void
      refine(const unsigned int            n_refinements,
             const std::vector<Curve>     &curves,
             const internal::Communicator &communicator)
      {
        curved_mapping.reset();
        dof_handler.reset();
        if (coarse.all_reference_cells_are_simplex() &&
            (dim == 3 || !communicator.is_serial()))
          {
            fine.reset();
            fine = internal::refine_simplices(coarse,
                                              n_refinements,
                                              curves,
                                              communicator);
            return;
          }
        if (!fine)
          {
            fine =
              communicator.is_serial() ?
                std::make_unique<Triangulation<dim>>() :
                std::make_unique<parallel::distributed::Triangulation<dim>>(
                  communicator.handle);
            fine->copy_triangulation(coarse);
          }
        while (fine->n_global_levels() <= n_refinements)
          if constexpr (dim == 2)
            refine_along(curves, *fine);
          else
            fine->refine_global();
      }

      Triangulation<dim>                  coarse;
      internal::MeshRemarks               remarks;
      std::unique_ptr<Triangulation<dim>> fine;
      std::optional<DoFHandler<dim>>      dof_handler;
      std::shared_ptr<const Mapping<dim>> curved_mapping;
    };
  } // namespace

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
             "1 or 2 on simplices, up to 5 on quadrilaterals and hexahedra. "
             "One value, or one for each mesh.")
  {}

  template <int dim>
  void
  FiniteElementSubdomains::add_meshes(const unsigned int            cycle,
                                      const DiffusionEquation<dim> &equation,
                                      MortarCoupling<dim>          &coupling,
                                      Boundary                     *boundary)
  {
    Needs needs{{}, 1, false};
    for (const auto &condition : equation.flux_conditions)
      needs.named_ids.insert(condition.first);
    add_for(needs, cycle, coupling, boundary);
  }

  template <int dim>
  void
  FiniteElementSubdomains::add_for(const Needs         &needs,
                                   const unsigned int   cycle,
                                   MortarCoupling<dim> &coupling,
                                   Boundary            *boundary)
  {
    const internal::Communicator communicator(program.get_communicator());
    const auto                   file_list = files.split(',');
    const auto                   refinement_list =
      refinements.split(',', file_list.size(), "meshes");
    const auto degree_list = degree.split(',', file_list.size(), "meshes");
    const auto mesh_at     = [&](const std::size_t m) -> FileMesh<dim>     &{
      return *static_cast<FileMesh<dim> *>(meshes[m].get());
    };

    double                                           n_dofs = 0;
    std::vector<std::unique_ptr<FiniteElement<dim>>> elements;
    for (std::size_t m = 0; m < file_list.size(); ++m)
      {
        if (m == meshes.size())
          {
            meshes.push_back(std::make_shared<FileMesh<dim>>());
            communicator.together([&] {
              mesh_at(m).remarks =
                internal::read_mesh_file(file_list[m].as_input_path(),
                                         mesh_at(m).coarse,
                                         needs.named_ids,
                                         needs.keeps_curved_edges &&
                                             degree_list[m].as_integer(1, 5) >
                                               1 ?
                                           internal::CurvedEdges::kept :
                                           internal::CurvedEdges::straightened);
            });
          }
        const Triangulation<dim> &coarse = mesh_at(m).coarse;
        const bool has_cubes = coarse.all_reference_cells_are_hyper_cube();
        AssertThrow(has_cubes || coarse.all_reference_cells_are_simplex(),
                    file_list[m].invalid(
                      dim == 2 ? "It mixes triangles and quadrilaterals. Use "
                                 "one kind, or Gmsh's format." :
                                 "Its cells are not all tetrahedra or all "
                                 "hexahedra. Use one kind."));
        if (has_cubes)
          elements.push_back(
            std::make_unique<FE_Q<dim>>(degree_list[m].as_integer(1, 5)));
        else
          elements.push_back(std::make_unique<FE_SimplexP<dim>>(
            degree_list[m].as_integer(1, 2)));
        if (needs.n_components > 1)
          elements[m] =
            std::make_unique<FESystem<dim>>(*elements[m], needs.n_components);
        n_dofs += Utilities::fixed_power<2>(needs.n_components) * 1. *
                  coarse.n_cells(0) / (has_cubes ? 1. : dim * (dim - 1)) *
                  std::pow(elements[m]->degree *
                             std::exp2(refinement_list[m].as_integer(0, 100) +
                                       program.n_cycles() - 1),
                           dim);
      }

    refinements.use([&] {
      communicator.require_memory(internal::memory_to_solve(dim, 0, n_dofs),
                                  "Cycle " +
                                    std::to_string(program.n_cycles()) +
                                    " of 'Cycles'");
    });

    const auto curves =
      boundary != nullptr ? boundary->get_curves() : std::vector<Curve>();
    const internal::ProgramNotes notes(program);
    if (meshes.empty())
      notes.ignore({"Finite element subdomains/Refinements",
                    "Finite element subdomains/Degree"},
                   "there is no mesh");
    if (meshes.empty() || curves.empty())
      notes.ignore({"Boundary/Curved cells"},
                   "it needs a mesh and a 'Boundary/Curve'");

    for (std::size_t m = 0; m < meshes.size(); ++m)
      {
        FileMesh<dim> &mesh = mesh_at(m);
        mesh.refine(refinement_list[m].as_integer(0, 100) + cycle,
                    curves,
                    communicator);
        mesh.dof_handler.emplace(*mesh.fine).distribute_dofs(*elements[m]);
        mesh.curved_mapping = internal::make_quadratic_mapping(mesh.coarse);
        if constexpr (dim == 2)
          if (boundary != nullptr && boundary->has_curved_cells())
            mesh.curved_mapping = make_curved_mapping(curves, *mesh.fine);
        if (mesh.curved_mapping)
          coupling.add_subdomain(*mesh.curved_mapping, *mesh.dof_handler);
        else
          coupling.add_subdomain(*mesh.dof_handler);
        internal::CouplingState<dim>::hide_ids(coupling,
                                               *mesh.dof_handler,
                                               mesh.remarks.hidden_ids);
        for (const std::string &note : mesh.remarks.notes)
          notes.add(note);
      }
  }

  template void
  FiniteElementSubdomains::add_meshes(unsigned int,
                                      const DiffusionEquation<2> &,
                                      MortarCoupling<2> &,
                                      Boundary *);
  template void
  FiniteElementSubdomains::add_meshes(unsigned int,
                                      const DiffusionEquation<3> &,
                                      MortarCoupling<3> &,
                                      Boundary *);
  template void
  FiniteElementSubdomains::add_for(const Needs &,
                                   unsigned int,
                                   MortarCoupling<2> &,
                                   Boundary *);
  template void
  FiniteElementSubdomains::add_for(const Needs &,
                                   unsigned int,
                                   MortarCoupling<3> &,
                                   Boundary *);
} // namespace dealii::Wavelets::Sections
