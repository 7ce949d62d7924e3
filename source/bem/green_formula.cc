// With theta the direction from z to the curve, Green's formula is
//   2 pi (u(z) - c) = integral of sigma log|gamma - z| - u theta'.
// On a part of the curve, integration by parts makes that the real part of the
// potential of the charge sigma - i u', less the change of u theta.

#include "base/gauss_points.h"
#include "bem/green_formula.h"

namespace dealii::Wavelets::internal
{
  struct GreenFormula::Sums
  {
    bool
    is_outside() const
    {
      return std::abs(turn) <= 1e-10;
    }

    Complex      z;
    unsigned int curve;
    /** That of `derivative`, which is not computed if this is zero. */
    unsigned int order;
    double       integral   = 0;
    double       turn       = 0;
    Complex      derivative = 0;
  };

  GreenFormula::GreenFormula(const BoundarySpace &space,
                             Vector<double>       new_trace,
                             Vector<double>       new_flux)
    : trace(std::move(new_trace))
    , flux(std::move(new_flux))
    , tree(space, 4, 16, [&](const unsigned int cell) {
      return charge({space, cell});
    })
  {}

  double
  GreenFormula::value(const Complex z) const
  {
    double sum = 0;
    for (unsigned int curve = 0; curve < tree.space.get_curves().size();
         ++curve)
      {
        const Sums sums = integrate(z, curve, 0);
        sum += sums.integral;
        if (!sums.is_outside())
          sum +=
            sums.turn * trace_at(curve, tree.shape(curve).closest_parameter(z));
      }
    return sum / (2 * numbers::PI);
  }

  std::pair<Complex, bool>
  GreenFormula::derivative(const Complex z, const unsigned int order) const
  {
    Complex sum;
    for (unsigned int curve = 0; curve < tree.space.get_curves().size();
         ++curve)
      {
        const Sums sums = integrate(z, curve, order);
        sum += sums.derivative;
        if (sums.is_outside())
          continue;
        const double t = tree.shape(curve).closest_parameter(z);
        // On the curve, the derivative by t of that function is u' + i sigma.
        return {Complex(0, 1) * charge(cell_at(curve, t)) /
                  tree.shape(curve).piece_at(t).derivative(t),
                false};
      }
    return {sum / (2 * numbers::PI), true};
  }

  GreenFormula::Sums
  GreenFormula::integrate(const Complex      z,
                          const unsigned int curve,
                          const unsigned int order) const
  {
    Sums sums{z, curve, order};
    add_panel({curve, 0, 0}, sums);
    return sums;
  }

  BoundaryCell
  GreenFormula::cell_at(const unsigned int curve, const double t) const
  {
    const unsigned int n = 1U << tree.space.get_levels()[curve];
    return {tree.space,
            tree.space.first_dof(curve) +
              std::min(static_cast<unsigned int>(t * n), n - 1)};
  }

  Complex
  GreenFormula::charge(const BoundaryCell &cell) const
  {
    return {flux[cell.index],
            cell.n_cells * (trace[cell.index] - trace[cell.next()])};
  }

  double
  GreenFormula::trace_at(const unsigned int curve, const double t) const
  {
    const BoundaryCell cell = cell_at(curve, t);
    return trace[cell.index] + (t - cell.parameter(0)) * cell.n_cells *
                                 (trace[cell.next()] - trace[cell.index]);
  }

  void
  GreenFormula::add_ends(const double  begin,
                         const double  end,
                         const Complex centre,
                         const double  total_flux,
                         Sums         &sums) const
  {
    sums.integral += total_flux * std::log(modulus(centre - sums.z));
    for (const auto &[t, sign] : {std::pair(begin, -1), {end, 1}})
      {
        const double theta =
          sign * angle(centre - sums.z,
                       tree.shape(sums.curve).point(t == 1 ? 0 : t) - sums.z);
        sums.integral -= theta * trace_at(sums.curve, t);
        sums.turn += theta;
      }
  }

  void
  GreenFormula::add_panel(const Panel &panel, Sums &sums) const
  {
    if (const Multipole &multipole = tree[panel];
        multipole.is_far_from({sums.z, 0}))
      {
        sums.integral += multipole.potential(sums.z).real();
        if (sums.order > 0)
          sums.derivative += multipole.derivative(sums.z, sums.order);
        add_ends(panel.parameter(0),
                 panel.parameter(1),
                 multipole.centre,
                 multipole.moments[0].real(),
                 sums);
      }
    else if (!tree.is_leaf(panel))
      for (unsigned int which = 0; which < 2; ++which)
        add_panel(panel.child(which), sums);
    else
      tree.for_each_arc(panel, [&](const Arc &arc, const unsigned int cell) {
        add_arc(arc, charge({tree.space, cell}), sums);
      });
  }

  void
  GreenFormula::add_arc(const Arc &arc, const Complex density, Sums &sums) const
  {
    // What is left out around a point on the curve shows up in the turn.
    const Disc disc = arc.disc();
    if (!disc.is_far_from({sums.z, 0}))
      {
        for (unsigned int which = 0; which < 2 && arc.width() > 1e-14 &&
                                     disc.radius > 1e-15 * modulus(sums.z);
             ++which)
          add_arc(arc.half(which), density, sums);
        return;
      }
    const Complex offset = disc.centre - sums.z;
    for (const auto &[t, weight] :
         gauss_points(Arc::n_gauss_points(modulus(offset) / disc.radius),
                      arc.begin,
                      arc.end))
      {
        const Complex chord = arc.piece->point(t) - sums.z;
        sums.integral += weight * (density * logarithm(chord / offset)).real();
        if (sums.order > 0)
          sums.derivative -=
            weight * density / (sums.order == 1 ? chord : chord * chord);
      }
    add_ends(
      arc.begin, arc.end, disc.centre, arc.width() * density.real(), sums);
  }
} // namespace dealii::Wavelets::internal
