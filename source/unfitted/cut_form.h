#ifndef dealii_wavelets_unfitted_cut_form_h
#define dealii_wavelets_unfitted_cut_form_h

#include <dealii_wavelets/unfitted/unfitted_system.h>

#include <set>

#include "operators/wavelet_operator.h"
#include "unfitted/cell_integrator.h"

namespace dealii::Wavelets::internal
{
  enum class FormKind
  {
    ghost_penalty,
    penalty_free,
    /** The energy, plus the Dirichlet values squared over h. */
    norm,
    mass
  };

  inline FormKind
  form_of(const UnfittedMethod method)
  {
    return method == UnfittedMethod::penalty_free ? FormKind::penalty_free :
                                                    FormKind::ghost_penalty;
  }

  /** A bilinear form on the cut cells, and the load. */
  template <int dim>
  class CutForm
  {
  public:
    /** The matrices are laid out as in CellIntegrator. */
    struct CellTerms
    {
      /** All but the penalties. */
      std::vector<double> matrix;
      /** The integrals of a u v on the Dirichlet boundary. */
      std::vector<double> boundary_mass;
      /** Their factor. */
      double penalty = 0;

      double volume = 0;
      /** The integrals of |n_d| on the Dirichlet boundary. */
      Tensor<1, dim> shadows;
      /** The range of the coefficient a. */
      double lowest  = std::numeric_limits<double>::max();
      double highest = 0;
      /** Whether a constant has any energy here. */
      bool is_anchored = false;
    };

    CutForm(std::shared_ptr<const CutGrid<dim>> cells,
            const WeakForm<dim>                &equation,
            FormKind                            kind);

    /**
     * On levels that are the same or one lower. The cut cells add up the
     * integrals of their children, so that no detail of the domain gets lost.
     */
    CutForm(const CutForm &fine, const Index<dim> &levels);

    /** The matrix-free form on the inside cells. */
    std::shared_ptr<const WaveletOperator<dim>>
    make_interior() const;

    /** The terms of inside cells, which are often all the same. */
    class InsideTerms
    {
    public:
      explicit InsideTerms(const CutForm &form)
        : form(form)
        , integrator(*form.cells)
      {}

      const CellTerms &
      operator()(std::size_t cell);

    private:
      const CutForm      &form;
      CellIntegrator<dim> integrator;
      CellTerms           terms;
      /** The coefficients that `terms` was made from. */
      std::array<std::vector<double>, 2> data;
      std::array<std::vector<double>, 2> new_data;
    };

    /** A point in a part of the domain where constants have no energy. */
    std::optional<Point<dim>>
    find_floating_part() const;

    /** Add to an array. */
    void
    add_load(double *load) const;

    const std::shared_ptr<const CutGrid<dim>> cells;
    const WeakForm<dim>                       equation;
    const FormKind                            kind;
    /** The two data of the diffusion equation. */
    const CheckedFunction<dim> diffusion = equation.data[0].function;
    const CheckedFunction<dim> reaction  = equation.data[1].function;
    /** Those of the coefficients, when the terms were computed. */
    const std::vector<double> times = equation.coefficient_times();
    /** For each cut cell. */
    std::vector<CellTerms> terms;

  private:
    void
    require_boundary_ids() const;

    void
    add_volume_terms(CellIntegrator<dim>                      &integrator,
                     const std::array<std::vector<double>, 2> &data,
                     CellTerms                                &cell) const;

    void
    add_boundary_terms(CellIntegrator<dim>                      &integrator,
                       const typename CellIntegrator<dim>::Part &part,
                       std::vector<double>                      &data,
                       CellTerms                                &cell) const;

    void
    choose_penalties();

    std::size_t
    matrix_size() const
    {
      return Utilities::pow(cells->width, 2 * dim);
    }
  };
} // namespace dealii::Wavelets::internal

#endif
