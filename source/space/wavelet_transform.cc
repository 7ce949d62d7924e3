#include <dealii_wavelets/base/exceptions.h>
#include <dealii_wavelets/space/wavelet_transform.h>

#include <deal.II/lac/vector.h>
#include <deal.II/lac/vector_memory.h>

#include "base/memory.h"
#include "basis/semiorthogonal.h"
#include "basis/two_scale.h"
#include "lac/banded_solver.h"
#include "lac/tensor_product.h"

namespace dealii::Wavelets
{
  using namespace internal;

  template <int dim>
  struct WaveletTransform<dim>::Implementation
  {
    using Steps = std::vector<TensorProduct<dim>>;

    /**
     * The analysis of a semi-orthogonal basis, in one direction of one step.
     */
    struct Projection
    {
      unsigned int direction;
      /** The products with the functions of the step, and the transpose. */
      std::array<TensorProduct<dim>, 2> moments;
      BandedSolver                      gram;
    };

    void
    require_size(const Vector<double> &src) const
    {
      AssertThrow(src.size() == product(extents),
                  ExcInvalidInput("The vector has ",
                                  src.size(),
                                  " entries, but this wavelet transform takes ",
                                  product(extents),
                                  "."));
    }

    /** The forward transform, or its transpose. */
    void
    analyse(const bool            transposed,
            Vector<double>       &dst,
            const Vector<double> &src) const
    {
      if (projections.empty())
        return apply(transposed ? forward_transpose : forward,
                     !transposed,
                     dst,
                     src);

      // Each direction is finished before the next starts. Otherwise the
      // condition numbers of their Gram matrices would multiply.
      require_size(src);
      dst = src;
      std::vector<double> in(src.size());
      std::vector<double> out(src.size());
      for (std::size_t k = 0; k < projections.size(); ++k)
        {
          const auto &[d, moments, gram] =
            projections[transposed ? projections.size() - 1 - k : k];
          const Index<dim> block = moments[0].input_extents();
          copy_block<dim>(block, in.data(), block, dst.data(), extents);
          if (transposed)
            gram.solve(in.data(), product(block, d), product(block));
          moments[transposed ? 1 : 0].vmult(out.data(), in.data());
          if (!transposed)
            gram.solve(out.data(), product(block, d), product(block));
          copy_block<dim>(block, dst.data(), extents, out.data(), block);
        }
    }

    /** Apply the steps from fine to coarse, or from coarse to fine. */
    void
    apply(const Steps          &steps,
          const bool            fine_to_coarse,
          Vector<double>       &dst,
          const Vector<double> &src) const
    {
      require_size(src);
      if (steps.empty())
        {
          dst = src;
          return;
        }

      // The coarse parts take turns in two small arrays, so nothing is copied.
      GrowingVectorMemory<Vector<double>>   memory;
      VectorMemory<Vector<double>>::Pointer scratch(memory);
      const auto                            block = [&](const unsigned int i) {
        return i < steps.size() ? steps[i].input_extents() : Index<dim>{};
      };
      const std::size_t n_copied = &dst == &src ? src.size() : 0;
      scratch->reinit(product(block(1)) + product(block(2)) + n_copied, true);
      advise_huge_pages(scratch->data(), scratch->size());
      const auto coarse = [&](const unsigned int i) {
        return scratch->data() + n_copied +
               (i % 2 == 1 ? 0 : product(block(1)));
      };
      std::copy_n(src.data(), n_copied, scratch->data());
      const double *input = n_copied > 0 ? scratch->data() : src.data();
      dst.reinit(src.size(), true);

      for (unsigned int k = 0; k < steps.size(); ++k)
        if (const unsigned int i = fine_to_coarse ? k : steps.size() - 1 - k;
            fine_to_coarse)
          steps[i].vmult({dst.data(), extents, coarse(i + 1), block(i + 1)},
                         {i == 0 ? input : coarse(i), block(i)});
        else
          steps[i].vmult({i == 0 ? dst.data() : coarse(i), block(i)},
                         {input, extents, coarse(i + 1), block(i + 1)});
    }

    Index<dim> extents;
    Index<dim> coarsest_extents;
    Steps      forward;
    Steps      inverse;
    Steps      forward_transpose;
    Steps      inverse_transpose;
    /** They take the place of `forward` and its transpose. */
    std::vector<Projection> projections;
  };

