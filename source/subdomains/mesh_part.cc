#include <deal.II/dofs/dof_tools.h>

#include <mutex>

#include "base/box_search.h"
#include "space/mesh_cell.h"
#include "subdomains/distribution.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * A cube or a tetrahedron is one patch; a triangle is degree^2 smaller
     * ones.
     */
    template <int dim>
    std::vector<Point<dim>>
    patch_points(const FiniteElement<dim> &fe)
    {
      const bool is_cube = fe.reference_cell().is_hyper_cube();
      if (dim == 3 && !is_cube)
        return fe.get_unit_support_points();
      const unsigned int      n = fe.degree;
      std::vector<Point<dim>> points;
      for_each_index(uniform_index<dim>(n + 1), [&](const Index<dim> &index) {
        Point<dim> corner;
        for (unsigned int d = 0; d < dim; ++d)
          corner[d] = 1. * index[d] / n;
        const Point<dim> right = corner + Point<dim>::unit_vector(0) / n;
        const Point<dim> above = corner + Point<dim>::unit_vector(1) / n;
        if (is_cube)
          points.push_back(corner);
        if (!is_cube && index[0] + index[1] < n)
          points.insert(points.end(), {corner, right, above});
        if (!is_cube && index[0] + index[1] + 1 < n)
          points.insert(points.end(), {right, right + (above - corner), above});
      });
      return points;
    }


    /** The locally owned cells of a finite element mesh. Its operator is
     * assembled. */
    template <int dim>
    class MeshPart : public Part<dim>
    {
    public:
      MeshPart(const Subdomain<dim>            &mesh,
               const AffineConstraints<double> &hanging_nodes)
        : mapping(*mesh.mapping)
        , dof_handler(*mesh.dof_handler)
        , fe(dof_handler.get_fe())
      {
        this->owned    = dof_handler.locally_owned_dofs();
        IndexSet &dofs = this->stored =
          this->owned.n_elements() == mesh.n_dofs ?
            this->owned :
            DoFTools::extract_locally_active_dofs(dof_handler);
        std::set<types::global_dof_index> masters;
        for (const auto &line : hanging_nodes.get_lines())
          for (const auto &entry : line.entries)
            if (dofs.is_element(line.index) && !dofs.is_element(entry.first))
              masters.insert(entry.first);
        dofs.add_indices(masters.begin(), masters.end());
        dofs.compress();
        this->own_rows = {0, dofs.n_elements()};

        if (hanging_nodes.n_constraints() == 0)
          return;
        distribution = SparseRows(dofs.n_elements());
        for (const auto i : dofs)
          {
            if (const auto *entries = hanging_nodes.get_constraint_entries(i))
              for (const auto &[j, weight] : *entries)
                distribution->add(dofs.index_within_set(j), weight);
            else
              distribution->add(distribution->m(), 1.);
            distribution->finish_row();
          }
      }

      std::shared_ptr<const LocalOperator>
      make_operator(const WeakForm<dim> &form,
                    const ArrayView<const double> &) const override
      {
        const unsigned int               n = fe.n_dofs_per_cell();
        std::vector<SparseRows::Triplet> triplets;
        triplets.reserve(std::size_t(n) * n *
                         dof_handler.get_triangulation().n_active_cells());
        std::array<double, dim + 1> integrals{};
        MeshCell<dim>               cell =
          make_cell(gauss_quadrature<dim>(fe, fe.degree + 1));
        std::vector<double> matrix;
        cell.for_each_cell([&](CellValues<dim> &) {
          assemble_cell(form, cell, matrix, integrals);
          for (unsigned int k = 0; k < n * n; ++k)
            triplets.push_back(
              {static_cast<unsigned int>(cell.positions[k / n]),
               static_cast<unsigned int>(cell.positions[k % n]),
               matrix[k]});
        });
        SparseRows rows(this->own_rows.second,
                        this->own_rows.second,
                        std::exchange(triplets, {}));
        if (distribution)
          rows = distribution->transpose() * (rows * *distribution);
        const auto [lower, upper] =
          BoundingBox<dim>(dof_handler.get_triangulation().get_vertices())
            .get_boundary_points();
        return std::make_shared<MatrixOperator>(
          std::move(rows),
          *std::min_element(integrals.begin(), integrals.end() - 1) /
            lower.distance_square(upper),
          integrals[dim]);
      }

      void
      add_load(const CheckedFunction<dim> &function,
               double                     *load) const override
      {
        if (function.is_zero())
          return;
        make_cell(gauss_quadrature<dim>(fe, fe.degree + 1))
          .for_each_cell(integrate_function(function, load));
        if (distribution)
          distribution->Tvmult(
            load, std::vector<double>(load, load + distribution->m()).data());
      }

      Errors
      compute_errors(const double               *coefficients,
                     const CheckedFunction<dim> &exact_solution) const override
      {
        return compute_mesh_errors(
          mapping, dof_handler, this->stored, coefficients, exact_solution);
      }

      std::vector<typename Part<dim>::Shape>
      shapes_at(const Point<dim> &point) const override
      {
        std::call_once(has_tree, [this] { make_tree(); });
        std::vector<typename Part<dim>::Shape> shapes;
        for (const unsigned int c : tree->near(point))
          try
            {
              const typename DoFHandler<dim>::active_cell_iterator cell(
                &dof_handler.get_triangulation(),
                cells[c].first,
                cells[c].second,
                &dof_handler);
              const Point<dim> unit_point =
                mapping.transform_real_to_unit_cell(cell, point);
              if (!cell->reference_cell().contains_point(unit_point, 1e-6))
                continue;
              std::vector<types::global_dof_index> indices(
                fe.n_dofs_per_cell());
              cell->get_dof_indices(indices);
              for (unsigned int i = 0; i < indices.size(); ++i)
                shapes.push_back({static_cast<unsigned int>(indices[i]),
                                  fe.system_to_component_index(i).first,
                                  fe.shape_value(i, unit_point)});
              break;
            }
          catch (const typename Mapping<dim>::ExcTransformationFailed &)
            {
              // The point is far outside this cell.
            }
        return shapes;
      }

      void
      sample(const double *coefficients,
             unsigned int,
             const std::function<void(const SampledCell<dim> &)> &visit)
        const override
      {
        const bool is_simplex = !fe.reference_cell().is_hyper_cube();
        const bool is_split   = is_simplex && dim == 2;
        const std::vector<Point<dim>> points = patch_points(fe);
        const std::size_t             length = is_split ? 3 : points.size();
        SampledCell<dim> sampled{is_simplex, is_split ? 1 : fe.degree};
        for (auto first = points.begin(); first != points.end();
             first += length)
          make_cell({{first, first + length}, std::vector<double>(length, 1.)})
            .for_each_cell([&](CellValues<dim> &cell) {
              sampled.points = cell.points;
              cell.evaluate(coefficients, sampled.samples, false);
              visit(sampled);
            });
      }

    private:
      MeshCell<dim>
      make_cell(const Quadrature<dim> &quadrature) const
      {
        return {mapping, dof_handler, this->stored, quadrature};
      }

      /** `integrals` gets those of the factors of each squared derivative, and
       * then of the squared value. */
      void
      assemble_cell(const WeakForm<dim>         &form,
                    const MeshCell<dim>         &cell,
                    std::vector<double>         &matrix,
                    std::array<double, dim + 1> &integrals) const
      {
        const unsigned int n = fe.n_dofs_per_cell();
        matrix.assign(std::size_t(n) * n, 0.);
        // A row for each Derivative, with a column for each shape function. A
        // flux is what multiplies a derivative of the test function.
        Table<3, double>    shapes(form.n_components, dim + 1, n);
        Table<3, double>    fluxes(shapes.size());
        std::vector<double> data;
        for (unsigned int q = 0; q < cell.points.size(); ++q)
          {
            AssertThrow(cell.JxW[q] > 0,
                        ExcInvalidInput("The mesh has an inverted cell at ",
                                        describe(cell.cell->center()),
                                        ". Repair the mesh."));
            for (unsigned int i = 0; i < n; ++i)
              for (unsigned int d = 0; d <= dim; ++d)
                shapes(cell.component_of(i), d, i) =
                  d < dim ? cell.fe_values.shape_grad(i, q)[d] :
                            cell.fe_values.shape_value(i, q);
            form.evaluate(cell.points[q], cell.material_id, data);
            fluxes.reset_values();
            for (const auto &[test, trial, datum, factor] : form.terms)
              {
                const simd::Term part{factor * data[datum] * cell.JxW[q],
                                      &shapes(trial.component,
                                              trial.direction,
                                              0)};
                simd::combine(&fluxes(test.component, test.direction, 0),
                              n,
                              &part,
                              1,
                              simd::Store::add);
                integrals[test.direction] += test == trial ? part.weight : 0;
              }
            for (unsigned int i = 0; i < n; ++i)
              {
                simd::Combination row(&matrix[std::size_t(i) * n],
                                      n,
                                      simd::Store::add);
                for (unsigned int d = 0, c = cell.component_of(i); d <= dim;
                     ++d)
                  row.add(shapes(c, d, i), &fluxes(c, d, 0));
                row.finish();
              }
          }
      }

      void
      make_tree() const
      {
        std::vector<BoundingBox<dim>> boxes;
        for (const auto &cell : dof_handler.active_cell_iterators())
          if (cell->is_locally_owned())
            {
              cells.emplace_back(cell->level(), cell->index());
              // A curved cell reaches beyond its vertices.
              const auto [lower, upper] =
                boxes.emplace_back(cell->bounding_box()).get_boundary_points();
              boxes.back().extend(0.3 * lower.distance(upper));
            }
        tree.emplace(boxes);
      }

      const Mapping<dim>       &mapping;
      const DoFHandler<dim>    &dof_handler;
      const FiniteElement<dim> &fe;
      /** If there are hanging nodes, the matrix that fills in their values. */
      std::optional<SparseRows> distribution;

      /** The level and index of each own cell, and a tree of their boxes. */
      mutable std::vector<std::pair<int, int>> cells;
      mutable std::optional<BoxSearch<dim>>    tree;
      mutable std::once_flag                   has_tree;
    };
  } // namespace

  template <int dim>
  std::shared_ptr<const Part<dim>>
  make_mesh_part(const Subdomain<dim>            &mesh,
                 const AffineConstraints<double> &hanging_nodes)
  {
    const auto part = std::make_shared<MeshPart<dim>>(mesh, hanging_nodes);
    return part->stored.is_empty() ? nullptr : part;
  }

  template std::shared_ptr<const Part<2>>
  make_mesh_part(const Subdomain<2> &, const AffineConstraints<double> &);
  template std::shared_ptr<const Part<3>>
  make_mesh_part(const Subdomain<3> &, const AffineConstraints<double> &);
} // namespace dealii::Wavelets::internal
