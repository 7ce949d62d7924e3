// With theta the direction from z to the curve, Green's formula is
//   2 pi (u(z) - c) = integral of sigma log|gamma - z| - u theta'.
// On a part of the curve, integration by parts makes that the real part of the
// potential of the charge sigma - i u', less the change of u theta.

#include <dealii_wavelets/bem/exterior_solution.h>

#include <mutex>

#include "base/checks.h"
#include "base/format.h"
#include "base/gauss_points.h"
#include "bem/boundary_grid.h"
#include "bem/panel_tree.h"

namespace dealii::Wavelets
{
  using namespace internal;

  class ExteriorSolution::Implementation
  {
  public:
    Implementation(BoundarySpace  space,
                   Vector<double> trace,
                   Vector<double> flux,
                   const double   at_infinity)
      : space(std::move(space))
      , trace(std::move(trace))
      , flux(std::move(flux))
      , at_infinity(at_infinity)
    {}

    double
    value(const Complex z) const
    {
      double sum = 0;
      for (unsigned int curve = 0; curve < space.get_curves().size(); ++curve)
        {
          // The turn is zero outside. On the curve and inside, this takes out
          // the jump of the double layer.
          const Sums sums = integrate(z, curve, 0);
          sum += sums.integral;
          if (!sums.is_outside())
            sum += sums.turn *
                   trace_at(curve, tree->shape(curve).closest_parameter(z));
        }
      return at_infinity + sum / (2 * numbers::PI);
    }

    /**
     * The first or second derivative of an analytic function whose real part is
     * u. The first is u_x - i u_y.
     */
    Complex
    derivative(const Complex z, const unsigned int order) const
    {
      Complex sum;
      for (unsigned int curve = 0; curve < space.get_curves().size(); ++curve)
        {
          const Sums sums = integrate(z, curve, order);
          sum += sums.derivative;
          if (sums.is_outside())
            continue;
          AssertThrow(
            order == 1,
            ExcInvalidInput("The point ",
                            describe(to_point(z)),
                            " is on or inside a curve, where there are no "
                            "second derivatives. Choose one outside."));
          const double t = tree->shape(curve).closest_parameter(z);
          // On the curve, the derivative by t of that function is u' + i sigma.
          return Complex(0, 1) * charge(cell_at(curve, t)) /
                 tree->shape(curve).piece_at(t).derivative(t);
        }
      return sum / (2 * numbers::PI);
    }

    const BoundarySpace  space;
    const Vector<double> trace;
    const Vector<double> flux;
    const double         at_infinity;

  private:
    struct Sums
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

    Sums
    integrate(const Complex      z,
              const unsigned int curve,
              const unsigned int order) const
    {
      std::call_once(tree_is_built, [this] {
        tree.emplace(
          space.get_curves(),
          PanelTree::level_with_few_arcs(space.get_curves(),
                                         std::max(space.get_level(), 11U) - 4,
                                         16),
          space.get_level(),
          [this](const unsigned int cell) { return charge(cell); });
      });
      Sums sums{z, curve, order};
      add_panel({curve, 0, 0}, sums);
      return sums;
    }

    unsigned int
    cell_at(const unsigned int curve, const double t) const
    {
      const unsigned int n = space.n_cells();
      return curve * n + std::min(static_cast<unsigned int>(t * n), n - 1);
    }

    Complex
    charge(const unsigned int cell) const
    {
      return {flux[cell],
              space.n_cells() *
                (trace[cell] - trace[next_on_curve(cell, space.n_cells())])};
    }

    double
    trace_at(const unsigned int curve, const double t) const
    {
      const unsigned int n = space.n_cells();
      const unsigned int i = cell_at(curve, t);
      return trace[i] +
             (t * n - i % n) * (trace[next_on_curve(i, n)] - trace[i]);
    }

    /** Add a part's terms other than the potential relative to its centre. */
    void
    add_ends(const double  begin,
             const double  end,
             const Complex centre,
             const double  total_flux,
             Sums         &sums) const
    {
      sums.integral += total_flux * std::log(modulus(centre - sums.z));
      for (const auto &[t, sign] : {std::pair(begin, -1), {end, 1}})
        {
          const double theta =
            sign *
            angle(centre - sums.z,
                  tree->shape(sums.curve).point(t == 1 ? 0 : t) - sums.z);
          sums.integral -= theta * trace_at(sums.curve, t);
          sums.turn += theta;
        }
    }

    void
    add_panel(const Panel &panel, Sums &sums) const
    {
      if (const Multipole &multipole = (*tree)[panel];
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
      else if (panel.level < tree->leaf_level)
        for (unsigned int which = 0; which < 2; ++which)
          add_panel(panel.child(which), sums);
      else
        tree->for_each_arc(panel, [&](const Arc &arc, const unsigned int cell) {
          add_arc(arc, charge(cell), sums);
        });
    }

    void
    add_arc(const Arc &arc, const Complex density, Sums &sums) const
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
          sums.integral +=
            weight * (density * logarithm(chord / offset)).real();
          if (sums.order > 0)
            sums.derivative -=
              weight * density / (sums.order == 1 ? chord : chord * chord);
        }
      add_ends(
        arc.begin, arc.end, disc.centre, arc.width() * density.real(), sums);
    }

    mutable std::once_flag           tree_is_built;
    mutable std::optional<PanelTree> tree;
  };

  ExteriorSolution::ExteriorSolution(const BoundarySpace &space,
                                     Vector<double>       trace,
                                     Vector<double>       flux,
                                     const double         value_at_infinity)
  {
    require_size(trace.size(), space.n_dofs());
    require_size(flux.size(), space.n_dofs());
    implementation = std::make_shared<Implementation>(space,
                                                      std::move(trace),
                                                      std::move(flux),
                                                      value_at_infinity);
  }

  namespace
  {
    Complex
    checked_place(const Point<2> &point, const unsigned int component)
    {
      require_component(component, 1);
      AssertThrow(std::isfinite(point.norm_square()),
                  ExcInvalidInput("The point ",
                                  describe(point),
                                  " is not finite. Use value_at_infinity()."));
      return to_complex(point);
    }
  } // namespace

  double
  ExteriorSolution::value(const Point<2>    &point,
                          const unsigned int component) const
  {
    return implementation->value(checked_place(point, component));
  }

  Tensor<1, 2>
  ExteriorSolution::gradient(const Point<2>    &point,
                             const unsigned int component) const
  {
    return to_point(std::conj(
      implementation->derivative(checked_place(point, component), 1)));
  }

  SymmetricTensor<2, 2>
  ExteriorSolution::hessian(const Point<2>    &point,
                            const unsigned int component) const
  {
    const Complex second =
      implementation->derivative(checked_place(point, component), 2);
    SymmetricTensor<2, 2> result;
    result[0][0] = second.real();
    result[0][1] = -second.imag();
    result[1][1] = -second.real();
    return result;
  }

  const BoundarySpace &
  ExteriorSolution::get_space() const
  {
    return implementation->space;
  }

  const Vector<double> &
  ExteriorSolution::get_trace() const
  {
    return implementation->trace;
  }

  const Vector<double> &
  ExteriorSolution::get_flux() const
  {
    return implementation->flux;
  }

  double
  ExteriorSolution::value_at_infinity() const
  {
    return implementation->at_infinity;
  }
} // namespace dealii::Wavelets
