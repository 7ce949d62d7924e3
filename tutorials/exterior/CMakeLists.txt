cmake_minimum_required(VERSION 3.21)
project(exterior CXX)

if(NOT TARGET dealii_wavelets::dealii_wavelets)
  find_package(dealii_wavelets REQUIRED)
endif()

add_executable(exterior exterior.cc)
target_link_libraries(exterior dealii_wavelets::dealii_wavelets)
