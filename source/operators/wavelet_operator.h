#ifndef dealii_wavelets_operators_wavelet_operator_h
#define dealii_wavelets_operators_wavelet_operator_h

#include "operators/local_operator.h"
#include "operators/sampled_form.h"

namespace dealii::Wavelets::internal
{
  /**
   * The block of a form for one pair of components, on the scaling functions of
   * a wavelet subdomain. On a slab, the rows of the functions that reach beyond
   * it mean nothing.
   */
  template <int dim>
  class WaveletOperator : public LocalOperator
  {
  public:
    /**
     * The factors, on the unit cube, of the squared derivative in each
     * direction and then of the squared value.
     */
    using Weights = std::array<double, dim + 1>;

    /**
     * All blocks, each by the fastest operator that its data and the basis
     * allow.
     */
    static SubdomainOperator
    make_blocks(SampledForm<dim> form);

    /** The only block of a scalar form. */
    static std::shared_ptr<const WaveletOperator>
    make(SampledForm<dim> form)
    {
      return std::static_pointer_cast<const WaveletOperator>(
        make_blocks(std::move(form)).blocks[0][0]);
    }

    WaveletOperator(std::shared_ptr<const SampledForm<dim>> shared_form,
                    std::vector<FormTerm>                   block_terms);

    std::size_t
    size() const override
    {
      return grid.size();
    }

    /**
     * A symmetric and perhaps much smaller operator that has, after diagonal
     * scaling, about the same largest eigenvalue. Null stands for this one.
     */
    virtual std::unique_ptr<const WaveletOperator>
    spectral_model() const
    {
      return nullptr;
    }

    /**
     * For a scalar coefficient a that hardly changes from a cell to the next,
     * the operator with a = 1; otherwise null.
     */
    virtual std::shared_ptr<const WaveletOperator>
    constant_model() const
    {
      return nullptr;
    }

    /**
     * For each function, by how much the block is stiffer around it than the
     * operator with these weights. It is empty for constant coefficients.
     */
    virtual std::vector<double>
    relative_stiffness(const Weights & /*weights*/) const
    {
      return {};
    }

    /**
     * The model with which a diagonal block is smoothed if it has convection or
     * waves; see SampledForm::damped().
     */
    std::shared_ptr<const WaveletOperator>
    damped_model(const unsigned int component) const
    {
      return make(form->damped(component, even_terms()));
    }

    const std::shared_ptr<const SampledForm<dim>> form;
    const WaveletGrid<dim>                       &grid;
    /**
     * The block's terms, sorted by the direction of the test function's
     * derivative.
     */
    std::vector<FormTerm> terms;

    /** Of the nearest operator with constant coefficients. */
    Weights mean_weights{};

  protected:
    /** The `terms` that have two derivatives or none. */
    std::vector<FormTerm>
    even_terms() const;
  };

  /** The operator on a whole space. */
  template <int dim>
  std::shared_ptr<const WaveletOperator<dim>>
  make_operator(const Space<dim> &space, const WeakForm<dim> &form)
  {
    using Sampled = SampledForm<dim>;
    const WaveletGrid<dim> grid(space);
    const auto            &box = space.get_patch().get_box();
    return WaveletOperator<dim>::make(
      box ? Sampled::on_box(grid,
                            *box,
                            form,
                            Sampled::find_uniform_values(grid, *box, form)) :
            Sampled::on_cells(space, grid, form));
  }
} // namespace dealii::Wavelets::internal

#endif
