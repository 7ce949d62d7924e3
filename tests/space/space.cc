// A wavelet subdomain as a deal.II space: FEValues and FEFaceValues, boundary
// values, interpolation, projection and the embedding into FE_Q. The
// matrix-free operators agree with the matrices that FEValues gives.

#include <dealii_wavelets/operators/diffusion_operator.h>
#include <dealii_wavelets/space/errors.h>
#include <dealii_wavelets/space/tools.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/tria.h>
#include <deal.II/lac/affine_constraints.h>

#include "../tests.h"
#include "operators/wavelet_operator.h"

template <int dim>
Patch<dim>
make_patch(const bool curved)
{
  Point<dim> lower;
  Point<dim> upper;
  for (unsigned int d = 0; d < dim; ++d)
    {
      lower[d] = 0.3 * d - 0.2;
      upper[d] = 1 + 0.7 * d;
    }
  Patch<dim> box(BoundingBox<dim>(std::pair(lower, upper)));
  if (!curved)
    return box;
  return Patch<dim>([box](const Point<dim> &unit_point) {
    Point<dim> point = box.unit_to_real(unit_point);
    for (unsigned int d = 0; d < dim; ++d)
      point[d] += 0.1 * std::sin(2 * unit_point[(d + 1) % dim] + d);
    return point;
  });
}

/** Call `f` for every order, on a box and on a curved patch. */
template <int dim, typename Function>
void
for_each_space(const unsigned int n_components, const Function &f)
{
  for (unsigned int order = 2; order <= (dim == 1 ? 8 :
                                         dim == 2 ? (is_debug ? 4 : 5) :
                                         is_debug ? 2 :
                                                    3);
       ++order)
    for (const bool curved : {false, true})
      {
        std::array<unsigned int, dim> levels{};
        levels.fill(SplineBasis(order).coarsest_level());
        levels[0] += dim < 3 ? 1 : 0;
        // Odd orders have repetitions and graded knots.
        typename Space<dim>::AdditionalData data{n_components, {}};
        if (order % 2 == 1)
          {
            levels[0] -= 2;
            data.repetitions[0] = 3;
            data.grading[0]     = 3;
            data.grading.back() = 2;
          }
        f(Space<dim>(make_patch<dim>(curved), SplineBasis(order), levels, data),
          text(" in ", dim, "D, order ", order, curved ? ", curved" : ", box"));
      }
}

/** A random spline looks the same through its own element and through FE_Q. */
template <int dim>
void
element()
{
  for_each_space<dim>(
    dim == 2 ? 2 : 1, [](const Space<dim> &space, const std::string &name) {
      const unsigned int   n_components = space.get_fe().n_components();
      const Vector<double> coefficients = random_vector(space.n_dofs());
      DoFHandler<dim>      dof_handler(space.get_triangulation());
      dof_handler.distribute_dofs(
        FESystem<dim>(FE_Q<dim>(space.get_fe().degree), n_components));
      Vector<double> embedded;
      embed(space, coefficients, dof_handler, embedded);

      const UpdateFlags flags = update_values | update_gradients |
                                update_hessians | update_quadrature_points;
      FEValues<dim>                        spline(space.get_mapping(),
                           space.get_fe(),
                           QGauss<dim>(2),
                           flags);
      FEValues<dim>                        lagrange(space.get_mapping(),
                             dof_handler.get_fe(),
                             QGauss<dim>(2),
                             flags);
      FEFaceValues<dim>                    spline_face(space.get_mapping(),
                                    space.get_fe(),
                                    QGauss<dim - 1>(2),
                                    flags);
      FEFaceValues<dim>                    lagrange_face(space.get_mapping(),
                                      dof_handler.get_fe(),
                                      QGauss<dim - 1>(2),
                                      flags);
      std::vector<types::global_dof_index> indices;
      std::vector<types::global_dof_index> lagrange_indices(
        lagrange.dofs_per_cell);
      double error = 0;
      for (const auto &cell : dof_handler.active_cell_iterators())
        {
          space.get_dof_indices(cell, indices);
          cell->get_dof_indices(lagrange_indices);
          const auto compare = [&](const FEValuesBase<dim> &a,
                                   const FEValuesBase<dim> &b) {
            const double h = cell->diameter();
            for (const unsigned int q : a.quadrature_point_indices())
              {
                const auto difference = [&](const auto &shape) {
                  auto sum = 0 * shape(a, 0);
                  for (const unsigned int i : a.dof_indices())
                    sum += coefficients[indices[i]] * shape(a, i) -
                           embedded[lagrange_indices[i]] * shape(b, i);
                  return sum;
                };
                const unsigned int c = q % n_components;
                error                = worse_of(
                  {error,
                                  std::abs(
                     difference([&](const auto &v, const unsigned int i) {
                       return v.shape_value_component(i, q, c);
                     })),
                                  h * difference([&](const auto &v, const unsigned int i) {
                         return v.shape_grad_component(i, q, c);
                       }).norm(),
                                  h * h * difference([&](const auto &v, const unsigned int i) {
                             return v.shape_hessian_component(i, q, c);
                           }).norm()});
              }
          };
          const typename Triangulation<dim>::cell_iterator plain_cell = cell;
          spline.reinit(plain_cell);
          lagrange.reinit(cell);
          compare(spline, lagrange);
          const unsigned int face =
            cell->index() % (2 * dim - 1) + cell->index() % 2;
          spline_face.reinit(plain_cell, face);
          lagrange_face.reinit(cell, face);
          compare(spline_face, lagrange_face);
        }
      check_at_most(error, 1e-10, "embedding" + name);
    });
}

