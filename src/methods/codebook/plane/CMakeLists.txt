ecgz_sources(DECODER band_avx2.c band_avx512.c band_portable.c phase.c plane_coder.c
  quick_band.c size_model.c weights.c)
ecgz_sources(FULL quantizer.c viterbi_avx2.c viterbi_avx512.c viterbi_portable.c)
