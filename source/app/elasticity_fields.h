#ifndef dealii_wavelets_app_elasticity_fields_h
#define dealii_wavelets_app_elasticity_fields_h

#include <dealii_wavelets/io/elasticity.h>

#include <deal.II/base/table.h>

#include "adaptive/body_cells.h"
#include "io/vtu.h"

namespace dealii::Wavelets::internal
{
  /**
   * A solution for output. Its constructor and the `sample` functions are
   * collective.
   */
  class ElasticFields
  {
  public:
    /** Pixels from the upper left. NaN is outside the body. */
    using Picture = Table<2, float>;

    ElasticFields(const HatResult &result, const ElasticProblem &problem);

    /** The own leaves that have some of the body. */
    FieldPatches<2>
    make_patches() const;

    inline static const FieldNames names = {{"displacement", 2},
                                            {"stress_xx", 1},
                                            {"stress_yy", 1},
                                            {"stress_xy", 1},
                                            {"von_mises", 1},
                                            {"share_in_body", 1}};

    /** Von Mises's. */
    Picture
    sample_stress() const;

    /** The level of the finest wavelet of a component in each pixel. */
    Picture
    sample_wavelets(unsigned int component) const;

  private:
    SymmetricTensor<2, 2>
    stress(unsigned int leaf, const Point<2> &point) const;

    Picture
    merge(std::vector<double> pixels) const;

    const HatSpace             &space;
    const HatTree              &tree;
    const ElasticProblem       &problem;
    const BodyCells             body_cells;
    const Vector<double>        values;
    const SymmetricTensor<4, 2> hooke;
    std::array<unsigned int, 2> n_pixels{};
  };
} // namespace dealii::Wavelets::internal

#endif