template <int dim>
void
operators()
{
  for_each_space<dim>(1, [](const Space<dim> &space, const std::string &name) {
    const Lambda<dim> varying(
      [](const Point<dim> &p) { return 2 + std::sin(3 * p.square()); });
    const Lambda<dim> uniform([](const Point<dim> &) { return 0.7; });
    for (const auto &data :
         std::vector<typename DiffusionOperator<dim>::AdditionalData>{
           {}, {&uniform, &uniform}, {&varying, nullptr}, {&uniform, &varying}})
      {
        const Vector<double>                 u = random_vector(space.n_dofs());
        Vector<double>                       product(u.size());
        Vector<double>                       diagonal(u.size());
        FEValues<dim>                        fe_values(space.get_mapping(),
                                space.get_fe(),
                                QGauss<dim>(space.get_basis().order()),
                                update_values | update_gradients |
                                  update_quadrature_points | update_JxW_values);
        std::vector<types::global_dof_index> indices;
        for (const auto &cell : space.active_cell_iterators())
          {
            fe_values.reinit(cell);
            space.get_dof_indices(cell, indices);
            for (const unsigned int q : fe_values.quadrature_point_indices())
              {
                const Point<dim> &point = fe_values.quadrature_point(q);
                const double      a =
                  fe_values.JxW(q) * (data.coefficient != nullptr ?
                                        data.coefficient->value(point) :
                                        1);
                const double c =
                  fe_values.JxW(q) *
                  (data.reaction != nullptr ? data.reaction->value(point) : 0);
                double         value = 0;
                Tensor<1, dim> gradient;
                for (const unsigned int i : fe_values.dof_indices())
                  {
                    value += u[indices[i]] * fe_values.shape_value(i, q);
                    gradient += u[indices[i]] * fe_values.shape_grad(i, q);
                    diagonal[indices[i]] +=
                      a * fe_values.shape_grad(i, q).norm_square() +
                      c * std::pow(fe_values.shape_value(i, q), 2);
                  }
                for (const unsigned int i : fe_values.dof_indices())
                  product[indices[i]] +=
                    a * (gradient * fe_values.shape_grad(i, q)) +
                    c * value * fe_values.shape_value(i, q);
              }
          }

        Vector<double> result(u.size());
        DiffusionOperator<dim>(space, data).vmult(result, u);
        double     error = max_difference(result, product);
        const auto local = Wavelets::internal::make_operator<dim>(
          space,
          Wavelets::internal::WeakForm<dim>(
            {nullptr, nullptr, data.coefficient, data.reaction, {}}));
        local->rows(Wavelets::internal::index_range(0, u.size()))
          .vmult(result.data(), u.data());
        error = worse_of(error, max_difference(result, product));
        local->compute_diagonal(result.data());
        check_at_most(worse_of(error, max_difference(result, diagonal)) /
                        product.linfty_norm(),
                      1e-12,
                      "operator" + name);
      }
  });
}

