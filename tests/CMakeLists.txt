# Every test program runs against both flavours of deal.II.
set(CMAKE_BUILD_TYPE ${DEAL_II_BUILD_TYPE})
set(TEST_TIME_LIMIT 1800)
foreach(flavour IN LISTS DEALII_WAVELETS_FLAVOURS)
  string(TOUPPER ${flavour} upper)
  set(TEST_LIBRARIES_${upper} dealii_wavelets::${flavour})
endforeach()
set(TEST_LIBRARIES hwy::hwy)
include_directories(${PROJECT_SOURCE_DIR}/source)

# Debian's packages of Python modules are for its own interpreter.
if(NOT DEFINED Python3_EXECUTABLE AND EXISTS /usr/bin/python3)
  set(Python3_EXECUTABLE /usr/bin/python3)
endif()
find_package(Python3 REQUIRED COMPONENTS Interpreter)

# ctest would compile the programs one by one; these targets do it beforehand.
add_custom_target(test_programs_debug)
add_custom_target(test_programs_release)

# Half the time to compile a test would go to these headers.
file(CONFIGURE OUTPUT empty.cc CONTENT "")
foreach(flavour IN LISTS DEALII_WAVELETS_FLAVOURS)
  set(target test_headers.${flavour})
  add_library(${target} OBJECT EXCLUDE_FROM_ALL
    ${CMAKE_CURRENT_BINARY_DIR}/empty.cc)
  string(TOUPPER ${flavour} upper)
  deal_ii_setup_target(${target} ${upper})
  target_link_libraries(${target} ${TEST_LIBRARIES} ${TEST_LIBRARIES_${upper}})
  dealii_wavelets_set_options(${target})
  target_precompile_headers(${target} PRIVATE
    <deal.II/base/function.h> <deal.II/base/quadrature_lib.h>
    <deal.II/distributed/tria.h> <deal.II/dofs/dof_handler.h>
    <deal.II/fe/fe_q.h> <deal.II/fe/fe_simplex_p.h> <deal.II/fe/fe_system.h>
    <deal.II/grid/grid_generator.h> <deal.II/lac/affine_constraints.h>
    <deal.II/lac/la_parallel_vector.h>)
endforeach()

macro(pick_up_tests)
  deal_ii_pickup_tests()
  # Each of these calls the build tool, which must not run twice at once.
  get_directory_property(harness_tests TESTS)
  set_tests_properties(${harness_tests} PROPERTIES RESOURCE_LOCK build_tool)
  get_filename_component(category ${CMAKE_CURRENT_SOURCE_DIR} NAME)
  file(GLOB programs CONFIGURE_DEPENDS *.cc)
  foreach(program IN LISTS programs)
    get_filename_component(name ${program} NAME_WE)
    foreach(flavour IN LISTS DEALII_WAVELETS_FLAVOURS)
      set(target ${category}.${name}.${flavour})
      # This also fails for a test that the harness has silently skipped.
      dealii_wavelets_set_options(${target})
      # The released program must compile with the headers that it names.
      if(NOT category STREQUAL release)
        target_precompile_headers(${target} REUSE_FROM test_headers.${flavour})
        get_target_property(others ${target} SOURCES)
        list(FILTER others INCLUDE REGEX interrupt_guard)
        set_property(SOURCE ${others} PROPERTY SKIP_PRECOMPILE_HEADERS TRUE)
      endif()
      add_dependencies(test_programs_${flavour} ${target})
    endforeach()
  endforeach()
endmacro()

file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(list IN LISTS lists)
  cmake_path(GET list PARENT_PATH category)
  add_subdirectory(${category})
endforeach()

add_test(NAME package/install
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/check install ${PROJECT_BINARY_DIR})
add_test(NAME package/build_tree
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/check tree ${PROJECT_BINARY_DIR})
