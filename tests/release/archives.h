#ifndef dealii_wavelets_tests_release_archives_h
#define dealii_wavelets_tests_release_archives_h

// Each run saves its archives in the working directory. Those in archives/ are
// the ones that the release saved there.

#include <dealii_wavelets/io/archive.h>

#include <boost/archive/text_iarchive.hpp>
#include <boost/archive/text_oarchive.hpp>

#include <utility>

#include "spaces.h"

namespace Release
{
  /**
   * The stored function is a linear one plus some scaling functions. In 1D
   * these are all of them, so that every wavelet of the basis takes part.
   * Otherwise it is one in each component, so that a threshold leaves gaps.
   */
  template <int dim>
  void
  check_archive(const std::string &name,
                const Space<dim>  &original,
                const bool         is_thresholded)
  {
    const auto        &data     = original.get_additional_data();
    const Field<dim>   function = linear<dim>(data.n_components);
    const unsigned int size     = original.n_dofs() / data.n_components;
    Vector<double>     extra(original.n_dofs());
    if (dim == 1)
      extra = ripple(original.n_dofs());
    else
      for (unsigned int c = 0; c < data.n_components; ++c)
        extra[c * size + size / (3 + c)] = 1;
    Vector<double> stored;
    interpolate(original, function, stored);
    stored += extra;

    const std::string file = text(dim, "d-", name, ".dat");
    if (is_thresholded)
      save(file, original, stored, 1e-11);
    else
      save(file, original, stored);

    // The shortest Daubechies function is so rough that it would magnify the
    // rounding of any but a dyadic point beyond the tolerance.
    const Point<dim> point = make_point<dim>(0.40625, 0.59375, 0.28125);
    const Pin        pin("archive ", file);
    for (const std::string &path : {file, text(SOURCE_DIR "/archives/", file)})
      {
        Space<dim>     space;
        Vector<double> loaded;
        load(path, space, loaded);
        check(space.get_basis() == original.get_basis() &&
                space.get_levels() == original.get_levels() &&
                space.get_additional_data().n_components == data.n_components &&
                space.get_additional_data().boundary_ids == data.boundary_ids &&
                space.get_patch().get_box().has_value() ==
                  original.get_patch().get_box().has_value(),
              text("the space in ", path));
        check_close(loaded, stored, 1e-9, text("the coefficients in ", path));
        // This shows that the scaling functions are still the same ones.
        if (path != file)
          pin("value", point_value(space, loaded, point));

        loaded -= extra;
        for (unsigned int c = 0; c < data.n_components; ++c)
          check_close(point_value(space, loaded, point, c),
                      function.value(point, c),
                      1e-9,
                      text("the linear part in ", path));
      }

    std::stringstream stream;
    boost::archive::text_oarchive(stream) << original;
    Space<dim> copy;
    boost::archive::text_iarchive(stream) >> copy;
    check(copy.get_basis() == original.get_basis() &&
            copy.n_dofs() == original.n_dofs(),
          "a space goes into an archive of the user's");
  }

  inline void
  archives()
  {
    // A thresholded file depends on the boundary wavelets, which are different
    // for each basis.
    const auto check_basis = [](const Basis &basis) {
      check_archive(text(name_of(basis), "-thresholded"),
                    Space<1>(make_box<1>(-1, 3),
                             basis,
                             basis.coarsest_level() + 1),
                    true);
    };
    for (const auto &[order, lowest] :
         {std::pair(2U, 2U), std::pair(3U, 3U), std::pair(4U, 6U)})
      for (unsigned int dual_order = lowest; dual_order <= 9; dual_order += 2)
        check_basis(SplineBasis(order, dual_order));
    for (unsigned int order = 2; order <= 8; ++order)
      check_basis(DaubechiesBasis(order));

    check_archive("bent-components",
                  Space<1>(bent_patch<1>(), SplineBasis(3), 3, {2, {{1, 2}}}),
                  false);
    check_archive("daubechies",
                  Space<2>(make_box<2>(-1, 3), DaubechiesBasis(4), 3),
                  false);
    check_archive("daubechies-components-thresholded",
                  Space<2>(make_box<2>(-1, 3),
                           DaubechiesBasis(2),
                           {{3, 4}},
                           {2, {{4, 3, 2, 1}}}),
                  true);
    check_archive("bent", Space<3>(bent_patch<3>(), SplineBasis(2), 2), false);
    check_archive("components-thresholded",
                  Space<3>(make_box<3>(-1, 3),
                           SplineBasis(2),
                           {{3, 2, 4}},
                           {3, {{1, 2, 3, 4, 5, 6}}}),
                  true);
    check_archive("daubechies-thresholded",
                  Space<3>(make_box<3>(-1, 3), DaubechiesBasis(2), {{2, 3, 2}}),
                  true);
  }
} // namespace Release

#endif
