#include <cmath>

#include "basis/knots.h"

namespace dealii::Wavelets::internal
{
  Knots::Knots(const unsigned int n_cells, const Grading &grading)
    : n_cells(n_cells)
    , grading(grading)
  {
    // Knot i is the integral of a density up to i / n_cells, so that halving
    // the cells keeps all knots. The logarithm of the density is a tent: it
    // rises from -log(grading[0]) to zero, and falls to -log(grading[1]).
    // Archives depend on this formula.
    const double slope = std::log(grading[0]) + std::log(grading[1]);
    if (slope < 1e-12)
      return;
    const double peak     = std::log(grading[0]) / slope;
    const auto   integral = [&](const double t) {
      return std::expm1(slope * std::min(t, peak)) / grading[0] -
             std::expm1(-slope * std::max(t - peak, 0.));
    };
    std::vector<double> knots(n_cells + 1);
    for (unsigned int i = 0; i <= n_cells; ++i)
      knots[i] = n_cells * (integral(1. * i / n_cells) / integral(1));
    graded = std::make_shared<const std::vector<double>>(std::move(knots));
  }
} // namespace dealii::Wavelets::internal
