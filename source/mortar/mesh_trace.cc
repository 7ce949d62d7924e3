#include <deal.II/base/polynomial.h>

#include "base/gauss_points.h"
#include "mortar/trace.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    class MeshTrace final : public DualTrace
    {
    public:
      MeshTrace(const Subdomain<2> &subdomain,
                const Side         &side,
                const unsigned int  component)
      {
        const std::vector<Point<1>> nodes = face_nodes(subdomain, component);
        shapes     = Polynomials::generate_complete_Lagrange_basis(nodes);
        order      = nodes.size();
        step       = order - 1;
        n_cells    = side.faces.size();
        dual_order = order - 1;

        arc = {0.};
        for (unsigned int c = 0; c < n_cells; ++c)
          {
            for (const auto &term : side.faces[c].terms)
              if (term.component == component && (c == 0 || term.node > 0))
                {
                  dofs.push_back(subdomain.first_index + term.dof);
                  control_points.push_back(term.support_point);
                }
            arc.push_back(arc.back() + side.segments[c].length());
          }

        inverse_mass = (shape_weights(0, 0, 1, order) *
                        gauss_values(0, 0, 1, order).transpose())
                         .solve(LongMatrix::identity(order));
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

      unsigned int
      first_generator(const unsigned int cell) const override
      {
        return cell * order;
      }

      LongMatrix
      generator_weights(const unsigned int cell,
                        const double       x0,
                        const double       x1,
                        const unsigned int n_points) const override
      {
        return inverse_mass * shape_weights(cell, x0, x1, n_points);
      }

    private:
      /** As generator_weights(), for the shape functions. */
      LongMatrix
      shape_weights(const unsigned int cell,
                    const double       x0,
                    const double       x1,
                    const unsigned int n_points) const
      {
        const unsigned int n       = std::max(order, n_points);
        LongMatrix         weights = gauss_values(cell, x0, x1, n);
        const auto         rule    = gauss_points(n, x0, x1);
        for (unsigned int k = 0; k < order; ++k)
          for (unsigned int q = 0; q < n; ++q)
            weights(k, q) *= rule[q].weight;
        return n == n_points ? weights : weights * change_of_nodes(n, n_points);
      }

      std::vector<Polynomials::Polynomial<double>> shapes;
      LongMatrix                                   inverse_mass;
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
