cmake_minimum_required(VERSION 3.21)
project(step-4 CXX)

if(NOT TARGET dealii_wavelets::dealii_wavelets)
  find_package(dealii_wavelets REQUIRED)
endif()

add_executable(step-4 step-4.cc)
target_link_libraries(step-4 dealii_wavelets::dealii_wavelets)
