ecgz_sources(FULL qrs.c)
