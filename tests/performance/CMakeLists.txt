function(set_benchmark_options target)
  target_link_libraries(${target} dealii_wavelets::release)
  dealii_wavelets_set_options(${target})
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/source)
  # The peers' kernels are compiled here.
  target_compile_options(${target} PRIVATE -O3 -march=native)
  target_compile_definitions(${target} PRIVATE
    SOURCE_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
endfunction()

function(add_benchmark name)
  add_executable(${name}_benchmark EXCLUDE_FROM_ALL ${name}.cc)
  set_benchmark_options(${name}_benchmark)
  target_link_libraries(${name}_benchmark ${ARGN})
endfunction()

add_library(matrix_free_peer STATIC EXCLUDE_FROM_ALL matrix_free_peer.cpp)
set_benchmark_options(matrix_free_peer)

find_library(HMAT_LIBRARY NAMES hmat-oss hmat)
file(GLOB programs CONFIGURE_DEPENDS *.cc)
foreach(program IN LISTS programs)
  cmake_path(GET program STEM name)
  if(name MATCHES "^(poisson|plate|elastic_block|stokes)$")
    add_benchmark(${name} matrix_free_peer)
  elseif(NOT name MATCHES "^(exterior|surfaces)$")
    add_benchmark(${name})
  elseif(HMAT_LIBRARY)
    add_benchmark(${name} ${HMAT_LIBRARY})
  endif()
endforeach()

# The matrix-free peer gets this processor's widest vectors, through a copy of
# deal.II's config.h, unless deal.II has been built with SIMD.
find_file(DEAL_II_CONFIG_HEADER deal.II/base/config.h
  HINTS ${DEAL_II_INCLUDE_DIRS} REQUIRED)
file(READ ${DEAL_II_CONFIG_HEADER} config)
set(width "define DEAL_II_VECTORIZATION_WIDTH_IN_BITS")
execute_process(COMMAND ${CMAKE_CXX_COMPILER} -march=native -dM -E -x c++ -
  INPUT_FILE /dev/null OUTPUT_VARIABLE macros)
if(config MATCHES "${width} 0" AND macros MATCHES __AVX__)
  set(bits 256)
  if(macros MATCHES __AVX512F__)
    set(bits 512)
  endif()
  string(REPLACE "${width} 0" "${width} ${bits}" config "${config}")
  file(CONFIGURE OUTPUT wide/deal.II/base/config.h CONTENT "${config}" @ONLY)
  target_include_directories(matrix_free_peer SYSTEM BEFORE PRIVATE
    ${CMAKE_CURRENT_BINARY_DIR}/wide)
  target_sources(matrix_free_peer PRIVATE simd_factories.cpp)
  # g++ 12 warns about its own AVX-512 intrinsics.
  target_compile_options(matrix_free_peer PRIVATE
    -Wno-uninitialized -Wno-maybe-uninitialized)
endif()
