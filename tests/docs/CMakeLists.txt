find_program(DOXYGEN doxygen REQUIRED)

file(GLOB texts CONFIGURE_DEPENDS
  ${PROJECT_SOURCE_DIR}/README.md
  ${PROJECT_SOURCE_DIR}/docs/*.md
  ${PROJECT_SOURCE_DIR}/tutorials/*/README.md
  ${PROJECT_SOURCE_DIR}/include/*/*/*.h)
add_custom_command(OUTPUT snippets.cc program.cc
  COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/snippets.py
    snippets.cc program.cc
  DEPENDS snippets.py ${texts})

# Only their syntax counts, and they leave results and members unused.
add_library(snippets OBJECT EXCLUDE_FROM_ALL snippets.cc)
target_include_directories(snippets PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(snippets dealii_wavelets::release)
target_compile_options(snippets PRIVATE -O0 -w)

add_executable(readme_program EXCLUDE_FROM_ALL program.cc)
target_link_libraries(readme_program dealii_wavelets::release)
dealii_wavelets_set_options(readme_program)
add_dependencies(readme_program snippets)
add_dependencies(test_programs_release readme_program)

add_test(NAME docs/manual.release
  COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/manual.py
    $<TARGET_FILE:readme_program> $<TARGET_FILE:mortar>)
