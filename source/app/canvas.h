#ifndef dealii_wavelets_app_canvas_h
#define dealii_wavelets_app_canvas_h

#include <deal.II/base/point.h>
#include <deal.II/base/table.h>

#include <ostream>
#include <string>
#include <vector>

namespace dealii::Wavelets::internal
{
  /** An SVG file being written. Coordinates are pixels from the upper left. */
  class Canvas
  {
  public:
    Canvas(std::ostream &out, double width, double height);

    Canvas(const Canvas &) = delete;
    Canvas &
    operator=(const Canvas &) = delete;

    ~Canvas();

    void
    text(const Point<2>    &position,
         const std::string &text,
         const char        *anchor = "start",
         const char        *colour = "black");

    void
    line(const std::vector<Point<2>> &points,
         const char                  *colour,
         double                       width = 1);

    void
    dot(const Point<2> &position, const char *colour);

    /**
     * A table of values in colours, with its first row on top, and a colour
     * bar to its right. NaN is transparent.
     */
    void
    heat_map(const Table<2, float> &values,
             const Point<2>        &corner,
             const Tensor<1, 2>    &size,
             double                 lowest,
             double                 highest);

    /** A number with three significant digits. */
    static std::string
    label(double value);

  private:
    void
    image(const Table<2, float> &values,
          const Point<2>        &corner,
          const Tensor<1, 2>    &size,
          double                 lowest,
          double                 highest);

    std::ostream &out;
  };
} // namespace dealii::Wavelets::internal

#endif
