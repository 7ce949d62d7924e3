#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_simplex_p.h>

#include <mutex>

#include "base/box_search.h"
#include "forms/form_values.h"
#include "operators/character_sums.h"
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
        return FE_SimplexP<dim>(fe.degree).get_unit_support_points();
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

    /**
     * The locally owned cells of a finite element mesh. Its operator is
     * assembled.
     */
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
        for (const auto &cell : dof_handler.active_cell_iterators())
          if (cell->is_locally_owned())
            this->material_ids.insert(cell->material_id());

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

      SubdomainOperator
      make_operator(const WeakForm<dim> &form,
                    const double        *solution,
                    const ArrayView<const double> &) const override
      {
        const unsigned int               n = fe.n_dofs_per_cell();
        std::vector<SparseRows::Triplet> triplets;
        triplets.reserve(std::size_t(n) * n *
                         dof_handler.get_triangulation().n_active_cells());
        CharacterSums<dim> sums(form);
        FormValues<dim>    values(form, solution);
        MeshCell<dim>      cell =
          make_cell(gauss_quadrature<dim>(fe, fe.degree + 1));
        std::vector<double> matrix;
        cell.for_each_cell([&](CellValues<dim> &) {
          values.reinit(cell);
          assemble_cell(form, values, cell, matrix, sums);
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
        return {{{std::make_shared<MatrixOperator>(std::move(rows))}},
                sums.finish(BoundingBox<dim>(
                  dof_handler.get_triangulation().get_vertices()))};
      }

      void
      for_each_cell(const CellWork<dim> &work) const override
      {
        make_cell(gauss_quadrature<dim>(fe, fe.degree + 1)).for_each_cell(work);
      }

      void
      add_load(const Datum<dim> &source, double *load) const override
      {
        if (!source.function.is_zero())
          for_each_cell([&, work = integrate_function(source.function, load)](
                          CellValues<dim> &cell) {
            if (source.acts_in(cell.material_id))
              work(cell);
          });
      }

      void
      distribute(double *coefficients) const override
      {
        if (distribution)
          distribution->vmult(
            coefficients,
            std::vector<double>(coefficients, coefficients + distribution->n())
              .data());
      }

      void
      condense(double *load) const override
      {
        if (distribution)
          distribution->Tvmult(
            load, std::vector<double>(load, load + distribution->m()).data());
      }

      void
      interpolate(const CheckedFunction<dim> &function,
                  double                     *coefficients) const override
      {
        function.require_components(fe.n_components());
        std::vector<bool> is_set(this->own_rows.second, false);
        MeshCell<dim>     cell =
          make_cell({fe.get_unit_support_points(),
                     std::vector<double>(fe.n_dofs_per_cell(), 1.)});
        cell.for_each_cell([&](CellValues<dim> &) {
          for (unsigned int i = 0; i < cell.positions.size(); ++i)
            if (!is_set[cell.positions[i]])
              {
                is_set[cell.positions[i]] = true;
                coefficients[cell.positions[i]] =
                  function(cell.points[i], cell.component_of(i));
              }
        });
      }

      Errors
      compute_errors(const double               *coefficients,
                     const CheckedFunction<dim> &exact_solution) const override
      {
        return compute_mesh_errors(
          mapping, dof_handler, this->stored, coefficients, exact_solution);
      }

      std::vector<typename Part<dim>::Shape>
      shapes_at(const Point<dim>  &point,
                const bool         with_gradients,
                const Search<dim> &search) const override
      {
        std::call_once(has_tree, [this] { make_tree(); });
        std::vector<typename Part<dim>::Shape> shapes;
        for (const unsigned int c : tree->near(search.beside.value_or(point)))
          try
            {
              const typename DoFHandler<dim>::active_cell_iterator cell(
                &dof_handler.get_triangulation(),
                cells[c].first,
                cells[c].second,
                &dof_handler);
              const Point<dim> unit_point =
                mapping.transform_real_to_unit_cell(cell, point);
              if (!cell->reference_cell().contains_point(
                    search.beside ?
                      mapping.transform_real_to_unit_cell(cell,
                                                          *search.beside) :
                      unit_point,
                    search.extrapolates ? 0.2 : 1e-6))
                continue;
              std::vector<types::global_dof_index> indices(
                fe.n_dofs_per_cell());
              cell->get_dof_indices(indices);
              std::optional<FEValues<dim>> fe_values;
              if (with_gradients)
                fe_values
                  .emplace(mapping,
                           fe,
                           Quadrature<dim>(unit_point),
                           update_gradients)
                  .reinit(cell);
              for (unsigned int i = 0; i < indices.size(); ++i)
                shapes.push_back({static_cast<unsigned int>(indices[i]),
                                  fe.system_to_component_index(i).first,
                                  fe.shape_value(i, unit_point),
                                  with_gradients ? fe_values->shape_grad(i, 0) :
                                                   Tensor<1, dim>(),
                                  cell->material_id()});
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
             const bool with_gradients,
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
          {
            MeshCell<dim> cell = make_cell(
              {{first, first + length}, std::vector<double>(length, 1.)});
            cell.for_each_cell([&](CellValues<dim> &) {
              sampled.points      = cell.points;
              sampled.material_id = cell.material_id;
              sampled.cell        = {cell.cell->level(), cell.cell->index()};
              cell.evaluate(coefficients, sampled.samples, with_gradients);
              visit(sampled);
            });
          }
      }

      std::vector<unsigned int>
      number_by_nodes(unsigned int) const override
      {
        // A node takes the position of the first unknown at its point.
        const std::vector<Point<dim>> &points = fe.get_unit_support_points();
        std::vector<unsigned int>      firsts(points.size(), 0);
        for (unsigned int i = 0; i < points.size(); ++i)
          while (points[firsts[i]].distance(points[i]) > 1e-12)
            ++firsts[i];
        std::vector<unsigned int> numbers(this->own_rows.second);
        for_each_unknown([&](const auto        &positions,
                             const unsigned int i,
                             const unsigned int component) {
          numbers[positions[i]] =
            fe.n_components() * positions[firsts[i]] + component;
        });
        return numbers;
      }

      std::vector<SparseRows::Triplet>
      linear_interpolation() const override
      {
        const ReferenceCell shape = fe.reference_cell();
        const SparseRows    parents =
          distribution.value_or(SparseRows::identity(this->own_rows.second));
        std::vector<SparseRows::Triplet> weights;
        std::vector<bool>                is_done(this->own_rows.second, false);
        for_each_unknown([&](const auto        &positions,
                             const unsigned int i,
                             const unsigned int component) {
          if (i < shape.n_vertices() * fe.n_components() ||
              is_done[positions[i]])
            return;
          is_done[positions[i]] = true;
          for (const unsigned int v : shape.vertex_indices())
            if (const double weight =
                  shape.d_linear_shape_function(fe.unit_support_point(i), v);
                weight > 1e-12)
              for (const auto &[column, share] :
                   parents.row(positions[v * fe.n_components() + component]))
                weights.push_back({positions[i], column, weight * share});
        });
        return weights;
      }

    private:
      /**
       * Call `f(positions, i, component)` for unknown i of each cell.
       * `positions` says where all the cell's unknowns are stored.
       */
      template <typename Visitor>
      void
      for_each_unknown(const Visitor &f) const
      {
        std::vector<types::global_dof_index> dofs(fe.n_dofs_per_cell());
        std::vector<unsigned int>            positions(dofs.size());
        for (const auto &cell : dof_handler.active_cell_iterators())
          if (cell->is_locally_owned())
            {
              cell->get_dof_indices(dofs);
              for (unsigned int i = 0; i < dofs.size(); ++i)
                positions[i] = this->stored.index_within_set(dofs[i]);
              for (unsigned int i = 0; i < dofs.size(); ++i)
                f(positions, i, fe.system_to_component_index(i).first);
            }
      }

      MeshCell<dim>
      make_cell(const Quadrature<dim> &quadrature) const
      {
        return {mapping, dof_handler, this->stored, quadrature};
      }

      void
      assemble_cell(const WeakForm<dim> &form,
                    FormValues<dim>     &values,
                    const MeshCell<dim> &cell,
                    std::vector<double> &matrix,
                    CharacterSums<dim>  &sums) const
      {
        const unsigned int n = fe.n_dofs_per_cell();
        matrix.assign(std::size_t(n) * n, 0.);
        // A row for each Derivative, with a column for each shape function. A
        // flux is what multiplies a derivative of the test function.
        Table<3, double> shapes(form.n_components, dim + 1, n);
        Table<3, double> fluxes = shapes;
        const double     h      = cell.cell->diameter() / std::sqrt(dim);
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
            const std::vector<double> &data = values.data_at(q);
            fluxes.reset_values();
            sums.add_point(data, cell.JxW[q], h, fe.degree);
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
