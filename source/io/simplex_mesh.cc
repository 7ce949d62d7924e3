#include <dealii_wavelets/base/exceptions.h>

#include <deal.II/base/utilities.h>
#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/grid/tria_description.h>

#include "bem/curve_range.h"
#include "io/simplex_mesh.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    template <int dim>
    class SimplexSoup
    {
    public:
      /** The cells are numbered along a space-filling curve. */
      explicit SimplexSoup(const Triangulation<dim> &coarse)
        : coarse(coarse)
        , vertices(coarse.get_vertices())
      {
        std::vector<Point<dim>> centres;
        for (const auto &cell : coarse.active_cell_iterators())
          {
            centres.push_back(cell->center());
            Cell &simplex       = cells.emplace_back();
            simplex.material_id = cell->material_id();
            simplex.manifold_id = cell->manifold_id();
            for (const unsigned int v : cell->vertex_indices())
              {
                simplex.vertices[v] = cell->vertex_index(v);
                simplex.boundary_ids[opposite_vertex[v]] =
                  cell->face(v)->boundary_id();
              }
          }
        constexpr int n_bits = 20;
        const auto    keys =
          Utilities::inverse_Hilbert_space_filling_curve(centres, n_bits);
        for (std::size_t c = 0; c < cells.size(); ++c)
          cells[c].number = Utilities::pack_integers<dim>(keys[c], n_bits);
        std::stable_sort(cells.begin(),
                         cells.end(),
                         [](const Cell &a, const Cell &b) {
                           return a.number < b.number;
                         });
        for (std::size_t c = 0; c < cells.size(); ++c)
          cells[c].number = c;
      }

      /** Keep the cells with these numbers, and those that touch them. */
      void
      keep_around(const std::uint64_t begin, const std::uint64_t end)
      {
        std::vector<bool> is_near(vertices.size(), false);
        for (const Cell &cell : cells)
          if (cell.number >= begin && cell.number < end)
            for (const unsigned int v : cell.vertices)
              is_near[v] = true;

        std::vector<unsigned int> numbers(
          vertices.size(), dealii::numbers::invalid_unsigned_int);
        const std::vector<Point<dim>> all = std::exchange(vertices, {});
        for (Cell &cell : std::exchange(cells, {}))
          if (std::any_of(cell.vertices.begin(),
                          cell.vertices.end(),
                          [&](const unsigned int v) { return is_near[v]; }))
            {
              for (unsigned int &v : cell.vertices)
                {
                  if (numbers[v] >= vertices.size())
                    {
                      numbers[v] = vertices.size();
                      vertices.push_back(all[v]);
                    }
                  v = numbers[v];
                }
              cells.push_back(cell);
            }
      }

      void
      refine(const std::vector<Curve> &curves)
      {
        std::map<std::pair<unsigned int, unsigned int>, unsigned int> middles;
        for (const Cell &parent : std::exchange(cells, {}))
          {
            Nodes nodes{};
            for (unsigned int i = 0; i <= dim; ++i)
              for (unsigned int j = 0; j < i; ++j)
                {
                  const auto [entry, is_new] =
                    middles.try_emplace(std::minmax(parent.vertices[i],
                                                    parent.vertices[j]),
                                        vertices.size());
                  if (is_new)
                    vertices.push_back(middle(parent, i, j, curves));
                  nodes[i][j] = nodes[j][i] = entry->second;
                }
            for (unsigned int i = 0; i <= dim; ++i)
              nodes[i][i] = parent.vertices[i];
            divide(parent, nodes);
          }
      }

      /** `owner` takes a cell's number. */
      TriangulationDescription::Description<dim, dim>
      describe(
        const std::function<types::subdomain_id(std::uint64_t)> &owner) const
      {
        TriangulationDescription::Description<dim, dim> description{};
        description.coarse_cell_vertices = vertices;
        auto &infos = description.cell_infos.emplace_back();
        for (const Cell &cell : cells)
          {
            CellData<dim> &data =
              description.coarse_cells.emplace_back(dim + 1);
            data.material_id = cell.material_id;
            data.manifold_id = cell.manifold_id;
            auto &info       = infos.emplace_back();
            info.id = CellId(cell.number, {}).template to_binary<dim>();
            info.subdomain_id = info.level_subdomain_id = owner(cell.number);
            info.manifold_id                            = cell.manifold_id;
            info.manifold_line_ids.fill(numbers::flat_manifold_id);
            info.manifold_quad_ids.fill(numbers::flat_manifold_id);
            for (unsigned int v = 0; v <= dim; ++v)
              {
                data.vertices[v] = cell.vertices[v];
                if (const types::boundary_id id =
                      cell.boundary_ids[opposite_vertex[v]];
                    id != numbers::internal_face_boundary_id)
                  info.boundary_ids.emplace_back(v, id);
              }
            description.coarse_cell_index_to_coarse_cell_id.push_back(
              cell.number);
          }
        return description;
      }

    private:
      struct Cell
      {
        std::array<unsigned int, dim + 1> vertices;
        /** Of the faces opposite the vertices. */
        std::array<types::boundary_id, dim + 1> boundary_ids;
        types::material_id                      material_id;
        types::manifold_id                      manifold_id;
        std::uint64_t                           number;
      };

      /** The vertex in the middle between two corners of a cell. */
      using Nodes = std::array<std::array<unsigned int, dim + 1>, dim + 1>;
      /** For each vertex of a child, those two corners. */
      using Child = std::array<std::array<unsigned int, 2>, dim + 1>;

      /** For each of deal.II's faces. */
      static constexpr std::array<unsigned int, 4> opposite_vertex =
        dim == 2 ? std::array<unsigned int, 4>{{2, 0, 1}} :
                   std::array<unsigned int, 4>{{3, 2, 1, 0}};

      Point<dim>
      middle(const Cell                                &cell,
             const unsigned int                         i,
             const unsigned int                         j,
             [[maybe_unused]] const std::vector<Curve> &curves) const
      {
        const Point<dim> &from = vertices[cell.vertices[i]];
        const Point<dim> &to   = vertices[cell.vertices[j]];
        if constexpr (dim == 2)
          if (const unsigned int third = 3 - i - j;
              cell.boundary_ids[third] != numbers::internal_face_boundary_id)
            if (const auto point =
                  middle_on_curve(curves,
                                  from,
                                  to,
                                  (from + to + vertices[cell.vertices[third]]) /
                                    3))
              return *point;
        if (cell.manifold_id != numbers::flat_manifold_id)
          return coarse.get_manifold(cell.manifold_id)
            .get_intermediate_point(from, to, 0.5);
        return (from + to) / 2;
      }

      void
      divide(const Cell &parent, const Nodes &nodes)
      {
        std::vector<Child> children(dim + 1);
        for (unsigned int i = 0; i <= dim; ++i)
          for (unsigned int j = 0; j <= dim; ++j)
            children[i][j] = {{i, j}};
        if constexpr (dim == 2)
          children.push_back({{{{1, 2}}, {{0, 2}}, {{0, 1}}}});
        else
          {
            // The diagonal joins the middles of the edges 0 a and b c.
            const auto length = [&](const unsigned int a) {
              return vertices[nodes[0][a]].distance(
                vertices[nodes[a % 3 + 1][(a + 1) % 3 + 1]]);
            };
            unsigned int a = 1;
            for (const unsigned int other : {2, 3})
              a = length(other) < 0.999 * length(a) ? other : a;
            const unsigned int b = a % 3 + 1;
            const unsigned int c = b % 3 + 1;
            const Child ring     = {{{{0, b}}, {{0, c}}, {{a, c}}, {{a, b}}}};
            for (unsigned int k = 0; k < 4; ++k)
              children.push_back(
                {{{{0, a}}, {{b, c}}, ring[k], ring[(k + 1) % 4]}});
          }

        for (unsigned int k = 0; k < children.size(); ++k)
          {
            Child     &corners = children[k];
            const auto vertex  = [&](const unsigned int v) {
              return nodes[corners[v][0]][corners[v][1]];
            };
            Tensor<2, dim> edges;
            for (unsigned int d = 0; d < dim; ++d)
              edges[d] = vertices[vertex(d + 1)] - vertices[vertex(0)];
            if (dim == 3 && determinant(edges) < 0)
              std::swap(corners[0], corners[1]);

            Cell &child  = cells.emplace_back(parent);
            child.number = parent.number * children.size() + k;
            for (unsigned int v = 0; v <= dim; ++v)
              {
                // A face lies on the parent's if it avoids the opposite corner.
                std::array<bool, dim + 1> is_used{};
                for (unsigned int w = 0; w <= dim; ++w)
                  if (w != v)
                    is_used[corners[w][0]] = is_used[corners[w][1]] = true;
                const auto unused =
                  std::find(is_used.begin(), is_used.end(), false);
                child.vertices[v] = vertex(v);
                child.boundary_ids[v] =
                  unused != is_used.end() ?
                    parent.boundary_ids[unused - is_used.begin()] :
                    numbers::internal_face_boundary_id;
              }
          }
      }

      const Triangulation<dim> &coarse;
      std::vector<Point<dim>>   vertices;
      std::vector<Cell>         cells;
    };
  } // namespace

  template <int dim>
  std::unique_ptr<Triangulation<dim>>
  refine_simplices(const Triangulation<dim> &coarse,
                   const unsigned int        n_refinements,
                   const std::vector<Curve> &curves,
                   const Communicator       &communicator)
  {
    const std::uint64_t n_cells = std::uint64_t(coarse.n_active_cells())
                                  << dim * n_refinements;
    AssertThrow(
      n_cells < std::numeric_limits<unsigned int>::max(),
      ExcInvalidInput(
        "A mesh would have ",
        n_cells,
        " cells, more than 32-bit indices can number. Use fewer refinements."));
    const auto first_of = [&](const std::uint64_t rank) {
      return (rank * n_cells + communicator.size - 1) / communicator.size;
    };
    const std::uint64_t begin = first_of(communicator.rank);
    const std::uint64_t end   = first_of(communicator.rank + 1);

    // A triangulation needs a cell even on a process that has no share.
    SimplexSoup<dim> soup(coarse);
    for (unsigned int remaining = n_refinements;; --remaining)
      {
        const std::uint64_t last = std::max<std::uint64_t>(end, 1) - 1;
        soup.keep_around(std::min(begin, last) >> dim * remaining,
                         (last >> dim * remaining) + 1);
        if (remaining == 0)
          break;
        soup.refine(curves);
      }
    auto description = soup.describe([&](const std::uint64_t number) {
      return begin < end ? static_cast<types::subdomain_id>(
                             number * communicator.size / n_cells) :
                           numbers::artificial_subdomain_id;
    });
    description.comm = communicator.handle;

    std::unique_ptr<Triangulation<dim>> mesh =
      communicator.is_serial() ?
        std::make_unique<Triangulation<dim>>() :
        std::make_unique<parallel::fullydistributed::Triangulation<dim>>(
          communicator.handle);
    for (const types::manifold_id id : coarse.get_manifold_ids())
      if (id != numbers::flat_manifold_id)
        mesh->set_manifold(id, coarse.get_manifold(id));
    mesh->create_triangulation(description);
    return mesh;
  }

  template std::unique_ptr<Triangulation<2>>
  refine_simplices(const Triangulation<2> &,
                   unsigned int,
                   const std::vector<Curve> &,
                   const Communicator &);
  template std::unique_ptr<Triangulation<3>>
  refine_simplices(const Triangulation<3> &,
                   unsigned int,
                   const std::vector<Curve> &,
                   const Communicator &);
} // namespace dealii::Wavelets::internal
