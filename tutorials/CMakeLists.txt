add_custom_target(tutorial_programs)

file(GLOB programs CONFIGURE_DEPENDS */*.cc)
foreach(program IN LISTS programs)
  cmake_path(GET program PARENT_PATH folder)
  cmake_path(GET program STEM name)
  # A folder may have several programs.
  if(NOT TARGET ${name})
    add_subdirectory(${folder})
  endif()
  dealii_wavelets_set_options(${name})
  add_dependencies(tutorial_programs ${name})
endforeach()
