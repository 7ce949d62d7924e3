#ifndef dealii_wavelets_problems_mean_value_h
#define dealii_wavelets_problems_mean_value_h

#include "problems/anchors.h"

namespace dealii::Wavelets::internal
{
  /**
   * Fixes the rigid motions z_k of a singular form by their means. With the
   * loads w_k of those motions, which are orthonormal in L2, the matrix A
   * becomes A + sigma sum_k w_k w_k^T. That is regular, and has the same
   * solutions if the loads cancel. All functions are collective.
   */
  template <int dim>
  class MeanValue
  {
  public:
    MeanValue(const DiscreteForm<dim>             &problem,
              const std::vector<RigidMotion<dim>> &motions,
              double                               conductance);

    /**
     * Fix the constant at infinity of a floating problem with an exterior, at
     * zero. That takes the place of the mean, and w is its functional.
     */
    explicit MeanValue(const DiscreteForm<dim> &problem);

    /** Add the new terms to the condensed image of a distributed function. */
    void
    add_product(double *dst, const double *src) const;

    /** Add the residual that asks for the form's mean value. */
    void
    add_residual(const SystemVector &solution, SystemVector &residual) const;

    /**
     * Give a distributed solution the form's mean value. If it does not have
     * the mean that was asked for, the loads do not cancel, which is noted or
     * refused. `load_size` is their l1 norm.
     */
    void
    finish(SystemVector             &solution,
           bool                      was_asked_for,
           double                    load_size,
           std::vector<std::string> &notes) const;

    /**
     * The weight of the new terms, which is about the form's lowest positive
     * eigenvalue. Then A + sigma M is a good preconditioner.
     */
    double sigma = 0;

  private:
    struct Mode
    {
      SystemVector function;
      SystemVector load;
      SystemVector condensed_load;
      /** The integral of the motion times the mean value. */
      double target;
    };

    std::vector<Mode> modes;
    Communicator      communicator;
    /** The l1 norm of the loads from an exterior, if there is one. */
    std::optional<double> exterior_load;
  };
} // namespace dealii::Wavelets::internal

#endif
