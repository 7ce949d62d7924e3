#include "base/simd_potentials.h"
#include "clusters/kernel.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    template <std::size_t dim>
    simd::Coordinates
    arrays_of(const std::array<std::vector<double>, dim> &vectors)
    {
      simd::Coordinates arrays{};
      for (unsigned int d = 0; d < dim; ++d)
        arrays[d] = vectors[d].data();
      return arrays;
    }

    /** (x - y) . v, or |x - y|^2, for x in the rows and y in the columns. */
    template <int dim>
    DenseMatrix
    chords(const PointSources<dim> &rows,
           const PointSources<dim> &columns,
           const simd::Coordinates &v = {})
    {
      DenseMatrix result = DenseMatrix::unset(rows.size(), columns.size());
      simd::chord_products(result.entries().data(),
                           arrays_of(rows.points),
                           rows.size(),
                           arrays_of(columns.points),
                           columns.size(),
                           v);
      return result;
    }
  } // namespace

  template <int dim>
  void
  PointSources<dim>::append(const PointSources              &other,
                            const std::vector<unsigned int> &chosen)
  {
    const auto copy = [&](const std::vector<double> &from,
                          std::vector<double>       &to) {
      to.reserve(to.size() + chosen.size());
      for (const unsigned int k : chosen)
        to.push_back(from[k]);
    };
    for (unsigned int d = 0; d < dim; ++d)
      {
        copy(other.points[d], points[d]);
        if (other.are_dipoles())
          copy(other.directions[d], directions[d]);
      }
  }

  template <int dim>
  DenseMatrix
  interactions(const RadialKernel      &kernel,
               const PointSources<dim> &rows,
               const PointSources<dim> &columns)
  {
    if (rows.are_dipoles() && !columns.are_dipoles())
      return interactions(kernel, columns, rows).transpose();
    const auto radial = [&](const unsigned int order) {
      DenseMatrix values = chords(rows, columns);
      kernel.evaluate(order, values.entries());
      return values;
    };
    if (!columns.are_dipoles())
      return radial(0);

    // The gradient of g(|x - y|) by y is -(x - y) g' / r.
    DenseMatrix result = radial(rows.are_dipoles() ? 2 : 1);
    simd::multiply(
      result.entries().data(),
      result.entries().size(),
      result.entries().data(),
      chords(rows, columns, arrays_of(columns.directions)).entries().data(),
      -1);
    if (!rows.are_dipoles())
      return result;

    const DenseMatrix first = radial(1);
    for (unsigned int i = 0; i < rows.size(); ++i)
      for (unsigned int k = 0; k < columns.size(); ++k)
        {
          const double second = std::exchange(result(i, k), 0);
          for (unsigned int d = 0; d < dim; ++d)
            result(i, k) +=
              rows.directions[d][i] *
              (second * (rows.points[d][i] - columns.points[d][k]) -
               first(i, k) * columns.directions[d][k]);
        }
    return result;
  }

  template struct PointSources<2>;
  template struct PointSources<3>;
  template decltype(interactions<2>) interactions<2>;
  template decltype(interactions<3>) interactions<3>;
} // namespace dealii::Wavelets::internal
