

#include "solvers/bramble_pasciak.h"
#include "solvers/krylov.h"
#include "stokes/stokes_system.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  StokesSystem<dim>::StokesSystem(const Space<dim>  &pressures,
                                  const double       shift,
                                  const StokesMethod method)
    : pair(pressures, SplinePair<dim>::interior)
    , shift(shift)
    , method(method)
  {
    for (unsigned int c = 0; c < dim; ++c)
      {
        laplacians[c]             = pair.components[c].laplacian(shift);
        differences[c]            = pair.difference(c);
        transposed_differences[c] = pair.difference(c, true);
        multilevels.push_back(make_box_cycle(pair.components[c],
                                             shift,
                                             method == StokesMethod::uzawa ?
                                               PreconditionerType::bpx :
                                               PreconditionerType::v_cycle));
      }

    const std::vector<double> weights = pair.pressure.shares();
    shares = Vector<double>(weights.begin(), weights.end());
    if (shift == 0)
      {
        mass = pair.pressure.mass();
        return;
      }
    const BoxSplines<dim> all = pair.pressure.whole();
    mass                      = all.tensor_product(
      [&](const unsigned int d) { return all.gram_matrix(d, 0).trim(0, 1); });
    transposed_mass = all.tensor_product(
      [&](const unsigned int d) { return all.gram_matrix(d, 0).trim(1, 0); });
    neumann = make_box_cycle(all,
                             1 / all.lengths.norm_square(),
                             PreconditionerType::bpx);
    potential.reinit(all.size());
  }

  template <int dim>
  void
  StokesSystem<dim>::apply_laplacian(Vector<double>       &dst,
                                     const Vector<double> &src) const
  {
    for (unsigned int c = 0; c < dim; ++c)
      laplacians[c].apply(dst.data() + pair.offsets[c],
                          src.data() + pair.offsets[c]);
  }

  template <int dim>
  void
  StokesSystem<dim>::add_gradient(Vector<double>       &dst,
                                  const Vector<double> &src) const
  {
    for (unsigned int c = 0; c < dim; ++c)
      transposed_differences[c].vmult(dst.data() + pair.offsets[c],
                                      src.data(),
                                      simd::Store::add);
  }

  template <int dim>
  void
  StokesSystem<dim>::apply_divergence(Vector<double>       &dst,
                                      const Vector<double> &src) const
  {
    for (unsigned int c = 0; c < dim; ++c)
      differences[c].vmult(dst.data(),
                           src.data() + pair.offsets[c],
                           c == 0 ? simd::Store::overwrite : simd::Store::add);
  }

  template <int dim>
  void
  StokesSystem<dim>::last_column(BlockVector<double>  &dst,
                                 const Vector<double> &velocity) const
  {
    apply_divergence(dst.block(0), velocity);
    apply_laplacian(dst.block(1), velocity);
  }

  template <int dim>
  void
  StokesSystem<dim>::vmult(BlockVector<double>       &dst,
                           const BlockVector<double> &src) const
  {
    last_column(dst, src.block(1));
    add_gradient(dst.block(1), src.block(0));
  }

  template <int dim>
  void
  StokesSystem<dim>::precondition(Vector<double>       &dst,
                                  const Vector<double> &src) const
  {
    // Theorem 4.1 of Dahmen, Kunoth and Urban, over tau: the identity, and the
    // levels of the divergence weighted by 4^-j / tau. Summed by parts, the
    // second term is BPX for Neumann's problem. This also serves below h^2.
    dst = src;
    dst.add(-(shares * src));
    moments.reinit(product(mass.output_extents()), true);
    mass.vmult(moments.data(), dst.data());
    if (neumann)
      {
        neumann->vmult(potential, moments);
        potential *= shift;
        pair.pressure.selection(true).vmult(potential.data(),
                                            dst.data(),
                                            simd::Store::add);
        transposed_mass.vmult(dst.data(), potential.data());
      }
    else
      dst.swap(moments);
    dst.add(-dst.mean_value() * dst.size(), shares);
  }

  template <int dim>
  void
  StokesSystem<dim>::precondition_last(Vector<double>       &dst,
                                       const Vector<double> &src) const
  {
    for (unsigned int c = 0; c < dim; ++c)
      multilevels[c].apply(dst.data() + pair.offsets[c],
                           src.data() + pair.offsets[c]);
  }

  template <int dim>
  BlockVector<double>
  StokesSystem<dim>::solve(BlockVector<double> rhs,
                           ReductionControl   &control) const
  {
    if (method == StokesMethod::uzawa)
      return solve_uzawa(rhs, control);
    BlockVector<double> solution;
    solve_bramble_pasciak(
      *this, ResidualNorm::preconditioned, solution, std::move(rhs), control);
    return solution;
  }

  template <int dim>
  BlockVector<double>
  StokesSystem<dim>::solve_uzawa(const BlockVector<double> &rhs,
                                 ReductionControl          &control) const
  {
    const LinearSystem laplacian{
      [this](Vector<double> &dst, const Vector<double> &src) {
        apply_laplacian(dst, src);
      },
      [this](Vector<double> &dst, const Vector<double> &src) {
        precondition_last(dst, src);
      }};
    const auto invert = [&](Vector<double>       &dst,
                            const Vector<double> &src,
                            const double          tolerance) {
      solve_iteratively(laplacian, make_array_view(dst = src), {tolerance});
    };

    BlockVector<double> x;
    x.reinit(rhs);
    BlockVector<double> direction(x);
    BlockVector<double> product(x);
    Vector<double>      residual(x.block(0));
    Vector<double>      update(x.block(0));
    invert(x.block(1), rhs.block(1), 1e-14);
    apply_divergence(residual, x.block(1));
    residual -= rhs.block(0);
    double previous = 1;
    for (unsigned int step = 0;; ++step)
      {
        precondition(update, residual);
        const double size = std::abs(update * residual);
        if (control.check(step, std::sqrt(size)) != SolverControl::iterate)
          break;
        direction.block(0).sadd(size / std::exchange(previous, size), update);

        // The steps shrink with the residual, so they need ever fewer digits.
        product.block(1) = 0;
        add_gradient(product.block(1), direction.block(0));
        const double goal =
          std::max(control.tolerance(),
                   control.reduction() * control.initial_value());
        invert(direction.block(1),
               product.block(1),
               std::clamp(1e-3 * goal / std::sqrt(size), 1e-14, 1e-4));
        apply_divergence(product.block(0), direction.block(1));
        const double length = size / (direction.block(0) * product.block(0));
        x.block(0).add(length, direction.block(0));
        x.block(1).add(-length, direction.block(1));
        residual.add(-length, product.block(0));
      }
    AssertThrow(control.last_check() == SolverControl::success,
                SolverControl::NoConvergence(control.last_step(),
                                             control.last_value()));
    return x;
  }

  template class StokesSystem<2>;
  template class StokesSystem<3>;
} // namespace dealii::Wavelets::internal
