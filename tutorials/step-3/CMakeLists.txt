cmake_minimum_required(VERSION 3.21)
project(step-3 CXX)

if(NOT TARGET dealii_wavelets::dealii_wavelets)
  find_package(dealii_wavelets REQUIRED)
endif()

add_executable(step-3 step-3.cc)
target_link_libraries(step-3 dealii_wavelets::dealii_wavelets)
target_compile_definitions(step-3 PRIVATE
  MESH_FILE="${CMAKE_CURRENT_SOURCE_DIR}/notch.msh")
