# Each fuzz_<name>.c is the libFuzzer program fuzz_<name>, and method.c is one for each decoder.
# `run` gives a program the files in seeds/<name>, and <name>.dict if there is one.
file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} fuzz_*.c)
set(methods codebook aligned bspline hermite awpt) # basic and awt share these decoders.

add_executable(write_method_seeds write_method_seeds.c method_case.c)
target_link_libraries(write_method_seeds PRIVATE ecgz_core synth)

if(NOT ECGZ_FUZZ)
  # Any compiler can still check that the targets build.
  add_library(fuzz_targets OBJECT ${sources} format_trip.c method.c no_checksums.c scratch.c)
  target_compile_definitions(fuzz_targets PRIVATE FUZZ_METHOD="codebook")
  target_link_libraries(fuzz_targets PRIVATE ecgz_core)
  return()
endif()

function(add_fuzzer name)
  add_executable(${name} ${ARGN} no_checksums.c)
  target_link_libraries(${name} PRIVATE ecgz_core)
  target_link_options(${name} PRIVATE -fsanitize=fuzzer LINKER:--wrap=checksum_follows)
endfunction()

foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_fuzzer(${name} ${source})
endforeach()
target_link_options(fuzz_container PRIVATE LINKER:--wrap=method_by_number)
target_sources(fuzz_edf PRIVATE format_trip.c)
target_sources(fuzz_text PRIVATE format_trip.c)
foreach(name archive raw wfdb)
  target_sources(fuzz_${name} PRIVATE scratch.c)
endforeach()

foreach(method IN LISTS methods)
  add_fuzzer(fuzz_method_${method} method.c method_case.c)
  target_compile_definitions(fuzz_method_${method} PRIVATE FUZZ_METHOD="${method}")
  add_dependencies(fuzz_method_${method} write_method_seeds)
endforeach()
