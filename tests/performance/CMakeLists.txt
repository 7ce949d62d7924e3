function(add_benchmark name)
  add_executable(${name}_benchmark EXCLUDE_FROM_ALL ${name}.cc)
  target_link_libraries(${name}_benchmark dealii_wavelets::release ${ARGN})
  dealii_wavelets_set_options(${name}_benchmark)
  target_include_directories(${name}_benchmark PRIVATE
    ${PROJECT_SOURCE_DIR}/source)
  # The peers' kernels are compiled here.
  target_compile_options(${name}_benchmark PRIVATE -O3 -march=native)
  target_compile_definitions(${name}_benchmark PRIVATE
    SOURCE_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
endfunction()

find_library(HMAT_LIBRARY NAMES hmat-oss hmat)
file(GLOB programs CONFIGURE_DEPENDS *.cc)
foreach(program IN LISTS programs)
  cmake_path(GET program STEM name)
  if(NOT name STREQUAL exterior)
    add_benchmark(${name})
  elseif(HMAT_LIBRARY)
    add_benchmark(${name} ${HMAT_LIBRARY})
  endif()
endforeach()
