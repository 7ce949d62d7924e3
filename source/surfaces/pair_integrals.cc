// The inner integral over one triangle has a closed form. The outer one is
// adaptive, since fixed rules such as Sauter and Schwab's fail on needles.
//
// If the triangles share a vertex, the integrand is homogeneous about it, of
// some degree d. By Euler's theorem the integral is then 1 / (4 + d) times one
// over the boundary of the product of the triangles. Of that, only each
// triangle's opposite edge with the other triangle counts.

#include <boost/math/special_functions/legendre.hpp>

#include <numeric>

#include "base/gauss_points.h"
#include "surfaces/pair_integrals.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    constexpr unsigned int line_points = simd::whole_vectors;

    /** The fine rule is used for singularities beyond this many radii. */
    constexpr double fine_clearance = 1.6;

    /** A function at some points, and each of the four integrands at them. */
    using Samples     = std::array<double, line_points>;
    using PairSamples = std::array<Samples, 4>;

    /** The integrals over one triangle, for points on the other. */
    template <unsigned int n_values>
    class InnerIntegral
    {
    public:
      InnerIntegral(const Triangle &test,
                    const Triangle &trial,
                    const bool      is_over_trial)
        : inner(is_over_trial ? trial : test)
        , outer(is_over_trial ? test : trial)
        , is_over_trial(is_over_trial)
      {
        for (unsigned int k = 0; k < 3; ++k)
          {
            corners[k] = inner.local(outer.corners[k]);
            if (n_values > 1 && is_over_trial)
              slopes[k] = inner.slope(k);
            else if (n_values > 1)
              normal[k] = inner.axes[k] * outer.normal();
          }
      }

      PairSamples
      operator()(const std::array<Barycentric, line_points> &points) const
      {
        simd::TrianglePotentials
          at; // NOLINT(cppcoreguidelines-pro-type-member-init)
        for (unsigned int d = 0; d < 3; ++d)
          for (unsigned int q = 0; q < line_points; ++q)
            at.points[d][q] = points[q][0] * corners[0][d] +
                              points[q][1] * corners[1][d] +
                              points[q][2] * corners[2][d];
        simd::triangle_potentials(inner.plane, line_points, at);
        PairSamples values{{at.potential}};
        const auto &[u, v, h]                 = at.points;
        const auto &[along_u, along_v, angle] = at.field;
        for (unsigned int k = 0; k + 1 < n_values; ++k)
          if (is_over_trial)
            for (unsigned int q = 0; q < line_points; ++q)
              values[k + 1][q] =
                (k == 0 ? angle[q] : 0) +
                slopes[k][0] * (u[q] * angle[q] - h[q] * along_u[q]) +
                slopes[k][1] * (v[q] * angle[q] - h[q] * along_v[q]);
          else
            for (unsigned int q = 0; q < line_points; ++q)
              values[k + 1][q] =
                -points[q][k] * (normal[0] * along_u[q] +
                                 normal[1] * along_v[q] + normal[2] * angle[q]);
        return values;
      }

      const Triangle &inner;
      const Triangle &outer;

    private:
      bool is_over_trial;
      /** The outer triangle's corners and normal, in the inner one's frame. */
      std::array<Point<3>, 3>     corners;
      Tensor<1, 3>                normal;
      std::array<Tensor<1, 2>, 3> slopes;
    };

    /** Gauss's rule on the unit interval, which also estimates its error. */
    struct LineRuleWithModes
    {
      LineRuleWithModes()
      {
        const auto rule = gauss_points(line_points, 0, 1);
        for (unsigned int q = 0; q < line_points; ++q)
          {
            points[q] = rule[q].position;
            for (int m = 0; m < 5; ++m)
              {
                const int degree = m == 0 ? 0 : m + 3;
                modes[m][q] =
                  (2 * degree + 1) * rule[q].weight *
                  boost::math::legendre_p(degree, 2 * points[q] - 1);
              }
          }
      }

      Samples points{};
      /** The weights for Legendre's coefficients of the degrees 0 and 4 to 7.
       */
      std::array<Samples, 5> modes{};
    };

    /** An error is allowed if it is below `relative` times V's integral. */
    struct PairTolerance
    {
      double relative;
      /** The length by which K's integrals are multiplied for that. */
      double length;
    };

    /** Integrate `sample(points)` over an interval by bisection. */
    template <unsigned int n_values, typename Function>
    PairIntegrals
    integrate_line(const Function      &sample,
                   const PairTolerance &tolerance,
                   const double         begin   = 0,
                   const double         width   = 1,
                   double               allowed = 0)
    {
      static const LineRuleWithModes rule;
      Samples                        points{};
      for (unsigned int q = 0; q < line_points; ++q)
        points[q] = begin + width * rule.points[q];
      const PairSamples values = sample(points);

      PairIntegrals sums{};
      double        error = 0;
      for (unsigned int v = 0; v < n_values; ++v)
        {
          std::array<double, 5> modes{};
          for (unsigned int m = 0; m < modes.size(); ++m)
            modes[m] = width * std::inner_product(values[v].begin(),
                                                  values[v].end(),
                                                  rule.modes[m].begin(),
                                                  0.);
          sums[v] = modes[0];
          // The error is a mode that is much higher still, so extrapolate.
          const double high = std::abs(modes[3]) + std::abs(modes[4]);
          const double decay =
            high /
            (std::max(high, std::abs(modes[1]) + std::abs(modes[2])) + 1e-300);
          error += (v == 0 ? 1 : tolerance.length) * high * decay * decay;
        }
      if (allowed == 0)
        allowed = tolerance.relative * sums[0];
      if (error <= allowed || width < 1e-6)
        return sums;
      sums =
        integrate_line<n_values>(sample, tolerance, begin, width / 2, allowed);
      const PairIntegrals rest = integrate_line<n_values>(
        sample, tolerance, begin + width / 2, width / 2, allowed);
      for (unsigned int v = 0; v < n_values; ++v)
        sums[v] += rest[v];
      return sums;
    }

    /**
     * The mean over the outer triangle's edge between two corners. If the first
     * is a corner of the inner one too, the points crowd towards it.
     */
    template <unsigned int n_values>
    PairIntegrals
    mean_on_edge(const InnerIntegral<n_values> &integrand,
                 const unsigned int             from,
                 const unsigned int             to,
                 const bool                     is_singular,
                 const PairTolerance           &tolerance)
    {
      return integrate_line<n_values>(
        [&](const Samples &s) {
          std::array<Barycentric, line_points> points{};
          for (unsigned int q = 0; q < line_points; ++q)
            {
              points[q][to]   = is_singular ? s[q] * s[q] * s[q] : s[q];
              points[q][from] = 1 - points[q][to];
            }
          PairSamples values = integrand(points);
          for (unsigned int v = 0; v < n_values && is_singular; ++v)
            for (unsigned int q = 0; q < line_points; ++q)
              values[v][q] *= 3 * s[q] * s[q];
          return values;
        },
        tolerance);
    }

    /** The mean over the outer triangle, which does not touch the inner one. */
    template <unsigned int n_values>
    PairIntegrals
    mean_on_triangle(const InnerIntegral<n_values> &integrand,
                     const PairTolerance           &tolerance)
    {
      const Triangle                      &inner = integrand.inner;
      const Triangle                      &outer = integrand.outer;
      std::array<Barycentric, line_points> points{};
      // Beside a narrow cell, neighbouring entries must agree to more digits.
      if (const double needed =
            (tolerance.relative < 1e-5 ? 3 : fine_clearance) * outer.radius;
          outer.centre.distance(inner.centre) > inner.radius + needed ||
          outer.centre.distance(inner.closest_point(outer.centre)) > needed)
        {
          const TriangleRule &rule = triangle_rule(true);
          for (unsigned int q = 0; q < line_points; ++q)
            points[q] = rule[q % rule.size()].first;
          const PairSamples values = integrand(points);
          PairIntegrals     sums{};
          for (unsigned int v = 0; v < n_values; ++v)
            for (unsigned int q = 0; q < rule.size(); ++q)
              sums[v] += rule[q].second * values[v][q];
          return sums;
        }

      // Rays go from the sharpest corner to the shortest edge.
      const auto        &lengths = outer.plane.lengths;
      const unsigned int k =
        std::min_element(lengths.begin(), lengths.end()) - lengths.begin();
      const auto along_ray = [&](const double t) {
        return integrate_line<n_values>(
          [&](const Samples &s) {
            for (unsigned int q = 0; q < line_points; ++q)
              {
                points[q][k]           = s[q] * (1 - t);
                points[q][(k + 1) % 3] = s[q] * t;
                points[q][(k + 2) % 3] = 1 - s[q];
              }
            PairSamples values = integrand(points);
            for (unsigned int v = 0; v < n_values; ++v)
              for (unsigned int q = 0; q < line_points; ++q)
                values[v][q] *= 2 * s[q];
            return values;
          },
          tolerance);
      };
      return integrate_line<n_values>(
        [&](const Samples &t) {
          PairSamples values{};
          for (unsigned int q = 0; q < line_points; ++q)
            {
              const PairIntegrals ray = along_ray(t[q]);
              for (unsigned int v = 0; v < n_values; ++v)
                values[v][q] = ray[v];
            }
          return values;
        },
        tolerance);
    }

    /** The integral of 1 / r by the fine rule on both triangles. */
    double
    product_integral(const Triangle &test, const Triangle &trial)
    {
      // The shape functions and the weights, which are padded with zeros.
      static const TriangleRule &rule   = triangle_rule(true);
      static const PairSamples   padded = [] {
        PairSamples result{};
        for (unsigned int q = 0; q < rule.size(); ++q)
          for (unsigned int k = 0; k < 4; ++k)
            result[k][q] = k < 3 ? rule[q].first[k] : rule[q].second;
        return result;
      }();
      const Samples &weights = padded[3];
      // NOLINTBEGIN(cppcoreguidelines-pro-type-member-init)
      std::array<Samples, 3>                                     x, y;
      std::array<double, std::size_t(line_points) * line_points> values;
      // NOLINTEND(cppcoreguidelines-pro-type-member-init)
      const auto place = [](const Triangle         &cell,
                            std::array<Samples, 3> &points) {
        const Point<3>     a = cell.corners[0];
        const Tensor<1, 3> b = cell.corners[1] - a;
        const Tensor<1, 3> c = cell.corners[2] - a;
        for (unsigned int d = 0; d < 3; ++d)
          for (unsigned int q = 0; q < line_points; ++q)
            points[d][q] = a[d] + padded[1][q] * b[d] + padded[2][q] * c[d];
        return simd::Coordinates{
          {points[0].data(), points[1].data(), points[2].data()}};
      };
      simd::chord_products(values.data(),
                           place(test, x),
                           rule.size(),
                           place(trial, y),
                           line_points,
                           {});
      simd::inverse_powers(values.data(),
                           rule.size() * line_points,
                           1,
                           test.area * trial.area);
      Samples sums{};
      for (std::size_t p = 0; p < rule.size(); ++p)
        for (unsigned int q = 0; q < line_points; ++q)
          sums[q] += weights[p] * values[p * line_points + q];
      return std::inner_product(sums.begin(), sums.end(), weights.begin(), 0.);
    }

    /** The integral of 1 / r over a triangle and itself. */
    double
    self_integral(const Triangle &triangle)
    {
      // The term of an edge is log(perimeter / (perimeter - 2 length)) /
      // length. Heron's formula gives the longest edge's difference without
      // cancellation.
      std::array<double, 3> l = triangle.plane.lengths;
      std::sort(l.begin(), l.end());
      const double          perimeter = l[0] + l[1] + l[2];
      const double          square    = 4 * triangle.area * triangle.area;
      std::array<double, 3> rest      = {
             {l[2] - l[0] + l[1], l[2] - l[1] + l[0], 0}};
      rest[2]    = 4 * square / (perimeter * rest[0] * rest[1]);
      double sum = 0;
      for (unsigned int k = 0; k < 3; ++k)
        sum += std::log1p(2 * l[k] / rest[k]) / l[k];
      return square / 3 * sum;
    }

    template <unsigned int n_values>
    PairIntegrals
    integrals_of_pair(const Triangle &test, const Triangle &trial)
    {
      // The shared corners, as each triangle numbers them.
      std::array<std::array<unsigned int, 3>, 2> shared{};
      unsigned int                               n_shared = 0;
      for (unsigned int i = 0; i < 3; ++i)
        for (unsigned int k = 0; k < 3; ++k)
          if (test.vertices[i] == trial.vertices[k])
            {
              shared[0][n_shared]   = i;
              shared[1][n_shared++] = k;
            }
      if (n_shared == 3)
        return {{self_integral(test), 0, 0, 0}};

      const double narrowness =
        std::min(test.width() / test.radius, trial.width() / trial.radius);
      // At this distance, the rule is as good as it is on the outer triangle.
      if (const double reach =
            (1 + fine_clearance) * std::max(test.radius, trial.radius);
          n_values == 1 && narrowness > 0.1 &&
          test.centre.distance_square(trial.centre) > reach * reach)
        return {{product_integral(test, trial), 0, 0, 0}};

      const PairTolerance tolerance{1e-4 * std::clamp(narrowness, 1e-3, 1.),
                                    std::min(test.radius, trial.radius)};
      PairIntegrals       sums{};
      const auto add = [&](const double factor, const PairIntegrals &means) {
        for (unsigned int v = 0; v < n_values; ++v)
          sums[v] += factor * means[v];
      };
      if (n_shared == 0)
        {
          const InnerIntegral<n_values> integrand(
            test,
            trial,
            std::pair(test.radius, test.vertices) <
              std::pair(trial.radius, trial.vertices));
          add(integrand.outer.area, mean_on_triangle(integrand, tolerance));
          return sums;
        }

      for (const unsigned int side : {0, 1})
        {
          const InnerIntegral<n_values> integrand(test, trial, side == 0);
          const unsigned int            from =
            n_shared == 2 ? shared[side][1] : (shared[side][0] + 1) % 3;
          add(2 * integrand.outer.area / 3,
              mean_on_edge(integrand,
                           from,
                           3 - from - shared[side][0],
                           n_shared == 2,
                           tolerance));
        }
      // V has d = -1, and so has K with the shape functions that vanish at the
      // vertex. With their sum, which is one, K has d = -2.
      sums[1 + shared[1][0]] += (sums[1] + sums[2] + sums[3]) / 2;
      return sums;
    }
  } // namespace

  PairIntegrals
  integrate_pair(const Triangle &test,
                 const Triangle &trial,
                 const bool      with_dipoles)
  {
    PairIntegrals sums = with_dipoles ? integrals_of_pair<4>(test, trial) :
                                        integrals_of_pair<1>(test, trial);
    for (double &sum : sums)
      sum *= 1 / (4 * numbers::PI);
    return sums;
  }
} // namespace dealii::Wavelets::internal