  template <int dim>
  WaveletTransform<dim>::WaveletTransform(
    const Basis                         &basis,
    const std::array<unsigned int, dim> &levels,
    const AdditionalData                &data)
  {
    const auto   result = std::make_shared<Implementation>();
    Index<dim>   coarsest;
    unsigned int n_steps = 0;
    double       bytes   = 3 * sizeof(double);
    for (unsigned int d = 0; d < dim; ++d)
      {
        const unsigned int repetitions = data.repetitions[d];
        const unsigned int n_cells =
          checked_cells(basis, levels[d], repetitions, data.ends[d]);
        coarsest[d] = std::min(data.coarsest_level, levels[d]);
        while (coarsest[d] < levels[d] &&
               repetitions << coarsest[d] <
                 1U << basis.coarsest_level(data.ends[d]))
          ++coarsest[d];
        n_steps            = std::max(n_steps, levels[d] - coarsest[d]);
        result->extents[d] = n_functions_on(basis, n_cells, data.ends[d]);
        result->coarsest_extents[d] =
          n_functions_on(basis, repetitions << coarsest[d], data.ends[d]);
        bytes *= result->extents[d];
      }
    require_memory(bytes,
                   "A wavelet transform on level " +
                     std::to_string(
                       *std::max_element(levels.begin(), levels.end())));

    for (auto *steps : {&result->forward,
                        &result->inverse,
                        &result->forward_transpose,
                        &result->inverse_transpose})
      steps->resize(n_steps);
    Index<dim> block = result->extents;
    for (unsigned int step = 0; step < n_steps; ++step)
      {
        Index<dim> next_block = block;
        for (unsigned int d = 0; d < dim; ++d)
          {
            SparseRows primal = SparseRows::identity(block[d]);
            SparseRows dual   = primal;
            if (levels[d] > coarsest[d] + step)
              {
                const unsigned int n_cells = data.repetitions[d]
                                             << (levels[d] - step - 1);
                const TwoScale relations(basis, n_cells, data.ends[d]);
                next_block[d] -= n_cells;
                primal = relations.primal_functions();
                if (is_semiorthogonal(basis))
                  {
                    const auto [moments, gram] =
                      relations.moments_and_gram_matrix();
                    result->projections.push_back(
                      {d,
                       {{TensorProduct<dim>::along(d, moments, block),
                         TensorProduct<dim>::along(
                           d, moments.transpose(), block)}},
                       BandedSolver(gram)});
                  }
                else
                  dual = relations.dual_functions();
              }
            result->forward[step].factors[d] = StencilMatrix(dual);
            result->inverse[step].factors[d] =
              StencilMatrix(primal.transpose());
            result->forward_transpose[step].factors[d] =
              StencilMatrix(dual.transpose());
            result->inverse_transpose[step].factors[d] = StencilMatrix(primal);
          }
        block = next_block;
      }
    implementation = result;
  }

  template <int dim>
  std::size_t
  WaveletTransform<dim>::size() const
  {
    return product(implementation->extents);
  }

  template <int dim>
  unsigned int
  WaveletTransform<dim>::n_steps() const
  {
    return implementation->forward.size();
  }

  template <int dim>
  std::array<unsigned int, dim>
  WaveletTransform<dim>::extents(const unsigned int steps) const
  {
    return steps < n_steps() ? implementation->forward[steps].input_extents() :
                               implementation->coarsest_extents;
  }

  template <int dim>
  void
  WaveletTransform<dim>::forward(Vector<double>       &dst,
                                 const Vector<double> &src) const
  {
    implementation->analyse(false, dst, src);
  }

  template <int dim>
  void
  WaveletTransform<dim>::inverse(Vector<double>       &dst,
                                 const Vector<double> &src) const
  {
    implementation->apply(implementation->inverse, false, dst, src);
  }

  template <int dim>
  void
  WaveletTransform<dim>::forward_transpose(Vector<double>       &dst,
                                           const Vector<double> &src) const
  {
    implementation->analyse(true, dst, src);
  }

  template <int dim>
  void
  WaveletTransform<dim>::inverse_transpose(Vector<double>       &dst,
                                           const Vector<double> &src) const
  {
    implementation->apply(implementation->inverse_transpose, true, dst, src);
  }

  template class WaveletTransform<1>;
  template class WaveletTransform<2>;
  template class WaveletTransform<3>;
} // namespace dealii::Wavelets
