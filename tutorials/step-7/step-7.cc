// Lesson 7: saturating iron in an applied magnetic field. This is an ordinary
// deal.II program with Newton's method. The five places marked "Exterior" add
// all the air around the iron. README.md has the equations.

#include <dealii_wavelets/problems/exterior_coupling.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/vector_tools_point_gradient.h>

#include <fstream>
#include <iomanip>
#include <iostream>

using namespace dealii;

namespace
{
  // All quantities are in SI units.
  constexpr double radius         = 0.01;
  constexpr double mu_0           = 4e-7 * numbers::PI;
  constexpr double susceptibility = 1000;
  // At this field the magnetisation has half its limit, which is 1.6e6 A/m.
  constexpr double knee = 1600;

  // The permeability B / H of Froehlich's law, at the field strength h.
  double
  permeability(const double h)
  {
    return mu_0 * (1 + susceptibility / (1 + h / knee));
  }

  // The derivative of the vector B by the vector H.
  Tensor<2, 2>
  tangent(const Tensor<1, 2> &field)
  {
    const double h = field.norm();
    Tensor<2, 2> result(permeability(h) * unit_symmetric_tensor<2>());
    if (h > 0)
      result -= mu_0 * susceptibility * knee / ((knee + h) * (knee + h) * h) *
                outer_product(field, field);
    return result;
  }

  // In a round cylinder the field is uniform, and H + B / mu_0 is twice the
  // applied field. That is a quadratic equation for H.
  double
  exact_field(const double applied)
  {
    const double b = knee * (1 + susceptibility / 2) - applied;
    return (std::sqrt(b * b + 4 * applied * knee) - b) / 2;
  }

  class Magnet
  {
  public:
    explicit Magnet(const unsigned int n_refinements)
    {
      GridGenerator::hyper_ball_balanced(triangulation, {}, radius);
      triangulation.refine_global(n_refinements);
      dof_handler.distribute_dofs(fe);
      DynamicSparsityPattern dynamic(dof_handler.n_dofs());
      DoFTools::make_sparsity_pattern(dof_handler, dynamic);
      pattern.copy_from(dynamic);
      jacobian.reinit(pattern);
      potential.reinit(dof_handler.n_dofs());

      // A potential is known only up to a constant, so one unknown is fixed. It
      // must not lie on the boundary.
      const IndexSet boundary = DoFTools::extract_boundary_dofs(dof_handler);
      types::global_dof_index fixed = 0;
      while (boundary.is_element(fixed))
        ++fixed;
      constraints.add_line(fixed);
      constraints.close();
    }

    void
    solve(const double applied)
    {
      // Exterior 1: the air's permeability, and the applied field's potential.
      // The boundary elements follow the mesh's boundary.
      Wavelets::ExteriorCoupling<2>::AdditionalData data;
      data.equation.coefficient    = mu_0;
      data.equation.incident_field = [applied](const Point<2> &p) {
        return -applied * p[0];
      };
      const Wavelets::ExteriorCoupling<2> exterior(dof_handler, data);

      // Exterior 2: the applied field is a load.
      Vector<double> load(potential.size());
      exterior.add_load(load);

      unsigned int n_steps    = 0;
      unsigned int iterations = 0;
      for (;; ++n_steps)
        {
          // Exterior 3: the air adds a linear term to the iron's equations.
          Vector<double> residual = assemble();
          exterior.vmult_add(residual, potential);
          residual -= load;
          if (residual.l2_norm() < 1e-9 * load.l2_norm())
            break;
          AssertThrow(n_steps < 30, ExcMessage("Newton's method has failed."));

          // Exterior 4: so it adds the same term to the Jacobian. The iron's
          // part alone is a good preconditioner for the sum.
          SparseDirectUMFPACK preconditioner;
          preconditioner.initialize(jacobian);
          ReductionControl control(100, 0, 1e-6);
          Vector<double>   update(potential.size());
          SolverCG<>(control).solve(linear_operator(jacobian) +
                                      linear_operator(exterior),
                                    update,
                                    residual,
                                    preconditioner);
          iterations = std::max(iterations, control.last_step());
          potential -= update;
        }

      // Exterior 5: the potential outside is a Function, with its gradient.
      const Wavelets::ExteriorSolution outside = exterior.extend(potential);
      const double in_air = -outside.gradient({2 * radius, 0})[0];
      const double in_iron =
        VectorTools::point_gradient(dof_handler,
                                    potential,
                                    Point<2>(0.1 * radius, 0.2 * radius))
          .norm();
      const double exact = exact_field(applied);
      std::cout << std::setw(8) << potential.size() << std::scientific
                << std::setprecision(1) << std::setw(9) << applied
                << std::setw(7) << n_steps << std::setw(4) << iterations
                << std::fixed << std::setprecision(4) << std::setw(8)
                << permeability(in_iron) * in_iron << std::scientific
                << std::setprecision(1) << std::setw(12)
                << std::abs(in_iron / exact - 1) << std::setw(12)
                << std::abs(in_air / (applied + (applied - exact) / 4) - 1)
                << std::endl;
    }

    void
    write() const
    {
      DataOut<2> out;
      out.add_data_vector(dof_handler, potential, "potential");
      out.build_patches();
      std::ofstream file("iron.vtu");
      out.write_vtu(file);
    }

  private:
    // Assemble the iron's Jacobian, and return its part of the residual. The
    // boundary gets no condition.
    Vector<double>
    assemble()
    {
      jacobian = 0;
      Vector<double>            residual(potential.size());
      FEValues<2>               values(fe,
                         QGauss<2>(2),
                         update_gradients | update_JxW_values);
      std::vector<Tensor<1, 2>> gradients(values.n_quadrature_points);
      std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
      for (const auto &cell : dof_handler.active_cell_iterators())
        {
          values.reinit(cell);
          values.get_function_gradients(potential, gradients);
          FullMatrix<double> cell_matrix(indices.size());
          Vector<double>     cell_residual(indices.size());
          for (const unsigned int q : values.quadrature_point_indices())
            {
              const Tensor<1, 2> flux =
                permeability(gradients[q].norm()) * gradients[q];
              const Tensor<2, 2> slope = tangent(gradients[q]);
              for (const unsigned int i : values.dof_indices())
                {
                  const Tensor<1, 2> test =
                    values.shape_grad(i, q) * values.JxW(q);
                  cell_residual[i] += test * flux;
                  for (const unsigned int j : values.dof_indices())
                    cell_matrix(i, j) += test * slope * values.shape_grad(j, q);
                }
            }
          cell->get_dof_indices(indices);
          constraints.distribute_local_to_global(
            cell_matrix, cell_residual, indices, jacobian, residual);
        }
      return residual;
    }

    Triangulation<2>          triangulation;
    const FE_Q<2>             fe{1};
    DoFHandler<2>             dof_handler{triangulation};
    AffineConstraints<double> constraints;
    SparsityPattern           pattern;
    SparseMatrix<double>      jacobian;
    Vector<double>            potential;
  };
} // namespace

int
main()
{
  try
    {
      std::cout
        << "unknowns  applied  steps  CG   B [T]  iron error   air error\n";
      for (const unsigned int n_refinements : {2, 3, 4})
        Magnet(n_refinements).solve(1e6);

      // Each field starts Newton's method from the solution for the last.
      Magnet magnet(5);
      for (const double applied : {1e5, 5e5, 1e6, 2e6})
        magnet.solve(applied);
      magnet.write();
    }
  catch (const std::exception &error)
    {
      std::cerr << error.what() << std::endl;
      return 1;
    }
}
