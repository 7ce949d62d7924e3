#include "adaptive/hat_numbering.h"
#include "adaptive/refinement.h"
#include "adaptive/selection.h"
#include "adaptive/tree_vectors.h"
#include "base/checked_function.h"
#include "base/checks.h"

namespace dealii::Wavelets
{
  using namespace internal;

  HatSpace::HatSpace(std::unique_ptr<const HatTree> tree)
    : numbering(std::make_shared<HatNumbering>(std::move(tree)))
  {}

  HatSpace::HatSpace(const BoundingBox<2> &box,
                     const unsigned int    finest_level,
                     const AdditionalData &data)
    : HatSpace(make_uniform_tree(HatGrid(box, finest_level, data),
                                 data.coarsest_level < finest_level ? 1 : 0))
  {}

  HatSpace::HatSpace(const BoundingBox<2> &box, const unsigned int finest_level)
    : HatSpace(box, finest_level, AdditionalData())
  {}

  HatSpace
  HatSpace::complete() const
  {
    const HatGrid &grid = numbering->tree->grid;
    return HatSpace(make_uniform_tree(grid, grid.max_depth()));
  }

  HatSpace
  HatSpace::adapt(const Vector<double> &sizes,
                  const Thresholds     &thresholds,
                  Vector<double> *const coefficients) const
  {
    const HatTree &tree = *numbering->tree;
    Vector<double> placed_sizes;
    Vector<double> values(tree.size());
    tree.grid.processes.together([&] {
      AssertThrow(std::all_of(sizes.begin(),
                              sizes.end(),
                              [](const double x) { return std::isfinite(x); }),
                  ExcInvalidInput("The sizes of the wavelets must be finite."));
      placed_sizes = scatter_to_tree(tree, numbering->places, sizes);
      if (coefficients != nullptr)
        values = numbering->values(*coefficients);
    });
    const std::vector<Components> wanted =
      select_cells(tree,
                   placed_sizes,
                   resolve(thresholds, tree.grid.finest_level));
    if (share_of_changes(tree, wanted) == 0)
      return *this;

    HatSpace next(make_adapted_tree(tree, wanted, values));
    if (coefficients != nullptr)
      *coefficients = next.numbering->coefficients(std::move(values));
    return next;
  }

  void
  interpolate(const HatSpace    &space,
              const Function<2> &function,
              Vector<double>    &coefficients)
  {
    const HatNumbering      &numbering = HatNumbering::of(space);
    const HatTree           &tree      = *numbering.tree;
    const unsigned int       n         = tree.grid.n_components;
    const CheckedFunction<2> checked{&function, "The function to interpolate"};
    checked.require_components(n);
    // Only these nodes are sure to be local points of a HatFunction.
    std::vector<double> counts(tree.nodes.size());
    for (const unsigned int leaf : tree.own_leaves)
      for (const unsigned int node : tree.cells[leaf].nodes)
        counts[node] = 1;
    Vector<double> values(tree.size());
    tree.grid.processes.together([&] {
      for (const unsigned int place : numbering.places)
        if (counts[place / n] > 0)
          values[place] =
            checked(tree.grid.point(tree.nodes[place / n].position), place % n);
    });
    average_over_processes(tree, std::move(counts), values);
    coefficients = numbering.coefficients(std::move(values));
  }

  types::global_dof_index
  HatSpace::n_dofs() const
  {
    return numbering->tree->n_dofs;
  }

  unsigned int
  HatSpace::n_local_dofs() const
  {
    return numbering->places.size();
  }

  bool
  HatSpace::is_local(const Point<2> &point) const
  {
    return numbering->tree->find_own_leaf(point) != nullptr;
  }

  HatSpace::Wavelet
  HatSpace::get_wavelet(const unsigned int index) const
  {
    AssertThrow(index < n_local_dofs(),
                ExcInvalidInput("There is no wavelet ",
                                index,
                                ". The numbers are below ",
                                n_local_dofs(),
                                "."));
    const HatTree     &tree = *numbering->tree;
    const unsigned int node = numbering->places[index] / tree.grid.n_components;
    unsigned int       depth = 0;
    while (node >= tree.node_starts[depth + 1])
      ++depth;
    return {tree.grid.coarsest_level + std::max(depth, 1U) - 1,
            tree.kind(node, depth),
            tree.grid.point(tree.nodes[node].position),
            numbering->places[index] % tree.grid.n_components,
            tree.nodes[node].is_owned};
  }

  const Triangulation<2, 2> &
  HatSpace::get_triangulation() const
  {
    return *numbering->tree->triangulation;
  }

  namespace
  {
    const HatTree::Cell &
    leaf_to_evaluate(const HatTree     &tree,
                     const Point<2>    &point,
                     const unsigned int component)
    {
      require_component(component, tree.grid.n_components);
      tree.require_in_box(point);
      const HatTree::Cell *leaf = tree.find_own_leaf(point);
      AssertThrow(
        leaf != nullptr,
        ExcInvalidInput(
          "The point ",
          describe(point),
          " belongs to another process. Ask HatSpace::is_local() first."));
      return *leaf;
    }

    std::pair<double, Tensor<1, 2>>
    evaluate_hats(const HatTree        &tree,
                  const Vector<double> &values,
                  const Point<2>       &point,
                  const unsigned int    component)
    {
      const HatTree::Cell &leaf = leaf_to_evaluate(tree, point, component);
      return Bilinears(tree.box(leaf), point)
        .evaluate(tree, leaf, values, component);
    }
  } // namespace

  HatFunction::HatFunction(const HatSpace       &space,
                           const Vector<double> &coefficients)
    : CompleteFunction<2>(tree_of(space).grid.n_components)
    , space(space)
    , vertex_values(HatNumbering::of(space).values(coefficients))
  {}

  double
  HatFunction::value(const Point<2> &point, const unsigned int component) const
  {
    return evaluate_hats(tree_of(space), vertex_values, point, component).first;
  }

  Tensor<1, 2>
  HatFunction::gradient(const Point<2>    &point,
                        const unsigned int component) const
  {
    return evaluate_hats(tree_of(space), vertex_values, point, component)
      .second;
  }

  SymmetricTensor<2, 2>
  HatFunction::hessian(const Point<2>    &point,
                       const unsigned int component) const
  {
    const HatTree       &tree = tree_of(space);
    const HatTree::Cell &leaf = leaf_to_evaluate(tree, point, component);
    const auto           at   = [&](const unsigned int v) {
      return vertex_values[leaf.nodes[v] * n_components + component];
    };
    SymmetricTensor<2, 2> result;
    result[0][1] = (at(0) - at(1) - at(2) + at(3)) / tree.box(leaf).volume();
    return result;
  }
} // namespace dealii::Wavelets
