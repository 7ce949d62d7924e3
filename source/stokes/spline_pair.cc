#include <numeric>

#include "stokes/spline_pair.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** Boehm's insertion of the first and the last inner knot. */
    SparseRows
    insert_end_knots(const BSplines &splines)
    {
      const unsigned int n = splines.size();
      SparseRows         matrix(n - 2);
      for (unsigned int i = 0; i < n; ++i)
        {
          const unsigned int from_end = std::min(i, n - 1 - i);
          const double       outer =
            from_end < splines.order ? 1. / (from_end + 1) : 0;
          if (from_end > 0)
            matrix.add(i - 1, 1 - outer);
          if (outer > 0)
            matrix.add(i == from_end ? i : i - 2, outer);
          matrix.finish_row();
        }
      return matrix;
    }
  } // namespace

  template <int dim>
  SplinePair<dim>::SplinePair(const Space<dim> &pressures, const Part part)
  {
    const auto &[lower, upper] =
      pressures.get_patch().get_box()->get_boundary_points();
    pressure = {lower,
                upper - lower,
                uniform_index<dim>(pressures.get_basis().order()),
                pressures.get_levels(),
                uniform_index<dim>(part == interior ? 1 : 0)};
    for (unsigned int c = 0; c < dim; ++c)
      {
        components[c] = pressure;
        components[c].orders[c] += 1;
        components[c].n_dropped[c] *= 2;
        offsets[c + 1] = offsets[c] + components[c].size();
      }
  }

  template <int dim>
  TensorProduct<dim>
  SplinePair<dim>::difference(const unsigned int c, const bool transposed) const
  {
    return pressure.tensor_product([&](const unsigned int d) {
      if (d != c)
        return SparseRows::identity(pressure.extents()[d]);
      const SparseRows matrix =
        pressure.splines(d)
          .difference_matrix(1 / pressure.cell_size(d))
          .trim(pressure.n_dropped[d], components[c].n_dropped[d]);
      return transposed ? matrix.transpose() : matrix;
    });
  }

  template <int dim>
  Vector<double>
  SplinePair<dim>::divergence(const Vector<double> &velocity) const
  {
    Vector<double> result(pressure.size());
    for (unsigned int c = 0; c < dim; ++c)
      difference(c).vmult(result.data(),
                          velocity.data() + offsets[c],
                          simd::Store::add);
    return result;
  }

  template <int dim>
  Vector<double>
  recover_pressure(const Space<dim> &pressures, Vector<double> moments)
  {
    const BoxSplines<dim> box =
      SplinePair<dim>(pressures, SplinePair<dim>::whole).pressure;
    KroneckerInverse<dim>(for_each_direction<dim>([&](const unsigned int d) {
      return box.gram_matrix(d, 0).trim(1, 0) *
             insert_end_knots(box.splines(d));
    }))
      .apply(moments.data());
    Vector<double> pressure(box.size());
    box
      .tensor_product(
        [&](const unsigned int d) { return insert_end_knots(box.splines(d)); })
      .vmult(pressure.data(), moments.data());
    pressure.add(-std::inner_product(
      pressure.begin(), pressure.end(), box.shares().begin(), 0.));
    return pressure;
  }

  template struct SplinePair<2>;
  template struct SplinePair<3>;
  template Vector<double>
  recover_pressure(const Space<2> &, Vector<double>);
  template Vector<double>
  recover_pressure(const Space<3> &, Vector<double>);
} // namespace dealii::Wavelets::internal
