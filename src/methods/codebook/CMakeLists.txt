ecgz_sources(DECODER codebook_decode.c FULL codebook_encode.c)
