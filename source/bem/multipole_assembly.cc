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
        : n_cells(space.n_cells())
        , n_curves(space.get_curves().size())
        , finest(static_cast<int>(space.get_level()))
        , mask(space.get_basis().wavelet_mask())
        , rule(rule)
        , integrals(space)
        , tree(integrals.tree)
        , matrix(space.n_dofs())
        , branches(space.n_dofs())
        , on_panels(tree.size(), {numbers::invalid_unsigned_int, 0.})
      {}

      LogMatrix
      assemble() &&
      {
        for (int level = finest - 1; level >= 0; --level)
          bound_branches(level);
        for (int level = finest - 1; level >= 0; --level)
          {
            for (unsigned int i = 0; i < n_curves << level; ++i)
              add_row({i >> level, level, i % (1U << level)});
            if (level + 2 <= finest)
              integrals.forget(level + 2);
          }
        for (unsigned int a = 0; a < n_curves; ++a)
          for (unsigned int b = 0; b <= a; ++b)
            matrix.offer(a * n_cells,
                         b * n_cells,
                         integrals({a, 0, 0}, {b, 0, 0}),
                         0,
                         rule.keeps_all());
        return std::move(matrix);
      }

    private:
      /** The panel that carries entry m of a wavelet's mask. */
      static Panel
      part(const BoundaryWavelet &wavelet, const int m)
      {
        const unsigned int level = wavelet.level + 1;
        return {wavelet.curve, level, (2 * wavelet.shift + m) % (1U << level)};
      }

      Multipole
      expand(const BoundaryWavelet &wavelet) const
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
          multipole.add(tree[part(wavelet, m)], mask[m]);
        multipole.moments[0] = 0;
        return multipole;
      }

      void
      bound_branches(const int level)
      {
        parallel_for(
          n_curves << level,
          5000,
          [&](const unsigned int begin, const unsigned int end) {
            for (unsigned int i = begin; i < end; ++i)
              {
                const BoundaryWavelet wavelet{i >> level,
                                              level,
                                              i % (1U << level)};
                MomentBounds         &branch = branches[wavelet.index(n_cells)];
                branch                       = MomentBounds(expand(wavelet));
                for (unsigned int which = 0; which < 2 && level + 1 < finest;
                     ++which)
                  branch.include(branches[wavelet.child(which).index(n_cells)]);
              }
          });
      }

      void
      add_row(const BoundaryWavelet &wavelet)
      {
        row           = wavelet;
        row_index     = row.index(n_cells);
        row_multipole = expand(row);
        row_bounds    = MomentBounds(row_multipole);
        for (unsigned int curve = 0; curve < n_curves; ++curve)
          {
            offer({curve, BoundaryWavelet::constant, 0},
                  on_panel({curve, 0, 0}));
            add_branch({curve, 0, 0});
          }
      }

      /**
       * Where a curve has a corner, the flux jumps, and the few wavelets there
       * have coefficients that do not decay. Their low moments in space tell
       * how sharp it is.
       */
      double
      weight(const BoundaryWavelet &wavelet) const
      {
        if (wavelet.level == BoundaryWavelet::constant)
          return 1;
        const auto  &moments = branches[wavelet.index(n_cells)].bounds;
        const double n       = BoundaryWavelet::count(wavelet.level);
        return std::max(1.,
                        30 * n * std::sqrt(n) *
                          std::max(moments[0], moments[1]));
      }

      double
      threshold(const BoundaryWavelet &column) const
      {
        return rule.threshold(row.level, column.level) /
               std::max(weight(row), weight(column));
      }

      void
      offer(const BoundaryWavelet &column, const Complex value)
      {
        matrix.offer(row_index,
                     column.index(n_cells),
                     value,
                     threshold(column),
                     rule.prescribes(row, column));
      }

      void
      add_branch(const BoundaryWavelet &column)
      {
        const unsigned int index = column.index(n_cells);
        if ((column.level == row.level && index > row_index) ||
            (row_bounds.interaction(branches[index]) < threshold(column) &&
             !rule.may_prescribe(row, column)))
          return;
        Complex value;
        for (int m = mask.first; m <= mask.last(); ++m)
          value += mask[m] * on_panel(part(column, m));
        offer(column, value);
        for (unsigned int which = 0; which < 2 && column.level < row.level;
             ++which)
          add_branch(column.child(which));
      }

      /**
       * The integral over a panel of the kernel applied to the row's wavelet.
       */
      Complex
      on_panel(const Panel &panel)
      {
        auto &[known_for, value] = on_panels[tree.number(panel)];
        if (std::exchange(known_for, row_index) == row_index)
          return value;

        value = 0;
        if (row_multipole.is_far_from(tree[panel]))
          value = row_multipole.interaction(
            tree[panel],
            std::clamp(0.1 * rule.threshold(row.level, -1) * (1U << row.level) /
                         panel.width(),
                       1e-14,
                       1e-6));
        else if (static_cast<int>(panel.level) <= row.level)
          value = on_panel(panel.child(0)) + on_panel(panel.child(1));
        else
          for (int m = mask.first; m <= mask.last(); ++m)
            value += mask[m] * integrals(part(row, m), panel);
        return value;
      }

      unsigned int           n_cells;
      unsigned int           n_curves;
      int                    finest;
      Mask                   mask;
      const CompressionRule &rule;
      PanelIntegrals         integrals;
      const PanelTree       &tree;
      LogMatrix              matrix;

      /** For each wavelet, what holds for it and all of its descendants. */
      std::vector<MomentBounds> branches;

      BoundaryWavelet row       = {};
      unsigned int    row_index = 0;
      Multipole       row_multipole;
      MomentBounds    row_bounds;
      /** The last row for which on_panel() was computed, and its result. */
      std::vector<std::pair<unsigned int, Complex>> on_panels;
    };
  } // namespace

  LogMatrix
  assemble_by_multipoles(const BoundarySpace   &space,
                         const CompressionRule &rule)
  {
    return MultipoleAssembly(space, rule).assemble();
  }
} // namespace dealii::Wavelets::internal
