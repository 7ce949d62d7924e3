#include "base/format.h"
#include "bem/curve_quadrature.h"
#include "bem/helmholtz_matrices.h"
#include "clusters/cluster_matrix.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** With fewer cells to a wavelength, errors exceed a percent. */
    constexpr double cells_per_wavelength = 6;
    /** The coarse block is dense, and its cost grows with the cube of this. */
    constexpr double most_wavelengths = 1000;

    double
    exactness(const BoundaryOperators::AdditionalData &data)
    {
      return data.compression == Compression::none ? 0 : data.threshold_factor;
    }

    const BoundarySpace &
    resolving(const BoundarySpace &space, const double wave_number)
    {
      const double              wavelength = 2 * numbers::PI / wave_number;
      const std::vector<double> lengths    = cell_lengths(space);
      const double              n_waves =
        std::accumulate(lengths.begin(), lengths.end(), 0.) / wavelength;
      AssertThrow(n_waves <= most_wavelengths,
                  ExcInvalidInput(
                    sentence("With the wave number ",
                             wave_number,
                             " the curves are ",
                             std::lround(std::min(n_waves, 1e15)),
                             " wavelengths long, but at most ",
                             std::lround(most_wavelengths),
                             " are possible. Use a smaller wave number.")));
      const auto longest = std::max_element(lengths.begin(), lengths.end());
      const BoundaryCell cell(space, longest - lengths.begin());
      const double       excess = *longest * cells_per_wavelength / wavelength;
      AssertThrow(excess <= 1,
                  ExcInvalidInput(sentence(
                    "The boundary elements cannot resolve the wave: curve ",
                    cell.curve + 1,
                    " has ",
                    wavelength / *longest,
                    " cells to a wavelength, and needs ",
                    cells_per_wavelength,
                    ". Raise its level from ",
                    space.get_levels()[cell.curve],
                    " to at least ",
                    space.get_levels()[cell.curve] +
                      std::ceil(std::log2(excess)),
                    ", or lower the wave number.")));
      return space;
    }

    double
    skeleton_accuracy(const BoundarySpace                     &space,
                      const BoundaryOperators::AdditionalData &data)
    {
      // Galerkin's error in the far field is about a hundredth of (k h)^3.
      double length = 0;
      for (const Curve &curve : space.get_curves())
        length += curve.length();
      const double kh =
        std::max(data.wave_number * length, 2 * numbers::PI) / space.n_dofs();
      return std::clamp(1e-3 * exactness(data) * std::pow(kh, 3), 1e-13, 1e-4);
    }

    ClusterBasis<2>
    make_clusters(const SourceFunctions<2>                &functions,
                  const FarZone                           &zone,
                  const BoundaryOperators::AdditionalData &data)
    {
      return {
        functions,
        {{24, 4, data.wave_number}, zone, 0.1 * std::sqrt(exactness(data)), 1}};
    }
  } // namespace

  WaveRemainder::WaveRemainder(const BoundarySpace                     &space,
                               const BoundaryOperators::AdditionalData &data)
    : kernels{{{data.wave_number, WaveKernel::real_remainder},
               {data.wave_number, WaveKernel::imaginary},
               {data.wave_number, WaveKernel::logarithm}}}
    , zone{{&kernels[2], &kernels[0], &kernels[1]},
           data.wave_number,
           skeleton_accuracy(space, data)}
    , charges(make_clusters(as_sources(space, false), zone, data))
    , dipoles(make_clusters(as_sources(space, true), zone, data))
  {}

  HelmholtzMatrices::HelmholtzMatrices(
    const BoundarySpace                     &space,
    const BoundaryOperators::AdditionalData &data)
    : CurveMatrices(resolving(space, data.wave_number), data.wave_number)
    , remainder(std::make_shared<WaveRemainder>(space, data))
    , singular(space, data)
  {
    const CompressionData threshold{0.01 * exactness(data)};
    for (unsigned int k = 0; k < 2; ++k)
      {
        single_layers.push_back(compress<double>(remainder->kernels[k],
                                                 remainder->charges,
                                                 remainder->charges,
                                                 threshold));
        double_layers.push_back(compress<double>(remainder->kernels[k],
                                                 remainder->charges,
                                                 remainder->dipoles,
                                                 threshold));
        times_normal[k] =
          weighted_traces_as_fluxes(space, [k](const BoundaryPoint<2> &at) {
            return at.normal[k];
          });
      }
  }



  Vector<double>
  HelmholtzMatrices::single_layer(const Vector<double> &flux) const
  {
    Vector<double> result = singular.single_layer(flux);
    result +=
      transform.inverse_transpose(multiply_compressed(single_layers,
                                                      remainder->charges,
                                                      remainder->charges,
                                                      transform.inverse(flux)));
    return result;
  }

  Vector<double>
  HelmholtzMatrices::double_layer(const Vector<double> &trace) const
  {
    Vector<double> result = singular.double_layer(trace);
    result += transform.inverse_transpose(multiply_compressed(
      double_layers, remainder->charges, remainder->dipoles, trace));
    return result;
  }

  Vector<double>
  HelmholtzMatrices::adjoint_double_layer(const Vector<double> &flux) const
  {
    Vector<double> result = singular.adjoint_double_layer(flux);
    result += multiply_compressed(double_layers,
                                  remainder->dipoles,
                                  remainder->charges,
                                  transform.inverse(flux));
    return result;
  }

  Vector<double>
  HelmholtzMatrices::hypersingular(const Vector<double> &trace) const
  {
    // Maue's formula: <W u, v> = <V u', v'> - k^2 <V (n u), n v>.
    const auto on_cells = [&](const Vector<double> &flux) {
      return transform.forward_transpose(single_layer(transform.forward(flux)));
    };
    const CellDifference derivative = CellDifference::derivative(space);
    Vector<double>       result =
      derivative.apply_transpose(on_cells(derivative.apply(trace)));
    for (const SparseRows &matrix : times_normal)
      result.add(-wave_number * wave_number,
                 apply_to_parts(matrix,
                                on_cells(apply_to_parts(matrix, trace)),
                                true));
    return result;
  }

  std::pair<double, double>
  HelmholtzMatrices::entries_per_row() const
  {
    std::pair<double, double> counts = singular.entries_per_row();
    for (unsigned int k = 0; k < 2; ++k)
      {
        counts.first +=
          static_cast<double>(single_layers[k].n_entries()) / space.n_dofs();
        counts.second += static_cast<double>(double_layers[k].n_entries()) /
                         (2. * space.n_dofs());
      }
    return counts;
  }
} // namespace dealii::Wavelets::internal
