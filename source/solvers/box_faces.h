#ifndef dealii_wavelets_solvers_box_faces_h
#define dealii_wavelets_solvers_box_faces_h

#include <memory>

#include "solvers/line_modes.h"

namespace dealii::Wavelets::internal
{
  /**
   * Arrays for the skeleton of a tensor of splines or modes: the entries that
   * are first or last in some direction. Such an array has a pair of faces for
   * each direction, so the entries on edges occur more than once. In a function
   * the copies are equal; in a residual they add up.
   */
  template <int dim>
  class BoxFaces
  {
  public:
    using Lines = std::array<std::shared_ptr<const LineModes>, dim>;

    explicit BoxFaces(Lines lines);

    std::size_t
    size() const
    {
      return offsets.back();
    }

    bool
    is_end(const unsigned int d, const unsigned int i) const
    {
      return i == 0 || i + 1 == extents[d];
    }

    /**
     * The place of an entry's projection onto one of the faces of direction d.
     */
    std::size_t
    position(const unsigned int d,
             const unsigned int end,
             Index<dim>         index) const
    {
      index[d] = end;
      return offsets[d] + flatten(index, pair_extents[d]);
    }

    /**
     * The place of the original among the copies of an entry on the skeleton.
     * It is in the last direction that has one.
     */
    std::size_t
    original(const Index<dim> &index) const
    {
      unsigned int d = dim - 1;
      while (!is_end(d, index[d]))
        --d;
      return position(d, index[d] == 0 ? 0 : 1, index);
    }

    /** Call `f(position, index)` for all entries, copies too. */
    template <typename Function>
    void
    for_each_entry(const Function &f) const
    {
      std::size_t position = 0;
      for (unsigned int d = 0; d < dim; ++d)
        for_each_index(pair_extents[d], [&](Index<dim> index) {
          index[d] *= extents[d] - 1;
          f(position++, index);
        });
    }

    /** Set the copies to their originals. */
    void
    unfold(double *function) const;

    /** The transpose: add the copies to their originals, and zero them. */
    void
    fold(double *residual) const;

    /** Apply the tensor product of an operation. */
    void
    apply(LineModes::Operation operation, double *values) const;

    Lines      lines;
    Index<dim> extents;
    /** Where the pair of faces of each direction starts, and then size(). */
    std::array<std::size_t, dim + 1> offsets{};

  private:
    std::array<Index<dim>, dim> pair_extents;
    /** The places of each copy and its original. */
    std::vector<std::pair<unsigned int, unsigned int>> copies;
    /** For each entry, the value of its face's mode on that face. */
    std::vector<double> heights;
  };
} // namespace dealii::Wavelets::internal

#endif
