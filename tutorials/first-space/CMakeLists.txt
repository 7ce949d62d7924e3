cmake_minimum_required(VERSION 3.21)
project(first-space CXX)

if(NOT TARGET dealii_wavelets::dealii_wavelets)
  find_package(dealii_wavelets REQUIRED)
endif()

add_executable(first-space first-space.cc)
target_link_libraries(first-space dealii_wavelets::dealii_wavelets)
