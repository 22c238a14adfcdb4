# The command sees the public headers alone.
add_executable(ecgz_command EXCLUDE_FROM_ALL
  main.c arguments.c flags.c settings.c help.c manual.c completion.c
  terminal.c text.c json.c describe.c staged_file.c record_files.c
  batch.c tally.c compress.c decompress.c test.c
  fit.c fit_drawing.c fit_settings.c fit_table.c)
target_include_directories(ecgz_command PRIVATE . ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(ecgz_command PRIVATE ecgz::static)
set_target_properties(ecgz_command PROPERTIES OUTPUT_NAME ecgz
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
