#ifndef dealii_wavelets_tests_performance_multigrid_peer_h
#define dealii_wavelets_tests_performance_multigrid_peer_h

// deal.II's matrix-free geometric multigrid for diffusion on the unit
// cube with zero boundary values, after step-37: a single-precision V-cycle
// with Chebyshev smoothing inside conjugate gradients.
//
// Debian builds deal.II without SIMD. CMakeLists.txt therefore widens the
// vectors in a copy of config.h, and the matrix-free templates are instantiated
// here and in simd_factories.cpp.

#include <dealii_wavelets/base/compatibility.h>

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/mapping_q1.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/matrix_free/dof_info.templates.h>
#include <deal.II/matrix_free/evaluation_template_factory_hanging_nodes.templates.h>
#include <deal.II/matrix_free/fe_evaluation.h>
#include <deal.II/matrix_free/mapping_info.templates.h>
#include <deal.II/matrix_free/mapping_info_storage.templates.h>
#include <deal.II/matrix_free/matrix_free.templates.h>
#include <deal.II/matrix_free/shape_info.templates.h>
#include <deal.II/multigrid/mg_coarse.h>
#include <deal.II/multigrid/mg_matrix.h>
#include <deal.II/multigrid/mg_smoother.h>
#include <deal.II/multigrid/mg_transfer_matrix_free.h>
#include <deal.II/multigrid/multigrid.h>
#include <deal.II/numerics/vector_tools.h>

#include "measurement.h"

namespace MultigridPeer
{
  using namespace dealii;

  template <typename Number>
  using Field = LinearAlgebra::distributed::Vector<Number>;

  /**
   * Entry d of a diagonal tensor at a point. An empty function stands for one.
   * A mapped patch is such a tensor too, which spares the peer the cost of a
   * Mapping.
   */
  template <int dim>
  using Diffusion = std::function<double(const Point<dim> &, unsigned int)>;

  /**
   * MatrixFreeOperators::LaplaceOperator would spend most of the time on its
   * diagonal at a high degree.
   */
  template <int dim, typename Number>
  class Laplacian : public Wavelets::internal::Observable
  {
  public:
    using value_type = Number;

    void
    reinit(const DoFHandler<dim>           &dof_handler,
           const AffineConstraints<double> &constraints,
           const unsigned int               level,
           const Diffusion<dim>            &diffusion)
    {
      degree        = dof_handler.get_fe().degree;
      using Options = typename MatrixFree<dim, Number>::AdditionalData;
      Options options(Options::none);
      options.mg_level = level;
      data.reinit(MappingQ1<dim>(),
                  dof_handler,
                  constraints,
                  QGauss<1>(degree + 1),
                  options);
      if (!diffusion)
        return;
      const QGauss<dim> gauss(degree + 1);
      coefficients.resize(data.n_cell_batches() * gauss.size());
      for (unsigned int batch = 0; batch < data.n_cell_batches(); ++batch)
        for (unsigned int lane = 0;
             lane < data.n_active_entries_per_cell_batch(batch);
             ++lane)
          {
            const BoundingBox<dim> box =
              data.get_cell_iterator(batch, lane)->bounding_box();
            for (unsigned int q = 0; q < gauss.size(); ++q)
              for (unsigned int d = 0; d < dim; ++d)
                coefficients[batch * gauss.size() + q][d][lane] =
                  diffusion(box.unit_to_real(gauss.point(q)), d);
          }
    }

    void
    vmult(Field<Number> &dst, const Field<Number> &src) const
    {
      static constexpr std::array<decltype(&Laplacian::apply<2>), 7> kernels = {
        {&Laplacian::apply<2>,
         &Laplacian::apply<3>,
         &Laplacian::apply<4>,
         &Laplacian::apply<5>,
         &Laplacian::apply<6>,
         &Laplacian::apply<7>,
         &Laplacian::apply<8>}};
      data.cell_loop(kernels[degree - 2], this, dst, src, true);
      for (const unsigned int i : data.get_constrained_dofs())
        dst.local_element(i) = src.local_element(i);
    }

    void
    Tvmult(Field<Number> &dst, const Field<Number> &src) const
    {
      vmult(dst, src);
    }

