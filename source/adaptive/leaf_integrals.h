#ifndef dealii_wavelets_adaptive_leaf_integrals_h
#define dealii_wavelets_adaptive_leaf_integrals_h

#include <deal.II/base/quadrature_lib.h>

#include "adaptive/body_cells.h"
#include "adaptive/body_form.h"
#include "adaptive/cell_matrices.h"

namespace dealii::Wavelets::internal
{
  /** The integrals of a BodyForm on one leaf. All functions are thread-safe. */
  class LeafIntegrals
  {
  public:
    using Matrix = CellMatrices::Matrix;
    using Load   = std::array<double, 8>;

    /** The integrals of a, soft material included, and of c. */
    struct Amounts
    {
      double stiffness = 0;
      double reaction  = 0;
    };

    /** Throws if a condition names an id that the boundary does not have. */
    LeafIntegrals(const BodyCells &body_cells, const BodyForm &form);

    /** Whether volume_matrix() is other than a multiple of `unit_matrix`. */
    bool
    has_own_matrix(unsigned int leaf) const;

    Matrix
    volume_matrix(unsigned int leaf, Amounts &amounts) const;

    /** The terms of Robin's condition, if there are any. */
    std::optional<Matrix>
    robin_matrix(unsigned int leaf) const;

    /** Those of Nitsche's method. */
    std::optional<Matrix>
    nitsche_matrix(unsigned int leaf) const;

    /** Without point loads. `points` is scratch space. */
    Load
    load(unsigned int leaf, BodyCells::VolumePoints &points) const;

    /** The components whose values are interpolated at a point. */
    Components
    interpolated(const BodyCells::BoundaryPoint &point) const
    {
      return interpolated_on_side[point.side];
    }

    /** Whether Nitsche's method acts on a leaf. */
    bool
    has_penalty(unsigned int leaf) const;

    const BodyCells &body_cells;
    const BodyForm  &form;
    /** That of a whole cell with a = 1. */
    Matrix unit_matrix{};
    /** The coefficient, or where it varies, about its least value. */
    double least_coefficient = 1;
    /** That of the soft material. */
    double soft_coefficient = 0;

  private:
    void
    survey_boundary();

    void
    find_least_coefficient();

    double
    penalty(unsigned int leaf) const;

    /** The components that Nitsche's method fixes at a point. */
    Components
    weakly_fixed(const BodyCells::BoundaryPoint &point) const;

    const HatTree            &tree;
    const QGauss<2>           gauss;
    const bool                has_reaction;
    const bool                has_force;
    const bool                is_constant;
    std::array<Components, 5> interpolated_on_side{};
  };
} // namespace dealii::Wavelets::internal

#endif
