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
      # This also fails for a test that the harness has silently skipped.
      dealii_wavelets_set_options(${category}.${name}.${flavour})
      add_dependencies(test_programs_${flavour} ${category}.${name}.${flavour})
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
