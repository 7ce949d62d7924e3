cmake_minimum_required(VERSION 3.21)
project(step-5 CXX)

if(NOT TARGET dealii_wavelets::dealii_wavelets)
  find_package(dealii_wavelets REQUIRED)
endif()

add_executable(step-5 step-5.cc)
target_link_libraries(step-5 dealii_wavelets::dealii_wavelets)
