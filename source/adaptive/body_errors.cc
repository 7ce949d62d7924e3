#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>

#include "adaptive/body_cells.h"
#include "adaptive/body_form.h"
#include "adaptive/hat_numbering.h"
#include "adaptive/tree_vectors.h"
#include "parallel/threads.h"
#include "space/samples.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    /** The errors on some leaves. */
    class LeafErrors
    {
    public:
      static constexpr unsigned int n_points = 4;
      /**
       * The norms of the error and of the exact solution, and both energies.
       */
      using Totals = std::array<double, 8>;

      LeafErrors(const BodyCells      &body_cells,
                 const BodyForm       &form,
                 const Vector<double> &values,
                 const BodyForm::Data &exact)
        : body_cells(body_cells)
        , form(form)
        , values(values)
        , exact(exact)
        , gauss(n_points)
      {
        const QGauss<1> line(n_points);
        const auto      lagrange =
          Polynomials::generate_complete_Lagrange_basis(line.get_points());
        for (unsigned int i = 0; i < n_points; ++i)
          for (unsigned int q = 0; q < n_points; ++q)
            slopes[q][i] = lagrange[i].derivative().value(line.point(q)[0]);
      }

      void
      add(const unsigned int leaf)
      {
        const HatTree       &tree = body_cells.tree;
        const BoundingBox<2> box  = tree.box(tree.cells[leaf]);
        body_cells.get_volume_points(leaf, gauss, points);
        samples.resize(points.size());
        for (std::size_t q = 0; q < points.size(); ++q)
          for (unsigned int c = 0; c < form.n; ++c)
            samples[q][c] = exact(points[q].position, c);

        for (std::size_t q = 0; q < points.size(); ++q)
          {
            const auto &[position, weight] = points[q];
            // No difference quotient fits into such a sliver.
            if (weight < 1e-9 * box.volume())
              continue;
            const Bilinears    shapes(box, position);
            const Tensor<2, 2> exact_gradients =
              body_cells.location(leaf) == Location::cut ?
                differences(box, q) :
                interpolate_slopes(box, q);
            Tensor<1, 2> own;
            Tensor<2, 2> gradients;
            for (unsigned int c = 0; c < form.n; ++c)
              {
                std::tie(own[c], gradients[c]) =
                  shapes.evaluate(tree, tree.cells[leaf], values, c);
                sums.add_point(own[c],
                               gradients[c],
                               samples[q][c],
                               exact_gradients[c],
                               weight);
              }
            const double a = weight * form.coefficient(position);
            const double r = weight * form.reaction(position);
            energy_of_error += a * form.energy(gradients - exact_gradients) +
                               r * (own - samples[q]).norm_square();
            energy_of_exact +=
              a * form.energy(exact_gradients) + r * samples[q].norm_square();
          }
      }

      Totals
      totals() const
      {
        const auto [error, whole] = sums.errors();
        return {{error.l2,
                 error.h1,
                 error.max,
                 whole.l2,
                 whole.h1,
                 whole.max,
                 energy_of_error,
                 energy_of_exact}};
      }

    private:
      /** Those of the polynomial through the samples of a whole cell. */
      Tensor<2, 2>
      interpolate_slopes(const BoundingBox<2> &box, const std::size_t q) const
      {
        const std::size_t x = q % n_points;
        const std::size_t y = q / n_points;
        Tensor<2, 2>      by_direction;
        for (unsigned int i = 0; i < n_points; ++i)
          {
            by_direction[0] += slopes[x][i] * samples[y * n_points + i];
            by_direction[1] += slopes[y][i] * samples[i * n_points + x];
          }
        for (unsigned int d = 0; d < 2; ++d)
          by_direction[d] /= box.side_length(d);
        return transpose(by_direction);
      }

      /** The steps are short enough to stay in the point's part of the body. */
      Tensor<2, 2>
      differences(const BoundingBox<2> &box, const std::size_t q) const
      {
        Tensor<2, 2> gradients;
        for (unsigned int d = 0; d < 2; ++d)
          {
            const double step =
              std::max(0.05 * points[q].weight / box.side_length(1 - d),
                       1e-15 * std::abs(points[q].position[d]));
            Point<2> before = points[q].position;
            Point<2> after  = before;
            before[d] -= step;
            after[d] += step;
            for (unsigned int c = 0; c < form.n; ++c)
              gradients[c][d] =
                (exact(after, c) - exact(before, c)) / (after[d] - before[d]);
          }
        return gradients;
      }

      const BodyCells      &body_cells;
      const BodyForm       &form;
      const Vector<double> &values;
      const BodyForm::Data &exact;
      const QGauss<2>       gauss;

      std::array<std::array<double, n_points>, n_points> slopes{};
      BodyCells::VolumePoints                            points;
      std::vector<Tensor<1, 2>>                          samples;

      ErrorSums sums;
      double    energy_of_error = 0;
      double    energy_of_exact = 0;
    };
  } // namespace

  template <typename Equation>
  EnergyErrors
  compute_errors(const HatSpace       &space,
                 const Vector<double> &coefficients,
                 const Body           &body,
                 const Equation       &equation,
                 const Function<2>    &exact_solution)
  {
    const HatTree       &tree = tree_of(space);
    const BodyForm       form(equation, tree.grid);
    const BodyCells      body_cells(tree, body);
    const BodyForm::Data exact{&exact_solution, "Exact solution"};
    exact.require_components(form.n);

    // Fixed chunks keep the sums independent of the threads.
    constexpr std::size_t n_chunks = 32;
    constexpr std::size_t width    = std::tuple_size_v<LeafErrors::Totals>;
    std::vector<double>   totals(n_chunks * width);
    tree.grid.processes.together([&] {
      const Vector<double> values =
        HatNumbering::of(space).values(coefficients);
      const std::size_t n_leaves = tree.own_leaves.size();
      parallel_for(n_chunks,
                   100 * n_leaves,
                   [&](const std::size_t begin, const std::size_t end) {
                     for (std::size_t chunk = begin; chunk < end; ++chunk)
                       {
                         LeafErrors errors(body_cells, form, values, exact);
                         for (std::size_t i = chunk * n_leaves / n_chunks;
                              i < (chunk + 1) * n_leaves / n_chunks;
                              ++i)
                           errors.add(tree.own_leaves[i]);
                         std::copy_n(errors.totals().begin(),
                                     width,
                                     &totals[chunk * width]);
                       }
                   });
    });
    totals = tree.grid.processes.gather(totals);

    EnergyErrors result;
    double       energy_of_error = 0;
    double       energy_of_exact = 0;
    for (std::size_t i = 0; i < totals.size(); i += width)
      {
        const double *part = &totals[i];
        result +=
          Errors{{part[0], part[1], part[2]}, {part[3], part[4], part[5]}};
        energy_of_error += part[6];
        energy_of_exact += part[7];
      }
    // What a rigid motion leaves is a rounding error.
    const bool has_energy =
      energy_of_exact >
      1e-20 * form.largest_modulus * result.exact.max * result.exact.max;
    result.relative_energy =
      std::sqrt(energy_of_error / (has_energy ? energy_of_exact : 1));
    return result;
  }

  template EnergyErrors
  compute_errors(const HatSpace &,
                 const Vector<double> &,
                 const Body &,
                 const ElasticityEquation &,
                 const Function<2> &);
  template EnergyErrors
  compute_errors(const HatSpace &,
                 const Vector<double> &,
                 const Body &,
                 const DiffusionEquation<2> &,
                 const Function<2> &);
} // namespace dealii::Wavelets
