cmake_minimum_required(VERSION 3.21)
project(mortar CXX)

if(NOT TARGET dealii_wavelets::dealii_wavelets)
  find_package(dealii_wavelets REQUIRED)
endif()

add_executable(mortar mortar.cc)
target_link_libraries(mortar dealii_wavelets::dealii_wavelets)
