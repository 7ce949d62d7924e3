#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe.h>
#include <deal.II/fe/mapping.h>

#include <boost/pending/disjoint_sets.hpp>

#include <numeric>
#include <unordered_map>

#include "lac/tensor_product.h"
#include "mortar/mesh_boundary.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** In each direction of a curved face. */
    template <int dim>
    constexpr unsigned int n_face_points = dim == 2 ? 9 : 5;

    template <int dim>
    using FaceWeights = std::array<double, n_face_points<dim>>;

    template <int dim>
    const FaceWeights<dim> &
    chebyshev_face_points()
    {
      static const auto points = [] {
        FaceWeights<dim> x{};
        for (unsigned int i = 0; i < x.size(); ++i)
          x[i] = (1 - std::cos(numbers::PI * i / (x.size() - 1))) / 2;
        return x;
      }();
      return points;
    }

    /** Their Lagrange polynomials, or the derivatives. */
    template <int dim>
    FaceWeights<dim>
    curved_face_weights(const double t, const bool differentiate)
    {
      const auto      &x = chebyshev_face_points<dim>();
      FaceWeights<dim> weights{};
      for (unsigned int i = 0; i < x.size(); ++i)
        {
          double value = 1;
          double slope = 0;
          for (unsigned int j = 0; j < x.size(); ++j)
            if (j != i)
              {
                slope = (slope * (t - x[j]) + value) / (x[i] - x[j]);
                value *= (t - x[j]) / (x[i] - x[j]);
              }
          weights[i] = differentiate ? slope : value;
        }
      return weights;
    }

    /** A face of the reference cell, from its first corners. */
    template <int dim>
    struct UnitFace
    {
      UnitFace(const FiniteElement<dim> &fe,
               const unsigned int        face,
               const bool                is_mirrored)
        : is_triangle(dim == 3 && !fe.reference_cell().is_hyper_cube())
      {
        for (unsigned int v = 0; v < dim; ++v)
          vertices[v] = vertex_of_face(fe.reference_cell(), face, v);
        if (is_mirrored)
          std::swap(vertices[dim - 2], vertices[dim - 1]);
        origin = unit_vertex<dim>(fe.reference_cell(), vertices[0]);
        for (unsigned int d = 0; d + 1 < dim; ++d)
          axes[d] =
            unit_vertex<dim>(fe.reference_cell(), vertices[d + 1]) - origin;

        Tensor<2, dim - 1> metric;
        for (unsigned int a = 0; a + 1 < dim; ++a)
          for (unsigned int b = 0; b + 1 < dim; ++b)
            metric[a][b] = axes[a] * axes[b];
        for (unsigned int i = 0; i < fe.n_dofs_per_cell(); ++i)
          {
            Tensor<1, dim>     offset = fe.unit_support_point(i) - origin;
            Tensor<1, dim - 1> products;
            for (unsigned int d = 0; d + 1 < dim; ++d)
              products[d] = offset * axes[d];
            const Point<dim - 1> place(invert(metric) * products);
            for (unsigned int d = 0; d + 1 < dim; ++d)
              offset -= place[d] * axes[d];
            if (offset.norm() < 1e-12)
              nodes.push_back(
                {fe.system_to_component_index(i).first, i, place});
          }
        const auto key = [](const Node &node) {
          return std::tuple(node.component,
                            std::lround(1e6 * node.place[dim - 2]),
                            node.place[0]);
        };
        std::sort(nodes.begin(),
                  nodes.end(),
                  [&](const Node &a, const Node &b) {
                    return key(a) < key(b);
                  });
      }

      /** From the coordinates of a MeshFace. */
      Point<dim>
      point(const Point<dim - 1> &u) const
      {
        Point<dim> result = origin + u[0] * axes[0];
        if constexpr (dim == 3)
          result += u[1] * (is_triangle ? 1 - u[0] : 1) * axes[1];
        return result;
      }

      struct Node
      {
        unsigned int   component;
        unsigned int   shape_function;
        Point<dim - 1> place;
      };

      bool                                is_triangle;
      std::array<unsigned int, dim>       vertices{};
      Point<dim>                          origin;
      std::array<Tensor<1, dim>, dim - 1> axes;
      std::vector<Node>                   nodes;
    };

    template <int dim, typename Cell>
    bool
    points_outwards(const Cell &cell, const UnitFace<dim> &face)
    {
      const Point<dim> &origin = cell->vertex(face.vertices[0]);
      const auto        edge   = [&](const unsigned int v) {
        return cell->vertex(face.vertices[v]) - origin;
      };
      Tensor<1, dim> inwards = cell->center() - origin;
      if constexpr (dim == 2)
        return cross_product_2d(edge(1)) * inwards < 0;
      else
        return cross_product_3d(edge(1), edge(2)) * inwards < 0;
    }

    template <int dim>
    void
    sample_face(const std::function<Point<dim>(const Point<dim - 1> &)> &map,
                MeshFace<dim>                                           &face)
    {
      const auto sample = [&](const unsigned int n, const double *points) {
        face.geometry.clear();
        for_each_index(uniform_index<dim - 1>(n), [&](const auto &index) {
          Point<dim - 1> u;
          for (unsigned int d = 0; d + 1 < dim; ++d)
            u[d] = points[index[d]];
          face.geometry.push_back(map(u));
        });
      };
      constexpr std::array<double, 2> ends = {{0, 1}};
      sample(2, ends.data());
      const double rounding =
        1e-13 *
        (face.geometry[0].norm() + face.geometry[0].distance(face.geometry[1]));
      for (const double x : {0.27, 0.5, 0.81})
        {
          Point<dim - 1> u;
          u[dim - 2] = 1.1 - x;
          u[0]       = x;
          if (map(u).distance(face.position(u)) > rounding)
            return sample(n_face_points<dim>,
                          chebyshev_face_points<dim>().data());
        }
    }

    /** For each vertex, an unknown that stands for its connected part. */
    template <int dim>
    std::vector<unsigned int>
    label_mesh_pieces(const DoFHandler<dim> &dof_handler,
                      const Communicator    &communicator)
    {
      const unsigned int n = dof_handler.get_triangulation().n_vertices();
      boost::disjoint_sets_with_storage<> local(n);
      std::vector<unsigned int> dofs(n, numbers::invalid_unsigned_int);
      std::vector<bool>         is_shared(n, false);
      for (const auto &cell : dof_handler.active_cell_iterators())
        for (const unsigned int v : cell->vertex_indices())
          if (cell->is_locally_owned())
            {
              local.union_set(cell->vertex_index(0), cell->vertex_index(v));
              dofs[cell->vertex_index(v)] = cell->vertex_dof_index(v, 0);
            }
          else if (cell->is_ghost())
            is_shared[cell->vertex_index(v)] = true;

      std::vector<unsigned int>                labels(n);
      std::vector<std::array<unsigned int, 2>> links;
      for (unsigned int v = 0; v < n; ++v)
        {
          labels[v] = dofs[local.find_set(v)];
          if (is_shared[v] && dofs[v] != numbers::invalid_unsigned_int)
            links.push_back({{dofs[v], labels[v]}});
        }

      std::unordered_map<unsigned int, unsigned int> parents;
      const auto root = [&](unsigned int dof) {
        for (auto up = parents.find(dof); up != parents.end();
             up      = parents.find(dof))
          dof = up->second;
        return dof;
      };
      for (const auto &[dof, label] : communicator.gather(std::move(links)))
        if (const unsigned int a = root(dof), b = root(label); a != b)
          parents[a] = b;
      std::transform(labels.begin(), labels.end(), labels.begin(), root);
      return labels;
    }

    /** A hanging node may depend on unknowns that are on no boundary face. */
    template <int dim>
    void
    locate_masters(const Subdomain<dim>       &mesh,
                   std::vector<MeshFace<dim>> &faces)
    {
      std::unordered_map<unsigned int, Point<dim>> points;
      for (const auto &face : faces)
        for (const auto &term : face.terms)
          if (term.weight != 1)
            points[term.dof];
      if (points.empty())
        return;

      const FiniteElement<dim>            &fe = mesh.dof_handler->get_fe();
      std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
      for (const auto &cell : mesh.dof_handler->active_cell_iterators())
        if (!cell->is_artificial())
          {
            cell->get_dof_indices(indices);
            for (unsigned int i = 0; i < indices.size(); ++i)
              if (const auto entry = points.find(indices[i]);
                  entry != points.end())
                entry->second = mesh.mapping->transform_unit_to_real_cell(
                  cell, fe.unit_support_point(i));
          }
      for (auto &face : faces)
        for (auto &term : face.terms)
          if (term.weight != 1)
            term.support_point = points[term.dof];
    }

    template <int dim>
    std::vector<MeshFace<dim>>
    own_boundary_faces(const Subdomain<dim>            &mesh,
                       const AffineConstraints<double> &hanging_nodes,
                       const std::vector<unsigned int> &pieces)
    {
      const FiniteElement<dim>  &fe = mesh.dof_handler->get_fe();
      std::vector<UnitFace<dim>> unit_faces;
      for (unsigned int i = 0; i < 2 * fe.reference_cell().n_faces(); ++i)
        unit_faces.emplace_back(fe, i / 2, i % 2 == 1);

      std::vector<MeshFace<dim>>           faces;
      std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
      for (const auto &cell : mesh.dof_handler->active_cell_iterators())
        for (const unsigned int f : cell->face_indices())
          if (cell->is_locally_owned() && cell->at_boundary(f))
            {
              const UnitFace<dim> &unit =
                unit_faces[2 * f +
                           (points_outwards(cell, unit_faces[2 * f]) ? 0 : 1)];
              MeshFace<dim> &face = faces.emplace_back();
              face.boundary_id    = cell->face(f)->boundary_id();
              face.piece          = pieces[cell->vertex_index(0)];
              face.material_id    = cell->material_id();
              sample_face<dim>(
                [&](const Point<dim - 1> &u) {
                  return mesh.mapping->transform_unit_to_real_cell(
                    cell, unit.point(u));
                },
                face);

              cell->get_dof_indices(indices);
              std::vector<unsigned int> n_nodes(fe.n_components(), 0);
              for (auto [component, i, u] : unit.nodes)
                {
                  if (unit.is_triangle && u[0] < 1)
                    u[dim - 2] /= 1 - u[0];
                  typename MeshFace<dim>::Term term{component,
                                                    n_nodes[component]++,
                                                    static_cast<unsigned int>(
                                                      indices[i]),
                                                    1.,
                                                    face.position(u)};
                  if (const auto *masters =
                        hanging_nodes.get_constraint_entries(indices[i]))
                    for (const auto &master : *masters)
                      {
                        std::tie(term.dof, term.weight) = master;
                        face.terms.push_back(term);
                      }
                  else
                    face.terms.push_back(term);
                }
            }
      locate_masters(mesh, faces);
      return faces;
    }

    template <int dim>
    void
    gather_faces(const Communicator         &communicator,
                 std::vector<MeshFace<dim>> &faces)
    {
      std::vector<std::array<std::size_t, 5>>   headers;
      std::vector<Point<dim>>                   points;
      std::vector<typename MeshFace<dim>::Term> terms;
      for (const auto &face : std::exchange(faces, {}))
        {
          headers.push_back({{face.boundary_id,
                              face.piece,
                              face.geometry.size(),
                              face.terms.size(),
                              face.material_id}});
          points.insert(points.end(),
                        face.geometry.begin(),
                        face.geometry.end());
          terms.insert(terms.end(), face.terms.begin(), face.terms.end());
        }
      points            = communicator.gather(std::move(points));
      terms             = communicator.gather(std::move(terms));
      const auto *point = points.data();
      const auto *term  = terms.data();
      for (const auto &[id, piece, n_points, n_terms, material] :
           communicator.gather(std::move(headers)))
        {
          faces.push_back({static_cast<types::boundary_id>(id),
                           static_cast<unsigned int>(piece),
                           {point, point + n_points},
                           {term, term + n_terms},
                           static_cast<types::material_id>(material)});
          point += n_points;
          term += n_terms;
        }
    }
  } // namespace

  template <int dim>
  Point<dim>
  MeshFace<dim>::position(const Point<dim - 1> &u,
                          const unsigned int    derivative) const
  {
    std::array<FaceWeights<dim>, dim - 1> weights;
    for (unsigned int d = 0; d + 1 < dim; ++d)
      weights[d] = is_curved() ?
                     curved_face_weights<dim>(u[d], d == derivative) :
                   d == derivative ? FaceWeights<dim>{{-1, 1}} :
                                     FaceWeights<dim>{{1 - u[d], u[d]}};

    // Relative to the first point, so that a constant part adds no rounding.
    Tensor<1, dim> sum;
    auto           point = geometry.begin();
    for_each_index(uniform_index<dim - 1>(is_curved() ? n_face_points<dim> : 2),
                   [&](const auto &index) {
                     double weight = 1;
                     for (unsigned int d = 0; d + 1 < dim; ++d)
                       weight *= weights[d][index[d]];
                     sum += weight * (*point++ - geometry[0]);
                   });
    return derivative < dim ? Point<dim>(sum) : geometry[0] + sum;
  }

  template <int dim>
  std::vector<MeshFace<dim>>
  gather_boundary(const Subdomain<dim>            &mesh,
                  const AffineConstraints<double> &hanging_nodes,
                  const Communicator              &communicator)
  {
    std::vector<MeshFace<dim>> faces =
      own_boundary_faces(mesh,
                         hanging_nodes,
                         label_mesh_pieces(*mesh.dof_handler, communicator));
    if (!communicator.is_serial())
      gather_faces(communicator, faces);

    // The centres are rounded, since their last digits may depend on the
    // partition. The first edge tells the two sides of a slit apart.
    double size = 0;
    for (const auto &face : faces)
      for (const Point<dim> &point : face.geometry)
        size = std::max(size, point.norm());
    using Key = std::array<long long, 2UL * dim>;
    std::vector<std::pair<Key, unsigned int>> order;
    Point<dim - 1>                            centre;
    centre[0] = centre[dim - 2] = 0.5;
    for (const auto &face : faces)
      {
        Key key{};
        for (unsigned int d = 0; d < dim; ++d)
          {
            key[d] = std::llround(face.position(centre)[d] / size * 3e11);
            key[dim + d] =
              std::llround(face.position(centre, 0)[d] / size * 3e11);
          }
        order.emplace_back(key, order.size());
      }
    std::sort(order.begin(), order.end());
    std::vector<MeshFace<dim>> sorted;
    sorted.reserve(faces.size());
    for (const auto &entry : order)
      sorted.push_back(std::move(faces[entry.second]));
    return sorted;
  }

  template <int dim>
  std::vector<Point<dim - 1>>
  face_nodes(const Subdomain<dim> &mesh, const unsigned int component)
  {
    std::vector<Point<dim - 1>> places;
    for (const auto &node :
         UnitFace<dim>(mesh.dof_handler->get_fe(), 0, false).nodes)
      if (node.component == component)
        places.push_back(node.place);
    return places;
  }

#define INSTANTIATE(dim)                                                  \
  template struct MeshFace<dim>;                                          \
  template std::vector<MeshFace<(dim)>> gather_boundary(                  \
    const Subdomain<dim> &,                                               \
    const AffineConstraints<double> &,                                    \
    const Communicator &);                                                \
  template std::vector<Point<(dim)-1>> face_nodes(const Subdomain<dim> &, \
                                                  unsigned int)
  INSTANTIATE(2);
  INSTANTIATE(3);
#undef INSTANTIATE
} // namespace dealii::Wavelets::internal
