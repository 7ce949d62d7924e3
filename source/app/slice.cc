#include "app/slice.h"
#include "lac/tensor_product.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    void
    slice_tetrahedron(const Table<2, double>     &data,
                      std::array<unsigned int, 4> corners,
                      const double                z,
                      Patches                    &slice)
    {
      const unsigned int n_below =
        std::partition(corners.begin(),
                       corners.end(),
                       [&](const unsigned int i) { return data(4, i) <= z; }) -
        corners.begin();
      std::vector<std::pair<Point<2>, double>> cuts;
      for (unsigned int a = 0; a < n_below; ++a)
        for (unsigned int b = n_below; b < 4; ++b)
          {
            const double share = (z - data(4, corners[a])) /
                                 (data(4, corners[b]) - data(4, corners[a]));
            const auto at = [&](const unsigned int row) {
              return (1 - share) * data(row, corners[a]) +
                     share * data(row, corners[b]);
            };
            cuts.emplace_back(Point<2>(at(2), at(3)), at(0));
          }
      if (!cuts.empty())
        add_patch(
          cuts.size() == 3,
          1,
          static_cast<unsigned int>(data(1, 0)),
          [&](const unsigned int i) { return cuts[i]; },
          slice);
    }
  } // namespace

  std::pair<double, Patches>
  slice_through_middle(const FieldPatches<3> &patches,
                       const Communicator    &communicator)
  {
    const auto [lower, upper] = bounds_of(patches, communicator);
    const double z            = (lower[2] + upper[2]) / 2;
    Patches      slice;
    for (const auto &patch : patches)
      if (const unsigned int n = patch.n_subdivisions; patch.is_simplex)
        slice_tetrahedron(patch.data, {{0, 1, 2, 3}}, z, slice);
      else
        for_each_index(uniform_index<3>(n), [&](const Index<3> &cell) {
          // Each order of the three steps gives a tetrahedron.
          const unsigned int first = flatten(cell, uniform_index<3>(n + 1));
          Index<3>           steps = {{1, n + 1, (n + 1) * (n + 1)}};
          do
            slice_tetrahedron(patch.data,
                              {{first,
                                first + steps[0],
                                first + steps[0] + steps[1],
                                first + steps[0] + steps[1] + steps[2]}},
                              z,
                              slice);
          while (std::next_permutation(steps.begin(), steps.end()));
        });
    return {z, std::move(slice)};
  }
} // namespace dealii::Wavelets::internal
