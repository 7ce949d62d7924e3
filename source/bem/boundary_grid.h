#ifndef dealii_wavelets_bem_boundary_grid_h
#define dealii_wavelets_bem_boundary_grid_h

#include <dealii_wavelets/bem/boundary_space.h>
#include <dealii_wavelets/space/wavelet_transform.h>

// What can be done with traces and fluxes without knowing the curves' shapes.

namespace dealii::Wavelets::internal
{
  /** The neighbours of a cell or node on its curve; n is a power of two. */
  inline std::size_t
  next_on_curve(const std::size_t i, const std::size_t n)
  {
    return (i & ~(n - 1)) | ((i + 1) & (n - 1));
  }

  inline std::size_t
  previous_on_curve(const std::size_t i, const std::size_t n)
  {
    return (i & ~(n - 1)) | ((i - 1) & (n - 1));
  }

  /**
   * On each cell: `left` times a trace at its start, plus `right` at its end.
   */
  struct CellDifference
  {
    /** The derivative by the parameter. */
    static CellDifference
    derivative(const unsigned int n_cells)
    {
      return {n_cells, -1. * n_cells, 1. * n_cells};
    }

    static CellDifference
    integral(const unsigned int n_cells)
    {
      return {n_cells, 0.5 / n_cells, 0.5 / n_cells};
    }

    Vector<double>
    apply(const Vector<double> &trace) const;

    Vector<double>
    apply_transpose(const Vector<double> &on_cells) const;

    unsigned int n_cells;
    double       left;
    double       right;
  };

  /** Turn the integrals of a function against the hats into its projection. */
  void
  apply_inverse_mass(unsigned int n_cells, Vector<double> &values);

  /** The periodic wavelet transform down to the constants, on every curve. */
  class CurveTransform
  {
  public:
    CurveTransform(const SplineBasis &basis, unsigned int level);

    Vector<double>
    forward(const Vector<double> &src) const;

    Vector<double>
    inverse(const Vector<double> &src) const;

    Vector<double>
    forward_transpose(const Vector<double> &src) const;

    Vector<double>
    inverse_transpose(const Vector<double> &src) const;

  private:
    template <typename Direction>
    Vector<double>
    apply(Direction direction, const Vector<double> &src) const;

    WaveletTransform<1> transform;
  };
} // namespace dealii::Wavelets::internal

#endif
