cmake_minimum_required(VERSION 3.21)
project(step-6 CXX)

if(NOT TARGET dealii_wavelets::dealii_wavelets)
  find_package(dealii_wavelets REQUIRED)
endif()

add_executable(step-6 step-6.cc)
target_link_libraries(step-6 dealii_wavelets::dealii_wavelets)
