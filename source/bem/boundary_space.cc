#include "base/checked_function.h"
#include "base/checks.h"
#include "base/gauss_points.h"
#include "base/memory.h"
#include "bem/boundary_grid.h"
#include "bem/curve_shape.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    void
    require_apart(const std::vector<Curve> &curves)
    {
      for (std::size_t a = 0; a < curves.size(); ++a)
        for (std::size_t b = 0; b < curves.size(); ++b)
          {
            const auto  &vertices = CurveShape::of(curves[a]).vertices;
            const auto  &other    = CurveShape::of(curves[b]);
            const double reach    = (curves[a].length() + other.length) / 2;
            if (a == b || modulus(vertices[0] - other.vertices[0]) > reach)
              continue;
            for (std::size_t i = 0; i + 1 < vertices.size(); ++i)
              AssertThrow(
                !other.search.meets(vertices[i], vertices[i + 1]) &&
                  (i > 0 || !curves[b].encloses(to_point(vertices[0]))),
                ExcInvalidInput("Near ",
                                describe(to_point(vertices[i])),
                                ", curve ",
                                a + 1,
                                " crosses curve ",
                                b + 1,
                                " or lies inside it. Curves must lie outside "
                                "each other."));
          }
    }
  } // namespace

  BoundarySpace::BoundarySpace(const std::vector<Curve> &curves,
                               const unsigned int        level,
                               const unsigned int        dual_order)
    : level(level)
  {
    AssertThrow(!curves.empty(),
                ExcInvalidInput("There is no curve. Give at least one."));
    AssertThrow(dual_order >= 3 && dual_order <= 9 && dual_order % 2 == 1,
                ExcInvalidInput("Boundary wavelets cannot have the dual order ",
                                dual_order,
                                ". Choose 3, 5, 7 or 9."));
    AssertThrow(level >= 2,
                ExcInvalidInput("Level ",
                                level,
                                " is too coarse for boundary elements. Use at "
                                "least level 2."));
    require_memory(std::ldexp(100. * curves.size(), std::min(level, 100U)),
                   "A boundary of level " + std::to_string(level));
    require_apart(curves);
    basis = SplineBasis(1, dual_order);
    for (const Curve &curve : curves)
      this->curves.push_back(
        CurveShape::with_corners_on_grid(curve, n_cells()));
  }

  Vector<double>
  BoundarySpace::project_trace(const Function<2> &function) const
  {
    const CheckedFunction<2> checked{&function, "Dirichlet values"};
    checked.require_components(1);
    const double   n = n_cells();
    Vector<double> trace(n_dofs());
    for (unsigned int i = 0; i < n_dofs(); ++i)
      {
        const unsigned int cell = i % n_cells();
        CurveShape::of(curves[i / n_cells()])
          .for_each_arc(
            cell / n,
            (cell + 1) / n,
            [&](const CurvePiece &piece, const double begin, const double end) {
              // In the cell's coordinate, where the hats are exact.
              for (const auto &[x, weight] : gauss_points(level < 10 ? 6 : 3,
                                                          begin * n - cell,
                                                          end * n - cell))
                {
                  const double value =
                    weight / n * checked(to_point(piece.point((cell + x) / n)));
                  trace[i] += (1 - x) * value;
                  trace[next_on_curve(i, n_cells())] += x * value;
                }
            });
      }
    apply_inverse_mass(n_cells(), trace);
    return trace;
  }

  Vector<double>
  BoundarySpace::trace_to_wavelets(const Vector<double> &trace) const
  {
    // The transform numbers a hat by the start of its support.
    require_size(trace.size(), n_dofs());
    return CurveTransform(SplineBasis(2, basis.dual_order() - 1), level)
      .forward(CellDifference{n_cells(), 0, 1}.apply(trace));
  }

  Vector<double>
  BoundarySpace::flux_to_wavelets(const Vector<double> &flux) const
  {
    require_size(flux.size(), n_dofs());
    return CurveTransform(basis, level).forward(flux);
  }
} // namespace dealii::Wavelets
