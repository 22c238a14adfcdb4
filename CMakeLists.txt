cmake_minimum_required(VERSION 3.22)
project(ecgz VERSION 1.0.0 DESCRIPTION "Compression of ECG and other biosignals" LANGUAGES C)

option(ECGZ_DECODER_ONLY "Build only the library that decodes samples" OFF)
option(ECGZ_TESTS "Build the tests" ON)
option(ECGZ_WERROR "Treat warnings as errors" OFF)
option(ECGZ_SANITIZE "Build with ASan and UBSan" OFF)

include(cmake/Compiler.cmake)
include(cmake/Library.cmake)

foreach(layer base dsp varpro entropy methods container formats archive)
  add_subdirectory(src/${layer})
endforeach()

if(NOT ECGZ_DECODER_ONLY)
  add_subdirectory(synth)
  add_subdirectory(cli)
  if(ECGZ_TESTS)
    enable_testing()
    add_subdirectory(tests)
  endif()
endif()
