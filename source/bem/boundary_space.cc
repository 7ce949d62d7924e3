
#include "base/checked_function.h"
#include "bem/boundary_grid.h"
#include "bem/curve_nodes.h"
#include "bem/curve_shape.h"
#include "bem/trace_data.h"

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

    BoundarySpace::Transform
    make_transform(const BoundarySpace &space, const SplineBasis &basis)
    {
      const auto transform =
        std::make_shared<const CurveTransform>(basis, space.get_levels());
      const auto map = [&](const auto direction) -> VectorMap {
        return [=](const Vector<double> &src) {
          return (*transform.*direction)(src);
        };
      };
      return {make_operator(space.n_dofs(),
                            space.n_dofs(),
                            map(&CurveTransform::forward),
                            map(&CurveTransform::forward_transpose)),
              make_operator(space.n_dofs(),
                            space.n_dofs(),
                            map(&CurveTransform::inverse),
                            map(&CurveTransform::inverse_transpose))};
    }
  } // namespace

  BoundarySpace::BoundarySpace(const std::vector<Curve> &curves,
                               const unsigned int        level,
                               const unsigned int        dual_order)
    : BoundarySpace(curves,
                    std::vector<unsigned int>(curves.size(), level),
                    dual_order)
  {}

  BoundarySpace::BoundarySpace(const std::vector<Curve>        &curves,
                               const std::vector<unsigned int> &levels,
                               const unsigned int               dual_order,
                               const double                     grading)
    : levels(levels)
  {
    AssertThrow(!curves.empty(),
                ExcInvalidInput("There is no curve. Give at least one."));
    AssertThrow(dual_order >= 3 && dual_order <= 9 && dual_order % 2 == 1,
                ExcInvalidInput("Boundary wavelets cannot have the dual order ",
                                dual_order,
                                ". Choose 3, 5, 7 or 9."));
    require_valid_cells(curves.size(), levels, grading);
    require_apart(curves);
    basis = SplineBasis(1, dual_order);
    for (std::size_t c = 0; c < curves.size(); ++c)
      {
        this->curves.push_back(
          place_nodes(curves[c], 1U << levels[c], grading));
        first_dofs.push_back(first_dofs.back() + (1U << levels[c]));
      }
  }

  Vector<double>
  BoundarySpace::project_trace(const Function<2> &function) const
  {
    const CheckedFunction<2> checked{&function, "Dirichlet values"};
    checked.require_components(1);
    return project_on_curves(*this,
                             1,
                             [&](const BoundaryPoint<2> &at, unsigned int) {
                               return checked(at.point);
                             })
      .trace;
  }

  Vector<double>
  BoundarySpace::trace_to_wavelets(const Vector<double> &trace) const
  {
    Vector<double> result(n_dofs());
    trace_transform().forward.vmult(result, trace);
    return result;
  }

  Vector<double>
  BoundarySpace::flux_to_wavelets(const Vector<double> &flux) const
  {
    Vector<double> result(n_dofs());
    flux_transform().forward.vmult(result, flux);
    return result;
  }

  BoundarySpace::Transform
  BoundarySpace::trace_transform() const
  {
    // The transform numbers a hat by the start of its support.
    const CellDifference step{levels, 0, 1, 0};
    const auto           shift = make_operator(
      n_dofs(),
      n_dofs(),
      [step](const Vector<double> &src) { return step.apply(src); },
      [step](const Vector<double> &src) { return step.apply_transpose(src); });
    const Transform transform =
      make_transform(*this, SplineBasis(2, basis.dual_order() - 1));
    return {transform.forward * shift,
            transpose_operator(shift) * transform.inverse};
  }

  BoundarySpace::Transform
  BoundarySpace::flux_transform() const
  {
    return make_transform(*this, basis);
  }
} // namespace dealii::Wavelets
