#ifndef dealii_wavelets_tests_performance_matrix_free_operator_h
#define dealii_wavelets_tests_performance_matrix_free_operator_h

// The operator of a MatrixFreePeer::Problem.
//
// Debian builds deal.II without SIMD. CMakeLists.txt therefore widens the
// vectors in a copy of config.h, and the matrix-free templates are instantiated
// here and in simd_factories.cpp.

#include <dealii_wavelets/base/compatibility.h>

#include <deal.II/lac/diagonal_matrix.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/matrix_free/dof_info.templates.h>
#include <deal.II/matrix_free/evaluation_template_factory_hanging_nodes.templates.h>
#include <deal.II/matrix_free/fe_evaluation.h>
#include <deal.II/matrix_free/mapping_info.templates.h>
#include <deal.II/matrix_free/mapping_info_storage.templates.h>
#include <deal.II/matrix_free/matrix_free.templates.h>
#include <deal.II/matrix_free/shape_info.templates.h>

#include <optional>

#include "matrix_free_peer.h"

namespace MatrixFreePeer
{
  template <typename Number>
  using Field = LinearAlgebra::distributed::Vector<Number>;

  /** Call `f` with the degree as a std::integral_constant. */
  template <int lowest = 2, typename Function>
  void
  with_fixed_degree(const unsigned int degree, const Function &f)
  {
    if (degree == lowest)
      f(std::integral_constant<int, lowest>());
    else if constexpr (lowest < 8)
      with_fixed_degree<lowest + 1>(degree, f);
  }

  /** Call `f(q, lane, point)` for the quadrature points of a batch of cells. */
  template <typename Cells, typename Function>
  void
  for_each_point(Cells &cells, const unsigned int batch, const Function &f)
  {
    cells.reinit(batch);
    const unsigned int n_cells =
      cells.get_matrix_free().n_active_entries_per_cell_batch(batch);
    for (unsigned int q = 0; q < cells.n_q_points; ++q)
      for (unsigned int lane = 0; lane < n_cells; ++lane)
        {
          Point<Cells::dimension> point;
          for (unsigned int d = 0; d < Cells::dimension; ++d)
            point[d] = cells.quadrature_point(q)[d][lane];
          f(q, lane, point);
        }
  }

  /** FEEvaluation leaves out the index of a single component. */
  template <int n_components, typename Value>
  auto &
  component(Value &value, [[maybe_unused]] const unsigned int c)
  {
    if constexpr (n_components == 1)
      return value;
    else
      return value[c];
  }

  /**
   * MatrixFreeOperators::LaplaceOperator would spend most of the time on its
   * diagonal at a high degree.
   */
  template <int dim, int n_components, typename Number>
  class Operator : public Wavelets::internal::Observable
  {
  public:
    using value_type = Number;
    using Batch      = VectorizedArray<Number>;
    using Cells      = FEEvaluation<dim, -1, 0, n_components, Number>;
    using Gradient   = Tensor<n_components == 1 ? 1 : 2, dim, Batch>;

    void
    reinit(const Problem<dim, n_components> &problem,
           const Mapping<dim>               &mapping,
           const DoFHandler<dim>            &dof_handler,
           const AffineConstraints<double>  &constraints,
           const unsigned int level = numbers::invalid_unsigned_int)
    {
      degree        = dof_handler.get_fe().degree;
      lambda        = problem.lambda;
      using Options = typename MatrixFree<dim, Number>::AdditionalData;
      Options options(Options::none);
      options.mg_level = level;
      if (problem.diffusion || level == numbers::invalid_unsigned_int)
        options.mapping_update_flags |= update_quadrature_points;
      data.reinit(
        mapping, dof_handler, constraints, QGauss<1>(degree + 1), options);
      if (!problem.diffusion)
        return;
      Cells cells(data);
      coefficients.resize(data.n_cell_batches() * cells.n_q_points);
      for (unsigned int batch = 0; batch < data.n_cell_batches(); ++batch)
        for_each_point(cells, batch, [&](auto q, auto lane, const auto &point) {
          for (unsigned int d = 0; d < dim; ++d)
            coefficients[batch * cells.n_q_points + q][d][lane] =
              problem.diffusion(point, d);
        });
    }

    Gradient
    flux(const Gradient &gradient, const unsigned int point) const
    {
      if constexpr (n_components == 1)
        return coefficients.empty() ?
                 gradient :
                 schur_product(coefficients[point], gradient);
      else
        {
          Gradient stress = gradient + transpose(gradient);
          for (unsigned int d = 0; d < dim; ++d)
            stress[d][d] += lambda * trace(gradient);
          return stress;
        }
    }