    /** By sum factorisation with the squares of the shape functions. */
    auto
    inverse_diagonal() const
    {
      auto           result = std::make_shared<DiagonalMatrix<Field<Number>>>();
      Field<Number> &diagonal = result->get_vector();
      data.initialize_dof_vector(diagonal);
      const unsigned int n      = degree + 1;
      const auto         shapes = Polynomials::generate_complete_Lagrange_basis(
        QGaussLobatto<1>(n).get_points());
      const QGauss<1> gauss(n);
      const double    h = data.get_cell_iterator(0, 0)->extent_in_direction(0);
      std::array<std::vector<Number>, 2> squares;
      for (unsigned int k = 0; k < n * n; ++k)
        {
          std::array<double, 2> values{};
          shapes[k / n].value(gauss.point(k % n)[0], 1, values.data());
          squares[0].push_back(gauss.weight(k % n) * values[0] * values[0] * h);
          squares[1].push_back(gauss.weight(k % n) * values[1] * values[1] / h);
        }

      const unsigned int                  size = Utilities::pow(n, dim);
      AlignedVector<Batch>                local(size);
      AlignedVector<Batch>                in(size);
      AlignedVector<Batch>                out(size);
      FEEvaluation<dim, -1, 0, 1, Number> cell(data);
      for (unsigned int batch = 0; batch < data.n_cell_batches(); ++batch)
        {
          // Without a coefficient one cell serves all, since the mesh is
          // uniform.
          for (unsigned int d = 0;
               d < dim && (batch == 0 || !coefficients.empty());
               ++d)
            {
              for (unsigned int q = 0; q < size; ++q)
                in[q] = coefficients.empty() ?
                          Batch(1) :
                          coefficients[batch * size + q][d];
              // Each direction is contracted as the fastest, and comes out as
              // the slowest.
              for (unsigned int e = 0; e < dim; ++e, in.swap(out))
                for (unsigned int i = 0; i < n; ++i)
                  for (unsigned int line = 0; line < size / n; ++line)
                    out[i * size / n + line] =
                      std::inner_product(&in[line * n],
                                         &in[line * n] + n,
                                         &squares[e == d ? 1 : 0][i * n],
                                         Batch(0));
              for (unsigned int i = 0; i < size; ++i)
                local[i] = d == 0 ? in[i] : local[i] + in[i];
            }
          cell.reinit(batch);
          std::copy(local.begin(), local.end(), cell.begin_dof_values());
          cell.distribute_local_to_global(diagonal);
        }
      for (Number &entry : diagonal)
        entry = entry > 0 ? 1 / entry : 1;
      return result;
    }

    types::global_dof_index
    m() const
    {
      return data.get_vector_partitioner()->size();
    }

    /** PreconditionChebyshev names it, but has the diagonal already. */
    Number
    el(unsigned int, unsigned int) const
    {
      throw ExcNotImplemented();
    }

  private:
    using Batch = VectorizedArray<Number>;

    template <int fixed_degree>
    void
    apply(const MatrixFree<dim, Number> &,
          Field<Number>                               &dst,
          const Field<Number>                         &src,
          const std::pair<unsigned int, unsigned int> &range) const
    {
      FEEvaluation<dim, fixed_degree, fixed_degree + 1, 1, Number> cell(data);
      for (unsigned int batch = range.first; batch < range.second; ++batch)
        {
          cell.reinit(batch);
          cell.read_dof_values(src);
          cell.evaluate(EvaluationFlags::gradients);
          if (coefficients.empty())
            for (unsigned int q = 0; q < cell.static_n_q_points; ++q)
              cell.submit_gradient(cell.get_gradient(q), q);
          else
            for (unsigned int q = 0; q < cell.static_n_q_points; ++q)
              cell.submit_gradient(
                schur_product(coefficients[batch * cell.static_n_q_points + q],
                              cell.get_gradient(q)),
                q);
          cell.integrate(EvaluationFlags::gradients);
          cell.distribute_local_to_global(dst);
        }
    }

    unsigned int                         degree = 0;
    MatrixFree<dim, Number>              data;
    AlignedVector<Tensor<1, dim, Batch>> coefficients;
  };

