#include "clusters/kernel.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  DenseMatrix
  interactions(const RadialKernel      &kernel,
               const PointSources<dim> &rows,
               const PointSources<dim> &columns)
  {
    const auto radial = [&](const unsigned int order) {
      DenseMatrix values(rows.size(), columns.size());
      for (unsigned int i = 0; i < rows.size(); ++i)
        for (unsigned int k = 0; k < columns.size(); ++k)
          values(i, k) = rows.points[i].distance_square(columns.points[k]);
      kernel.evaluate(order, values.entries());
      return values;
    };
    const bool  has_left  = !rows.directions.empty();
    const bool  has_right = !columns.directions.empty();
    DenseMatrix result    = radial((has_left ? 1 : 0) + (has_right ? 1 : 0));
    if (!has_left && !has_right)
      return result;

    // The gradient of g(|x - y|) by x is (x - y) g' / r.
    const DenseMatrix first = has_left && has_right ? radial(1) : DenseMatrix();
    for (unsigned int i = 0; i < rows.size(); ++i)
      for (unsigned int k = 0; k < columns.size(); ++k)
        {
          const Tensor<1, dim> chord = rows.points[i] - columns.points[k];
          result(i, k) *= (has_left ? rows.directions[i] * chord : 1) *
                          (has_right ? -(columns.directions[k] * chord) : 1);
          if (has_left && has_right)
            result(i, k) -=
              first(i, k) * (rows.directions[i] * columns.directions[k]);
        }
    return result;
  }

  template decltype(interactions<2>) interactions<2>;
} // namespace dealii::Wavelets::internal
