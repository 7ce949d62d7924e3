#ifndef dealii_wavelets_bem_boundary_grid_h
#define dealii_wavelets_bem_boundary_grid_h

#include <dealii_wavelets/bem/boundary_space.h>
#include <dealii_wavelets/space/wavelet_transform.h>

// What can be done with traces and fluxes without knowing the curves' shapes. A
// vector may hold several of them in turn, such as a real and an imaginary
// part.

namespace dealii::Wavelets::internal
{
  /** A cell of a BoundarySpace. */
  struct BoundaryCell
  {
    BoundaryCell(const BoundarySpace &space, unsigned int index);

    /** The curve's parameter at x in the unit cell. */
    double
    parameter(const double x) const
    {
      return (index - first + x) / n_cells;
    }

    /** The next cell on the curve, and so the node at this one's end. */
    unsigned int
    next() const
    {
      return first + (index - first + 1) % n_cells;
    }

    unsigned int
    previous() const
    {
      return first + (index - first + n_cells - 1) % n_cells;
    }

    unsigned int index;
    unsigned int curve;
    /** The first cell of the curve, and their number. */
    unsigned int first;
    unsigned int n_cells;
  };

  /** Call `f(first, n_cells)` for each curve's entries in a vector. */
  template <typename Function>
  void
  for_each_curve(const std::vector<unsigned int> &levels,
                 const std::size_t                vector_size,
                 const Function                  &f)
  {
    for (std::size_t first = 0; first < vector_size;)
      for (const unsigned int level : levels)
        {
          f(first, 1U << level);
          first += 1U << level;
        }
  }

  /**
   * On each cell: `left` times a trace at its start, plus `right` at its end,
   * times a power of the curve's number of cells.
   */
  struct CellDifference
  {
    /** The derivative by the parameter. */
    static CellDifference
    derivative(const BoundarySpace &space)
    {
      return {space.get_levels(), -1, 1, 1};
    }

    static CellDifference
    integral(const BoundarySpace &space)
    {
      return {space.get_levels(), 0.5, 0.5, -1};
    }

    Vector<double>
    apply(const Vector<double> &trace) const;

    Vector<double>
    apply_transpose(const Vector<double> &on_cells) const;

    std::vector<unsigned int> levels;
    double                    left;
    double                    right;
    int                       power;
  };

  /** Turn the integrals of a function against the hats into its projection. */
  void
  apply_inverse_mass(const BoundarySpace &space, Vector<double> &values);

  /** The periodic wavelet transform down to the constants, on every curve. */
  class CurveTransform
  {
  public:
    CurveTransform(const SplineBasis &basis, std::vector<unsigned int> levels);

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

    std::vector<unsigned int> levels;
    /** By the number of cells. */
    std::map<unsigned int, WaveletTransform<1>> transforms;
  };
} // namespace dealii::Wavelets::internal

#endif
