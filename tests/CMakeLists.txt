# Each <folder>/test_<name>.c is one cmocka program, test_<folder>_<name>.
pkg_check_modules(cmocka QUIET IMPORTED_TARGET cmocka)
if(NOT cmocka_FOUND)
  message(FATAL_ERROR "the tests need cmocka: install libcmocka-dev, or pass -DECGZ_TESTS=OFF")
endif()

file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support})
target_include_directories(test_support PUBLIC .)
target_link_libraries(test_support PUBLIC ecgz_core $<TARGET_NAME_IF_EXISTS:synth> PkgConfig::cmocka)
target_link_options(test_support PUBLIC -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc
                    -Wl,--undefined=fail_allocation)

file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.c)
foreach(source IN LISTS sources)
  string(REGEX REPLACE "(.*)/test_(.*)\\.c" "test_\\1_\\2" name ${source})
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE test_support)
  add_test(NAME ${name} COMMAND ${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
endforeach()
