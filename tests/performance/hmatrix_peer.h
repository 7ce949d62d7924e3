#ifndef dealii_wavelets_tests_performance_hmatrix_peer_h
#define dealii_wavelets_tests_performance_hmatrix_peer_h

// The Galerkin system of the exterior Dirichlet problem with hmat-oss.
//
// Its entries are made as cheap as they can be. Each costs one logarithm:
// the midpoint rule with its h^2 correction, and tabulated integrals
// of log|s - t| near the diagonal. K is smooth on a smooth curve, so it is
// applied by the trapezoidal rule on 128 points and interpolated, in no time.
// V is assembled as one triangle, by adaptive cross approximation, and
// factorised.

#include <dealii_wavelets/bem/exterior_solution.h>

#include "hmatrix.h"
#include "measurement.h"

class HMatrixPeer
{
public:
  /** The curve must be smooth, and small enough for a positive V. */
  explicit HMatrixPeer(const dealii::Wavelets::BoundarySpace &space)
    : space(space)
    , curve(space.get_curves()[0])
    , n(space.n_dofs())
  {}

  /** Fills in the flux. The error is left to the caller. */
  Measurement
  solve(const dealii::Vector<double> &trace,
        const HMatrixOptions         &options,
        dealii::Vector<double>       &flux)
  {
    dealii::Timer timer;
    tabulate();
    HMatrix<double>     matrix(midpoints, options, [this](auto &assembly) {
      assembly.user_context = this;
      assembly.simple_compute =
        [](void *self, const int i, const int k, void *entry) {
          *static_cast<double *>(entry) =
            static_cast<const HMatrixPeer *>(self)->entry(i, k);
        };
    });
    std::vector<double> sides = right_hand_sides(trace);
    const double        setup = timer.wall_time();

    matrix.solve(sides, 2);

    // The value at infinity makes the flux sum to zero.
    const double at_infinity =
      -std::accumulate(sides.begin(), sides.begin() + n, 0.) /
      std::accumulate(sides.begin() + n, sides.end(), 0.);
    flux.reinit(n);
    for (unsigned int i = 0; i < n; ++i)
      flux[i] = sides[i] + at_infinity * sides[n + i];
    return {n, 0, setup, timer.wall_time() - setup, 0};
  }

private:
  void
  tabulate()
  {
    midpoints.resize(n);
    corrections.resize(n);
    log_speeds.resize(n);
    for (unsigned int i = 0; i < n; ++i)
      {
        midpoints[i]  = curve.point((i + 0.5) / n);
        log_speeds[i] = std::log(curve.derivative((i + 0.5) / n).norm() / n);
      }

    // The mean of log|x - y| over two unit cells, less its midpoint value.
    const auto correction = [](const double d) {
      const auto G = [](const long double x) {
        return x == 0 ? 0 : x * x * (std::log(x) / 2 - 0.75L);
      };
      return d < 50 ?
               static_cast<double>(G(d + 1) - 2 * G(d) + G(d - 1) -
                                   std::log(1.L * d)) :
               -(1 / 12. + (1 / 60. + 1 / (168 * d * d)) / (d * d)) / (d * d);
    };
    corrections[0] = -1.5;
    for (unsigned int d = 1; d < n; ++d)
      corrections[d] = correction(d) + correction(n - d);
  }

  /** That of V, times n^2. */
  double
  entry(const int i, const int k) const
  {
    const double logarithm =
      i == k ? log_speeds[i] :
               std::log(midpoints[i].distance_square(midpoints[k])) / 2;
    return -(logarithm + corrections[std::abs(i - k)]) /
           (2 * dealii::numbers::PI);
  }

  /** (K - 1/2) u, and the constant, in the scaling of entry(). */
  std::vector<double>
  right_hand_sides(const dealii::Vector<double> &trace) const
  {
    using namespace dealii;
    constexpr unsigned int m       = 128;
    constexpr unsigned int n_modes = 40;
    const double           mean    = trace.mean_value();

    // At the points between the nodes, where the kernel is no 0 / 0.
    std::vector<std::complex<double>> modes(n_modes);
    for (unsigned int i = 0; i < m; ++i)
      {
        const Point<2> x     = curve.point((i + 0.5) / m);
        double         value = 0;
        for (unsigned int k = 0; k < m; ++k)
          {
            const Tensor<1, 2> chord = x - curve.point(1. * k / m);
            value += chord * cross_product_2d(curve.derivative(1. * k / m)) /
                     chord.norm_square() * (trace[k * (n / m)] - mean) /
                     (2 * numbers::PI * m);
          }
        for (unsigned int l = 0; l < n_modes; ++l)
          modes[l] += std::polar((l == 0 ? 1. : 2.) / m,
                                 -2 * numbers::PI * l * (i + 0.5) / m) *
                      value;
      }

    std::vector<double> sides(2UL * n, 1.);
    for (unsigned int i = 0; i < n; ++i)
      {
        const auto turn = std::polar(1., 2 * numbers::PI * (i + 0.5) / n);
        std::complex<double> sum;
        for (unsigned int l = n_modes; l-- > 0;)
          sum = sum * turn + modes[l];
        sides[i] =
          n * (sum.real() - (trace[i] + trace[(i + 1) % n] - 2 * mean) / 4);
      }
    return sides;
  }

  const dealii::Wavelets::BoundarySpace &space;
  const dealii::Wavelets::Curve         &curve;
  unsigned int                           n;
  std::vector<dealii::Point<2>>          midpoints;
  std::vector<double>                    log_speeds;
  std::vector<double>                    corrections;
};

#endif
