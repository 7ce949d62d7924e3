#ifndef dealii_wavelets_forms_form_values_h
#define dealii_wavelets_forms_form_values_h

#include "forms/weak_form.h"
#include "space/samples.h"

namespace dealii::Wavelets::internal
{
  /**
   * Evaluates a form at the points of a cell. Each thread needs its own copy.
   */
  template <int dim>
  class FormValues
  {
  public:
    using State    = typename Form<dim>::State;
    using Response = typename Form<dim>::Response;

    /**
     * `solution` has the coefficients at which nonlinear terms are taken. It
     * may be null if they are not asked for.
     */
    FormValues(const WeakForm<dim> &form, const double *solution);

    void
    reinit(CellValues<dim> &cell);

    /**
     * The values of the form's data at point q, followed by those of a
     * Jacobian.
     */
    const std::vector<double> &
    data_at(unsigned int q);

    /**
     * Add the cell's integrals of the sources against the basis, minus those of
     * the fluxes against its gradients.
     */
    void
    add_nonlinear_load(double *load);

    /** The sum of the nonlinear terms for any state. */
    const Response &
    respond_to(const State &any);

  private:
    void
    move_to(unsigned int q);

    /**
     * Add one term's derivatives with respect to one Derivative of the solution
     * to `data`.
     */
    void
    add_column(const typename WeakForm<dim>::NonlinearTerm &term,
               unsigned int                                 column);

    const WeakForm<dim>    *form;
    const double           *solution;
    CellValues<dim>        *cell = nullptr;
    Samples<dim>            samples;
    Samples<dim>            integrands;
    std::vector<double>     data;
    State                   state;
    State                   direction;
    Response                zero;
    std::array<Response, 2> responses;
  };
} // namespace dealii::Wavelets::internal

#endif
