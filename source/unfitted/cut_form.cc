#include "operators/kronecker_operator.h"
#include "space/patch_quadrature.h"
#include "unfitted/cut_form.h"
#include "unfitted/penalties.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * Add a child's matrix to its parent's. Each digit of an index, in base
     * `width`, counts functions; `halves` has the refinement matrices of the
     * directions, or none where the level stays.
     */
    template <int dim>
    void
    add_to_parent(std::vector<double>                                 matrix,
                  const std::array<const std::vector<double> *, dim> &halves,
                  const std::size_t                                   width,
                  std::vector<double>                                &parent)
    {
      std::vector<double> result;
      for (std::size_t digit = 0, stride = 1; digit < 2UL * dim;
           ++digit, stride *= width)
        if (const auto *refinement = halves[digit / 2])
          {
            result.assign(matrix.size(), 0.);
            for (std::size_t block = 0; block < matrix.size();
                 block += width * stride)
              for (std::size_t i = 0; i < width; ++i)
                for (std::size_t j = 0; j < width; ++j)
                  if (const double factor = (*refinement)[i * width + j];
                      factor != 0)
                    for (std::size_t k = block; k < block + stride; ++k)
                      result[k + j * stride] += factor * matrix[k + i * stride];
            matrix.swap(result);
          }
      parent.resize(std::max(parent.size(), matrix.size()));
      for (std::size_t i = 0; i < matrix.size(); ++i)
        parent[i] += matrix[i];
    }
  } // namespace

  template <int dim>
  CutForm<dim>::CutForm(std::shared_ptr<const CutGrid<dim>> new_cells,
                        const WeakForm<dim>                &equation,
                        const FormKind                      kind)
    : cells(std::move(new_cells))
    , equation(equation)
    , kind(kind)

    , terms(cells->cut_cells.size())
  {
    require_boundary_ids();
    parallel_for(terms.size(),
                 300 * matrix_size(),
                 [&](const std::size_t begin, const std::size_t end) {
                   CellIntegrator<dim>                integrator(*cells);
                   std::array<std::vector<double>, 2> data;
                   for (std::size_t c = begin; c < end; ++c)
                     {
                       terms[c].matrix.resize(matrix_size());
                       integrator.for_each_piece(
                         cells->cut_cells[c], [&](const auto &part) {
                           if (part.normal.norm_square() == 0)
                             {
                               integrator.sample(diffusion, data[0]);
                               integrator.sample(reaction, data[1]);
                               add_volume_terms(integrator, data, terms[c]);
                             }
                           else if (kind != FormKind::mass)
                             add_boundary_terms(integrator,
                                                part,
                                                data[0],
                                                terms[c]);
                         });
                     }
                 });
    choose_penalties();
  }

  template <int dim>
  CutForm<dim>::CutForm(const CutForm &fine, const Index<dim> &levels)
    : cells(std::make_shared<CutGrid<dim>>(*fine.cells, levels))
    , equation(fine.equation)
    , kind(fine.kind)

    , terms(cells->cut_cells.size())
  {
    const unsigned int width = cells->width;
    const SparseRows   refinement =
      ScalingFunctions(cells->grid.basis, Knots(1), true).refinement_matrix();
    std::array<std::vector<double>, 2> on_half;
    for (unsigned int half = 0; half < 2; ++half)
      for (unsigned int pair = 0; pair < width * width; ++pair)
        on_half[half].push_back(
          refinement.el(half + pair / width, pair % width));

    const auto add_children = [&](const std::size_t c, InsideTerms &inside) {
      Index<dim> first = unflatten(cells->cut_cells[c], cells->grid.cells);
      Index<dim> end;
      for (unsigned int d = 0; d < dim; ++d)
        {
          const unsigned int n_children =
            1 + fine.cells->grid.levels()[d] - levels[d];
          first[d] *= n_children;
          end[d] = first[d] + n_children;
        }
      fine.cells->for_each_cell_in(first, end, [&](const std::size_t cell) {
        const Index<dim> index = unflatten(cell, fine.cells->grid.cells);
        std::array<const std::vector<double> *, dim> halves{};
        for (unsigned int d = 0; d < dim; ++d)
          if (end[d] - first[d] == 2)
            halves[d] = &on_half[index[d] % 2];
        const CellTerms &child  = fine.cells->is_inside[cell] ?
                                    inside(cell) :
                                    fine.terms[fine.cells->cut_number(cell)];
        CellTerms       &parent = terms[c];
        add_to_parent<dim>(child.matrix, halves, width, parent.matrix);
        add_to_parent<dim>(child.boundary_mass,
                           halves,
                           width,
                           parent.boundary_mass);
        parent.volume += child.volume;
        parent.shadows += child.shadows;
        parent.lowest  = std::min(parent.lowest, child.lowest);
        parent.highest = std::max(parent.highest, child.highest);
      });
    };
    parallel_for(terms.size(),
                 100 * matrix_size(),
                 [&](const std::size_t begin, const std::size_t end) {
                   InsideTerms inside(fine);
                   for (std::size_t c = begin; c < end; ++c)
                     add_children(c, inside);
                 });
    choose_penalties();
  }

  template <int dim>
  void
  CutForm<dim>::require_boundary_ids() const
  {
    std::set<types::boundary_id> ids;
    for (const CutQuadrature<dim> &quadrature : cells->quadratures)
      for (const auto &point : quadrature.boundary)
        ids.insert(point.id);

    for (const auto &[id, condition] : equation.conditions)
      AssertThrow(
        ids.count(id) > 0,
        ExcInvalidInput("A condition is given for the boundary id ",
                        id,
                        ", but no part of the boundary has it. The ids are ",
                        list_of(ids),
                        "."));
  }

  template <int dim>
  void
  CutForm<dim>::add_volume_terms(CellIntegrator<dim> &integrator,
                                 const std::array<std::vector<double>, 2> &data,
                                 CellTerms &cell) const
  {
    const auto &[a, c] = data;
    double *matrix     = cell.matrix.data();
    cell.volume += integrator.measure();
    for (const double value : a)
      {
        cell.lowest  = std::min(cell.lowest, value);
        cell.highest = std::max(cell.highest, value);
      }
    if (kind == FormKind::mass)
      return integrator.add(
        std::vector<double>(a.size(), 1.), integrator.mass, 0, 1, matrix);

    for (unsigned int d = 0; d < dim; ++d)
      integrator.add(a, integrator.stiffness, d, 1, matrix);
    if (*std::max_element(c.begin(), c.end()) > 0)
      {
        integrator.add(c, integrator.mass, 0, 1, matrix);
        cell.is_anchored = true;
      }
  }

  template <int dim>
  void
  CutForm<dim>::add_boundary_terms(
    CellIntegrator<dim>                      &integrator,
    const typename CellIntegrator<dim>::Part &part,
    std::vector<double>                      &data,
    CellTerms                                &cell) const
  {
    if (const auto &condition = equation.condition(part.id);
        !condition.fixes(0))
      {
        integrator.sample(condition.robin, data);
        integrator.add(data, integrator.mass, 0, 1, cell.matrix.data());
        cell.is_anchored =
          cell.is_anchored || *std::max_element(data.begin(), data.end()) > 0;
        return;
      }

    for (const double a : integrator.sample(diffusion, data))
      cell.highest = std::max(cell.highest, a);
    cell.is_anchored = true;
    cell.boundary_mass.resize(matrix_size());
    integrator.add(data, integrator.mass, 0, 1, cell.boundary_mass.data());
    for (unsigned int d = 0; d < dim; ++d)
      {
        cell.shadows[d] += integrator.measure() * std::abs(part.normal[d]);
        if (kind != FormKind::norm)
          integrator.add(
            data, integrator.mixed, d, -part.normal[d], cell.matrix.data());
      }
  }

  template <int dim>
  void
  CutForm<dim>::choose_penalties()
  {
    const auto per_cell_size = [&](Tensor<1, dim> shadows) {
      for (unsigned int d = 0; d < dim; ++d)
        shadows[d] *= cells->cell_size(d);
      return shadows.norm();
    };
    const double cell_volume = cells->box.volume() / cells->locations.size();
    for (std::size_t c = 0; c < terms.size(); ++c)
      {
        CellTerms &own = terms[c];
        if (own.shadows.norm() == 0 || kind == FormKind::penalty_free)
          continue;

        // One over the size of the cell across the boundary.
        Tensor<1, dim> slopes = own.shadows / own.shadows.norm();
        for (unsigned int d = 0; d < dim; ++d)
          slopes[d] /= cells->cell_size(d);
        own.penalty = slopes.norm();
        if (kind == FormKind::norm)
          continue;

        // The fluxes on the boundary are paid for by the energy nearby. There
        // is less of it where the domain is thin, or the coefficient smaller.
        Index<dim> first = unflatten(cells->cut_cells[c], cells->grid.cells);
        Index<dim> end   = first;
        for (unsigned int d = 0; d < dim; ++d)
          {
            end[d] += 2;
            first[d] -= first[d] > 0 ? 1 : 0;
          }
        CellTerms patch;
        cells->for_each_cell_in(first, end, [&](const std::size_t cell) {
          if (cells->is_inside[cell])
            {
              const Index<dim> index = unflatten(cell, cells->grid.cells);
              patch.volume += cell_volume;
              patch.lowest =
                std::min(patch.lowest,
                         diffusion(cells->cell_box(index).center()));
              return;
            }
          const CellTerms &other = terms[cells->cut_number(cell)];
          patch.volume += other.volume;
          patch.shadows += other.shadows;
          patch.lowest = std::min(patch.lowest, other.lowest);
        });
        const double thinness = per_cell_size(patch.shadows) /
                                std::max(patch.volume, 1e-12 * cell_volume);
        own.penalty *= penalties_of(cells->grid.basis).nitsche *
                       std::max(1., thinness / 1.5) *
                       std::max(1., own.highest / patch.lowest / 1.5);
      }
  }

  template <int dim>
  std::shared_ptr<const WaveletOperator<dim>>
  CutForm<dim>::make_interior() const
  {
    if (kind != FormKind::mass)
      return WaveletOperator<dim>::make(SampledForm<dim>::on_box(
        cells->grid,
        cells->box,
        equation,
        SampledForm<dim>::find_uniform_values(
          cells->grid, cells->box, equation, &cells->is_inside),
        &cells->is_inside));
    typename WaveletOperator<dim>::Weights weights{};
    weights[dim] = cells->box.volume();
    return std::make_shared<KroneckerOperator<dim>>(cells->grid, weights);
  }

  template <int dim>
  auto
  CutForm<dim>::InsideTerms::operator()(const std::size_t cell)
    -> const CellTerms &
  {
    integrator.for_each_piece(cell, [&](const auto &) {
      integrator.sample(form.diffusion, new_data[0]);
      integrator.sample(form.reaction, new_data[1]);
      if (new_data == data)
        return;
      data.swap(new_data);
      terms = {};
      terms.matrix.resize(form.matrix_size());
      form.add_volume_terms(integrator, data, terms);
    });
    return terms;
  }

  template <int dim>
  std::optional<Point<dim>>
  CutForm<dim>::find_floating_part() const
  {
    if (equation.conditions.empty())
      return std::nullopt;

    // Every part has a cut cell. Those with a cell in common count as one.
    std::vector<bool> is_reached(cells->locations.size());
    for (const std::size_t seed : cells->cut_cells)
      {
        if (is_reached[seed])
          continue;
        const auto centre = [&](const std::size_t cell) {
          return cells->cell_box(unflatten(cell, cells->grid.cells)).center();
        };
        bool                     is_anchored = false;
        std::vector<std::size_t> front       = {seed};
        is_reached[seed]                     = true;
        while (!front.empty())
          {
            const std::size_t cell = front.back();
            front.pop_back();
            is_anchored =
              is_anchored || (cells->is_inside[cell] ?
                                reaction(centre(cell)) > 0 :
                                terms[cells->cut_number(cell)].is_anchored);
            cells->for_each_neighbour(cell,
                                      [&](const std::size_t other,
                                          unsigned int) {
                                        if (!is_reached[other])
                                          front.push_back(other);
                                        is_reached[other] = true;
                                      });
          }
        if (!is_anchored)
          return centre(seed);
      }
    return std::nullopt;
  }

  template <int dim>
  void
  CutForm<dim>::add_load(double *load) const
  {
    const CheckedFunction<dim> &source = equation.loads[0].function;
    const WaveletGrid<dim>     &grid   = cells->grid;
    if (source.constant_value() != 0.)
      PatchQuadrature<dim>({cells->box, &cells->is_inside},
                           grid,
                           std::min(grid.order + 1,
                                    ProductIntegrals::max_nodes))
        .add_load(source, load);

    const Index<dim>    on_cell = uniform_index<dim>(cells->width);
    std::vector<double> local(terms.size() * product(on_cell));
    parallel_for(
      terms.size(), 10000, [&](const std::size_t begin, const std::size_t end) {
        CellIntegrator<dim> integrator(*cells);
        std::vector<double> data;
        std::vector<double> a;
        for (std::size_t c = begin; c < end; ++c)
          integrator.for_each_piece(cells->cut_cells[c], [&](const auto &part) {
            double     *sums      = &local[c * product(on_cell)];
            const auto &condition = equation.condition(part.id);
            if (part.normal.norm_square() == 0)
              integrator.add(
                integrator.sample(source, data), integrator.value, 0, 1, sums);
            else if (!condition.fixes(0))
              integrator.add(integrator.sample(condition.flux, data),
                             integrator.value,
                             0,
                             1,
                             sums);
            else
              {
                integrator.sample(condition.values, data);
                integrator.sample(diffusion, a);
                for (std::size_t q = 0; q < data.size(); ++q)
                  data[q] *= a[q];
                integrator.add(
                  data, integrator.value, 0, terms[c].penalty, sums);
                for (unsigned int d = 0; d < dim; ++d)
                  integrator.add(
                    data, integrator.derivative, d, -part.normal[d], sums);
              }
          });
      });

    const double *sum = local.data();
    for (const std::size_t cell : cells->cut_cells)
      for_each_index(
        on_cell, [&, first = unflatten(cell, grid.cells)](const Index<dim> &k) {
          load[grid.dof(first, k)] += *sum++;
        });
  }

  template class CutForm<1>;
  template class CutForm<2>;
} // namespace dealii::Wavelets::internal
