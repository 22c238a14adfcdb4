add_executable(ecgz-train descent.c examples.c main.c)
target_link_libraries(ecgz-train PRIVATE ecgz_core)
set_target_properties(ecgz-train PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
# The trainer need not be exact, and its sums only vectorize if they may be reordered.
set_source_files_properties(descent.c PROPERTIES COMPILE_OPTIONS -ffast-math)
