#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/grid/cell_id.h>

#include "problems/cell_indicators.h"
#include "space/leaf_values.h"
#include "subdomains/refinement.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    // The next three functions add the squared indicators of a finer part's
    // functions to those of the coarser cells on which the functions live.

    template <int dim>
    void
    add_to_cells(const SplineTree<dim> &fine,
                 const double          *squares,
                 const SplineTree<dim> &coarse,
                 Vector<double>        &cells)
    {
      // A function's indicator is shared among the leaves as the integral of
      // its square is.
      LeafValues<dim> leaf(fine, QGauss<1>(fine.order));
      const auto      shares_on = [&](const unsigned int k) {
        const double one = 1;
        leaf.reinit(k);
        return leaf.multiply(
          [](const auto &tables, unsigned int) -> auto      &{
            return tables.squares[4];
          },
          &one);
      };
      std::vector<double> densities(fine.size(), 0.);
      for (unsigned int k = 0; k < fine.leaves.size(); ++k)
        {
          const double *shares = shares_on(k);
          leaf.scatter(shares, 0, densities.data());
        }
      for (unsigned int i = 0; i < fine.size(); ++i)
        {
          double sum = 0;
          for (unsigned int c = 0; c < leaf.n_components; ++c)
            sum += squares[c * fine.size() + i];
          densities[i] = sum / densities[i];
        }
      for (unsigned int k = 0; k < fine.leaves.size(); ++k)
        {
          auto [level, site] = fine.leaves[k];
          for (std::int64_t &coordinate : site)
            coordinate /= 2;
          const auto   &below  = coarse.levels[level - 1];
          const double *shares = shares_on(k);
          cells[below.leaf_numbers[below.cells.find(site).value()]] +=
            std::inner_product(shares,
                               shares + leaf.points.size(),
                               leaf.gather(densities.data(), 0),
                               0.);
        }
    }

    template <int dim>
    void
    add_to_cells(const WaveletGrid<dim> &fine,
                 const IndexSet         &dofs,
                 const double           *squares,
                 const WaveletGrid<dim> &coarse,
                 Vector<double>         &cells)
    {
      // Half goes to each side of the middle of the support.
      for (const auto dof : dofs)
        {
          const Index<dim> index = unflatten(dof % fine.size(), fine.extents);
          const double     share = *squares++ / (1U << dim);
          for_each_index(uniform_index<dim>(2), [&](Index<dim> cell) {
            for (unsigned int d = 0; d < dim; ++d)
              {
                const auto [begin, end] = fine.functions(d).support(index[d]);
                cell[d]                 = (begin + end - 1 + cell[d]) / 4;
              }
            cells[flatten(cell, coarse.cells)] += share;
          });
        }
    }

    /**
     * The finer mesh may be divided otherwise among the processes. Collective.
     */
    template <int dim>
    void
    add_to_cells(const DoFHandler<dim> &fine,
                 const IndexSet        &dofs,
                 const double          *squares,
                 const DoFHandler<dim> &coarse,
                 const Communicator    &communicator,
                 Vector<double>        &cells)
    {
      struct Share
      {
        CellId::binary_type parent;
        double              square;
      };
      std::vector<Share>                   shares;
      std::vector<unsigned int>            n_cells(dofs.n_elements(), 0);
      std::vector<types::global_dof_index> indices(
        fine.get_fe().n_dofs_per_cell());
      for (const bool counts : {true, false})
        for (const auto &cell : fine.active_cell_iterators())
          if (cell->is_locally_owned())
            {
              cell->get_dof_indices(indices);
              double sum = 0;
              for (const auto index : indices)
                if (const auto i = dofs.index_within_set(index); counts)
                  ++n_cells[i];
                else
                  sum += squares[i] / n_cells[i];
              if (!counts)
                shares.push_back(
                  {cell->parent()->id().template to_binary<dim>(), sum});
            }
      std::map<CellId::binary_type, double> sums;
      for (const auto &[parent, square] :
           communicator.gather(std::move(shares)))
        sums[parent] += square;
      for (const auto &cell : coarse.active_cell_iterators())
        if (cell->is_locally_owned())
          cells[cell->active_cell_index()] =
            sums[cell->id().template to_binary<dim>()];
    }
  } // namespace

  template <int dim>
  std::vector<Vector<double>>
  indicators_on_cells(const CouplingState<dim> &fine,
                      const SystemVector       &squares,
                      const CouplingState<dim> &coarse)
  {
    std::vector<Vector<double>> indicators;
    const double               *next = squares.begin();
    for (unsigned int s = 0; s < coarse.subdomains.size(); ++s)
      {
        const Subdomain<dim> &from = fine.subdomains[s];
        const Subdomain<dim> &to   = coarse.subdomains[s];
        const auto           &part = fine.get_distribution().parts[s];
        const IndexSet  dofs  = part ? part->stored : IndexSet(from.n_dofs);
        Vector<double> &cells = indicators.emplace_back(n_cells_of(to));
        if (to.tree && part)
          add_to_cells(*from.tree, next, *to.tree, cells);
        else if (to.grid)
          add_to_cells(*from.grid, dofs, next, *to.grid, cells);
        if (to.dof_handler != nullptr)
          add_to_cells(*from.dof_handler,
                       dofs,
                       next,
                       *to.dof_handler,
                       coarse.communicator,
                       cells);
        else
          coarse.communicator.sum({cells.data(), cells.size()});
        for (double &entry : cells)
          entry = std::sqrt(entry);
        next += dofs.n_elements();
      }
    return indicators;
  }

  template decltype(indicators_on_cells<2>) indicators_on_cells<2>;
  template decltype(indicators_on_cells<3>) indicators_on_cells<3>;
} // namespace dealii::Wavelets::internal
