add_executable(poisson_benchmark EXCLUDE_FROM_ALL poisson.cc)
target_link_libraries(poisson_benchmark dealii_wavelets::release)
dealii_wavelets_set_options(poisson_benchmark)
# The peer's kernels are templates that are compiled here.
target_compile_options(poisson_benchmark PRIVATE -O3 -march=native)
