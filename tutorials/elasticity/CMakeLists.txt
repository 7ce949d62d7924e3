cmake_minimum_required(VERSION 3.21)
project(elasticity CXX)

if(NOT TARGET dealii_wavelets::dealii_wavelets)
  find_package(dealii_wavelets REQUIRED)
endif()

add_executable(elasticity elasticity.cc)
target_link_libraries(elasticity dealii_wavelets::dealii_wavelets)
