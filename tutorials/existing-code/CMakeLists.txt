cmake_minimum_required(VERSION 3.21)
project(existing-code CXX)

find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
if(NOT TARGET dealii_wavelets::dealii_wavelets)
  find_package(dealii_wavelets REQUIRED)
endif()

add_executable(existing-code existing-code.cc)
deal_ii_setup_target(existing-code)
target_link_libraries(existing-code dealii_wavelets::dealii_wavelets)

# The program before the change needs only deal.II.
add_executable(original original.cc)
deal_ii_setup_target(original)
