cmake_minimum_required(VERSION 3.21)
project(stokes CXX)

if(NOT TARGET dealii_wavelets::dealii_wavelets)
  find_package(dealii_wavelets REQUIRED)
endif()

add_executable(stokes stokes.cc)
target_link_libraries(stokes dealii_wavelets::dealii_wavelets)
