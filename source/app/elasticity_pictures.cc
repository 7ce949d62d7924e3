#include <algorithm>

#include "app/canvas.h"
#include "app/elasticity_pictures.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** Never empty. */
    std::vector<float>
    sorted_finite_pixels(const Table<2, float> &pixels)
    {
      std::vector<float> values;
      for (const auto &pixel : pixels)
        if (std::isfinite(pixel.value()))
          values.push_back(pixel.value());
      std::sort(values.begin(), values.end());
      return values.empty() ? std::vector<float>{0} : values;
    }

    /** A round step that divides a range into a few parts. */
    double
    tick_spacing(const double range)
    {
      const double power = std::pow(10, std::floor(std::log10(range / 4)));
      return power * (range > 20 * power ? 5 : range > 8 * power ? 2 : 1);
    }
  } // namespace

  void
  draw_stress(Table<2, float> pixels, std::ostream &out)
  {
    const std::vector<float> values = sorted_finite_pixels(pixels);
    const float              highest =
      std::min(values.back(), 2 * values[values.size() * 999 / 1000]);
    for (std::size_t y = 0; y < pixels.n_rows(); ++y)
      for (std::size_t x = 0; x < pixels.n_cols(); ++x)
        if (pixels(y, x) > highest)
          pixels(y, x) = highest;
    const Point<2> size(pixels.n_cols(), pixels.n_rows());
    Canvas         canvas(out, size[0] + 160, std::max(size[1], 120.) + 64);
    canvas.text({20, 20}, "Von Mises's stress");
    canvas.heat_map(pixels, {20, 44}, size, 0, highest);
  }

  void
  draw_wavelet_levels(const std::array<Table<2, float>, 2> &levels,
                      std::ostream                         &out)
  {
    const std::vector<float> x = sorted_finite_pixels(levels[0]);
    const std::vector<float> y = sorted_finite_pixels(levels[1]);
    // The colour bar has four parts.
    const float lowest = std::min(x[0], y[0]);
    const float highest =
      lowest + 4 * std::ceil((std::max(x.back(), y.back()) - lowest) / 4);
    const Point<2> size(levels[0].n_cols(), levels[0].n_rows());
    const double   width = std::max(size[0] + 120, 300.);
    Canvas         canvas(out, 2 * width, std::max(size[1], 120.) + 64);
    for (const unsigned int c : {0, 1})
      {
        canvas.text({20 + c * width, 20},
                    std::string("The wavelets of ") + (c == 0 ? "ux" : "uy") +
                      ", by level");
        canvas.heat_map(levels[c], {20 + c * width, 44}, size, lowest, highest);
      }
  }

  void
  draw_stress_line(const std::vector<StressSample> &samples,
                   const double                     gap,
                   const std::string               &title,
                   std::ostream                    &out)
  {
    Point<2> low(0, 0);
    Point<2> high(std::max(samples.back().distance, gap), 1e-300);
    for (const StressSample &sample : samples)
      for (unsigned int k = 0; k < 3; ++k)
        for (const double value : {sample.computed.access_raw_entry(k),
                                   sample.exact.access_raw_entry(k)})
          {
            low[1]  = std::fmin(low[1], value);
            high[1] = std::fmax(high[1], value);
          }
    const auto at = [&](const Point<2> &point) {
      const Point<2> unit =
        BoundingBox<2>(std::pair(low, high)).real_to_unit(point);
      return Point<2>(90 + 480 * unit[0], 390 - 340 * unit[1]);
    };

    Canvas canvas(out, 700, 450);
    canvas.text({20, 20}, title);
    canvas.text({330, 432}, "distance along the line", "middle");
    for (const unsigned int d : {0, 1})
      {
        const double step = tick_spacing(high[d] - low[d]);
        for (auto i = static_cast<int>(std::ceil(low[d] / step));
             i * step <= high[d];
             ++i)
          {
            Point<2> from = low;
            Point<2> to   = high;
            from[d] = to[d] = i * step;
            canvas.line({at(from), at(to)}, "lightgray");
            canvas.text(at(from) + (d == 0 ? Point<2>(0, 16) : Point<2>(-8, 0)),
                        Canvas::label(i * step),
                        d == 0 ? "middle" : "end");
          }
      }

    const auto draw = [&](const auto         stress,
                          const unsigned int k,
                          const char        *colour,
                          const double       width) {
      std::vector<Point<2>> points;
      for (std::size_t i = 0; i < samples.size(); ++i)
        {
          if (const double value = (samples[i].*stress).access_raw_entry(k);
              std::isfinite(value))
            points.push_back(at({samples[i].distance, value}));
          if (!points.empty() &&
              (i + 1 == samples.size() ||
               samples[i + 1].distance > samples[i].distance + gap))
            canvas.line(std::exchange(points, {}), colour, width);
        }
    };
    unsigned int k = 0;
    for (const auto &[name, colour] : {std::pair("stress xx", "steelblue"),
                                       {"stress yy", "darkorange"},
                                       {"stress xy", "seagreen"}})
      {
        draw(&StressSample::computed, k, colour, 4);
        draw(&StressSample::exact, k, "black", 1);
        canvas.text({590, 60. + 22 * k++}, name, "start", colour);
      }
    if (std::any_of(samples.begin(),
                    samples.end(),
                    [](const StressSample &sample) {
                      return std::isfinite(sample.exact[0][0]);
                    }))
      canvas.text({590, 60. + 22 * k}, "exact");
  }
} // namespace dealii::Wavelets::internal
