// The edge functions follow the annex of Bertoluzza, Falletta and Perrier,
// Implementation of the mortar method in the wavelet context (2006).

#include <boost/multiprecision/cpp_bin_float.hpp>

#include <map>
#include <mutex>

#include "basis/daubechies.h"
#include "basis/product_integrals.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    using Quad       = boost::multiprecision::cpp_bin_float_quad;
    using QuadMatrix = SmallMatrix<Quad>;

    struct QuadMask
    {
      int
      last() const
      {
        return first + static_cast<int>(values.size()) - 1;
      }

      Quad
      operator[](const int m) const
      {
        return m < first || m > last() ? Quad(0) : values[m - first];
      }

      int               first;
      std::vector<Quad> values;
    };

    /**
     * 2 ((1 + z) / 2)^N q(z), where q(z) q(1/z) is the sum over k < N of
     * C(N-1+k, k) ((2 - z - 1/z) / 4)^k.
     */
    QuadMask
    factorise_spectrum(const int N)
    {
      using boost::math::binomial_coefficient;
      QuadMatrix target(N, 1);
      for (int k = 0; k < N; ++k)
        for (int m = 0; m <= k; ++m)
          target(m, 0) +=
            (m % 2 == 0 ? 1 : -1) * binomial_coefficient<double>(N - 1 + k, k) *
            binomial_coefficient<double>(2 * k, k + m) / (1U << (2 * k));

      // From a constant, Newton's method keeps all roots outside the unit
      // circle, which is the extremal phase.
      QuadMatrix q(N, 1);
      q(0, 0) = sqrt(target(0, 0));
      for (unsigned int step = 0; step < 20; ++step)
        {
          QuadMatrix jacobian(N, N);
          for (int m = 0; m < N; ++m)
            for (int i = 0; i + m < N; ++i)
              {
                jacobian(m, i) += q(i + m, 0);
                jacobian(m, i + m) += q(i, 0);
              }
          QuadMatrix rhs = target;
          rhs.add(0.5, jacobian * q);
          q = jacobian.solve(rhs);
        }

      QuadMask mask{1 - N, std::vector<Quad>(2 * N)};
      for (int i = 0; i < N; ++i)
        for (int k = 0; k <= N; ++k)
          mask.values[i + k] +=
            q(i, 0) * (binomial_coefficient<double>(N, k) / (1U << (N - 1)));
      return mask;
    }

    /** Make row i orthogonal to row k, which has the squared norm 2. */
    void
    orthogonalise(QuadMatrix &rows, const int i, const int k)
    {
      Quad product = 0;
      for (unsigned int j = 0; j < rows.n(); ++j)
        product += rows(i, j) * rows(k, j) / 2;
      for (unsigned int j = 0; j < rows.n(); ++j)
        rows(i, j) -= product * rows(k, j);
    }

    SparseRows
    leading_block(const QuadMatrix &matrix, const int m, const int n)
    {
      SparseRows rows(n);
      for (int i = 0; i < m; ++i)
        {
          for (int j = 0; j < n; ++j)
            if (const auto value = static_cast<double>(matrix(i, j));
                std::abs(value) > 1e-19)
              rows.add(j, value);
          rows.finish_row();
        }
      return rows;
    }

    /** What the other functions leave of the next level's first ones. */
    SparseRows
    edge_wavelets(const QuadMatrix &edge, const int first)
    {
      const int  N = edge.m();
      QuadMatrix rows(2 * N - 1, edge.n());
      int        n_rows = N - 1;
      for (int k = first; k < N; ++k, ++n_rows)
        for (unsigned int j = 0; j < edge.n(); ++j)
          rows(n_rows, j) = edge(k, j);
      // The interior functions are orthogonal to the next level's edge.
      for (int i = 0; i < N - 1; ++i)
        {
          rows(i, i + first) = 1;
          for (unsigned int pass = 0; pass < 2; ++pass)
            for (int k = 0; k < n_rows; ++k)
              if (k < i || k >= N - 1)
                orthogonalise(rows, i, k);
          Quad square = 0;
          for (unsigned int j = 0; j < rows.n(); ++j)
            square += rows(i, j) * rows(i, j);
          const Quad factor = sqrt(2 / square);
          for (unsigned int j = 0; j < rows.n(); ++j)
            rows(i, j) *= factor;
        }
      return leading_block(rows, N - 1, edge.n());
    }

    DaubechiesEdge
    make_edge(const QuadMask &h)
    {
      // f_l = x^l - sum_(k >= N-1) P_l(k) phi(x - k), with the moments P_l(k),
      // obeys f_l(x / 2) = 2^-l f_l(x) + sum_j b_lj phi(x - j).
      const int                      N = h.last();
      std::vector<std::vector<Quad>> P;
      for (int k = 0; k <= 3 * N - 4; ++k)
        P.push_back(moments<Quad>(h, k, N));
      QuadMatrix D(N, N);
      QuadMatrix b(N, 2 * N - 2);
      for (int l = 0; l < N; ++l)
        {
          D(l, l) = 1. / (1U << l);
          for (int j = N - 1; j <= 3 * N - 4; ++j)
            {
              b(l, j - N + 1) = P[j][l] * D(l, l);
              for (int m = N - 1; 2 * m < j + N; ++m)
                b(l, j - N + 1) -= P[m][l] * h[j - 2 * m];
            }
        }

      // Their Gram matrix solves 2 G = D G D + b b^T.
      QuadMatrix gram = b * b.transpose();
      for (int k = 0; k < N; ++k)
        for (int l = 0; l < N; ++l)
          gram(k, l) /= 2 - D(k, k) * D(l, l);

      // G = U U^T with an upper triangular U is Gram-Schmidt from the last
      // function, which keeps the order of each one's zero.
      QuadMatrix U(N, N);
      for (int l = N; l-- > 0;)
        for (int k = l + 1; k-- > 0;)
          {
            Quad rest = gram(k, l);
            for (int j = l + 1; j < N; ++j)
              rest -= U(k, j) * U(l, j);
            U(k, l) = k == l ? Quad(sqrt(rest)) : Quad(rest / U(l, l));
          }

      const QuadMatrix among_edge = D * U;
      QuadMatrix       relations(N, 3 * N - 2);
      for (int l = 0; l < N; ++l)
        for (int j = 0; j < 3 * N - 2; ++j)
          relations(l, j) = j < N ? among_edge(l, j) : b(l, j - N);
      relations = U.solve(relations);
      return {leading_block(relations, N, 3 * N - 2),
              {{edge_wavelets(relations, 0), edge_wavelets(relations, 1)}},
              static_cast<double>(1 / U(0, 0))};
    }

    struct DaubechiesTables
    {
      static const DaubechiesTables &
      get(const unsigned int order)
      {
        static std::map<unsigned int, DaubechiesTables> known;
        static std::mutex                               mutex;
        const std::lock_guard                           lock(mutex);
        return known.try_emplace(order, order).first->second;
      }

      explicit DaubechiesTables(const unsigned int order)
      {
        QuadMask h = factorise_spectrum(static_cast<int>(order));
        mask.first = h.first;
        for (const Quad &value : h.values)
          mask.values.push_back(static_cast<double>(value));
        edges[0] = make_edge(h);
        std::reverse(h.values.begin(), h.values.end());
        edges[1] = make_edge(h);
      }

      Mask                          mask;
      std::array<DaubechiesEdge, 2> edges;
    };
  } // namespace

  const Mask &
  daubechies_mask(const unsigned int order)
  {
    return DaubechiesTables::get(order).mask;
  }

  const DaubechiesEdge &
  DaubechiesEdge::get(const unsigned int order, const unsigned int side)
  {
    return DaubechiesTables::get(order).edges[side];
  }

  void
  require_derivatives(const Basis &basis, const unsigned int n)
  {
    // Daubechies's functions are C^1 from N = 3 on, and C^2 from N = 6 on.
    const bool         is_spline = basis.family() == Family::spline;
    const unsigned int lowest    = is_spline ? n + 1 : 3 * n;
    AssertThrow(basis.order() >= lowest,
                ExcInvalidInput(is_spline ? "Splines" : "Daubechies functions",
                                " of order ",
                                basis.order(),
                                " are too rough: they have no ",
                                n == 1 ? "square integrable derivative" :
                                         "bounded derivative of order " +
                                           std::to_string(n),
                                ". That takes at least order ",
                                lowest,
                                "."));
  }
} // namespace dealii::Wavelets::internal
