cmake_minimum_required(VERSION 3.21)
project(dealii_wavelets VERSION 0.1.0 LANGUAGES CXX
  DESCRIPTION "Wavelet subdomains for deal.II")

option(DEALII_WAVELETS_TUTORIALS "Build the tutorials" ${PROJECT_IS_TOP_LEVEL})
option(DEALII_WAVELETS_TESTS "Set up tests and benchmarks" OFF)
option(DEALII_WAVELETS_WERROR "Treat compiler warnings as errors" OFF)
option(DEALII_WAVELETS_SANITIZE "Use AddressSanitizer and UBSan" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Debug or Release" FORCE)
endif()

include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(cmake/targets.cmake)

add_subdirectory(source)
if(DEALII_WAVELETS_TUTORIALS OR DEALII_WAVELETS_TESTS)
  add_subdirectory(tutorials)
endif()
if(DEALII_WAVELETS_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/packaging.cmake)
endif()
