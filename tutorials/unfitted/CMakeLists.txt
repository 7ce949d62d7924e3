cmake_minimum_required(VERSION 3.21)
project(unfitted CXX)

if(NOT TARGET dealii_wavelets::dealii_wavelets)
  find_package(dealii_wavelets REQUIRED)
endif()

add_executable(unfitted unfitted.cc)
target_link_libraries(unfitted dealii_wavelets::dealii_wavelets)
