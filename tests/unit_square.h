#ifndef dealii_wavelets_tests_unit_square_h
#define dealii_wavelets_tests_unit_square_h

#include <deal.II/base/bounding_box.h>

inline const dealii::BoundingBox<2> unit_square({{0, 0}, {1, 1}});

#endif
