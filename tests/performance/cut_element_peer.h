#ifndef dealii_wavelets_tests_performance_cut_element_peer_h
#define dealii_wavelets_tests_performance_cut_element_peer_h

// Cut elements of any degree for Poisson's equation on the unit disc, by the
// method of deal.II's step-85: Nitsche's form, a ghost penalty on the jumps of
// all derivatives, and an interpolated level set, which is exact here. The
// matrices of inside cells and of faces are computed once, and those of cut
// cells are products in BLAS. At the best degree the system is small, and
// UMFPACK solves it.

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_tools.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/non_matching/fe_values.h>
#include <deal.II/numerics/vector_tools_interpolate.h>

#include <optional>

#include "measurement.h"

class CutElementPeer
{
public:
  CutElementPeer(const unsigned int         degree,
                 const unsigned int         n_cells,
                 const double               half_width,
                 const dealii::Function<2> &f,
                 const dealii::Function<2> &u)
    : h(2 * half_width / n_cells)
    , u(u)
    , elements(dealii::FE_Q<2>(degree), dealii::FE_Nothing<2>())
    , n(elements[0].n_dofs_per_cell())
  {
    using namespace dealii;
    const Timer timer;
    GridGenerator::subdivided_hyper_cube(triangulation,
                                         n_cells,
                                         -half_width,
                                         half_width);
    level_set_dofs.distribute_dofs(FE_Q<2>(2));
    level_set.reinit(level_set_dofs.n_dofs());
    VectorTools::interpolate(level_set_dofs,
                             ScalarFunctionFromFunctionObject<2>(
                               [](const Point<2> &p) {
                                 return p.square() - 1;
                               }),
                             level_set);
    classifier.reclassify();
    for (const auto &cell : dofs.active_cell_iterators())
      cell->set_active_fe_index(location(cell) == Location::outside ? 1 : 0);
    dofs.distribute_dofs(elements);

    DynamicSparsityPattern couplings(dofs.n_dofs());
    DoFTools::make_sparsity_pattern(dofs, couplings);
    for_each_ghost_face([&](const auto &indices, unsigned int) {
      for (const auto i : indices)
        couplings.add_entries(i, indices.begin(), indices.end());
    });
    pattern.copy_from(couplings);
    matrix.reinit(pattern);
    rhs.reinit(dofs.n_dofs());
    add_cells(f);
    add_ghost_penalty();
    setup_seconds = timer.wall_time();
  }

  Measurement
  solve() const
  {
    const dealii::Timer    timer;
    dealii::Vector<double> solution = rhs;
    dealii::SparseDirectUMFPACK().solve(matrix, solution);
    const double seconds = timer.wall_time();
    return {rhs.size(), 0, setup_seconds, seconds, l2_error(solution)};
  }

private:
  using Location = dealii::NonMatching::LocationToLevelSet;
  using Indices  = std::vector<dealii::types::global_dof_index>;

  template <typename Cell>
  Location
  location(const Cell &cell) const
  {
    return classifier.location_to_level_set(cell);
  }

  dealii::NonMatching::FEValues<2>
  make_values(const unsigned int n_points) const
  {
    using namespace dealii;
    NonMatching::RegionUpdateFlags flags;
    flags.inside = update_values | update_gradients | update_JxW_values |
                   update_quadrature_points;
    flags.surface = flags.inside | update_normal_vectors;
    return {elements,
            QGauss<1>(n_points),
            flags,
            classifier,
            level_set_dofs,
            level_set};
  }

  /** Call `f(indices of both cells, direction)`. */
  template <typename Function>
  void
  for_each_ghost_face(const Function &f) const
  {
    Indices indices;
    Indices upper(n);
    for (const auto &cell : dofs.active_cell_iterators())
      for (unsigned int d = 0; d < 2 && location(cell) != Location::outside;
           ++d)
        if (const auto next = cell->neighbor(2 * d + 1);
            !cell->at_boundary(2 * d + 1) &&
            location(next) != Location::outside &&
            (location(cell) == Location::intersected ||
             location(next) == Location::intersected))
          {
            indices.resize(n);
            cell->get_dof_indices(indices);
            next->get_dof_indices(upper);
            indices.insert(indices.end(), upper.begin(), upper.end());
            f(indices, d);
          }
  }

  void
  add_cells(const dealii::Function<2> &f)
  {
    using namespace dealii;
    const unsigned int degree = elements[0].degree;
    auto               cut    = make_values(degree + 1);
    FEValues<2>        whole(elements[0],
                      QGauss<2>(degree + 1),
                      update_values | update_gradients | update_JxW_values |
                        update_quadrature_points);
    const auto         first = triangulation.begin_active();
    whole.reinit(first);
    const auto stiffness = [this](const FEValues<2> &values) {
      FullMatrix<double> gradients(2UL * values.n_quadrature_points, n);
      for (unsigned int row = 0; row < gradients.m(); ++row)
        for (unsigned int i = 0; i < n; ++i)
          gradients(row, i) = values.shape_grad(i, row / 2)[row % 2] *
                              std::sqrt(values.JxW(row / 2));
      FullMatrix<double> local(n);
      gradients.Tmmult(local, gradients);
      return local;
    };
    const FullMatrix<double> inside = stiffness(whole);

    Indices    indices(n);
    const auto add_load = [&](const FEValues<2>  &values,
                              const Tensor<1, 2> &shift) {
      for (const unsigned int q : values.quadrature_point_indices())
        {
          const double weight =
            f.value(values.quadrature_point(q) + shift) * values.JxW(q);
          for (unsigned int i = 0; i < n; ++i)
            rhs[indices[i]] += weight * values.shape_value(i, q);
        }
    };
    for (const auto &cell : dofs.active_cell_iterators())
      if (location(cell) != Location::outside)
        {
          cell->get_dof_indices(indices);
          if (location(cell) == Location::inside)
            {
              matrix.add(indices, inside);
              add_load(whole, cell->vertex(0) - first->vertex(0));
              continue;
            }
          cut.reinit(cell);
          FullMatrix<double> local(n);
          if (const auto &values = cut.get_inside_fe_values())
            {
              local = stiffness(*values);
              add_load(*values, {});
            }
          if (const auto &values = cut.get_surface_fe_values())
            add_nitsche_terms(*values, indices, local);
          matrix.add(indices, local);
        }
  }

