add_executable(ecgz-optimizers optimizers.c simplex.c)
target_link_libraries(ecgz-optimizers PRIVATE ecgz_core)
set_target_properties(ecgz-optimizers PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_executable(ecgz-dimensions dimensions.c)
target_link_libraries(ecgz-dimensions PRIVATE ecgz_core)
set_target_properties(ecgz-dimensions PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
