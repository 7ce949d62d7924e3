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

    ClusterBasis<2>
    make_clusters(const BoundarySpace                     &space,
                  const BoundaryOperators::AdditionalData &data,
                  const bool                               of_traces)
    {
      const SourceFunctions<2> functions = as_sources(space, of_traces);
      const double length = std::accumulate(functions.measures.begin(),
                                            functions.measures.end(),
                                            0.);
      // Galerkin's error in the far field is about a hundredth of (k h)^3.
      const double kh =
        std::max(data.wave_number * length, 2 * numbers::PI) / space.n_dofs();
      const WaveKernel logarithm(data.wave_number, WaveKernel::logarithm);
      const WaveKernel real(data.wave_number, WaveKernel::real_remainder);
      const WaveKernel imaginary(data.wave_number, WaveKernel::imaginary);
      return {
        functions,
        {static_cast<unsigned int>(
           std::max(0., std::log2(space.n_dofs() / 12.))),
         std::clamp(1e-3 * exactness(data) * std::pow(kh, 3), 1e-13, 1e-4),
         0.1 * std::sqrt(exactness(data)),
         {&logarithm, &real, &imaginary},
         data.wave_number}};
    }
  } // namespace

  Vector<double>
  complex_times(const Complex factor, const Vector<double> &vector)
  {
    const std::size_t n = vector.size() / 2;
    Vector<double>    result(vector.size());
    for (std::size_t i = 0; i < n; ++i)
      {
        const Complex product = factor * Complex(vector[i], vector[n + i]);
        result[i]             = product.real();
        result[n + i]         = product.imag();
      }
    return result;
  }

  Vector<double>
  apply_to_parts(const SparseRows     &matrix,
                 const Vector<double> &vector,
                 const bool            is_transposed)
  {
    Vector<double> result(vector.size());
    for (std::size_t first = 0; first < vector.size(); first += matrix.m())
      if (is_transposed)
        matrix.Tvmult(result.data() + first, vector.data() + first);
      else
        matrix.vmult(result.data() + first, vector.data() + first);
    return result;
  }

  WaveRemainder::WaveRemainder(const BoundarySpace                     &space,
                               const BoundaryOperators::AdditionalData &data)
    : kernels{{{data.wave_number, WaveKernel::real_remainder},
               {data.wave_number, WaveKernel::imaginary}}}
    , charges(make_clusters(space, data, false))
    , dipoles(make_clusters(space, data, true))
  {}

  HelmholtzMatrices::HelmholtzMatrices(
    const BoundarySpace                     &space,
    const BoundaryOperators::AdditionalData &data)
    : BoundaryMatrices(resolving(space, data.wave_number), data.wave_number)
    , remainder(std::make_shared<WaveRemainder>(space, data))
    , singular(space, data)
  {
    const double threshold = 0.01 * exactness(data);
    for (unsigned int k = 0; k < 2; ++k)
      {
        single_layers.push_back(compress(remainder->kernels[k],
                                         remainder->charges,
                                         remainder->charges,
                                         threshold));
        double_layers.push_back(compress(remainder->kernels[k],
                                         remainder->charges,
                                         remainder->dipoles,
                                         threshold));
        times_normal[k] =
          weighted_traces_as_fluxes(space, [k](const CurvePoint &at) {
            return at.normal[k];
          });
      }
  }

  Vector<double>
  HelmholtzMatrices::apply_remainder(const ClusterBasis<2> &rows,
                                     const ClusterBasis<2> &columns,
                                     const Vector<double>  &src) const
  {
    const unsigned int n    = space.n_dofs();
    const auto &matrices    = &rows == &columns ? single_layers : double_layers;
    const unsigned int size = matrices[0].diagonal.size();
    const auto         offset = [&](const ClusterBasis<2> &basis,
                            const unsigned int     part) {
      return part * size + (&basis == &remainder->dipoles ? n : 0);
    };
    Vector<double> coefficients(2 * size);
    for (unsigned int part = 0; part < 2; ++part)
      columns.forward(coefficients.data() + offset(columns, part),
                      src.data() + std::size_t(part) * n);
    Vector<double> image = matrices[0] * coefficients;
    image += complex_times({0, 1}, matrices[1] * coefficients);
    Vector<double> result(src.size());
    for (unsigned int part = 0; part < 2; ++part)
      rows.forward_transpose(result.data() + std::size_t(part) * n,
                             image.data() + offset(rows, part));
    return result;
  }

  Vector<double>
  HelmholtzMatrices::single_layer(const Vector<double> &flux) const
  {
    Vector<double> result = singular.single_layer(flux);
    result += transform.inverse_transpose(apply_remainder(
      remainder->charges, remainder->charges, transform.inverse(flux)));
    return result;
  }

  Vector<double>
  HelmholtzMatrices::double_layer(const Vector<double> &trace) const
  {
    Vector<double> result = singular.double_layer(trace);
    result += transform.inverse_transpose(
      apply_remainder(remainder->charges, remainder->dipoles, trace));
    return result;
  }

  Vector<double>
  HelmholtzMatrices::adjoint_double_layer(const Vector<double> &flux) const
  {
    Vector<double> result = singular.adjoint_double_layer(flux);
    result += apply_remainder(remainder->dipoles,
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
