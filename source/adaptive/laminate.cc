#include "adaptive/laminate.h"

namespace dealii::Wavelets::internal
{
  std::optional<Laminate>
  Laminate::find(const BodyForm::Data &coefficient, const BoundingBox<2> &box)
  {
    // The corners go round the unit square. They are just inside it, since a
    // jump on an edge needs no laminate.
    constexpr double              low     = 1e-7;
    constexpr double              high    = 1 - low;
    const std::array<Point<2>, 4> corners = {
      {{low, low}, {high, low}, {high, high}, {low, high}}};
    const auto at = [&](const Point<2> &unit) {
      return coefficient(box.unit_to_real(unit));
    };
    const auto differ = [](const double a, const double b) {
      return std::max(a, b) > 1.2 * std::min(a, b);
    };
    std::array<double, 4> values{};
    std::transform(corners.begin(), corners.end(), values.begin(), at);

    // The outline of the part around the first corner, and the places of the
    // jump.
    std::vector<Point<2>> outline;
    std::vector<Point<2>> crossings;
    double                other_value = 0;
    for (unsigned int v = 0; v < 4; ++v)
      {
        if (crossings.size() % 2 == 0)
          outline.push_back(corners[v]);
        else
          other_value = values[v];
        std::array<std::pair<Point<2>, double>, 2> ends = {
          {{corners[v], values[v]},
           {corners[(v + 1) % 4], values[(v + 1) % 4]}}};
        for (unsigned int step = 0;
             step < 24 && differ(ends[0].second, ends[1].second);
             ++step)
          {
            const Point<2> middle = (ends[0].first + ends[1].first) / 2;
            const double   value  = at(middle);
            ends[std::abs(std::log(value / ends[0].second)) <
                     std::abs(std::log(value / ends[1].second)) ?
                   0 :
                   1]             = {middle, value};
          }
        if (differ(ends[0].second, ends[1].second))
          crossings.push_back(outline.emplace_back(ends[0].first));
      }
    if (crossings.size() != 2)
      return std::nullopt;

    double share = 0;
    for (std::size_t v = 0; v < outline.size(); ++v)
      share +=
        cross_product_2d(outline[(v + 1) % outline.size()]) * outline[v] / 2;
    const Tensor<1, 2> normal = cross_product_2d(
      box.unit_to_real(crossings[1]) - box.unit_to_real(crossings[0]));
    if (normal.norm() == 0)
      return std::nullopt;
    return Laminate{normal / normal.norm(),
                    share * values[0] + (1 - share) * other_value,
                    1 / (share / values[0] + (1 - share) / other_value)};
  }

  BodyForm::Moduli
  Laminate::moduli(const BodyForm &form) const
  {
    // With one component, the second row and column stay those of the identity.
    Tensor<2, 2> across = unit_symmetric_tensor<2>();
    for (unsigned int c = 0; c < form.n; ++c)
      for (unsigned int d = 0; d < form.n; ++d)
        across[c][d] = normal * form.moduli[c][d] * normal;
    const Tensor<2, 2> inverse = invert(across);

    BodyForm::Moduli result;
    for (unsigned int c = 0; c < form.n; ++c)
      for (unsigned int d = 0; d < form.n; ++d)
        {
          result[c][d] = mean * form.moduli[c][d];
          for (unsigned int e = 0; e < form.n; ++e)
            for (unsigned int f = 0; f < form.n; ++f)
              result[c][d] -= (mean - harmonic_mean) * inverse[e][f] *
                              outer_product(form.moduli[c][e] * normal,
                                            normal * form.moduli[f][d]);
        }
    return result;
  }
} // namespace dealii::Wavelets::internal
