ecgz_sources(
  DECODER alphabet.c beats.c derived.c distribution.c forecast.c hum.c kernels.c kernels_avx2.c kernels_avx512.c
          lattice.c references.c stream.c templates.c
  FULL alphabet_search.c beats_search.c derived_search.c hum_search.c lattice_search.c
       predictive_encode.c)
