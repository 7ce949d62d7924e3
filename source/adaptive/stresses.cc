#include <deal.II/base/quadrature_lib.h>

#include <set>

#include "adaptive/body_cells.h"
#include "adaptive/body_form.h"
#include "adaptive/hat_numbering.h"
#include "adaptive/tree_vectors.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    /**
     * It is never quite zero, for a point that only rounding puts in the body.
     */
    double
    share_in_body(const Body &body, const BoundingBox<2> &box)
    {
      if (!body.domain)
        return 1;
      double share = 1e-30;
      for (const auto &point : DomainShape<2>::of(*body.domain)
                                 .quadrature(box, QGauss<1>(2))
                                 .volume)
        share += point.weight / box.volume();
      return share;
    }
  } // namespace

  std::vector<SymmetricTensor<2, 2>>
  compute_stresses(const HatSpace              &space,
                   const Vector<double>        &coefficients,
                   const Body                  &body,
                   const ElasticityEquation    &equation,
                   const std::vector<Point<2>> &points)
  {
    const HatTree &tree = tree_of(space);
    const BodyForm form(equation, tree.grid);
    // For each point, the weighted strain and the weight.
    std::vector<double> sums(4 * points.size());
    tree.grid.processes.together([&] {
      const Vector<double> values =
        HatNumbering::of(space).values(coefficients);
      for (std::size_t i = 0; i < points.size(); ++i)
        {
          AssertThrow(
            is_in_body(tree.grid, body, points[i]),
            ExcInvalidInput(
              "The point ",
              describe(points[i]),
              " is outside the body, so it has no stress. Move it inside."));
          std::set<unsigned int> around;
          for (unsigned int corner = 0; corner < 4; ++corner)
            around.insert(
              tree.find_cell(tree.grid.finest_cell(points[i], corner)));
          for (const unsigned int c : around)
            if (const HatTree::Cell &cell = tree.cells[c]; cell.is_own_leaf())
              {
                const double weight = share_in_body(body, tree.box(cell));
                const SymmetricTensor<2, 2> strain =
                  Bilinears(tree.box(cell), points[i])
                    .strain(tree, cell, values);
                for (unsigned int k = 0; k < 3; ++k)
                  sums[4 * i + k] += weight * strain.access_raw_entry(k);
                sums[4 * i + 3] += weight;
              }
        }
    });
    tree.grid.processes.sum(sums);

    const SymmetricTensor<4, 2> hooke = equation.material.elasticity_tensor();
    std::vector<SymmetricTensor<2, 2>> stresses;
    for (std::size_t i = 0; i < points.size(); ++i)
      {
        const double *sum = &sums[4 * i];
        stresses.push_back(
          form.coefficient(points[i]) / sum[3] *
          (hooke * SymmetricTensor<2, 2>({sum[0], sum[1], sum[2]})));
      }
    return stresses;
  }
} // namespace dealii::Wavelets
