ecgz_sources(FULL dates.c encoding.c files.c format.c labels.c name_table.c output.c packing.c
                  paths.c reals.c recording.c span.c)
add_subdirectory(raw)
add_subdirectory(wfdb)
add_subdirectory(edf)
add_subdirectory(text)
