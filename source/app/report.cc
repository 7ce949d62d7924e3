#include <dealii_wavelets/io/report.h>

#include <deal.II/lac/la_parallel_block_vector.h>

#include "app/coupled_report.h"

namespace dealii::Wavelets
{
  using namespace internal;

  Report::Report(Program &program, std::ostream &out)
    : writer(std::make_unique<ReportWriter>(program, out))
  {}

  Report::~Report() = default;

  template <int dim>
  void
  Report::check(const MortarCoupling<dim> &coupling) const
  {
    check_output(*writer, coupling);
  }

  void
  Report::check(const ExteriorCoupling<2> &coupling) const
  {
    check_output(*writer, coupling);
  }

  template <int dim, typename VectorType>
  void
  Report::add_cycle(const MortarCoupling<dim> &coupling,
                    const Result<VectorType>  &result,
                    const Function<dim>       *exact_solution)
  {
    end_coupled_cycle(
      *writer,
      writer->begin_cycle(CouplingState<dim>::of(coupling)->n_active_dofs(),
                          result.statistics),
      CoupledFunction<dim>(coupling, result.coefficients),
      coupling.get_interfaces(),
      exact_solution);
  }

  template <typename VectorType>
  void
  Report::add_cycle(const ExteriorCoupling<2>        &coupling,
                    const ExteriorResult<VectorType> &result,
                    const Function<2>                *exact_solution)
  {
    end_cycle_with_exterior(*writer,
                            writer->begin_cycle(coupling.m(),
                                                result.statistics),
                            coupling,
                            result.inside,
                            result.outside,
                            exact_solution);
  }

  void
  Report::draw_wavelet_coefficients(const Space<2>       &space,
                                    const Vector<double> &coefficients) const
  {
    writer->write("coefficients.svg", [&](std::ostream &stream) {
      internal::draw_wavelet_coefficients(space, coefficients, stream);
    });
  }

  template void
  Report::check(const MortarCoupling<2> &) const;
  template void
  Report::check(const MortarCoupling<3> &) const;

  // NOLINTBEGIN(bugprone-macro-parentheses)
#define INSTANTIATE(VectorType)                                       \
  template void Report::add_cycle(const MortarCoupling<2> &,          \
                                  const Result<VectorType> &,         \
                                  const Function<2> *);               \
  template void Report::add_cycle(const MortarCoupling<3> &,          \
                                  const Result<VectorType> &,         \
                                  const Function<3> *);               \
  template void Report::add_cycle(const ExteriorCoupling<2> &,        \
                                  const ExteriorResult<VectorType> &, \
                                  const Function<2> *)
  // NOLINTEND(bugprone-macro-parentheses)
  INSTANTIATE(Vector<double>);
  INSTANTIATE(DistributedVector);
#undef INSTANTIATE
} // namespace dealii::Wavelets
