#include <dealii_wavelets/base/exceptions.h>
#include <dealii_wavelets/space/wavelet_transform.h>

#include <deal.II/lac/vector.h>
#include <deal.II/lac/vector_memory.h>

#include "base/memory.h"
#include "basis/two_scale.h"
#include "lac/tensor_product.h"

namespace dealii::Wavelets
{
  using namespace internal;

  template <int dim>
  struct WaveletTransform<dim>::Implementation
  {
    using Steps = std::vector<TensorProduct<dim>>;

    /** Apply the steps from fine to coarse, or from coarse to fine. */
    void
    apply(const Steps          &steps,
          const bool            fine_to_coarse,
          Vector<double>       &dst,
          const Vector<double> &src) const
    {
      AssertThrow(src.size() == product(extents),
                  ExcInvalidInput("The vector has ",
                                  src.size(),
                                  " entries, but this wavelet transform takes ",
                                  product(extents),
                                  "."));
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
        const unsigned int lowest = basis.coarsest_level(data.ends[d]);
        AssertThrow(levels[d] >= lowest,
                    ExcInvalidInput("Level ",
                                    levels[d],
                                    " is too coarse for wavelets of order ",
                                    basis.order(),
                                    " and dual order ",
                                    basis.dual_order(),
                                    ". Use at least level ",
                                    lowest,
                                    "."));
        coarsest[d]        = std::clamp(data.coarsest_level, lowest, levels[d]);
        n_steps            = std::max(n_steps, levels[d] - coarsest[d]);
        result->extents[d] = basis.size(levels[d], data.ends[d]);
        result->coarsest_extents[d] = basis.size(coarsest[d], data.ends[d]);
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
    for (unsigned int step = 0; step < n_steps; ++step)
      for (unsigned int d = 0; d < dim; ++d)
        {
          SparseRows primal = SparseRows::identity(result->coarsest_extents[d]);
          SparseRows dual   = primal;
          if (levels[d] > coarsest[d] + step)
            {
              const TwoScale relations(basis,
                                       levels[d] - step - 1,
                                       data.ends[d]);
              primal = relations.primal_functions();
              dual   = relations.dual_functions();
            }
          result->forward[step].factors[d] = StencilMatrix(dual);
          result->inverse[step].factors[d] = StencilMatrix(primal.transpose());
          result->forward_transpose[step].factors[d] =
            StencilMatrix(dual.transpose());
          result->inverse_transpose[step].factors[d] = StencilMatrix(primal);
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
    implementation->apply(implementation->forward, true, dst, src);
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
    implementation->apply(implementation->forward_transpose, false, dst, src);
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
