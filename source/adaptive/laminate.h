#ifndef dealii_wavelets_adaptive_laminate_h
#define dealii_wavelets_adaptive_laminate_h

#include <deal.II/base/bounding_box.h>

#include <optional>

#include "adaptive/body_form.h"

namespace dealii::Wavelets::internal
{
  /**
   * A cell through which the coefficient jumps along a line. Bilinear functions
   * cannot have the kink of the solution there, and would make the whole cell
   * about as stiff as its stiffer part. So the cell gets the moduli of a
   * laminate of the two materials: the arithmetic mean along the line, and the
   * harmonic mean across it.
   */
  struct Laminate
  {
    /**
     * Nothing unless the coefficient jumps on exactly two edges of the cell.
     */
    static std::optional<Laminate>
    find(const BodyForm::Data &coefficient, const BoundingBox<2> &box);

    /**
     * With the form's moduli C, the mean m and the harmonic mean h of the
     * coefficient, these are m C - (m - h) C n (n C n)^-1 n C.
     */
    BodyForm::Moduli
    moduli(const BodyForm &form) const;

    /** The unit normal n of the line. */
    Tensor<1, 2> normal;
    double       mean;
    double       harmonic_mean;
  };
} // namespace dealii::Wavelets::internal

#endif
