ecgz_sources(FULL files.c format.c output.c packing.c paths.c)
