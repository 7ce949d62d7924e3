// Over two parts that are far apart or nearly straight, the chords turn by less
// than pi. So each integral is the kernel at the midpoints, whose branch is
// found once, plus principal logarithms of the chords over that of the
// midpoints.

#include "base/gauss_points.h"
#include "bem/panel_integrals.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * The mean of log((a(s) - b(t)) / chord) over two lines between these ends,
     * which may touch. It is a second difference of z^2 (log z - 3/2) / 2.
     */
    Complex
    mean_of_lines(const std::array<Complex, 2> &a,
                  const std::array<Complex, 2> &b,
                  const Complex                 chord)
    {
      const Complex inverse = 1. / chord;
      Complex       sum;
      for (unsigned int i = 0; i < 2; ++i)
        for (unsigned int k = 0; k < 2; ++k)
          if (const Complex z = (a[i] - b[k]) * inverse;
              square_modulus(z) > 1e-28)
            sum += (i == k ? -0.5 : 0.5) * z * z * (logarithm(z) - 1.5);
      return sum * chord * chord / ((a[1] - a[0]) * (b[1] - b[0]));
    }

    /** The same mean for any arcs that are apart, by Gauss's rule. */
    Complex
    mean_apart(const Arc         &a,
               const Arc         &b,
               const unsigned int n,
               const Complex      chord)
    {
      const auto                            rule = gauss_points(n, 0, 1);
      std::array<Complex, max_gauss_points> on_b;
      for (unsigned int k = 0; k < n; ++k)
        on_b[k] = b.piece->point(b.begin + rule[k].position * b.width());
      const Complex inverse = 1. / chord;
      Complex       sum;
      for (const auto &[x, weight] : rule)
        {
          const Complex on_a = a.piece->point(a.begin + x * a.width());
          for (unsigned int k = 0; k < n; ++k)
            sum +=
              weight * rule[k].weight * logarithm((on_a - on_b[k]) * inverse);
        }
      return sum;
    }

    /**
     * Whether the curve is smooth and nearly straight from one arc to the
     * other.
     */
    bool
    are_in_line(const Arc &a, const Arc &b)
    {
      const auto [narrow, wide] = std::minmax({a.width(), b.width()});
      if (a.piece != b.piece || a.piece->is_straight() || wide > 16 * narrow ||
          std::abs(a.middle() - b.middle()) > 3 * wide)
        return false;
      const Complex tangent = a.piece->derivative(a.middle());
      return modulus(b.piece->derivative(b.middle()) - tangent) <
             0.12 * modulus(tangent);
    }

    /**
     * The same mean for such arcs. It is that of log|s - t|, which is known,
     * plus that of the logarithm of a divided difference, which is smooth.
     */
    Complex
    mean_in_line(const Arc &a, const Arc &b, const Complex chord)
    {
      const double distance  = a.middle() - b.middle();
      const auto   primitive = [&](const double difference) {
        const double x = std::abs(difference / distance);
        return x == 0 ? 0 : x * x / 2 * (std::log(x) - 1.5);
      };
      Complex sum = (primitive(a.end - b.begin) + primitive(a.begin - b.end) -
                     primitive(a.end - b.end) - primitive(a.begin - b.begin)) *
                    distance * distance / (a.width() * b.width());

      constexpr unsigned int                    n    = 4;
      const auto                                rule = gauss_points(n, 0, 1);
      std::array<std::pair<double, Complex>, n> on_b;
      for (unsigned int k = 0; k < n; ++k)
        {
          const double t = b.begin + rule[k].position * b.width();
          on_b[k]        = {t, b.piece->point(t)};
        }
      const Complex inverse = distance / chord;
      for (const auto &[x, weight] : rule)
        {
          const double  s    = a.begin + x * a.width();
          const Complex on_a = a.piece->point(s);
          for (unsigned int k = 0; k < n; ++k)
            sum += weight * rule[k].weight *
                   logarithm((on_a - on_b[k].second) * inverse /
                             (s - on_b[k].first));
        }
      return sum;
    }

    /**
     * The same for any two of which one ends where the other begins, by Duffy's
     * substitution.
     */
    Complex
    mean_touching(const Arc &before, const Arc &after, const Complex chord)
    {
      const Complex joint_before = before.piece->point(before.end);
      const Complex joint_after  = after.piece->point(after.begin);
      const Complex inverse      = 1. / chord;
      const auto    ahead        = [&](const double x) {
        return (after.piece->point(after.begin + x * after.width()) -
                joint_after) *
               inverse;
      };
      const auto behind = [&](const double y) {
        return (before.piece->point(before.end - y * before.width()) -
                joint_before) *
               inverse;
      };
      // In an acute corner the logarithm's pole comes close.
      const double opening = std::abs(angle(ahead(1), behind(1)));
      const auto n_parts = static_cast<unsigned int>(std::ceil(2.5 / opening));

      Complex sum = -0.5;
      for (const auto &[r, r_weight] : gauss_points(4, 0, 1))
        {
          const Complex far_ahead  = ahead(r);
          const Complex far_behind = behind(r);
          for (unsigned int part = 0; part < n_parts; ++part)
            for (const auto &[w, w_weight] :
                 gauss_points(12, 1. * part / n_parts, (part + 1.) / n_parts))
              sum += w_weight * r_weight * r *
                     (logarithm((far_ahead - behind(r * w)) / r) +
                      logarithm((ahead(r * w) - far_behind) / r));
        }
      return sum;
    }
  } // namespace

  PanelIntegrals::PanelIntegrals(const BoundarySpace &space,
                                 const double         accuracy)
    : tree(space, 0, 2)
    , accuracy(accuracy)
    , known(32)
    , bands(known.size() * space.get_curves().size())
  {
    const auto primitive = [](const long double x) {
      return x == 0 ? 0 : x * x / 2 * (std::log(std::abs(x)) - 1.5);
    };
    for (int k = 0; k < static_cast<int>(line_means.size()); ++k)
      line_means[k] = static_cast<double>(primitive(k + 1) - 2 * primitive(k) +
                                          primitive(k - 1));
  }

  std::pair<Complex, Complex>
  PanelIntegrals::kernel(const Place &a, const Place &b) const
  {
    if (std::tie(a.curve, a.t) < std::tie(b.curve, b.t))
      {
        const auto [value, chord] = kernel(b, a);
        return {value, -chord};
      }
    const CurveShape &first  = tree.shape(a.curve);
    const CurveShape &second = tree.shape(b.curve);
    const Complex     chord  = first.point(a.t) - second.point(b.t);

    const Complex principal = logarithm(chord);
    const double  rough     = a.curve == b.curve ?
                                first.rough_direction(a.t, b.t) :
                                std::arg(first.point(0) - second.point(0)) +
                             second.swept_angle(first.point(0), b.t) +
                             first.swept_angle(second.point(b.t), a.t);
    const double  turns =
      std::floor((rough - principal.imag()) / (2 * numbers::PI) + 0.5);
    return {principal +
              Complex(0,
                      numbers::PI *
                        (2 * turns - (a.curve == b.curve ? a.t + b.t : 0))),
            chord};
  }

  Complex
  PanelIntegrals::over_one_arc(const unsigned int curve, const Arc &arc) const
  {
    // The chords' slopes are smooth, and the mean of log|x - y| is -3/2.
    const auto [reference, chord] =
      kernel({curve, arc.half(1).middle()}, {curve, arc.half(0).middle()});
    Complex mean = reference + std::log(2.) - 1.5;
    if (!arc.piece->is_straight())
      for (const auto &[x, x_weight] : gauss_points(5, 0, 1))
        for (const auto &[y, y_weight] : gauss_points(4, 0, 1))
          mean += x_weight * y_weight *
                  logarithm((arc.piece->point(arc.begin + x * arc.width()) -
                             arc.piece->point(arc.begin + y * arc.width())) /
                            (2 * (x - y) * chord));
    return arc.width() * arc.width() * mean;
  }

  Complex
  PanelIntegrals::over_arcs(const unsigned int curve_a,
                            const Arc         &a,
                            const unsigned int curve_b,
                            const Arc         &b) const
  {
    const auto follows = [&](const Arc &before, const Arc &after) {
      return curve_a == curve_b &&
             after.begin == (before.end == 1 ? 0 : before.end);
    };
    if (curve_a == curve_b && a.begin == b.begin)
      return over_one_arc(curve_a, a);
    if (are_in_line(a, b))
      {
        const auto [reference, chord] =
          kernel({curve_a, a.middle()}, {curve_b, b.middle()});
        return a.width() * b.width() * (reference + mean_in_line(a, b, chord));
      }
    const Disc disc_a = a.disc();
    const Disc disc_b = b.disc();
    if (disc_a.radius < disc_b.radius)
      return over_arcs(curve_b, b, curve_a, a);

    // Curves that come closer than this are as good as touching.
    const bool is_tiny  = a.width() < 1e-10;
    const bool touching = follows(a, b) || follows(b, a);
    if (!is_tiny && (touching ? disc_a.radius > 1.6 * disc_b.radius :
                                !disc_a.is_far_from(disc_b)))
      return over_arcs(curve_a, a.half(0), curve_b, b) +
             over_arcs(curve_a, a.half(1), curve_b, b);

    const auto [reference, chord] =
      kernel({curve_a, a.middle()}, {curve_b, b.middle()});
    Complex mean = reference;
    if (a.piece->is_straight() && b.piece->is_straight() &&
        (touching || 30 * disc_b.radius > modulus(chord)) && !is_tiny)
      mean += mean_of_lines({{a.piece->point(a.begin), a.piece->point(a.end)}},
                            {{b.piece->point(b.begin), b.piece->point(b.end)}},
                            chord);
    else if (touching)
      mean += follows(a, b) ? mean_touching(a, b, -chord) :
                              mean_touching(b, a, chord);
    else if (!is_tiny)
      mean += mean_apart(a,
                         b,
                         Arc::n_gauss_points((modulus(chord) - disc_b.radius) /
                                             disc_a.radius),
                         chord);
    return a.width() * b.width() * mean;
  }

  Complex
  PanelIntegrals::compute(const Panel &a, const Panel &b)
  {
    const Multipole &first  = tree[a];
    const Multipole &second = tree[b];
    if (const auto *line = tree.line_of(a), *other = tree.line_of(b);
        line != nullptr && other != nullptr && first.is_far_from(second) &&
        30 * std::min(first.radius, second.radius) >
          modulus(first.centre - second.centre))
      {
        const auto [reference, chord] =
          kernel({a.curve, a.parameter(0.5)}, {b.curve, b.parameter(0.5)});
        return a.width() * b.width() *
               (reference + mean_of_lines(line->ends, other->ends, chord));
      }
    if (first.is_far_from(second))
      {
        const auto [reference, chord] =
          kernel({a.curve, a.parameter(0.5)}, {b.curve, b.parameter(0.5)});
        return a.width() * b.width() *
                 (reference +
                  logarithm((first.centre - second.centre) / chord)) +
               first.interaction(second,
                                 {{a.width(), a.width(), a.width(), a.width()}},
                                 accuracy * a.width() * b.width());
      }

    Complex    sum;
    const bool splits_a =
      !tree.is_leaf(a) &&
      (tree.is_leaf(b) || 2.5 * first.radius > second.radius);
    const bool splits_b =
      !tree.is_leaf(b) &&
      (tree.is_leaf(a) || 2.5 * second.radius > first.radius);
    if (splits_a || splits_b)
      for (unsigned int i = 0; i < (splits_a ? 2 : 1); ++i)
        for (unsigned int k = 0; k < (splits_b ? 2 : 1); ++k)
          sum += (*this)(splits_a ? a.child(i) : a, splits_b ? b.child(k) : b);
    else
      tree.for_each_arc(a, [&](const Arc &on_a, unsigned int) {
        tree.for_each_arc(b, [&](const Arc &on_b, unsigned int) {
          sum += over_arcs(a.curve, on_a, b.curve, on_b);
        });
      });
    return sum;
  }

  Complex
  PanelIntegrals::on_one_line(const CurvePiece &line,
                              const Panel      &a,
                              const Panel      &b)
  {
    // The kernel is log|s - t| - i pi (s + t) plus a constant of the line.

    if (&line != latest_line || a.level != latest_level)
      {
        const double quarter = (line.end - line.begin) / 4;
        line_constant =
          kernel({a.curve, line.end - quarter}, {a.curve, line.begin + quarter})
            .first +
          Complex(std::log(a.width() / (2 * quarter)),
                  numbers::PI * (line.begin + line.end));
        latest_line  = &line;
        latest_level = a.level;
      }
    return a.width() * a.width() *
           (line_constant +
            Complex(line_means[a.shift - b.shift],
                    -numbers::PI * (a.parameter(0.5) + b.parameter(0.5))));
  }

  Complex
  PanelIntegrals::operator()(Panel a, Panel b)
  {
    if (tree.number(a) < tree.number(b))
      std::swap(a, b);
    if (const unsigned int offset = a.shift - b.shift;
        a.curve == b.curve && a.level == b.level && offset < band_width)
      {
        if (const auto *line = tree.line_of(a), *other = tree.line_of(b);
            line != nullptr && other != nullptr && line->piece == other->piece)
          return on_one_line(*line->piece, a, b);
        // Computing it adds only to the bands of finer levels.
        std::vector<Complex> &band =
          bands[a.level * tree.space.get_curves().size() + a.curve];
        band.resize(std::size_t(band_width) << a.level);
        Complex &entry = band[std::size_t(a.shift) * band_width + offset];
        if (entry == 0.)
          entry = compute(a, b);
        return entry;
      }
    auto             &pairs = known[std::max(a.level, b.level)];
    const std::size_t key   = tree.number(a) * tree.size() + tree.number(b);
    if (const auto entry = pairs.find(key); entry != pairs.end())
      return entry->second;
    return pairs.emplace(key, compute(a, b)).first->second;
  }

  void
  PanelIntegrals::forget(const unsigned int level)
  {
    known[level]               = {};
    const std::size_t n_curves = tree.space.get_curves().size();
    for (std::size_t c = 0; c < n_curves; ++c)
      bands[level * n_curves + c] = std::vector<Complex>();
  }
} // namespace dealii::Wavelets::internal
