pick_up_tests()

# There may be more processes than cores.
set_property(TEST ${harness_tests} APPEND PROPERTY
  ENVIRONMENT OMPI_MCA_rmaps_base_oversubscribe=1)
