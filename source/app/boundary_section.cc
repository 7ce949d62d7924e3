#include <dealii_wavelets/io/sections.h>

#include "bem/laplace_matrices.h"

namespace dealii::Wavelets::Sections
{
  Boundary::Boundary(Program &program)
    : program(program)
    , curve(program,
            "Boundary/Curve",
            "",
            "'x(t); y(t)' for t from 0 to 1, with '|' between curves. If "
            "empty, the "
            "outer boundary of the meshes and boxes.")
    , level(
        program,
        "Boundary/Level",
        "0",
        "A curve has 2^level intervals; 0 follows the mesh. One value, or "
        "one for each curve. In 3D, how often each triangle is cut into four.")
    , dual_order(program,
                 "Boundary/Dual order",
                 "3",
                 "The vanishing moments of the flux wavelets: 3, 5, 7 or 9.")
    , compression(program,
                  "Boundary/Compression",
                  "a posteriori",
                  "'none', 'first', 'second' or 'a posteriori'.")
    , threshold_factor(program,
                       "Boundary/Threshold factor",
                       "1",
                       "Smaller factors keep more entries.")
    , curved_cells(program,
                   "Boundary/Curved cells",
                   "false",
                   "Whether the cells along the curve have quadratic edges.")
    , method(program,
             "Solver/Method",
             "Bramble-Pasciak",
             "'Bramble-Pasciak', 'MINRES' or 'GMRES'.")
  {}

  const std::vector<Curve> &
  Boundary::get_curves()
  {
    if (!curves.empty())
      return curves;
    for (const Parameter &item : curve.split('|'))
      {
        const auto coordinates = item.split(';');
        AssertThrow(
          coordinates.size() == 2 && !coordinates[0].text().empty(),
          item.invalid(
            "Write a curve as two expressions in t with ';' between them, such "
            "as 'cos(2*pi*t); sin(2*pi*t)'."));
        const auto x = coordinates[0].as_function_of_t();
        const auto y = coordinates[1].as_function_of_t();
        curves.push_back(item.use([&] {
          return Curve([&](const double t) { return Point<2>(x(t), y(t)); });
        }));
      }
    return curves;
  }

  bool
  Boundary::has_curved_cells() const
  {
    return curved_cells.as_bool();
  }

  LayerOperators::AdditionalData
  Boundary::get_compression() const
  {
    return {static_cast<Compression>(compression.as_choice(
              {"none", "first", "second", "a posteriori"})),
            threshold_factor.as_number()};
  }

  ExteriorCoupling<2>::AdditionalData
  Boundary::get_options(const unsigned int cycle)
  {
    ExteriorCoupling<2>::AdditionalData data;
    data.curves = get_curves();

    data.dual_order = 3 + 2 * dual_order.as_choice({"3", "5", "7", "9"});
    data.operators  = get_compression();

    const auto list =
      level.split(',', std::max<std::size_t>(curves.size(), 1), "curves");
    std::vector<unsigned int> last;
    for (const Parameter &item : list)
      {
        const unsigned int first = item.as_integer(0, 1000);
        AssertThrow(first != 1,
                    item.invalid("Give at least 2, or 0 to follow the mesh."));
        data.levels.push_back(first == 0 ? 0 : first + cycle);
        if (first > 0)
          last.push_back(first + program.n_cycles() - 1);
      }
    if (!last.empty())
      level.use(
        [&] { internal::require_boundary_memory(last, data.operators); });
    if (level.split(',').size() == 1)
      data.level = std::exchange(data.levels, {})[0];
    return data;
  }

  KrylovMethod
  Boundary::get_method() const
  {
    return static_cast<KrylovMethod>(
      method.as_choice({"Bramble-Pasciak", "MINRES", "GMRES"}));
  }
} // namespace dealii::Wavelets::Sections
