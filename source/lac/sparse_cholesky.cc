#include <algorithm>
#include <cmath>

#include "lac/sparse_cholesky.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    bool
    is_symmetric(const SparseRows &matrix)
    {
      std::vector<double> roots(matrix.m());
      for (unsigned int i = 0; i < matrix.m(); ++i)
        roots[i] = std::sqrt(matrix.el(i, i));
      // The mirror images of a row's entries come up in the order of the
      // columns, so one place in each row is enough to find them.
      std::vector<const SparseRows::Entry *> places(matrix.m());
      for (unsigned int i = 0; i < matrix.m(); ++i)
        places[i] = matrix.row(i).begin();
      for (unsigned int i = 0; i < matrix.m(); ++i)
        for (const auto &[j, value] : matrix.row(i))
          {
            const SparseRows::Entry      *&place = places[j];
            const SparseRows::Entry *const end   = matrix.row(j).end();
            while (place != end && place->column < i)
              ++place;
            const double mirrored =
              place != end && place->column == i ? place->value : 0;
            if (!(std::abs(value - mirrored) <= 1e-8 * roots[i] * roots[j]))
              return false;
          }
      return true;
    }

    /** With valid arguments, CHOLMOD fails only for a lack of memory. */
    void
    require_success(const cholmod_common &common)
    {
      if (common.status < CHOLMOD_OK)
        throw std::bad_alloc();
    }
  } // namespace

  SparseCholesky::SparseCholesky()
  {
    cholmod_l_start(&common);
    common.print = 0;
    // The supernodal method would start threads of its own, and METIS's
    // ordering is not thread-safe. Only L L^T notices an indefinite matrix.
    common.supernodal         = CHOLMOD_SIMPLICIAL;
    common.nmethods           = 1;
    common.method[0].ordering = CHOLMOD_AMD;
    common.final_ll           = 1;
  }

  SparseCholesky::~SparseCholesky()
  {
    for (cholmod_dense *&vector : vectors)
      cholmod_l_free_dense(&vector, &common);
    cholmod_l_free_factor(&factor, &common);
    cholmod_l_finish(&common);
  }

  std::unique_ptr<SparseCholesky>
  SparseCholesky::factorise(const SparseRows &matrix)
  {
    if (!is_symmetric(matrix))
      return nullptr;

    // The rows of the lower triangle are the columns of the upper one.
    std::vector<SuiteSparse_long> starts = {0};
    std::vector<SuiteSparse_long> indices;
    std::vector<double>           values;
    indices.reserve((matrix.n_entries() + matrix.m()) / 2);
    values.reserve(indices.capacity());
    for (unsigned int i = 0; i < matrix.m(); ++i)
      {
        for (const auto &[j, value] : matrix.row(i))
          if (j <= i)
            {
              indices.push_back(j);
              values.push_back(value);
            }
        starts.push_back(static_cast<SuiteSparse_long>(indices.size()));
      }
    if (values.empty())
      return nullptr;
    cholmod_sparse upper{};
    upper.nrow = upper.ncol = matrix.m();
    upper.nzmax             = values.size();
    upper.p                 = starts.data();
    upper.i                 = indices.data();
    upper.x                 = values.data();
    upper.itype             = CHOLMOD_LONG;
    upper.xtype             = CHOLMOD_REAL;
    upper.stype = upper.sorted = upper.packed = 1;

    auto            result = std::make_unique<SparseCholesky>();
    cholmod_common &common = result->common;
    result->factor         = cholmod_l_analyze(&upper, &common);
    require_success(common);
    if (common.fl > 600 * common.lnz)
      return nullptr;
    cholmod_l_factorize(&upper, result->factor, &common);
    require_success(common);
    if (result->factor->minor < matrix.m())
      return nullptr;
    result->vectors[0] = cholmod_l_zeros(matrix.m(), 1, CHOLMOD_REAL, &common);
    require_success(common);
    return result;
  }

  void
  SparseCholesky::solve(double *solution, const double *rhs)
  {
    auto &[b, x, first_workspace, second_workspace] = vectors;
    std::copy_n(rhs, factor->n, static_cast<double *>(b->x));
    cholmod_l_solve2(CHOLMOD_A,
                     factor,
                     b,
                     nullptr,
                     &x,
                     nullptr,
                     &first_workspace,
                     &second_workspace,
                     &common);
    require_success(common);
    std::copy_n(static_cast<const double *>(x->x), factor->n, solution);
  }
} // namespace dealii::Wavelets::internal
