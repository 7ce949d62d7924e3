// A row holds the entries between a wavelet and those that are coarser. They
// are visited from the top of their tree, and a branch is left as soon as the
// moments in space show that nothing in it reaches the threshold. This takes
// corners, and parts of curves that come close, into account by itself.

#include "bem/log_matrix.h"
#include "bem/panel_integrals.h"
#include "parallel/threads.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    class MultipoleAssembly
    {
    public:
      MultipoleAssembly(const BoundarySpace &space, const CompressionRule &rule)
        : space(space)
        , n_curves(space.get_curves().size())
        , finest(static_cast<int>(space.get_level()))
        , mask(space.get_basis().wavelet_mask())
        , rule(rule)
        , integrals(space, rule.kernel_accuracy())
        , tree(integrals.tree)
        , matrix(space.n_dofs())
        , branches(space.n_dofs())
        , on_panels(tree.size())
      {}

      LogMatrix
      assemble() &&
      {
        for (int level = finest - 1; level >= 0; --level)
          for (unsigned int curve = 0; curve < n_curves; ++curve)
            bound_branches(curve, level);
        for (int level = finest - 1; level >= 0; --level)
          {
            for (unsigned int curve = 0; curve < n_curves; ++curve)
              for (BoundaryWavelet wavelet{curve, level, 0};
                   wavelet.shift < count(curve, level);
                   ++wavelet.shift)
                add_row(wavelet);
            if (level + 2 <= finest)
              integrals.forget(level + 2);
          }
        for (unsigned int a = 0; a < n_curves; ++a)
          for (unsigned int b = 0; b <= a; ++b)
            matrix.offer(space.first_dof(a),
                         space.first_dof(b),
                         integrals({a, 0, 0}, {b, 0, 0}),
                         0,
                         rule.keeps_all());
        return std::move(matrix);
      }

    private:
      /**
       * The share of its threshold by which an entry's terms may be off, at
       * worst.
       */
      static constexpr double error_share = 0.25;

      /** The number of a curve's wavelets on a level. */
      unsigned int
      count(const unsigned int curve, const int level) const
      {
        return level < static_cast<int>(space.get_levels()[curve]) ?
                 1U << level :
                 0;
      }

      /** The panel that carries entry m of a wavelet's mask. */
      static Panel
      part(const BoundaryWavelet &wavelet, const int m)
      {
        const unsigned int level = wavelet.level + 1;
        return {wavelet.curve, level, (2 * wavelet.shift + m) % (1U << level)};
      }

      Multipole
      expand(const BoundaryWavelet &wavelet, const unsigned int n_moments) const
      {
        double length = 0;
        for (int m = mask.first; m <= mask.last(); ++m)
          length += 2 * tree[part(wavelet, m)].radius;
        const CurveShape &shape = tree.shape(wavelet.curve);
        Multipole         multipole(
          Disc::around(shape.point(part(wavelet, mask.first).parameter(0)),
                       shape.point(part(wavelet, mask.last()).parameter(1)),
                       length));
        for (int m = mask.first; m <= mask.last(); ++m)
          if (const Panel panel = part(wavelet, m);
              const auto *line  = tree.line_of(panel))
            multipole.add_line(line->ends[0],
                               line->ends[1],
                               mask[m] * panel.width(),
                               n_moments);
          else
            multipole.add(tree[panel], mask[m], n_moments);
        multipole.moments[0] = 0;
        return multipole;
      }

      void
      bound_branches(const unsigned int curve, const int level)
      {
        parallel_for(
          count(curve, level),
          1000,
          [&](const unsigned int begin, const unsigned int end) {
            for (BoundaryWavelet wavelet{curve, level, begin};
                 wavelet.shift < end;
                 ++wavelet.shift)
              {
                Branch &branch = branches[wavelet.index(space)];
                branch.bounds =
                  MomentBounds(expand(wavelet, MomentBounds::n_moments));
                for (unsigned int which = 0;
                     which < 2 && count(curve, level + 1) > 0;
                     ++which)
                  branch.bounds.include(
                    branches[wavelet.child(which).index(space)].bounds);

                // Where a curve has a corner, the flux jumps, and the few
                // wavelets there have coefficients that do not decay. Their low
                // moments in space tell how sharp it is.
                const double n = BoundaryWavelet::count(level);
                branch.threshold_factor =
                  1 / std::max(1.,
                               30 * n * std::sqrt(n) *
                                 std::max(branch.bounds.bounds[0],
                                          branch.bounds.bounds[1]));
              }
          });
      }

      void
      add_row(const BoundaryWavelet &wavelet)
      {
        row        = wavelet;
        row_index  = row.index(space);
        row_factor = branches[row_index].threshold_factor;
        tolerance  = error_share * row_factor *
                    rule.threshold(row.level, BoundaryWavelet::constant);
        const double width = 1. / BoundaryWavelet::count(row.level);
        row_multipole =
          expand(row,
                 std::max(MomentBounds::n_moments,
                          Multipole::terms_needed(
                            0.5, 10 * tolerance / (width * width))));
        row_bounds = MomentBounds(row_multipole);

        for (unsigned int curve = 0; curve < n_curves; ++curve)
          {
            const BoundaryWavelet constant{curve, BoundaryWavelet::constant, 0};
            matrix.offer(row_index,
                         constant.index(space),
                         on_panel({curve, 0, 0}, tolerance),
                         tolerance / error_share,
                         rule.prescribes(row, constant));
            add_branch({curve, 0, 0});
          }
      }

      void
      add_branch(const BoundaryWavelet &column)
      {
        const unsigned int index = column.index(space);
        if (column.level == row.level && index > row_index)
          return;
        const Branch &branch   = branches[index];
        const double threshold = std::min(row_factor, branch.threshold_factor) *
                                 rule.threshold(row.level, column.level);
        if (row_bounds.is_negligible(branch.bounds, threshold) &&
            !rule.may_prescribe(row, column))
          return;
        // The wavelet is twice its left half, plus constants on the panels of
        // its own level. Their integrals are mostly known from its parent.
        const double allowed = error_share * threshold;
        Complex      value =
          (mask[0] - mask[1]) * on_panel(part(column, 0), allowed);
        for (int m = mask.first; m < mask.last(); m += 2)
          value += mask[m + 1] * on_panel(part(column, m).parent(), allowed);
        matrix.offer(
          row_index, index, value, threshold, rule.prescribes(row, column));
        if (column.level < row.level &&
            count(column.curve, column.level + 1) > 0)
          for (unsigned int which = 0; which < 2; ++which)
            add_branch(column.child(which));
      }

      /**
       * The integral over a panel of the kernel applied to the row's wavelet.
       */
      Complex
      on_panel(const Panel &panel, const double allowed_error)
      {
        PanelValue &known = on_panels[tree.number(panel)];
        if (known.row != row_index || known.error > 4 * allowed_error)
          known = integrate(panel, allowed_error);
        return known.value;
      }

      /** What on_panel() has last found on a panel. */
      struct PanelValue
      {
        Complex      value;
        float        error = 0;
        unsigned int row   = numbers::invalid_unsigned_int;
      };

      PanelValue
      integrate(const Panel &panel, const double allowed_error)
      {
        if (row_multipole.is_far_from(tree[panel]))
          {
            const auto *line = tree.line_of(panel);
            return {line != nullptr ?
                      panel.width() *
                        row_multipole.mean_on_line(line->ends[0],
                                                   line->ends[1],
                                                   row_bounds.bounds,
                                                   allowed_error /
                                                     panel.width()) :
                      row_multipole.interaction(tree[panel],
                                                row_bounds.bounds,
                                                allowed_error),
                    static_cast<float>(allowed_error),
                    row_index};
          }

        // A near panel is a part of coarser ones, which need more accuracy.
        Complex value;
        if (static_cast<int>(panel.level) <= row.level && !tree.is_leaf(panel))
          value = on_panel(panel.child(0), tolerance) +
                  on_panel(panel.child(1), tolerance);
        else
          for (int m = mask.first; m <= mask.last(); ++m)
            value += mask[m] * integrals(part(row, m), panel);
        return {value, 0, row_index};
      }

      const BoundarySpace   &space;
      unsigned int           n_curves;
      int                    finest;
      Mask                   mask;
      const CompressionRule &rule;
      PanelIntegrals         integrals;
      const PanelTree       &tree;
      LogMatrix              matrix;

      /** What holds for a wavelet and all of its descendants. */
      struct Branch
      {
        MomentBounds bounds;
        double       threshold_factor = 1;
      };
      std::vector<Branch> branches;

      BoundaryWavelet row        = {};
      unsigned int    row_index  = 0;
      double          row_factor = 1;
      /** The error allowed in the row's integral over a whole curve. */
      double       tolerance = 0;
      Multipole    row_multipole;
      MomentBounds row_bounds;

      std::vector<PanelValue> on_panels;
    };
  } // namespace

  LogMatrix
  assemble_by_multipoles(const BoundarySpace   &space,
                         const CompressionRule &rule)
  {
    return MultipoleAssembly(space, rule).assemble();
  }
} // namespace dealii::Wavelets::internal
