#include "mortar/discretisation.h"

namespace dealii::Wavelets::internal
{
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
                                     const IndexSet             &wanted) const
  {
    std::map<unsigned int, std::vector<SparseRows::Triplet>> triplets;
    if (function.is_zero())
      return triplets;
    for_each_boundary_cell(id, wanted, [&](const BoundaryCell &cell) {
      const std::size_t   n = cell.dofs.size();
      std::vector<double> sums(n * n, 0.);
      for (unsigned int q = 0; q < cell.points.size(); ++q)
        {
          const double value =
            cell.weights[q] * function(cell.points[q], component);
          const double *shapes = &cell.values[q * n];
          for (unsigned int k = 0; k < sums.size(); ++k)
            sums[k] += value * shapes[k / n] * shapes[k % n];
        }
      for (unsigned int k = 0; k < sums.size(); ++k)
        if (sums[k] != 0 && wanted.is_element(cell.dofs[k / n]))
          triplets[cell.piece].push_back(
            {cell.dofs[k / n], cell.dofs[k % n], sums[k]});
    });
    return triplets;
  }

  template <int dim>
  void
  Discretisation<dim>::require_boundary_id(const types::boundary_id id) const
  {
    std::set<types::boundary_id> ids;
    for (const Piece &piece : pieces)
      ids.insert(piece.boundary_ids.begin(), piece.boundary_ids.end());
    ids.erase(exterior_id);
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
