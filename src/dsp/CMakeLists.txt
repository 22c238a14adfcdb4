ecgz_sources(FULL qrs.c)
ecgz_sources(DECODER circle.c FULL fft.c)
ecgz_depends(kissfft-float libkissfft-dev)
ecgz_sources(DECODER vector.c vector_avx2.c vector_avx512.c wavelet.c)
