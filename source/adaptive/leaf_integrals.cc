#include "adaptive/laminate.h"
#include "adaptive/leaf_integrals.h"
#include "adaptive/tree_vectors.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    void
    add_stiffness_at_point(const unsigned int      n,
                           const BodyForm::Moduli &moduli,
                           const Bilinears        &shapes,
                           const double            weight,
                           CellMatrices::Matrix   &matrix)
    {
      for (unsigned int c = 0; c < n; ++c)
        for (unsigned int j = 0; j < 4 * n; ++j)
          {
            const Tensor<1, 2> flux =
              weight * (moduli[c][j % n] * shapes.gradients[j / n]);
            for (unsigned int v = 0; v < 4; ++v)
              matrix[v * n + c][j] += shapes.gradients[v] * flux;
          }
    }

    void
    add_mass_at_point(const unsigned int    n,
                      const Components      components,
                      const Bilinears      &shapes,
                      const double          weight,
                      CellMatrices::Matrix &matrix)
    {
      for (unsigned int c = 0; c < n; ++c)
        for (unsigned int v = 0; v < 4 && has(components, c); ++v)
          for (unsigned int w = 0; w < 4; ++w)
            matrix[v * n + c][w * n + c] +=
              weight * shapes.values[v] * shapes.values[w];
    }

    /** A component of the normal flux of each of a cell's functions. */
    LeafIntegrals::Load
    normal_fluxes(const BodyForm                 &form,
                  const Bilinears                &shapes,
                  const BodyCells::BoundaryPoint &point,
                  const unsigned int              component)
    {
      const Tensor<1, 2> normal =
        form.coefficient(point.position) * point.normal;
      LeafIntegrals::Load fluxes{};
      for (unsigned int j = 0; j < 4 * form.n; ++j)
        fluxes[j] = normal * form.moduli[component][j % form.n] *
                    shapes.gradients[j / form.n];
      return fluxes;
    }
  } // namespace

  LeafIntegrals::LeafIntegrals(const BodyCells &body_cells,
                               const BodyForm  &form)
    : body_cells(body_cells)
    , form(form)
    , tree(body_cells.tree)
    , gauss(3)
    , has_reaction(!form.reaction.is_zero())
    , has_force(!form.force.is_zero())
    , is_constant(form.coefficient.constant_value().has_value())
  {
    const BoundingBox<2> box = tree.box(tree.cells[0]);
    // At the origin, no digits are lost.
    const BoundingBox<2> moved(
      std::pair(Point<2>(), Point<2>(box.side_length(0), box.side_length(1))));
    for (unsigned int q = 0; q < gauss.size(); ++q)
      add_stiffness_at_point(form.n,
                             form.moduli,
                             Bilinears(moved,
                                       moved.unit_to_real(gauss.point(q))),
                             gauss.weight(q) * moved.volume(),
                             unit_matrix);
    survey_boundary();
    find_least_coefficient();
    soft_coefficient = body_cells.body.softness * least_coefficient;
  }

  void
  LeafIntegrals::survey_boundary()
  {
    // For each side and component whether some of it is free, and for each
    // named id whether it occurs.
    constexpr unsigned int first_id = 10;
    std::vector<double>    found(first_id + form.conditions.size());
    for (const unsigned int leaf : body_cells.boundary_leaves)
      for (const auto &point : body_cells.boundary_points(leaf))
        {
          for (unsigned int c = 0; c < form.n; ++c)
            if (!has(form.condition(point.id).fixed, c))
              found[2 * point.side + c] = 1;
          if (const auto named = form.conditions.find(point.id);
              named != form.conditions.end())
            found[first_id + std::distance(form.conditions.begin(), named)] = 1;
        }
    tree.grid.processes.max(found);

    for (unsigned int side = 0; side < 4; ++side)
      for (unsigned int c = 0; c < form.n; ++c)
        interpolated_on_side[side] |= found[2 * side + c] == 0 ? 1U << c : 0;
    unsigned int k = first_id;
    for (const auto &[id, condition] : form.conditions)
      {
        AssertThrow(
          found[k] > 0,
          ExcInvalidInput("There is a ",
                          condition.fixed != 0 ? "support" : "load",
                          " on the boundary id ",
                          id,
                          ", but no part of the body's boundary has that id. "
                          "Check the ids of the domain and of the box."));
        ++k;
      }
  }

  void
  LeafIntegrals::find_least_coefficient()
  {
    if (is_constant)
      {
        least_coefficient = form.coefficient(Point<2>());
        return;
      }
    double largest_inverse = 0;
    tree.grid.processes.together([&] {
      const QMidpoint<2>      midpoint;
      BodyCells::VolumePoints points;
      for (const unsigned int leaf : tree.own_leaves)
        {
          body_cells.get_volume_points(leaf, midpoint, points);
          for (const auto &point : points)
            largest_inverse =
              std::max(largest_inverse, 1 / form.coefficient(point.position));
        }
    });
    least_coefficient = 1 / tree.grid.processes.max(largest_inverse);
  }

  bool
  LeafIntegrals::has_own_matrix(const unsigned int leaf) const
  {
    const Location location = body_cells.location(leaf);
    return location == Location::cut ||
           (location == Location::inside && (has_reaction || !is_constant));
  }

  LeafIntegrals::Matrix
  LeafIntegrals::volume_matrix(const unsigned int leaf, Amounts &amounts) const
  {
    // The soft material on the whole cell, and the difference on the body.
    const BoundingBox<2> box = tree.box(tree.cells[leaf]);
    // Nitsche's penalty relies on the stiffness at each point, which a laminate
    // does not have.
    const auto             laminate = !is_constant &&
                              body_cells.location(leaf) == Location::inside &&
                              !has_penalty(leaf) ?
                                        Laminate::find(form.coefficient, box) :
                                        std::nullopt;
    const BodyForm::Moduli moduli =
      laminate ? laminate->moduli(form) : form.moduli;
    Matrix matrix{};
    add_scaled(matrix, laminate ? 0 : soft_coefficient, unit_matrix);
    amounts = {soft_coefficient * box.volume(), 0};

    BodyCells::VolumePoints points;
    body_cells.get_volume_points(leaf, gauss, points);
    for (const auto &[position, weight] : points)
      {
        const Bilinears shapes(box, position);
        const double    stiffness =
          weight * (form.coefficient(position) - soft_coefficient);
        const double reaction = weight * form.reaction(position);
        add_stiffness_at_point(
          form.n, moduli, shapes, laminate ? weight : stiffness, matrix);
        add_mass_at_point(
          form.n, has_reaction ? 3 : 0, shapes, reaction, matrix);
        amounts.stiffness += stiffness;
        amounts.reaction += reaction;
      }
    return matrix;
  }

  Components
  LeafIntegrals::weakly_fixed(const BodyCells::BoundaryPoint &point) const
  {
    return form.condition(point.id).fixed & ~interpolated(point);
  }

  bool
  LeafIntegrals::has_penalty(const unsigned int leaf) const
  {
    const auto &boundary = body_cells.boundary_points(leaf);
    return std::any_of(boundary.begin(),
                       boundary.end(),
                       [&](const auto &point) {
                         return weakly_fixed(point) != 0;
                       });
  }

  // Gradients are linear. With the mass matrices of 1, x and y in the cell and
  // on the boundary, the trace of M^-1 B bounds the squared flux by the energy,
  // however the cell is cut. Twice that bound makes the form definite.
  double
  LeafIntegrals::penalty(const unsigned int leaf) const
  {
    if (!has_penalty(leaf))
      return 0;

    const BoundingBox<2>    box = tree.box(tree.cells[leaf]);
    BodyCells::VolumePoints points;
    body_cells.get_volume_points(leaf, gauss, points);
    const double area = body_cells.fraction(leaf) * box.volume();
    Point<2>     centroid;
    for (const auto &[position, weight] : points)
      centroid += weight / area * box.real_to_unit(position);
    const auto products = [&](const Point<2> &unit) {
      const Tensor<1, 3> linear(
        {1, unit[0] - centroid[0], unit[1] - centroid[1]});
      return outer_product(linear, linear);
    };

    Tensor<2, 3> in_cell;
    Tensor<2, 3> on_boundary;
    for (unsigned int q = 0; q < gauss.size(); ++q)
      in_cell +=
        body_cells.body.softness * gauss.weight(q) * products(gauss.point(q));
    for (const auto &[position, weight] : points)
      in_cell += (form.coefficient(position) - soft_coefficient) /
                 least_coefficient * weight / box.volume() *
                 products(box.real_to_unit(position));
    for (const auto &point : body_cells.boundary_points(leaf))
      if (weakly_fixed(point) != 0)
        on_boundary +=
          std::pow(form.coefficient(point.position) / least_coefficient, 2) *
          point.weight / box.volume() *
          products(box.real_to_unit(point.position));
    return 2 * form.largest_modulus * least_coefficient *
           trace(invert(in_cell) * on_boundary);
  }

  std::optional<LeafIntegrals::Matrix>
  LeafIntegrals::robin_matrix(const unsigned int leaf) const
  {
    std::optional<Matrix> matrix;
    for (const auto &point : body_cells.boundary_points(leaf))
      if (const double r = form.condition(point.id).robin(point.position);
          r > 0)
        add_mass_at_point(form.n,
                          3,
                          Bilinears(tree.box(tree.cells[leaf]), point.position),
                          point.weight * r,
                          matrix ? *matrix : matrix.emplace());
    return matrix;
  }

  std::optional<LeafIntegrals::Matrix>
  LeafIntegrals::nitsche_matrix(const unsigned int leaf) const
  {
    const double gamma = penalty(leaf);
    if (gamma == 0)
      return std::nullopt;
    const unsigned int   n   = form.n;
    const BoundingBox<2> box = tree.box(tree.cells[leaf]);
    Matrix               matrix{};
    for (const auto &point : body_cells.boundary_points(leaf))
      {
        const Bilinears  shapes(box, point.position);
        const Components fixed = weakly_fixed(point);
        add_mass_at_point(n, fixed, shapes, point.weight * gamma, matrix);
        for (unsigned int c = 0; c < n; ++c)
          if (has(fixed, c))
            {
              const Load fluxes = normal_fluxes(form, shapes, point, c);
              for (unsigned int v = 0; v < 4; ++v)
                for (unsigned int j = 0; j < 4 * n; ++j)
                  {
                    const double term =
                      point.weight * shapes.values[v] * fluxes[j];
                    matrix[v * n + c][j] -= term;
                    matrix[j][v * n + c] -= term;
                  }
            }
      }
    return matrix;
  }

  LeafIntegrals::Load
  LeafIntegrals::load(const unsigned int       leaf,
                      BodyCells::VolumePoints &points) const
  {
    Load        result{};
    const auto &boundary = body_cells.boundary_points(leaf);
    if (!has_force && boundary.empty())
      return result;

    const unsigned int   n   = form.n;
    const BoundingBox<2> box = tree.box(tree.cells[leaf]);
    const auto           add =
      [&](const Bilinears &shapes, const unsigned int c, const double amount) {
        for (unsigned int v = 0; v < 4; ++v)
          result[v * n + c] += amount * shapes.values[v];
      };
    if (has_force)
      {
        body_cells.get_volume_points(leaf, gauss, points);
        for (const auto &[position, weight] : points)
          {
            const Bilinears shapes(box, position);
            for (unsigned int c = 0; c < n; ++c)
              add(shapes, c, weight * form.force(position, c));
          }
      }

    const double gamma = penalty(leaf);
    for (const auto &point : boundary)
      {
        const Bilinears            shapes(box, point.position);
        const BodyForm::Condition &condition = form.condition(point.id);
        for (unsigned int c = 0; c < n; ++c)
          if (!has(condition.fixed, c))
            add(shapes,
                c,
                point.weight *
                  (condition.flux(point.position, c) -
                   condition.pressure(point.position) * point.normal[c]));
          else if (has(weakly_fixed(point), c))
            {
              const double amount =
                point.weight * condition.values(point.position, c);
              const Load fluxes = normal_fluxes(form, shapes, point, c);
              add(shapes, c, gamma * amount);
              for (unsigned int j = 0; j < 4 * n; ++j)
                result[j] -= amount * fluxes[j];
            }
      }
    return result;
  }
} // namespace dealii::Wavelets::internal
