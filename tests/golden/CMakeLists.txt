# The checker needs only the decoder, so that it also runs in cross builds.
add_executable(golden_check check.c describe.c)
target_link_libraries(golden_check PRIVATE ecgz_core)
add_test(NAME golden COMMAND golden_check ${CMAKE_CURRENT_SOURCE_DIR})

if(NOT ECGZ_DECODER_ONLY)
  add_executable(golden_write write.c)
  target_link_libraries(golden_write PRIVATE ecgz_core synth)
endif()
