// Saving and loading spaces with their coefficients. The files format-1-* were
// written when that format was made, and must stay readable.

#include <dealii_wavelets/io/archive.h>
#include <dealii_wavelets/space/errors.h>
#include <dealii_wavelets/space/tools.h>

#include <boost/archive/binary_iarchive.hpp>
#include <boost/archive/binary_oarchive.hpp>

#include <filesystem>

#include "../tests.h"

const Patch<2>  bent([](const Point<2> &p) {
  return (1 + p[0]) * Point<2>(std::cos(p[1]), std::sin(p[1]));
});
const Patch<2>  rectangle(BoundingBox<2>({{-1, 0.1}, {1 / 3., 2}}));
const Lambda<2> peak([](const Point<2> &p) {
  return p[0] + std::exp(-30 * p.distance_square({0, 1}));
});

template <int dim>
void
check_round_trip(const Space<dim> &space)
{
  const Vector<double> coefficients = random_vector(space.n_dofs());
  save("space.dat", space, coefficients);
  Space<dim>     loaded;
  Vector<double> loaded_coefficients;
  load("space.dat", loaded, loaded_coefficients);
  check(loaded_coefficients == coefficients,
        "the coefficients are the same to the last bit");

  std::stringstream stream;
  boost::archive::binary_oarchive(stream) << std::as_const(loaded);
  Space<dim> copy;
  boost::archive::binary_iarchive(stream) >> copy;
  const unsigned int last =
    space.n_dofs() / space.get_additional_data().n_components - 1;
  check(copy.n_dofs() == space.n_dofs() &&
          copy.get_basis() == space.get_basis() &&
          copy.get_levels() == space.get_levels() &&
          copy.get_additional_data().boundary_ids ==
            space.get_additional_data().boundary_ids &&
          copy.get_patch().get_box().has_value() ==
            space.get_patch().get_box().has_value() &&
          copy.control_point(last) == space.control_point(last) &&
          copy.control_point(last / 3) == space.control_point(last / 3),
        "the space is the same");
}

void
round_trips()
{
  check_round_trip(Space<1>());
  check_round_trip(
    Space<2>(rectangle, SplineBasis(3, 5), {{4, 5}}, {2, {{4, 3, 2, 1}}}));
  check_round_trip(Space<2>(bent, SplineBasis(4), 4));
  check_round_trip(Space<3>());
  check_round_trip(Space<2>(
    bent, SplineBasis(7), {{1, 3}}, {1, {}, 0, {{9, 3}}, {{1, 20, 3, 1}}}));
}

void
thresholding()
{
  for (const unsigned int order : {2, 3, 4, 5, 8})
    {
      Space<2>       space(rectangle,
                     SplineBasis(order),
                     (is_debug ? 7 : 9) - (order > 4 ? 2 : 0),
                     {1, {}, 0, {{order > 4 ? 5U : 1U, order > 4 ? 3U : 1U}}});
      Vector<double> coefficients;
      Vector<double> loaded;
      interpolate(space, peak, coefficients);
      save("whole.dat", space, coefficients);
      save("small.dat", space, coefficients, 1e-4);
      load("small.dat", space, loaded);
      check_at_most(max_difference(loaded, coefficients) / 1e-4,
                    20,
                    text("change over the threshold, order ", order));
      check_at_most(1. * std::filesystem::file_size("small.dat") /
                      std::filesystem::file_size("whole.dat"),
                    is_debug ? 0.5 : 0.1,
                    text("share of the size, order ", order));
    }
}

void
stored_formats()
{
  // They hold the interpolants of `peak`, the last two thresholded at 1e-13,
  // which also pins down the boundary wavelets.
  for (const auto &[name, patch, order] : {std::tuple("bent", bent, 2),
                                           {"order-3", rectangle, 3},
                                           {"order-4", rectangle, 4}})
    {
      Space<2>       space;
      Vector<double> loaded;
      Vector<double> expected;
      const Space<2> original(patch,
                              SplineBasis(order),
                              {{order == 4 ? 5U : 4U, 4}});
      interpolate(original, peak, expected);

      load(text(SOURCE_DIR "/format-1-", name, ".dat"), space, loaded);
      const Point<2> point = patch.unit_to_real({0.3, 0.8});
      check_at_most(max_difference(loaded, expected) +
                      std::abs(point_value(space, loaded, point) -
                               point_value(original, expected, point)),
                    1e-11,
                    name);
    }
}

void
bad_files()
{
  Space<2>             space(rectangle, SplineBasis(2), 3);
  Vector<double>       coefficients = random_vector(space.n_dofs());
  const Vector<double> before       = coefficients;
  save("good.dat", space, coefficients);
  std::ostringstream stream;
  stream << std::ifstream("good.dat").rdbuf();
  const std::string good = stream.str();

  const auto load_bytes = [&](const std::string &bytes) {
    return [&, bytes] {
      std::ofstream("bad.dat") << bytes;
      load("bad.dat", space, coefficients);
    };
  };
  for (std::size_t size = 0; size < good.size(); size += 1 + size / 8)
    check_refuses(load_bytes(good.substr(0, size)), "truncated");
  check_refuses(load_bytes(std::string(good).replace(100, 4, "oops")),
                "damaged");
  check_refuses(load_bytes(std::string(good).replace(16, 1, "3")), "format 3");
  check_refuses([&] { load("missing.dat", space, coefficients); },
                "missing.dat");
  Space<3> cube;
  check_refuses([&] { load("good.dat", cube, coefficients); }, "dimension 2");
  check(coefficients == before && space.n_dofs() == before.size(),
        "a failed load changes nothing");

  check_refuses([&] { save("missing/space.dat", space, coefficients); },
                "cannot be written");
  coefficients[3] = std::nan("");
  check_refuses([&] { save("good.dat", space, coefficients); }, "finite");
  load("good.dat", space, coefficients);
  check(coefficients == before, "a failed save keeps the old file");
}

int
main()
{
  return run_checks({{"round trips", round_trips},
                     {"thresholding", thresholding},
                     {"stored formats", stored_formats},
                     {"bad files", bad_files}});
}
