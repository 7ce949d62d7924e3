#ifndef dealii_wavelets_bem_curve_shape_h
#define dealii_wavelets_bem_curve_shape_h

#include "bem/curve_piece.h"
#include "bem/polygon_search.h"

namespace dealii::Wavelets::internal
{
  /**
   * What a Curve holds: polynomial pieces, divided into nearly straight arcs.
   */
  class CurveShape
  {
  public:
    /** Closes rounding gaps, turns counter-clockwise, and checks the result. */
    explicit CurveShape(std::vector<CurvePiece> given);

    static const CurveShape &
    of(const Curve &curve)
    {
      return *curve.shape;
    }

    static Curve
    make_curve(CurveShape shape)
    {
      return Curve(std::make_shared<const CurveShape>(std::move(shape)));
    }

    /** The piece that holds t in [0, 1]. */
    const CurvePiece &
    piece_at(const double t) const
    {
      return pieces[pieces_of_arcs[arc_at(t)]];
    }

    Complex
    point(const double t) const
    {
      return piece_at(t).point(t);
    }

    /** Call `f(piece, begin, end)` for the nearly straight parts of a range. */
    template <typename Function>
    void
    for_each_arc(double begin, double end, const Function &f) const;

    /** The number of the arc that holds t in [0, 1]. */
    unsigned int
    arc_at(double t) const;

    /** The change of the direction from z to the curve, on [0, t]. */
    double
    swept_angle(Complex z, double t) const;

    /**
     * The direction from t to s > t to within about a radian, on the branch
     * that is continuous there.
     */
    double
    rough_direction(double s, double t) const;

    double
    closest_parameter(Complex z) const;

    /**
     * The sum of the angles through which it turns to the left and to the
     * right.
     */
    double
    total_turning() const
    {
      return turning.back();
    }

    /**
     * The length of the curve up to a parameter of any size, measured along the
     * chords of its arcs.
     */
    double
    distance_along(double t) const;



    std::vector<CurvePiece> pieces;
    double                  length = 0;
    /**
     * If it is not zero, the parameter has been stretched to give this number
     * of cells their sizes.
     */
    unsigned int n_graded_cells = 0;

    /** The ends of the arcs, from 0 to 1, and their points. */
    std::vector<double>  breaks;
    std::vector<Complex> vertices;
    PolygonSearch        search;

  private:
    void
    close_gaps();

    void
    divide_into_arcs();

    void
    add_arcs(const CurvePiece &piece, double begin, double end);

    void
    require_simple() const;



    /** The same as swept_angle(), along the chords between two vertices. */
    double
    swept_between(Complex z, unsigned int first, unsigned int last) const;

    /** The length of the chords before each vertex. */
    std::vector<double> distances;
    /** The sum of the absolute turns before each chord. */
    std::vector<double> turning;
    /**
     * The piece of each arc, and the arc at each of some evenly spaced
     * parameters.
     */
    std::vector<unsigned int> pieces_of_arcs;
    std::vector<unsigned int> arcs_on_grid;
    /** The direction of each chord, without jumps by 2 pi. */
    std::vector<double> directions;
  };

  template <typename Function>
  void
  CurveShape::for_each_arc(double          begin,
                           const double    end,
                           const Function &f) const
  {
    // The points of a shorter arc might not differ.
    constexpr double sliver = 1e-10;
    for (unsigned int next = arc_at(begin) + 1; begin < end; ++next)
      if (const double stop = breaks[next] < end - sliver ? breaks[next] : end;
          stop == end || stop > begin + sliver)
        {
          f(piece_at((begin + stop) / 2), begin, stop);
          begin = stop;
        }
  }
} // namespace dealii::Wavelets::internal

#endif
