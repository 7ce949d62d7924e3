#include "lac/tensor_product.h"
#include "space/lattice_set.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  LatticeSet<dim>::LatticeSet(std::vector<Run> any)
  {
    std::sort(any.begin(), any.end(), [](const Run &a, const Run &b) {
      return precedes(a.first, b.first);
    });
    for (const Run &run : any)
      append(run);
  }

  template <int dim>
  LatticeSet<dim>
  LatticeSet<dim>::box(const Site<dim> &extents)
  {
    Index<dim> lines;
    std::copy(extents.begin(), extents.end(), lines.begin());
    lines[0] = 1;
    LatticeSet result;
    for_each_index(lines, [&](const Index<dim> &line) {
      Run run{{}, extents[0]};
      std::copy(line.begin(), line.end(), run.first.begin());
      result.append(run);
    });
    return result;
  }

  template <int dim>
  void
  LatticeSet<dim>::append(const Run &run)
  {
    if (run.first[0] >= run.end)
      return;
    if (runs.empty() || !is_on_line(run.first, runs.back().first) ||
        run.first[0] > runs.back().end)
      {
        runs.push_back(run);
        starts.push_back(starts.back() + (run.end - run.first[0]));
      }
    else if (run.end > runs.back().end)
      starts.back() += run.end - std::exchange(runs.back().end, run.end);
  }

  template <int dim>
  LatticeSet<dim>
  LatticeSet<dim>::plus(const LatticeSet &other) const
  {
    LatticeSet result;
    result.runs.reserve(runs.size() + other.runs.size());
    result.starts.reserve(runs.size() + other.runs.size() + 1);
    auto next = other.runs.begin();
    for (const Run &run : runs)
      {
        for (; next != other.runs.end() && precedes(next->first, run.first);
             ++next)
          result.append(*next);
        result.append(run);
      }
    for (; next != other.runs.end(); ++next)
      result.append(*next);
    return result;
  }

  template <int dim>
  LatticeSet<dim>
  LatticeSet<dim>::minus(const LatticeSet &other) const
  {
    LatticeSet result;
    auto       cut = other.runs.begin();
    for (Run rest : runs)
      {
        for (; cut != other.runs.end(); ++cut)
          if (!is_on_line(cut->first, rest.first))
            {
              if (precedes(rest.first, cut->first))
                break;
            }
          else
            {
              result.append({rest.first, std::min(rest.end, cut->first[0])});
              rest.first[0] = std::max(rest.first[0], cut->end);
              // A cut that reaches beyond this run may meet the next one too.
              if (cut->end > rest.end)
                break;
            }
        result.append(rest);
      }
    return result;
  }

  template <int dim>
  LatticeSet<dim>
  LatticeSet<dim>::widened(const unsigned int before,
                           const unsigned int after,
                           const Site<dim>   &extents) const
  {
    const auto moved =
      [](LatticeSet set, const unsigned int d, const std::int64_t steps) {
        for (Run &run : set.runs)
          run.first[d] += steps;
        return set;
      };
    // Adding a moved copy doubles the width that is covered.
    LatticeSet lines = *this;
    for (unsigned int d = 1; d < dim; ++d)
      {
        lines = moved(std::move(lines), d, -std::int64_t(before));
        for (unsigned int width = 1; width <= before + after; width *= 2)
          lines = lines.plus(
            moved(lines, d, std::min(width, before + after + 1 - width)));
      }

    LatticeSet result;
    for (Run run : lines.runs)
      {
        run.first[0] = std::max<std::int64_t>(run.first[0] - before, 0);
        run.end      = std::min(run.end + after, extents[0]);
        bool is_kept = true;
        for (unsigned int d = 1; d < dim; ++d)
          is_kept = is_kept && run.first[d] >= 0 && run.first[d] < extents[d];
        if (is_kept)
          result.append(run);
      }
    return result;
  }

  template <int dim>
  LatticeSet<dim>
  LatticeSet<dim>::on_plane(const unsigned int d,
                            const std::int64_t coordinate) const
  {
    LatticeSet result;
    for (Run run : runs)
      if (d == 0)
        {
          run.first[0] = std::max(run.first[0], coordinate);
          result.append({run.first, std::min(run.end, coordinate + 1)});
        }
      else if (run.first[d] == coordinate)
        result.append(run);
    return result;
  }

  template <int dim>
  LatticeSet<dim>
  LatticeSet<dim>::parents() const
  {
    std::vector<Run> halved = runs;
    for (Run &run : halved)
      {
        for (std::int64_t &coordinate : run.first)
          coordinate /= 2;
        run.end = (run.end + 1) / 2;
      }
    return LatticeSet(std::move(halved));
  }

  template <int dim>
  LatticeSet<dim>
  LatticeSet<dim>::children() const
  {
    std::vector<Run> doubled;
    for (const Run &run : runs)
      for (unsigned int child = 0; child < 1U << dim; child += 2)
        {
          Run &next = doubled.emplace_back(Run{{}, 2 * run.end});
          for (unsigned int d = 0; d < dim; ++d)
            next.first[d] = 2 * run.first[d] + (child >> d) % 2;
        }
    return LatticeSet(std::move(doubled));
  }

  template class LatticeSet<2>;
  template class LatticeSet<3>;
} // namespace dealii::Wavelets::internal
