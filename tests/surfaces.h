#ifndef dealii_wavelets_tests_surfaces_h
#define dealii_wavelets_tests_surfaces_h

// Closed surfaces for the tests and benchmarks of boundary elements in space.

#include <dealii_wavelets/bem/surface_space.h>

#include <map>

/** Polygons whose equal corners become one vertex. */
struct SurfaceSketch
{
  void
  add(const std::vector<dealii::Point<3>> &corners)
  {
    polygons.emplace_back();
    for (const dealii::Point<3> &p : corners)
      {
        const auto [entry, is_new] =
          numbers.try_emplace({{std::llround(1e10 * p[0]),
                                std::llround(1e10 * p[1]),
                                std::llround(1e10 * p[2])}},
                              vertices.size());
        if (is_new)
          vertices.push_back(p);
        polygons.back().push_back(entry->second);
      }
  }

  dealii::Wavelets::SurfaceSpace
  space() const
  {
    return {vertices, polygons};
  }

  std::vector<dealii::Point<3>>                    vertices;
  std::vector<std::vector<unsigned int>>           polygons;
  std::map<std::array<long long, 3>, unsigned int> numbers;
};

/** An icosahedron's faces in 20 n^2 triangles, of either orientation, on a
 * sphere. */
inline SurfaceSketch
sketch_sphere(const unsigned int      n,
              const double            radius = 1,
              const dealii::Point<3> &centre = {})
{
  std::array<dealii::Point<3>, 12> corners;
  for (unsigned int j = 0; j < 12; ++j)
    {
      corners[j][j / 4] = j % 2 == 0 ? 1 : -1;
      corners[j][(j / 4 + 1) % 3] =
        (j % 4 < 2 ? 0.5 : -0.5) * (1 + std::sqrt(5.));
    }
  SurfaceSketch sketch;
  const auto    add_face = [&](const auto &a, const auto &b, const auto &c) {
    const auto at = [&](const unsigned int i, const unsigned int k) {
      const dealii::Point<3> p =
        (1. * (n - i - k)) * a + (1. * i) * b + (1. * k) * c;
      return centre + radius / p.norm() * p;
    };
    for (unsigned int i = 0; i < n; ++i)
      for (unsigned int k = 0; i + k < n; ++k)
        {
          sketch.add({at(i, k), at(i + 1, k), at(i, k + 1)});
          if (i + k + 1 < n)
            sketch.add({at(i + 1, k), at(i + 1, k + 1), at(i, k + 1)});
        }
  };
  for (unsigned int a = 0; a < 12; ++a)
    for (unsigned int b = 0; b < a; ++b)
      for (unsigned int c = 0; c < b; ++c)
        if (corners[a].distance(corners[b]) + corners[b].distance(corners[c]) +
              corners[c].distance(corners[a]) <
            6.1)
          add_face(corners[a], corners[b], corners[c]);
  return sketch;
}

/** The unit cube with n^2 rectangles on each side, which shrink towards its
 * edges. */
inline SurfaceSketch
sketch_cube(const unsigned int n, const double grading = 1)
{
  const auto x = [&](const unsigned int i) {
    const double half = std::pow(2. * std::min(i, n - i) / n, grading) / 2;
    return 2 * i < n ? half : 1 - half;
  };
  SurfaceSketch sketch;
  for (unsigned int side = 0; side < 6; ++side)
    {
      const auto at = [&](const unsigned int i, const unsigned int k) {
        dealii::Point<3> p;
        p[side / 2]           = side % 2;
        p[(side / 2 + 1) % 3] = x(i);
        p[(side / 2 + 2) % 3] = x(k);
        return p;
      };
      for (unsigned int i = 0; i < n; ++i)
        for (unsigned int k = 0; k < n; ++k)
          sketch.add({at(i, k), at(i + 1, k), at(i + 1, k + 1), at(i, k + 1)});
    }
  return sketch;
}

/** The cross-section of the unit ball, which is soft, hard, or has another
 * wave number. */
inline double
ball_cross_section(const double k, const bool is_hard, const double inner_k = 0)
{
  double sum = 0;
  for (unsigned int l = 0; l < 30 + k; ++l)
    {
      const auto slope = [l](double (*f)(unsigned int, double),
                             const double x) {
        return l * f(l, x) - x * f(l + 1, x);
      };
      const auto j = [](const unsigned int m, const double x) {
        return std::sph_bessel(m, x);
      };
      const auto y = [](const unsigned int m, const double x) {
        return std::sph_neumann(m, x);
      };
      const auto defect = [&](double (*f)(unsigned int, double)) {
        return inner_k > 0 ?
                 slope(f, k) * j(l, inner_k) - f(l, k) * slope(j, inner_k) :
               is_hard ? slope(f, k) :
                         f(l, k);
      };
      sum += 4 * dealii::numbers::PI / (k * k) * (2 * l + 1) /
             (1 + std::pow(defect(y) / defect(j), 2));
    }
  return sum;
}

#endif
