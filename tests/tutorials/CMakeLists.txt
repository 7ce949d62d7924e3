add_dependencies(test_programs_release tutorial_programs)
set(program_release mortar)
if(debug IN_LIST DEALII_WAVELETS_FLAVOURS)
  set(program_debug mortar.debug)
  add_executable(mortar.debug EXCLUDE_FROM_ALL
    ${PROJECT_SOURCE_DIR}/tutorials/mortar/mortar.cc)
  target_link_libraries(mortar.debug dealii_wavelets::debug)
  dealii_wavelets_set_options(mortar.debug)
  add_dependencies(test_programs_debug mortar.debug)
endif()

function(add_script_test script flavour)
  add_test(NAME tutorials/${script}.${flavour}
    COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/${script}.py)
  set_tests_properties(tutorials/${script}.${flavour} PROPERTIES ENVIRONMENT
    "MORTAR=$<TARGET_FILE:${program_${flavour}}>;BUILD=${PROJECT_BINARY_DIR}")
endfunction()

add_script_test(shipped_cases release)
file(GLOB scripts CONFIGURE_DEPENDS *_files.py)
foreach(script IN LISTS scripts)
  cmake_path(GET script STEM name)
  add_script_test(${name} release)
endforeach()
if(debug IN_LIST DEALII_WAVELETS_FLAVOURS)
  add_script_test(mesh_files debug)
endif()
