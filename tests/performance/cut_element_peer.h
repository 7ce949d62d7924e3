#ifndef dealii_wavelets_tests_performance_cut_element_peer_h
#define dealii_wavelets_tests_performance_cut_element_peer_h

// Cut Q2 elements for Poisson's equation on the unit disc, by the method of
// deal.II's step-85: Nitsche's form, a ghost penalty on the jumps of first and
// second derivatives, and an interpolated level set, which is exact here. The
// matrices of inside cells and of faces are computed once. The solver is
// UMFPACK, or CG with Trilinos's AMG.

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_q.h>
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
  using Amg = dealii::TrilinosWrappers::PreconditionAMG;

  CutElementPeer(const unsigned int         n_cells,
                 const double               half_width,
                 const dealii::Function<2> &f,
                 const dealii::Function<2> &u)
    : h(2 * half_width / n_cells)
    , u(u)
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

  /** Without options for AMG, by factorisation. */
  Measurement
  solve(const std::optional<Amg::AdditionalData> &options,
        const double                              tolerance)
  {
    using namespace dealii;
    const Timer    timer;
    Vector<double> solution(rhs.size());
    SolverControl  control(10000, tolerance * rhs.l2_norm(), false, false);
    if (options)
      {
        Amg amg;
        amg.initialize(matrix, *options);
        SolverCG<>(control).solve(matrix, solution, rhs, amg);
      }
    else
      {
        SparseDirectUMFPACK inverse;
        inverse.initialize(matrix);
        inverse.vmult(solution, rhs);
      }
    const double seconds = timer.wall_time();
    return {rhs.size(),
            options ? control.last_step() : 0,
            setup_seconds,
            seconds,
            l2_error(solution)};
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
    Indices upper(9);
    for (const auto &cell : dofs.active_cell_iterators())
      for (unsigned int d = 0; d < 2 && location(cell) != Location::outside;
           ++d)
        if (const auto next = cell->neighbor(2 * d + 1);
            !cell->at_boundary(2 * d + 1) &&
            location(next) != Location::outside &&
            (location(cell) == Location::intersected ||
             location(next) == Location::intersected))
          {
            indices.resize(9);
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
    auto        cut = make_values(3);
    FEValues<2> whole(elements[0],
                      QGauss<2>(3),
                      update_values | update_gradients | update_JxW_values |
                        update_quadrature_points);
    const auto  first = triangulation.begin_active();
    whole.reinit(first);
    const auto stiffness = [](const FEValues<2> &values) {
      FullMatrix<double> local(9, 9);
      for (const unsigned int q : values.quadrature_point_indices())
        for (unsigned int i = 0; i < 9; ++i)
          for (unsigned int j = 0; j < 9; ++j)
            local(i, j) +=
              values.shape_grad(i, q) * values.shape_grad(j, q) * values.JxW(q);
      return local;
    };
    const FullMatrix<double> inside = stiffness(whole);

    Indices    indices(9);
    const auto add_load = [&](const FEValues<2>  &values,
                              const Tensor<1, 2> &shift) {
      for (const unsigned int q : values.quadrature_point_indices())
        {
          const double weight =
            f.value(values.quadrature_point(q) + shift) * values.JxW(q);
          for (unsigned int i = 0; i < 9; ++i)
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
          FullMatrix<double> local(9, 9);
          if (const auto &values = cut.get_inside_fe_values())
            {
              local = stiffness(*values);
              add_load(*values, {});
            }
          if (const auto &values = cut.get_surface_fe_values())
            for (const unsigned int q : values->quadrature_point_indices())
              {
                const double datum = u.value(values->quadrature_point(q));
                const auto   flux  = [&](const unsigned int i) {
                  return values->normal_vector(q) * values->shape_grad(i, q);
                };
                for (unsigned int i = 0; i < 9; ++i)
                  {
                    const double test =
                      30 / h * values->shape_value(i, q) - flux(i);
                    rhs[indices[i]] += test * datum * values->JxW(q);
                    for (unsigned int j = 0; j < 9; ++j)
                      local(i, j) += (test * values->shape_value(j, q) -
                                      values->shape_value(i, q) * flux(j)) *
                                     values->JxW(q);
                  }
              }
          matrix.add(indices, local);
        }
  }

  void
  add_ghost_penalty()
  {
    using namespace dealii;
    std::array<FullMatrix<double>, 2> faces;
    for (unsigned int d = 0; d < 2; ++d)
      {
        // The jumps of the normal derivatives, on the unit cell.
        faces[d].reinit(18, 18);
        const QGauss<1> gauss(3);
        for (unsigned int q = 0; q < gauss.size(); ++q)
          {
            std::array<Tensor<1, 2>, 18> jumps;
            for (unsigned int i = 0; i < 18; ++i)
              {
                Point<2> point;
                point[d]     = i < 9 ? 1 : 0;
                point[1 - d] = gauss.point(q)[0];
                jumps[i] =
                  (i < 9 ? 1. : -1.) *
                  Point<2>(elements[0].shape_grad(i % 9, point)[d],
                           elements[0].shape_grad_grad(i % 9, point)[d][d] /
                             std::sqrt(20.));
              }
            for (unsigned int i = 0; i < 18; ++i)
              for (unsigned int j = 0; j < 18; ++j)
                faces[d](i, j) +=
                  0.05 * gauss.weight(q) * (jumps[i] * jumps[j]);
          }
      }
    for_each_ghost_face([&](const Indices &indices, const unsigned int d) {
      matrix.add(indices, faces[d]);
    });
  }

  double
  l2_error(const dealii::Vector<double> &solution) const
  {
    auto                cut = make_values(5);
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
  dealii::hp::FECollection<2>            elements{dealii::FE_Q<2>(2),
                                       dealii::FE_Nothing<2>()};
  dealii::DoFHandler<2>                  dofs{triangulation};
  dealii::SparsityPattern                pattern;
  dealii::SparseMatrix<double>           matrix;
  dealii::Vector<double>                 rhs;
  double                                 setup_seconds;
};

#endif
