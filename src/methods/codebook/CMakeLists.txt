ecgz_sources(DECODER codebook_decode.c layout.c part_decode.c FULL codebook_encode.c part_encode.c)
add_subdirectory(fit)
add_subdirectory(model)
add_subdirectory(plane)
