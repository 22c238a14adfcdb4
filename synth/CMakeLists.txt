# synth takes only inline functions from src/base, so it does not link to the library.
add_library(synth STATIC synth.c)
target_include_directories(synth PUBLIC . ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(synth PUBLIC m)

add_executable(ecgz-synth main.c)
target_link_libraries(ecgz-synth PRIVATE synth)
set_target_properties(ecgz-synth PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
