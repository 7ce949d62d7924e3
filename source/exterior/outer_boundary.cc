#include "base/complex.h"
#include "exterior/outer_boundary.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    struct Chain
    {
      /** The angle through which it turns, as seen from a point. */
      double
      swept_angle(const Complex z) const
      {
        double sum = 0;
        for (std::size_t i = 1; i < points.size(); ++i)
          sum += angle(points[i - 1] - z, points[i] - z);
        return sum;
      }

      double
      area() const
      {
        double sum = 0;
        for (std::size_t i = 1; i < points.size(); ++i)
          sum +=
            (std::conj(points[i - 1] - points[0]) * (points[i] - points[0]))
              .imag() /
            2;
        return sum;
      }

      std::vector<LoopPart> parts;
      std::vector<Complex>  points;
    };

    /** With the subdomains on their left. */
    std::vector<Chain>
    all_loops(const Layout &layout)
    {
      std::vector<Chain> open;
      for (unsigned int s = layout.sides.size(); s-- > 0;)
        for (unsigned int p = 0; p < layout.outer_parts[s].size(); ++p)
          {
            Chain &chain = open.emplace_back(Chain{{{s, p}}, {}});
            for (const double t : stations(layout, {s, p}))
              chain.points.push_back(to_complex(layout.sides[s].position(t)));
          }

      std::vector<Chain> loops;
      while (!open.empty())
        {
          Chain &loop = loops.emplace_back(std::move(open.back()));
          open.pop_back();
          const auto gap_to = [&](const Chain &next) {
            return modulus(next.points.front() - loop.points.back());
          };
          while (true)
            {
              const auto next =
                std::min_element(open.begin(),
                                 open.end(),
                                 [&](const Chain &a, const Chain &b) {
                                   return gap_to(a) < gap_to(b);
                                 });
              if (next == open.end() || gap_to(loop) < gap_to(*next))
                break;
              loop.parts.push_back(next->parts[0]);
              loop.points.insert(loop.points.end(),
                                 next->points.begin(),
                                 next->points.end());
              open.erase(next);
            }
        }
      return loops;
    }
  } // namespace

  std::vector<double>
  stations(const Layout &layout, const LoopPart &part)
  {
    const Side &side        = layout.sides[part.side];
    const auto [begin, end] = layout.outer_parts[part.side][part.part].interval;
    std::vector<double> parameters = {begin};
    for (const auto *segment = &side.segment_at(begin);
         segment->parameters[1] < end;
         ++segment)
      if (segment->parameters[1] > begin)
        parameters.push_back(segment->parameters[1]);
    parameters.push_back(end);
    if (!side.subdomain_on_left)
      std::reverse(parameters.begin(), parameters.end());
    return parameters;
  }

  std::vector<std::vector<LoopPart>>
  outermost_loops(const Layout &layout)
  {
    // Holes run clockwise. An island lies in a hole of another loop.
    std::vector<Chain> loops = all_loops(layout);
    loops.erase(std::remove_if(loops.begin(),
                               loops.end(),
                               [](const Chain &loop) {
                                 return loop.area() <= 0;
                               }),
                loops.end());
    std::vector<std::vector<LoopPart>> result;
    for (const Chain &loop : loops)
      if (std::none_of(loops.begin(), loops.end(), [&](const Chain &other) {
            return other.area() > loop.area() &&
                   other.swept_angle((loop.points[0] + loop.points[1]) / 2.) >
                     numbers::PI;
          }))
        result.push_back(loop.parts);
    return result;
  }
} // namespace dealii::Wavelets::internal
