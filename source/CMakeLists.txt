file(GLOB sources CONFIGURE_DEPENDS */*.cc)
# Most of the time goes to deal.II's headers, so each folder is compiled as one
# file. Highway includes the kernels into themselves.
foreach(source IN LISTS sources)
  cmake_path(GET source PARENT_PATH folder)
  cmake_path(GET folder FILENAME folder)
  set_property(SOURCE ${source} PROPERTY UNITY_GROUP ${folder})
endforeach()
set_property(SOURCE base/simd.cc PROPERTY SKIP_UNITY_BUILD_INCLUSION TRUE)

add_library(dealii_wavelets INTERFACE)
add_library(dealii_wavelets::dealii_wavelets ALIAS dealii_wavelets)

foreach(flavour IN LISTS DEALII_WAVELETS_FLAVOURS)
  string(TOUPPER ${flavour} upper)
  set(target dealii_wavelets_${flavour})

  add_library(${target} SHARED ${sources})
  add_library(dealii_wavelets::${flavour} ALIAS ${target})
  deal_ii_setup_target(${target} ${upper})
  dealii_wavelets_set_options(${target})
  set_target_properties(${target} PROPERTIES
    UNITY_BUILD TRUE
    UNITY_BUILD_MODE GROUP
    EXPORT_NAME ${flavour}
    OUTPUT_NAME dealii_wavelets$<$<STREQUAL:${flavour},debug>:.g>
    VERSION ${PROJECT_VERSION}
    SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
  if(NOT PROJECT_IS_TOP_LEVEL)
    set_target_properties(${target} PROPERTIES EXCLUDE_FROM_ALL TRUE)
  endif()

  target_compile_features(${target} PUBLIC cxx_std_17)
  # Complex products need no check for infinities, calls within the library may
  # be inlined, and the warning takes the files of a batch for headers.
  target_compile_options(${target} PRIVATE
    $<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range -fno-semantic-interposition
      -Wno-subobject-linkage>)
  target_include_directories(${target}
    PUBLIC
      $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
      $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
    PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_include_directories(${target} SYSTEM INTERFACE ${DEAL_II_INCLUDE_DIRS})
  target_include_directories(${target} SYSTEM PRIVATE ${CHOLMOD_INCLUDE_DIR})
  # From 9.5 on, deal_ii_setup_target() keeps deal.II's flags private. A program
  # needs them too, or its vector instructions differ from deal.II's.
  if(DEAL_II_VERSION VERSION_GREATER_EQUAL 9.5)
    separate_arguments(compiler_flags UNIX_COMMAND
      "${DEAL_II_CXX_FLAGS} ${DEAL_II_CXX_FLAGS_${upper}}")
    list(JOIN compiler_flags " " compiler_flags)
    target_compile_options(${target} INTERFACE
      "$<$<COMPILE_LANGUAGE:CXX>:SHELL:${compiler_flags}>")
  endif()
  # deal_ii_setup_target() rules out the PRIVATE keyword.
  set_property(TARGET ${target} APPEND PROPERTY
    LINK_LIBRARIES hwy::hwy ${CHOLMOD_LIBRARY} dealii_wavelets_gmsh)
  # The default linker needs minutes for deal.II.
  separate_arguments(linker_flags UNIX_COMMAND "${DEAL_II_LINKER_FLAGS}")
  list(FILTER linker_flags INCLUDE REGEX "^-fuse-ld")
  if(DEALII_WAVELETS_HAVE_LLD)
    set(linker_flags
      $<INSTALL_INTERFACE:${linker_flags}> $<BUILD_INTERFACE:-fuse-ld=lld>)
  endif()
  target_link_options(${target} INTERFACE ${linker_flags})
endforeach()

list(GET DEALII_WAVELETS_FLAVOURS 0 for_debug)
list(GET DEALII_WAVELETS_FLAVOURS -1 for_release)
target_link_libraries(dealii_wavelets INTERFACE
  $<$<CONFIG:Debug>:dealii_wavelets::${for_debug}>
  $<$<NOT:$<CONFIG:Debug>>:dealii_wavelets::${for_release}>)
