// A row holds the entries between a wavelet and those that are finer. The
// smooth kernel's share of them is a Fourier series in the finer one's shift,
// and is negligible unless the levels add up to well below the finest.

#include "bem/circle_entries.h"
#include "bem/curve_shape.h"
#include "bem/log_matrix.h"
#include "bem/smooth_kernel.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    using Series = std::vector<Complex>;

    /**
     * Either share of an entry is left out below this part of the threshold.
     */
    constexpr double negligible = 0.25;

    /** The integrals of a level's first wavelet against exp(2 pi i n t). */
    Series
    spectrum(const SplineBasis &basis, const int level, const int highest_mode)
    {
      Series result(2 * highest_mode + 1);
      if (level == BoundaryWavelet::constant)
        {
          result[highest_mode] = 1;
          return result;
        }

      // The factors 1 - z of the vanishing moments would cancel.
      Mask mask = basis.wavelet_mask();
      for (unsigned int i = 0; i < basis.dual_order(); ++i)
        {
          std::partial_sum(mask.values.begin(),
                           mask.values.end(),
                           mask.values.begin());
          mask.values.pop_back();
        }
      const double width = std::ldexp(1., -level - 1);
      for (int n = 1; n <= highest_mode; ++n)
        {
          const double half_angle = numbers::PI * n * width;
          Complex      sum;
          for (int m = mask.first; m <= mask.last(); ++m)
            sum +=
              mask[m] *
              std::polar(1.,
                         half_angle * (2 * m + 1 + int(basis.dual_order())));
          for (unsigned int i = 0; i < basis.dual_order(); ++i)
            sum *= Complex(0, -2 * std::sin(half_angle));
          result[highest_mode + n] =
            sum * std::sin(half_angle) / (numbers::PI * n);
          result[highest_mode - n] = std::conj(result[highest_mode + n]);
        }
      return result;
    }

    class FourierAssembly
    {
    public:
      FourierAssembly(const BoundarySpace &space, const CompressionRule &rule)
        : space(space)
        , rule(rule)
        , finest(static_cast<int>(space.get_level()))
        , fourier(SmoothKernel::max_samples)
        , circle(space, rule)
      {}

      /** Returns whether all of them have a series. */
      bool
      expand_kernels()
      {
        const auto &curves = space.get_curves();
        kernels.assign(curves.size(), std::vector<SmoothKernel>(curves.size()));
        for (unsigned int a = 0; a < curves.size(); ++a)
          for (unsigned int b = 0; b <= a; ++b)
            {
              auto kernel = SmoothKernel::make(curves[a], curves[b], fourier);
              if (!kernel)
                return false;
              highest_mode  = std::max(highest_mode, kernel->highest_mode());
              kernels[b][a] = kernel->transpose();
              kernels[a][b] = std::move(*kernel);
            }
        for (int level = -1; level < finest; ++level)
          spectra.push_back(spectrum(space.get_basis(), level, highest_mode));
        return true;
      }

      void
      add_rows(const int level, LogMatrix &matrix)
      {
        std::vector<std::vector<CircleEntries::Entry>> on_circle(finest + 1);
        for (int fine = level; level >= 0 && fine < finest; ++fine)
          on_circle[fine + 1] =
            circle.between(fine,
                           level,
                           negligible * rule.threshold(fine, level));

        const std::vector<CircleEntries::Entry> none;
        for (unsigned int own = 0; own < kernels.size(); ++own)
          for (unsigned int other = 0;
               other < kernels.size() && level < level_of(own);
               ++other)
            {
              const std::vector<Series> potentials =
                smooth_potentials(kernels[other][own], level);
              if (potentials.empty() && other != own)
                continue;
              for (BoundaryWavelet row{own, level, 0};
                   row.shift < BoundaryWavelet::count(level);
                   ++row.shift)
                for (int fine = level; fine < level_of(other); ++fine)
                  {
                    const auto &near =
                      other == own ? on_circle[fine + 1] : none;
                    if (!potentials.empty() &&
                        test_potential(potentials[row.shift], fine, level))
                      add_whole_level(row, {other, fine, 0}, near, matrix);
                    else
                      add_circle_entries(row, fine, near, matrix);
                  }
            }
      }

    private:
      int
      level_of(const unsigned int curve) const
      {
        return static_cast<int>(space.get_levels()[curve]);
      }

      /** The modes of a level's spectrum that a series of this size has. */
      const Complex *
      modes(const int level, const std::size_t size) const
      {
        return spectra[level + 1].data() + highest_mode - size / 2;
      }

      /** Whether a series may matter against the wavelets of a finer level. */
      bool
      matters(const Series &series, const int fine, const int coarse) const
      {
        const Complex *wavelet = modes(fine, series.size());
        double         bound   = 0;
        for (std::size_t n = 0; n < series.size(); ++n)
          bound += modulus(series[n] * wavelet[n]);
        return bound > negligible * rule.threshold(fine, coarse);
      }

      /** Whether entries are prescribed for which the circle gives nothing. */
      bool
      needs_all(const int coarse) const
      {
        return rule.keeps_all() || (coarse == BoundaryWavelet::constant &&
                                    rule.prescribed_gap(0, 0) >= 0);
      }

      /** The kernel applied to each wavelet of a level; none if negligible. */
      std::vector<Series>
      smooth_potentials(const SmoothKernel &kernel, const int level) const
      {
        std::vector<Series> terms   = kernel.coefficients;
        const Complex      *wavelet = modes(level, terms.size());
        Series              bound(terms.size());
        for (std::size_t n = 0; n < terms.size(); ++n)
          for (std::size_t l = 0; l < terms.size(); ++l)
            bound[n] += modulus(terms[n][l] *= wavelet[l]);
        bool is_needed = needs_all(level);
        for (int fine = level; fine < finest; ++fine)
          is_needed = is_needed || matters(bound, fine, level);
        if (!is_needed)
          return {};

        std::vector<Series> potentials(BoundaryWavelet::count(level),
                                       Series(terms.size()));
        Series              by_shift;
        for (std::size_t n = 0; n < terms.size(); ++n)
          {
            fourier.evaluate(terms[n], potentials.size(), by_shift);
            for (std::size_t shift = 0; shift < potentials.size(); ++shift)
              potentials[shift][n] = by_shift[shift];
          }
        return potentials;
      }

      /**
       * Fill `values` with a potential's entries on a level, if they matter.
       */
      bool
      test_potential(Series potential, const int fine, const int coarse)
      {
        if (!needs_all(coarse) && !matters(potential, fine, coarse))
          return false;
        const Complex *wavelet = modes(fine, potential.size());
        for (std::size_t n = 0; n < potential.size(); ++n)
          potential[n] *= wavelet[n];
        fourier.evaluate(potential, BoundaryWavelet::count(fine), values);
        return true;
      }

      /** The shift of the wavelet at an offset from a coarser one. */
      static unsigned int
      shift_at(const BoundaryWavelet &row,
               const int              fine,
               const unsigned int     offset)
      {
        return ((row.shift << (fine - row.level)) + offset) &
               ((1U << fine) - 1);
      }

      void
      add_whole_level(const BoundaryWavelet                   &row,
                      BoundaryWavelet                          column,
                      const std::vector<CircleEntries::Entry> &near,
                      LogMatrix                               &matrix)
      {
        for (const auto &entry : near)
          values[shift_at(row, column.level, entry.offset)] += entry.value;
        const unsigned int i         = row.index(space);
        const double       threshold = rule.threshold(column.level, row.level);
        const bool         has_prescribed = rule.prescribed_gap(0, 0) >= 0;
        for (; column.shift < values.size(); ++column.shift)
          if (const unsigned int k = column.index(space);
              column.level > row.level || k >= i)
            matrix.offer(i,
                         k,
                         values[column.shift],
                         threshold,
                         has_prescribed && rule.prescribes(column, row));
      }

      void
      add_circle_entries(const BoundaryWavelet                   &row,
                         const int                                fine,
                         const std::vector<CircleEntries::Entry> &near,
                         LogMatrix                               &matrix) const
      {
        const unsigned int i = row.index(space);
        const unsigned int first =
          BoundaryWavelet{row.curve, fine, 0}.index(space);
        const double threshold = rule.threshold(fine, row.level);
        for (const auto &[offset, value, is_prescribed] : near)
          if (const unsigned int k = first + shift_at(row, fine, offset);
              k >= i)
            matrix.offer(i, k, value, threshold, is_prescribed);
      }

      const BoundarySpace   &space;
      const CompressionRule &rule;
      int                    finest;
      FourierTransform       fourier;
      CircleEntries          circle;

      std::vector<std::vector<SmoothKernel>> kernels;
      int                                    highest_mode = 0;
      /** From the constant upwards. */
      std::vector<Series> spectra;
      Series              values;
    };
  } // namespace

  std::optional<LogMatrix>
  assemble_by_fourier_series(const BoundarySpace   &space,
                             const CompressionRule &rule)
  {
    for (const Curve &curve : space.get_curves())
      if (!corners_of(CurveShape::of(curve).pieces).empty())
        return std::nullopt;
    FourierAssembly assembly(space, rule);
    if (!assembly.expand_kernels())
      return std::nullopt;

    LogMatrix matrix(space.n_dofs());
    for (int level = -1; level < static_cast<int>(space.get_level()); ++level)
      assembly.add_rows(level, matrix);
    return matrix;
  }
} // namespace dealii::Wavelets::internal
