#include "problems/coupled_transfer.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  CoupledTransfer<dim>::CoupledTransfer(
    std::shared_ptr<const ConstrainedSystem> new_system,
    std::shared_ptr<const ConstrainedSystem> coarse_system)
    : system(std::move(new_system))
    , coarse(std::move(coarse_system))
    , transfers(system->blocks.size())
  {
    coarse_size = coarse->size();
    system->for_each_block([this](const std::size_t b) {
      if (const auto matrix = as_wavelets<dim>(system->blocks[b]),
          next              = as_wavelets<dim>(coarse->blocks[b]);
          next != matrix)
        transfers[b] = matrix->grid.prolongation_and_restriction(next->grid);
    });
  }

  template <int dim>
  void
  CoupledTransfer<dim>::restrict_residual(double       *coarse_rhs,
                                          const double *residual) const
  {
    system->for_each_block([&](const std::size_t b) {
      const ConstrainedSystem::Block &block = system->blocks[b];
      double *dst = coarse_rhs + coarse->blocks[b].offset;
      if (const auto &transfer = transfers[b])
        transfer->second.vmult(dst, residual + block.offset);
      else
        std::copy_n(residual + block.offset, block.matrix->size(), dst);
    });
    coarse->zero_tail(coarse_rhs);
    coarse->condense(coarse_rhs);
  }

  template <int dim>
  void
  CoupledTransfer<dim>::add_prolongation(double       *u,
                                         const double *coarse_solution) const
  {
    system->for_each_block([&](const std::size_t b) {
      const ConstrainedSystem::Block &block = system->blocks[b];
      const simd::Term                correction{1.,
                                  coarse_solution + coarse->blocks[b].offset};
      if (const auto &transfer = transfers[b])
        transfer->first.vmult(u + block.offset,
                              correction.values,
                              simd::Store::add);
      else
        simd::combine(u + block.offset,
                      block.matrix->size(),
                      &correction,
                      1,
                      simd::Store::add);
    });
    // Rounding in the geometry can leave a trace on a fixed unknown.
    system->zero_fixed(u);
    system->distribute(u);
  }

  template class CoupledTransfer<2>;
  template class CoupledTransfer<3>;
} // namespace dealii::Wavelets::internal