template <int dim>
void
approximation()
{
  for_each_space<dim>(1, [](const Space<dim> &space, const std::string &name) {
    // A curved patch holds the linear functions; a box holds all of its degree.
    const unsigned int degree =
      space.get_patch().get_box() ? space.get_basis().order() - 1 : 1;
    const Lambda<dim> polynomial([degree](const Point<dim> &p) {
      return std::pow(0.3 + p[0] - 0.4 * p[dim - 1], degree);
    });
    Vector<double>    interpolant;
    Vector<double>    projection;
    interpolate(space, polynomial, interpolant);
    project(space, polynomial, projection);
    const Errors     errors = compute_errors(space, interpolant, polynomial);
    const Point<dim> point =
      space.get_patch().unit_to_real(Point<dim>::unit_vector(0) * 0.613);
    check_at_most(worse_of({errors.absolute.h1,
                            errors.absolute.max,
                            max_difference(interpolant, projection),
                            std::abs(point_value(space, interpolant, point) -
                                     polynomial.value(point))}),
                  1e-10,
                  "polynomial" + name);

    AffineConstraints<double> constraints;
    interpolate_boundary_values(space, 0, polynomial, constraints);
    constraints.close();
    double n_interior = 1;
    for (unsigned int d = 0; d < dim; ++d)
      n_interior *=
        (space.get_additional_data().repetitions[d] << space.get_levels()[d]) +
        space.get_basis().order() - 3;
    check(constraints.n_constraints() == space.n_dofs() - n_interior,
          "number of boundary values" + name);
    constraints.distribute(projection);
    check_at_most(max_difference(interpolant, projection),
                  1e-10,
                  "boundary values" + name);

    if (dim == 3 || space.get_basis().order() > 5)
      return;
    const Lambda<dim> wave(
      [](const Point<dim> &p) { return std::sin(3 * p[0] + p[dim - 1]); });
    std::vector<double> l2;
    for (const unsigned int level : {4, 5})
      {
        const Space<dim> refined(space.get_patch(), space.get_basis(), level);
        project(refined, wave, projection);
        interpolate(refined, wave, interpolant);
        l2.push_back(compute_errors(refined, projection, wave).absolute.l2);
        check(l2.back() <
                compute_errors(refined, interpolant, wave).absolute.l2,
              "the projection is the best approximation" + name);
      }
    check_at_most(std::abs(std::log2(l2[0] / l2[1]) -
                           space.get_basis().order()),
                  0.15,
                  "rate of the projection" + name);
  });
}

void
norms_and_input()
{
  const Space<2>  square;
  const Lambda<2> product([](const Point<2> &p) { return p[0] * p[1] * p[1]; });
  const Norms     norms =
    compute_errors(square, Vector<double>(square.n_dofs()), product).absolute;
  check_at_most(std::abs(norms.l2 - std::sqrt(1 / 15.)) +
                  std::abs(norms.h1 - std::sqrt(1 / 15. + 1 / 5. + 4 / 9.)),
                1e-13,
                "norms of x y^2");

  const Patch<2> &box = square.get_patch();
  Vector<double>  values(square.n_dofs());
  check_refuses([&] { Space<2>(box, SplineBasis(4), 2); }, "at least level 3");
  check_refuses([&] { Space<2>(box, SplineBasis(2), 25); }, "level 25");
  check_refuses([&] { Space<2>(box, SplineBasis(2), 99); }, "Level 99");
  check_refuses([&] { Space<2>(box, SplineBasis(1), 4); }, "order 1");
  check_refuses(
    [] { Patch<2>(BoundingBox<2>(std::pair(Point<2>(0, 1), Point<2>(1, 1)))); },
    "0, 1 : 1, 1");
  check_refuses(
    [] { Patch<2>([](const Point<2> &p) { return Point<2>(p[1], p[0]); }); },
    "mirrored");
  check_refuses([&] { point_value(square, values, Point<2>(1.01, 0.5)); },
                "outside");
  check_refuses([&] { point_value(square, Vector<double>(3), Point<2>()); },
                "3 entries");
  check_refuses(
    [&] { interpolate(square, Functions::ZeroFunction<2>(2), values); },
    "2 components");
  check_refuses(
    [&] {
      interpolate(square,
                  Lambda<2>(
                    [](const Point<2> &p) { return std::log(p[0] - 0.5); }),
                  values);
    },
    "nan");
  check_refuses(
    [&] {
      const Lambda<2> negative([](const Point<2> &p) { return 0.9 - p[0]; });
      DiffusionOperator<2>(square, {&negative, nullptr});
    },
    "positive");
}

int
main()
{
  return run_checks({{"element 1D", element<1>},
                     {"element 2D", element<2>},
                     {"element 3D", element<3>},
                     {"operators 1D", operators<1>},
                     {"operators 2D", operators<2>},
                     {"operators 3D", operators<3>},
                     {"approximation 1D", approximation<1>},
                     {"approximation 2D", approximation<2>},
                     {"approximation 3D", approximation<3>},
                     {"norms and input", norms_and_input}});
}