    void
    vmult(Field<Number> &dst, const Field<Number> &src) const
    {
      with_fixed_degree(degree, [&](const auto fixed) {
        data.cell_loop(&Operator::apply<fixed.value>, this, dst, src, true);
      });
      for (const unsigned int i : data.get_constrained_dofs())
        dst.local_element(i) = src.local_element(i);
    }

    void
    Tvmult(Field<Number> &dst, const Field<Number> &src) const
    {
      vmult(dst, src);
    }

    /**
     * By sum factorisation with the squares of the shape functions. Products of
     * two different derivatives nearly vanish there, and are left out.
     */
    auto
    inverse_diagonal() const
    {
      auto           result = std::make_shared<DiagonalMatrix<Field<Number>>>();
      Field<Number> &diagonal = result->get_vector();
      data.initialize_dof_vector(diagonal);
      const unsigned int n      = degree + 1;
      const auto         shapes = Polynomials::generate_complete_Lagrange_basis(
        QGaussLobatto<1>(n).get_points());
      const QGauss<1>                    gauss(n);
      std::array<std::vector<Number>, 2> squares;
      for (unsigned int k = 0; k < n * n; ++k)
        {
          std::array<double, 2> values{};
          shapes[k / n].value(gauss.point(k % n)[0], 1, values.data());
          squares[0].push_back(values[0] * values[0]);
          squares[1].push_back(values[1] * values[1]);
        }

      Cells                cells(data);
      const unsigned int   size = cells.n_q_points;
      AlignedVector<Batch> local(n_components * size);
      AlignedVector<Batch> in(size);
      AlignedVector<Batch> out(size);
      const auto           add_term = [&](const unsigned int batch,
                                const unsigned int c,
                                const unsigned int d) {
        for (unsigned int q = 0; q < size; ++q)
          {
            Gradient gradient;
            component<n_components>(gradient, c) =
              transpose(cells.inverse_jacobian(q))[d];
            in[q] = cells.JxW(q) *
                    scalar_product(flux(gradient, batch * size + q), gradient);
          }
        // Each direction is contracted as the fastest, and comes out as the
        // slowest.
        for (unsigned int e = 0; e < dim; ++e, in.swap(out))
          for (unsigned int i = 0; i < n; ++i)
            for (unsigned int line = 0; line < size / n; ++line)
              out[i * size / n + line] =
                std::inner_product(&in[line * n],
                                   &in[line * n] + n,
                                   &squares[e == d ? 1 : 0][i * n],
                                   Batch(0));
        for (unsigned int i = 0; i < size; ++i)
          local[c * size + i] = d == 0 ? in[i] : local[c * size + i] + in[i];
      };
      std::optional<unsigned int> shape;
      for (unsigned int batch = 0; batch < data.n_cell_batches(); ++batch)
        {
          // Equal cells without a coefficient have equal diagonals.
          cells.reinit(batch);
          if (!coefficients.empty() ||
              shape != cells.get_mapping_data_index_offset())
            for (unsigned int k = 0; k < n_components * dim; ++k)
              add_term(batch, k / dim, k % dim);
          shape = cells.get_mapping_data_index_offset();
          std::copy(local.begin(), local.end(), cells.begin_dof_values());
          cells.distribute_local_to_global(diagonal);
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

    MatrixFree<dim, Number> data;

  private:
    template <int p>
    void
    apply(const MatrixFree<dim, Number> &,
          Field<Number>                               &dst,
          const Field<Number>                         &src,
          const std::pair<unsigned int, unsigned int> &range) const
    {
      FEEvaluation<dim, p, p + 1, n_components, Number> cells(data);
      for (unsigned int batch = range.first; batch < range.second; ++batch)
        {
          cells.reinit(batch);
          cells.read_dof_values(src);
          cells.evaluate(EvaluationFlags::gradients);
          for (unsigned int q = 0; q < cells.static_n_q_points; ++q)
            cells.submit_gradient(flux(cells.get_gradient(q),
                                       batch * cells.static_n_q_points + q),
                                  q);
          cells.integrate(EvaluationFlags::gradients);
          cells.distribute_local_to_global(dst);
        }
    }

    unsigned int                         degree = 0;
    Number                               lambda = 0;
    AlignedVector<Tensor<1, dim, Batch>> coefficients;
  };
} // namespace MatrixFreePeer

#endif
