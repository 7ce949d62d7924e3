#include <dealii_wavelets/base/exceptions.h>

#include <deal.II/grid/manifold.h>

#include "bem/curve_shape.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    /** Make one piece of two straight ones, if they lie on a line. */
    bool
    merge(CurvePiece &first, const CurvePiece &second, const double tolerance)
    {
      const Complex begin = first.point(first.begin);
      const Complex joint = first.point(first.end);
      const Complex end   = second.point(second.end);
      const double  share =
        (first.end - first.begin) / (second.end - first.begin);
      if (!first.is_straight() || !second.is_straight() ||
          modulus(begin + share * (end - begin) - joint) > tolerance)
        return false;
      first.move_end(end - joint);
      first.end = second.end;
      return true;
    }

    std::vector<CurvePiece>
    join(const std::vector<Curve::Parametrisation> &parts)
    {
      AssertThrow(!parts.empty(),
                  ExcInvalidInput("A curve is empty. Give it at least one "
                                  "part, or three vertices."));
      std::vector<std::vector<CurvePiece>> fits;
      std::vector<double>                  starts = {0.};
      for (const auto &part : parts)
        {
          starts.push_back(starts.back());
          for (const CurvePiece &piece : fits.emplace_back(fit_pieces(part)))
            starts.back() += piece.length();
        }

      // A vertex may be repeated.
      const double            length = starts.back();
      std::vector<CurvePiece> pieces;
      for (std::size_t p = 0; p < parts.size(); ++p)
        if (const double own = starts[p + 1] - starts[p]; own > 1e-9 * length)
          for (CurvePiece &piece : fits[p])
            {
              piece.begin = pieces.empty() ? 0 : pieces.back().end;
              piece.end   = (starts[p] + piece.end * own) / length;
              if (pieces.empty() ||
                  !merge(pieces.back(), piece, 1e-12 * length))
                pieces.push_back(std::move(piece));
            }
      if (pieces.empty())
        return fits[0];
      pieces.back().end = 1;
      return pieces;
    }

    template <typename Function>
    Curve
    through(const std::vector<Point<2>> &vertices, const Function &between)
    {
      std::vector<Curve::Parametrisation> parts;
      for (std::size_t i = 0; i < vertices.size(); ++i)
        parts.emplace_back([&, i](const double t) {
          return between(vertices[i], vertices[(i + 1) % vertices.size()], t);
        });
      return Curve(parts);
    }
  } // namespace

  Curve::Curve(std::shared_ptr<const CurveShape> shape)
    : shape(std::move(shape))
  {}

  Curve::Curve(const Parametrisation &parametrisation)
    : shape(std::make_shared<CurveShape>(fit_pieces(parametrisation)))
  {}

  Curve::Curve(const std::vector<Parametrisation> &parts)
    : shape(std::make_shared<CurveShape>(join(parts)))
  {}

  Curve
  Curve::polygon(const std::vector<Point<2>> &vertices)
  {
    return through(vertices,
                   [](const Point<2> &a, const Point<2> &b, const double t) {
                     return a + t * (b - a);
                   });
  }

  Curve
  Curve::on_manifold(const std::vector<Point<2>> &vertices,
                     const Manifold<2>           &manifold)
  {
    return through(vertices,
                   [&](const Point<2> &a, const Point<2> &b, const double t) {
                     return manifold.get_intermediate_point(a, b, t);
                   });
  }

  Point<2>
  Curve::point(const double t) const
  {
    return to_point(shape->point(t - std::floor(t)));
  }

  Tensor<1, 2>
  Curve::derivative(double t) const
  {
    t -= std::floor(t);
    return to_point(shape->piece_at(t).derivative(t));
  }

  double
  Curve::closest_parameter(const Point<2> &point) const
  {
    return shape->closest_parameter(to_complex(point));
  }

  bool
  Curve::encloses(const Point<2> &point) const
  {
    // The chords count the turns around the point. If it lies between an arc
    // and its chord, the two disagree, and the arc's tangent decides.
    const Complex      z      = to_complex(point);
    const double       t      = shape->closest_parameter(z);
    const auto        &piece  = shape->piece_at(t);
    const Complex      offset = (z - piece.point(t)) / piece.derivative(t);
    const unsigned int arc    = shape->arc_at(t);
    if (!piece.is_straight() && t > piece.begin && t < piece.end &&
        modulus(offset) < shape->breaks[arc + 1] - shape->breaks[arc] &&
        std::abs(offset.real()) < 0.1 * std::abs(offset.imag()))
      return offset.imag() > 0;
    return shape->swept_angle(z, 1) > numbers::PI;
  }

  double
  Curve::length() const
  {
    return shape->length;
  }
} // namespace dealii::Wavelets
