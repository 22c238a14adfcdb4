ecgz_sources(DECODER mt.c FULL mt_space.c)
