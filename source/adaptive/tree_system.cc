#include "adaptive/free_pieces.h"
#include "adaptive/tree_system.h"
#include "adaptive/tree_vectors.h"
#include "parallel/threads.h"
#include "solvers/notes.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * Call `compute(leaf, result)` on threads, and `collect(leaf, result)` in
     * order. Each range of leaves gets its own copy of `compute`.
     */
    template <typename Result, typename Compute, typename Collect>
    void
    stream_leaves(const std::vector<unsigned int> &leaves,
                  const Compute                   &compute,
                  const Collect                   &collect)
    {
      std::vector<Result> results(std::min<std::size_t>(leaves.size(), 2048));
      for (std::size_t first = 0; first < leaves.size();
           first += results.size())
        {
          const std::size_t size =
            std::min(results.size(), leaves.size() - first);
          parallel_for(size,
                       500,
                       [&](const std::size_t begin, const std::size_t end) {
                         Compute own = compute;
                         for (std::size_t i = begin; i < end; ++i)
                           own(leaves[first + i], results[i]);
                       });
          for (std::size_t i = 0; i < size; ++i)
            collect(leaves[first + i], results[i]);
        }
    }

    /** The value for a node, which may lie just outside the body. */
    double
    value_for_node(const BodyForm                              &form,
                   const std::vector<BodyCells::BoundaryPoint> &points,
                   const unsigned int                           side,
                   const Point<2>                              &node,
                   const unsigned int                           component)
    {
      const auto nearest = std::min_element(
        points.begin(), points.end(), [&](const auto &a, const auto &b) {
          return std::pair(a.side != side, a.position.distance_square(node)) <
                 std::pair(b.side != side, b.position.distance_square(node));
        });
      const BodyForm::Data &values = form.condition(nearest->id).values;
      const double          value  = values.function != nullptr ?
                                       values.function->value(node, component) :
                                       0;
      return std::isfinite(value) ? value :
                                    values(nearest->position, component);
    }
  } // namespace

  TreeSystem::TreeSystem(const HatTree          &tree,
                         const Body             &body,
                         const BodyForm         &form,
                         BodyCells::Cache *const cache)
    : tree(tree)
    , n(form.n)
    , body_cells(tree, body, cache)
    , integrals(body_cells, form)
    , matrices(n)
    , first_free_depth(tree.size())
    , amounts(tree.cells.size())
  {
    tree.grid.processes.together([&] {
      for (const auto &load : form.point_loads)
        AssertThrow(
          is_in_body(tree.grid, body, load.point),
          ExcInvalidInput(
            "The point load at ",
            describe(load.point),
            " is outside the body. Move it inside or onto the boundary."));
      integrate_matrices();
    });
    require_held_pieces(integrals, amounts);
    interpolate_values();
    for (unsigned int c = tree.cells.size(); c-- > tree.cell_starts[1];)
      {
        amounts[tree.cells[c].parent].stiffness += amounts[c].stiffness;
        amounts[tree.cells[c].parent].reaction += amounts[c].reaction;
      }
  }

  void
  TreeSystem::integrate_matrices()
  {
    const std::array<double, n_shared_matrices> factors = {
      {integrals.least_coefficient, integrals.soft_coefficient}};
    const auto shared_matrix = [&](const unsigned int index) {
      CellMatrices::Matrix matrix{};
      add_scaled(matrix, factors[index], integrals.unit_matrix);
      return matrix;
    };
    matrices.add(shared_matrix(solid));
    matrices.add(shared_matrix(soft));

    std::vector<unsigned int> special;
    std::vector<unsigned int> term_of_cell(tree.cells.size());
    const double              root_area = tree.box(tree.cells[0]).volume();
    terms.reserve(tree.own_leaves.size());
    for (const unsigned int leaf : tree.own_leaves)
      {
        const unsigned int index =
          body_cells.location(leaf) == Location::outside ? soft : solid;
        term_of_cell[leaf] = terms.size();
        terms.push_back({tree.cells[leaf].nodes, index});
        volume_matrices.push_back(index);
        amounts[leaf].stiffness =
          factors[index] * std::ldexp(root_area, -2 * tree.cells[leaf].depth);
        if (integrals.has_own_matrix(leaf) ||
            !body_cells.boundary_points(leaf).empty())
          special.push_back(leaf);
      }

    struct Result
    {
      CellMatrices::Matrix                volume;
      std::optional<CellMatrices::Matrix> robin;
      std::optional<CellMatrices::Matrix> nitsche;
    };
    stream_leaves<Result>(
      special,
      [&](const unsigned int leaf, Result &result) {
        result.volume  = integrals.has_own_matrix(leaf) ?
                           integrals.volume_matrix(leaf, amounts[leaf]) :
                           shared_matrix(solid);
        result.robin   = integrals.robin_matrix(leaf);
        result.nitsche = integrals.nitsche_matrix(leaf);
      },
      [&](const unsigned int leaf, const Result &result) {
        const unsigned int t = term_of_cell[leaf];
        if (integrals.has_own_matrix(leaf))
          terms[t].matrix = volume_matrices[t] = matrices.add(result.volume);
        CellMatrices::Matrix whole = result.volume;
        if (result.robin)
          add_scaled(whole, 1, *result.robin);
        if (result.nitsche)
          add_scaled(whole, 1, *result.nitsche);
        if (result.robin || result.nitsche)
          terms[t].matrix = matrices.add(whole);
      });
  }

  void
  TreeSystem::interpolate_values()
  {
    // Where two values meet at a node, it gets their mean.
    Vector<double> sums(tree.size());
    Vector<double> counts(tree.size());
    const auto     fix_face = [&](const unsigned int leaf,
                              const unsigned int side,
                              const unsigned int c) {
      bool is_fixed = false;
      for (unsigned int a = leaf; a != HatTree::none; a = tree.cells[a].parent)
        if (const HatTree::Cell &cell = tree.cells[a];
            has(tree.present(cell), c))
          {
            for (unsigned int end = 0; end < 2; ++end)
              {
                const unsigned int node =
                  cell.nodes[GeometryInfo<2>::face_to_cell_vertices(side, end)];
                std::uint8_t &depth = first_free_depth[node * n + c];
                depth               = std::max<std::uint8_t>(depth,
                                               is_fixed ? cell.depth + 1 : 255);
                if (is_fixed)
                  continue;
                sums[node * n + c] +=
                  value_for_node(integrals.form,
                                 body_cells.boundary_points(leaf),
                                 side,
                                 tree.grid.point(tree.nodes[node].position),
                                 c);
                counts[node * n + c] += 1;
              }
            is_fixed = true;
          }
    };
    tree.grid.processes.together([&] {
      for (const unsigned int leaf : body_cells.boundary_leaves)
        {
          std::array<Components, 5> on_side{};
          for (const auto &point : body_cells.boundary_points(leaf))
            on_side[point.side] = integrals.interpolated(point);
          for (unsigned int side = 0; side < 4; ++side)
            for (unsigned int c = 0; c < n; ++c)
              if (has(on_side[side], c))
                fix_face(leaf, side, c);
        }
    });
    tree.shared.sum(sums.data(), n);
    tree.shared.sum(counts.data(), n);
    tree.shared.max(first_free_depth.data(), n);
    for (unsigned int i = 0; i < tree.size(); ++i)
      if (counts[i] > 0)
        fixed_values.emplace_back(i, sums[i] / counts[i]);
  }

  Vector<double>
  TreeSystem::compute_loads() const
  {
    Vector<double> loads(tree.size());
    tree.grid.processes.together([&] {
      stream_leaves<LeafIntegrals::Load>(
        integrals.form.force.is_zero() ? body_cells.boundary_leaves :
                                         tree.own_leaves,
        [&, points = BodyCells::VolumePoints()](
          const unsigned int leaf, LeafIntegrals::Load &load) mutable {
          load = integrals.load(leaf, points);
        },
        [&](const unsigned int leaf, const LeafIntegrals::Load &load) {
          for (unsigned int i = 0; i < 4 * n; ++i)
            loads[tree.cells[leaf].nodes[i / n] * n + i % n] += load[i];
        });
    });
    for (const auto &[point, force] : integrals.form.point_loads)
      if (const HatTree::Cell &cell =
            tree.cells[tree.find_cell(tree.grid.finest_cell(point, 0))];
          cell.is_own_leaf())
        {
          const Bilinears shapes(tree.box(cell), point);
          for (unsigned int i = 0; i < 4 * n; ++i)
            loads[cell.nodes[i / n] * n + i % n] +=
              shapes.values[i / n] * force[i % n];
        }
    return loads;
  }

  void
  TreeSystem::impose(Vector<double> &values) const
  {
    for (const auto &[place, value] : fixed_values)
      values[place] = value;
    distribute(tree, values);
  }

  void
  TreeSystem::make_residual(const Vector<double> &values,
                            Vector<double>       &loads) const
  {
    matrices.subtract_product(terms, values, loads);
    condense(tree, loads);
    tree.shared.sum(loads.data(), n);
    keep_owned(tree, loads);
    for (const auto &fixed : fixed_values)
      loads[fixed.first] = 0;
  }

  double
  TreeSystem::norm(const Vector<double> &values) const
  {
    double largest = 0;
    for (const CellMatrices::Term &term : terms)
      for (unsigned int i = 0; i < 4 * n && term.matrix != soft; ++i)
        largest =
          std::max(largest, std::abs(values[term.nodes[i / n] * n + i % n]));
    largest = tree.grid.processes.max(largest);
    if (largest == 0)
      return 0;

    std::vector<CellMatrices::Term> volume_terms = terms;
    for (std::size_t t = 0; t < terms.size(); ++t)
      volume_terms[t].matrix = volume_matrices[t];
    const double least =
      1e-8 * integrals.least_coefficient * integrals.form.largest_modulus;
    return largest *
           std::sqrt(std::max(energy(volume_terms, values, largest), least));
  }

  double
  TreeSystem::energy(const std::vector<CellMatrices::Term> &cells,
                     const Vector<double>                  &values,
                     const double                           scale) const
  {
    Vector<double> scaled = values;
    Vector<double> product(values.size());
    scaled /= scale;
    matrices.subtract_product(cells, scaled, product);
    return tree.grid.processes.sum(-(scaled * product));
  }

  void
  TreeSystem::require_own_stiffness(const Vector<double> &values,
                                    const Vector<double> &loads) const
  {
    // A scalar has no hinges, and a stiffer filling is there on purpose.
    if (n == 1 || body_cells.body.softness > 1e-5)
      return;
    const double whole = norm(values);
    if (whole == 0)
      return;
    std::vector<CellMatrices::Term> filling;
    std::copy_if(terms.begin(),
                 terms.end(),
                 std::back_inserter(filling),
                 [](const CellMatrices::Term &term) {
                   return term.matrix == soft;
                 });
    // Beside a body that is strained itself, the filling's part is the
    // softness.
    const double part = energy(filling, values, whole);
    if (part < 1e4 * body_cells.body.softness)
      return;
    // With more than the loads' work, it is the supports that strain it.
    const double work = tree.grid.processes.sum(values * loads) / whole / whole;
    const double share = work > 0 ? part / work : 0;
    AssertThrow(
      share < 0.2 || share > 1.01,
      ExcInvalidInput("A part of the body is all but free to move: "
                      "the soft material around it takes ",
                      std::lround(100 * share),
                      "% of the loads' work. Add a support, or if the "
                      "part is only slender, lower the softness."));
  }

  void
  TreeSystem::add_notes(std::vector<std::string> &notes) const
  {
    const BodyForm &form                 = integrals.form;
    bool            has_unnamed_boundary = false;
    for (const unsigned int leaf : body_cells.boundary_leaves)
      for (const auto &point : body_cells.boundary_points(leaf))
        has_unnamed_boundary =
          has_unnamed_boundary || form.conditions.count(point.id) == 0;
    if (!tree.grid.processes.any(has_unnamed_boundary))
      note_unused_dirichlet_values(form.otherwise.values.function, notes);

    for (const auto &[place, force] : form.point_loads)
      {
        // The boundary passes through the place if the tangent at the nearest
        // boundary point does.
        const unsigned int leaf =
          tree.find_cell(tree.grid.finest_cell(place, 0));
        const auto &points = body_cells.boundary_points(leaf);
        const auto  nearest =
          std::min_element(points.begin(),
                           points.end(),
                           [&, place = place](const auto &a, const auto &b) {
                             return a.position.distance(place) <
                                    b.position.distance(place);
                           });
        bool is_absorbed = false;
        if (nearest != points.end() &&
            std::abs(nearest->normal * (nearest->position - place)) <
              0.05 * tree.box(tree.cells[leaf]).side_length(0))
          for (unsigned int c = 0; c < n; ++c)
            is_absorbed =
              is_absorbed ||
              (force[c] != 0 && has(form.condition(nearest->id).fixed, c));
        if (tree.grid.processes.any(is_absorbed))
          notes.push_back(
            "The point load at " + describe(place) +
            " acts on a support, which takes it up in the fixed directions.");
      }
  }

  std::vector<bool>
  TreeSystem::find_penalised_cells() const
  {
    // Processes that share a cell share its centre.
    std::vector<bool>         result(tree.cells.size());
    std::vector<std::uint8_t> at_centres(tree.nodes.size());
    for (const unsigned int leaf : body_cells.boundary_leaves)
      if (integrals.has_penalty(leaf))
        {
          result[leaf] = true;
          for (unsigned int a = tree.cells[leaf].parent; a != HatTree::none;
               a              = tree.cells[a].parent)
            at_centres[tree.new_nodes(tree.cells[a])[4]] = 1;
        }
    tree.shared.unite(at_centres.data(), 1);
    for (unsigned int c = 0; c < tree.cells.size(); ++c)
      if (!tree.cells[c].is_leaf())
        result[c] = at_centres[tree.new_nodes(tree.cells[c])[4]] != 0;
    return result;
  }

  Vector<double>
  TreeSystem::wavelet_sizes(Vector<double> values) const
  {
    // The energy of the hat at each wavelet's node, with the cells' means.
    Vector<double> energies(tree.size());
    const double   root_area = tree.box(tree.cells[0]).volume();
    for (unsigned int k = tree.cell_starts[1]; k < tree.cells.size(); ++k)
      {
        const HatTree::Cell &cell = tree.cells[k];
        const double         stiffness =
          std::ldexp(amounts[k].stiffness / root_area, 2 * cell.depth);
        for (const unsigned int node : cell.nodes)
          for (unsigned int c = 0;
               c < n && node >= tree.node_starts[cell.depth];
               ++c)
            energies[node * n + c] +=
              stiffness * integrals.unit_matrix[c][c] + amounts[k].reaction / 9;
      }
    tree.shared.sum(energies.data(), n);
    to_coefficients(tree, values);
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] *= std::sqrt(energies[i]);
    return values;
  }
} // namespace dealii::Wavelets::internal
