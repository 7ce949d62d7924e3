#ifndef dealii_wavelets_problems_coupled_transfer_h
#define dealii_wavelets_problems_coupled_transfer_h

#include "problems/constrained_system.h"
#include "solvers/cycle.h"

namespace dealii::Wavelets::internal
{
  /** The block's operator, or null on a mesh. */
  template <int dim>
  std::shared_ptr<const WaveletOperator<dim>>
  as_wavelets(const ConstrainedSystem::Block &block)
  {
    return std::dynamic_pointer_cast<const WaveletOperator<dim>>(block.matrix);
  }

  /**
   * What all levels of a coupled system have in common. A coarse function is
   * refined subdomain by subdomain, and its slaves are then computed anew.
   */
  template <int dim>
  class CoupledTransfer : public Level
  {
  public:
    CoupledTransfer(std::shared_ptr<const ConstrainedSystem> system,
                    std::shared_ptr<const ConstrainedSystem> coarse);

    void
    restrict_residual(double       *coarse_rhs,
                      const double *residual) const override;

    void
    add_prolongation(double *u, const double *coarse_solution) const override;

  protected:
    bool
    is_coarsened(const std::size_t block) const
    {
      return transfers[block].has_value();
    }

    const std::shared_ptr<const ConstrainedSystem> system;
    const std::shared_ptr<const ConstrainedSystem> coarse;

  private:
    /**
     * The prolongation and restriction of each block, unless it is the same on
     * the next level.
     */
    std::vector<
      std::optional<std::pair<TensorProduct<dim>, TensorProduct<dim>>>>
      transfers;
  };
} // namespace dealii::Wavelets::internal

#endif
