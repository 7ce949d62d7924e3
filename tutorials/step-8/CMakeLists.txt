cmake_minimum_required(VERSION 3.21)
project(step-8 CXX)

if(NOT TARGET dealii_wavelets::dealii_wavelets)
  find_package(dealii_wavelets REQUIRED)
endif()

add_executable(step-8 step-8.cc)
target_link_libraries(step-8 dealii_wavelets::dealii_wavelets)
