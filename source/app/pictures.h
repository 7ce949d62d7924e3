#ifndef dealii_wavelets_app_pictures_h
#define dealii_wavelets_app_pictures_h

#include <map>

#include "io/fields.h"
#include "lac/symmetric_matrix.h"

// Self-contained SVG files.

namespace dealii::Wavelets::internal
{
  /** Lines through points. */
  using Outlines = std::vector<std::vector<Point<2>>>;

  /** The interfaces of a coupling in the plane of a picture. */
  struct InterfaceLines
  {
    Outlines coupled;
    Outlines open;
  };

  /** The pixels of a function, of which each process may have a part. */
  struct FieldImage
  {
    /** Later patches cover earlier ones. Collective. */
    FieldImage(const Patches      &patches,
               const Communicator &communicator = Communicator());

    Point<2>
    to_pixels(const Point<2> &point) const
    {
      return scale * Point<2>(point[0] - top_left[0], top_left[1] - point[1]);
    }

    Point<2> top_left;
    double   scale = 1;
    /** NaN outside the patches. */
    Table<2, float> pixels;
    float           lowest  = 0;
    float           highest = 0;
  };

  /** A function in colours. */
  void
  draw_field(const FieldImage     &image,
             const Outlines       &outlines,
             std::ostream         &out,
             const std::string    &title       = "Solution",
             const char           *line_colour = "black",
             const InterfaceLines &interfaces  = {});

  /** A function of one variable, from the points of its pieces. */
  void
  draw_graph(const Outlines &pieces, std::ostream &out);

  /** The sizes of a matrix's entries, once its diagonal is scaled to one. */
  void
  draw_matrix(const SymmetricMatrix<double> &matrix,
              const Vector<double>          &diagonal,
              std::ostream                  &out);

  /** The sizes of the wavelet coefficients of a spline, block by block. */
  void
  draw_wavelet_coefficients(const Space<2>       &space,
                            const Vector<double> &coefficients,
                            std::ostream         &out);

  /** Lines through points, by name. */
  using Curves = std::map<std::string, std::vector<Point<2>>>;

  void
  draw_logarithmic_plot(const Curves      &curves,
                        const std::string &abscissa,
                        std::ostream      &out);

  /** Named quantities against the number of unknowns, on logarithmic axes. */
  void
  draw_convergence(const std::vector<double>                        &unknowns,
                   const std::map<std::string, std::vector<double>> &curves,
                   std::ostream                                     &out);
} // namespace dealii::Wavelets::internal

#endif
