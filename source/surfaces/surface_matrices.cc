#include "base/format.h"
#include "surfaces/pair_integrals.h"
#include "surfaces/surface_matrices.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    double
    total_area(const SurfaceMesh &mesh)
    {
      double area = 0;
      for (const Triangle &cell : mesh.cells)
        area += cell.area;
      return area;
    }

    /**
     * The flux's error falls with the cell size h, while solving with the
     * single-layer matrix V amplifies the error of its entries between far
     * cells by 1/h. So on a huge mesh the error allowed in those entries is
     * multiplied by this factor, and the threshold for dropping an entry by its
     * square root.
     */
    double
    huge_mesh_factor(const SurfaceMesh &mesh)
    {
      return std::min(1., 2e5 / mesh.cells.size());
    }

    /** Throws unless the matrices can be assembled with these options. */
    const LayerOperators::AdditionalData &
    suiting(const LayerOperators::AdditionalData &data,
            const SurfaceMesh                    &mesh,
            const Communicator                   &communicator)
    {
      require_valid(data);
      AssertThrow(data.compression != Compression::second,
                  ExcInvalidInput(
                    "The second compression is for curves only. On surfaces, "
                    "choose 'a posteriori', 'first' or 'none'."));
      for (const Triangle &cell : mesh.cells)
        AssertThrow(
          data.wave_number * cell.longest_edge() <= numbers::PI / 2,
          ExcInvalidInput(sentence(
            "The boundary elements cannot resolve the wave: a cell near ",
            describe(cell.centre),
            " has an edge of ",
            cell.longest_edge(),
            ", but a quarter of a wavelength is ",
            numbers::PI / 2 / data.wave_number,
            ". Refine the surface, or lower the wave number.")));
      require_layer_memory(mesh.cells.size(),
                           total_area(mesh),
                           data,
                           communicator);
      return data;
    }

    /** A rule is used beyond this many radii from a cell's centre. */
    double
    rule_clearance(const TriangleRule &rule)
    {
      return rule.size() == 3 ? coarse_clearance : 4;
    }

    /**
     * Between close cells, replace Laplace's kernel by its projection onto
     * their shape functions, which the rule then integrates exactly.
     */
    void
    correct_close_pairs(const SurfaceMesh               &mesh,
                        const TriangleRule              &rule,
                        const double                     wave_number,
                        const bool                       with_dipoles,
                        const std::vector<unsigned int> &rows,
                        const std::vector<unsigned int> &columns,
                        DenseMatrix                     &values)
    {
      const unsigned int  n         = rule.size();
      const double        clearance = rule_clearance(rule);
      const SurfaceKernel remainder(wave_number, SurfaceKernel::remainder);
      std::vector<const Triangle *> trials;
      for (unsigned int k = 0; k < columns.size(); k += n)
        trials.push_back(&mesh.cells[columns[k] / n]);
      std::vector<double> rest(std::size_t(n) * n);
      for (unsigned int i = 0; i < rows.size(); i += n)
        {
          const Triangle &test = mesh.cells[rows[i] / n];
          for (unsigned int k = 0; k < trials.size(); ++k)
            {
              const Triangle &trial = *trials[k];
              if (test.centre.distance_square(trial.centre) >
                  Utilities::fixed_power<2>(
                    clearance * std::max(test.radius, trial.radius)))
                continue;
              // A leaf's block with itself is symmetric.
              if (&rows == &columns && k * n < i)
                {
                  for (unsigned int q = 0; q < rest.size(); ++q)
                    values(i + q / n, k * n + q % n) =
                      values(k * n + q % n, i + q / n);
                  continue;
                }
              if (wave_number > 0)
                {
                  for (unsigned int q = 0; q < rest.size(); ++q)
                    rest[q] = test.at(rule[q / n].first)
                                .distance_square(trial.at(rule[q % n].first));
                  remainder.evaluate(with_dipoles ? 1 : 0, rest);
                  for (unsigned int q = 0; q < rest.size() && with_dipoles; ++q)
                    rest[q] *= &test == &trial ?
                                 0 :
                                 trial.normal() *
                                   (trial.centre - test.at(rule[q / n].first));
                }
              const auto [v, k0, k1, k2] =
                integrate_pair(test, trial, with_dipoles);
              const double scale = 1 / (test.area * trial.area);
              for (unsigned int q = 0; q < n; ++q)
                {
                  // The inverse of the mass matrix is (12 I - 3) / area.
                  const Barycentric &shapes = rule[q].first;
                  const double       projection =
                    scale *
                    (with_dipoles ?
                       12 * (k0 * shapes[0] + k1 * shapes[1] + k2 * shapes[2]) -
                         3 * (k0 + k1 + k2) :
                       v);
                  for (unsigned int p = 0; p < n; ++p)
                    values(i + p, k * n + q) = projection + rest[p * n + q];
                }
            }
        }
    }
  } // namespace

  void
  require_layer_memory(const double                          n_cells,
                       const double                          area,
                       const LayerOperators::AdditionalData &data,
                       const Communicator                   &communicator)
  {
    // The coarsest wavelets of a wave are all coupled.
    const double n_coarse =
      std::min(n_cells, area * data.wave_number * data.wave_number);
    const double per_row =
      data.compression == Compression::none ? n_cells :
      data.compression == Compression::first || data.threshold_factor == 0 ?
                                              std::min(n_cells, 5000.) :
                                              400;
    communicator.require_memory(1800 * n_cells * communicator.size +
                                  (data.wave_number > 0 ? 24 : 4) *
                                    (per_row * n_cells + n_coarse * n_coarse),
                                sentence("The boundary matrix of ",
                                         n_cells,
                                         " triangles"));
  }

  SurfaceMatrices::SurfaceMatrices(const SurfaceSpace                   &space,
                                   const LayerOperators::AdditionalData &data,
                                   const Communicator        &communicator,
                                   SurfaceOperators::Progress progress)
    : BoundaryElements(data.wave_number, space.n_vertices(), space.n_cells())
    , space(space)
    , data(suiting(data, mesh, communicator))
    , communicator(communicator)
    , progress(std::move(progress))
    , rule(triangle_rule(data.threshold_factor < 0.01 ||
                         data.compression != Compression::a_posteriori ||
                         std::any_of(mesh.cells.begin(),
                                     mesh.cells.end(),
                                     [](const Triangle &cell) {
                                       return cell.longest_edge() >
                                              20 * cell.width();
                                     })))
    , charges(make_basis(false))
    , single_layers(assemble(charges))
  {
    if (wave_number == 0)
      scaling.emplace(charges, single_layers[0], communicator);
    else
      {
        Vector<double> real      = single_layers[0].diagonal;
        Vector<double> imaginary = single_layers[1].diagonal;
        communicator.sum(make_array_view(real));
        communicator.sum(make_array_view(imaginary));
        for (unsigned int i = 0; i < real.size(); ++i)
          diagonal.emplace_back(real[i], imaginary[i]);
      }


    std::vector<std::vector<unsigned int>> cells(mesh.outsides.size());
    for (unsigned int i = 0; i < mesh.cells.size(); ++i)
      cells[mesh.surface_of_cell[i]].push_back(i);
    unit_fluxes = SparseRows(mesh.cells.size());
    for (unsigned int s = 0; s < cells.size(); ++s)
      {
        double area = 0;
        for (const unsigned int i : cells[s])
          area += mesh.cells[i].area;
        for (const unsigned int i : cells[s])
          unit_fluxes.add(i, 1 / area);
        unit_fluxes.finish_row();
        // This is the equator of a sphere.
        bodies.push_back({{}, std::sqrt(numbers::PI * area), mesh.outsides[s]});
        for (unsigned int k = 0; k < 16; ++k)
          {
            const Triangle &cell =
              mesh.cells[cells[s][k * cells[s].size() / 16]];
            bodies[s].samples.push_back(
              {s, cell.centre, bodies[s].size * cell.normal()});
          }
      }
  }

  ClusterBasis<3>
  SurfaceMatrices::make_basis(const bool of_traces) const
  {
    SourceFunctions<3> functions =
      as_sources(mesh, rule, rule_clearance(rule), of_traces);
    if (data.compression == Compression::none)
      functions.clearances.assign(functions.clearances.size(),
                                  2 * mesh.diameter());

    // A hat lives on about six cells, so a leaf gets fewer hats than cells.
    const unsigned int leaf_size = of_traces ? 16 : 32;
    // The result is then the same for up to four processes.
    const unsigned int n_trees = 16 * ((communicator.size + 3) / 4);
    const double       factor =
      data.compression == Compression::a_posteriori ? data.threshold_factor : 0;
    // The relative error of far fields. Laplace's V needs the most digits, and
    // narrow cells more still. Beyond the loosest, fluxes soon get much worse.
    constexpr double loosest  = 3e-4;
    const double     accuracy = rule.size() > 3              ? 1e-5 :
                                of_traces || wave_number > 0 ? loosest :
                                                               1e-4;
    const double     leakage  = 0.02 * std::sqrt(std::clamp(factor, 1e-3, 1.));
    constexpr double leakage_power = 0.3;
    return {functions,
            {{leaf_size, n_trees, wave_number},
             kernels.far_zone(std::clamp(
               accuracy * factor * huge_mesh_factor(mesh), 1e-7, loosest)),
             leakage,
             leakage_power},
            communicator};
  }

  SurfaceMatrices::Parts
  SurfaceMatrices::assemble(const ClusterBasis<3> &columns) const
  {
    // The thresholds suit a mesh of this many cells. A smaller mesh can afford
    // the entries of a large one, and a tiny one nearly all.
    constexpr double large_mesh = 5e4;
    const double     share      = space.n_cells() / large_mesh;
    const double     threshold =
      (columns.has_dipoles ? 0.005 : 0.02) *
      std::min(
        {std::sqrt(huge_mesh_factor(mesh)), std::sqrt(share), 7 * share});
    Parts parts;
    for (unsigned int part = 0; part < n_parts; ++part)
      {
        CompressionData options{data.compression == Compression::a_posteriori ?
                                  threshold * data.threshold_factor :
                                  0};
        options.communicator = communicator;
        if (part == 0)
          options.correct =
            [&](const auto &rows, const auto &sources, DenseMatrix &values) {
              correct_close_pairs(mesh,
                                  rule,
                                  wave_number,
                                  columns.has_dipoles,
                                  rows,
                                  sources,
                                  values);
            };
        if (progress)
          options.progress = [&](const double done) {
            progress(sentence("Assembling ",
                              columns.has_dipoles ? "K" : "V",
                              " on ",
                              space.n_cells(),
                              " triangles: ",
                              std::lround(100 * (part + done) / n_parts),
                              "%"));
          };
        parts.push_back(
          compress<float>(kernels.parts[part], charges, columns, options));
      }
    return parts;
  }

  const ClusterBasis<3> &
  SurfaceMatrices::dipoles() const
  {
    std::call_once(is_built[0],
                   [this] { trace_wavelets.emplace(make_basis(true)); });
    return *trace_wavelets;
  }

  const SurfaceProjection &
  SurfaceMatrices::projection() const
  {
    std::call_once(is_built[3], [this] { masses.emplace(mesh); });
    return *masses;
  }

  const SurfaceMatrices::Parts &
  SurfaceMatrices::get_double_layers() const
  {
    std::call_once(is_built[1], [this] {
      require_layer_memory(2. * mesh.cells.size(), 0, data, communicator);
      double_layers = assemble(dipoles());
    });
    return double_layers;
  }

  Vector<double>
  SurfaceMatrices::solid_means(const Vector<double> &values) const
  {
    std::vector<std::pair<long double, unsigned int>> sums(bodies.size());
    for (unsigned int v = 0; v < values.size(); ++v)
      {
        auto &[sum, count] = sums[bodies[body_of_node(v)].outside];
        sum += values[v];
        ++count;
      }
    Vector<double> means(values.size());
    for (unsigned int v = 0; v < values.size(); ++v)
      {
        const auto &[sum, count] = sums[bodies[body_of_node(v)].outside];
        means[v]                 = static_cast<double>(sum / count);
      }
    return means;
  }

  Vector<double>
  SurfaceMatrices::single_layer(const Vector<double> &flux) const
  {
    if (flux.all_zero())
      return flux;
    if (progress)
      progress(sentence("Solving: ", ++n_products, " products with V"));
    return multiply_compressed(
      single_layers, charges, charges, flux, communicator);
  }

  Vector<double>
  SurfaceMatrices::double_layer(const Vector<double> &trace) const
  {
    if (wave_number > 0)
      return multiply_compressed(
        get_double_layers(), charges, dipoles(), trace, communicator);
    // On the constant of a solid, K is exactly -1/2. So conductors need no
    // entries.
    const Vector<double> means = solid_means(trace);
    Vector<double>       rest  = trace;
    rest -= means;
    Vector<double> result = mass(means);
    result *= -0.5;
    if (rest.linfty_norm() > 1e-12 * means.linfty_norm())
      result += multiply_compressed(
        get_double_layers(), charges, dipoles(), rest, communicator);
    return result;
  }

  Vector<double>
  SurfaceMatrices::adjoint_double_layer(const Vector<double> &flux) const
  {
    Vector<double> result = multiply_compressed(
      get_double_layers(), dipoles(), charges, flux, communicator);
    if (wave_number == 0)
      {
        Vector<double> sums = mass(flux, true);
        sums.sadd(0.5, result);
        result -= solid_means(sums);
      }
    return result;
  }

  Vector<double>
  SurfaceMatrices::hypersingular(const Vector<double> &trace) const
  {
    // Maue's formula is <W u, v> = <V curl u, curl v> - k^2 <V (n u), n v>.
    std::call_once(is_built[2], [this] {
      curls = SparseRows(mesh.vertices.size());
      for (unsigned int d = 0; d < 3; ++d)
        curls.append(
          on_corners(mesh, [d](const Triangle &cell, const unsigned int k) {
            return (cell.corners[(k + 1) % 3][d] -
                    cell.corners[(k + 2) % 3][d]) /
                   (2 * cell.area);
          }));
      for (unsigned int d = 0; d < 3 && wave_number > 0; ++d)
        curls.append(times_normal(mesh, d).scaled(wave_number));
    });
    Vector<double>    images = single_layer(apply_to_parts(curls, trace));
    const std::size_t n      = 3 * mesh.cells.size();
    for (std::size_t first = n; first < images.size(); first += 2 * n)
      for (std::size_t i = first; i < first + n; ++i)
        images[i] = -images[i];
    return apply_to_parts(curls, images, true);
  }



  Vector<double>
  SurfaceMatrices::precondition(const Vector<double> &dual) const
  {
    Vector<double> coefficients = charges.inverse_transpose(dual);
    if (scaling)
      return charges.inverse(
        scaling->apply(scaling->apply_transpose(coefficients)));

    for (std::size_t i = 0; i < coefficients.size(); ++i)
      coefficients[i] /= std::abs(diagonal[i % diagonal.size()]);
    return charges.inverse(coefficients);
  }

  SparseRows
  SurfaceMatrices::wavelet_matrix(const LayerOperators::Kind kind) const
  {
    AssertThrow(kind != LayerOperators::Kind::hypersingular,
                ExcInvalidInput(
                  "On surfaces, W is V applied to curls, and has no sparse "
                  "matrix of its own. Use it as a LinearOperator."));
    const bool is_single = kind == LayerOperators::Kind::single_layer;
    const SymmetricMatrix<float> &matrix =
      is_single ? single_layers[0] : get_double_layers()[0];
    const unsigned int               offset = is_single ? 0 : flux_size;
    std::vector<SparseRows::Triplet> entries;
    for (unsigned int i = 0; i < flux_size && is_single; ++i)
      entries.push_back({i, i, matrix.diagonal[i]});
    matrix.for_each_pair(
      [&](const unsigned int i, const unsigned int k, const double value) {
        entries.push_back({std::min(i, k), std::max(i, k) - offset, value});
        if (is_single)
          entries.push_back({std::max(i, k), std::min(i, k), value});
      });
    return {flux_size, is_single ? flux_size : trace_size, entries};
  }

  std::pair<double, double>
  SurfaceMatrices::entries_per_row() const
  {
    const auto count = [&](const Parts &parts) {
      double n = 0;
      for (const SymmetricMatrix<float> &part : parts)
        n += static_cast<double>(part.n_entries());
      return communicator.sum(n) / space.n_cells();
    };
    return {count(single_layers), count(double_layers) / 2};
  }

  Vector<double>
  SurfaceMatrices::cell_means(const Vector<double> &integrals) const
  {
    Vector<double> means = integrals;
    for (std::size_t i = 0; i < means.size(); ++i)
      means[i] /= mesh.cells[i % mesh.cells.size()].area;
    return means;
  }

  std::unique_ptr<BoundaryEquation>
  SurfaceMatrices::make_equation(
    const std::vector<BodyCondition> &conditions) const
  {
    return wave_number > 0 ? make_helmholtz_equation(*this, conditions) :
                             make_laplace_equation(*this, conditions);
  }
} // namespace dealii::Wavelets::internal
