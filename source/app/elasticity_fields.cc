#include "adaptive/hat_numbering.h"
#include "adaptive/tree_vectors.h"
#include "app/elasticity_fields.h"
#include "forms/von_mises.h"

namespace dealii::Wavelets::internal
{
  ElasticFields::ElasticFields(const HatResult      &result,
                               const ElasticProblem &problem)
    : space(result.space)
    , tree(tree_of(space))
    , problem(problem)
    , body_cells(tree, problem.body)
    , values(HatNumbering::of(space).values(result.coefficients))
    , hooke(problem.equation.material.elasticity_tensor())
  {
    const BoundingBox<2> &box = tree.grid.box;
    for (unsigned int d = 0; d < 2; ++d)
      n_pixels[d] = static_cast<unsigned int>(
        std::ceil(560 * (box.side_length(d) /
                         std::max(box.side_length(0), box.side_length(1)))));
  }

  SymmetricTensor<2, 2>
  ElasticFields::stress(const unsigned int leaf, const Point<2> &point) const
  {
    const HatTree::Cell &cell        = tree.cells[leaf];
    const Function<2>   *coefficient = problem.equation.coefficient;
    const double         factor =
      coefficient != nullptr ? coefficient->value(point) : 1;
    // A cut cell has vertices outside the body, where there may be no
    // coefficient.
    return (std::isfinite(factor) ? factor : 0) *
           (hooke *
            Bilinears(tree.box(cell), point).strain(tree, cell, values));
  }

  FieldPatches<2>
  ElasticFields::make_patches() const
  {
    FieldPatches<2> patches;
    patches.reserve(tree.own_leaves.size());
    for (const unsigned int leaf : tree.own_leaves)
      if (body_cells.location(leaf) != Location::outside)
        {
          const BoundingBox<2> box   = tree.box(tree.cells[leaf]);
          const double         share = body_cells.fraction(leaf);
          auto                &patch = patches.emplace_back(false, 1, 7);
          for (unsigned int v = 0; v < 4; ++v)
            {
              const Point<2>              vertex = box.vertex(v);
              const SymmetricTensor<2, 2> sigma  = stress(leaf, vertex);
              const unsigned int          place = 2 * tree.cells[leaf].nodes[v];
              unsigned int                row   = 0;
              for (const double entry :
                   {values[place],
                    values[place + 1],
                    sigma[0][0],
                    sigma[1][1],
                    sigma[0][1],
                    von_mises(sigma, problem.equation.material),
                    share,
                    vertex[0],
                    vertex[1]})
                patch.data(row++, v) = entry;
            }
        }
    return patches;
  }

  // Pixels that a process has no value for are negative.
  ElasticFields::Picture
  ElasticFields::merge(std::vector<double> pixels) const
  {
    tree.grid.processes.max(pixels);
    Picture picture(n_pixels[1], n_pixels[0]);
    for (std::size_t i = 0; i < pixels.size(); ++i)
      picture(n_pixels[1] - 1 - i / n_pixels[0], i % n_pixels[0]) =
        pixels[i] >= 0 ? static_cast<float>(pixels[i]) : NAN;
    return picture;
  }

  ElasticFields::Picture
  ElasticFields::sample_stress() const
  {
    std::vector<double> pixels(n_pixels[0] * n_pixels[1], -1);
    for (unsigned int y = 0; y < n_pixels[1]; ++y)
      for (unsigned int x = 0; x < n_pixels[0]; ++x)
        {
          const Point<2> point = tree.grid.box.unit_to_real(
            {(x + 0.5) / n_pixels[0], (y + 0.5) / n_pixels[1]});
          const unsigned int leaf =
            tree.find_cell(tree.grid.finest_cell(point, 0));
          if (tree.cells[leaf].is_own_leaf() &&
              (body_cells.location(leaf) == Location::cut ?
                 problem.body.domain->contains(point) :
                 body_cells.location(leaf) == Location::inside))
            pixels[y * n_pixels[0] + x] =
              von_mises(stress(leaf, point), problem.equation.material);
        }
    return merge(std::move(pixels));
  }

  ElasticFields::Picture
  ElasticFields::sample_wavelets(const unsigned int component) const
  {
    std::vector<double> pixels(n_pixels[0] * n_pixels[1], -1);
    for (unsigned int i = 0; i < space.n_local_dofs(); ++i)
      if (const HatSpace::Wavelet wavelet = space.get_wavelet(i);
          wavelet.component == component)
        {
          // A dot has two by two pixels.
          const Point<2> unit = tree.grid.box.real_to_unit(wavelet.node);
          for (unsigned int k = 0; k < 4; ++k)
            {
              const auto at = [&](const unsigned int d) {
                return static_cast<unsigned int>(
                  std::clamp(unit[d] * n_pixels[d] + (k >> d) % 2 - 0.5,
                             0.,
                             n_pixels[d] - 1.));
              };
              double &pixel = pixels[at(1) * n_pixels[0] + at(0)];
              pixel         = std::max<double>(pixel, wavelet.level);
            }
        }
    return merge(std::move(pixels));
  }
} // namespace dealii::Wavelets::internal