  /**
   * To 1e-10, on `n_cells` cells in each direction. The error is measured if
   * there is an exact solution, with a weight if there is one.
   */
  template <int dim>
  Measurement
  solve(const unsigned int    degree,
        const unsigned int    n_cells,
        const Function<dim>  &right_hand_side,
        const Function<dim>  *exact,
        const Diffusion<dim> &diffusion,
        const Function<dim>  *weight)
  {
    using LevelMatrix = Laplacian<dim, float>;
    using Smoother    = PreconditionChebyshev<LevelMatrix, Field<float>>;
    using Transfer    = MGTransferMatrixFree<dim, float>;

    Timer        setup;
    unsigned int top = 0;
    while ((n_cells >> top) % 2 == 0)
      ++top;
    Triangulation<dim> mesh(
      Triangulation<dim>::limit_level_difference_at_vertices);
    GridGenerator::subdivided_hyper_cube(mesh, n_cells >> top);
    mesh.refine_global(top);
    DoFHandler<dim> dof_handler(mesh);
    dof_handler.distribute_dofs(FE_Q<dim>(degree));
    dof_handler.distribute_mg_dofs();
    AffineConstraints<double> constraints;
    DoFTools::make_zero_boundary_constraints(dof_handler, constraints);
    constraints.close();
    Laplacian<dim, double> matrix;
    matrix.reinit(dof_handler,
                  constraints,
                  numbers::invalid_unsigned_int,
                  diffusion);

    MGConstrainedDoFs boundary;
    boundary.initialize(dof_handler);
    boundary.make_zero_boundary_constraints(dof_handler, {0});
    MGLevelObject<LevelMatrix>                       matrices(0, top);
    MGLevelObject<typename Smoother::AdditionalData> smoothing(0, top);
    for (unsigned int level = 0; level <= top; ++level)
      {
        AffineConstraints<double> level_constraints;
        for (const auto i : boundary.get_boundary_indices(level))
          Wavelets::internal::add_constraint(level_constraints, i, {}, 0);
        level_constraints.close();
        matrices[level].reinit(dof_handler,
                               level_constraints,
                               level,
                               diffusion);
        // On the coarsest level, Chebyshev's iteration is the solver.
        auto &options           = smoothing[level];
        options.smoothing_range = level == 0 ? 1e-2 : 15;
        options.degree = level == 0 ? numbers::invalid_unsigned_int : 4;
        options.eig_cg_n_iterations = level == 0 ? 60 : 10;
        options.preconditioner      = matrices[level].inverse_diagonal();
      }
    Transfer transfer(boundary);
    transfer.build(dof_handler);
    mg::SmootherRelaxation<Smoother, Field<float>> smoother;
    smoother.initialize(matrices, smoothing);
    MGCoarseGridApplySmoother<Field<float>> coarse_solver(smoother);
    const mg::Matrix<Field<float>>          level_matrices(matrices);
    Multigrid<Field<float>>                 cycle(
      level_matrices, coarse_solver, transfer, smoother, smoother);
    const PreconditionMG<dim, Field<float>, Transfer> preconditioner(
      dof_handler, cycle, transfer);
    setup.stop();

    Field<double> rhs(dof_handler.n_dofs());
    Field<double> solution(rhs);
    VectorTools::create_right_hand_side(
      dof_handler, QGauss<dim>(degree + 1), right_hand_side, rhs, constraints);

    Timer         solving;
    SolverControl control(500, 1e-10 * rhs.l2_norm(), false, false);
    SolverCG<Field<double>>(control).solve(matrix,
                                           solution,
                                           rhs,
                                           preconditioner);
    solving.stop();

    Vector<double> errors(1);
    if (exact != nullptr)
      VectorTools::integrate_difference(dof_handler,
                                        solution,
                                        *exact,
                                        errors,
                                        QGauss<dim>(degree + 2),
                                        VectorTools::L2_norm,
                                        weight);
    return {dof_handler.n_dofs(),
            control.last_step(),
            setup.wall_time(),
            solving.wall_time(),
            errors.l2_norm()};
  }

// clang-tidy checks the template as written. Its instances, with deal.II's
// kernels, would take it more than a quarter of an hour.
#ifdef __clang_analyzer__
  extern template decltype(solve<2>) solve<2>;
  extern template decltype(solve<3>) solve<3>;
#endif
} // namespace MultigridPeer

#endif
