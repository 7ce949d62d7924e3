#include "base/checks.h"
#include "lac/vector_map.h"

namespace dealii::Wavelets::internal
{
  LinearOperator<Vector<double>>
  make_operator(const unsigned int m,
                const unsigned int n,
                const VectorMap   &product,
                const VectorMap   &transposed_product)
  {
    const auto multiply = [&](const bool is_transposed, const bool adding) {
      return [=, map = is_transposed ? transposed_product : product](
               Vector<double> &dst, const Vector<double> &src) {
        require_size(src.size(), is_transposed ? m : n);
        require_size(dst.size(), is_transposed ? n : m);
        if (adding)
          dst += map(src);
        else
          dst = map(src);
      };
    };
    const auto resize = [](const unsigned int size) {
      return [size](Vector<double> &vector, const bool omit_zeroing) {
        vector.reinit(size, omit_zeroing);
      };
    };
    LinearOperator<Vector<double>> result;
    result.vmult                = multiply(false, false);
    result.vmult_add            = multiply(false, true);
    result.Tvmult               = multiply(true, false);
    result.Tvmult_add           = multiply(true, true);
    result.reinit_range_vector  = resize(m);
    result.reinit_domain_vector = resize(n);
    return result;
  }

  Vector<double>
  apply_to_parts(const SparseRows     &matrix,
                 const Vector<double> &vector,
                 const bool            is_transposed)
  {
    const std::size_t m = is_transposed ? matrix.n() : matrix.m();
    const std::size_t n = is_transposed ? matrix.m() : matrix.n();
    Vector<double>    result(vector.size() / n * m);
    for (std::size_t part = 0; part < vector.size() / n; ++part)
      if (is_transposed)
        matrix.Tvmult(result.data() + part * m, vector.data() + part * n);
      else
        matrix.vmult(result.data() + part * m, vector.data() + part * n);
    return result;
  }

  Vector<double>
  complex_times(const std::complex<double> factor, const Vector<double> &vector)
  {
    const std::size_t n = vector.size() / 2;
    Vector<double>    result(vector.size());
    for (std::size_t i = 0; i < n; ++i)
      {
        const auto product = factor * std::complex(vector[i], vector[n + i]);
        result[i]          = product.real();
        result[n + i]      = product.imag();
      }
    return result;
  }
} // namespace dealii::Wavelets::internal
