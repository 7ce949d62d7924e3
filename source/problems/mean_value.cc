#include "problems/mean_value.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  MeanValue<dim>::MeanValue(const DiscreteForm<dim>             &problem,
                            const std::vector<RigidMotion<dim>> &motions,
                            const double                         conductance)
    : communicator(problem.state->communicator)
  {
    const SystemVector mean = problem.interpolate(*problem.form.mean_value);
    for (const RigidMotion<dim> &motion : motions)
      {
        Mode mode{problem.interpolate({&motion, "A rigid motion"}),
                  problem.zero_vector(),
                  {},
                  0};
        problem.add_volume_load({{&motion, "A rigid motion"}},
                                mode.load.begin());
        for (const Mode &earlier : modes)
          {
            const double overlap = earlier.load * mode.function;
            mode.function.add(-overlap, earlier.function);
            mode.load.add(-overlap, earlier.load);
          }
        const double square = mode.load * mode.function;
        sigma               = modes.empty() ? conductance / square :
                                              std::min(sigma, conductance / square);
        mode.function /= std::sqrt(square);
        mode.load /= std::sqrt(square);
        mode.target = mode.load * mean;
        problem.system->condense((mode.condensed_load = mode.load).begin());
        modes.push_back(std::move(mode));
      }
  }

  template <int dim>
  MeanValue<dim>::MeanValue(const DiscreteForm<dim> &problem)
    // This is the energy that the preconditioners' Robin term gives constants.
    : sigma(numbers::PI * problem.open_boundary->coefficient)
    , communicator(problem.state->communicator)
    , exterior_load(problem.exterior->load().l1_norm())
  {
    const auto [weights, offset] = problem.exterior->constant_at_infinity();
    SystemVector load            = problem.zero_vector();
    problem.add_from_exterior(1, weights, load.begin());
    modes.push_back(
      {problem.interpolate({nullptr, "One", CheckedFunction<dim>::finite, 1.}),
       load,
       load,
       -offset});
  }

  template <int dim>
  void
  MeanValue<dim>::add_product(double *dst, const double *src) const
  {
    for (const Mode &mode : modes)
      {
        const std::size_t n = mode.load.locally_owned_size();
        const simd::Term  term{sigma * communicator.sum(
                                        simd::dot(mode.load.begin(), src, n)),
                              mode.condensed_load.begin()};
        simd::combine(dst, n, &term, 1, simd::Store::add);
      }
  }

  template <int dim>
  void
  MeanValue<dim>::add_residual(const SystemVector &solution,
                               SystemVector       &residual) const
  {
    for (const Mode &mode : modes)
      residual.add(sigma * (mode.target - mode.load * solution),
                   mode.condensed_load);
  }

  template <int dim>
  void
  MeanValue<dim>::finish(SystemVector             &solution,
                         const bool                was_asked_for,
                         const double              load_size,
                         std::vector<std::string> &notes) const
  {
    double imbalance = 0;
    for (const Mode &mode : modes)
      {
        const double mean   = mode.load * solution;
        const double excess = was_asked_for ? mean - mode.target : mean;
        if (std::abs(excess) > 1e-9 * std::abs(mean))
          imbalance += std::abs(sigma * excess) * mode.condensed_load.l1_norm();
        solution.add(mode.target - mean, mode.function);
      }
    if (exterior_load)
      {
        // The exterior's loads count little, so that they cannot hide sources.
        const double size = std::abs(load_size - *exterior_load);
        if (imbalance <= 1e-7 * load_size)
          return;
        const std::string finding =
          sentence("The sources and the net charge differ by ",
                   imbalance,
                   ", and nothing absorbs that");
        AssertThrow(
          imbalance <= 0.05 * size + 1e-3 * load_size,
          ExcInvalidInput(finding,
                          ". Give the sum of the sources as the net charge, or "
                          "add an obstacle with Dirichlet values."));
        return notes.push_back(finding + ". It was taken out on the boundary.");
      }
    AssertThrow(
      imbalance <= 0.05 * load_size,
      ExcInvalidInput(
        "There is no solution: only a mean value fixes it, but the loads in "
        "the domain and on its boundary do not cancel. They are out of balance "
        "by ",
        100 * imbalance / load_size,
        "% of their size. Make them cancel, or give Dirichlet values."));
    if (imbalance > 1e-7 * load_size)
      notes.push_back(sentence("Only a mean value fixes the solution, so the "
                               "loads must cancel. They are out of balance by ",
                               100 * imbalance / load_size,
                               "% of their size, which was taken out evenly."));
  }

  template class MeanValue<2>;
  template class MeanValue<3>;
} // namespace dealii::Wavelets::internal
