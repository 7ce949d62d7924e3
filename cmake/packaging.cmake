include(CMakePackageConfigHelpers)
set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/dealii_wavelets)

list(TRANSFORM DEALII_WAVELETS_FLAVOURS PREPEND dealii_wavelets_
  OUTPUT_VARIABLE libraries)
set_target_properties(${libraries} PROPERTIES INSTALL_RPATH_USE_LINK_PATH TRUE)
install(TARGETS dealii_wavelets ${libraries} EXPORT dealii_wavelets_targets)
install(EXPORT dealii_wavelets_targets
  NAMESPACE dealii_wavelets::
  DESTINATION ${config_dir})
# With this copy, find_package() also works on the build tree.
export(EXPORT dealii_wavelets_targets
  NAMESPACE dealii_wavelets::
  FILE ${PROJECT_BINARY_DIR}/dealii_wavelets_targets.cmake)
install(DIRECTORY include/ TYPE INCLUDE)
install(DIRECTORY docs tutorials
  DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/doc/dealii-wavelets
  PATTERN run EXCLUDE
  PATTERN output EXCLUDE)
install(FILES README.md
  DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/doc/dealii-wavelets)

configure_file(cmake/dealii_wavelets-config.cmake.in
  dealii_wavelets-config.cmake @ONLY)
write_basic_package_version_file(dealii_wavelets-config-version.cmake
  COMPATIBILITY AnyNewerVersion)
install(FILES
  ${PROJECT_BINARY_DIR}/dealii_wavelets-config.cmake
  ${PROJECT_BINARY_DIR}/dealii_wavelets-config-version.cmake
  DESTINATION ${config_dir})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME libdealii-wavelets-dev)
set(CPACK_PACKAGE_CONTACT "The dealii-wavelets developers")
set(CPACK_STRIP_FILES TRUE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_PACKAGE_DEPENDS
  "libdeal.ii-dev (>= ${DEAL_II_VERSION}), libhwy-dev")
if(DEALII_WAVELETS_HAVE_GMSH)
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", libgmsh-dev")
endif()
if(DEAL_II_LINKER_FLAGS MATCHES "-fuse-ld=mold")
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", mold")
endif()
include(CPack)
