#include <dealii_wavelets/space/wavelet_transform.h>

#include "app/canvas.h"
#include "app/pictures.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    constexpr double picture_size = 560;
    const Point<2>   picture_corner(20, 44);

    /** Interpolate linearly on the pixels whose centres lie in a triangle. */
    void
    fill_triangle(const std::array<Point<2>, 3> &corners,
                  const std::array<float, 3>    &values,
                  Table<2, float>               &pixels)
    {
      const auto range = [&](const unsigned int d, const std::size_t size) {
        const auto [low, high] =
          std::minmax({corners[0][d], corners[1][d], corners[2][d]});
        return std::pair(std::max(0, static_cast<int>(std::ceil(low - 0.501))),
                         std::min(static_cast<int>(size) - 1,
                                  static_cast<int>(std::floor(high - 0.499))));
      };
      const auto [left, right] = range(0, pixels.n_cols());
      const auto [top, bottom] = range(1, pixels.n_rows());
      const Tensor<1, 2> a     = corners[1] - corners[0];
      const Tensor<1, 2> b     = corners[2] - corners[0];
      const double       area  = cross_product_2d(b) * a;
      for (int y = top; y <= bottom; ++y)
        for (int x = left; x <= right; ++x)
          {
            const Tensor<1, 2> offset = Point<2>(x + 0.5, y + 0.5) - corners[0];
            const double       s      = cross_product_2d(b) * offset / area;
            const double       t      = cross_product_2d(offset) * a / area;
            if (s >= -1e-3 && t >= -1e-3 && s + t <= 1 + 1e-3)
              pixels(y, x) = static_cast<float>((1 - s - t) * values[0] +
                                                s * values[1] + t * values[2]);
          }
    }
  } // namespace

  FieldImage::FieldImage(const Patches      &patches,
                         const Communicator &communicator)
  {
    auto [lower, upper] = bounds_of(patches, communicator);
    if (lower[0] > upper[0])
      std::tie(lower, upper) = std::pair(Point<2>(), Point<2>(1, 1));

    top_left = {lower[0], upper[1]};
    scale = picture_size / std::max(upper[0] - lower[0], upper[1] - lower[1]);
    pixels.reinit(
      static_cast<std::size_t>(std::ceil(scale * (upper[1] - lower[1]))),
      static_cast<std::size_t>(std::ceil(scale * (upper[0] - lower[0]))));
    constexpr float none = std::numeric_limits<float>::lowest();
    pixels.fill(none);
    lowest  = -none;
    highest = none;
    for (const auto &patch : patches)
      {
        const auto draw = [&](const std::array<unsigned int, 3> &points) {
          std::array<Point<2>, 3> corners;
          std::array<float, 3>    values{};
          for (unsigned int v = 0; v < 3; ++v)
            {
              corners[v] =
                to_pixels({patch.data(2, points[v]), patch.data(3, points[v])});
              values[v] = static_cast<float>(patch.data(0, points[v]));
              lowest    = std::min(lowest, values[v]);
              highest   = std::max(highest, values[v]);
            }
          fill_triangle(corners, values, pixels);
        };
        const unsigned int n = patch.n_subdivisions;
        for (unsigned int i = 0; i < n * (n + 1); ++i)
          if (i % (n + 1) < n)
            {
              draw({{i, i + 1, i + n + 1}});
              if (patch.data.n_cols() > 3)
                draw({{i + 1, i + n + 2, i + n + 1}});
            }
      }

    std::vector<double> all(&pixels(0, 0), &pixels(0, 0) + pixels.n_elements());
    communicator.max(all);
    std::transform(
      all.begin(), all.end(), &pixels(0, 0), [&](const double value) {
        return value > none ? static_cast<float>(value) :
                              std::numeric_limits<float>::quiet_NaN();
      });
    highest = static_cast<float>(communicator.max(highest));
    lowest  = static_cast<float>(-communicator.max(-lowest));
    if (lowest > highest)
      lowest = highest = 0;
  }

  void
  draw_field(const FieldImage     &image,
             const Outlines       &outlines,
             std::ostream         &out,
             const std::string    &title,
             const char           *line_colour,
             const InterfaceLines &interfaces)
  {
    const Point<2> size(image.pixels.n_cols(), image.pixels.n_rows());
    Canvas         canvas(out,
                  std::max(size[0] + 160, 540.),
                  std::max(size[1], 120.) + 64);
    canvas.text({20, 20}, title);
    canvas.heat_map(
      image.pixels, picture_corner, size, image.lowest, image.highest);
    const auto draw =
      [&](const Outlines &lines, const char *colour, const double width) {
        for (std::vector<Point<2>> line : lines)
          {
            for (Point<2> &point : line)
              point = picture_corner + image.to_pixels(point);
            canvas.line(line, colour, width);
          }
      };
    draw(outlines, line_colour, 1);
    draw(interfaces.coupled, "darkorange", 2);
    draw(interfaces.open, "red", 3);
    if (!interfaces.coupled.empty())
      canvas.text({220, 20}, "coupled interfaces", "start", "darkorange");
    if (!interfaces.open.empty())
      canvas.text({380, 20}, "open slits and gaps", "start", "red");
  }

  void
  draw_graph(const Outlines &pieces, std::ostream &out)
  {
    std::vector<Point<2>> all;
    for (const auto &piece : pieces)
      all.insert(all.end(), piece.begin(), piece.end());
    auto [low, high] = BoundingBox<2>(all).get_boundary_points();
    high[1] += 1e-6 * std::abs(high[1]) + 1e-300;
    const auto at = [&, low = low, high = high](const Point<2> &point) {
      return Point<2>(90 + 540 * ((point[0] - low[0]) / (high[0] - low[0])),
                      380 - 330 * ((point[1] - low[1]) / (high[1] - low[1])));
    };

    Canvas canvas(out, 680, 420);
    canvas.text({20, 20}, "Solution");
    for (unsigned int k = 0; k <= 4; ++k)
      {
        const Point<2> tick = low + (high - low) * (k / 4.);
        canvas.line({at({tick[0], low[1]}), at({tick[0], high[1]})},
                    "lightgray");
        canvas.line({at({low[0], tick[1]}), at({high[0], tick[1]})},
                    "lightgray");
        canvas.text(at({tick[0], low[1]}) + Point<2>(0, 16),
                    Canvas::label(tick[0]),
                    "middle");
        canvas.text(at({low[0], tick[1]}) + Point<2>(-8, 0),
                    Canvas::label(tick[1]),
                    "end");
      }
    for (std::vector<Point<2>> piece : pieces)
      {
        std::transform(piece.begin(), piece.end(), piece.begin(), at);
        canvas.line(piece, "steelblue", 2);
      }
  }

  void
  draw_matrix(const SymmetricMatrix<double> &matrix,
              const Vector<double>          &diagonal,
              std::ostream                  &out)
  {
    // A pixel shows the largest of the entries that it covers.
    const std::size_t n        = diagonal.size();
    const std::size_t n_pixels = std::min<std::size_t>(n, 512);
    Table<2, float>   pixels(n_pixels, n_pixels);
    matrix.for_each_pair(
      [&](const unsigned int i, const unsigned int k, const double value) {
        float &pixel =
          pixels(std::max(i, k) * n_pixels / n, std::min(i, k) * n_pixels / n);
        pixel = std::max(pixel,
                         static_cast<float>(value / diagonal[i] * value /
                                            diagonal[k]));
      });
    for (std::size_t i = 0; i < n_pixels; ++i)
      for (std::size_t k = 0; k < i; ++k)
        pixels(k, i) = pixels(i, k) =
          pixels(i, k) > 0 ? std::log10(pixels(i, k)) / 2 : NAN;
    for (std::size_t i = 0; i < n_pixels; ++i)
      pixels(i, i) = 0;

    Canvas canvas(out, 512 + 160, 512 + 64);
    canvas.text({20, 20},
                "log10 of V's scaled entries, from coarse to fine; white ones "
                "are not stored");
    canvas.heat_map(pixels, picture_corner, Point<2>(512, 512), -8, 0);
  }

  void
  draw_wavelet_coefficients(const Space<2>       &space,
                            const Vector<double> &coefficients,
                            std::ostream         &out)
  {
    const WaveletTransform<2> transform(
      space.get_basis(),
      space.get_levels(),
      {{}, 0, space.get_additional_data().repetitions});
    Vector<double> wavelets;
    transform.forward(wavelets, coefficients);

    // A pixel shows the largest of the coefficients that it covers.
    const auto [nx, ny] = transform.extents();
    Table<2, float> pixels(std::min<unsigned int>(ny, picture_size),
                           std::min<unsigned int>(nx, picture_size));
    const double    highest =
      std::ceil(std::log10(std::max(wavelets.linfty_norm(), 1e-30)));
    const double lowest = highest - 12;
    pixels.fill(static_cast<float>(lowest));
    for (std::size_t i = 0; i < wavelets.size(); ++i)
      {
        float &pixel = pixels((ny - 1 - i / nx) * pixels.n_rows() / ny,
                              i % nx * pixels.n_cols() / nx);
        pixel        = std::max(pixel,
                         static_cast<float>(std::log10(std::abs(wavelets[i]))));
      }

    Canvas canvas(out, picture_size + 160, picture_size + 64);
    canvas.text({20, 20},
                "log10 of the wavelet coefficients; the coarsest level is at "
                "the lower left");
    canvas.heat_map(pixels,
                    picture_corner,
                    Point<2>(picture_size, picture_size),
                    lowest,
                    highest);
    const auto at = [&, nx = nx, ny = ny](const double i, const double j) {
      return picture_corner + picture_size * Point<2>(i / nx, 1 - j / ny);
    };
    for (unsigned int step = 0; step < transform.n_steps(); ++step)
      {
        const auto fine   = transform.extents(step);
        const auto coarse = transform.extents(step + 1);
        canvas.line({at(coarse[0], 0), at(coarse[0], fine[1])}, "white");
        canvas.line({at(0, coarse[1]), at(fine[0], coarse[1])}, "white");
      }
  }

  void
  draw_convergence(const std::vector<double>                        &unknowns,
                   const std::map<std::string, std::vector<double>> &curves,
                   std::ostream                                     &out)
  {
    Curves points;
    for (const auto &[name, values] : curves)
      for (std::size_t i = 0; i < values.size(); ++i)
        points[name].emplace_back(unknowns[i], values[i]);
    draw_logarithmic_plot(points, "unknowns", out);
  }

  void
  draw_logarithmic_plot(const Curves      &curves,
                        const std::string &abscissa,
                        std::ostream      &out)
  {
    const auto exponent = [](const double value) {
      return std::log10(std::max(value, 1e-17));
    };
    Point<2> low(400, 400);
    Point<2> high(-400, -400);
    for (const auto &curve : curves)
      for (const Point<2> &point : curve.second)
        for (unsigned int d = 0; d < 2; ++d)
          {
            low[d]  = std::min(low[d], std::floor(exponent(point[d])));
            high[d] = std::max(high[d], std::floor(exponent(point[d])) + 1);
          }
    const auto at = [&](const double x, const double y) {
      return Point<2>(70 + 440 * (x - low[0]) / (high[0] - low[0]),
                      380 - 350 * (y - low[1]) / (high[1] - low[1]));
    };

    Canvas canvas(out, 680, 440);
    for (auto x = static_cast<int>(low[0]); x <= high[0]; ++x)
      {
        canvas.line({at(x, low[1]), at(x, high[1])}, "lightgray");
        canvas.text(at(x, low[1]) + Point<2>(0, 16),
                    "1e" + std::to_string(x),
                    "middle");
      }
    for (auto y = static_cast<int>(low[1]); y <= high[1]; ++y)
      {
        canvas.line({at(low[0], y), at(high[0], y)}, "lightgray");
        canvas.text(at(low[0], y) + Point<2>(-8, 0),
                    "1e" + std::to_string(y),
                    "end");
      }
    canvas.text({290, 420}, abscissa, "middle");

    const std::array<const char *, 5> colours = {
      {"steelblue", "darkorange", "seagreen", "crimson", "purple"}};
    unsigned int n_drawn = 0;
    for (const auto &[name, values] : curves)
      {
        const char           *colour = colours[n_drawn++ % colours.size()];
        std::vector<Point<2>> points;
        for (const Point<2> &value : values)
          canvas.dot(points.emplace_back(
                       at(exponent(value[0]), exponent(value[1]))),
                     colour);
        canvas.line(points, colour, 2);
        canvas.text({526, 20. + 22 * n_drawn}, name, "start", colour);
      }
  }
} // namespace dealii::Wavelets::internal
