#include "mortar/discretisation.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * Add up the triplets at the same position, and return how many are left.
     */
    std::size_t
    merge_triplets(std::vector<SparseRows::Triplet> &triplets)
    {
      const auto position = [](const SparseRows::Triplet &a) {
        return std::pair(a.row, a.column);
      };
      std::stable_sort(triplets.begin(),
                       triplets.end(),
                       [&](const auto &a, const auto &b) {
                         return position(a) < position(b);
                       });
      std::size_t n = 0;
      for (const SparseRows::Triplet &next : triplets)
        if (n > 0 && position(triplets[n - 1]) == position(next))
          triplets[n - 1].value += next.value;
        else
          triplets[n++] = next;
      triplets.resize(n);
      return n;
    }
  } // namespace

  template <int dim>
  Discretisation<dim>::Discretisation(std::vector<Subdomain<dim>> subdomains,
                                      const unsigned int          component)
    : subdomains(std::move(subdomains))
    , component(component)
  {
    for (const auto &subdomain : this->subdomains)
      n_dofs += subdomain.n_dofs;
  }

  template <int dim>
  void
  Discretisation<dim>::add_boundary_load(
    const types::boundary_id                         id,
    const CheckedFunction<dim>                      &function,
    const IndexSet                                  &wanted,
    const std::function<void(unsigned int, double)> &add,
    const CheckedFunction<dim>                      &pressure) const
  {
    for_each_boundary_cell(id, wanted, [&](const BoundaryCell &cell) {
      const std::size_t   n = cell.dofs.size();
      std::vector<double> sums(n, 0.);
      for (unsigned int q = 0; q < cell.points.size(); ++q)
        {
          const double value =
            cell.weights[q] * (function(cell.points[q], component) -
                               (component < dim ? pressure(cell.points[q]) *
                                                    cell.normals[q][component] :
                                                  0));
          for (unsigned int i = 0; i < n; ++i)
            sums[i] += value * cell.values[q * n + i];
        }
      for (unsigned int i = 0; i < n; ++i)
        if (wanted.is_element(cell.dofs[i]))
          add(cell.dofs[i], sums[i]);
    });
  }

  template <int dim>
  std::map<unsigned int, std::vector<SparseRows::Triplet>>
  Discretisation<dim>::boundary_mass(const types::boundary_id    id,
                                     const CheckedFunction<dim> &function,
                                     const IndexSet             &wanted,
                                     const Discretisation *of_columns) const
  {
    std::map<unsigned int, std::vector<SparseRows::Triplet>> triplets;
    if (function.is_zero())
      return triplets;
    std::map<unsigned int, std::size_t>    merged_sizes;
    std::vector<std::vector<unsigned int>> other_dofs;
    if (of_columns != nullptr)
      of_columns->for_each_boundary_cell(id,
                                         wanted,
                                         [&](const BoundaryCell &cell) {
                                           other_dofs.push_back(cell.dofs);
                                         });
    std::size_t n_cells = 0;
    for_each_boundary_cell(id, wanted, [&](const BoundaryCell &cell) {
      const auto &columns =
        of_columns != nullptr ? other_dofs.at(n_cells++) : cell.dofs;
      const std::size_t   n = cell.dofs.size();
      std::vector<double> sums(n * n, 0.);
      for (unsigned int q = 0; q < cell.points.size(); ++q)
        {
          const double value =
            cell.weights[q] * function(cell.points[q], component);
          const double *shapes = &cell.values[q * n];
          for (std::size_t i = 0; i < n; ++i)
            for (std::size_t j = 0; j < n; ++j)
              sums[i * n + j] += value * shapes[i] * shapes[j];
        }
      std::vector<SparseRows::Triplet> &list = triplets[cell.piece];
      for (unsigned int k = 0; k < sums.size(); ++k)
        if (sums[k] != 0 && wanted.is_element(cell.dofs[k / n]))
          list.push_back({cell.dofs[k / n], columns[k % n], sums[k]});
      // At a high order, many cells add to each entry.
      if (std::size_t &size = merged_sizes[cell.piece];
          list.size() > 2 * size + 1000000)
        size = merge_triplets(list);
    });
    for (auto &entry : triplets)
      merge_triplets(entry.second);
    return triplets;
  }

  template <int dim>
  void
  Discretisation<dim>::require_boundary_id(const types::boundary_id id) const
  {
    std::set<types::boundary_id> ids;
    for (const Piece &piece : pieces)
      ids.insert(piece.boundary_ids.begin(), piece.boundary_ids.end());
    ids.erase(attached_id);
    for (const Subdomain<dim> &subdomain : subdomains)
      ids.insert(subdomain.hidden_ids.begin(), subdomain.hidden_ids.end());

    AssertThrow(
      ids.count(id) > 0,
      ExcInvalidInput(
        "No part of the boundary that takes conditions has the boundary id ",
        id,
        ids.empty() ? ". There is no such part" : ". Its ids are ",
        list_of(ids),
        "."));
  }

  template <int dim>
  std::vector<Interface<dim>>
  Discretisation<dim>::list_interfaces() const
  {
    std::map<std::array<unsigned int, 2>, Interface<dim>> coupled;
    for (unsigned int i = 0; i < interfaces.size(); ++i)
      {
        const unsigned int a = interfaces[i][0].subdomain;
        const unsigned int b = interfaces[i][1].subdomain;
        Interface<dim>    &entry =
          coupled
            .try_emplace({{a, b}},
                         Interface<dim>{Interface<dim>::Kind::coupled,
                                        {{a, b}},
                                        {{subdomains[a].name,
                                          subdomains[b].name}}})
            .first->second;
        for (std::vector<Point<dim>> &piece : shape_of_interface(i))
          {
            entry.measure += measure_of(piece);
            entry.pieces.push_back(std::move(piece));
          }
      }
    std::vector<Interface<dim>> list;
    list.reserve(coupled.size());
    for (auto &entry : coupled)
      list.push_back(std::move(entry.second));
    list.insert(list.end(),
                get_openings().interfaces.begin(),
                get_openings().interfaces.end());
    return list;
  }

  template <int dim>
  ExcInvalidInput
  Discretisation<dim>::without_slaves(const unsigned int interface,
                                      const unsigned int slave,
                                      const std::string &place) const
  {
    const auto name = [&](const unsigned int which) {
      return subdomains[interfaces[interface][which].subdomain].name;
    };
    return ExcInvalidInput(
      "The interface ",
      place,
      " is too ",
      dim == 2 ? "short" : "small",
      " for its slave, ",
      name(slave),
      ", which has no unknown within it. Refine that subdomain",
      can_be_slave(interface, 1 - slave) ?
        ", or let the master side be automatic." :
        " or " + name(1 - slave) + ", which has too few as well.");
  }

  template <int dim>
  bool
  Discretisation<dim>::has_any(const unsigned int subdomain,
                               const IndexSet    &dofs) const
  {
    if (dofs.is_empty())
      return false;
    const auto next = dofs.at(subdomains[subdomain].first_index);
    return next != dofs.end() && *next < subdomains[subdomain].first_index +
                                           subdomains[subdomain].n_dofs;
  }

  template class Discretisation<2>;
  template class Discretisation<3>;
} // namespace dealii::Wavelets::internal
