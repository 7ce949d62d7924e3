function(add_benchmark name)
  add_executable(${name}_benchmark EXCLUDE_FROM_ALL ${name}.cc)
  target_link_libraries(${name}_benchmark dealii_wavelets::release ${ARGN})
  dealii_wavelets_set_options(${name}_benchmark)
  # The peers' kernels are compiled here.
  target_compile_options(${name}_benchmark PRIVATE -O3 -march=native)
  target_compile_definitions(${name}_benchmark PRIVATE
    SOURCE_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
endfunction()

add_benchmark(poisson)
add_benchmark(stokes)
find_library(HMAT_LIBRARY NAMES hmat-oss hmat)
if(HMAT_LIBRARY)
  add_benchmark(exterior ${HMAT_LIBRARY})
endif()
