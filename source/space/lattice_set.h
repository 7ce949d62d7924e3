#ifndef dealii_wavelets_space_lattice_set_h
#define dealii_wavelets_space_lattice_set_h

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <vector>

namespace dealii::Wavelets::internal
{
  /**
   * The position of a cell or a function in a grid that is too fine to form.
   */
  template <int dim>
  using Site = std::array<std::int64_t, dim>;

  /**
   * Some sites of a grid, stored as runs along x. They are numbered with x
   * running fastest. No operation takes longer than the sets are large.
   */
  template <int dim>
  class LatticeSet
  {
  public:
    /** The sites from `first` on, up to but without the x-coordinate `end`. */
    struct Run
    {
      Site<dim>    first;
      std::int64_t end;
    };

    LatticeSet() = default;

    /** The runs may overlap, and come in any order. */
    explicit LatticeSet(std::vector<Run> any);

    /** All sites below `extents`. */
    static LatticeSet
    box(const Site<dim> &extents);

    unsigned int
    size() const
    {
      return starts.back();
    }

    const std::vector<Run> &
    get_runs() const
    {
      return runs;
    }

    /** The number of a site, if it belongs to the set. */
    std::optional<unsigned int>
    find(const Site<dim> &site) const
    {
      const std::size_t next =
        std::partition_point(runs.begin(),
                             runs.end(),
                             [&](const Run &run) {
                               return !precedes(site, run.first);
                             }) -
        runs.begin();
      if (next == 0 || !is_on_line(site, runs[next - 1].first) ||
          site[0] >= runs[next - 1].end)
        return std::nullopt;
      return starts[next - 1] + (site[0] - runs[next - 1].first[0]);
    }

    /** Call `f(site, number)` for all sites in their order. */
    template <typename Visitor>
    void
    for_each(const Visitor &f) const
    {
      unsigned int number = 0;
      for (const Run &run : runs)
        for (Site<dim> site = run.first; site[0] < run.end; ++site[0])
          f(site, number++);
    }

    LatticeSet
    plus(const LatticeSet &other) const;

    LatticeSet
    minus(const LatticeSet &other) const;

    /**
     * Add the sites up to `before` steps back and `after` steps on in all
     * directions, as far as they are not negative and below `extents`.
     */
    LatticeSet
    widened(unsigned int     before,
            unsigned int     after,
            const Site<dim> &extents) const;

    /** The sites that have a given coordinate in direction d. */
    LatticeSet
    on_plane(unsigned int d, std::int64_t coordinate) const;

    /** The cells of the next coarser grid that hold these. */
    LatticeSet
    parents() const;

    /** The cells of the next finer grid that these hold. */
    LatticeSet
    children() const;

  private:
    static bool
    precedes(const Site<dim> &a, const Site<dim> &b)
    {
      for (unsigned int d = dim - 1; d > 0; --d)
        if (a[d] != b[d])
          return a[d] < b[d];
      return a[0] < b[0];
    }

    static bool
    is_on_line(const Site<dim> &a, const Site<dim> &b)
    {
      return a[dim - 1] == b[dim - 1] && a[1] == b[1];
    }

    /** Add a run that starts no earlier than those so far. It may be empty. */
    void
    append(const Run &run);

    /** These ascend, and do not touch. */
    std::vector<Run> runs;
    /** The number of each run's first site, and then the size. */
    std::vector<unsigned int> starts = {0};
  };
} // namespace dealii::Wavelets::internal

#endif
