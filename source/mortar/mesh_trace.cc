#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe.h>

#include "mortar/trace.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * The shape functions of a component on a face, with their places on it.
     */
    std::map<double, unsigned int>
    face_nodes(const FiniteElement<2> &fe,
               const unsigned int      component,
               const Side::Face       &face)
    {
      const auto &[start, end] = face.unit_points;
      const Tensor<1, 2> direction =
        (end - start) / (end - start).norm_square();
      std::map<double, unsigned int> nodes;
      for (unsigned int i = 0; i < fe.n_dofs_per_cell(); ++i)
        if (const Tensor<1, 2> offset = fe.unit_support_point(i) - start;
            fe.system_to_component_index(i).first == component &&
            std::abs(offset * cross_product_2d(direction)) < 1e-12)
          nodes[offset * direction] = i;
      return nodes;
    }

    class MeshTrace : public Trace
    {
    public:
      MeshTrace(const Subdomain<2> &subdomain,
                const Side         &side,
                const unsigned int  component)
      {
        const DoFHandler<2>    &dof_handler = *subdomain.dof_handler;
        const FiniteElement<2> &fe          = dof_handler.get_fe();
        std::vector<Point<1>>   nodes;
        for (const auto &node : face_nodes(fe, component, side.faces[0]))
          nodes.emplace_back(node.first);
        shapes     = Polynomials::generate_complete_Lagrange_basis(nodes);
        order      = nodes.size();
        step       = order - 1;
        n_cells    = side.faces.size();
        dual_order = order - 1;

        arc = {0.};
        std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
        for (unsigned int c = 0; c < n_cells; ++c)
          {
            const Side::Face &face = side.faces[c];
            DoFHandler<2>::active_cell_iterator(
              &dof_handler.get_triangulation(),
              face.level,
              face.cell,
              &dof_handler)
              ->get_dof_indices(indices);
            for (const auto &[x, i] : face_nodes(fe, component, face))
              if (c == 0 || x > 1e-12)
                {
                  dofs.push_back(subdomain.first_index + indices[i]);
                  control_points.push_back(side.position(c + x));
                }
            arc.push_back(arc.back() + side.segments[c].length());
          }

        gauss = QGauss<1>(std::max(order, n_powers));
        SmallMatrix<long double> mass(order, order);
        inverse_mass = mass;
        for (unsigned int i = 0; i < order; ++i)
          {
            inverse_mass(i, i) = 1;
            for (unsigned int q = 0; q < gauss.size(); ++q)
              for (unsigned int j = 0; j < order; ++j)
                mass(i, j) += gauss.weight(q) *
                              shapes[i].value(gauss.point(q)[0]) *
                              shapes[j].value(gauss.point(q)[0]);
          }
        inverse_mass = mass.solve(inverse_mass);
      }

      std::vector<double>
      shape_values(const unsigned int,
                   const double       x,
                   const unsigned int derivative) const override
      {
        std::vector<double> values;
        for (const auto &shape : shapes)
          {
            std::array<double, 2> derivatives{};
            shape.value(x, derivative, derivatives.data());
            values.push_back(derivatives[derivative]);
          }
        return values;
      }

      std::vector<double>
      interpolate(const std::function<double(const Point<2> &)> &function,
                  const Interval &interval) const override
      {
        const auto [first, end] = functions_in(interval);
        std::vector<double> values(end - first);
        std::transform(&control_points[first],
                       &control_points[first] + values.size(),
                       values.begin(),
                       function);
        return values;
      }

      // At a vertex, the generators of both faces are weighted by their
      // lengths.
      SparseRows
      duals() const override
      {
        std::vector<SparseRows::Triplet> weights;
        std::vector<double>              totals(dofs.size(), 0.);
        for (unsigned int c = 0; c < n_cells; ++c)
          for (unsigned int k = 0; k < order; ++k)
            {
              weights.push_back(
                {first_function(c) + k, c * order + k, arc[c + 1] - arc[c]});
              totals[first_function(c) + k] += weights.back().value;
            }
        for (auto &weight : weights)
          weight.value /= totals[weight.row];
        return {static_cast<unsigned int>(dofs.size()),
                n_generators(),
                weights};
      }

      unsigned int
      n_generators() const override
      {
        return n_cells * order;
      }

      std::pair<unsigned int, SmallMatrix<long double>>
      generator_moments(const unsigned int cell,
                        const double       x0,
                        const double       x1) const override
      {
        SmallMatrix<long double> moments(order, n_powers);
        for (unsigned int q = 0; q < gauss.size(); ++q)
          {
            const long double x =
              x0 + static_cast<long double>(gauss.point(q)[0]) * (x1 - x0);
            for (unsigned int k = 0; k < order; ++k)
              {
                long double term = gauss.weight(q) * (x1 - x0) *
                                   shapes[k].value(static_cast<double>(x));
                for (unsigned int p = 0; p < n_powers; ++p, term *= x)
                  moments(k, p) += term;
              }
          }
        return {cell * order, inverse_mass * moments};
      }

    private:
      std::vector<Polynomials::Polynomial<double>> shapes;
      Quadrature<1>                                gauss;
      SmallMatrix<long double>                     inverse_mass;
    };
  } // namespace

  std::unique_ptr<Trace>
  make_mesh_trace(const Subdomain<2> &subdomain,
                  const Side         &side,
                  const unsigned int  component)
  {
    return std::make_unique<MeshTrace>(subdomain, side, component);
  }
} // namespace dealii::Wavelets::internal
