#ifndef dealii_wavelets_mortar_contact_h
#define dealii_wavelets_mortar_contact_h

#include <optional>

#include "mortar/side.h"

namespace dealii::Wavelets::internal
{
  /** A range of a side's parameter. */
  struct Interval
  {
    double
    centre() const
    {
      return (begin + end) / 2;
    }

    double begin;
    double end;
  };

  /** Where a segment of one side lies on a segment of another. */
  struct Contact
  {
    Interval
    interval(const unsigned int which) const
    {
      const auto [begin, end] =
        std::minmax(parameters[which].front(), parameters[which].back());
      return {begin, end};
    }

    /** The parameter on the other side of the point at t on side `from`. */
    double
    across(unsigned int from, double t) const;

    /** The same, or beyond the contact the parameter of its nearer end. */
    double
    nearest_across(const unsigned int from, const double t) const
    {
      const Interval range = interval(from);
      if (t > range.begin && t < range.end)
        return across(from, t);
      return (t <= range.begin) == (parameters[from].front() == range.begin) ?
               parameters[1 - from].front() :
               parameters[1 - from].back();
    }

    bool
    is_affine() const
    {
      return parameters[0].size() == 2;
    }

    /** Change the parameter of an end by a rounding error. */
    void
    move_end(unsigned int which, double from, double to);

    std::array<unsigned int, 2> sides;
    /**
     * Of the same points on both sides, from end to end. Two are enough if the
     * parameters are affine functions of each other.
     */
    std::array<std::vector<double>, 2> parameters;
    /**
     * The translation from the first side to the second, if they are periodic.
     */
    Tensor<1, 2> shift = {};
    /**
     * How far apart the sides may be beyond that translation and rounding, as
     * on a curve.
     */
    double slack = 0;
  };

  /**
   * The part of two segments in which they run side by side, at most `distance`
   * apart. Parts shorter than `tolerance` do not count. The result's `sides`
   * are left to the caller.
   */
  std::optional<Contact>
  find_contact(const std::array<const Side *, 2>          &sides,
               const std::array<const Side::Segment *, 2> &segments,
               double                                      distance,
               double                                      tolerance);

  /** The value at x of the polynomial through the given points. */
  double
  interpolate_polynomial(const std::vector<double> &nodes,
                         const std::vector<double> &values,
                         double                     x);
} // namespace dealii::Wavelets::internal

#endif
