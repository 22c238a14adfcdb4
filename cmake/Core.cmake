# ecgz_core holds every layer with its internal symbols; the tests link to it.
add_library(ecgz_core STATIC)
target_include_directories(ecgz_core PUBLIC include src)
target_compile_definitions(ecgz_core PUBLIC $<$<BOOL:${ECGZ_DECODER_ONLY}>:ECGZ_DECODER_ONLY>)

set(ECGZ_FLAGS_avx2 -mavx2 -mfma -mbmi2)
set(ECGZ_FLAGS_avx512 ${ECGZ_FLAGS_avx2} -mavx512f -mavx512dq -mavx512bw -mavx512vl)

# ecgz_sources([DECODER file...] [FULL file...]) adds a folder's files to the library. DECODER
# files are in every build. Files that end in _avx2.c or _avx512.c get that instruction set on
# x86-64, and are left out elsewhere.
function(ecgz_sources)
  cmake_parse_arguments(arg "" "" "DECODER;FULL" ${ARGN})
  set(files ${arg_DECODER})
  if(NOT ECGZ_DECODER_ONLY)
    list(APPEND files ${arg_FULL})
  endif()
  foreach(file IN LISTS files)
    if(file MATCHES "_(avx2|avx512)\\.c$")
      set(flags ${ECGZ_FLAGS_${CMAKE_MATCH_1}})
      if(NOT CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
        continue()
      endif()
      set_source_files_properties(${file} TARGET_DIRECTORY ecgz_core
                                  PROPERTIES COMPILE_OPTIONS "${flags}")
    endif()
    if(ECGZ_FUZZ AND CMAKE_CURRENT_SOURCE_DIR MATCHES "/src/(container|formats)(/[a-z]+)?$")
      set_source_files_properties(${file} TARGET_DIRECTORY ecgz_core
                                  PROPERTIES COMPILE_OPTIONS -fsanitize-coverage=trace-cmp)
    endif()
    target_sources(ecgz_core PRIVATE ${file})
  endforeach()
endfunction()
