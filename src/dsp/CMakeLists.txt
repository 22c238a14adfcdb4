ecgz_sources(FULL qrs.c)
ecgz_sources(DECODER circle.c FULL fft.c)
ecgz_depends(kissfft-float libkissfft-dev)