  /** With t = penalty v - dv/dn, these are u t - v du/dn. */
  void
  add_nitsche_terms(
    const dealii::NonMatching::FEImmersedSurfaceValues<2> &values,
    const Indices                                         &indices,
    dealii::FullMatrix<double>                            &local)
  {
    const unsigned int         degree = elements[0].degree;
    dealii::FullMatrix<double> tests(2UL * values.n_quadrature_points, n);
    dealii::FullMatrix<double> trials(tests.m(), n);
    for (const std::size_t q : values.quadrature_point_indices())
      {
        const double datum = u.value(values.quadrature_point(q));
        for (unsigned int i = 0; i < n; ++i)
          {
            const double value = trials(2 * q, i) = values.shape_value(i, q);
            const double flux                     = trials(2 * q + 1, i) =
              values.normal_vector(q) * values.shape_grad(i, q);
            tests(2 * q, i) =
              (5 * degree * (degree + 1) / h * value - flux) * values.JxW(q);
            tests(2 * q + 1, i) = -value * values.JxW(q);
            rhs[indices[i]] += tests(2 * q, i) * datum;
          }
      }
    tests.Tmmult(local, trials, true);
  }

  void
  add_ghost_penalty()
  {
    using namespace dealii;
    const unsigned int degree  = elements[0].degree;
    const std::size_t  n_nodes = degree + 1;
    const QGauss<1>    gauss(n_nodes);
    const auto         shapes = Polynomials::generate_complete_Lagrange_basis(
      QGaussLobatto<1>(n_nodes).get_points());
    const auto places =
      FETools::hierarchic_to_lexicographic_numbering<2>(degree);
    std::array<FullMatrix<double>, 2> faces;
    for (unsigned int d = 0; d < 2; ++d)
      {
        // The jumps of the normal derivatives on the unit cell, weighted as in
        // the L2 norm of the difference of the two polynomials.
        FullMatrix<double>  jumps(n_nodes * degree, 2UL * n);
        std::vector<double> across(n_nodes);
        for (unsigned int i = 0; i < 2 * n; ++i)
          {
            const auto [y, x] = std::div(static_cast<int>(places[i % n]),
                                         static_cast<int>(n_nodes));
            shapes[d == 0 ? x : y].value(i < n ? 1 : 0, across);
            for (unsigned int k = 1; k <= degree; ++k)
              for (unsigned int q = 0; q < n_nodes; ++q)
                jumps((k - 1) * n_nodes + q, i) =
                  (i < n ? 1 : -1) * across[k] / std::tgamma(k + 1) *
                  shapes[d == 0 ? y : x].value(gauss.point(q)[0]) *
                  std::sqrt(0.15 * gauss.weight(q) / (2 * k + 1));
          }
        faces[d].reinit(jumps.n(), jumps.n());
        jumps.Tmmult(faces[d], jumps);
      }
    for_each_ghost_face([&](const Indices &indices, const unsigned int d) {
      matrix.add(indices, faces[d]);
    });
  }

  double
  l2_error(const dealii::Vector<double> &solution) const
  {
    auto                cut = make_values(elements[0].degree + 3);
    double              sum = 0;
    std::vector<double> own;
    for (const auto &cell : dofs.active_cell_iterators())
      if (location(cell) != Location::outside)
        {
          cut.reinit(cell);
          if (const auto &values = cut.get_inside_fe_values())
            {
              own.resize(values->n_quadrature_points);
              values->get_function_values(solution, own);
              for (const unsigned int q : values->quadrature_point_indices())
                sum +=
                  std::pow(own[q] - u.value(values->quadrature_point(q)), 2) *
                  values->JxW(q);
            }
        }
    return std::sqrt(sum);
  }

  double                                 h;
  const dealii::Function<2>             &u;
  dealii::Triangulation<2>               triangulation;
  dealii::DoFHandler<2>                  level_set_dofs{triangulation};
  dealii::Vector<double>                 level_set;
  dealii::NonMatching::MeshClassifier<2> classifier{level_set_dofs, level_set};
  dealii::hp::FECollection<2>            elements;
  /** The unknowns of a cell. */
  unsigned int                 n;
  dealii::DoFHandler<2>        dofs{triangulation};
  dealii::SparsityPattern      pattern;
  dealii::SparseMatrix<double> matrix;
  dealii::Vector<double>       rhs;
  double                       setup_seconds;
};

#endif
