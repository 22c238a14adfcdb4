ecgz_sources(DECODER predictive.c)
