# The command sees the public headers alone.
add_executable(ecgz_command
  main.c arguments.c flags.c settings.c spelling.c help.c manual.c completion.c
  heap.c terminal.c text.c json.c describe.c failure.c staged_file.c record_files.c
  batch.c tally.c compress.c decompress.c test.c
  table.c info.c compare.c comparison.c
  report/report.c report/survey.c report/chunks.c report/shapes.c report_page.inc
  fit/fit.c fit/fit_drawing.c fit/fit_settings.c fit/fit_table.c)
target_include_directories(ecgz_command PRIVATE . ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(ecgz_command PRIVATE ecgz::static)
set_target_properties(ecgz_command PROPERTIES OUTPUT_NAME ecgz
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

file(GLOB page_parts CONFIGURE_DEPENDS report/page/*)
add_custom_command(
  OUTPUT report_page.inc
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=report_page.inc -P ${CMAKE_CURRENT_SOURCE_DIR}/report/page.cmake
  DEPENDS report/page.cmake ${page_parts} VERBATIM)
