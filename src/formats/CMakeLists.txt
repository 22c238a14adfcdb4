ecgz_sources(FULL files.c format.c output.c packing.c paths.c span.c)
add_subdirectory(edf)
add_subdirectory(text)
