cmake_minimum_required(VERSION 3.21)
project(existing-code-parallel CXX)

if(NOT TARGET dealii_wavelets::dealii_wavelets)
  find_package(dealii_wavelets REQUIRED)
endif()

add_executable(existing-code-parallel existing-code-parallel.cc)
target_link_libraries(existing-code-parallel dealii_wavelets::dealii_wavelets)
