# Like deal.II, the library has a debug and a release flavour, and one build
# tree offers both: a program must use the same flavour of both libraries.

set(DEALII_WAVELETS_FLAVOURS "")
foreach(flavour debug release)
  string(TOUPPER ${flavour} upper)
  if(upper IN_LIST DEAL_II_BUILD_TYPES
      AND DEALII_WAVELETS_FLAVOUR MATCHES "^(${flavour}|both)$")
    list(APPEND DEALII_WAVELETS_FLAVOURS ${flavour})
  endif()
endforeach()
if(NOT DEALII_WAVELETS_FLAVOURS)
  string(TOLOWER "both;${DEAL_II_BUILD_TYPES}" choices)
  list(JOIN choices ", " choices)
  message(FATAL_ERROR "DEALII_WAVELETS_FLAVOUR is '${DEALII_WAVELETS_FLAVOUR}'. "
    "With this deal.II, choose from: ${choices}.")
endif()

include(CheckLinkerFlag)
check_linker_flag(CXX -fuse-ld=lld DEALII_WAVELETS_HAVE_LLD)

# The project's own options. They must come after deal_ii_setup_target(), whose
# flags they override.
function(dealii_wavelets_set_options target)
  # Debug information doubles the time to compile deal.II's headers; line
  # tables are enough for stack traces.
  target_compile_options(${target} PRIVATE -g1)
  # With no path in the objects, ccache can share them between clones.
  target_compile_options(${target} PRIVATE
    "-ffile-prefix-map=${dealii_wavelets_SOURCE_DIR}/=")
  # Without optimisation the debug tests take several times as long.
  if(target MATCHES "debug$")
    target_compile_options(${target} PRIVATE -Og)
  endif()
  if(DEALII_WAVELETS_WERROR)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
  if(DEALII_WAVELETS_SANITIZE)
    target_compile_options(${target} PRIVATE
      -fsanitize=address,undefined -fno-sanitize-recover=all)
    target_link_options(${target} PRIVATE -fsanitize=address,undefined)
  endif()
  if(DEALII_WAVELETS_HAVE_LLD)
    set_property(TARGET ${target} APPEND_STRING PROPERTY
      LINK_FLAGS " -fuse-ld=lld")
  endif()
endfunction()
