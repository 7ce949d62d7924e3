cmake_minimum_required(VERSION 3.21)
project(step-7 CXX)

if(NOT TARGET dealii_wavelets::dealii_wavelets)
  find_package(dealii_wavelets REQUIRED)
endif()

add_executable(step-7 step-7.cc)
target_link_libraries(step-7 dealii_wavelets::dealii_wavelets)
