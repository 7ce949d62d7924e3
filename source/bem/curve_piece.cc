#include <dealii_wavelets/base/exceptions.h>

#include <optional>

#include "base/format.h"
#include "base/gauss_points.h"
#include "bem/curve_piece.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    constexpr unsigned int degree = 16;
    /** A function that needs shorter pieces is taken to jump. */
    constexpr double shortest_piece = 1e-11;

    /** cos(pi k / degree) */
    double
    chebyshev_node(const unsigned int k)
    {
      static const auto nodes = [] {
        std::array<double, 2UL * degree> result{};
        for (unsigned int i = 0; i < result.size(); ++i)
          result[i] =
            static_cast<double>(std::cos(std::acos(-1.L) * i / degree));
        return result;
      }();
      return nodes[k % nodes.size()];
    }

    Complex
    sample(const Curve::Parametrisation &parametrisation, const double t)
    {
      // A formula for t in [0, 1) need not make sense at 1.
      const Point<2> point =
        parametrisation(std::clamp(t, 0., std::nextafter(1., 0.)));
      AssertThrow(std::isfinite(point.norm_square()),
                  ExcInvalidInput("The curve is at ",
                                  describe(point),
                                  " for t = ",
                                  t,
                                  ". It must be finite for t from 0 to 1."));
      return to_complex(point);
    }

    template <typename Function>
    CurvePiece
    chebyshev_interpolant(const Function &point,
                          const double    begin,
                          const double    end)
    {
      const auto halved_at_ends = [](const unsigned int k) {
        return k % degree == 0 ? 0.5 : 1.;
      };
      CurvePiece    piece{begin, end, std::vector<Complex>(degree + 1)};
      auto         &coefficients = piece.coefficients;
      const Complex centre       = point((begin + end) / 2);
      for (unsigned int i = 0; i <= degree; ++i)
        {
          const Complex offset =
            point(begin + (end - begin) * (1 + chebyshev_node(i)) / 2) - centre;
          for (unsigned int k = 0; k <= degree; ++k)
            coefficients[k] += 2. / degree * halved_at_ends(i) *
                               halved_at_ends(k) * chebyshev_node(i * k) *
                               offset;
        }
      coefficients[0] += centre;
      return piece;
    }

    /** The interpolant, if its last coefficients are within the tolerance. */
    std::optional<CurvePiece>
    interpolate(const Curve::Parametrisation &parametrisation,
                const double                  begin,
                const double                  end,
                const double                  tolerance)
    {
      CurvePiece piece = chebyshev_interpolant(
        [&](const double t) { return sample(parametrisation, t); }, begin, end);
      auto &coefficients = piece.coefficients;

      const auto significant =
        std::find_if(coefficients.rbegin(),
                     coefficients.rend() - 2,
                     [&](const Complex c) { return modulus(c) > tolerance; });
      if (significant - coefficients.rbegin() < 3)
        return std::nullopt;
      if (significant == coefficients.rend() - 2)
        coefficients.resize(2);
      return piece;
    }

    std::optional<CurvePiece>
    longest_piece(const Curve::Parametrisation &parametrisation,
                  const double                  begin,
                  const double                  tolerance)
    {
      auto longest = interpolate(parametrisation, begin, 1, tolerance);
      for (double good = begin, bad = longest ? begin : 1; bad - good > 1e-15;)
        {
          const double end = (good + bad) / 2;
          auto piece = interpolate(parametrisation, begin, end, tolerance);
          (piece ? good : bad) = end;
          if (piece)
            longest = std::move(piece);
        }
      return longest;
    }
  } // namespace

  Complex
  CurvePiece::point(const double t) const
  {
    // Clenshaw's recurrence.
    const double x = 2 * (t - begin) / (end - begin) - 1;
    Complex      last;
    Complex      before;
    for (std::size_t k = coefficients.size() - 1; k > 0; --k)
      before = std::exchange(last, coefficients[k] - before + 2 * x * last);
    return coefficients[0] + (x * last - before);
  }

  Complex
  CurvePiece::derivative(const double t) const
  {
    // The same with T_k' = k U_(k-1).
    const double x = 2 * (t - begin) / (end - begin) - 1;
    Complex      last;
    Complex      before;
    for (unsigned int k = coefficients.size() - 1; k > 0; --k)
      before =
        std::exchange(last, 1. * k * coefficients[k] - before + 2 * x * last);
    return 2 / (end - begin) * last;
  }

  double
  CurvePiece::length() const
  {
    double sum = 0;
    for (const auto &[t, weight] :
         gauss_points(is_straight() ? 1 : 2 * degree, begin, end))
      sum += weight * modulus(derivative(t));
    return sum;
  }

  void
  CurvePiece::move_end(const Complex shift)
  {
    coefficients[0] += shift / 2.;
    coefficients[1] += shift / 2.;
  }

  CurvePiece
  CurvePiece::part(const double from,
                   const double to,
                   const double tolerance) const
  {
    const Complex first = point(from);
    const Complex last  = point(to);
    CurvePiece    result{from, to, {(first + last) / 2., (last - first) / 2.}};
    if (is_straight())
      return result;
    result =
      chebyshev_interpolant([&](const double t) { return point(t); }, from, to);
    while (!result.is_straight() &&
           modulus(result.coefficients.back()) <= tolerance)
      result.coefficients.pop_back();
    return result;
  }

  void
  CurvePiece::reverse()
  {
    begin = 1 - std::exchange(end, 1 - begin);
    for (std::size_t k = 1; k < coefficients.size(); k += 2)
      coefficients[k] = -coefficients[k];
  }

  std::vector<double>
  corners_of(const std::vector<CurvePiece> &pieces, const double share)
  {
    std::vector<double> corners;
    for (std::size_t i = 1; i < pieces.size(); ++i)
      if (const Complex before = pieces[i - 1].derivative(pieces[i].begin),
          after                = pieces[i].derivative(pieces[i].begin);
          modulus(after - before) > share * modulus(after))
        corners.push_back(pieces[i].begin);
    return corners;
  }

  std::vector<CurvePiece>
  fit_pieces(const Curve::Parametrisation &parametrisation)
  {
    // Both the coordinates and the parameter are rounded.
    double  largest  = 0;
    double  length   = 0;
    Complex previous = sample(parametrisation, 0);
    for (unsigned int i = 1; i <= 37; ++i)
      {
        const Complex point = sample(parametrisation, i / 37.);
        largest             = std::max(largest, modulus(point));
        length += modulus(point - std::exchange(previous, point));
      }
    const double rounding =
      std::numeric_limits<double>::epsilon() * (largest + length / 2);

    // The looser tolerances serve formulas with constants of a few digits.
    double reached = 0;
    for (const double tolerance :
         {rounding, 1e3 * rounding, 1e2 * rounding + 3e-8 * length})
      {
        std::vector<CurvePiece> pieces;
        for (reached = 0;
             reached < 1 - shortest_piece && pieces.size() < 10000;)
          {
            auto piece = longest_piece(parametrisation, reached, tolerance);
            if (!piece || piece->end - reached < shortest_piece)
              break;
            reached = pieces.emplace_back(std::move(*piece)).end;
          }
        if (reached >= 1 - shortest_piece)
          {
            pieces.back().end = 1;
            return pieces;
          }
      }
    AssertThrow(
      false,
      ExcInvalidInput("The curve is open or degenerate at t = ",
                      reached,
                      ", near ",
                      describe(parametrisation(reached)),
                      ": it jumps, or its speed is unbounded. It must "
                      "be continuous, and smooth between corners."));
    return {};
  }
} // namespace dealii::Wavelets::internal
