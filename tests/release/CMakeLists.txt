pick_up_tests()

add_test(NAME release/parameter_files.release
  COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/parameter_files.py)
set_tests_properties(release/parameter_files.release PROPERTIES ENVIRONMENT
  "MORTAR=$<TARGET_FILE:mortar>;BUILD=${PROJECT_BINARY_DIR}")
