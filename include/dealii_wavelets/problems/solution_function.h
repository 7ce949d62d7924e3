#ifndef dealii_wavelets_problems_solution_function_h
#define dealii_wavelets_problems_solution_function_h

#include <dealii_wavelets/base/complete_function.h>
#include <dealii_wavelets/problems/mortar_system.h>

namespace dealii::Wavelets
{
  /**
   * A function on coupled subdomains as a deal.II Function, with values and
   * gradients. It can be a datum of another Form, and may be called from
   * several threads. On an interface the first subdomain counts.
   *
   * @code
   * const Wavelets::SolutionFunction<2> u(coupling, result.coefficients);
   * const Tensor<1, 2> slope = u.gradient({0.3, 0.4});
   * @endcode
   *
   * On several processes only the constructor is collective, and each process
   * can evaluate the function on its own cells. Evaluating it at a point that
   * it does not contain() throws.
   */
  template <int dim>
  class SolutionFunction : public internal::CompleteFunction<dim>
  {
  public:
    /**
     * The coefficients are copied. The subdomains must outlive the function.
     */
    template <typename VectorType>
    SolutionFunction(const MortarCoupling<dim> &coupling,
                     const VectorType          &coefficients)
      : SolutionFunction(coupling.state, coupling.owned_part(coefficients))
    {}

    /** Whether a point lies in one of this process's cells. */
    bool
    contains(const Point<dim> &point) const;

    /** The value of a component. */
    double
    value(const Point<dim> &point, unsigned int component = 0) const override;

    /** The gradient of a component. */
    Tensor<1, dim>
    gradient(const Point<dim> &point,
             unsigned int      component = 0) const override;

    /** The material at a point. */
    types::material_id
    material_id(const Point<dim> &point) const;

  private:
    SolutionFunction(std::shared_ptr<const internal::CouplingState<dim>> state,
                     Vector<double>                                      owned);

    std::shared_ptr<const internal::CouplingState<dim>>   state;
    std::shared_ptr<const internal::CoupledFunction<dim>> function;

    friend class internal::CoupledFunction<dim>;
  };

  /**
   * Resize a vector, and fill it with the coefficients that interpolate a
   * function on each subdomain. It is a Vector<double> or a DistributedVector.
   * The result need not meet the interface conditions exactly. Collective.
   */
  template <int dim, typename VectorType>
  void
  interpolate(const MortarCoupling<dim> &coupling,
              const Function<dim>       &function,
              VectorType                &coefficients);

  /**
   * Interpolate a function on a coupling of the same subdomains with other
   * levels or meshes. From a box, an adaptive space or a mesh to a refinement
   * of it, this is exact. The old meshes must still exist, so refine copies of
   * them, as adapt() does. Collective.
   */
  template <int dim, typename VectorType>
  void
  transfer(const MortarCoupling<dim> &from,
           const VectorType          &coefficients,
           const MortarCoupling<dim> &to,
           VectorType                &result);
} // namespace dealii::Wavelets

#endif
