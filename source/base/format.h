#ifndef dealii_wavelets_base_format_h
#define dealii_wavelets_base_format_h

#include <deal.II/base/point.h>

#include <locale>
#include <sstream>
#include <string>

namespace dealii::Wavelets::internal
{
  /**
   * The parts one after the other, as a note for the user. Numbers get three
   * digits.
   */
  template <typename... Parts>
  std::string
  sentence(const Parts &...parts)
  {
    std::ostringstream text;
    text.imbue(std::locale::classic());
    text.precision(3);
    (text << ... << parts);
    return text.str();
  }

  /** Coordinates as parameter files have them: `0.5, 1`. */
  template <int dim>
  std::string
  coordinates(const Point<dim> &point)
  {
    std::ostringstream text;
    text.imbue(std::locale::classic());
    text.precision(9);
    for (unsigned int d = 0; d < dim; ++d)
      text << (d > 0 ? ", " : "") << point[d];
    return text.str();
  }

  /** A point in a message. */
  template <int dim>
  std::string
  describe(const Point<dim> &point)
  {
    return "(" + coordinates(point) + ")";
  }

  /** A box, given by its corners, in a message. */
  template <int dim>
  std::string
  describe(const std::pair<Point<dim>, Point<dim>> &corners)
  {
    return coordinates(corners.first) + " : " + coordinates(corners.second);
  }

  /** Whole numbers with commas between them. */
  template <typename Numbers>
  std::string
  list_of(const Numbers &numbers)
  {
    std::string list;
    for (const auto number : numbers)
      list += (list.empty() ? "" : ", ") + std::to_string(number);
    return list;
  }
} // namespace dealii::Wavelets::internal

#endif
